"""Signs that a fit rests on faulty data, or that the model misses something. Each gives a warning."""

import math
from typing import Any

import numpy as np

from adaptsim.fitting.data import FitData
from adaptsim.fitting.least_squares import share_of_first

CLEAR = 4.0  # uncertainties by which a pattern must stand out, given that we have looked for it
_SCALE = (
    "The parameters hold only for an activity that is scaled from 0 (all off) to 1 (all on), as found with "
    "saturating steps up and down."
)


def quality_of(data: FitData, fitted: np.ndarray, free: int) -> dict[str, Any]:
    """The correlation of neighbouring residuals, and chi-squared for each degree of freedom."""
    scaled, weighted = (data.activity - fitted) * data.weights, data.uncertainty is not None
    return {
        "correlation": float(scaled[1:] @ scaled[:-1] / (scaled @ scaled + 1e-300)),
        "reduced_chi_squared": float(scaled @ scaled) / (len(scaled) - free) if weighted else None,
    }


def decisive_warnings(data: FitData) -> list[str]:
    """Faults that spoil the whole fit, so that any other complaint would mislead."""
    if np.median(data.activity) > 0.9 and np.mean(data.activity > 1) > 0.1:
        return [f"The activity rests near 1 and often exceeds it, as if divided by its baseline. {_SCALE}"]
    if lag := _lag(data):
        return [
            f"The activity jumps about {abs(lag) * data.interval:.2g} {'after' if lag > 0 else 'before'} the "
            "stimulus changes, in the data's unit of time, so no number here can be trusted. If the two are "
            "on different clocks, or the stimulus needs time to arrive, shift the times of one of them."
        ]
    return []


def _lag(data: FitData) -> int:
    """The samples by which the activity's jumps clearly follow those of the stimulus. One can be excused."""
    steps, jumps = data.steps("midway"), np.diff(data.activity, prepend=data.activity[0])
    rows = np.searchsorted(data.time, steps.time)
    if not len(rows):
        return 0
    reach = min(int(np.median(np.diff(rows, prepend=0, append=len(jumps)))) // 2, 50)
    lags, padded = np.arange(-reach, reach + 1), np.pad(jumps, (reach, reach + 1))
    falls = np.array([-padded[rows + reach + lag] @ steps.size for lag in lags]) / np.linalg.norm(steps.size)
    clear = falls.max() > max(3 * abs(falls[reach]), (CLEAR + 1) * 1.5 * np.median(np.abs(jumps)))
    return lag if clear and (lag := int(lags[falls.argmax()])) != 1 else 0


def scale_warnings(fitted: np.ndarray, hill: float) -> list[str]:
    """A fit cannot know the scale of either quantity, and hill is about proportional to their ratio."""
    if 0 < np.ptp(fitted) < 0.1:
        return [f"The response spans only {np.ptp(fitted):.2g}, as a raw FRET ratio would. {_SCALE}"]
    if np.ptp(fitted) and hill > 20:
        return [
            "So steep a response is unusual. Check that the stimulus is a concentration and not its "
            "logarithm, and that any --offset is not too large."
        ]
    return []


def fault_warnings(data: FitData, fitted: np.ndarray) -> list[str]:
    """Of single samples that weigh too much, and of a baseline that moves."""
    residuals, shares, warnings = data.activity - fitted, data.weights**2 / np.square(data.weights).sum(), []
    if shares.max() > max(0.25, 5 / len(shares)):
        warnings.append(
            f"The sample at time {data.time[shares.argmax()]:g} has so small an uncertainty that it carries "
            f"{shares.max():.0%} of the weight. Mend it, or fit without weights (--uncertainty-column none)."
        )
    scaled = np.abs(residuals) * data.weights
    stray = (scaled > 10 * np.median(scaled)) & (np.abs(residuals) > 0.25)  # the first is 6.7 deviations
    if np.ptp(fitted) and 0 < stray.mean() < 0.1:
        worst = scaled.argmax()
        warnings.append(
            f"Samples far from the model pull on the fit: {stray.sum()}, the worst at time "
            f"{data.time[worst]:g} with the activity {data.activity[worst]:g}. If such a value marks a gap "
            "or a fault, leave its cell empty."
        )
    elapsed = (data.time - data.time[0]) / np.ptp(data.time)
    drift, doubt = share_of_first([elapsed, fitted, np.ones(len(fitted))], data.activity, data.weights)
    if abs(drift) > max(CLEAR * doubt, 0.1 * np.ptp(fitted), 0.01):
        warnings.append(
            f"The baseline {'rises' if drift > 0 else 'falls'} by about {abs(drift):.2g} over the recording, "
            "as with bleaching. The model always returns to one a0, so remove the drift and fit again."
        )
    return warnings


def misfit_warnings(data: FitData, fitted: np.ndarray, chi_squared: float | None) -> list[str]:
    residuals, jumps = data.activity - fitted, np.diff(fitted, prepend=fitted[0])
    if residuals.std() < 0.02 * fitted.std():
        return []
    if -(residuals @ jumps) > max(0.1 * (jumps @ jumps), CLEAR * residuals.std() * np.linalg.norm(jumps)):
        return [
            "Just after a change, the data fall short of the model. Either the stimulus changes later "
            "(--change-at), or the clocks differ, or the samples resolve the fast response: then give its "
            "rate with --omega-a."
        ]
    if chi_squared and chi_squared > 4:
        sign = f"The residuals are {math.sqrt(chi_squared):.2g} times the stated uncertainties"
    elif residuals.std() > 0.1 * fitted.std() and np.diff(residuals).var() < 0.3 * residuals.var():
        sign = "The residuals wander slowly"
    else:
        return []
    return [
        f"{sign}, so the model may miss something. The parameters' uncertainties follow the residuals, but "
        f"assume that the model is right. Look at the plot of the residuals."
    ]
