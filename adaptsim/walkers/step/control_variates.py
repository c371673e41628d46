"""Less noise in every average, from numbers whose mean is known to be zero (control variates).

Much of what one walker does is chance: a kick of a came while m happened to be high, or the walker ended
far from where it began. Three kinds of number measure such luck, where x is a product of powers of a and m:

    the sum of kick * x                  A kick does not depend on the place,
    the sum of (kick^2 - variance) * x   and neither does its size.
    x(end) - x(start)                    In a steady state no mean changes.

All have the mean zero in any model and at any dt, and none asks the solver anything. So the part of an
average that follows them can be taken away. With linear forces, the lowest powers would account for nearly
all of its noise; the others are for the thin layer at a wall. Coupled units get some once more for their
mean, which moves apart from the differences between them.
"""

import numpy as np

from adaptsim.results.estimate import Estimate, mean_of

# With fewer, the fit adds about as much noise as it takes away. More are precise enough, and save the memory.
WORTHWHILE_WALKERS = range(128, 100_001)
# A run can miss a brief event, such as touching a far wall, and would then seem to have no noise at all.
# So this share of the variance is always left in. Rare states of m weigh far more: see `blind_spots.py`.
_LEFT_IN = 0.01
_RIDGE = 1e-11  # lets the fit go on where two controls say the same, or one is always zero
_OF_UNITS, _OF_MEANS = 8, 4  # sums for the kicks of each coordinate


class StepSums:
    """Over a few steps, for each walker: the sums of a, m and a^2, and after them the controls."""

    MOMENTS = 3

    def __init__(self, like: np.ndarray) -> None:
        units, walkers = like.shape
        self._product, self._ones = np.empty_like(like), np.ones((1, units), like.dtype)
        self._moments = list(np.zeros((self.MOMENTS, units, walkers), like.dtype))
        self._of_units = [list(rows) for rows in np.zeros((2, _OF_UNITS, units, walkers), like.dtype)]
        self._of_means = np.zeros((2, _OF_MEANS * (units > 1), 1, walkers), like.dtype)

    @classmethod
    def rows(cls, units: int) -> int:
        return cls.MOMENTS + 2 * (_OF_UNITS + _OF_MEANS * (units > 1))

    def add(self, moving: int, kick: np.ndarray, variance: float, a: np.ndarray, m: np.ndarray) -> None:
        """Before a (0) or m (1) gets its kick. The other one rests meanwhile, so now is its time to count."""
        moments, sums, product = self._moments, self._of_units[moving], self._product
        if moving:
            moments[0] += a
            moments[2] += np.square(a, product)
        else:
            moments[1] += m
        sums[0] += kick
        sums[1] += np.multiply(kick, m, product)
        sums[2] += np.multiply(product, m, product)
        sums[3] += np.multiply(kick, a, product)
        sums[4] += np.multiply(product, m, product)
        sums[5] += np.multiply(product, m, product)
        sums[6] += np.subtract(np.square(kick, product), variance, product)
        sums[7] += np.multiply(product, a, product)
        if len(kick) > 1:
            sums, total = list(self._of_means[moving]), self._ones.dot
            common = total(kick)
            sums[0] += common * total(a)
            sums[1] += common * total(m)
            sums[2] += common * total(np.square(m, product))
            sums[3] += common * common - len(kick) * variance

    def totals(self) -> list[np.ndarray]:
        return [*self._moments, *(row for rows in (*self._of_units, *self._of_means) for row in rows)]


def state_functions(a: np.ndarray, m: np.ndarray) -> np.ndarray:
    """Each walker's x whose change is a control. a and m are (units, walkers), with means near zero."""
    products = [a * a, a * m, m * m, a * a * m, a * m * m, m * m * m, a * m * m * m]
    whole_a, whole_m = a.sum(axis=0), m.sum(axis=0)
    of_means = [whole_a * whole_a, whole_a * whole_m, whole_m * whole_m] if len(a) > 1 else []
    return np.array([whole_a, whole_m, *(each.sum(axis=0) for each in products), *of_means])


class Controls:
    """The controls of all walkers, each [control, walker]: sums over kicks, and changes of the state.

    Each half of the walkers is corrected by a fit to the other half, so that the fit brings in no bias.
    A control that has nothing to do with the values gets a slope near zero, and does no harm.
    """

    def __init__(self, of_kicks: np.ndarray, of_states: np.ndarray) -> None:
        self._all = np.vstack([of_kicks, of_states])
        middle = self._all.shape[1] // 2
        self._halves = slice(None, middle), slice(middle, None)
        self._fits = [_Fit(self._all[:, half], len(of_kicks)) for half in self._halves]

    def subtracted_from(self, values: np.ndarray) -> np.ndarray:
        """`values` [quantity, walker], less what the controls account for."""
        first, second = self._halves
        for_first = self._fits[1].slopes(values[:, second])
        for_second = self._fits[0].slopes(values[:, first])
        return values - np.hstack([for_first @ self._all[:, first], for_second @ self._all[:, second]])

    def means(self, of_walkers: dict[str, np.ndarray]) -> dict[str, Estimate]:
        """The mean of each quantity over the walkers, with less noise."""
        corrected = self.subtracted_from(np.array(list(of_walkers.values())))
        return dict(zip(of_walkers, map(mean_of, corrected), strict=True))


class _Fit:
    """Least squares on the controls of one half. A control that is always zero gets the slope zero."""

    def __init__(self, controls: np.ndarray, of_kicks: int) -> None:
        self._controls = controls - controls.mean(axis=1, keepdims=True)
        self._kicks = slice(of_kicks)
        self._products = self._controls @ self._controls.T
        sizes = np.sqrt(self._products.diagonal()) + 1e-100
        scale = np.outer(sizes, sizes)
        self._inverse = np.linalg.inv(self._products / scale + _RIDGE * np.eye(len(sizes))) / scale

    def slopes(self, values: np.ndarray) -> np.ndarray:
        """Indexed [quantity, control]. They leave the share _LEFT_IN of each variance, or more."""
        values = values - values.mean(axis=1, keepdims=True)
        overlaps = values @ self._controls.T
        slopes = overlaps @ self._inverse

        whole = np.einsum("qw,qw->q", values, values)
        left = whole - (slopes * overlaps).sum(axis=1)
        lacking = np.maximum(_LEFT_IN * whole - left, 0)

        # What is left in comes from the kicks alone, since the other controls also cancel the start.
        kicks = self._kicks
        by_kicks = (slopes[:, kicks] @ self._products[kicks, kicks] * slopes[:, kicks]).sum(axis=1)
        slopes[:, kicks] *= 1 - np.sqrt(lacking / np.maximum(by_kicks, lacking + 1e-300))[:, None]
        return slopes
