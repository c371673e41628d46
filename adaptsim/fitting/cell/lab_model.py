"""From the three fitted parameters to a whole `Model`, whose mean activity follows the fitted curve.

What a fit leaves open is chosen so as not to matter: a fast a, little noise, and walls out of reach.
`test_the_fitted_model_follows_the_fitted_curve_whatever_the_unit_of_s` holds these choices.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.digits import rounded
from adaptsim.fitting.cell.estimates import Estimates
from adaptsim.fitting.cell.search import Parameters
from adaptsim.model.parameters import PARAMETERS, Model

_DIGITS = 4  # of a fitted parameter: more than a recording fixes

_CLEAR_OF_WALLS = 0.3  # the room that m keeps on either side
_HIGHEST_UNSCALED_M = 6  # up to here we move the upper wall, so that the stimulus keeps its own unit

# A faster a follows G more closely, but needs shorter time steps.
_FEWEST_RESPONSES = 200  # response times, 1 / omega_a, in one adaptation time
_MOST_RESPONSES = 1000
_RESPONSES_PER_SAMPLE = 10  # if those two allow it

# Noise flattens the mean response. The first limit is for that of m, and the second for that of a.
_LITTLE_NOISE = 0.01  # gives the exponent in G, 2 hill m, a variance of about twice this
_WIDTHS_FROM_WALL = 20  # between a0 and the nearer wall, where a's own width is sqrt(T)


@dataclass(frozen=True)
class ForTheLab:
    """A model if there can be one, and what the fit must say about it."""

    model: Model | None = None
    scale: float = 1.0  # by which the recorded stimulus must be multiplied for this model
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def for_the_lab(found: Estimates, omega_a: float | None, s: np.ndarray, interval: float) -> ForTheLab:
    """`s` holds the levels of the stimulus, and `interval` is the usual time between two samples."""
    if found.hill is None or found.a0 is None or found.omega_m is None:
        return ForTheLab()
    cell = Parameters(
        hill=rounded(found.hill.value, _DIGITS),
        a0=rounded(found.a0.value, _DIGITS),
        omega_m=rounded(found.omega_m.value, _DIGITS),
    )
    try:
        model, scale = _model_and_scale(cell, omega_a, s, interval)
    except InputError as error:
        warning = f"The fit holds, but in this unit of time it gives no model for the lab: {error}"
        return ForTheLab(warnings=[warning])
    if scale == 1:
        return ForTheLab(model)
    note = f"In the fitted model the stimulus is multiplied by {scale:g}, to suit the range of m."
    return ForTheLab(model, scale, notes=[note])


def _model_and_scale(
    cell: Parameters, omega_a: float | None, s: np.ndarray, interval: float
) -> tuple[Model, float]:
    lowest_m = _adapted_m(cell, s.min())
    highest_m = _adapted_m(cell, s.max())
    scale = _scale_for(lowest_m, highest_m)
    upper_wall = math.ceil(highest_m + math.log(scale) / 2 + _CLEAR_OF_WALLS)
    model = Model(
        s=float(s[0] * scale),
        hill=cell.hill,
        a0=cell.a0,
        omega_m=cell.omega_m,
        omega_a=omega_a or _fast_omega_a(cell, interval),
        m0=max(PARAMETERS["m0"].default, upper_wall),
        T=_low_temperature(cell),
    )
    return model, scale


def _adapted_m(cell: Parameters, s: float) -> float:
    """The m at which G = a0."""
    return math.log(s) / 2 + math.log(cell.a0 / (1 - cell.a0)) / 2 / cell.hill


def _scale_for(lowest_m: float, highest_m: float) -> float:
    """1 if that will do. Otherwise the least power of ten that keeps m clear of the wall at 0."""
    if lowest_m > _CLEAR_OF_WALLS and highest_m < _HIGHEST_UNSCALED_M:
        return 1.0
    decades = (_CLEAR_OF_WALLS - lowest_m) * 2 / math.log(10)  # a factor moves m by half its logarithm
    return 10.0 ** math.ceil(decades)


def _fast_omega_a(cell: Parameters, interval: float) -> float:
    fast_enough = max(_FEWEST_RESPONSES * cell.rate, _RESPONSES_PER_SAMPLE / interval)
    return rounded(min(fast_enough, _MOST_RESPONSES * cell.rate), digits=1)


def _low_temperature(cell: Parameters) -> float:
    for_m = _LITTLE_NOISE * cell.a0 * (1 - cell.a0) / cell.hill
    for_a = (min(cell.a0, 1 - cell.a0) / _WIDTHS_FROM_WALL) ** 2
    return rounded(min(for_m, for_a), digits=1)
