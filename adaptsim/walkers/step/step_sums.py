"""The sums that the stepper keeps for each walker, so that `control_variates.py` can lower the noise.

A *kick* is the random part of one move of a or of m. It does not depend on where the walker is, and neither
does its size. So for any product x of powers of a and m, these two sums over the steps have the mean zero:

    kick * x          (kick^2 - variance) * x

Such sums are called *controls*. They measure the luck of a walker, which is one random copy of the model.
A walker has one or more units (receptors), each with an activity a and a methylation m. So kicks, a and m
have the shape (units, walkers).
"""

import numpy as np


class _KickSums:
    """The controls from the kicks of one coordinate."""

    OF_UNITS = 8  # the number of controls that each unit has by itself
    OF_MEANS = 4  # the number made from totals over the units, if there are several

    def __init__(self, scratch: np.ndarray) -> None:
        """`scratch` is an array like the kicks, which may be overwritten."""
        units, walkers = scratch.shape
        self._scratch = scratch
        self._ones = np.ones((1, units), scratch.dtype)
        self.of_units = list(np.zeros((self.OF_UNITS, units, walkers), scratch.dtype))
        self.of_means: list[np.ndarray] = []
        if units > 1:
            self.of_means = list(np.zeros((self.OF_MEANS, 1, walkers), scratch.dtype))

    def add(self, kick: np.ndarray, variance: float, a: np.ndarray, m: np.ndarray) -> None:
        sums = self.of_units
        product = self._scratch
        sums[0] += kick
        sums[1] += np.multiply(kick, m, out=product)  # kick m
        product *= m
        sums[2] += product  # kick m^2
        sums[3] += np.multiply(kick, a, out=product)  # kick a
        product *= m
        sums[4] += product  # kick a m
        product *= m
        sums[5] += product  # kick a m^2
        np.square(kick, out=product)
        product -= variance
        sums[6] += product  # kick^2 - variance
        product *= a
        sums[7] += product  # (kick^2 - variance) a
        if self.of_means:
            self._add_for_means(kick, variance, a, m)

    def _add_for_means(self, kick: np.ndarray, variance: float, a: np.ndarray, m: np.ndarray) -> None:
        sums = self.of_means
        over_units = self._ones.dot  # a quick sum
        whole_kick = over_units(kick)
        sums[0] += whole_kick * over_units(a)
        sums[1] += whole_kick * over_units(m)
        sums[2] += whole_kick * over_units(np.square(m, out=self._scratch))
        sums[3] += whole_kick * whole_kick - len(kick) * variance


class StepSums:
    """Over a few steps, for each walker: the sums of a, m and a^2, and after them the controls.

    Add each kick before it moves the walker, so that a and m do not yet depend on it. a and m move in turn,
    and each is counted while it rests: m at a kick of a, and a at a kick of m.
    """

    MOMENTS = 3  # the sums of a, m and a^2

    def __init__(self, like: np.ndarray) -> None:
        self._scratch = np.empty_like(like)
        self._a, self._m, self._a_squared = np.zeros((self.MOMENTS, *like.shape), like.dtype)
        self._kicks_of_a = _KickSums(self._scratch)
        self._kicks_of_m = _KickSums(self._scratch)

    @classmethod
    def rows(cls, units: int) -> int:
        """The number of `totals`."""
        of_means = _KickSums.OF_MEANS if units > 1 else 0
        return cls.MOMENTS + 2 * (_KickSums.OF_UNITS + of_means)

    def add_kick_of_a(self, kick: np.ndarray, variance: float, a: np.ndarray, m: np.ndarray) -> None:
        self._m += m
        self._kicks_of_a.add(kick, variance, a, m)

    def add_kick_of_m(self, kick: np.ndarray, variance: float, a: np.ndarray, m: np.ndarray) -> None:
        self._a += a
        self._a_squared += np.square(a, out=self._scratch)
        self._kicks_of_m.add(kick, variance, a, m)

    def totals(self) -> list[np.ndarray]:
        """Every sum, as an array of the shape (units, walkers), or (1, walkers) if it is of all units."""
        moments = [self._a, self._m, self._a_squared]
        of_units = self._kicks_of_a.of_units + self._kicks_of_m.of_units
        of_means = self._kicks_of_a.of_means + self._kicks_of_m.of_means
        return moments + of_units + of_means
