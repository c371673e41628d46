"""The part of a time step in which one coordinate moves and the other rests."""

import math

import numpy as np

from adaptsim.model.graph import Graph
from adaptsim.model.parameters import Model
from adaptsim.walkers.linear_step import IndependentStep, LinearEquation, linear_step
from adaptsim.walkers.noise import Noise
from adaptsim.walkers.wall_pair import NearbyWalls, WallPair
from adaptsim.walkers.walls import ReflectingWall, SoftWall


class Substep:
    """Moves one coordinate: a free step of its linear equation, and then its walls."""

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
        self.walls = WallPair(wall, width, dtype, noise)

    def take(
        self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, nearby: NearbyWalls, end: np.ndarray
    ) -> np.ndarray:
        """x after the substep, written into `end`."""
        self.free.take(x, drive, kick, end)
        if not nearby.reachable:
            return end
        if isinstance(self.free, IndependentStep):
            self.walls.confine(x, end, nearby)
        elif self.walls.confine(x, push := end.copy(), nearby):
            push -= end
            end += self.free.share(push)  # links pass some of a wall's push on to the neighbours
            self.walls.clip(end)
            nearby.gaps = None
        return end


def _bridge_variance(equation: LinearEquation, graph: Graph) -> float:
    """How far the path strays between its two ends. Links tauten it, the more so the stiffer a mode is."""
    variance, stiffest = equation.kick_variance, graph.eigenvalue_bound
    z = equation.link_rate * stiffest * equation.dt / 2
    if z == 0:
        return variance
    stiff_share = float(graph.degrees.mean()) / stiffest  # of two modes that have the graph's mean eigenvalue
    return variance * (1 - stiff_share * (1 - math.tanh(z) / z))
