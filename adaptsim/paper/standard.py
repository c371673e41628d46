"""The one standard by which every claim is judged: what each of the paper's words is taken to mean.

Two things are compared by their *gap*: a relative difference, or for errors a plain one. A gap is a
`Measured`, which is one or more numbers with uncertainties. Each word, such as "equal", sets a limit on the
gap. Its function gives a `Check` for each number: True, False, or None if the uncertainty is too large to
tell (see verdicts.py). The paper states no tolerances, so the limits are our choice.
"""

import math
from itertools import combinations

import numpy as np

from adaptsim.paper.verdicts import Check, Measured

EQUAL = 0.05  # the paper itself counts an error from 5% on as significant
ABOUT = 0.10  # a looser word gets twice the room: the first digit is still right
NEGLIGIBLE = 1e-4  # far below what a plot shows, and far above the rounding of a solver
# The square of a correlation is the share of one variable's variance that the other explains.
STRONG = math.sqrt(0.5)  # a strong one explains over half
WEAK = math.sqrt(ABOUT)  # a weak one explains under a tenth


def relative_gap(found: Measured, reference: Measured) -> Measured:
    """For a cost, or anything else with a unit: the difference as a share of the reference."""
    return found.over(reference).minus(Measured(1.0))


def error_gap(found: Measured, reference: Measured) -> Measured:
    """For two errors of adaptation: their plain difference.

    Such an error is a share already, of the activity's setpoint. A ratio would blow up where both vanish.
    """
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
            heights = y - slope * x  # of each point, above a line with this slope
            widths.append(np.ptp(heights))  # ptp is the largest minus the smallest
    half_width = min(widths) / 2  # the line runs down the middle of the band
    return float(half_width / np.ptp(y))


def negligible(gap: Measured) -> list[Check]:
    """For the words "nothing" and "only"."""
    return gap.between(-NEGLIGIBLE, NEGLIGIBLE)


def equal(gap: Measured) -> list[Check]:
    """For the words "equal", "unchanged", "independent", "symmetric" and "twice"."""
    return gap.between(-EQUAL, EQUAL)


def about(gap: Measured) -> list[Check]:
    """For "about", "nearly", "slightly", "agrees" and "fits"; and for "linear", with `gap_from_line`."""
    return gap.between(-ABOUT, ABOUT)


def fails(gap: Measured) -> list[Check]:
    """For the words "fails" and "cannot": the opposite of `about`."""
    return abs(gap).between(low=ABOUT)


def higher(gap: Measured) -> list[Check]:
    """For the words "higher" and "rises": the gap must be positive.

    A gap that cannot be told from 0 is left out. If that leaves none, the one check is None.
    """
    signs = gap.between(low=0)
    clear: list[Check] = [sign for sign in signs if sign is not None]
    return clear if clear else [None]


def lower(gap: Measured) -> list[Check]:
    """For the words "lower" and "falls"."""
    return higher(-gap)


def strong(correlation: Measured) -> list[Check]:
    """Strongly correlated, whatever the sign."""
    return abs(correlation).between(low=STRONG)


def weak(correlation: Measured) -> list[Check]:
    """Weakly correlated."""
    return correlation.between(-WEAK, WEAK)
