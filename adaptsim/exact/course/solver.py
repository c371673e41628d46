"""The response of one receptor to a changing stimulus, without sampling.

trial.py chooses the times to step to. The course is then run on three grids, each with twice the cells along
each axis and twice the steps of the last, so that the caller can extrapolate to a vanishing spacing.

What is stepped is the probability of the activity a and the methylation m (evolution.py), and <a> and <m> are
their means. The `Schedule` gives the stimulus s at each time. If that repeats, the finer grids are stepped
only until the rest can be foreseen (periodic.py).
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from adaptsim.base.progress import Progress
from adaptsim.exact.course.evolution import Snapshot, at_rest
from adaptsim.exact.course.moving_grid import MovingGrid
from adaptsim.exact.course.periodic import Cycle, continued, rows_needed
from adaptsim.exact.course.trial import advanced, chosen_times, refuse_a_hopeless_course
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule

_CELLS = 16  # along each axis of the coarsest grid, at resolution 1
_FEWEST_CELLS = 8


class _Stage(NamedTuple):
    """One of the runs, and its stretch of the progress bar."""

    fineness: int  # its cells along an axis, and its time steps, over those of the coarsest grid
    begins_at: float
    share: float

    def within(self, progress: Progress) -> Progress:
        return lambda done: progress(self.begins_at + self.share * done)


_TRIAL = _Stage(fineness=1, begins_at=0.0, share=0.2)
_COARSEST = _Stage(fineness=1, begins_at=0.2, share=0.1)
_FINER = (_Stage(fineness=2, begins_at=0.3, share=0.2), _Stage(fineness=4, begins_at=0.5, share=0.5))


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
    refuse_a_hopeless_course(model, schedule)
    times = chosen_times(grid, schedule, cells, resolution, _TRIAL.within(progress))
    coarsest = _course_on(grid, schedule, cells, np.array(times), _COARSEST.within(progress))
    stop = _time_to_stop(schedule, coarsest)
    courses = [coarsest]
    for run in _FINER:
        time = _subdivided(times, run.fineness)
        stepped_to = time[: np.searchsorted(time, stop, side="right")]
        course = _course_on(grid, schedule, cells * run.fineness, stepped_to, run.within(progress))
        courses.append(_completed(course, time, schedule))
    return courses


def _time_to_stop(schedule: Schedule, whole: GridCourse) -> float:
    """The end, or the time from which a response that repeats can be foreseen."""
    if not schedule.is_periodic:
        return math.inf
    cycle = Cycle(schedule.onset, schedule.period)
    return whole.time[rows_needed(whole.time, whole.values, cycle, whole.before["dissipation"]) - 1]


def _completed(course: GridCourse, time: np.ndarray, schedule: Schedule) -> GridCourse:
    values = continued(time, course.values, Cycle(schedule.onset, schedule.period))
    return course._replace(time=time, values=values)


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
        now = advanced(grid, schedule, now, start, end)
        rows.append(_row(now))
        progress(len(rows) / len(time))
    after = before
    if schedule.final_s != grid.model.s:
        _, after = at_rest(grid, schedule.final_s, cells)
    return GridCourse(time, np.array(rows), before, after)


def _row(now: Snapshot) -> list[float]:
    mean_a, mean_m = now.cloud.centre
    return [mean_a, mean_m, now.heat, now.entropy]
