"""The result of `time_course`."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from adaptsim.model.parameters import Model
from adaptsim.results import VERSION, Estimate, Shown


@dataclass(frozen=True, eq=False)
class Curve:
    """Values in time, with their uncertainties."""

    value: np.ndarray
    uncertainty: np.ndarray


def columns_of_curves(curves: dict[str, Curve]) -> dict[str, list[float]]:
    columns: dict[str, list[float]] = {}
    for name, curve in curves.items():
        columns |= {name: curve.value.tolist(), f"{name}_uncertainty": curve.uncertainty.tolist()}
    return columns


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TimeCourse(Shown):
    """The response to a stimulus.

    `heat_rate` and `entropy_production` are means over the interval that ends at each time; only an exact
    course has the second. A summary is None where it does not apply: `adaptation_time` needs a step that the
    unit recovers from, `gain` and `phase` a sine. `warnings` cast doubt on a number; `notes` explain one.
    """

    model: Model
    settings: dict[str, Any]
    warnings: list[str]
    time: np.ndarray
    s: np.ndarray
    mean_a: Curve
    mean_m: Curve
    heat_rate: Curve
    entropy_production: Curve | None = None
    notes: list[str] = field(default_factory=list)
    peak_response: Estimate | None = None
    adaptation_time: Estimate | None = None
    extra_heat: Estimate | None = None
    gain: Estimate | None = None
    phase: Estimate | None = None

    def curves(self) -> dict[str, Curve]:
        return {name: value for name, value in vars(self).items() if isinstance(value, Curve)}

    def ending_with(self, time: np.ndarray) -> "TimeCourse":
        """The last samples, as many as these times, and on their clock."""
        last = slice(len(self.time) - len(time), None)
        curves: Any = {
            name: Curve(each.value[last], each.uncertainty[last]) for name, each in self.curves().items()
        }
        return replace(self, time=time, s=self.s[last], **curves)

    def columns(self) -> dict[str, list[float]]:
        """The curves under the names that the CSV file gives them."""
        return {"time": self.time.tolist(), "s": self.s.tolist()} | columns_of_curves(self.curves())

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        head = {"format": "adaptsim-time-course", "version": VERSION, "model": self.model.to_dict()}
        summary = {name: value.to_dict() for name, value in vars(self).items() if isinstance(value, Estimate)}
        return head | {
            "settings": self.settings,
            "warnings": self.warnings,
            "notes": self.notes,
            **summary,
            "curves": self.columns(),
        }
