"""The result of `fit`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.base.documents import VERSION
from adaptsim.draw.chart import Panel, Slide
from adaptsim.fitting.report import fit_charts, fit_report, fit_slide
from adaptsim.model.forces import adaptation_rate
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.recording import Recording
from adaptsim.results.curves import WithCurves
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import FITS
from adaptsim.results.report import Report
from adaptsim.results.result import Saved


class _FitResult(WithCurves):
    """How a fit prints and plots, also once it has been saved."""

    def report(self) -> Report:
        return fit_report(self.to_dict())

    def charts(self) -> list[Panel]:
        return fit_charts(self.to_dict())

    def captioned(self, charts: list[Panel]) -> Slide:
        return fit_slide(self.to_dict(), charts)


class SavedFit(_FitResult, Saved):
    """A fit from a file."""

    quantities = tuple(FITS)
    needed_curves = ("time", "s", "activity", "fitted", "residuals")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Fit(_FitResult):
    """The cell that explains a recording best. Times and rates are in the recording's own unit of time.

    A quantity that the data cannot fix is None, and `warnings` say why; so is `model` then. `residual` is the
    root mean square of data minus model, and `explained` the share of the data's variance that the model has.
    `model` and `recording` go into `time_course`, or into a `Setup` for the lab.
    """

    name: str
    model: Model | None
    settings: dict[str, Any]
    warnings: list[str]
    notes: list[str]
    hill: Estimate | None
    a0: Estimate | None
    omega_m: Estimate | None
    adaptation_time: Estimate | None
    least_entropy_production: Estimate | None
    residual: Estimate
    explained: float
    recording: Recording
    time: np.ndarray
    s: np.ndarray
    activity: np.ndarray
    fitted: np.ndarray

    @property
    def residuals(self) -> np.ndarray:
        return self.activity - self.fitted

    def doubts(self) -> list[str]:
        return self.warnings

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        head = {"format": "adaptsim-fit", "version": VERSION, "name": self.name}
        curves = {
            name: getattr(self, name).tolist() for name in ("time", "s", "activity", "fitted", "residuals")
        }
        return head | {
            "model": self.model and self.model.to_dict(),
            "settings": self.settings,
            "warnings": self.warnings,
            "notes": self.notes,
            **{name: (found := getattr(self, name)) and found.to_dict() for name in FITS},
            "explained": self.explained,
            "curves": curves,
        }


def model_for(
    hill: float, a0: float, omega_m: float, omega_a: float | None, s: np.ndarray, interval: float
) -> tuple[Model, float]:
    """A model whose mean follows the fitted curve, and the factor by which its stimulus must be scaled.

    What a fit leaves open is chosen so as not to matter: a fast a, little noise, and walls out of reach.
    """
    rate, lift = adaptation_rate(hill, a0, omega_m), math.log(a0 / (1 - a0)) / 2 / hill
    low, high = math.log(s.min()) / 2 + lift, math.log(s.max()) / 2 + lift  # m*
    scale = 1.0 if low > 0.3 and high < 6 else 10.0 ** math.ceil((0.3 - low) * 2 / math.log(10))
    model = Model(
        s=float(s[0] * scale),
        a0=a0,
        m0=max(4, math.ceil(high + math.log(scale) / 2 + 0.3)),
        omega_a=omega_a or float(f"{min(max(200 * rate, 10 / interval), 1000 * rate):.1g}"),
        omega_m=omega_m,
        T=float(f"{min(0.01 * a0 * (1 - a0) / hill, (min(a0, 1 - a0) / 20) ** 2):.1g}"),
        hill=hill,
    )
    return model, scale
