"""Running sums over time, kept for each walker, so that memory does not grow with the duration.

Walkers are independent and successive samples are not, so every standard error is taken across walkers.
"""

import numpy as np

from adaptsim.model.forces import steady_rates
from adaptsim.results import Estimate, mean_of
from adaptsim.simulation.ensemble import Ensemble, swept_areas


class _Moments:
    """The sums for one coordinate, taken about a fixed centre so that tiny variances keep their digits."""

    def __init__(self, x: np.ndarray) -> None:
        self._centre = float(x.mean())
        self._count = 0
        self._first, self._second = np.zeros_like(x), np.zeros(x.shape[1])
        self._second_of_mean = np.zeros(x.shape[1] if len(x) > 1 else 0)

    def add(self, x: np.ndarray) -> None:
        offset = x - self._centre
        self._first += offset
        self._second += np.einsum("uw,uw->w", offset, offset)
        if len(x) > 1:
            self._second_of_mean += offset.mean(axis=0) ** 2
        self._count += 1

    def unit_means(self) -> list[Estimate]:
        return [mean_of(self._centre + row / self._count) for row in self._first]

    def means(self) -> np.ndarray:
        """Each walker's time average."""
        return self._centre + self._first.mean(axis=0) / self._count

    def estimates(self, name: str) -> dict[str, Estimate]:
        units, means = len(self._first), self.means()
        offset = means - self._centre
        # Each walker's contribution to <x^2> - <x>^2, to first order, with the bias of a squared mean removed.
        squared_mean = offset.mean() * (2 * offset - offset.mean()) - offset.var(ddof=1) / len(offset)
        variances = self._second / (self._count * units) - squared_mean
        found = {f"mean_{name}": mean_of(means), f"var_{name}": mean_of(variances)}
        if units > 1 and (variance := variances.mean()) > 1e-24:
            covariances = (units * (self._second_of_mean / self._count - squared_mean) - variances) / (units - 1)
            correlation = covariances.mean() / variance
            found[f"correlation_{name}"] = mean_of(correlation + (covariances - correlation * variances) / variance)
        return found


class Tally:
    """The averages of an ensemble from now on."""

    def __init__(self, ensemble: Ensemble) -> None:
        self.ensemble = ensemble
        self.duration = 0.0
        self.a, self.m = _Moments(ensemble.a), _Moments(ensemble.m)
        self._areas = np.zeros_like(swept_areas(ensemble))
        self._early: tuple[float, np.ndarray] | None = None

    def advance(self, duration: float) -> None:
        """Move the ensemble on, and take one sample."""
        before = swept_areas(self.ensemble).copy()
        self.ensemble.advance(duration)
        before -= swept_areas(self.ensemble)
        self._areas -= before
        self.duration += duration
        self.a.add(self.ensemble.a)
        self.m.add(self.ensemble.m)

    def estimates(self) -> dict[str, Estimate]:
        rates = steady_rates(self.ensemble.model, *self._areas / self.duration)
        return self.a.estimates("a") | self.m.estimates("m") | {name: mean_of(rate) for name, rate in rates.items()}

    def end_early_part(self) -> None:
        if self._early is None:
            self._early = self.duration, self.m.means()

    def drifts(self) -> bool:
        """Whether <m> differs between the early part and the rest by more than chance allows."""
        if self._early is None or self._early[0] > 0.9 * self.duration or self.ensemble.model.T == 0:
            return False
        _, early = self._early
        change = mean_of(self.m.means() - early)
        chance = 4.5 + 60 / self.ensemble.walkers  # few walkers give heavier tails
        return abs(change.value) > chance * change.uncertainty
