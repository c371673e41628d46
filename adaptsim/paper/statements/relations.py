"""Claims on the relations between cost and accuracy, and on the models in which they hold.

The words are these:
    cost, or dissipation: the heat that a receptor gives off per time.
    error: how far its mean activity is from the setpoint a0, as a share of a0.
    s: the stimulus. beta: the driving by fuel, from 0 (equilibrium) to 1 (full).
    walls: the ends of the range of its memory m. They reflect, or are soft and push back gradually.
    discrete receptor: a model with only ten states (exact/discrete.py). A small gamma is strong driving.

@claim gives the paper's statement and our criterion, and the function below it is the test. `about`, `higher`
and `lower` turn `Measured` numbers into a list of checks (see paper/standard.py), and + joins such lists.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import variations
from adaptsim.paper.fits import fit_line
from adaptsim.paper.scans import SOFT, against_driving, discrete_against_stimulus
from adaptsim.paper.standard import ABOUT, about, error_gap, gap_from_line, higher, lower, relative_gap
from adaptsim.paper.statements.claim import Finding, claim, largest, listed, span
from adaptsim.paper.statements.evidence import SETPOINTS, STIMULI, WALLS, Evidence
from adaptsim.paper.verdicts import Measured

NEAR_A_LINE = f"no point is farther from a line than {ABOUT:.0%} of the span"


class Lines(NamedTuple):
    """How straight some curves are. Each field has a number for each curve."""

    gaps: np.ndarray  # how far the points stray from the closest line, as a share of the span of y
    slopes: np.ndarray  # of a least-squares line
    bends: np.ndarray  # the slope of the steeper half over that of the other

    def __str__(self) -> str:
        return (
            f"off a line by {listed(self.gaps, '.1%')}; "
            f"one half is {span(self.bends, '.2f')} times as steep as the other"
        )


def _bend(x: np.ndarray, y: np.ndarray) -> float:
    """How many times steeper one half of a curve is than the other. A straight line gives 1.

    The halves are those of the span of x, so it does not matter where the points crowd.
    """
    order = np.argsort(x)
    ends_and_middle = np.linspace(x.min(), x.max(), num=3)
    heights = np.interp(ends_and_middle, x[order], y[order])
    rises = np.abs(np.diff(heights))
    return float(rises.max() / rises.min())


def _lines(curves: Sequence[tuple[np.ndarray, np.ndarray]]) -> Lines:
    """Each curve is its x and its y."""
    return Lines(
        gaps=np.array([gap_from_line(x, y) for x, y in curves]),
        slopes=np.array([fit_line(x, y).parameters["slope"].value for x, y in curves]),
        bends=np.array([_bend(x, y) for x, y in curves]),
    )


@claim(
    "As s varies, the error is linear in the dissipation.",
    f"for each kind of wall and a0 = 0.35, 0.5, 0.65: it falls, and {NEAR_A_LINE}",
)
def linear_law(evidence: Evidence) -> Finding:
    tables = [evidence.solved(model, a0=[a0], s=STIMULI) for model, a0 in product(WALLS, SETPOINTS)]
    lines = _lines([(table["dissipation"], table["error"]) for table in tables])
    found = f"reflecting walls first, then soft: {lines}; slopes {span(lines.slopes, '.1f')}"
    return Finding(found, lower(Measured(lines.slopes)) + about(Measured(lines.gaps)))


@claim(
    "As beta varies, the dissipation is linear in -ln(error).",
    f"for beta from 0.45 to 0.8, at each a0: it rises, and {NEAR_A_LINE}",
)
def logarithmic_law(evidence: Evidence) -> Finding:
    curves = []
    decades = []
    for model in variations(Model(), a0=[0.3, 0.45, 0.5]):
        table = against_driving(evidence.source, model)
        curves.append((-np.log(table["error"]), table["dissipation"]))
        decades.append(np.ptp(np.log10(table["error"])))  # how many factors of 10 the errors span
    lines = _lines(curves)
    found = (
        f"at a0 = 0.3, 0.45, 0.5, over {listed(decades, '.1f')} decades: {lines}. Only at 0.5 does symmetry "
        "cancel the error in the bulk"
    )
    return Finding(found, higher(Measured(lines.slopes)) + about(Measured(lines.gaps)))


@claim(
    "Soft and reflecting walls agree.",
    f"at each s from 100 to 1e6: errors within {ABOUT:g}, and dissipation within {ABOUT:.0%}",
)
def kinds_of_wall(evidence: Evidence) -> Finding:
    reflect = evidence.solved(Model(), s=STIMULI)
    soft = evidence.solved(SOFT, s=STIMULI)
    errors = error_gap(Measured(soft["error"]), Measured(reflect["error"]))
    costs = relative_gap(Measured(soft["dissipation"]), Measured(reflect["dissipation"]))
    each_decade = np.abs(costs.value)[::3]  # STIMULI has three in each
    found = (
        f"errors differ by at most {largest(errors.value):.3f}; dissipation by {listed(each_decade, '.1%')} "
        "at s = 100, 1000, 1e4, 1e5, 1e6"
    )
    return Finding(found, about(errors) + about(costs))


@claim(
    "The discrete receptor has the same linear relation.",
    f"at gamma = 1e-4, 0.001, 0.01, which is strong driving like beta = 1: it falls, and {NEAR_A_LINE}",
)
def discrete(evidence: Evidence) -> Finding:
    lines = _lines([discrete_against_stimulus(gamma) for gamma in (1e-4, 0.001, 0.01)])
    weakly_driven = gap_from_line(*discrete_against_stimulus(gamma=0.1))
    found = f"{lines}; slopes {listed(lines.slopes)}. At the weaker gamma = 0.1, off by {weakly_driven:.0%}"
    return Finding(found, lower(Measured(lines.slopes)) + about(Measured(lines.gaps)))
