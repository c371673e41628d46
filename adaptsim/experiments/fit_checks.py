"""Signs that a fit rests on faulty data, or that the model misses something. Each gives a warning."""

import math
from typing import Any

import numpy as np

from adaptsim.experiments.fit_data import FitData
from adaptsim.experiments.least_squares import share_of_first

CLEAR = 4.0  # uncertainties by which a pattern must stand out, given that we have looked for it


def quality_of(data: FitData, fitted: np.ndarray, free: int) -> dict[str, Any]:
    """The correlation of neighbouring residuals, and chi-squared for each degree of freedom."""
    scaled, weighted = (data.activity - fitted) * data.weights, data.uncertainty is not None
    return {
        "correlation": float(scaled[1:] @ scaled[:-1] / (scaled @ scaled + 1e-300)),
        "reduced_chi_squared": float(scaled @ scaled) / (len(scaled) - free) if weighted else None,
    }


def scale_warnings(data: FitData, fitted: np.ndarray) -> list[str]:
    """A fit cannot know the scale of the activity, and hill is about proportional to it."""
    if np.median(data.activity) > 0.9 and np.mean(data.activity > 1) > 0.1:
        sign = (
            "The activity rests near 1 and often exceeds it, like a signal that was divided by its baseline"
        )
    elif 0 < np.ptp(fitted) < 0.1:
        sign = f"The response spans only {np.ptp(fitted):.2g}, as a raw FRET ratio would"
    else:
        return []
    return [
        f"{sign}. The parameters hold only for an activity that is scaled from 0 (all off) to 1 (all on), as "
        "found with saturating steps up and down."
    ]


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
    least = max(0.1 * (jumps @ jumps), CLEAR * residuals.std() * np.linalg.norm(jumps))
    if residuals[:-1] @ jumps[1:] > 3 * least / 2:
        return [
            "The activity responds before the stimulus changes, so the two seem to be on different clocks. "
            "Shift the times of one of them."
        ]
    if -(residuals @ jumps) > least:
        return [
            "Just after a change, the data fall short of the model. Either the stimulus changes later "
            "(--change-at), or the samples resolve the fast response: then give its rate with --omega-a."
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
