"""The flagellar motor: one step of running, turning and tumbling for a block of cells.

The equations are in `model/swimming.py`. This is called in every step of the receptors' stepper, where each
call into NumPy counts, so it works in place: the last argument of `np.add(x, y, x)` receives the result.
The stepper knows the stimulus as the *centre* of G, which is the m at which G = 1/2.

G is the activity a that the stimulus s and the methylation m call for, and its centre is ln(s) / 2. A *block*
is the cells that are stepped together. A cell *tumbles* to a random heading at a rate that rises with a. That
rate is lambda0 (`tumble_rate`) at a = a_half (`motor_half`), and n (`motor_hill`) is its steepness.

`constant` turns a number into the form that NumPy handles fastest. `noise.supply` is a source of scaled
random numbers, and its `like(x)` hands out an array of them in the shape of x.
"""

import math

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.model.swimming import Swimming
from adaptsim.walkers.step.constant import constant
from adaptsim.walkers.step.noise import Noise

_BETWEEN_MIRRORS = 4  # steps between reflections at the rim; a path mirrored a little late is the same path
_TINY = 1e-20  # stands in for an activity of 0 or less, which has no logarithm

# Headings and rates of tumbles never need more than seven digits, even where the receptor does. In float32,
# NumPy finds their sines and logarithms many times as fast.
_ROUGH = np.float32


class Motor:
    """Moves cells from `take_over` until its arrays are read back. Places have the stepper's `dtype`."""

    place: np.ndarray  # [(x, y), cell]
    heading: np.ndarray  # [cell]
    rates: np.ndarray  # [1, cell]: the rate of tumbles over lambda0, summed over the steps

    def __init__(
        self, swimming: Swimming, dt: float, dtype: type, noise: Noise, generator: np.random.Generator
    ) -> None:
        self._swimming = swimming
        self._dtype = dtype
        self._generator = generator
        self._turns = noise.supply("normal", math.sqrt(2 * swimming.rotational_diffusion * dt), _ROUGH)
        # A cell tumbles if an exponential waiting time is shorter than the step, at its own rate.
        self._patience = noise.supply("exponential", 1 / (swimming.tumble_rate * dt), _ROUGH)
        self._source: np.ndarray = swimming.radius * np.array(
            [[swimming.source_x], [swimming.source_y]], dtype
        )
        self._half = constant(0.5, dtype)
        self._one = constant(1, _ROUGH)
        self._tiny = constant(_TINY, _ROUGH)
        self._log_of_half_on = constant(math.log(swimming.motor_half), _ROUGH)
        self._steepness = constant(swimming.motor_hill / 2, _ROUGH)
        self._half_stride = constant(swimming.swim_speed * dt / 2, dtype)
        self._half_gradient = constant(swimming.gradient / 2, dtype)

    def take_over(
        self, place: np.ndarray, heading: np.ndarray, tumbled: np.ndarray, centre: Numbers, steps: int
    ) -> None:
        """Copy in a block of cells, to be moved for so many steps.

        `centre` is that of G at the background s, for all cells or for each. `tumbled` is not copied: cells
        that tumble are marked in it.
        """
        self.place = place.astype(self._dtype, "C")
        self.heading = heading.astype(_ROUGH)
        self.rates = np.zeros((1, len(heading)), _ROUGH)
        self._tumbled = tumbled
        self._steps_left = steps
        self._stride = np.empty_like(self.place)  # of half a step
        source_x, source_y = self._source[:, 0]
        at_source = centre + self._swimming.log_stimulus(source_x, source_y) / 2
        self._centre_at_source: np.ndarray = np.array(at_source, self._dtype)
        self._aim()

    def move(self, a: np.ndarray) -> np.ndarray:
        """Half a step straight on, the turns and tumbles of the whole step, and half a step straight on.

        `a` [receptor, cell] is the activity less 1/2. Returns the centre of G at each cell's new place.
        """
        self.place += self._stride
        self._turn_and_tumble(self._tumble_rate(a))
        self._aim()
        self.place += self._stride
        self._steps_left -= 1
        if not self._swimming.in_dish:
            return self._centre_in_the_open()
        if self._steps_left % _BETWEEN_MIRRORS == 0:
            self._mirror()
        return self._centre_in_the_dish()

    def _tumble_rate(self, a: np.ndarray) -> np.ndarray:
        """Over lambda0, as [1, cell]: 2 a^n / (a^n + a_half^n) = 1 + tanh(n ln(a / a_half) / 2)."""
        of_the_cell = a if len(a) == 1 else a.mean(axis=0, keepdims=True)
        rate = (of_the_cell + self._half).astype(_ROUGH, copy=False)
        np.maximum(rate, self._tiny, out=rate)
        np.log(rate, rate)
        rate -= self._log_of_half_on
        rate *= self._steepness
        np.tanh(rate, rate)
        rate += self._one
        return rate

    def _turn_and_tumble(self, rate: np.ndarray) -> None:
        self.rates += rate
        is_tumbling = self._patience.like(rate) < rate
        (tumbling,) = is_tumbling[0].nonzero()
        self.heading += self._turns.like(rate)[0]
        self.heading[tumbling] = self._generator.uniform(0, 2 * math.pi, len(tumbling))
        self._tumbled[tumbling] = True

    def _aim(self) -> None:
        """Point each cell's half stride along its heading."""
        np.cos(self.heading, self._stride[0])
        np.sin(self.heading, self._stride[1])
        self._stride *= self._half_stride

    def _centre_in_the_open(self) -> np.ndarray:
        """The centre rises by half of what ln s does. Here the "source" is the origin."""
        rise = self._half_gradient * self.place[0]
        return np.add(self._centre_at_source, rise, rise)

    def _centre_in_the_dish(self) -> np.ndarray:
        """ln s falls in proportion to the distance from the source, and the centre by half as much."""
        offset = self.place - self._source
        fall, y_squared = np.square(offset, offset)  # `fall` begins as x squared, and is reused in place
        fall += y_squared
        np.sqrt(fall, fall)  # now the distance from the source
        fall *= self._half_gradient
        return np.subtract(self._centre_at_source, fall, fall)

    def _mirror(self) -> None:
        """The rim of the dish reflects a cell as a mirror does light."""
        radius = self._swimming.radius
        x_squared, y_squared = np.square(self.place)
        distance_squared = np.add(x_squared, y_squared, x_squared)
        (outside,) = (distance_squared > radius**2).nonzero()
        if len(outside) == 0:
            return
        x, y = self.place[:, outside]
        self.place[:, outside] *= 2 * radius / np.hypot(x, y) - 1  # as far inside as it was outside
        normal = np.arctan2(y, x)  # the direction straight out through the rim
        heading = self.heading[outside]
        is_leaving = np.cos(heading - normal) > 0
        heading = np.where(is_leaving, math.pi + 2 * normal - heading, heading)
        self.heading[outside] = heading
        self._stride[:, outside] = self._half_stride * np.array([np.cos(heading), np.sin(heading)])
