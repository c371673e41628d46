"""Choosing the times that the solver of a course steps to, by a trial run on its coarsest grid.

The error of one step grows as the cube of its length. What is stepped is the probability of the activity a
and the methylation m (evolution.py). <a> and <m> are their means, and the *cloud* is where that probability
lies. The `Schedule` gives the stimulus s at each time. Its `breaks` are the start, the end, and the times at
which s jumps or bends; its `levels` are the least and the greatest s. G is the activity that s and m call
for, and `hill` its steepness (model/forces.py).
"""

import math

import numpy as np

from adaptsim.base.checks import check_limit
from adaptsim.base.progress import Progress
from adaptsim.exact.course.evolution import Snapshot, at_rest, stepped
from adaptsim.exact.course.moving_grid import MovingGrid
from adaptsim.model.forces import feedback_rate
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule

MAX_STEPS = 30_000  # on the coarsest grid; more would keep the user waiting for minutes

# The steps of the trial run, at resolution 1. These values trade time against the size of the uncertainty.
# tests/exact/test_course.py checks the accuracy they give.
_LONGEST_STEP = 0.5  # of the time in which the feedback can change G
_SHORTEST_STEP = 0.01  # of the response time of a, or of the longest step if that is less
_FIRST_STEP = 30  # the first step after a break is this many times the shortest
_FEWEST_STEPS = 3  # between two breaks: the cubics that read the course need four samples
_TOLERANCE = 4e-4  # the error of <a> and <m> in one step, for a change of hill * ln(s) by 1 or more
_WEAKEST_CHANGE = 0.01  # a smaller change has a smaller tolerance in proportion, down to this
_NEGLIGIBLE_S = 1e-6  # has no effect on the receptor, and keeps the logarithm finite
_MORE_STEPS = 1.1  # a period that needs this many times the steps of the last is not like it

# From one step to the next.
_CAUTION = 0.8  # aim below the longest step that would pass, so that few have to be taken again
_MOST_SHRINKING = 0.3  # the least factor between their lengths
_MOST_GROWTH = 1.3  # the greatest
_TINY = 1e-9  # keeps a divisor above 0


def advanced(grid: MovingGrid, schedule: Schedule, now: Snapshot, start: float, end: float) -> Snapshot:
    """One step, at the stimulus of its middle."""
    return stepped(grid, now, schedule.s_at((start + end) / 2), end - start)


class _Trial:
    """A run that chooses its `times`. A step is short enough if two halves of it give the same means."""

    def __init__(
        self, grid: MovingGrid, schedule: Schedule, cells: int, resolution: float, progress: Progress
    ) -> None:
        model = grid.model
        self.times = [0.0]
        self._grid = grid
        self._schedule = schedule
        self._progress = progress
        self._tolerance = _TOLERANCE * _size_of_change(model, schedule) / resolution**3
        self._shortest = _SHORTEST_STEP / max(model.omega_a, 1 / _longest_step(model))
        self._longest = _longest_step(model) / resolution
        self._first = _FIRST_STEP * self._shortest / resolution
        self._dt = self._first
        self._now, _ = at_rest(grid, model.s, cells)

    def go_to(self, stop: float) -> list[float]:
        """No break may lie on the way. Returns the times that were added."""
        count = len(self.times)
        if self._schedule.since_break(self.times[-1]) == 0:
            self._dt = self._first
        longest = min(self._longest, (stop - self.times[-1]) / _FEWEST_STEPS)
        while self.times[-1] < stop:
            start = self.times[-1]
            end = self._schedule.next_stop(start, stop, min(self._dt, longest))
            later, excess = _tried_step(self._grid, self._schedule, self._now, start, end, self._tolerance)
            if excess < 1 or self._dt <= self._shortest:
                self._now = later
                self.times.append(end)
            self._dt = max((end - start) * _growth_of_step(excess), self._shortest)
            _check_steps(len(self.times))
            self._progress(end / self._schedule.duration)
        return self.times[count:]


def chosen_times(
    grid: MovingGrid, schedule: Schedule, cells: int, resolution: float, progress: Progress
) -> list[float]:
    trial = _Trial(grid, schedule, cells, resolution, progress)
    *breaks, end = schedule.breaks[1:]
    for each in breaks:
        trial.go_to(each)
    if schedule.is_periodic:
        return _repeating_times(trial, schedule)
    trial.go_to(end)
    return trial.times


def _repeating_times(trial: _Trial, schedule: Schedule) -> list[float]:
    """Once a period needs no more steps than the one before, all later periods take over its steps.

    The periods are counted back from the end of the run, so only the first is not whole.
    """
    period = schedule.period
    later_periods = max(round((schedule.duration - schedule.onset) / period) - 1, 0)
    ends = [schedule.duration - ahead * period for ahead in range(later_periods, -1, -1)]
    steps_per_time = 0.0
    for index, end in enumerate(ends):
        start = trial.times[-1]
        pattern = np.array(trial.go_to(end)) - end
        before = steps_per_time
        steps_per_time = len(pattern) / (end - start)
        if steps_per_time <= _MORE_STEPS * before:
            repeats = np.add.outer(ends[index + 1 :], pattern).ravel().tolist()
            _check_steps(len(trial.times) + len(repeats))
            return trial.times + repeats
    return trial.times


def _tried_step(
    grid: MovingGrid, schedule: Schedule, now: Snapshot, start: float, end: float, tolerance: float
) -> tuple[Snapshot, float]:
    """The snapshot at the end, and the step's excess: its error over what is allowed."""
    middle = (start + end) / 2
    in_one = advanced(grid, schedule, now, start, end)
    halfway = advanced(grid, schedule, now, start, middle)
    in_two = advanced(grid, schedule, halfway, middle, end)
    error = np.abs(in_one.cloud.centre - in_two.cloud.centre).max()

    # A cloud that doubles its width in one step outgrows the nodes, so that too is an excess of 1.
    _, old_width_m = now.cloud.width
    _, new_width_m = in_one.cloud.width
    swelling = new_width_m / max(old_width_m, grid.least_width_m)
    return in_two, max(error / tolerance, (swelling - 1) ** 3)


def _growth_of_step(excess: float) -> float:
    """The factor from the length of one step to that of the next."""
    ideal = _CAUTION / (excess + _TINY) ** (1 / 3)
    return min(max(ideal, _MOST_SHRINKING), _MOST_GROWTH)


def _size_of_change(model: Model, schedule: Schedule) -> float:
    """How far hill * ln(s) ranges, but at most 1. A small response is in proportion to this."""
    least, most = schedule.levels
    change = model.hill * math.log((most + _NEGLIGIBLE_S) / (least + _NEGLIGIBLE_S))
    return min(max(change, _WEAKEST_CHANGE), 1)


def _longest_step(model: Model) -> float:
    return _LONGEST_STEP / feedback_rate(model)


def refuse_a_hopeless_course(model: Model, schedule: Schedule) -> None:
    """Say at once what the trial run would find only after a long time."""
    # `smooth_for` is how long ln s stays nearly a straight line, here from the `onset` of its change.
    usual_step = min(_longest_step(model), schedule.smooth_for(schedule.onset))
    _check_steps(schedule.duration / usual_step)
    _check_steps(_FEWEST_STEPS * len(schedule.breaks))


def _check_steps(count: float) -> None:
    check_limit("The solver's steps", count, MAX_STEPS, "Use a shorter duration, or simulate the course.")
