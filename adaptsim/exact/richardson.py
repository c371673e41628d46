"""The limit of a vanishing spacing, from results on three grids, each twice as fine as the last.

If the error goes as the square of the spacing, each change from grid to grid is a quarter of the one before.
All the changes still to come then add up to 1/4 + 1/16 + ... = 1/3 of the last. Adding that is Richardson's
extrapolation. The third grid shows how far it can be trusted.
"""

import math

import numpy as np

from adaptsim.base.arrays import Alike
from adaptsim.results.estimate import Estimate

_EXPECTED_SHRINKING = 4  # each change should be this many times the next
_SLOWEST_SHRINKING = 1.5  # the least such factor that is assumed; at 1 the changes would add up without end
# The gap between the two extrapolations, over this, is a doubt. An error of third order would leave a seventh
# of that gap, so a fifth is on the safe side.
_GAP_TO_DOUBT = 5
# Two extrapolations can agree by chance, so the last change over this is always a doubt too.
_CHANGE_TO_DOUBT = 90
_ROUNDING = 1e-13  # of the value
_TINY = 1e-300  # keeps a divisor above 0

# A value that changes by more than this factor between the finer grids is taken to lie far out in a tail.
_TAIL_FACTOR = 1.25
_LARGEST_LOG_RISE = 3  # such a value is extrapolated to at most e^3 times that of the finest grid,
_LARGEST_LOG_DOUBT = 10  # and is uncertain by at most this many times itself


def richardson(coarse: Alike, middle: Alike, fine: Alike) -> tuple[Alike, Alike]:
    """The value without its second-order error, and its uncertainty: the largest of four *doubts*."""
    first_change = middle - coarse
    last_change = fine - middle
    rough = middle + first_change / 3
    best = fine + last_change / 3

    # Changes that shrink by a factor r add up to 1 / (r - 1) of the last. Half of any excess is a doubt.
    shrinking = np.abs(first_change) / (np.abs(last_change) + _TINY)
    shrinking = np.clip(shrinking, _SLOWEST_SHRINKING, _EXPECTED_SHRINKING)
    excess = 1 / (shrinking - 1) - 1 / 3
    doubts = [
        np.abs(best - rough) / _GAP_TO_DOUBT,
        np.abs(last_change) * excess / 2,
        np.abs(last_change) / _CHANGE_TO_DOUBT,
        _ROUNDING * np.abs(best),
    ]
    return best, np.max(doubts, axis=0)


def limit_of(coarse: float, middle: float, fine: float) -> Estimate:
    """As `richardson`, for one number. A positive value that changes greatly is extrapolated as a logarithm.

    Such a value comes from far out in the tail of a distribution, where the density falls exponentially.
    There it is the logarithm that converges.
    """
    is_positive = min(coarse, middle, fine) > 0
    if is_positive and not 1 / _TAIL_FACTOR < middle / fine < _TAIL_FACTOR:
        log_value, log_doubt = richardson(math.log(coarse), math.log(middle), math.log(fine))
        log_rise = min(log_value - math.log(fine), _LARGEST_LOG_RISE)
        value = fine * math.exp(log_rise)
        return Estimate(value, value * min(float(log_doubt), _LARGEST_LOG_DOUBT))
    value, doubt = richardson(coarse, middle, fine)
    return Estimate(float(value), float(doubt))
