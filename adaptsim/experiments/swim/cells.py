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
from adaptsim.experiments.swim.step import float32_will_do
from adaptsim.model.forces import half_point
from adaptsim.model.swimming import Swimming
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.start import starting_state
from adaptsim.walkers.step.stepper import Stepper

# The motor works in the stepper's precision, often float32. After this many steps its places are stored, and
# its headings brought back to between 0 and 2 pi, so that they keep their digits.
_AT_A_TIME = 256


class Cells(Ensemble):
    """An ensemble whose walkers also have a place and a heading. They rest until `release`."""

    swimming: Swimming | None = None
    place: np.ndarray  # [(x, y), cell]
    heading: np.ndarray  # the angle from the x axis
    tumbles: np.ndarray  # the number to be expected along each path
    tumbled: np.ndarray  # whether each has tumbled; a display may read these marks, and clear them

    _own_leads: np.ndarray | None = None  # [cell]: see `share_out`
    _motor: Motor
    _motor_is_for: tuple[Swimming, Stepper] | None = None

    def share_out(self, backgrounds: list[float]) -> None:
        """Start afresh in equal shares, each with one of these stimuli in place of the model's s."""
        generator = self._stream(1)
        share = self.walkers // len(backgrounds)
        starts = [starting_state(self.model.replace(s=s), share, generator) for s in backgrounds]
        heats = self._heats()
        self.a, self.m = np.concatenate(starts, axis=-1)
        leads = [half_point(s) - half_point(self.model.s) for s in backgrounds]
        self._own_leads = np.repeat(leads, share)
        self._count_from(heats)

    def release(self, swimming: Swimming) -> None:
        """Let the cells swim off in random directions: from the origin, or from all over the dish."""
        self._generator = self._stream(0)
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

    def _stream(self, number: int) -> np.random.Generator:
        """Random numbers that are independent of the receptors' kicks."""
        seeds = np.random.SeedSequence(self.seed, spawn_key=(number,))
        return np.random.Generator(np.random.SFC64(seeds))

    def _lead_of_background(self, block: slice) -> Numbers:
        return 0.0 if self._own_leads is None else self._own_leads[block]

    def _lead(self, block: slice) -> Numbers:
        """How far the background and the place of each cell shift the centre of G."""
        if self.swimming is None:
            return self._lead_of_background(block)
        x, y = self.place[:, block]
        return self._lead_of_background(block) + self.swimming.log_stimulus(x, y) / 2

    def _stepper_for(self, dt: float) -> Stepper:
        stepper = super()._stepper_for(dt)
        if stepper.dtype is np.float32 or not float32_will_do(self.model, dt):
            return stepper
        self._stepper = Stepper(self.model, dt, np.float32, self._noise)
        return self._stepper

    def _step(self, dt: float, steps: int) -> None:
        stepper = self._stepper_for(dt)
        centre = stepper.centre(self.model.s)
        if self.swimming is None:
            for block in self._blocks():
                self._run(block, centre + self._lead(block), steps, mover=None)
            return
        if self._motor_is_for != (self.swimming, stepper):
            self._motor_is_for = (self.swimming, stepper)
            self._motor = Motor(self.swimming, dt, stepper.dtype, self._noise, self._generator)
        for block in self._blocks():
            for done in range(0, steps, _AT_A_TIME):
                self._swim(block, centre, min(_AT_A_TIME, steps - done))
                # The motor has summed each step's rate of tumbles, as a multiple of `tumble_rate`.
                self.tumbles[block] += self._motor.rates[0] * (self.swimming.tumble_rate * dt)

    def _swim(self, block: slice, centre: float, steps: int) -> None:
        """The stepper moves the receptors, and in each step asks the motor to move the cells."""
        motor = self._motor
        background = centre + self._lead_of_background(block)
        motor.take_over(self.place[:, block], self.heading[block], self.tumbled[block], background, steps)
        self._run(block, centre + self._lead(block), steps, motor.move)
        self.place[:, block] = motor.place
        self.heading[block] = motor.heading % (2 * math.pi)
