"""The scans through one parameter that several figures or claims share.

A receptor adapts to the stimulus s by moving its methylation m, which has a wall at each end of its range. In
the *bulk*, m is far from both walls. In *saturation*, s is so strong that m is pressed against the upper one.
The *error* is how far the mean activity then stays from its setpoint a0, as a share of a0.

The *driving* says how hard fuel pushes the receptor out of equilibrium. It is beta in our model, from 0
(none) to 1 (full). In the discrete receptor, a model with only ten states (exact/discrete.py), it is set by
gamma, from 1 (none) down towards 0.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from adaptsim.exact.discrete import DiscreteState, solve_discrete
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.results.table import Table

SOFT = Model(walls="soft")  # the paper mostly uses soft walls, which push back gradually and do not reflect

_STIMULI = [100, 1000, 2000, 3000, 4500, 7000, 1e4, 2e4, 5e4, 1e6]  # closest together where m meets its wall
_IN_THE_GAPS = [500, 1.5e5]  # the exact curves still bend in the two widest gaps between those
# Values of beta. The least is where the receptor begins to stay near its adapted state. They end before the
# error at a0 = 0.5 is lost in rounding.
_DRIVINGS = [0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8]
_DISCRETE_STIMULI = np.geomspace(200, 1e6, 20)  # in micromolar
_DISCRETE_DRIVINGS = np.geomspace(1e-4, 1, 20)  # gamma, from strong driving to equilibrium


class Scan(NamedTuple):
    """Simulated points, and the exact curve that should go through them."""

    simulated: Table
    solved: Table

    def where(self, **values: float) -> "Scan":
        """Only the rows that have these values, in both tables."""
        return Scan(self.simulated.where(**values), self.solved.where(**values))


class CostAndError(NamedTuple):
    """The entropy production and the error of the discrete receptor, at each point of a scan."""

    cost: np.ndarray
    error: np.ndarray


def against_stimulus(source: DataSource, model: Model) -> Scan:
    """A scan of s, from the bulk to saturation."""
    smooth = source.curve(sorted(_STIMULI + _IN_THE_GAPS), log=True)
    simulated = source.simulated(variations(model, s=_STIMULI))
    solved = source.solved(variations(model, s=smooth))
    return Scan(simulated, solved)


def against_driving(source: DataSource, model: Model) -> Table:
    """A scan of beta. It has exact results only, since the errors are too small to simulate."""
    return source.solved(variations(model, beta=_DRIVINGS))


def discrete_against_stimulus(gamma: float) -> CostAndError:
    return _cost_and_error([solve_discrete(s, gamma) for s in _DISCRETE_STIMULI])


def discrete_against_driving(s: float) -> CostAndError:
    return _cost_and_error([solve_discrete(s, gamma) for gamma in _DISCRETE_DRIVINGS])


def _cost_and_error(states: Sequence[DiscreteState]) -> CostAndError:
    return CostAndError(
        cost=np.array([state.entropy_production for state in states]),
        error=np.array([state.error for state in states]),
    )
