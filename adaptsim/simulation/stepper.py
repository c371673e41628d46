"""The time step, for one unit or many.

With m held fixed, the equation of a is linear; with a held fixed, m feels a nearly constant force. Each
can be stepped almost exactly, walls included, so the stepper lets them take turns (Strang splitting):

    a for dt/2,   m for dt,   a for dt,   m for dt,   ...   a for dt/2

A walker thus climbs a staircase in the (a, m) plane, and the area under it gives the heat.
"""

import math

import numpy as np

from adaptsim.model.forces import feedback, half_point
from adaptsim.model.parameters import Model
from adaptsim.simulation.linear import IndependentStep, LinearEquation, constants, linear_step
from adaptsim.simulation.noise import Noise
from adaptsim.simulation.walls import Box, ReflectingWall, SoftWall, Watch

_BATCH = 32  # steps between two looks at the distance to the walls, and two sums into float64


class Move:
    """The turn of one coordinate: its linear equation, then its walls."""

    def __init__(self, model: Model, equation: LinearEquation, low: float, high: float, dtype: type) -> None:
        self.free = linear_step(equation, model.graph, dtype)
        variance, decay = float(equation.spread(0)) ** 2, math.exp(-min(equation.rate * equation.dt, 5))
        if equation.link_rate > 0 and model.graph.links:
            # Links tauten the path between its ends. Take two modes with the graph's mean eigenvalue.
            stiffest = model.graph.eigenvalue_bound
            z = equation.link_rate * stiffest * equation.dt / 2
            variance *= 1 - float(model.graph.degrees.mean()) / stiffest * (1 - math.tanh(z) / z)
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


class Stepper:
    """Steps of length `dt` for a model. The stimulus is left open, since it may change at every step."""

    def __init__(self, model: Model, dt: float, dtype: type) -> None:
        self.model, self.dt, self.dtype = model, dt, dtype
        links_a, links_m = (model.omega_12 * (model.coupling == name) for name in ("activity", "methylation"))

        def move_a(time: float) -> Move:
            equation = LinearEquation(model.omega_a, model.omega_a, links_a, model.Delta_a, time)
            return Move(model, equation, -model.a0, 1 - model.a0, dtype)

        self._half_a, self._full_a = move_a(dt / 2), move_a(dt)
        self._full_m = Move(
            model, LinearEquation(-model.omega_m, 0, links_m, model.Delta_m, dt), 0, model.m0, dtype
        )
        # m cannot get further than this in one batch.
        top_speed = model.omega_m * max(1, model.C / 2) * max(1, 5 * math.sqrt(model.T))
        self._roaming = top_speed * _BATCH * dt + 5 * math.sqrt(2 * model.Delta_m * _BATCH * dt)

    def run(
        self, a: np.ndarray, m: np.ndarray, areas: np.ndarray, s: float, steps: int, noise: Noise
    ) -> None:
        """Advance a and m, each (units, walkers), in place.

        Adds -integral(u dm) and -integral(u dG) to `areas`, (2, walkers), where u = a - a0.
        """
        model = self.model
        half, centre, shift = constants(self.dtype, 0.5, half_point(s), 0.5 - model.a0)

        def goal_at(m: np.ndarray) -> np.ndarray:
            """G - a0, which u relaxes towards."""
            goal = m - centre
            np.tanh(goal, goal)
            goal *= half
            if model.a0 != 0.5:
                goal += shift
            return goal

        def drive_of_m(u: np.ndarray, m: np.ndarray, goal: np.ndarray, normal: np.ndarray) -> np.ndarray:
            """-F_m / omega_m. Below beta = 1 it depends on m too, and is averaged over a trial step."""
            if model.beta == 1:
                return u
            before = feedback(model, goal + model.a0)
            after = feedback(model, goal_at(self._full_m.free(m, u * before, normal.copy())) + model.a0)
            return u * (before + after) * half

        u: np.ndarray = (a - model.a0).astype(self.dtype, "C")
        old_m: np.ndarray = m.astype(self.dtype, "C")
        old_goal = goal_at(old_m)
        move_a = self._half_a
        for done in range(0, steps, _BATCH):
            swept: np.ndarray = np.zeros((2, *u.shape), self.dtype)
            area_m, area_G = swept
            watch_a, watch_m = (
                self._full_a.box.survey(u, math.inf),
                self._full_m.box.survey(old_m, self._roaming),
            )
            for _ in range(min(_BATCH, steps - done)):
                u = move_a(u, old_goal, noise.normal(u), noise, watch_a)
                normal = noise.normal(u)
                new_m = self._full_m(old_m, drive_of_m(u, old_m, old_goal, normal), normal, noise, watch_m)
                new_goal = goal_at(new_m)
                _sweep(area_m, u, old_m, new_m)
                _sweep(area_G, u, old_goal, new_goal)
                old_m, old_goal, move_a = new_m, new_goal, self._full_a
            areas += swept.sum(axis=1, dtype=float)
        a[:], m[:] = self._half_a(u, old_goal, noise.normal(u), noise, watch_a), old_m
        a += model.a0
        if model.walls == "reflect":  # a wall's position is rounded in the working precision
            a.clip(0, 1, out=a)
            m.clip(0, model.m0, out=m)


def _sweep(area: np.ndarray, u: np.ndarray, old: np.ndarray, new: np.ndarray) -> None:
    """area += u * (old - new), using up `old` to save a temporary array."""
    old -= new
    old *= u
    area += old
