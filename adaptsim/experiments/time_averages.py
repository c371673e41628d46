"""Running sums over time, kept for each walker, so that memory does not grow with the duration.

Walkers are independent and successive samples are not, so every standard error is taken across walkers.
"""

from itertools import chain

import numpy as np

from adaptsim.model.forces import steady_rates
from adaptsim.results import Estimate, mean_of
from adaptsim.walkers.control_variates import WORTHWHILE_WALKERS, StepSums, state_functions, subtract_controls
from adaptsim.walkers.ensemble import Ensemble

_KEPT = 2 + StepSums.MOMENTS  # the rows of the areas and of the moments
_WATCHED = 65_536  # walkers that are checked for drift


class _Moments:
    """The sums for one coordinate, taken about a fixed centre so that tiny variances keep their digits."""

    def __init__(self, x: np.ndarray) -> None:
        self._centre = float(x.mean())
        self._count = 0
        self._first, self._second = np.zeros(x.shape), np.zeros(x.shape[1])
        self._second_of_mean = np.zeros(x.shape[1] if len(x) > 1 else 0)

    def add(self, x: np.ndarray) -> None:
        offset = x - self._centre
        self._first += offset
        self._second += np.einsum("uw,uw->w", offset, offset)
        if len(x) > 1:
            self._second_of_mean += offset.mean(axis=0) ** 2
        self._count += 1

    def unit_offsets(self) -> list[Estimate]:
        """How far each unit's mean lies above that of all units."""
        common = self._first.mean(axis=0)
        return [mean_of((row - common) / self._count) for row in self._first]

    def means(self) -> np.ndarray:
        """Each walker's time average."""
        return self._first.mean(axis=0) / self._count + self._centre

    def of_walkers(self, name: str) -> dict[str, np.ndarray]:
        """For each quantity, one number from each walker. Their mean is the estimate."""
        units, means = len(self._first), self.means()
        offset = means - self._centre
        # Each walker's contribution to <x^2> - <x>^2, to first order, less the bias of a squared mean.
        mean, noise = offset.mean(), mean_of(offset).uncertainty
        squared_mean = offset
        squared_mean *= 2 * mean
        squared_mean -= mean**2 + noise**2
        products = self._second_of_mean / self._count - squared_mean if units > 1 else 0.0
        variances = squared_mean  # in place, since a million walkers make each array count
        variances *= -self._count * units
        variances += self._second
        variances /= self._count * units
        found = {f"mean_{name}": means, f"var_{name}": variances}
        if units > 1 and (variance := variances.mean()) > 1e-24:
            covariances = (units * products - variances) / (units - 1)
            correlation = covariances.mean() / variance
            found[f"correlation_{name}"] = correlation + (covariances - correlation * variances) / variance
        return found


class TimeAverages:
    """The averages of an ensemble from now on."""

    def __init__(self, ensemble: Ensemble) -> None:
        self.ensemble = ensemble
        self.duration = 0.0
        self.a, self.m = _Moments(ensemble.a), _Moments(ensemble.m)
        self._controlled = ensemble.walkers in WORTHWHILE_WALKERS and ensemble.model.T > 0
        self._sums, self._first_step = ensemble.restart_sums(self._controlled), ensemble.steps_taken()
        # A copy of the first sums, which stays whole if a move is interrupted.
        self._kept, self._steps = self._sums[:_KEPT].astype(float if self._controlled else np.float32), 0
        self._centres = ensemble.a.mean(), ensemble.m.mean()
        self._at_start = self._state_functions() if self._controlled else None
        self._early: tuple[float, np.ndarray] | None = None
        self._estimates: dict[str, Estimate] = {}

    def advance(self, duration: float) -> None:
        """Move the ensemble on, and take one sample."""
        self._estimates = {}
        self.ensemble.advance(duration)
        self._kept[:], self._steps = self._sums[:_KEPT], self.ensemble.steps_taken() - self._first_step
        self.duration += duration
        self.a.add(self.ensemble.a)
        self.m.add(self.ensemble.m)

    def estimates(self) -> dict[str, Estimate]:
        """Computed once for each sample, however many ask. The dict is the caller's to change."""
        self._estimates = self._estimates or self._estimate()
        return dict(self._estimates)

    def _estimate(self) -> dict[str, Estimate]:
        model = self.ensemble.model
        factors = steady_rates(model, *np.eye(2) / self.duration)  # rates are linear in areas
        rates = ((name, np.einsum("k,kw->w", weights, self._kept[:2])) for name, weights in factors.items())
        moments = (each for name in "am" for each in getattr(self, name).of_walkers(name).items())
        if not self._controlled:  # one at a time, to save memory
            return {name: mean_of(values) for name, values in chain(moments, rates)}
        found = dict(chain(moments, rates))
        a, m, squares = self._kept[2:] / (self._steps * model.units)  # of every step, as the controls are
        found |= {
            "mean_a": a + 0.5,
            "mean_m": m + model.m0 / 2,
            "var_a": squares - a.mean() * (2 * a - a.mean()),
        }
        controls = np.vstack([self._sums[_KEPT:], self._state_functions() - self._at_start])
        corrected = subtract_controls(np.array(list(found.values())), controls, len(self._sums) - _KEPT)
        return dict(zip(found, map(mean_of, corrected), strict=True))

    def _state_functions(self) -> np.ndarray:
        return state_functions(self.ensemble.a - self._centres[0], self.ensemble.m - self._centres[1])

    def end_early_part(self) -> None:
        if self._early is None:
            self._early = self.duration, self.m.means()[:_WATCHED].copy()

    def drifts(self) -> bool:
        """Whether <m> differs between the early part and the rest by more than chance allows."""
        if self._early is None or self._early[0] > 0.9 * self.duration or self.ensemble.model.T == 0:
            return False
        _, early = self._early
        change = mean_of(self.m.means()[:_WATCHED] - early)
        chance = 4.5 + 60 / self.ensemble.walkers  # few walkers give heavier tails
        return abs(change.value) > chance * change.uncertainty
