"""The best fit, and the verdict on it: does the cell respond, and which parameters do the data fix?

x holds the coordinates of the search: ln hill, ln(a0 / (1 - a0)) and ln omega_m.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from adaptsim.fitting.cell.data import FitData
from adaptsim.fitting.cell.noiseless import Steps
from adaptsim.fitting.cell.search import A0, HILL, OMEGA_M, Parameters, Search, coordinates
from adaptsim.fitting.least_squares import jacobian
from adaptsim.fitting.settings import FITTED, FitSettings
from adaptsim.fitting.uncertainty import CLEAR, covariances, factor_of_first

_PLACEHOLDER = 0.5  # any valid value will do for a parameter that is still to be fitted
_BEYOND_DOUBT = 3 * CLEAR  # a response this clear spares us the fit with the opposite sign
_FLAT = 1e-9  # a curve with a smaller range has no shape

# A parameter is fixed if twice and half its value both lie more than two uncertainties away.
_FACTOR_OF_TWO = math.log(2)  # as a distance in x
_UNCERTAINTIES_AWAY = 2
_SURELY_AWAY = 30  # uncertainties: this far, the slopes are believed, which spares two more searches

_PEAK_MISSED = 1.5  # adaptation times between samples: the response falls to a fifth from one to the next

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


@dataclass(frozen=True, eq=False)
class Verdict:
    """What a search has found, and how much of it can be believed."""

    search: Search
    x: np.ndarray
    covariance: np.ndarray  # of x
    fixed: np.ndarray  # for each coordinate, whether the data fix it or the user holds it
    trouble: str = ""  # why the fit is only a flat line, if it is

    @property
    def parameters(self) -> Parameters:
        return Parameters.at(self.x)


def verdict_on(data: FitData, change_at: str, settings: FitSettings) -> Verdict:
    """The best fit if the cell responds as the model does. If not, a flat line, and the reason."""
    free = settings.free
    held = coordinates(*(settings.held.get(name, _PLACEHOLDER) for name in FITTED))
    search = Search(data, data.steps(change_at), free)
    if len(search.steps.time) == 0:
        return _flat_line(search, held, _NO_CHANGE)

    x = search.best(search.rough_start(held))
    if settings.omega_a is not None:  # only now, since a curve with a lag is slow to compute
        search = search.lagging(settings.omega_a, x)
        x = search.best(x)

    significance = _significance(search, x)
    if significance < _BEYOND_DOUBT and _opposite_sign_fits_better(search, x, held):
        flat = _flat_line(search, held, _WRONG_SIGN)
        return replace(flat, fixed=~free)  # an inverted signal does not even show a0
    if significance < CLEAR and (free[HILL] or free[OMEGA_M]):
        flat = _flat_line(search, held, _NO_RESPONSE)
        # A response that is lost in the noise may still have moved the mean away from a0.
        flat.covariance[A0, A0] += (x[A0] - flat.x[A0]) ** 2
        return flat

    verdict = _judged(search, x)
    if verdict.parameters.rate * data.interval > _PEAK_MISSED:
        return _with_only_a0(verdict, free)
    return verdict


def _flat_line(search: Search, held: np.ndarray, trouble: str) -> Verdict:
    """The fit of a cell that does not respond at all."""
    no_steps = Steps(np.empty(0), np.empty(0))
    flat = Search(search.data, no_steps, search.free).holding(HILL, OMEGA_M)
    verdict = _judged(flat, flat.best(held))
    return replace(_with_only_a0(verdict, search.free), trouble=trouble)


def _with_only_a0(verdict: Verdict, free: np.ndarray) -> Verdict:
    """For data that say nothing of hill and omega_m. Those are then fixed only if the user holds them."""
    fixed = verdict.fixed.copy()
    fixed[HILL] = not free[HILL]
    fixed[OMEGA_M] = not free[OMEGA_M]
    return replace(verdict, fixed=fixed)


def _significance(search: Search, x: np.ndarray) -> float:
    """By how many uncertainties the data show the shape of this curve."""
    curve = search.curve(x)
    if np.ptp(curve) < _FLAT:
        return 0.0
    constant = np.ones(len(curve))
    amount = factor_of_first([curve, constant], search.data.activity, search.data.weights)
    return amount.value / amount.uncertainty


def _opposite_sign_fits_better(search: Search, x: np.ndarray, held: np.ndarray) -> bool:
    """Whether the activity clearly rises with the stimulus. For this, nothing is held and nothing lags."""
    opposite_steps = Steps(search.steps.time, -search.steps.size)
    opposite = Search(search.data, opposite_steps, free=np.ones(len(x), bool))
    its_best = opposite.best(opposite.rough_start(held))
    return _significance(opposite, its_best) > CLEAR and opposite.cost(its_best) < search.cost(x)


def _judged(search: Search, x: np.ndarray) -> Verdict:
    """The verdict on the minimum at x. A held coordinate has no variance, and counts as fixed."""
    free_indices = np.flatnonzero(search.free)
    residuals = search.residuals(x)
    slopes = jacobian(search.residuals_of_free(x), x[free_indices], residuals)
    of_free = covariances(slopes, residuals)
    covariance = np.zeros((len(x), len(x)))
    covariance[np.ix_(free_indices, free_indices)] = of_free.actual
    fixed = np.ones(len(x), bool)
    for index, unit_variance in zip(free_indices.tolist(), of_free.for_unit_noise.diagonal(), strict=True):
        fixed[index] = _is_fixed(search, x, index, covariance[index, index], unit_variance)
    return Verdict(search, x, covariance, fixed)


def _is_fixed(search: Search, x: np.ndarray, index: int, variance: float, unit_variance: float) -> bool:
    """`variance` is that of this coordinate, and `unit_variance` what it would be for noise of variance 1."""
    low, high = search.bounds
    if not low[index] < x[index] < high[index]:
        return False
    if _UNCERTAINTIES_AWAY**2 * variance > _FACTOR_OF_TWO**2:
        return False
    if variance < (_FACTOR_OF_TWO / _SURELY_AWAY) ** 2:
        return True

    # Slopes alone can flatter, as when a response saturates. So we really try half and twice the value,
    # and let the other parameters make up for it. One uncertainty raises the cost by the ratio of variances.
    tolerable_cost = search.cost(x) + _UNCERTAINTIES_AWAY**2 * variance / unit_variance
    others = search.holding(index)
    for shift in (-_FACTOR_OF_TWO, _FACTOR_OF_TWO):
        start = x.copy()
        start[index] += shift
        if search.cost(others.best(start, goal=tolerable_cost)) <= tolerable_cost:
            return False
    return True
