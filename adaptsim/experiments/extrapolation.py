"""Removing the error of the time step, by running a second ensemble with a longer one."""

import math
from typing import Any

import numpy as np

from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.forecast.step_size import check_stable, default_step, step_bias

RATIO = 4  # of the two steps
# The error falls as dt^2 in the bulk, as dt^1.5 at a wall, and as dt where a step outlasts the time that m
# needs to cross its layer at the wall. The middle order is removed, unless more is known.
_WEIGHT = 1 / (RATIO**1.5 - 1)


def fine_step(model: Model, dt: float) -> float:
    """The shorter step of the pair: the given one, unless four times that would be too long to compare."""
    check_stable(model, dt)
    return dt if dt <= 2 * default_step(model) else dt / RATIO


def steady_weight(model: Model, dt: float) -> float:
    """In a steady state the forecast of the error tells whether its order is nearer to that of the bulk."""
    growth = step_bias(model, RATIO * dt) / step_bias(model, dt)
    return min(_WEIGHT, 1 / max(growth - 1, 1))


def coarse_walkers(walkers: int) -> int:
    """The coarse run has little weight in the result, so it can do with fewer walkers."""
    return max(walkers // (4 if walkers < 500_000 else 8), min(walkers, 32))  # the largest save memory


def extrapolated(fine: Any, coarse: Any) -> Any:
    return fine + _WEIGHT * (fine - coarse)


def step_uncertainty(fine: Any, best: Any, noise: Any = 0.0) -> Any:
    """The part of the correction that is in doubt: 30% while it is small, and up to 130% once it is large.

    `noise` is the sampling error of the correction, which is counted elsewhere.
    """
    correction = np.sqrt(np.maximum(np.square(best - fine) - np.square(noise), 0))
    return correction * (0.3 + np.minimum(1, 12 * correction / np.maximum(np.abs(best), 1e-300)))


def combine(fine: Estimate, coarse: Estimate, weight: float = _WEIGHT) -> tuple[float, float, float]:
    """The value at dt -> 0, its sampling error, and the uncertainty left by the step."""
    sampling = math.hypot((1 + weight) * fine.uncertainty, weight * coarse.uncertainty)
    noise = _WEIGHT * math.hypot(fine.uncertainty, coarse.uncertainty)  # a forecast must not lessen the doubt
    step = step_uncertainty(fine.value, extrapolated(fine.value, coarse.value), noise)
    return fine.value + weight * (fine.value - coarse.value), sampling, float(step)


def combine_groups(fine: np.ndarray, coarse: np.ndarray) -> tuple[Any, Any]:
    """The value at dt -> 0 and its whole uncertainty, from independent groups along the last axis."""
    best = extrapolated(fine, coarse)
    sampling, noise = (x.std(axis=-1, ddof=1) / math.sqrt(x.shape[-1]) for x in (best, best - fine))
    value = best.mean(axis=-1)
    return value, np.hypot(sampling, step_uncertainty(fine.mean(axis=-1), value, noise))


def coarse_step_warnings(model: Model, dt: float | None, measured: bool = False) -> list[str]:
    """The warning for a dt that the user chose too large, by forecast or by measurement."""
    if dt is None or not (measured or dt > 8 * default_step(model) or step_bias(model, dt) > 0.02):
        return []
    return [
        f"dt = {dt:g} is too coarse for this model. The results are extrapolated to dt = 0, but from too far "
        f"away to be trusted. Use dt = {min(default_step(model), dt / 4):g}, or leave dt out."
    ]
