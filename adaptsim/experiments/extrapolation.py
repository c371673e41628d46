"""Removing the error of the time step, by running a second ensemble with a longer one.

If the error of a value grows as dt^p, and the coarse step is RATIO times the fine one, then

    value at dt = 0   =   fine + (fine - coarse) / (RATIO^p - 1).

The second term is the *correction*, and 1 / (RATIO^p - 1) its *weight*.

An *ensemble* is many *walkers*, the simulated copies of the model. p is the *order* of the error. `step_bias`
forecasts the relative error of a step from the model alone, and `default_step` is a step that keeps it small.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.base.arrays import Alike, Numbers
from adaptsim.experiments.groups import standard_error
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.forecast.step_size import check_stable, default_step, step_bias

RATIO = 4  # of the two steps
# The error falls as dt^2 far from the walls (in the bulk), and as dt^1.5 at a wall. It falls as dt where the
# methylation m is pressed into so thin a layer at a wall that it crosses that within one step. The middle
# order, 1.5, is assumed unless more is known.
_WEIGHT = 1 / (RATIO**1.5 - 1)

# The share of a correction that is in doubt, since the true order may not be the middle one.
_DOUBT_OF_A_SMALL_CORRECTION = 0.3
# That share grows with the correction, and is greater by 1 once the correction is 1/12 of the value.
_LARGE_CORRECTION = 12
_TINY = 1e-300  # a divisor in place of 0

# The coarse run has little weight in the result, so it can do with fewer walkers.
_FINE_WALKERS_PER_COARSE = 4
_HUGE_ENSEMBLE = 500_000  # fine walkers; from here on the coarse ensemble is halved again, to save memory
_FEWEST_COARSE_WALKERS = 32  # fewer give no sound standard error

# A step that the user chose gets a warning if it exceeds either of these.
_MOST_DEFAULT_STEPS = 8  # times the default step
_MOST_BIAS = 0.02  # its forecast relative error


class Combined(NamedTuple):
    """The value at dt = 0, and the two parts of its uncertainty."""

    value: float
    sampling: float
    step: float


def fine_step(model: Model, dt: float) -> float:
    """The shorter step of the pair: the given one, unless four times that would be too long to compare."""
    check_stable(model, dt)
    return dt if dt <= 2 * default_step(model) else dt / RATIO


def steady_weight(model: Model, dt: float) -> float:
    """The weight for a steady state. It is smaller than usual if the forecast suggests an order above 1.5."""
    growth = step_bias(model, RATIO * dt) / step_bias(model, dt)  # RATIO^p
    return min(_WEIGHT, 1 / max(growth - 1, 1))


def coarse_walkers(walkers: int) -> int:
    """The size of the coarse ensemble, beside a fine one with this many."""
    fewer = walkers // _FINE_WALKERS_PER_COARSE
    if walkers >= _HUGE_ENSEMBLE:
        fewer //= 2
    return max(fewer, min(walkers, _FEWEST_COARSE_WALKERS))


def extrapolated(fine: Alike, coarse: Alike) -> Alike:
    return fine + _WEIGHT * (fine - coarse)


def step_uncertainty(fine: Numbers, best: Numbers, noise: Numbers = 0.0) -> np.ndarray:
    """The part of the correction that is in doubt: 30% while it is small, and up to 130% once it is large.

    `best` is the extrapolated value. `noise` is the sampling error of the correction. That is counted
    elsewhere, and so is taken out here. The percentages are a rule of thumb.
    """
    correction = np.sqrt(np.maximum(np.square(best - fine) - np.square(noise), 0))
    largeness = _LARGE_CORRECTION * correction / np.maximum(np.abs(best), _TINY)
    return correction * (_DOUBT_OF_A_SMALL_CORRECTION + np.minimum(1, largeness))


def combine(fine: Estimate, coarse: Estimate, weight: float = _WEIGHT) -> Combined:
    """The value at dt = 0, from the estimates of the two ensembles, which are independent."""
    value = fine.value + weight * (fine.value - coarse.value)
    sampling = math.hypot((1 + weight) * fine.uncertainty, weight * coarse.uncertainty)
    # The doubt is always that of the middle order: a forecast of another one must not lessen it.
    noise_of_correction = _WEIGHT * math.hypot(fine.uncertainty, coarse.uncertainty)
    step = step_uncertainty(fine.value, extrapolated(fine.value, coarse.value), noise_of_correction)
    return Combined(value, sampling, float(step))


def combine_groups(fine: np.ndarray, coarse: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The value at dt = 0 and its whole uncertainty, from independent groups along the last axis."""
    best = extrapolated(fine, coarse)
    value = best.mean(axis=-1)
    step = step_uncertainty(fine.mean(axis=-1), value, noise=standard_error(best - fine))
    return value, np.hypot(standard_error(best), step)


def coarse_step_warnings(model: Model, dt: float | None, *, measured: bool = False) -> list[str]:
    """The warning for a dt that the user chose too large: by forecast, or as the run has `measured`."""
    if dt is None:
        return []
    usual = default_step(model)
    if not (measured or dt > _MOST_DEFAULT_STEPS * usual or step_bias(model, dt) > _MOST_BIAS):
        return []
    return [
        f"dt = {dt:g} is too coarse for this model. The results are extrapolated to dt = 0, but from too far "
        f"away to be trusted. Use dt = {min(usual, dt / RATIO):g}, or leave dt out."
    ]
