"""How well the model describes the data, and the signs that it misses something.

`fitted` is the model's activity at each sample, and a residual is the data minus that. The thresholds trade
missed misfits against false alarms, of which `test_sound_recordings_are_left_in_peace` allows none.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.fitting.cell.data import FitData
from adaptsim.fitting.uncertainty import CLEAR

_TINY = 1e-300  # a perfect fit gets the correlation 0

# These two compare the residuals with the response, by their standard deviations.
_NEGLIGIBLE = 0.02  # below this, no pattern matters
_NOTICEABLE = 0.1  # above this, slow wandering does

_SHORTFALL = 0.1  # of the model's jumps, which the data may lack
_LARGE_CHI_SQUARED = 4  # the residuals are twice the stated uncertainties
_SLOW = (
    0.3  # the variance of the residuals' changes over their own: 2 if independent, 0.3 at correlation 0.85
)


class Quality(NamedTuple):
    """Two measures of the weighted residuals."""

    correlation: float  # from one sample to the next
    reduced_chi_squared: float | None  # for each degree of freedom; None without stated uncertainties


def quality_of(data: FitData, fitted: np.ndarray, free_parameters: int) -> Quality:
    weighted = (data.activity - fitted) * data.weights
    chi_squared = float(weighted @ weighted)
    correlation = float(weighted[1:] @ weighted[:-1]) / (chi_squared + _TINY)
    if data.uncertainty is None:
        return Quality(correlation, reduced_chi_squared=None)
    return Quality(correlation, chi_squared / (len(weighted) - free_parameters))


def misfit_warnings(data: FitData, fitted: np.ndarray, quality: Quality) -> list[str]:
    """At most one."""
    residuals = data.activity - fitted
    if residuals.std() < _NEGLIGIBLE * fitted.std():
        return []
    if _falls_short_of_jumps(residuals, fitted):
        return [
            "Just after a change, the data fall short of the model. Either the stimulus changes later "
            "(--change-at), or the clocks differ, or the samples resolve the fast response: then give its "
            "rate with --omega-a."
        ]
    if quality.reduced_chi_squared is not None and quality.reduced_chi_squared > _LARGE_CHI_SQUARED:
        sign = (
            f"The residuals are {math.sqrt(quality.reduced_chi_squared):.2g} times the stated uncertainties"
        )
    elif _wander_slowly(residuals, fitted):
        sign = "The residuals wander slowly"
    else:
        return []
    return [
        f"{sign}, so the model may miss something. The parameters' uncertainties follow the residuals, but "
        "assume that the model is right. Look at the plot of the residuals."
    ]


def _falls_short_of_jumps(residuals: np.ndarray, fitted: np.ndarray) -> bool:
    """Whether the residuals point against the model's jumps, by enough to matter and to be no chance."""
    jumps = np.diff(fitted, prepend=fitted[0])
    shortfall = -(residuals @ jumps)
    matters = _SHORTFALL * (jumps @ jumps)
    beyond_chance = CLEAR * residuals.std() * np.linalg.norm(jumps)
    return shortfall > max(matters, beyond_chance)


def _wander_slowly(residuals: np.ndarray, fitted: np.ndarray) -> bool:
    are_noticeable = residuals.std() > _NOTICEABLE * fitted.std()
    return are_noticeable and np.diff(residuals).var() < _SLOW * residuals.var()
