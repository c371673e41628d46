"""Less noise in every average, from numbers whose mean is known to be zero (control variates).

A walker is one random copy of the model. It has one or more units (receptors), each with an activity a and a
methylation m, and a *kick* is the random part of one move of a or m.

Much of what one walker does is chance: a kick of a came while m happened to be high, or the walker ended
far from where it began. Three kinds of number, the *controls*, measure such luck. With x a product of powers
of a and m, they are:

    the sum of kick * x                  A kick does not depend on the place,
    the sum of (kick^2 - variance) * x   and neither does its size.
    x(end) - x(start)                    In a steady state no mean changes.

All have the mean zero, in any model and at any time step. So subtracting a multiple of a control from each
walker's result keeps the mean, and the right multiple, its *slope*, lowers the scatter. Least squares finds
the slopes. With linear forces, the lowest powers would account for nearly all of the noise; the others are
for walkers that crowd at a wall. Several units get further controls from their totals, since their common
motion differs from that of each unit.

`step_sums.py` gathers the first two kinds, `state_functions` gives the third, and `Controls` subtracts them.
a and m have the shape (units, walkers).
"""

import numpy as np

from adaptsim.results.estimate import Estimate, mean_of

# With fewer walkers, the fit adds about as much noise as it takes away. With more, the averages are precise
# enough without controls, which saves their memory.
WORTHWHILE_WALKERS = range(128, 100_001)

# A run can miss a brief event, such as touching a far wall, and would then seem to have no noise at all.
# So this share of the variance is always left in. Rare states of m weigh far more: see `blind_spots.py`.
_LEFT_IN = 0.01

_RIDGE = 1e-11  # lets the fit go on where two controls say the same, or one is always zero
_LEAST_SIZE = 1e-100  # of a control that is always zero; its square is still above zero
_TINY = 1e-300  # keeps a divisor above zero


def state_functions(a: np.ndarray, m: np.ndarray) -> np.ndarray:
    """Every x whose change is a control, indexed [control, walker]. a and m have means near zero."""
    whole_a = a.sum(axis=0)
    whole_m = m.sum(axis=0)
    products = [a * a, a * m, m * m, a * a * m, a * m * m, m * m * m, a * m * m * m]
    functions = [whole_a, whole_m] + [product.sum(axis=0) for product in products]
    if len(a) > 1:
        functions += [whole_a * whole_a, whole_a * whole_m, whole_m * whole_m]
    return np.array(functions)


class Controls:
    """The controls of all walkers, each [control, walker]: sums over kicks, and changes of the state.

    Each half of the walkers is corrected by a fit to the other half, so that the fit brings in no bias.
    A control that has nothing to do with the values gets a slope near zero, and does no harm.
    """

    def __init__(self, of_kicks: np.ndarray, of_states: np.ndarray) -> None:
        controls = np.vstack([of_kicks, of_states])
        self._first_half, self._second_half = _halves(controls)
        self._first_fit = _Fit(self._first_half, len(of_kicks))
        self._second_fit = _Fit(self._second_half, len(of_kicks))

    def subtracted_from(self, values: np.ndarray) -> np.ndarray:
        """`values` [quantity, walker], less what the controls account for."""
        first_values, second_values = _halves(values)
        luck_of_first = self._second_fit.slopes(second_values) @ self._first_half
        luck_of_second = self._first_fit.slopes(first_values) @ self._second_half
        return values - np.hstack([luck_of_first, luck_of_second])

    def means(self, of_walkers: dict[str, np.ndarray]) -> dict[str, Estimate]:
        """The mean of each quantity over the walkers, with less noise."""
        corrected = self.subtracted_from(np.array(list(of_walkers.values())))
        return {name: mean_of(values) for name, values in zip(of_walkers, corrected, strict=True)}


def _halves(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The columns of the first half of the walkers, and those of the second."""
    middle = rows.shape[1] // 2
    return rows[:, :middle], rows[:, middle:]


class _Fit:
    """Least squares on the controls of one half. A control that is always zero gets the slope zero."""

    def __init__(self, controls: np.ndarray, number_of_kicks: int) -> None:
        """The first `number_of_kicks` controls are sums over kicks."""
        self._controls = controls - controls.mean(axis=1, keepdims=True)
        self._kicks = slice(number_of_kicks)
        self._products = self._controls @ self._controls.T

        # Controls differ vastly in size, so the inverse is taken of their correlations.
        sizes = np.sqrt(self._products.diagonal()) + _LEAST_SIZE
        scale = np.outer(sizes, sizes)
        correlations = self._products / scale
        self._inverse = np.linalg.inv(correlations + _RIDGE * np.eye(len(sizes))) / scale

    def slopes(self, values: np.ndarray) -> np.ndarray:
        """Indexed [quantity, control]. They leave the share _LEFT_IN of each variance, or more."""
        values = values - values.mean(axis=1, keepdims=True)
        overlaps = values @ self._controls.T
        slopes = overlaps @ self._inverse

        # Sums of squares over the walkers, for each quantity: that of the values, what the fit leaves of it,
        # and by how much that falls short of the share _LEFT_IN.
        whole = np.einsum("qw,qw->q", values, values)
        left = whole - (slopes * overlaps).sum(axis=1)
        lacking = np.maximum(_LEFT_IN * whole - left, 0)

        # Put the lacking noise back, by weakening the slopes of the kick controls. The other controls keep
        # theirs, since they also cancel what is left of the walkers' start. `by_kicks` is the sum of squares
        # of what the kick controls subtract. Weakening them by a share f puts back f^2 times that.
        kicks = self._kicks
        by_kicks = (slopes[:, kicks] @ self._products[kicks, kicks] * slopes[:, kicks]).sum(axis=1)
        share_put_back = np.sqrt(lacking / np.maximum(by_kicks, lacking + _TINY))
        slopes[:, kicks] *= 1 - share_put_back[:, None]
        return slopes
