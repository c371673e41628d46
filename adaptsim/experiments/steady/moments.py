"""The mean, the variance and the correlation of one coordinate, from running sums for each walker.

A *walker* is one simulated copy of the model, and has one or more *units* (receptors). The coordinate is
their activity a or their methylation m. Results are given for each walker: the mean over the walkers is then
the estimate, and their scatter gives its uncertainty.
"""

import numpy as np

from adaptsim.results.estimate import Estimate, mean_of

_NO_SPREAD = 1e-24  # a smaller variance is rounding, and has no correlation


class Moments:
    """Sums over the samples of x [unit, walker], which is a or m.

    They are taken about a fixed centre, so that a tiny variance keeps its digits.
    """

    def __init__(self, x: np.ndarray) -> None:
        units, walkers = x.shape
        self._centre = float(x.mean())
        self._samples = 0
        self._offsets = np.zeros((units, walkers))  # x - centre
        self._squares = np.zeros(walkers)  # their squares, summed over the units too
        self._squares_of_mean = np.zeros(walkers) if units > 1 else np.zeros(0)  # of the mean over the units

    def add(self, x: np.ndarray) -> None:
        offset = x - self._centre
        self._offsets += offset
        self._squares += np.einsum("uw,uw->w", offset, offset)  # (offset**2).sum(axis=0), with no copy
        if len(x) > 1:
            self._squares_of_mean += offset.mean(axis=0) ** 2
        self._samples += 1

    def unit_offsets(self) -> list[Estimate]:
        """How far each unit's mean lies above that of all units."""
        common = self._offsets.mean(axis=0)
        return [mean_of((of_unit - common) / self._samples) for of_unit in self._offsets]

    def means(self) -> np.ndarray:
        """Each walker's time average."""
        return self._offsets.mean(axis=0) / self._samples + self._centre

    def spreads(self, name: str, mean: Estimate) -> dict[str, np.ndarray]:
        """Each walker's share in the variance about `mean`, and in the correlation between two units."""
        units = len(self._offsets)
        variances = self._about(mean, self._squares / (self._samples * units))
        variance = variances.mean()
        if units == 1 or variance < _NO_SPREAD:
            return {f"var_{name}": variances}
        # The mean of n units has the variance (variance + (n - 1) covariance) / n.
        variances_of_mean = self._about(mean, self._squares_of_mean / self._samples)
        covariances = (units * variances_of_mean - variances) / (units - 1)
        correlation = covariances.mean() / variance
        # A ratio is no average over walkers. But to first order, each walker moves it by this much.
        moves = (covariances - correlation * variances) / variance
        return {f"var_{name}": variances, f"correlation_{name}": correlation + moves}

    def _about(self, mean: Estimate, mean_squares: np.ndarray) -> np.ndarray:
        """Each walker's average squared distance from `mean`, given its average square about the centre."""
        mean_offsets = self._offsets.mean(axis=0)
        mean_offsets /= self._samples
        return squared_distances(mean_offsets, mean_squares, mean.value - self._centre, mean.uncertainty)


def squared_distances(x: np.ndarray, squares: np.ndarray, mean: float, uncertainty: float) -> np.ndarray:
    """Each walker's average of (x - mean)^2, from its averages of x and of x^2."""
    distances = x * (-2 * mean)
    distances += squares  # in place, since a million walkers make each array count
    distances += mean**2
    # A sample lies nearer to its own mean than to the true one, on average by the variance of that mean.
    distances += uncertainty**2
    return distances
