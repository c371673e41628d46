"""The limit of a vanishing spacing, from results on three grids, each twice as fine as the last."""

import math
from typing import Any

import numpy as np

from adaptsim.results.estimate import Estimate

_ROUNDING = 1e-13


def richardson(coarse: Any, middle: Any, fine: Any) -> tuple[Any, Any]:
    """The value without its second-order error, and its uncertainty, for numbers or arrays."""
    first, second = middle - coarse, fine - middle
    rough, best = middle + first / 3, fine + second / 3
    # At second order each change is a quarter of the last. If they shrink more slowly, more is to come.
    shrinking = np.clip(np.abs(first) / (np.abs(second) + 1e-300), 1.5, 4)
    doubts = [
        np.abs(best - rough) / 5,
        np.abs(second) * (1 / (shrinking - 1) - 1 / 3) / 2,
        np.abs(second) / 90,  # against two extrapolations that agree by chance
        _ROUNDING * np.abs(best),
    ]
    return best, np.max(doubts, axis=0)


def limit_of(coarse: float, middle: float, fine: float) -> Estimate:
    """As `richardson`, but far out in a tail it is the exponent that converges."""
    if min(coarse, middle, fine) > 0 and not 0.8 < middle / fine < 1.25:
        exponent, doubt = richardson(math.log(coarse), math.log(middle), math.log(fine))
        value = fine * math.exp(min(exponent - math.log(fine), 3))
        return Estimate(value, value * min(float(doubt), 10))
    return Estimate(*map(float, richardson(coarse, middle, fine)))
