"""Walkers that swim. Each is a cell, steered by its own receptor, which feels the stimulus of its place.

A *walker* is one simulated copy of the receptor, and an `Ensemble` (walkers/ensemble.py) is many of them. A
cell runs straight and now and then *tumbles* to a new heading, more often when its receptor is active.
`Swimming` (model/swimming.py) describes the swimmer and its place: the open plane, or a round dish.

The ensemble's `Stepper` moves the receptors, a *block* of walkers at a time, and the `Motor` moves the cells.
The stepper knows the stimulus s as the *centre* of G: the methylation, ln(s) / 2, at which s calls for an
activity of 1/2. `_lead`, `_stepper_for` and `_step` replace methods of `Ensemble`, which calls them as it
advances.
"""

import math

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.experiments.swim.motor import Motor
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import LARGEST_S
from adaptsim.model.swimming import Swimming
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.step_size import default_step
from adaptsim.walkers.step.stepper import Stepper

# The motor works in the stepper's precision, often float32. After this many steps its places are stored, and
# its headings brought back to between 0 and 2 pi, so that they keep their digits.
_AT_A_TIME = 256

# Rules of thumb for the time step. With them, a swim's extrapolated results match the tests' reference
# values.
_RECEPTOR_BIAS = 0.006  # the relative error that the step may cause in the receptor
_STEPS_PER_TURN = 25  # between two tumbles, or while a heading is forgotten
_STEPS_PER_CHANGE = 40  # while hill * ln s, which is what the receptor responds to, changes by 1
_CHANGES_PER_RADIUS = 5  # a fifth of a dish's radius counts as such a change too
_MOST_LOG_STIMULUS = 50  # far beyond the range of any receptor, and far from overflow

# A swim is good to a few parts in a thousand, and so can stay in float32 for colder receptors than a steady
# state can. It needs this many *grains*, rounding errors of hill * m, in a kick and in the layer at a wall.
_LEAST_GRAINS = 20
_LEAST_RELAXATION = 1e-3  # omega_a dt: float32 holds 1 - omega_a dt to four digits of this


def swimming_step(model: Model, swimming: Swimming) -> float:
    """The longest step in which a cell seldom tumbles, and hardly changes its heading, place or stimulus."""
    receptor = swimming.receptor(model)
    log_range = swimming.gradient * swimming.radius  # the change of ln s over one radius
    felt = [model.s * math.exp(min(log_s, _MOST_LOG_STIMULUS)) for log_s in (-log_range, 0, log_range)]
    for_receptor = min(default_step(receptor.replace(s=min(s, LARGEST_S)), _RECEPTOR_BIAS) for s in felt)

    changes_per_length = model.hill * swimming.gradient
    if swimming.in_dish:
        changes_per_length = max(changes_per_length, _CHANGES_PER_RADIUS / swimming.radius)
    changes_per_time = swimming.swim_speed * changes_per_length
    turns_per_time = max(swimming.tumble_rate, swimming.rotational_diffusion)
    for_swimming = 1 / max(_STEPS_PER_TURN * turns_per_time, _STEPS_PER_CHANGE * changes_per_time)
    return min(for_receptor, for_swimming)


def _float32_will_do(model: Model, dt: float) -> bool:
    """Whether its rounding is lost in the noise of the receptor. It is about three times as fast."""
    grain = float(np.finfo(np.float32).eps) * max(1, model.m0) * max(1, model.hill)
    smaller_kick = math.sqrt(2 * min(model.Delta_a, model.Delta_m) * dt)
    finest_length = min(smaller_kick, model.T, model.T_m)  # a layer is about as thick as the temperature
    is_coarse_enough = finest_length > _LEAST_GRAINS * grain and model.omega_a * dt > _LEAST_RELAXATION
    return is_coarse_enough and model.walls == "reflect"


class Cells(Ensemble):
    """An ensemble whose walkers also have a place and a heading. They rest until `release`."""

    swimming: Swimming | None = None
    place: np.ndarray  # [(x, y), cell]
    heading: np.ndarray  # the angle from the x axis
    tumbles: np.ndarray  # the number to be expected along each path
    tumbled: np.ndarray  # whether each has tumbled; a display may read these marks, and clear them

    _motor: Motor
    _motor_is_for: tuple[Swimming, Stepper] | None = None

    def release(self, swimming: Swimming) -> None:
        """Let the cells swim off in random directions: from the origin, or from all over the dish."""
        own_stream = np.random.SeedSequence(self.seed, spawn_key=(0,))
        self._generator = np.random.Generator(np.random.SFC64(own_stream))
        self.heading, bearing = 2 * math.pi * self._generator.random((2, self.walkers))
        distance: Numbers = 0.0
        if swimming.in_dish:  # the area within a distance grows as its square
            distance = swimming.radius * np.sqrt(self._generator.random(self.walkers))
        self.place = distance * np.array([np.cos(bearing), np.sin(bearing)])
        self.tumbles = np.zeros(self.walkers)
        self.tumbled = np.zeros(self.walkers, bool)
        self.move_to(swimming)

    def move_to(self, swimming: Swimming) -> None:
        """Give the cells new surroundings where they are.

        A new stimulus changes the receptors' energy at once. That is work and not heat, so the heat so far is
        noted first, and counted on from there.
        """
        heats = self._heats()
        self.swimming = swimming
        self._count_from(heats)

    def _lead(self, block: slice) -> Numbers:
        """How far the stimulus of each cell's place shifts the centre of G."""
        if self.swimming is None:
            return 0.0
        x, y = self.place[:, block]
        return self.swimming.log_stimulus(x, y) / 2

    def _stepper_for(self, dt: float) -> Stepper:
        stepper = super()._stepper_for(dt)
        if stepper.dtype is np.float32 or not _float32_will_do(self.model, dt):
            return stepper
        self._stepper = Stepper(self.model, dt, np.float32, self._noise)
        return self._stepper

    def _step(self, dt: float, steps: int) -> None:
        if self.swimming is None:
            super()._step(dt, steps)
            return
        stepper = self._stepper_for(dt)
        if self._motor_is_for != (self.swimming, stepper):
            self._motor_is_for = (self.swimming, stepper)
            self._motor = Motor(self.swimming, dt, stepper.dtype, self._noise, self._generator)
        centre = stepper.centre(self.model.s)
        for block in self._blocks():
            for done in range(0, steps, _AT_A_TIME):
                self._swim(block, centre, min(_AT_A_TIME, steps - done))
                # The motor has summed each step's rate of tumbles, as a multiple of `tumble_rate`.
                self.tumbles[block] += self._motor.rates[0] * (self.swimming.tumble_rate * dt)

    def _swim(self, block: slice, centre: float, steps: int) -> None:
        """The stepper moves the receptors, and in each step asks the motor to move the cells."""
        motor = self._motor
        motor.take_over(self.place[:, block], self.heading[block], self.tumbled[block], centre, steps)
        self._run(block, centre + self._lead(block), steps, motor.move)
        self.place[:, block] = motor.place
        self.heading[block] = motor.heading % (2 * math.pi)
