"""The settings of a simulated time course, filled in from the model where the user gave none.

The walkers settle, rest, and follow the stimulus. If s ends at a new level, they settle and rest once more.
The rests give the values that the response is measured against.

*Walkers* are simulated copies of the model, each with one or more *units* (receptors). To *settle* is to run
unobserved until the steady state is reached; the first settling is the *burn-in*. A *rest* is observed, at a
constant stimulus s, and a *look* is one observation. omega_a is the rate of the fast activity a, and omega_m
that of the slow adaptation.

The `Schedule` is the stimulus over time. Its `levels` are the least and the greatest s, and `still_from` is
when s changes for the last time, or None if it never stops.
"""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.base.digits import rounded
from adaptsim.experiments.driver import pieces
from adaptsim.experiments.extrapolation import RATIO, coarse_step_warnings, fine_step
from adaptsim.experiments.few_walkers import few_walkers_warnings
from adaptsim.experiments.given import Given
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.walkers.forecast.misplaced_walls import stiff_wall_doubt, stiff_wall_warnings
from adaptsim.walkers.forecast.relaxation import (
    SETTLING_TIMES,
    recovery_time,
    relaxation_time,
    settling_warnings,
)
from adaptsim.walkers.forecast.step_size import STEP_BIAS, default_step
from adaptsim.walkers.settings import check_size, check_steps

_USUAL_SIZE = 16384  # walkers times units; with more, a step gets no cheaper for each
_FEWEST_WALKERS = 64  # one for each of the groups whose scatter gives the uncertainties
_THRIFTY_WORK = 1e8  # steps of one unit of one walker: a second or two
_FEWEST_THRIFTY_WALKERS = 512
_FREE_SIZE = 2048  # walkers times units; up to here, a step's time goes into calling NumPy, and hardly grows
_THRIFTY_BIAS = 6 * STEP_BIAS  # of the step, before it is extrapolated away
_LONGEST_BURN_IN = 300  # in 1 / omega_m; a model that needs more gets a warning instead

# Rests, in response times 1 / omega_a.
_SHORTEST_REST = 4
_REST_FOR_ACTIVITY = 25  # enough where the resting rate of heat comes from the second rest

# The gap between two looks.
_SHARE_OF_FAST_TIME = 0.6  # of a's response time, just after a jump, so that the peak has several samples
_LOOKS_WHILE_AGE_DOUBLES = 8  # the gap then grows by the time since that jump, over this
_SHARE_OF_SLOW_TIME = 0.25  # of the time of adaptation: the gap grows no further until m has come to rest
_FEWEST_LOOKS = 400  # in a whole course


