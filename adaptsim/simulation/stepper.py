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
from adaptsim.simulation.linear import LinearEquation, constants
from adaptsim.simulation.move import Move
from adaptsim.simulation.noise import Noise

_BATCH = 32  # steps between two looks at the distance to the walls, and two sums into float64


class Stepper:
    """Steps of length `dt` for a model. The stimulus is left open, since it may change at every step."""

    def __init__(self, model: Model, dt: float, dtype: type) -> None:
        self.model, self.dt, self.dtype = model, dt, dtype
        links_a, links_m = (model.omega_12 * (model.coupling == name) for name in ("activity", "methylation"))

        def move_a(time: float) -> Move:
            equation = LinearEquation(model.omega_a, model.omega_a, links_a, model.Delta_a, time)
            return Move(model, equation, -model.a0, 1 - model.a0, dtype)

        self._half_a, self._full_a = move_a(dt / 2), move_a(dt)
        equation = LinearEquation(-model.omega_m, 0, links_m, model.Delta_m, dt)
        self._move_m = Move(model, equation, 0, model.m0, dtype)
        self._half, self._shift = constants(dtype, 0.5, 0.5 - model.a0)
        # m cannot get further than this in one batch.
        top_speed = model.omega_m * max(1, model.C / 2) * max(1, 5 * math.sqrt(model.T))
        self._roaming = top_speed * _BATCH * dt + 5 * math.sqrt(2 * model.Delta_m * _BATCH * dt)

    def run(
        self, a: np.ndarray, m: np.ndarray, areas: np.ndarray, s: float, steps: int, noise: Noise
    ) -> None:
        """Advance a and m, each (units, walkers), in place.

        Adds -integral(u dm) and -integral(u dG) to `areas`, (2, walkers), where u = a - a0.
        """
        model, (centre,) = self.model, constants(self.dtype, half_point(s))
        u: np.ndarray = (a - model.a0).astype(self.dtype, "C")
        old_m: np.ndarray = m.astype(self.dtype, "C")
        old_goal, move_a = self._goal(old_m, centre), self._half_a
        for done in range(0, steps, _BATCH):
            swept: np.ndarray = np.zeros((2, *u.shape), self.dtype)
            area_m, area_G = swept
            watch_a = self._full_a.box.survey(u, roaming=math.inf)
            watch_m = self._move_m.box.survey(old_m, self._roaming)
            for _ in range(min(_BATCH, steps - done)):
                u = move_a(u, old_goal, noise.normal(u), noise, watch_a)
                normal = noise.normal(u)
                drive = u if model.beta == 1 else u * self._mean_feedback(u, old_m, old_goal, centre, normal)
                new_m = self._move_m(old_m, drive, normal, noise, watch_m)
                new_goal = self._goal(new_m, centre)
                _sweep(area_m, u, old_m, new_m)
                _sweep(area_G, u, old_goal, new_goal)
                old_m, old_goal, move_a = new_m, new_goal, self._full_a
            areas += swept.sum(axis=1, dtype=float)
        a[:], m[:] = self._half_a(u, old_goal, noise.normal(u), noise, watch_a), old_m
        a += model.a0
        if model.walls == "reflect":  # a wall's position is rounded in the working precision
            a.clip(0, 1, out=a)
            m.clip(0, model.m0, out=m)

    def _goal(self, m: np.ndarray, centre: np.ndarray) -> np.ndarray:
        """G - a0, which u relaxes towards. This is `forces.G`, computed in place."""
        goal = m - centre
        np.tanh(goal, goal)
        goal *= self._half
        if self.model.a0 != 0.5:
            goal += self._shift
        return goal

    def _mean_feedback(
        self, u: np.ndarray, m: np.ndarray, goal: np.ndarray, centre: np.ndarray, normal: np.ndarray
    ) -> np.ndarray:
        """Below beta = 1 the bracket of F_m depends on m, and is averaged over a trial step."""
        before = feedback(self.model, goal + self.model.a0)
        trial = self._move_m.free(m, u * before, normal.copy())
        return (before + feedback(self.model, self._goal(trial, centre) + self.model.a0)) * self._half


def _sweep(area: np.ndarray, u: np.ndarray, old: np.ndarray, new: np.ndarray) -> None:
    """area += u * (old - new), using up `old` to save a temporary array."""
    old -= new
    old *= u
    area += old
