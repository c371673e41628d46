"""The turn of one coordinate within a time step: its linear equation, then its walls."""

import math

import numpy as np

from adaptsim.model.graph import Graph
from adaptsim.model.parameters import Model
from adaptsim.simulation.linear import IndependentStep, LinearEquation, linear_step
from adaptsim.simulation.noise import Noise
from adaptsim.simulation.walls import Box, ReflectingWall, SoftWall, Watch


class Move:
    def __init__(self, model: Model, equation: LinearEquation, low: float, high: float, dtype: type) -> None:
        self.free = linear_step(equation, model.graph, dtype)
        variance, decay = (
            _bridge_variance(equation, model.graph),
            math.exp(-min(equation.rate * equation.dt, 5)),
        )
        if model.walls == "reflect":
            self.box = Box(ReflectingWall(variance, decay, dtype), low, high, dtype)
        else:
            self.box = Box(SoftWall(variance, decay, model.sigma, model.V0, equation.dt), low, high, dtype)

    def __call__(
        self, x: np.ndarray, drive: np.ndarray, normal: np.ndarray, noise: Noise, watch: tuple[Watch, Watch]
    ) -> np.ndarray:
        end = self.free(x, drive, normal)
        if isinstance(self.free, IndependentStep):
            self.box.confine(x, end, noise, watch)
        elif watch != (Watch.NOBODY, Watch.NOBODY):  # links pass some of a wall's push on to the neighbours
            push = end.copy()
            self.box.confine(x, push, noise, watch)
            push -= end
            end += self.free.share(push)
            self.box.clip(end)
        return end


def _bridge_variance(equation: LinearEquation, graph: Graph) -> float:
    """How far the path strays between its two ends. Links tauten it, the more so the stiffer a mode is."""
    variance, stiffest = float(equation.spread(0)) ** 2, graph.eigenvalue_bound
    z = equation.link_rate * stiffest * equation.dt / 2
    if z == 0:
        return variance
    stiff_share = float(graph.degrees.mean()) / stiffest  # of two modes that have the graph's mean eigenvalue
    return variance * (1 - stiff_share * (1 - math.tanh(z) / z))
