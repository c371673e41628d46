"""The numbers on which claims are tested, and the settings at which most of them are taken.

A *unit* is one receptor. It adapts to the stimulus s by moving its methylation m, until its activity is back
at the setpoint a0. But m has a wall at each end of its range. In the *bulk*, m is far from both. In
*saturation*, s is so strong that m is pressed against the upper one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.scans import SOFT
from adaptsim.results.table import Table

Values = Sequence[float] | np.ndarray

STIMULI = np.geomspace(1e2, 1e6, 13)  # from the bulk to saturation, three in each decade
BULK = [30, 100]  # stimuli at which m is far from both its walls
SETPOINTS = [0.35, 0.5, 0.65]  # values of a0; the paper trusts its formulas between 0.3 and 0.7
WALLS = (Model(), SOFT)  # a model whose walls reflect, and one whose walls push back gradually


@dataclass(frozen=True)
class Evidence:
    """Exact results for one unit, and pairs simulated to a relative `precision`."""

    source: DataSource
    precision: float

    def solved(self, model: Model, **axes: Values) -> Table:
        """The exact steady state, with a row for each combination of these values of the parameters."""
        return self.source.solved(variations(model, **axes))

    def grid(self, name: str, model: Model, **axes: Values) -> np.ndarray:
        """One exact quantity, as an array with an axis for each parameter, in the order named.

        For example, grid("error", model, s=[30, 100], a0=[0.3, 0.5, 0.7]) has the shape (2, 3).
        """
        shape = [len(values) for values in axes.values()]
        return self.solved(model, **axes)[name].reshape(shape)

    def pairs(self, coupling: str, k: float, stimuli: Values) -> Table:
        """Two units, linked with the strength k by their "activity" or "methylation": a row for each s."""
        models = variations(Model(coupling=coupling, k=k), s=stimuli)
        return self.source.simulated(models, precision=self.precision)
