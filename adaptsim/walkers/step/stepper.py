"""The time step, for one unit or many.

With m held fixed, the equation of a is linear; with a held fixed, m feels a nearly constant force. Each
can be stepped almost exactly, walls included, so the stepper lets them take turns (Strang splitting):

    a for dt/2,   m for dt,   a for dt,   m for dt,   ...   a for dt/2

A walker thus climbs a staircase in the (a, m) plane, and the area under it gives the heat.

In here a and m are measured from the middle of the box, and G appears as tilt = 2 G - 1:

    tilt = tanh(hill (m - centre))     F_a = -omega_a (a - tilt / 2)        F_m = -omega_m u * bracket
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from adaptsim.model.forces import feedback, half_point
from adaptsim.model.parameters import Model
from adaptsim.walkers.forecast.step_size import is_rigid
from adaptsim.walkers.step.control_variates import StepSums
from adaptsim.walkers.step.linear_step import LinearEquation, constants
from adaptsim.walkers.step.noise import Noise
from adaptsim.walkers.step.substep import RigidSubstep, Substep
from adaptsim.walkers.step.swept_areas import SweptAreas

_BATCH = 32  # steps between two looks at the distance to the walls, and two sums into float64


# A changing stimulus moves along with m. Given a in the middle of a step, this returns the centre at its end.
Mover = Callable[[np.ndarray], Any]


class Stepper:
    """Steps of length `dt` for a model. The stimulus is left open, since it may change at every step."""

    def __init__(self, model: Model, dt: float, dtype: type, noise: Noise) -> None:
        self.model, self.dt, self.dtype = model, dt, dtype
        links_a, links_m = model.link_rates

        def substep(equation: LinearEquation, width: float) -> Substep:
            kind = RigidSubstep if equation.link_rate > 0 and is_rigid(model) else Substep
            return kind(model, equation, width, dtype, noise)

        self._half_a, self._full_a = (
            substep(LinearEquation(model.omega_a / 2, model.omega_a, links_a, model.Delta_a, time), 1)
            for time in (dt / 2, dt)
        )
        self._substep_m = substep(LinearEquation(-model.omega_m, 0, links_m, model.Delta_m, dt), model.m0)
        lowest, highest = feedback(model, 0.5), feedback(model, 1)  # the bracket is a parabola in the tilt
        self._setpoint, self._lowest, self._curvature, self._half = constants(
            dtype, model.a0 - 0.5, lowest, highest - lowest, 0.5
        )
        self._roaming = _roaming_of_m(model, _BATCH * dt)

    def centre(self, s: float) -> float:
        return half_point(s) - self.model.m0 / 2

    def run(
        self,
        a: np.ndarray,
        m: np.ndarray,
        sums: np.ndarray,
        centre: Any,
        steps: int,
        mover: Mover | None = None,
    ) -> Any:
        """Advance the paper's a and m, each (units, walkers), in place.

        Adds to the rows of `sums` each walker's areas -integral(u dm) and -integral(u dG), where u = a - a0.
        Any further rows get its `StepSums`, with a and m measured as in here. Returns the part of the second
        area that a moving stimulus swept, as far as the heat depends on it.
        """
        model, middle = self.model, self.model.m0 / 2
        slow = SweptAreas((m - middle).astype(self.dtype, "C"), np.array(centre, self.dtype), model.hill)
        self._by_stimulus: Any = 0.0
        a[:] = self._walk((a - 0.5).astype(self.dtype, "C"), slow, sums, steps, mover)
        m[:] = slow.m
        a += 0.5
        m += middle
        if model.walls == "reflect":  # a wall's position is rounded in the working precision
            a.clip(0, 1, out=a)
            m.clip(0, model.m0, out=m)
        return self._by_stimulus

    def _walk(
        self, a: np.ndarray, slow: SweptAreas, sums: np.ndarray, steps: int, mover: Mover | None
    ) -> np.ndarray:
        substep_a, substep_m, a0, beta = self._half_a, self._substep_m, self.model.a0, self.model.beta
        for done in range(0, steps, _BATCH):
            near_a, near_m = self._full_a.walls.nearby(a), substep_m.walls.nearby(slow.m, self._roaming)
            controls = StepSums(a) if len(sums) > 2 else None
            for _ in range(min(_BATCH, steps - done)):
                kick = substep_a.kicks.like(a)
                if controls:
                    controls.add(0, kick, substep_a.variance, a, slow.m)
                a, substep_a = substep_a.take(a, slow.tilt, kick, near_a, end=kick), self._full_a

                kick = substep_m.kicks.like(a)
                if controls:
                    controls.add(1, kick, substep_m.variance, a, slow.m)
                u = a if a0 == 0.5 else a - self._setpoint
                if mover:
                    self._move_stimulus(slow, np.asarray(mover(a), self.dtype), u)
                drive = u if beta == 1 else self._mean_drive(u, slow, kick)
                substep_m.take(slow.m, drive, kick, near_m, end=slow.next_m)
                slow.sweep(u)
            for row, gained in zip(
                sums, [*slow.take_areas(), *(controls.totals() if controls else [])], strict=True
            ):
                row += gained.sum(axis=0, dtype=float) if len(gained) > 1 else gained[0]
        kick = self._half_a.kicks.like(a)
        return self._half_a.take(a, slow.tilt, kick, near_a, end=kick)

    def _move_stimulus(self, slow: SweptAreas, centre: np.ndarray, u: np.ndarray) -> None:
        """Below beta = 1, the heat of m needs to know how much of the change of G is not m's doing."""
        slow.centre = centre
        if self.model.beta < 1:
            fall = slow.tilt - slow.tilt_at(slow.m, slow.next_m)
            self._by_stimulus += (u * fall).sum(axis=0, dtype=float) / 2

    def _mean_drive(self, u: np.ndarray, slow: SweptAreas, kick: np.ndarray) -> np.ndarray:
        """Below beta = 1 the bracket of F_m depends on m, and is averaged over a trial step."""
        drive, trial = self._drive(u, slow.tilt), slow.next_m
        self._substep_m.free.take(slow.m, drive, kick, trial)
        drive += self._drive(u, slow.tilt_at(trial, trial))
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
    top_speed = model.omega_m * max(1, model.C * model.hill / 2) * (max(model.a0, 1 - model.a0) + overshoot)
    return top_speed * time + 5 * math.sqrt(2 * model.Delta_m * time)
