"""Less noise in every average, from numbers whose mean is known to be zero (control variates).

Much of what one walker does is chance: a kick of a came while m happened to be high, or the walker ended
far from where it began. Two kinds of number measure such luck:

    the sum of kick * x             x is 1, a or m. A kick does not depend on where the walker is.
    f(end) - f(start)               f is a, m or a product of two. In a steady state no mean changes.

One more f, a m^2, and the two sums that go with its slopes, describe the thin layer at a wall of m.
All have the mean zero in any model and at any dt, and neither asks the solver anything. So the part of an
average that follows them can be taken away. With linear forces, that part would be nearly all of its noise.
Coupled units get each once more for their means, which move apart from the differences between them.
"""

import numpy as np

# With fewer, the fit adds about as much noise as it takes away. More are precise enough, and save the memory.
WORTHWHILE_WALKERS = range(112, 200_000)
# A run can miss a rare event, such as a visit to a far wall, and would then seem to have no noise at all.
# The noise that is left in outweighs what such events could add.
_LEFT_IN = 0.1


class StepSums:
    """Over a few steps, for each walker: the sums of a and of m, and those of kick * x."""

    def __init__(self, like: np.ndarray) -> None:
        self._product, self._coupled = np.empty_like(like), len(like) > 1
        self._of_units = np.zeros((10, *like.shape), like.dtype)
        self._of_means = np.zeros((4 * self._coupled, like.shape[1]), like.dtype)

    @staticmethod
    def rows(units: int) -> int:
        return 10 if units == 1 else 14

    def add(self, moving: int, kick: np.ndarray, a: np.ndarray, m: np.ndarray) -> None:
        """Before a (0) or m (1) moves. The other one rests meanwhile, so now is the time to count it."""
        sums, product = self._of_units, self._product
        sums[1 - moving] += a if moving else m
        sums[2 + moving] += kick
        sums[4 + moving] += np.multiply(kick, a, product)
        sums[6 + moving] += np.multiply(kick, m, product)
        sums[8 + moving] += np.multiply(product, a if moving else m, product)
        if self._coupled:
            common = _over_units(kick)
            self._of_means[2 * moving] += common * _over_units(a)
            self._of_means[1 + 2 * moving] += common * _over_units(m)

    def totals(self) -> list[np.ndarray]:
        return [*self._of_units, *self._of_means[:, None]]


def _over_units(x: np.ndarray) -> np.ndarray:
    return x[0] + x[1] if len(x) == 2 else x.sum(axis=0)


def state_functions(a: np.ndarray, m: np.ndarray) -> np.ndarray:
    """The f above for each walker, from arrays of shape (units, walkers) with means near zero."""
    products = [a * a, a * m, m * m, a * m * m]
    whole_a, whole_m = a.sum(axis=0), m.sum(axis=0)
    of_means = [whole_a * whole_a, whole_a * whole_m, whole_m * whole_m] if len(a) > 1 else []
    return np.array([whole_a, whole_m, *(each.sum(axis=0) for each in products), *of_means])


def subtract_controls(values: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """`values` [quantity, walker], less what the `controls` [control, walker] account for.

    Each half of the walkers is corrected by a fit to the other half, so that the fit brings in no bias. A
    control that has nothing to do with the values gets a slope near zero, and does no harm.
    """
    halves = slice(None, values.shape[1] // 2), slice(values.shape[1] // 2, None)
    fits = [_slopes(values[:, half], controls[:, half]) for half in halves]
    explained = [slopes @ controls[:, half] for half, slopes in zip(halves, reversed(fits), strict=True)]
    return values - (1 - _LEFT_IN) * np.hstack(explained)


def _slopes(values: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """By least squares. A control that is zero throughout, as at T = 0, gets the slope zero."""
    offsets = controls - controls.mean(axis=1, keepdims=True)
    products = offsets @ offsets.T
    sizes = np.sqrt(products.diagonal())[:, None] + 1e-100
    wanted = offsets @ (values - values.mean(axis=1, keepdims=True)).T
    return (np.linalg.lstsq(products / sizes / sizes.T, wanted / sizes, rcond=1e-12)[0] / sizes).T
