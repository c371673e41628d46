"""The best fit, and the verdict on it: does the cell respond, and which parameters do the data fix?

x holds the coordinates of the search: ln hill, ln(a0 / (1 - a0)) and ln omega_m.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from adaptsim.fitting.cell.data import FitData
from adaptsim.fitting.cell.global_search import lowest_minimum
from adaptsim.fitting.cell.noiseless import Steps, response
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

# The responses that may hide in the noise. `tests/benchmarks/fits.py hidden` holds these.
_FAINT_HILL = 0.01  # so that the response is linear
_HIDDEN_TIMES = 6
_SLOWEST_HIDDEN = 3  # adaptation time, in lengths of the recording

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
    slopes: np.ndarray  # of the residuals, as [sample, free coordinate]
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

    search, x, _ = lowest_minimum(search, held, settings.omega_a)
    significance = _significance(search, x)
    if significance < _BEYOND_DOUBT and _opposite_sign_fits_better(search, x, held):
        flat = _flat_line(search, held, _WRONG_SIGN)
        return replace(flat, fixed=~free)  # an inverted signal does not even show a0
    if significance < CLEAR and (free[HILL] or free[OMEGA_M]):
        return _allowing_for_a_hidden_response(_flat_line(search, held, _NO_RESPONSE), search)

    verdict = _judged(search, x)
    if verdict.parameters.rate * data.interval > _PEAK_MISSED:
        return _with_only_a0(verdict, free)
    return verdict


def _flat_line(search: Search, held: np.ndarray, trouble: str) -> Verdict:
    """The fit of a cell that does not respond at all."""
    no_steps = Steps(np.empty(0), np.empty(0))
    flat = Search(search.data, no_steps, search.free).holding(HILL, OMEGA_M)
    verdict = _judged(flat, flat.nearest_minimum(held))
    return replace(_with_only_a0(verdict, search.free), trouble=trouble)


def _allowing_for_a_hidden_response(flat: Verdict, search: Search) -> Verdict:
    """A response that is lost in the noise may still have moved the mean activity away from a0.

    So we fit a0 beside a faint response of any size, for each of several adaptation times. The mean gets
    an uncertainty that covers the worst of these.
    """
    if not search.free[A0]:
        return flat
    data = search.data
    mean = flat.parameters.a0
    constant = np.ones(len(data.time))
    covariance = flat.covariance.copy()
    for tau in np.geomspace(data.interval, _SLOWEST_HIDDEN * np.ptp(data.time), _HIDDEN_TIMES):
        omega_m = 1 / (2 * _FAINT_HILL * mean * (1 - mean) * tau)
        faint = response(search.steps, data.time, _FAINT_HILL, mean, omega_m) - mean
        a0 = factor_of_first([constant, faint / (np.ptp(faint) + _FLAT)], data.activity, data.weights)
        variance = a0.uncertainty**2 + (a0.value - mean) ** 2
        covariance[A0, A0] = max(covariance[A0, A0], variance / (mean * (1 - mean)) ** 2)
    fixed = flat.fixed.copy()
    fixed[A0] &= _is_narrow(covariance[A0, A0])
    return replace(flat, covariance=covariance, fixed=fixed)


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
    its_best = lowest_minimum(opposite, held)
    return its_best.cost < search.cost(x) and _significance(opposite, its_best.x) > CLEAR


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
    return Verdict(search, x, slopes, covariance, fixed)


def _is_narrow(variance: float) -> bool:
    """Whether a coordinate with this variance is fixed, as far as its slopes can tell."""
    return _UNCERTAINTIES_AWAY**2 * variance <= _FACTOR_OF_TWO**2


def _is_fixed(search: Search, x: np.ndarray, index: int, variance: float, unit_variance: float) -> bool:
    """`variance` is that of this coordinate, and `unit_variance` what it would be for noise of variance 1."""
    low, high = search.bounds
    if not low[index] < x[index] < high[index]:
        return False
    if not _is_narrow(variance):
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
        if search.cost(others.nearest_minimum(start, goal=tolerable_cost)) <= tolerable_cost:
            return False
    return True