@dataclass(frozen=True, eq=False)
class CoursePlan:
    """How many walkers there are, how long their step is, and how long each part of the run lasts."""

    model: Model
    schedule: Schedule
    given: Given
    walkers: int
    dt: float  # the shorter of the two time steps (driver.py); it may be cut to fit between looks
    burn_in: float
    first_rest: float
    second_settling: float  # these two are 0 unless s ends at a new level
    second_rest: float

    @classmethod
    def make(cls, model: Model, schedule: Schedule, given: Given, *, thrifty: bool) -> "CoursePlan":
        """A `thrifty` plan makes up for a long run with fewer walkers, unless their number was given."""
        walkers = given.walkers or _usual_walkers(model)
        check_size(model, walkers)
        dt = fine_step(model, given.dt) if given.dt else _needed_step(model, schedule, STEP_BIAS)
        spare = 1.0  # the walkers, over those that the work pays for
        if thrifty and not given.walkers:
            paid_for = min(walkers, _affordable_walkers(model, schedule.duration, dt))
            walkers = max(paid_for, _FREE_SIZE // model.units) if model.T > 0 else paid_for
            spare = walkers / paid_for
        if spare > 1 and not given.dt:  # a few walkers are too noisy to show a somewhat larger bias
            dt = _needed_step(model, schedule, _THRIFTY_BIAS)
        burn_in = _usual_burn_in(model) if given.burn_in is None else given.burn_in

        # The noise of a resting rate of heat is multiplied by the duration, so that rest must be long.
        long_rest = max(schedule.duration / 2 / spare, _SHORTEST_REST / model.omega_a)
        if schedule.still_from is None or schedule.final_s == model.s:
            plan = cls(model, schedule, given, walkers, dt, burn_in, long_rest, 0.0, 0.0)
        else:
            short_rest = min(long_rest, _REST_FOR_ACTIVITY / model.omega_a)
            at_rest_from = schedule.still_from + recovery_time(model, schedule.final_s)
            settling = max(at_rest_from - schedule.duration, 0)
            plan = cls(model, schedule, given, walkers, dt, burn_in, short_rest, settling, long_rest)
        check_steps(plan.whole_time, dt)
        return plan

    @property
    def whole_time(self) -> float:
        rests = self.first_rest + self.second_settling + self.second_rest
        return self.burn_in + self.schedule.duration + rests

    def times_to_look(self, wanted: np.ndarray, may_skip: bool) -> list[float]:
        """The wanted times and every jump, and as many between them as the response needs.

        Where the walkers have come to rest after a jump, only noise is left to see. There it `may_skip` most.
        """
        schedule = self.schedule
        has_peak = schedule.shape != "sine"
        at_rest_after = self._time_to_come_to_rest() if may_skip else math.inf
        times = [0.0]
        for end in schedule.with_breaks(wanted)[1:].tolist():
            if schedule.since_break(times[-1]) > at_rest_after:
                is_jump = schedule.since_break(end) == 0
                if is_jump or end - times[-1] > _gap_at_rest(schedule, times[-1]):
                    times.append(end)
                continue
            while times[-1] < end:
                gap = longest_gap(self.model, schedule, times[-1]) if has_peak else math.inf
                times.append(schedule.next_stop(times[-1], end, gap))
        return times

    def resting_step(self, times: list[float]) -> float:
        """The step in the rests, for a course with looks at these times.

        Close looks shorten the step. If its bias is large, a rest must have as much of it as the course has
        on average, so that it cancels in the extra heat. The bias grows as the square of the step.
        """
        if self.given.dt or self.dt <= _needed_step(self.model, self.schedule, STEP_BIAS):
            return self.dt
        gaps = np.diff(times)
        lengths = gaps / self.steps_between(times)
        return math.sqrt(np.average(np.square(lengths), weights=gaps))

    def steps_between(self, times: list[float]) -> np.ndarray:
        """The number of fine steps from each look to the next. A whole number of coarse ones must fit."""
        return np.array([RATIO * pieces(gap, RATIO * self.dt) for gap in np.diff(times).tolist()])

    def _time_to_come_to_rest(self) -> float:
        """After the largest jump there could be, up or down."""
        if not self.schedule.is_stepwise:
            return math.inf
        low, high = self.schedule.levels
        upwards = recovery_time(self.model.replace(s=low), high)
        downwards = recovery_time(self.model.replace(s=high), low)
        return max(upwards, downwards)

    def warnings(self) -> list[str]:
        model = self.model
        width_at_a_wall = math.sqrt(model.T) / 4
        extremes = [model.replace(s=s) for s in self.schedule.levels]
        # Stiff links between units can misplace a wall. This is how far, as a share of that width.
        misplacement = max(stiff_wall_doubt(each, self.dt, width_at_a_wall) for each in extremes)
        return [
            *self._settling_warnings(),
            *few_walkers_warnings(model, self.walkers),
            *stiff_wall_warnings(model, misplacement),
            *coarse_step_warnings(model, self.given.dt),
        ]

    def _settling_warnings(self) -> list[str]:
        schedule = self.schedule
        if self.model.T == 0:
            return []
        at_first = settling_warnings(self.model, self.burn_in, schedule.duration / 2)
        if at_first or not self.second_rest:
            return at_first
        at_last_level = self.model.single_unit().replace(s=schedule.final_s)
        time_there = schedule.duration + self.second_settling - (schedule.still_from or 0)
        if not settling_warnings(at_last_level, time_there, self.second_rest):
            return []
        return [
            "The walkers do not reach the steady state of the last stimulus, so the extra heat is in "
            "doubt. For one unit, use the method solve (`adaptsim solve`)."
        ]


def _needed_step(model: Model, schedule: Schedule, bias: float) -> float:
    return min(default_step(model.replace(s=s), bias) for s in (model.s, *schedule.levels))


def _usual_walkers(model: Model) -> int:
    if model.T == 0:
        return 2  # without noise, all walkers are alike
    return max(_FEWEST_WALKERS, _USUAL_SIZE // model.units)


def _affordable_walkers(model: Model, duration: float, dt: float) -> int:
    """As many walkers as the thrifty amount of work pays for, rounded down to a power of two."""
    affordable = max(_THRIFTY_WORK * dt / duration / model.units, _FEWEST_THRIFTY_WALKERS)
    return 2 ** int(math.log2(affordable))


def _usual_burn_in(model: Model) -> float:
    return rounded(min(SETTLING_TIMES * relaxation_time(model), _LONGEST_BURN_IN / model.omega_m), digits=2)


def _gap_at_rest(schedule: Schedule, now: float) -> float:
    return min(schedule.since_break(now) / _LOOKS_WHILE_AGE_DOUBLES, schedule.duration / _FEWEST_LOOKS)


def longest_gap(model: Model, schedule: Schedule, now: float) -> float:
    """The longest time between two looks: short just after a jump, and longer once the fast response ends."""
    slow_rate = model.omega_m * max(model.hill, 1)
    just_after_a_jump = _SHARE_OF_FAST_TIME / max(model.omega_a, slow_rate)
    long_after = max(_SHARE_OF_SLOW_TIME / slow_rate, just_after_a_jump)
    grown = just_after_a_jump + schedule.since_break(now) / _LOOKS_WHILE_AGE_DOUBLES
    return min(grown, long_after)
