"""How well the model describes the data, and the signs that it misses something.

`fitted` is the model's activity at each sample, and a residual is the data minus that. The thresholds trade
missed misfits against false alarms, of which `test_sound_recordings_are_left_in_peace` allows none.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.fitting.cell.data import FitData
from adaptsim.fitting.cell.pattern import Pattern
from adaptsim.fitting.uncertainty import CLEAR, factor_of_first

_TINY = 1e-300  # a perfect fit gets the correlation 0

# These compare the residuals, or a pattern in them, with the response, by their standard deviations.
_NEGLIGIBLE = 0.02  # below this, nothing matters
_NOTICEABLE = (
    0.05  # above this, a pattern does. A cell's own noise leaves a fainter one, by flattening the mean
)

_LITTLE_EXPLAINED = 0.1  # of the variance: the response is then a third of the scatter about it
_SHORTFALL = 0.1  # of the model's jumps, which the data may lack
_LARGE_CHI_SQUARED = 4  # the residuals are twice the stated uncertainties
_WANDERING = 0.85  # a correlation at which the eye takes noise for a pattern

# The data are averaged where the model is lowest, and where it is highest. Their own extremes would be noise.
_EXTREME_SHARES = (0.03, 0.1, 0.3)  # of the samples: few for a brief peak, and more against the noise
_BEYOND_NOISE = 3  # uncertainties: noise takes one of these six means so far out less than one time in 100
_LEAST_EXCESS = 0.01  # in activity, beyond 0 or 1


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


def little_explained(data: FitData, fitted: np.ndarray) -> list[str]:
    """With enough samples, even a faint likeness of model and data gives narrow uncertainties."""
    shares = data.weights**2
    deviations = data.activity - np.average(data.activity, weights=shares)
    explained = 1 - shares @ (data.activity - fitted) ** 2 / (shares @ deviations**2 + _TINY)
    if explained >= _LITTLE_EXPLAINED:
        return []
    amount = f"only {explained:.1%}" if explained > 0 else "none"
    variance = "variance" if data.uncertainty is None else "weighted variance"
    return [
        f"The model explains {amount} of the {variance}, so it hardly describes these data. The numbers hold "
        "only if all the rest is noise. Check that this stimulus belongs to this activity; if so, average "
        "several cells, or record larger steps."
    ]


def misfit_warnings(data: FitData, fitted: np.ndarray, quality: Quality, pattern: Pattern) -> list[str]:
    residuals = data.activity - fitted
    if residuals.std() < _NEGLIGIBLE * fitted.std():
        return []
    warnings = []
    if _falls_short_of_jumps(residuals, fitted):
        warnings.append(
            "Just after a change, the data fall short of the model. Either the stimulus changes later "
            "(--change-at), or the clocks differ, or the samples resolve the fast response: then give its "
            "rate with --omega-a."
        )
    if pattern.share > _NOTICEABLE:
        warnings.append(
            f"The model misses something systematic. {_diagnosis(data, fitted, pattern)} The numbers "
            "describe the nearest cell that the model has: their uncertainties do not cover the misfit, and "
            "another protocol may give others. See `adaptsim manual fitting` for what the model leaves out."
        )
    elif quality.reduced_chi_squared is not None and quality.reduced_chi_squared > _LARGE_CHI_SQUARED:
        warnings.append(
            f"The residuals are {math.sqrt(quality.reduced_chi_squared):.2g} times the stated uncertainties, "
            "so the model may miss something. The parameters' uncertainties follow the residuals, but assume "
            "that the model is right. Look at the plot of the residuals."
        )
    return warnings


def misfit_notes(data: FitData, fitted: np.ndarray, quality: Quality, pattern: Pattern) -> list[str]:
    """What the tests of the residuals have found, if that is no cause for a warning."""
    if pattern.share > _NOTICEABLE:
        return []
    notes = _out_of_reach(data, fitted)
    if pattern.stands_out:
        notes.append(f"{_found(pattern)} So faint a misfit matters little.")
    elif pattern.repeats:
        notes.append(f"Averaged over {pattern.repeats.how_often()}, the residuals are within the noise.")
    is_noticeable = np.std(data.activity - fitted) > _NOTICEABLE * fitted.std()
    if quality.correlation > _WANDERING and is_noticeable:
        notes.append(
            "The residuals wander slowly. They are taken for correlated noise, and the uncertainties allow "
            "for that, but a misfit could hide in them. More repeats of the steps would tell."
        )
    return notes


def _diagnosis(data: FitData, fitted: np.ndarray, pattern: Pattern) -> str:
    """A wrong zero or scale can mimic a known difference, so none is named beside it."""
    causes = _out_of_reach(data, fitted)
    if pattern.likeness and not causes:
        causes = [f"Of the known differences, it looks most like {pattern.likeness}."]
    return " ".join([_found(pattern), *causes])


def _out_of_reach(data: FitData, fitted: np.ndarray) -> list[str]:
    """A sentence, if the data lie clearly below 0 or above 1 on average."""
    residuals = data.activity - fitted
    places = []
    for end, distance in (("lowest", fitted), ("highest", 1 - fitted)):
        for share in _EXTREME_SHARES:
            is_extreme = distance <= np.quantile(distance, share)
            mean = np.average(data.activity[is_extreme], weights=data.weights[is_extreme] ** 2)
            excess = max(-mean, mean - 1)
            if excess < _LEAST_EXCESS:
                continue
            offset = factor_of_first([is_extreme.astype(float)], residuals, data.weights)
            if excess > _BEYOND_NOISE * offset.uncertainty:
                places.append(f"{mean:.2f} where the model is {end}")
                break
    if not places:
        return []
    return [
        f"The data average {' and '.join(places)}, but the model cannot leave the range from 0 to 1. The "
        "zero or the scale of the activity may be off: check them with saturating steps up and down."
    ]


def _found(pattern: Pattern) -> str:
    behaviour = f"recurs over {pattern.repeats.how_often()}" if pattern.repeats else "follows the stimulus"
    size = f"{pattern.share:.0%}" if pattern.share > _NEGLIGIBLE else f"under {_NEGLIGIBLE:.0%}"
    return f"A pattern in the residuals {behaviour} and stands out from the noise, at {size} of the response."


def _falls_short_of_jumps(residuals: np.ndarray, fitted: np.ndarray) -> bool:
    """Whether the residuals point against the model's jumps, by enough to matter and to be no chance."""
    jumps = np.diff(fitted, prepend=fitted[0])
    shortfall = -(residuals @ jumps)
    matters = _SHORTFALL * (jumps @ jumps)
    beyond_chance = CLEAR * residuals.std() * np.linalg.norm(jumps)
    return shortfall > max(matters, beyond_chance)
