"""What is said beside the numbers of a fit: its warnings, and a note on when the stimulus changed."""

import math
from dataclasses import replace

import numpy as np

from adaptsim.fitting.cell import faults
from adaptsim.fitting.cell.misfit import Quality, little_explained, misfit_warnings
from adaptsim.fitting.cell.pattern import Pattern
from adaptsim.fitting.cell.search import A0, HILL, OMEGA_M, Parameters
from adaptsim.fitting.cell.verdict import Verdict
from adaptsim.fitting.settings import CHANGE_POINTS, FITTED, FitSettings
from adaptsim.model.parameters import PARAMETERS

_SATURATING = 5  # hill times a step in ln s: this takes an activity of 0.5 to below 0.01
_NEAR_LEAST_HILL = 0.11
_NEAR_LARGEST_HILL = 0.99  # of that hill
_MOST_STEPS_REFITTED = 2000  # a fit takes longer with each step, and the comparison needs two more fits


def warnings_on(verdict: Verdict, fitted: np.ndarray, quality: Quality, pattern: Pattern | None) -> list[str]:
    """`fitted` is the model's activity at each sample. There is no `pattern` if that is a flat line."""
    data = verdict.search.data
    spoiling_everything = faults.divided_by_baseline(data) or faults.shifted_clock(data)
    if spoiling_everything:  # any other complaint would mislead
        return spoiling_everything

    fitted_hill = verdict.parameters.hill if verdict.search.free[HILL] else None
    warnings = faults.wrong_scale(fitted, fitted_hill)
    if verdict.trouble:
        warnings.append(verdict.trouble)
    elif not verdict.fixed.all():
        warnings.append(_cannot_fix(verdict))
    warnings += faults.heavy_sample(data)
    warnings += faults.stray_samples(data, fitted)
    warnings += faults.drifting_baseline(data, fitted)
    if pattern:
        warnings += little_explained(data, fitted)
        warnings += misfit_warnings(data, fitted, quality, pattern)
    return warnings


def _cannot_fix(verdict: Verdict) -> str:
    names = [name for name, is_fixed in zip(FITTED, verdict.fixed, strict=True) if not is_fixed]
    return (
        f"The data cannot fix {' or '.join(names)} to within a factor of two: {_likely_cause(verdict)}. "
        f"If you know {names[0]}, give it with {PARAMETERS[names[0]].flag}."
    )


def _likely_cause(verdict: Verdict) -> str:
    """Of a parameter that is not fixed, with the remedy."""
    data = verdict.search.data
    steps = data.steps("midway")
    hill = verdict.parameters.hill
    adaptation_time = 1 / verdict.parameters.rate
    stays = np.diff(steps.time, append=data.time[-1])  # from each step to the next, or to the end
    if not verdict.fixed[OMEGA_M] and adaptation_time > stays.max():
        return "no recovery is seen. Record for longer after a step"
    if adaptation_time < data.interval:
        return "the cell recovers between one sample and the next. Sample more often"
    if not verdict.fixed[HILL]:
        _, highest_x = verdict.search.bounds
        if hill * np.abs(steps.size).max() > _SATURATING:
            return "the response saturates. Record smaller steps"
        if hill < _NEAR_LEAST_HILL:
            return (
                "the response is weaker than at the least hill, 0.1. Check that the activity runs from 0 to 1"
            )
        if hill > _NEAR_LARGEST_HILL * math.exp(highest_x[HILL]):
            return f"the response is steeper than at the largest hill, {hill:.0f}"
    if not verdict.search.free.all():
        return "the cell is too noisy, or a held value does not suit it. Try without holding any"
    return "the cell is too noisy for so few changes. Average several cells, or record more steps"


def notes_on(verdict: Verdict, change_at: str, settings: FitSettings, in_full: bool) -> list[str]:
    """`in_full` allows further fits, which show what hangs on `change_at`."""
    if not verdict.trouble:
        return [_timing(verdict, change_at, settings, in_full)]
    if verdict.fixed[A0] and settings.a0 is None:
        return ["a0 is the mean activity."]
    return []


def _timing(verdict: Verdict, change_at: str, settings: FitSettings, in_full: bool) -> str:
    search = verdict.search
    note = f"The stimulus is taken to change {CHANGE_POINTS[change_at].description}"
    if search.data.is_list_of_changes:
        return f"{note}, since its rows are a list of changes (--change-at)."
    has_fitted_hill = verdict.fixed.all() and search.free[HILL]
    if not (in_full and has_fitted_hill and len(search.steps.time) <= _MOST_STEPS_REFITTED):
        return f"{note} (--change-at)."
    alternatives = []
    for other in CHANGE_POINTS:
        if other != change_at:
            other_search = replace(search, steps=search.data.steps(other)).lagging(
                settings.omega_a, verdict.x
            )
            hill = Parameters.at(other_search.nearest_minimum(verdict.x)).hill
            alternatives.append(f"{hill:.3g} with --change-at {other}")
    return f"{note}. The uncertainties do not cover that choice: hill would be {', and '.join(alternatives)}."
