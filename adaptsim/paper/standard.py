"""The one standard by which every claim is judged: what each of the paper's words is taken to mean.

Two things are compared by their gap. Each word sets a limit on the gap, and gives a check for each number.
"""

import math
from itertools import combinations

import numpy as np

from adaptsim.paper.verdicts import Check, Measured

EQUAL = 0.05  # the paper itself counts an error from 5% on as significant
ABOUT = 0.10  # a looser word gets twice the room: the first digit is still right
NEGLIGIBLE = 1e-4  # far below what a plot shows, and far above the rounding of a solver
# The square of a correlation is the share of one variable's variance that the other explains.
STRONG = math.sqrt(0.5)  # most of it
WEAK = math.sqrt(ABOUT)  # about none of it


def relative_gap(found: Measured, reference: Measured) -> Measured:
    """For a cost, or anything else with a unit: the difference as a share of the reference."""
    return found.over(reference).minus(Measured(1.0))


def error_gap(found: Measured, reference: Measured) -> Measured:
    """An error is a share already, of the setpoint. A ratio would blow up where both errors vanish."""
    return found.minus(reference)


def gap_from_line(x: np.ndarray, y: np.ndarray) -> float:
    """How far the points stray from the line that keeps closest to them all, as a share of the span of y.

    Unlike R^2, this does not improve when more points are put at the ends of a curve. The narrowest band
    that holds all the points has an edge through two of them, so it is enough to try those slopes.
    """
    widths = []
    for first, second in combinations(range(len(x)), 2):
        if x[first] != x[second]:
            slope = (y[second] - y[first]) / (x[second] - x[first])
            widths.append(np.ptp(y - slope * x))
    half_width = min(widths) / 2  # the line runs down the middle of the band
    return float(half_width / np.ptp(y))


def negligible(gap: Measured) -> list[Check]:
    """Nothing, only."""
    return gap.between(-NEGLIGIBLE, NEGLIGIBLE)


def equal(gap: Measured) -> list[Check]:
    """Equal, unchanged, independent, symmetric, twice."""
    return gap.between(-EQUAL, EQUAL)


def about(gap: Measured) -> list[Check]:
    """About, nearly, slightly, agrees, fits. Linear means that a line fits: see `gap_from_line`."""
    return gap.between(-ABOUT, ABOUT)


def fails(gap: Measured) -> list[Check]:
    """Fails, cannot: the opposite of `about`."""
    return abs(gap).between(low=ABOUT)


def higher(gap: Measured) -> list[Check]:
    """Higher, rises. A gap that cannot be told from 0 counts neither way, as long as another can."""
    signs = gap.between(low=0)
    clear: list[Check] = [sign for sign in signs if sign is not None]
    return clear if clear else [None]


def lower(gap: Measured) -> list[Check]:
    """Lower, falls."""
    return higher(-gap)


def strong(correlation: Measured) -> list[Check]:
    """Strongly correlated, whatever the sign."""
    return abs(correlation).between(low=STRONG)


def weak(correlation: Measured) -> list[Check]:
    """Weakly correlated."""
    return correlation.between(-WEAK, WEAK)
