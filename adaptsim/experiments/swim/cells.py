"""Walkers that swim. Each is a cell, steered by its own receptor, which feels the stimulus of its place."""

import math
from typing import Any

import numpy as np

from adaptsim.model.parameters import Model
from adaptsim.model.swimming import Swimming
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.step_size import default_step
from adaptsim.walkers.step.linear_step import constants
from adaptsim.walkers.step.noise import Noise

_AT_A_TIME = 256  # steps that are taken in the working precision
_BETWEEN_MIRRORS = 4  # steps; a path that is mirrored a little late is the same path


def swimming_step(model: Model, swimming: Swimming) -> float:
    """The longest step in which a cell seldom tumbles, and hardly changes its heading, place or stimulus."""
    felt = [model.s * math.exp(min(side * swimming.gradient * swimming.radius, 50)) for side in (-1, 0, 1)]
    receptor = min(default_step(swimming.receptor(model).replace(s=min(s, 1e300)), 0.006) for s in felt)
    crossing = swimming.swim_speed * max(
        model.hill * swimming.gradient, 5 / swimming.radius if swimming.in_dish else 0
    )
    return min(
        receptor, 1 / max(25 * swimming.tumble_rate, 25 * swimming.rotational_diffusion, 40 * crossing)
    )


class Cells(Ensemble):
    """An ensemble whose walkers also have a `place` (x, y) and a `heading`. They rest until `release`."""

    swimming: Swimming | None = None
    _motor: "tuple[tuple, _Motor] | None" = None

    def release(self, swimming: Swimming) -> None:
        """From the origin, or from all over the dish, in every direction."""
        self._generator = np.random.Generator(
            np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=(0,)))
        )
        self.heading, turn = 2 * math.pi * self._generator.random((2, self.walkers))
        reach = swimming.radius * np.sqrt(self._generator.random(self.walkers)) if swimming.in_dish else 0.0
        self.place = reach * np.array([np.cos(turn), np.sin(turn)])
        self.tumbles = np.zeros(self.walkers)  # the number to be expected along each path
        self.tumbled = np.zeros(self.walkers, bool)  # for whoever wants to see them, and to clear
        self.move_to(swimming)

    def move_to(self, swimming: Swimming) -> None:
        """New surroundings, for the cells where they are."""
        heats, self.swimming = self._heats(), swimming
        self._count_from(heats, rows=2)

    def _lead(self, block: slice) -> Any:
        return self.swimming.log_stimulus(*self.place[:, block]) / 2 if self.swimming else 0.0

    def _step(self, dt: float, steps: int) -> None:
        if not self.swimming:
            super()._step(dt, steps)
            return
        stepper = self._stepper_for(dt)
        centre, key = stepper.centre(self.model.s), (self.swimming, stepper)
        if not self._motor or self._motor[0] != key:
            self._motor = key, _Motor(self.swimming, dt, stepper.dtype, self._noise, self._generator)
        motor = self._motor[1]
        for block in self._blocks():
            for done in range(0, steps, _AT_A_TIME):
                count = min(_AT_A_TIME, steps - done)
                motor.take_over(self.place[:, block], self.heading[block], self.tumbled[block], centre, count)
                self._run(block, centre + self._lead(block), count, motor.move)
                self.place[:, block], self.heading[block] = motor.place, motor.heading % (2 * math.pi)
                self.tumbles[block] += motor.rates[0] * (self.swimming.tumble_rate * dt)


class _Motor:
    """Moves one block of cells, step by step, for the stepper of their receptors."""

    def __init__(
        self, swimming: Swimming, dt: float, dtype: type, noise: Noise, generator: np.random.Generator
    ) -> None:
        self._swimming, self._dtype, self._generator = swimming, dtype, generator
        self._turns = noise.supply("normal", math.sqrt(2 * swimming.rotational_diffusion * dt), dtype)
        self._patience = noise.supply("exponential", 1 / (swimming.tumble_rate * dt), dtype)
        self._half, self._tiny, self._one, self._log_half, self._steepness, self._half_stride = constants(
            dtype,
            0.5,
            1e-20,
            1,
            math.log(swimming.motor_half),
            swimming.motor_hill / 2,
            swimming.swim_speed * dt / 2,
        )

    def take_over(
        self, place: np.ndarray, heading: np.ndarray, tumbled: np.ndarray, centre: float, steps: int
    ) -> None:
        self.place: np.ndarray = place.astype(self._dtype, "C")
        self.heading: np.ndarray = heading.astype(self._dtype)
        self.rates: np.ndarray = np.zeros((1, len(heading)), self._dtype)  # summed over the steps
        self._tumbled, self._stride = tumbled, np.empty_like(self.place)
        swimming, self._steps_left = self._swimming, steps
        self._source = swimming.radius * np.array([[swimming.source_x], [swimming.source_y]], self._dtype)
        at_source = centre + swimming.log_stimulus(*self._source[:, 0]) / 2
        self._centre, self._half_gradient = constants(self._dtype, at_source, swimming.gradient / 2)
        self._aim()

    def move(self, a: np.ndarray) -> np.ndarray:
        """Half a step straight on, the turns and tumbles of the whole step, and half a step straight on."""
        self.place += self._stride
        rate = self._tumble_rate(a)
        self.rates += rate
        (tumbling,) = (self._patience.like(rate) < rate)[0].nonzero()
        self.heading += self._turns.like(rate)[0]
        self.heading[tumbling] = self._generator.uniform(0, 2 * math.pi, len(tumbling))
        self._tumbled[tumbling] = True
        self._aim()
        self.place += self._stride
        self._steps_left -= 1
        if self._swimming.in_dish and self._steps_left % _BETWEEN_MIRRORS == 0:
            self._mirror()
        return self._centre_here()

    def _centre_here(self) -> np.ndarray:
        """That of the stepper for `Swimming.log_stimulus`, with fewer arrays."""
        if not self._swimming.in_dish:
            centre = self._half_gradient * self.place[0]
            return np.add(self._centre, centre, centre)
        x, y = np.square(offset := self.place - self._source, offset)
        x += y
        np.sqrt(x, x)
        x *= self._half_gradient
        return np.subtract(self._centre, x, x)

    def _tumble_rate(self, a: np.ndarray) -> np.ndarray:
        """Over lambda0, it is 1 + tanh(n ln(a / a_half) / 2). Here a is measured from 1/2."""
        rate = (a if len(a) == 1 else a.mean(axis=0, keepdims=True)) + self._half
        np.log(np.maximum(rate, self._tiny, out=rate), rate)
        rate -= self._log_half
        rate *= self._steepness
        np.tanh(rate, rate)
        rate += self._one
        return rate

    def _aim(self) -> None:
        np.cos(self.heading, self._stride[0])
        np.sin(self.heading, self._stride[1])
        self._stride *= self._half_stride

    def _mirror(self) -> None:
        """The rim of the dish reflects a cell as a mirror does light."""
        radius, (x, y), (squares, more) = self._swimming.radius, self.place, np.square(self.place)
        (outside,) = (np.add(squares, more, squares) > radius**2).nonzero()
        if len(outside):
            x, y, heading = x[outside], y[outside], self.heading[outside]
            self.place[:, outside] *= 2 * radius / np.hypot(x, y) - 1
            normal = np.arctan2(y, x)
            heading = np.where(np.cos(heading - normal) > 0, math.pi + 2 * normal - heading, heading)
            self.heading[outside] = heading
            self._stride[:, outside] = self._half_stride * np.array([np.cos(heading), np.sin(heading)])
