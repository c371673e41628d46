"""Running sums over time, kept for each walker, so that memory does not grow with the duration.

Walkers are independent and successive samples are not, so every standard error is taken across walkers.
"""

from collections.abc import Iterator

import numpy as np

from adaptsim.experiments.steady.trust import Average, judged
from adaptsim.model.forces import steady_rates
from adaptsim.results.estimate import Estimate, mean_of
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.blind_spots import Sampling, StartError
from adaptsim.walkers.step.control_variates import WORTHWHILE_WALKERS, Controls, StepSums, state_functions

_KEPT = 2 + StepSums.MOMENTS  # the rows of the areas and of the moments
_WATCHED = 65_536  # walkers that are checked for drift
_NO_SPREAD = 1e-24  # a smaller variance is rounding, and has no correlation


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

    def spreads(self, name: str, mean: Estimate) -> dict[str, np.ndarray]:
        """Each walker's share in the variance about `mean`, and in the correlation between two units."""
        units = len(self._first)
        variances = self._about(mean, self._second / (self._count * units))
        variance = variances.mean()
        if units == 1 or variance < _NO_SPREAD:
            return {f"var_{name}": variances}
        of_mean = self._about(mean, self._second_of_mean / self._count)
        covariances = (units * of_mean - variances) / (units - 1)
        correlation = covariances.mean() / variance
        correlations = correlation + (covariances - correlation * variances) / variance  # to first order
        return {f"var_{name}": variances, f"correlation_{name}": correlations}

    def _about(self, mean: Estimate, squares: np.ndarray) -> np.ndarray:
        offsets = self._first.mean(axis=0)
        offsets /= self._count
        return _squared_distances(offsets, squares, mean.value - self._centre, mean.uncertainty)


def _squared_distances(x: np.ndarray, squares: np.ndarray, mean: float, uncertainty: float) -> np.ndarray:
    """Each walker's average of (x - mean)^2, from its averages of x and of x^2."""
    distances = x * (-2 * mean)
    distances += squares  # in place, since a million walkers make each array count
    distances += mean**2
    distances += uncertainty**2  # a sample lies this much nearer to its own mean than to the true one
    return distances


class TimeAverages:
    """The averages of an ensemble from now on."""

    def __init__(self, ensemble: Ensemble, start: StartError, burn_in: float) -> None:
        """The walkers have had the time `burn_in` to forget a start with this error."""
        self.ensemble, self._start, self._burn_in = ensemble, start, burn_in
        self.duration = 0.0
        self.a, self.m = _Moments(ensemble.a), _Moments(ensemble.m)
        self._controlled = ensemble.walkers in WORTHWHILE_WALKERS and ensemble.model.T > 0
        self._sums, self._first_step = ensemble.restart_sums(self._controlled), ensemble.steps_taken()
        # A copy of the first sums, which stays whole if a move is interrupted.
        self._kept, self._steps = self._sums[:_KEPT].astype(float if self._controlled else np.float32), 0
        self._centres = ensemble.a.mean(), ensemble.m.mean()
        self._at_start = self._state_functions() if self._controlled else None
        self._early: tuple[float, np.ndarray] | None = None
        self._averages: dict[str, Average] = {}

    def advance(self, duration: float) -> None:
        """Move the ensemble on, and take one sample."""
        self._averages = {}
        self.ensemble.advance(duration)
        self._kept[:], self._steps = self._sums[:_KEPT], self.ensemble.steps_taken() - self._first_step
        self.duration += duration
        self.a.add(self.ensemble.a)
        self.m.add(self.ensemble.m)

    def estimates(self) -> dict[str, Estimate]:
        """With all that sampling leaves uncertain. The error of the time step is not included."""
        return {name: average.estimate for name, average in self.averages().items()}

    def averages(self) -> dict[str, Average]:
        """The same, with the parts of each uncertainty. Computed once for each sample, however many ask."""
        if not self._averages:
            sampling = Sampling(self.ensemble.walkers, self._start, self._burn_in, self.duration)
            controlled = self._with_controls() if self._controlled else {}
            self._averages = judged(self.ensemble.model, sampling, self._without_controls(), controlled)
        return self._averages

    def _without_controls(self) -> dict[str, Estimate]:
        """One quantity at a time, to save memory."""
        found = {"mean_a": mean_of(self.a.means()), "mean_m": mean_of(self.m.means())}
        for name, moments in (("a", self.a), ("m", self.m)):
            for quantity, values in moments.spreads(name, found[f"mean_{name}"]).items():
                found[quantity] = mean_of(values)
        return found | {name: mean_of(values) for name, values in self._rates()}

    def _with_controls(self) -> dict[str, Estimate]:
        """The means come first: a variance about a noisier mean would be too large."""
        model = self.ensemble.model
        of_kicks = self._sums[_KEPT:]
        controls = Controls(of_kicks, self._state_functions() - self._at_start)

        # Averages of every step, as the controls are. The stepper measures from the middle of the box.
        a, m, a_squared = self._kept[2:] / (self._steps * model.units)
        found = controls.means({"mean_a": a + 0.5, "mean_m": m + model.m0 / 2})
        mean_a, mean_m = found["mean_a"], found["mean_m"]

        values = self.a.spreads("a", mean_a) | self.m.spreads("m", mean_m)
        values["var_a"] = _squared_distances(a, a_squared, mean_a.value - 0.5, mean_a.uncertainty)
        return found | controls.means(values | dict(self._rates()))

    def _rates(self) -> Iterator[tuple[str, np.ndarray]]:
        """Each walker's heats and entropy production, which are linear in its two areas."""
        factors = steady_rates(self.ensemble.model, *np.eye(2) / self.duration)
        for name, weights in factors.items():
            yield name, np.einsum("k,kw->w", weights, self._kept[:2])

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
