"""The turn of one coordinate within a time step: a free step of its linear equation, then its walls."""

import math

import numpy as np

from adaptsim.model.graph import Graph
from adaptsim.model.parameters import Model
from adaptsim.simulation.box import Box, Watch
from adaptsim.simulation.linear import IndependentStep, LinearEquation, linear_step
from adaptsim.simulation.noise import Noise
from adaptsim.simulation.walls import ReflectingWall, SoftWall


class Move:
    """`free.take` makes the step, with a kick from `kicks`; then `confine` applies the walls, in place."""

    def __init__(
        self, model: Model, equation: LinearEquation, width: float, dtype: type, noise: Noise
    ) -> None:
        self.free = linear_step(equation, model.graph, dtype)
        self.kicks = noise.supply("normal", math.sqrt(equation.kick_variance), dtype)
        variance = _bridge_variance(equation, model.graph)
        decay = math.exp(-min(equation.rate * equation.dt, 5))
        wall = (
            ReflectingWall(variance, decay, dtype)
            if model.walls == "reflect"
            else SoftWall(variance, decay, model.sigma, model.V0, equation.dt, dtype)
        )
        self.box = Box(wall, width, dtype, noise)
        self.confine = self.box.confine if isinstance(self.free, IndependentStep) else self._confine_linked

    def _confine_linked(self, start: np.ndarray, end: np.ndarray, watch: Watch) -> None:
        """Links pass some of a wall's push on to the neighbours."""
        if self.box.confine(start, push := end.copy(), watch):
            push -= end
            end += self.free.share(push)
            self.box.clip(end)
            watch.gaps = None


def _bridge_variance(equation: LinearEquation, graph: Graph) -> float:
    """How far the path strays between its two ends. Links tauten it, the more so the stiffer a mode is."""
    variance, stiffest = equation.kick_variance, graph.eigenvalue_bound
    z = equation.link_rate * stiffest * equation.dt / 2
    if z == 0:
        return variance
    stiff_share = float(graph.degrees.mean()) / stiffest  # of two modes that have the graph's mean eigenvalue
    return variance * (1 - stiff_share * (1 - math.tanh(z) / z))
