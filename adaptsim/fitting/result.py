"""The result of `fit` for one cell, as it is returned and as it is read back from a file."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from adaptsim.base.documents import VERSION, Document
from adaptsim.base.setting import Value
from adaptsim.draw.chart import Panel, Slide
from adaptsim.fitting.report import CURVES, fit_charts, fit_report, fit_slide
from adaptsim.fitting.swimmer import fitted_and_assumed, swimming_of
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
    needed_curves = CURVES


class FitRecord(TypedDict):
    """How a fit was made, and two measures of its residuals."""

    method: str  # always "fit"
    samples: int  # those that were used
    time_unit: str  # as the file states it, or ""
    stimulus_unit: str
    held: list[str]  # which of hill, a0 and omega_m were not fitted
    omega_a: float | None
    change_at: str
    offset: float
    correlation: float  # of the residuals, from one sample to the next
    reduced_chi_squared: float | None  # None without stated uncertainties


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Fit(_FitResult):
    """The cell that explains a recording best. Times and rates are in the recording's own unit of time.

    A quantity that the data cannot fix is None, and `warnings` say why. A held one has the uncertainty 0.

    Attributes:
        name: that of the file, or of the cell within it. It is empty for arrays.
        hill: the steepness of the response.
        a0: the activity that the cell returns to.
        omega_m: the rate of methylation.
        adaptation_time: 1 / (g omega_m), with g = 2 hill a0 (1 - a0). A small response fades to 1/e in it.
        least_entropy_production: 4 g omega_m, in k_B for each unit of time. One unit of this model must
            spend at least that, to adapt so fast.
        residual: the root mean square of `residuals`.
        explained: the share of the data's variance that the model has. Below 0, a constant does better.
        model: a `Model` whose mean activity follows the fit. It needs all three parameters, or is None.
        recording: the stimulus and the data, to go with `model` into `time_course` or a `Setup`. Its stimulus
            may be scaled by a power of ten; `notes` then say so.
        swimming: keywords that let `swim` give `model` the body of E. coli. They are assumed, not fitted:
            see `origins()`. Without a model there are none.
        settings: a dict of how the fit was made: method, samples, time_unit, stimulus_unit, held, omega_a,
            change_at and offset. It also has the correlation and the reduced_chi_squared of the residuals.
        warnings: reasons to doubt the numbers.
        notes: how the data were read, and what was assumed.
        time: the time of each sample that was used. The next four are arrays of the same length.
        s: the stimulus, with any offset.
        activity: the data.
        fitted: the model's activity.
        residuals: `activity` minus `fitted`.
    """

    name: str
    hill: Estimate | None
    a0: Estimate | None
    omega_m: Estimate | None
    adaptation_time: Estimate | None
    least_entropy_production: Estimate | None
    residual: Estimate
    explained: float
    model: Model | None
    recording: Recording
    settings: FitRecord
    warnings: list[str]
    notes: list[str]
    time: np.ndarray
    s: np.ndarray
    activity: np.ndarray
    fitted: np.ndarray

    @property
    def residuals(self) -> np.ndarray:
        return self.activity - self.fitted

    @property
    def swimming(self) -> dict[str, Value]:
        return swimming_of(self.model, self.settings["time_unit"]) if self.model else {}

    def origins(self) -> list[str]:
        """Sentences that say which values of `model` and `swimming` were fitted, and which assumed."""
        if self.model is None:
            return []
        settings = self.settings
        has_omega_a = settings["omega_a"] is not None
        return fitted_and_assumed(self.model, settings["held"], has_omega_a, settings["time_unit"])

    def doubts(self) -> list[str]:
        return self.warnings

    def to_dict(self) -> Document:
        """The object that `--json` prints."""
        return {
            "format": "adaptsim-fit",
            "version": VERSION,
            "name": self.name,
            "model": _dict_or_none(self.model),
            "settings": self.settings,
            "warnings": self.warnings,
            "notes": self.notes,
            **{name: _dict_or_none(getattr(self, name)) for name in FITS},
            "explained": self.explained,
            "curves": {name: getattr(self, name).tolist() for name in CURVES},
        }


def _dict_or_none(value: Model | Estimate | None) -> Document | None:
    return None if value is None else value.to_dict()
