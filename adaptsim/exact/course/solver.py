"""The response of one receptor to a changing stimulus, without sampling.

A trial run chooses the times to step to. The course is then run on three grids, each with twice the cells
along each axis and twice the steps of the last, so that the caller can extrapolate to a vanishing spacing.

What is stepped is the probability of the activity a and the methylation m (evolution.py). <a> and <m> are
their means, and the *cloud* is where that probability lies. The `Schedule` gives the stimulus s at each time.
Its `breaks` are the start, the end, and the times at which s jumps or bends; its `levels` are the least and
the greatest s. G is the activity that s and m call for, and `hill` its steepness (model/forces.py).
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from adaptsim.base.checks import check_limit
from adaptsim.base.progress import Progress
from adaptsim.exact.course.evolution import Snapshot, at_rest, stepped
from adaptsim.exact.course.moving_grid import MovingGrid
from adaptsim.model.forces import feedback_rate
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule

MAX_STEPS = 30_000  # on the coarsest grid; more would keep the user waiting for minutes
_CELLS = 16  # along each axis of that grid, at resolution 1
_FEWEST_CELLS = 8

# The steps of the trial run, at resolution 1. These values trade time against the size of the uncertainty.
# tests/exact/test_course.py checks the accuracy they give.
_LONGEST_STEP = 0.5  # of the time in which the feedback can change G
_SHORTEST_STEP = 0.01  # of the response time of a, or of the longest step if that is less
_FIRST_STEP = 30  # the first step after a break is this many times the shortest
_FEWEST_STEPS = 3  # between two breaks: the cubics that read the course need four samples
_TOLERANCE = 4e-4  # the error of <a> and <m> in one step, for a change of hill * ln(s) by 1 or more
_WEAKEST_CHANGE = 0.01  # a smaller change has a smaller tolerance in proportion, down to this
_NEGLIGIBLE_S = 1e-6  # has no effect on the receptor, and keeps the logarithm finite

# From one step to the next.
_CAUTION = 0.8  # aim below the longest step that would pass, so that few have to be taken again
_MOST_SHRINKING = 0.3  # the least factor between their lengths
_MOST_GROWTH = 1.3  # the greatest
_TINY = 1e-9  # keeps a divisor above 0


class _Stage(NamedTuple):
    """One of the runs, and its stretch of the progress bar."""

    fineness: int  # its cells along an axis, and its time steps, over those of the coarsest grid
    begins_at: float
    share: float

    def within(self, progress: Progress) -> Progress:
        return lambda done: progress(self.begins_at + self.share * done)


_TRIAL = _Stage(fineness=1, begins_at=0.0, share=0.2)
_RUNS = (
    _Stage(fineness=1, begins_at=0.2, share=0.05),
    _Stage(fineness=2, begins_at=0.25, share=0.15),
    _Stage(fineness=4, begins_at=0.4, share=0.6),
)


class GridCourse(NamedTuple):
    """What one grid gives."""

    time: np.ndarray
    values: np.ndarray  # a row for each time: <a>, <m>, the heat so far, and the entropy
    before: dict[str, float]  # the quantities of the steady state at the first stimulus
    after: dict[str, float]  # and at the last


def solve_course(model: Model, schedule: Schedule, resolution: float, progress: Progress) -> list[GridCourse]:
    """The course on each of the three grids, the coarsest first."""
    grid = MovingGrid(model, schedule.levels)
    cells = max(round(_CELLS * resolution), _FEWEST_CELLS)
    _refuse_a_hopeless_course(model, schedule)
    times = _chosen_times(grid, schedule, cells, resolution, _TRIAL.within(progress))
    courses = []
    for run in _RUNS:
        time = _subdivided(times, run.fineness)
        courses.append(_course_on(grid, schedule, cells * run.fineness, time, run.within(progress)))
    return courses


def _subdivided(times: list[float], parts: int) -> np.ndarray:
    """Each step cut into equal parts."""
    steps = len(times) - 1
    step_numbers = np.arange(steps * parts + 1) / parts
    return np.interp(step_numbers, np.arange(steps + 1), times)


def _course_on(
    grid: MovingGrid, schedule: Schedule, cells: int, time: np.ndarray, progress: Progress
) -> GridCourse:
    now, before = at_rest(grid, grid.model.s, cells)
    rows = [_row(now)]
    for start, end in pairwise(time.tolist()):
        now = _advanced(grid, schedule, now, start, end)
        rows.append(_row(now))
        progress(len(rows) / len(time))
    after = before
    if schedule.final_s != grid.model.s:
        _, after = at_rest(grid, schedule.final_s, cells)
    return GridCourse(time, np.array(rows), before, after)


def _row(now: Snapshot) -> list[float]:
    mean_a, mean_m = now.cloud.centre
    return [mean_a, mean_m, now.heat, now.entropy]


def _advanced(grid: MovingGrid, schedule: Schedule, now: Snapshot, start: float, end: float) -> Snapshot:
    """One step, at the stimulus of its middle."""
    return stepped(grid, now, schedule.s_at((start + end) / 2), end - start)


# Choosing the steps. The error of one step grows as the cube of its length.


def _chosen_times(
    grid: MovingGrid, schedule: Schedule, cells: int, resolution: float, progress: Progress
) -> list[float]:
    """A trial run. A step is short enough if two of half its length lead to nearly the same means."""
    model = grid.model
    tolerance = _TOLERANCE * _size_of_change(model, schedule) / resolution**3
    longest = _longest_step(model)
    shortest = _SHORTEST_STEP / max(model.omega_a, 1 / longest)
    now, _ = at_rest(grid, model.s, cells)
    times = [0.0]
    for last_break, next_break in pairwise(schedule.breaks):
        dt = _FIRST_STEP * shortest / resolution
        longest_here = min(longest / resolution, (next_break - last_break) / _FEWEST_STEPS)
        while times[-1] < next_break:
            start = times[-1]
            end = schedule.next_stop(start, next_break, min(dt, longest_here))
            later, excess = _tried_step(grid, schedule, now, start, end, tolerance)
            if excess < 1 or dt <= shortest:
                now = later
                times.append(end)
            dt = max((end - start) * _growth_of_step(excess), shortest)
            _check_steps(len(times))
            progress(end / schedule.duration)
    return times


def _tried_step(
    grid: MovingGrid, schedule: Schedule, now: Snapshot, start: float, end: float, tolerance: float
) -> tuple[Snapshot, float]:
    """The snapshot at the end, and the step's excess: its error over what is allowed."""
    middle = (start + end) / 2
    in_one = _advanced(grid, schedule, now, start, end)
    halfway = _advanced(grid, schedule, now, start, middle)
    in_two = _advanced(grid, schedule, halfway, middle, end)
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


def _refuse_a_hopeless_course(model: Model, schedule: Schedule) -> None:
    """Say at once what the trial run would find only after a long time."""
    # `smooth_for` is how long ln s stays nearly a straight line, here from the `onset` of its change.
    usual_step = min(_longest_step(model), schedule.smooth_for(schedule.onset))
    _check_steps(schedule.duration / usual_step)
    _check_steps(_FEWEST_STEPS * len(schedule.breaks))


def _check_steps(count: float) -> None:
    check_limit("The solver's steps", count, MAX_STEPS, "Use a shorter duration, or simulate the course.")
