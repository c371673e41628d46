"""The time step, which moves the activity a and the methylation m of every receptor.

With u = a - a0, the equations are as follows. `model/forces.py` explains their symbols.

    da = -omega_a (a - G) dt      + sqrt(2 Delta_a) dW
    dm = -omega_m u * bracket dt  + sqrt(2 Delta_m) dW        bracket = beta - (1 - beta) C G'

G is the activity that m and the stimulus s call for. The last term of each line is the random `kick`.

With m held fixed, the equation of a is linear; with a held fixed, m feels a nearly constant force. Each
can be stepped almost exactly, walls included, so the stepper lets them take turns (Strang splitting):

    a for dt/2,   m for dt,   a for dt,   m for dt,   ...   a for dt/2

Each turn is a `Substep`, in which the resting coordinate acts on the moving one as its `drive`. A walker,
which is one random copy of the model, thus climbs a staircase in the (a, m) plane. The area under that gives
the heat. `SweptAreas` (called `slow`) holds m and adds up the areas. `StepSums` (called `controls`) gathers
sums that serve to lower the noise of averages.

In here a and m are measured from the middle of their ranges, [0, 1] and [0, m0], and G appears as

    tilt = 2 G - 1 = tanh(hill (m - centre))

where the `centre` is the m at which G is 1/2. Arrays have the shape (units, walkers), where a unit is one
receptor of a walker.
"""

import math
from collections.abc import Callable

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.model.forces import feedback, half_point
from adaptsim.model.parameters import Model
from adaptsim.walkers.step.constant import constant
from adaptsim.walkers.step.linear_step import LinearEquation
from adaptsim.walkers.step.noise import Noise
from adaptsim.walkers.step.step_sums import StepSums
from adaptsim.walkers.step.substep import substep
from adaptsim.walkers.step.swept_areas import AREAS, SweptAreas

_BATCH = 32  # after this many steps, the nearby walls are found anew and the sums move into float64
_FURTHEST_STRAY = 5  # standard deviations, which noise exceeds less than once in a million times

# A changing stimulus moves along with m. Given a in the middle of a step, this returns the centre at its end.
Mover = Callable[[np.ndarray], Numbers]


