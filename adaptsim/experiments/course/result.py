"""The result of `time_course`."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from adaptsim.base.documents import VERSION, Document
from adaptsim.draw.chart import Panel, Slide
from adaptsim.model.parameters import Model
from adaptsim.results.curves import Curve, WithCurves, columns_of_curves, curve_charts, plotted_leniently
from adaptsim.results.estimate import Estimate
from adaptsim.results.estimates_report import Theory, estimates_report
from adaptsim.results.quantities import RESPONSES
from adaptsim.results.report import Report
from adaptsim.results.result import Saved


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TimeCourse(WithCurves):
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

    def report(self) -> Report:
        return estimates_report(self.to_dict())

    def charts(self) -> list[Panel]:
        return curve_charts(self.to_dict())

    def doubts(self) -> list[str]:
        return self.warnings

    def plotted(self, y: str | None, x: str | None) -> Slide:
        return plotted_leniently(self, y, x)


@dataclass(frozen=True, eq=False, repr=False)
class CourseBesideExact(WithCurves):
    """A simulated course as the command shows it: beside the numbers and the curves of the exact one."""

    course: TimeCourse
    exact: TimeCourse

    def to_dict(self) -> Document:
        return self.course.to_dict()

    def report(self) -> Report:
        found = {name: getattr(self.exact, name) for name in RESPONSES if getattr(self.exact, name)}
        values = {name: estimate.value for name, estimate in found.items()}
        uncertainties = {name: estimate.uncertainty for name, estimate in found.items()}
        report = estimates_report(self.to_dict(), Theory("exact", values, uncertainties=uncertainties))
        its_own = [text for text in self.exact.warnings if text not in self.course.warnings]
        report.warnings.extend(f"the exact course: {text}" for text in its_own)
        return report

    def charts(self) -> list[Panel]:
        return curve_charts(self.to_dict(), self.exact.to_dict())

    def doubts(self) -> list[str]:
        return self.course.warnings


class SavedCourse(WithCurves, Saved):
    """A time course from a file."""

    needed_curves = ("time", "s", "mean_a")

    def report(self) -> Report:
        return estimates_report(self)

    def charts(self) -> list[Panel]:
        return curve_charts(self)
