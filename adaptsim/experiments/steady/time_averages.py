"""The observer of a steady state: sums over time for each walker, so that memory does not grow with the run.

Walkers are independent and successive samples are not, so every standard error is taken across walkers.
A *walker* is one simulated copy of the model. Its *units* (receptors) each have an activity a, from 0 to 1,
and a methylation m, from 0 to m0. The driver (driver.py) calls `look` for every sample.

The *controls* (walkers/step/control_variates.py) are numbers for each walker whose true mean is zero. Some
are sums over its random *kicks*. The others are the changes, from start to end, of its *state functions*:
products of low powers of a and m. The part of an average that is correlated with them is noise, and is
subtracted.
"""

from collections.abc import Iterator

import numpy as np

from adaptsim.experiments.steady.moments import Moments, squared_distances
from adaptsim.experiments.steady.trust import Average, judged
from adaptsim.model.heat import steady_rates
from adaptsim.results.estimate import Estimate, mean_of
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.blind_spots import Sampling, StartError
from adaptsim.walkers.step.control_variates import WORTHWHILE_WALKERS, Controls, state_functions
from adaptsim.walkers.step.step_sums import StepSums

# The rows of the sums that the stepper keeps for each walker. Without controls there are only the areas.
_AREAS = slice(0, 2)  # two areas that its path has swept, which give the heat (model/heat.py)
_MOMENTS = slice(2, 2 + StepSums.MOMENTS)  # a, m and a^2 of every step, with a from 1/2 and m from m0 / 2
_AREAS_AND_MOMENTS = slice(0, _MOMENTS.stop)
_KICKS = slice(_MOMENTS.stop, None)  # the controls that are sums over kicks

# The test for a drift of <m>.
_WATCHED = 65_536  # walkers at most, to save memory
_LONGEST_EARLY_PART = 0.9  # of the run, or too little is left to compare it with
_CHANCE = 4.5  # standard errors, which a steady run exceeds a few times in a million
_HEAVIER_TAILS = 60  # this over the number of walkers is added, since few walkers misjudge their own scatter


class TimeAverages:
    """The averages of an ensemble from now on."""

    def __init__(self, ensemble: Ensemble, start: StartError, burn_in: float) -> None:
        """The walkers have had the time `burn_in` to forget a start with this error."""
        self.ensemble = ensemble
        self.duration = 0.0
        self.a = Moments(ensemble.a)
        self.m = Moments(ensemble.m)
        self._start = start
        self._burn_in = burn_in
        self._has_controls = ensemble.walkers in WORTHWHILE_WALKERS and ensemble.model.T > 0

        self._live_sums = ensemble.restart_sums(self._has_controls)  # they grow as the ensemble moves
        precision = np.float64 if self._has_controls else np.float32  # a huge ensemble must save memory
        # A copy as of the last sample. Ctrl-C may stop the live sums part of the way to the next.
        self._sums: np.ndarray = self._live_sums[_AREAS_AND_MOMENTS].astype(precision)
        self._first_step = ensemble.steps_taken()
        self._steps = 0

        self._centre_a = ensemble.a.mean()
        self._centre_m = ensemble.m.mean()
        self._state_at_start = self._state_functions() if self._has_controls else None
        self._early_duration = 0.0
        self._early_m: np.ndarray | None = None
        self._averages: dict[str, Average] = {}  # kept until the next sample, however many ask

    def look(self, interval: float) -> None:
        """Take one sample."""
        self._averages = {}
        self._sums[:] = self._live_sums[_AREAS_AND_MOMENTS]
        self._steps = self.ensemble.steps_taken() - self._first_step
        self.duration += interval
        self.a.add(self.ensemble.a)
        self.m.add(self.ensemble.m)

    @property
    def sampling(self) -> Sampling:
        return Sampling(self.ensemble.walkers, self._start, self._burn_in, self.duration)

    def estimates(self) -> dict[str, Estimate]:
        """With all that sampling leaves uncertain. The error of the time step is not included."""
        return {name: average.estimate for name, average in self.averages().items()}

    def averages(self) -> dict[str, Average]:
        """The same, with the parts of each uncertainty."""
        if not self._averages:
            controlled = self._with_controls() if self._has_controls else {}
            # `judged` takes the safer of the two for each quantity, and allows for states that were missed.
            self._averages = judged(self.ensemble.model, self.sampling, self._without_controls(), controlled)
        return self._averages

    def _without_controls(self) -> dict[str, Estimate]:
        """The plain averages. They are worked out one at a time, to save memory."""
        found = {"mean_a": mean_of(self.a.means()), "mean_m": mean_of(self.m.means())}
        for name, moments in (("a", self.a), ("m", self.m)):
            for quantity, values in moments.spreads(name, found[f"mean_{name}"]).items():
                found[quantity] = mean_of(values)
        for name, values in self._rates():
            found[name] = mean_of(values)
        return found

    def _with_controls(self) -> dict[str, Estimate]:
        """The averages less the controls. Means come first: a variance about a noisier mean is too large."""
        model = self.ensemble.model
        controls = Controls(self._live_sums[_KICKS], self._state_functions() - self._state_at_start)

        # The controls cover every step, so they match averages over every step better than those of samples.
        a, m, a_squared = self._sums[_MOMENTS] / (self._steps * model.units)
        found = controls.means({"mean_a": a + 0.5, "mean_m": m + model.m0 / 2})
        mean_a = found["mean_a"]
        mean_m = found["mean_m"]

        values = self.a.spreads("a", mean_a) | self.m.spreads("m", mean_m)
        values["var_a"] = squared_distances(a, a_squared, mean_a.value - 0.5, mean_a.uncertainty)
        return found | controls.means(values | dict(self._rates()))

    def _rates(self) -> Iterator[tuple[str, np.ndarray]]:
        """Each walker's heats and entropy production. Each is a weighted sum of its two areas."""
        # The rates are linear in the areas, so the areas (1, 0) and (0, 1) give the two weights of each.
        # rate = (w1 area1 + w2 area2) / duration. The rates for an area of 1 give w1 and w2 (model/heat.py).
        only_the_first, only_the_second = np.eye(2) / self.duration
        for name, weights in steady_rates(self.ensemble.model, only_the_first, only_the_second).items():
            # The sum is over the two areas k, for each walker w.
            yield name, np.einsum("k,kw->w", weights, self._sums[_AREAS])

    def _state_functions(self) -> np.ndarray:
        return state_functions(self.ensemble.a - self._centre_a, self.ensemble.m - self._centre_m)

    def end_early_part(self) -> None:
        """Note each walker's mean of m so far, for `drifts`."""
        if self._early_m is None:
            self._early_duration = self.duration
            self._early_m = self.m.means()[:_WATCHED].copy()

    def drifts(self) -> bool:
        """Whether <m> differs between the early part and the whole by more than chance allows."""
        if self._early_m is None or self.ensemble.model.T == 0:
            return False
        if self._early_duration > _LONGEST_EARLY_PART * self.duration:
            return False
        change = mean_of(self.m.means()[:_WATCHED] - self._early_m)
        chance = _CHANCE + _HEAVIER_TAILS / self.ensemble.walkers
        return abs(change.value) > chance * change.uncertainty