class Stepper:
    """Steps of length `dt` for a model. The stimulus is left open, since it may change at every step."""

    def __init__(self, model: Model, dt: float, dtype: type, noise: Noise) -> None:
        self.model = model
        self.dt = dt
        self.dtype = dtype
        self._half_a = substep(model, _equation_of_a(model, dt / 2), 1, dtype, noise)
        self._full_a = substep(model, _equation_of_a(model, dt), 1, dtype, noise)
        self._substep_m = substep(model, _equation_of_m(model, dt), model.m0, dtype, noise)
        self._roaming_of_m = _roaming_of_m(model, _BATCH * dt)
        self._setpoint = constant(model.a0 - 0.5, dtype)
        self._half = constant(0.5, dtype)

        # The bracket is a parabola in the tilt, which is 0 at G = 1/2 and 1 at G = 1.
        self._lowest_bracket = constant(feedback(model, 0.5), dtype)
        self._curvature = constant(feedback(model, 1.0) - feedback(model, 0.5), dtype)

    def centre(self, s: float) -> float:
        """The centre that belongs to the stimulus s."""
        return half_point(s) - self.model.m0 / 2

    def run(
        self,
        a: np.ndarray,
        m: np.ndarray,
        sums: np.ndarray,
        centre: Numbers,
        steps: int,
        mover: Mover | None = None,
    ) -> np.ndarray | None:
        """Advance a and m in place. They come and go in their usual ranges, measured from 0.

        Adds to the rows of `sums` each walker's areas -integral(u dm) and -integral(u dG). Any further
        rows get its `StepSums`. Returns the part of the second area that a moving stimulus swept, or
        None if the heat does not depend on that.
        """
        model = self.model
        middle = model.m0 / 2
        slow = SweptAreas(model, (m - middle).astype(self.dtype, order="C"), np.array(centre, self.dtype))
        a[:] = self._walk((a - 0.5).astype(self.dtype, order="C"), slow, sums, steps, mover)
        m[:] = slow.m
        a += 0.5
        m += middle
        if model.walls == "reflect":  # a wall's position is rounded in the working precision
            a.clip(0, 1, out=a)
            m.clip(0, model.m0, out=m)
        return slow.area_of_stimulus

    def _walk(
        self, a: np.ndarray, slow: SweptAreas, sums: np.ndarray, steps: int, mover: Mover | None
    ) -> np.ndarray:
        """The steps themselves. Returns the last a; m is in `slow`."""
        model = self.model
        substep_a = self._half_a
        substep_m = self._substep_m
        for done in range(0, steps, _BATCH):
            near_a = self._full_a.walls.nearby(a)
            near_m = substep_m.walls.nearby(slow.m, self._roaming_of_m)
            controls = StepSums(a) if len(sums) > AREAS else None
            for _ in range(min(_BATCH, steps - done)):
                # da = -omega_a (a - tilt / 2) dt + kick
                kick = substep_a.kicks.like(a)
                if controls:
                    controls.add_kick_of_a(kick, substep_a.variance, a, slow.m)
                a = substep_a.take(a, slow.tilt, kick, near_a, end=kick)
                substep_a = self._full_a  # only the first turn of a, and its last, are half as long

                # dm = -omega_m u * bracket dt + kick
                kick = substep_m.kicks.like(a)
                if controls:
                    controls.add_kick_of_m(kick, substep_m.variance, a, slow.m)
                u = a if model.a0 == 0.5 else a - self._setpoint
                if mover:
                    slow.move_centre(np.asarray(mover(a), self.dtype), u)
                drive = u if model.beta == 1 else self._mean_drive(u, slow, kick)
                substep_m.take(slow.m, drive, kick, near_m, end=slow.next_m)
                slow.sweep(u)
            _add_batch(sums, slow, controls)
        kick = self._half_a.kicks.like(a)
        return self._half_a.take(a, slow.tilt, kick, near_a, end=kick)

    def _mean_drive(self, u: np.ndarray, slow: SweptAreas, kick: np.ndarray) -> np.ndarray:
        """Below beta = 1 the bracket depends on m, and is averaged over the two ends of a trial step."""
        drive = self._drive(u, slow.tilt)
        trial = slow.next_m  # free until the true step is taken
        self._substep_m.free.take(slow.m, drive, kick, trial)
        drive += self._drive(u, slow.tilt_at(trial, out=trial))
        drive *= self._half
        return drive

    def _drive(self, u: np.ndarray, tilt: np.ndarray) -> np.ndarray:
        """u * bracket. The bracket is `forces.feedback`, computed in place."""
        drive = np.square(tilt)
        drive *= self._curvature
        drive += self._lowest_bracket
        drive *= u
        return drive


def _equation_of_a(model: Model, dt: float) -> LinearEquation:
    """F_a = omega_a tilt / 2 - omega_a a: the drive of a is the tilt."""
    link_rate, _ = model.link_rates
    return LinearEquation(
        strength=model.omega_a / 2, rate=model.omega_a, link_rate=link_rate, diffusion=model.Delta_a, dt=dt
    )


def _equation_of_m(model: Model, dt: float) -> LinearEquation:
    """F_m = -omega_m u * bracket: the drive of m is u * bracket."""
    _, link_rate = model.link_rates
    return LinearEquation(
        strength=-model.omega_m, rate=0, link_rate=link_rate, diffusion=model.Delta_m, dt=dt
    )


def _add_batch(sums: np.ndarray, slow: SweptAreas, controls: StepSums | None) -> None:
    """Add what the units of each walker have gathered in one batch to its sums, which are float64."""
    gathered = slow.take_areas()
    if controls:
        gathered += controls.totals()
    for row, of_units in zip(sums, gathered, strict=True):
        if len(of_units) == 1:
            row += of_units[0]
        else:
            row += of_units.sum(axis=0, dtype=float)


def _roaming_of_m(model: Model, time: float) -> float:
    """m cannot get further than this in the given time."""
    into_the_wall = 0.0 if model.walls == "reflect" else _FURTHEST_STRAY * math.sqrt(model.T)
    largest_u = max(model.a0, 1 - model.a0) + into_the_wall
    largest_bracket = max(1, model.C * model.hill / 2)
    top_speed = model.omega_m * largest_bracket * largest_u
    return top_speed * time + _FURTHEST_STRAY * math.sqrt(2 * model.Delta_m * time)
