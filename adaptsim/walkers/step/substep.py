"""The part of a time step in which one coordinate moves and the other rests."""

import math

import numpy as np

from adaptsim.model.graph import Graph
from adaptsim.model.parameters import Model
from adaptsim.walkers.step.linear_step import IndependentStep, LinearEquation, constants, linear_step
from adaptsim.walkers.step.noise import Noise
from adaptsim.walkers.step.wall_pair import NearbyWalls, WallPair
from adaptsim.walkers.step.walls import ReflectingWall, SoftWall


class Substep:
    """Moves one coordinate: a free step of its linear equation, and then its walls."""

    def __init__(
        self, model: Model, equation: LinearEquation, width: float, dtype: type, noise: Noise
    ) -> None:
        self.free = linear_step(equation, model.graph, dtype)
        self.variance = equation.kick_variance
        self.kicks = noise.kicks(math.sqrt(self.variance), dtype)
        self.walls = WallPair(
            _wall(model, equation, _bridge_variance(equation, model.graph), dtype), width, dtype, noise
        )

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


class RigidSubstep(Substep):
    """For links so stiff that the units meet a wall as one body, which no push on single units can mimic.

    First the body changes its shape about a fixed mean, unless the walls forbid the new shape (the rule of
    Metropolis). Then it moves with that shape, and its foremost unit meets the wall. Each part keeps an
    equilibrium as it is, at any dt.
    """

    def __init__(
        self, model: Model, equation: LinearEquation, width: float, dtype: type, noise: Noise
    ) -> None:
        super().__init__(model, equation, width, dtype, noise)
        self._model, self._half_width, self._diffusion = model, width / 2, equation.diffusion
        self._wall = _wall(model, equation, equation.kick_variance / model.units, dtype)
        self._depths = noise.supply("exponential", self._wall.mean_draw, dtype)
        self._average, self._one = constants(dtype, [[1 / model.units] * model.units], 1)
        self._allowances = noise.supply("exponential", 1, dtype)

    def take(
        self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, nearby: NearbyWalls, end: np.ndarray
    ) -> np.ndarray:
        self.free.take(x, drive, kick, end)
        if not nearby.crowded and not (nearby.reachable and self.walls.within_reach(x, end)):
            return end
        mean = self._average.dot(x)
        shift, side = self._average.dot(end) - mean, np.copysign(self._one, mean)
        end -= shift
        old, gap = self._gap(side * x), self._gap(side * end)
        refused = np.flatnonzero(~self._allows(old, gap))
        end[:, refused], gap[:, refused] = x[:, refused], old[:, refused]
        shift *= side
        gap -= self._wall.gap(gap.copy(), gap - shift, self._depths.like(gap))
        end += np.multiply(side, gap, gap)
        return end

    def _gap(self, outwards: np.ndarray) -> np.ndarray:
        """From the body to the wall. For a soft wall, it is where one unit would feel their mean force."""
        foremost, sigma = np.maximum.reduce(outwards, keepdims=True), self._model.sigma
        if self._model.walls == "soft":
            outwards -= foremost
            outwards /= sigma
            foremost += sigma * np.log(self._average.dot(np.exp(outwards, outwards)))
        return np.subtract(self._half_width, foremost, foremost)

    def _allows(self, old: np.ndarray, new: np.ndarray) -> np.ndarray:
        model = self._model
        if model.walls == "reflect":
            return (new >= 0) | (new > old)
        before, after = (np.exp(np.clip(-gap / model.sigma, -60, 60)) for gap in (old, new))
        return model.units * model.V0 * (after - before) <= self._diffusion * self._allowances.like(old)


def _wall(model: Model, equation: LinearEquation, variance: float, dtype: type) -> ReflectingWall | SoftWall:
    decay = math.exp(-min(equation.rate * equation.dt, 5))
    if model.walls == "reflect":
        return ReflectingWall(variance, decay, dtype)
    return SoftWall(variance, decay, model.sigma, model.V0, equation.dt, dtype)


def _bridge_variance(equation: LinearEquation, graph: Graph) -> float:
    """How far the path strays between its two ends. Links tauten it, the more so the stiffer a mode is."""
    if equation.link_rate == 0 or not graph.links:
        return equation.kick_variance
    z = np.maximum(equation.link_rate * graph.modes[0] * equation.dt / 2, 1e-9)
    return equation.kick_variance * float(np.mean(np.tanh(z) / z))
