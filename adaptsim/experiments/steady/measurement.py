"""One attempt at a steady state: settle, and measure until the uncertainties are small enough.

Two ensembles of *walkers* (simulated copies of the model) run side by side, with a fine and a coarse time
step (driver.py). They first forget their start in the *burn-in*, and are then measured in *rounds*.

The `Plan` sets a *goal*, the uncertainty to reach, for the mean activity and for the heat. An uncertainty has
two parts, whose squares add. That of *sampling* shrinks as the run goes on. That of the *step* does not, so
if it takes up too much of a goal, the attempt is given up for one with a shorter step. A plan is `adaptive`
if the goals, and not a given duration, decide when to stop.

The *controls* are sums with a mean of zero, which lower the noise once there are enough samples (trust.py).
"""

import math
from collections.abc import Sequence

import numpy as np

from adaptsim.base.progress import Progress
from adaptsim.experiments.driver import Driver, Observer, Pair, pieces
from adaptsim.experiments.extrapolation import RATIO, Combined, combine, steady_weight
from adaptsim.experiments.given import Given
from adaptsim.experiments.steady.counting import Counting
from adaptsim.experiments.steady.plan import STEPS_PER_SAMPLE, Plan
from adaptsim.experiments.steady.time_averages import TimeAverages
from adaptsim.experiments.steady.trust import time_for_controls
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.blind_spots import error_of_start

_ROUNDING = 1e-12  # the least relative uncertainty, which shows at T = 0
# The share of a goal that the step may take up. Its square is about 1/2, so beyond it the step would leave
# sampling less room than it takes itself.
_MOST_FOR_THE_STEP = 0.7
_LEAST_FOR_SAMPLING = 10  # sampling may have 1/10 of a goal's square, whatever the step takes
_MARGIN = 1.03  # on the forecast of the length, so that one more round is usually the last
_MOST_GROWTH = 4  # a round is at most this many times the run so far, since that forecast is rough at first
_NEARLY_DONE = 0.99  # the progress that is shown until the run has really ended


class Measurement:
    """A fine and a coarse ensemble, and the observers that average over them."""

    averages: Pair[TimeAverages]  # made once the burn-in is over

    def __init__(self, plan: Plan, given: Given, progress: Progress) -> None:
        self.plan = plan
        self.given = given
        self.countings: list[Counting] = []
        self.finished = False
        self._progress = progress
        self._settling = plan.settling
        self._observers: list[Observer] = []
        self._weight = steady_weight(plan.model, plan.dt)
        self._expected_duration = 2 * plan.first_round if plan.adaptive else plan.longest
        walkers = Pair(plan.walkers, plan.coarse_walkers)
        self.driver = Driver(Ensemble, plan.model, walkers, plan.dt, given, self._report)

    @property
    def has_samples(self) -> bool:
        return bool(self._observers) and self.averages.coarse.duration > 0

    @property
    def duration(self) -> float:
        """Of the measurement so far, without the burn-in."""
        return self.averages.fine.duration

    def run(self, planes: Sequence[tuple[str, str]], *, may_refine: bool) -> None:
        """Settle and measure, and make a histogram for each of the `planes`, such as ("a", "m").

        If the step is too long and `may_refine` is true, it returns early, and is not `finished`.
        """
        plan = self.plan
        self._settling.carry_out(self.driver)
        self._start_observing(planes)
        self._measure(plan.first_round)
        self.averages.fine.end_early_part()  # later compared with the whole run, to test for a drift
        self._measure(plan.first_round)
        while plan.adaptive and plan.model.T > 0 and self.duration < plan.longest:
            shortfall, share_of_step = self._distance_from_goals()
            if share_of_step > _MOST_FOR_THE_STEP and may_refine:
                return
            if shortfall <= 1:
                break
            self._expected_duration = min(_MARGIN * shortfall * self.duration, plan.longest)
            self._measure(min(self._expected_duration - self.duration, self._longest_round()))
        self.finished = True
        self._progress(1.0)

    def estimates(self) -> dict[str, Estimate]:
        """Every average at dt = 0, with the uncertainty of sampling and of the step."""
        return _as_estimates(self._combined())

    def _start_observing(self, planes: Sequence[tuple[str, str]]) -> None:
        start = error_of_start(self.plan.model)  # how far the walkers' first distribution may be off
        self.averages = self.driver.for_both(lambda walkers: TimeAverages(walkers, start, self.plan.burn_in))
        self.countings = [Counting(self.driver.fine, x, y) for x, y in planes]
        self._observers = [*self.averages, *self.countings]

    def _measure(self, duration: float) -> None:
        """One round. Only a duration that the user gave must be met exactly."""
        interval = STEPS_PER_SAMPLE * self.plan.dt
        samples = pieces(duration, interval)
        if not self.plan.adaptive:
            interval = duration / samples
        self.driver.run(samples, interval, self._observers)

    def _longest_round(self) -> float:
        """A round ends once the controls can be used. Until then, the forecast length is far too long."""
        longest = _MOST_GROWTH * self.duration
        until_controls = time_for_controls(self.plan.model, self.plan.walkers) - self.duration
        return min(longest, until_controls) if until_controls > 0 else longest

    def _combined(self) -> dict[str, Combined]:
        fine = self.averages.fine.estimates()
        coarse = self.averages.coarse.estimates()
        return {name: combine(fine[name], coarse[name], self._weight) for name in fine if name in coarse}

    def _distance_from_goals(self) -> tuple[float, float]:
        """How many times longer the run must be, and the share of a goal that the step surely takes up."""
        combined = self._combined()
        shortfall = 0.0
        share_of_step = 0.0
        for name, goal in self.plan.goals(_as_estimates(combined)).items():
            if goal > 0:
                sampling = combined[name].sampling
                step = combined[name].step
                allowed_variance = max(goal**2 - step**2, goal**2 / _LEAST_FOR_SAMPLING)
                shortfall = max(shortfall, sampling**2 / allowed_variance)  # a variance falls as 1 / duration
                # The step's part is measured with about the noise of the sampling, so only the rest is sure.
                share_of_step = max(share_of_step, (step - sampling) / goal)
        return shortfall, share_of_step

    def _report(self, elapsed: float) -> None:
        """Progress is counted in steps, which differ in length between the parts of a run."""
        settling = self._settling
        # Time and steps are counted up to the end of each part, and the steps done are read off between
        # those.
        # A 0 to start from, and the three stages of burn_in.py. The last runs on into the measurement.
        parts = np.array([0, settling.leaping, settling.coarse, settling.fine + self._expected_duration])
        step_lengths = np.array([1, settling.leap, RATIO * self.plan.dt, self.plan.dt])
        steps_until = np.cumsum(parts / step_lengths)
        steps_done = np.interp(elapsed, np.cumsum(parts), steps_until)
        self._progress(min(float(steps_done / steps_until[-1]), _NEARLY_DONE))


def _as_estimates(combined: dict[str, Combined]) -> dict[str, Estimate]:
    return {
        name: Estimate(value, math.hypot(sampling, step, _ROUNDING * value))
        for name, (value, sampling, step) in combined.items()
    }
