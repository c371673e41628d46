"""The part of a time step in which one coordinate x, the activity or the methylation, moves alone.

x first takes a *free* step, as if there were no walls. That follows a `LinearEquation`, in which the `drive`
is the push from the resting coordinate and the `kick` is the random displacement. Then the walls keep x
inside a box of the given `width`. x is measured from the middle of that box.

    unit, walker   a receptor, and one random copy of all of them; arrays have the shape (units, walkers)
    link           a spring between two units
    nearby         lists the walls that walkers may reach, and those that they crowd (`wall_pair.py`)
    gap            the distance from a wall
    draw           a random number that says how far a path strayed between its two ends (`walls.py`)
    soft wall      the potential V0 e^(-gap / sigma), in place of a wall that reflects

`like(x)` gives fresh random numbers in the shape of x.
"""

import math

import numpy as np

from adaptsim.model.graph import Graph
from adaptsim.model.parameters import Model
from adaptsim.walkers.forecast.contact import is_rigid
from adaptsim.walkers.step.constant import constant
from adaptsim.walkers.step.linear_step import IndependentStep, LinearEquation, linear_step
from adaptsim.walkers.step.noise import Noise
from adaptsim.walkers.step.wall_pair import NearbyWalls, WallPair
from adaptsim.walkers.step.walls import ReflectingWall, SoftWall, Wall

_MOST_RELAXATION = 5  # rate * dt, as a wall sees it: walls divide by e^(-rate dt), which must not vanish
_LARGEST_EXPONENT = 60  # e^60 still fits into float32
_NEARLY_ZERO = 1e-9  # keeps 0 / 0 out of tanh(z) / z


class Substep:
    """Moves one coordinate: a `free` step of its linear equation, and then its `walls`.

    `kicks` supplies the noise of the step, which has the given `variance`.
    """

    def __init__(
        self, model: Model, equation: LinearEquation, width: float, dtype: type, noise: Noise
    ) -> None:
        self.free = linear_step(equation, model.graph, dtype)
        self.variance = equation.kick_variance
        self.kicks = noise.kicks(math.sqrt(self.variance), dtype)
        wall = _wall(model, equation, _bridge_variance(equation, model.graph), dtype)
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
            return end

        # Links pass some of a wall's push on to the neighbours.
        confined = end.copy()
        met_a_wall = self.walls.confine(x, confined, nearby)
        if met_a_wall:
            push = np.subtract(confined, end, out=confined)
            end += self.free.share(push)
            self.walls.clip(end)
            nearby.gaps = None  # they were those before the push was shared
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
        self._model = model
        self._half_width = width / 2
        self._diffusion = equation.diffusion
        variance_of_mean = equation.kick_variance / model.units
        self._wall = _wall(model, equation, variance_of_mean, dtype)
        self._draws = noise.supply("exponential", self._wall.mean_draw, dtype)
        self._allowances = noise.supply("exponential", 1, dtype)  # for the chance in `_allows`
        self._average: np.ndarray = np.full((1, model.units), 1 / model.units, dtype)  # `dot` takes a mean
        self._one = constant(1, dtype)

    def take(
        self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, nearby: NearbyWalls, end: np.ndarray
    ) -> np.ndarray:
        self.free.take(x, drive, kick, end)
        may_meet_a_wall = nearby.crowded or (nearby.reachable and self.walls.within_reach(x, end))
        if not may_meet_a_wall:
            return end

        # Split the free step into a change of shape, which stays in `end`, and a shift of the mean.
        mean = self._average.dot(x)
        shift = self._average.dot(end) - mean
        end -= shift
        side = np.copysign(self._one, mean)  # of the nearer wall: -1 or 1

        # A body that may not have its new shape keeps the old one.
        old_gap = self._gap(side * x)
        gap = self._gap(side * end)
        refused = np.flatnonzero(~self._allows(old_gap, gap))
        end[:, refused] = x[:, refused]
        gap[:, refused] = old_gap[:, refused]

        # It then shifts as far as the wall lets it.
        shift *= side  # now positive towards the wall
        final_gap = self._wall.gap(gap.copy(), gap - shift, self._draws.like(gap))
        allowed_shift = np.subtract(gap, final_gap, out=gap)
        allowed_shift *= side
        end += allowed_shift
        return end

    def _gap(self, outwards: np.ndarray) -> np.ndarray:
        """From the body to the wall. Takes each unit's position towards the wall, and overwrites it."""
        front = np.maximum.reduce(outwards, keepdims=True)
        if self._model.walls == "soft":  # the front is then where one unit would feel their mean force
            sigma = self._model.sigma
            outwards -= front
            outwards /= sigma
            relative_forces = np.exp(outwards, out=outwards)
            front += sigma * np.log(self._average.dot(relative_forces))
        return np.subtract(self._half_width, front, out=front)

    def _allows(self, old_gap: np.ndarray, new_gap: np.ndarray) -> np.ndarray:
        """Which bodies may take their new shape.

        A reflecting wall allows a shape that is inside, or at least less far outside than the old one. A soft
        wall allows a rise of its potential by chance, with Boltzmann's probability.
        """
        model = self._model
        if model.walls == "reflect":
            return (new_gap >= 0) | (new_gap > old_gap)
        # An exponential number exceeds rise / diffusion with the probability e^(-rise / diffusion).
        rise = model.units * model.V0 * (self._wall_height(new_gap) - self._wall_height(old_gap))
        return rise <= self._diffusion * self._allowances.like(old_gap)

    def _wall_height(self, gap: np.ndarray) -> np.ndarray:
        """The potential of a soft wall, in units of V0."""
        return np.exp(np.clip(-gap / self._model.sigma, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))


def substep(model: Model, equation: LinearEquation, width: float, dtype: type, noise: Noise) -> Substep:
    """The kind of substep that suits the links of this coordinate."""
    if equation.link_rate > 0 and is_rigid(model):
        return RigidSubstep(model, equation, width, dtype, noise)
    return Substep(model, equation, width, dtype, noise)


def _wall(model: Model, equation: LinearEquation, variance: float, dtype: type) -> Wall:
    decay = math.exp(-min(equation.rate * equation.dt, _MOST_RELAXATION))
    if model.walls == "reflect":
        return ReflectingWall(variance, decay, dtype)
    return SoftWall(variance, decay, model.sigma, model.V0, equation.dt, dtype)


def _bridge_variance(equation: LinearEquation, graph: Graph) -> float:
    """The variance that says how far a path strays between its two ends (such a path is a *bridge*).

    Links pull the path taut, the more so the stiffer a mode is. A mode is a pattern in which the units can
    move, and its eigenvalue is its stiffness.
    """
    if equation.link_rate == 0 or not graph.links:
        return equation.kick_variance
    eigenvalues, _ = graph.modes
    stiffness = np.maximum(equation.link_rate * eigenvalues * equation.dt / 2, _NEARLY_ZERO)
    slack = np.tanh(stiffness) / stiffness  # each mode's variance half way, over that of a free path
    return equation.kick_variance * float(np.mean(slack))
