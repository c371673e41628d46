"""Less noise in the dissipation, from sums whose mean is known to be zero (control variates).

Much of the area that one walker sweeps is chance: a kick of a came while m happened to be high, or the other
way round. The stepper can sum those coincidences,

    kick of a * (m - <m>)        kick of m * (a - <a>)

A kick does not depend on where the walker is, so both sums have the mean zero, in any model and at any dt.
Subtracting the part of the areas that follows them changes no mean, and removes about half the variance.
"""

import numpy as np

# With fewer, the fit adds about as much noise as it takes away. More are precise enough, and save the memory.
WORTHWHILE_WALKERS = range(64, 500_000)


class ControlVariate:
    """The sum of kick * (x - <x>) over a few steps, for each unit of each walker."""

    def __init__(self, x: np.ndarray) -> None:
        self._typical = np.array(x[:, :256].mean())  # any number that is fixed before the kicks will do
        self.total = np.zeros(x.shape, x.dtype)

    def add(self, kick: np.ndarray, x: np.ndarray) -> None:
        product = x - self._typical
        product *= kick
        self.total += product


def subtract_controls(rate: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """Take from each walker's `rate`, in place, what its sums in `controls` account for, if there are any.

    Each half of the walkers is corrected by a fit to the other half, so that the fit brings in no bias.
    """
    if len(controls):
        halves = slice(None, len(rate) // 2), slice(len(rate) // 2, None)
        fits = [_slopes(rate[half], controls[:, half]) for half in halves]
        for half, slopes in zip(halves, reversed(fits), strict=True):
            rate[half] -= np.einsum("k,kw->w", slopes, controls[:, half])
    return rate


def _slopes(rate: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """By least squares. A sum that is zero throughout, as at T = 0, gets the slope zero."""
    offsets = controls - controls.mean(axis=1, keepdims=True)
    return np.linalg.lstsq(offsets @ offsets.T, offsets @ (rate - rate.mean()), rcond=1e-12)[0]
