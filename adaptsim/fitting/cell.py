"""Fitting one cell: the search, the verdict on each parameter, and what must be said of it."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.fitting.checks import (
    CLEAR,
    decisive_warnings,
    fault_warnings,
    misfit_warnings,
    quality_of,
    scale_warnings,
)
from adaptsim.fitting.data import CHANGE_AT, OFFSET, Cell, FitData
from adaptsim.fitting.noiseless import Steps
from adaptsim.fitting.result import Fit, model_for
from adaptsim.fitting.search import FITTED, Search, coordinates, parameters
from adaptsim.model.forces import adaptation_rate
from adaptsim.model.parameters import PARAMETERS, Model
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.track import Track
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import FITS

FIT_SETTINGS = {
    **{
        name: replace(
            PARAMETERS[name], meaning=f"hold {name} at this value", default=None, automatic="fitted"
        )
        for name in FITTED
    },
    "omega_a": replace(PARAMETERS["omega_a"], default=None, automatic="a follows at once"),
    "change_at": CHANGE_AT,
    "offset": OFFSET,
}
WHERE = {
    "midway": "midway between two samples",
    "earlier": "just after the earlier of two samples",
    "later": "at the very time of the row with the new value",
}
_NO_CHANGE = (
    "The stimulus does not change, so the data say nothing about hill or omega_m. Record a step in the "
    "stimulus."
)
_WRONG_SIGN = (
    "The response has the wrong sign: the activity rises with the stimulus, and in this model it falls. "
    "For a repellent, fit 1 / stimulus; for an inverted signal, 1 - activity."
)
_NO_RESPONSE = (
    "No response to the stimulus stands out from the noise, so hill and omega_m cannot be fixed. Average "
    "several cells, or record more or larger steps."
)


def fit_cell(cell: Cell, given: dict[str, Any], alone: bool) -> Fit:
    """`given` has a checked value or None for each of FIT_SETTINGS. A cell `alone` gets fuller notes."""
    fit, held = _fitted(cell, given, alone), [name for name in (*FITTED, "omega_a") if given[name]]
    if not held:
        return fit
    free = _fitted(cell, given | dict.fromkeys(held), alone=False)
    if not free.model or 1 - fit.explained < 1.5 * (1 - free.explained) + 0.01:
        return fit
    # Then the other warnings would blame the experiment for the user's choice.
    warning = (
        f"Holding {' and '.join(f'{name} = {given[name]:g}' for name in held)} does not suit these data, and "
        f"distorts the other numbers. With nothing held, the model explains {free.explained:.0%} of the "
        "variance."
    )
    void: dict[str, Any] = dict.fromkeys({*FITS, "model"} - {*held, "residual"}) if fit.explained < 0 else {}
    return replace(fit, warnings=[warning, *free.warnings], **void)


def _fitted(cell: Cell, given: dict[str, Any], alone: bool) -> Fit:
    data = FitData.of(cell, given["offset"])
    change_at = given["change_at"] or ("later" if data.listed else "midway")
    free = np.array([given[name] is None for name in FITTED])
    held = coordinates(*(given[name] or 0.5 for name in FITTED))
    search, x, fixed, trouble, unseen = _responding(
        Search(data, data.steps(change_at), free), held, given["omega_a"]
    )
    covariance, narrow = search.spread(x)
    covariance[1, 1] += unseen**2
    fixed &= narrow
    if not trouble and adaptation_rate(*parameters(x)) * data.interval > 1.5:  # the peak is never seen
        fixed &= ~free | [False, True, False]
    fitted = search.curve(x)
    residuals, quality = data.activity - fitted, quality_of(data, fitted, int(free.sum()))
    if not (warnings := decisive_warnings(data)):
        warnings += scale_warnings(fitted, parameters(x)[0] * free[0])
        warnings += [trouble] if trouble else _unfixed(search, x, fixed)
        warnings += fault_warnings(data, fitted)
        if not trouble:
            warnings += misfit_warnings(data, fitted, quality["reduced_chi_squared"])
    found = _estimates(x, covariance, fixed) | {
        name: Estimate(given[name], 0) for name in FITTED if given[name]
    }
    notes = list(data.notes)
    if len(search.steps.time):
        notes.append(
            _timing(search, x, change_at, given["omega_a"], compare=bool(alone and fixed.all() and free[0]))
        )
    if trouble and found["a0"] and free[1]:
        notes.append("a0 is the mean activity.")

    begins, levels = data.levels(change_at)
    model, scale = (
        _model(found, given["omega_a"], levels, data.interval, warnings) if fixed.all() else (None, 1)
    )
    if scale != 1:
        notes.append(f"In the fitted model the stimulus is multiplied by {scale:g}, to suit the range of m.")
    stimulus = Track("stimulus", np.append(begins, data.time[-1]), np.append(levels, levels[-1]) * scale)
    scatter = math.sqrt(np.mean(residuals**2))
    squared = min(quality["correlation"] ** 2, 0.99)
    return Fit(
        name=cell.name,
        model=model,
        settings={
            "method": "fit",
            "samples": len(fitted),
            "time_unit": cell.activity.time_unit,
            "stimulus_unit": cell.stimulus.unit,
            "held": [name for name in FITTED if given[name]],
            "omega_a": given["omega_a"],
            "change_at": change_at,
            "offset": given["offset"],
            **quality,
        },
        warnings=warnings,
        notes=notes,
        residual=Estimate(scatter, scatter * math.sqrt((1 + squared) / (1 - squared) / 2 / len(fitted))),
        explained=1 - scatter**2 / float(data.activity.var()) if np.ptp(data.activity) else 0.0,
        recording=Recording.of(stimulus, Track("activity", data.time, data.activity), cell.name),
        time=data.time,
        s=levels[np.searchsorted(begins, data.time, side="right") - 1],
        activity=data.activity,
        fitted=fitted,
        **found,
    )


class _Outcome(NamedTuple):
    """What the search has found, and which coordinates mean anything."""

    search: Search
    x: np.ndarray
    meaningful: np.ndarray
    trouble: str = ""
    unseen: float = 0.0  # how far a response that is lost in the noise may have moved a0's coordinate


def _responding(search: Search, held: np.ndarray, omega_a: float | None) -> _Outcome:
    """The best fit if the cell responds as the model does. If not, a flat line, and the reason."""
    only_a0 = np.array([False, True, False])
    flat = Search(search.data, Steps(np.empty(0), np.empty(0)), search.free & only_a0)
    mean, known = flat.best(held), ~search.free | only_a0
    if len(search.steps.time) == 0:
        return _Outcome(flat, mean, known, _NO_CHANGE)
    x = search.best(search.rough(held))
    search = search.lagging(omega_a, x)
    x = search.best(x) if omega_a else x
    if (clear := search.significance(x)) < 3 * CLEAR:
        mirror = replace(search.mirrored(), free=np.ones(3, bool), lag=None)
        other = mirror.best(mirror.rough(held))
        if mirror.significance(other) > CLEAR and mirror.cost(other) < search.cost(x):
            return _Outcome(flat, mean, ~search.free, _WRONG_SIGN)
    if clear < CLEAR and search.free[[0, 2]].any():
        return _Outcome(flat, mean, known, _NO_RESPONSE, x[1] - mean[1])
    return _Outcome(search, x, np.ones(3, bool))


def _estimates(x: np.ndarray, covariance: np.ndarray, fixed: np.ndarray) -> dict[str, Any]:
    hill, a0, omega_m = parameters(x)
    rate, of_rate = adaptation_rate(hill, a0, omega_m), np.array([1, 1 - 2 * a0, 1])  # d ln(rate) / dx
    widths, doubt = np.sqrt(covariance.diagonal()).tolist(), math.sqrt(abs(of_rate @ covariance @ of_rate))
    found = {
        "hill": Estimate(hill, hill * widths[0]),
        "a0": Estimate(a0, a0 * (1 - a0) * widths[1]),
        "omega_m": Estimate(omega_m, omega_m * widths[2]),
        "adaptation_time": Estimate(1 / rate, doubt / rate),
        # omega_m (1 + C g)^2 / C is least at C = 1 / g.
        "least_entropy_production": Estimate(4 * rate, 4 * rate * doubt),
    }
    shown = [*fixed, fixed.all(), fixed.all()]
    return {name: each if known else None for (name, each), known in zip(found.items(), shown, strict=True)}


def _unfixed(search: Search, x: np.ndarray, fixed: np.ndarray) -> list[str]:
    if fixed.all():
        return []
    hill, a0, omega_m = parameters(x)
    names, tau = (
        [name for name, known in zip(FITTED, fixed, strict=True) if not known],
        1 / adaptation_rate(hill, a0, omega_m),
    )
    data = search.data
    begins = data.levels("midway")[0]
    cause = "the cell is too noisy for so few changes. Average several cells, or record more steps"
    if not fixed[2] and tau > np.diff(begins[1:], append=data.time[-1]).max():
        cause = "no recovery is seen. Record for longer after a step"
    elif tau < data.interval:
        cause = "the cell recovers between one sample and the next. Sample more often"
    elif not fixed[0] and hill * np.abs(data.steps("midway").size).max() > 5:
        cause = "the response saturates. Record smaller steps"
    elif not fixed[0] and hill < 0.11:
        cause = "the response is weaker than at the least hill, 0.1. Check that the activity runs from 0 to 1"
    elif not fixed[0] and hill > 0.99 * math.exp(search.bounds[1][0]):
        cause = f"the response is steeper than at the largest hill, {hill:.0f}"
    elif not search.free.all():
        cause = "the cell is too noisy, or a held value does not suit it. Try without holding any"
    return [
        f"The data cannot fix {' or '.join(names)} to within a factor of two: {cause}. If you know "
        f"{names[0]}, give it with {PARAMETERS[names[0]].flag}."
    ]


def _timing(search: Search, x: np.ndarray, change_at: str, omega_a: float | None, compare: bool) -> str:
    """Where the stimulus is taken to change, and what hangs on that."""
    note = f"The stimulus is taken to change {WHERE[change_at]}"
    if search.data.listed:
        return f"{note}, since its rows are a list of changes (--change-at)."
    if not compare or len(search.steps.time) > 2000:
        return f"{note} (--change-at)."
    others = {
        other: parameters(replace(search, steps=search.data.steps(other)).lagging(omega_a, x).best(x))[0]
        for other in WHERE
        if other != change_at
    }
    hills = ", and ".join(f"{hill:.3g} with --change-at {other}" for other, hill in others.items())
    return f"{note}. The uncertainties do not cover that choice: hill would be {hills}."


def _model(
    found: dict[str, Any], omega_a: float | None, levels: np.ndarray, interval: float, warnings: list[str]
) -> tuple[Model | None, float]:
    hill, a0, omega_m = (float(f"{found[name].value:.4g}") for name in FITTED)
    try:
        return model_for(hill, a0, omega_m, omega_a, levels, interval)
    except InputError as error:
        warnings.append(f"The fit holds, but in this unit of time it gives no model for the lab: {error}")
        return None, 1
