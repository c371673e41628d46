"""The time step, for one unit or many.

With m held fixed, the equation of a is linear; with a held fixed, m feels a nearly constant force. Each
can be stepped almost exactly, walls included, so the stepper lets them take turns (Strang splitting):

    a for dt/2,   m for dt,   a for dt,   m for dt,   ...   a for dt/2

A walker thus climbs a staircase in the (a, m) plane, and the area under it gives the heat.

In here a and m are measured from the middle of the box, and G appears as tilt = 2 G - 1:

    tilt = tanh(m - centre)        F_a = -omega_a (a - tilt / 2)        F_m = -omega_m u * bracket
"""

import math
from itertools import chain, islice

import numpy as np

from adaptsim.model.forces import feedback, half_point
from adaptsim.model.parameters import Model
from adaptsim.simulation.linear import LinearEquation, constants
from adaptsim.simulation.move import Move
from adaptsim.simulation.noise import Noise

_BATCH = 32  # steps between two looks at the distance to the walls, and two sums into float64


class Stepper:
    """Steps of length `dt` for a model. The stimulus is left open, since it may change at every step."""

    def __init__(self, model: Model, dt: float, dtype: type, noise: Noise) -> None:
        self.model, self.dt, self.dtype = model, dt, dtype
        links_a, links_m = (model.omega_12 * (model.coupling == name) for name in ("activity", "methylation"))

        def move_a(time: float) -> Move:
            equation = LinearEquation(model.omega_a / 2, model.omega_a, links_a, model.Delta_a, time)
            return Move(model, equation, 1, dtype, noise)

        self._half_a, self._full_a = move_a(dt / 2), move_a(dt)
        equation = LinearEquation(-model.omega_m, 0, links_m, model.Delta_m, dt)
        self._move_m = Move(model, equation, model.m0, dtype, noise)
        lowest, highest = feedback(model, 0.5), feedback(model, 1)  # the bracket is a parabola in the tilt
        self._setpoint, self._lowest, self._curvature, self._half = constants(
            dtype, model.a0 - 0.5, lowest, highest - lowest, 0.5
        )
        self._roaming = _roaming_of_m(model, _BATCH * dt)

    def run(self, a: np.ndarray, m: np.ndarray, areas: np.ndarray, s: float, steps: int) -> None:
        """Advance the paper's a and m, each (units, walkers), in place.

        Adds -integral(u dm) and -integral(u dG) to `areas`, (2, walkers), where u = a - a0.
        """
        model, middle = self.model, self.model.m0 / 2
        (centre,) = constants(self.dtype, half_point(s) - middle)
        start = (a - 0.5).astype(self.dtype, "C"), (m - middle).astype(self.dtype, "C")
        a[:], m[:] = self._walk(*start, centre, areas, steps)
        a += 0.5
        m += middle
        if model.walls == "reflect":  # a wall's position is rounded in the working precision
            a.clip(0, 1, out=a)
            m.clip(0, model.m0, out=m)

    def _walk(
        self, a: np.ndarray, m: np.ndarray, centre: np.ndarray, areas: np.ndarray, steps: int
    ) -> tuple[np.ndarray, np.ndarray]:
        move_a, move_m, a0, beta = self._full_a, self._move_m, self.model.a0, self.model.beta
        old, new = np.array([[m, np.tanh(m - centre)]] * 2)  # before and after a step
        (m, tilt), (new_m, new_tilt) = old, new
        kicks_a = chain([None], move_a.kicks.stream(steps - 1, a.shape))  # the first turn is the half one
        kicks = zip(kicks_a, move_m.kicks.stream(steps, a.shape), strict=True)

        a = self._half_turn(a, tilt)
        for done in range(0, steps, _BATCH):
            swept, count = np.zeros(old.shape, self.dtype), min(_BATCH, steps - done)
            watch_a, watch_m = move_a.box.survey(a, count), move_m.box.survey(m, count, self._roaming)
            for new_a, kick_m in islice(kicks, count):
                if new_a is not None:
                    move_a.free.take(a, tilt, new_a, new_a)
                    move_a.confine(a, new_a, watch_a)
                    a = new_a
                u = a if a0 == 0.5 else a - self._setpoint
                drive = u if beta == 1 else self._mean_drive(u, m, tilt, centre, kick_m)
                move_m.free.take(m, drive, kick_m, new_m)
                if watch_m.reachable:
                    move_m.confine(m, new_m, watch_m)
                np.tanh(np.subtract(new_m, centre, new_tilt), new_tilt)

                old -= new  # swept += u * (old - new), in place
                m *= u
                tilt *= u
                swept += old
                old, m, tilt, new, new_m, new_tilt = new, new_m, new_tilt, old, m, tilt
            swept[1] *= self._half  # from the tilt to G
            areas += swept.sum(axis=1, dtype=float)
        return self._half_turn(a, tilt), m

    def _half_turn(self, a: np.ndarray, tilt: np.ndarray) -> np.ndarray:
        move, (new_a,) = self._half_a, self._half_a.kicks.stream(1, a.shape)
        move.free.take(a, tilt, new_a, new_a)
        move.confine(a, new_a, move.box.survey(a, 1))
        return new_a

    def _mean_drive(
        self, u: np.ndarray, m: np.ndarray, tilt: np.ndarray, centre: np.ndarray, kick: np.ndarray
    ) -> np.ndarray:
        """Below beta = 1 the bracket of F_m depends on m, and is averaged over a trial step."""
        drive, trial = self._drive(u, tilt), np.empty_like(m)
        self._move_m.free.take(m, drive, kick, trial)
        trial -= centre
        drive += self._drive(u, np.tanh(trial, trial))
        drive *= self._half
        return drive

    def _drive(self, u: np.ndarray, tilt: np.ndarray) -> np.ndarray:
        """u times the bracket. This is `forces.feedback`, computed in place."""
        drive = np.square(tilt)
        drive *= self._curvature
        drive += self._lowest
        drive *= u
        return drive


def _roaming_of_m(model: Model, time: float) -> float:
    """m cannot get further than this in the given time."""
    overshoot = 0.0 if model.walls == "reflect" else 5 * math.sqrt(model.T)  # of a, beyond its walls
    top_speed = model.omega_m * max(1, model.C / 2) * (max(model.a0, 1 - model.a0) + overshoot)
    return top_speed * time + 5 * math.sqrt(2 * model.Delta_m * time)
