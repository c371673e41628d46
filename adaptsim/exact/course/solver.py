"""The response of one unit to a changing stimulus, without sampling, on three grids."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from adaptsim.base.checks import check_limit
from adaptsim.exact.course.evolution import Snapshot, at_rest, stepped
from adaptsim.exact.course.moving_grid import MovingGrid
from adaptsim.model.forces import feedback_rate
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule

MAX_STEPS = 30_000  # on the coarsest grid
_CELLS = 16  # along each axis of that grid


class GridCourse(NamedTuple):
    """What one grid gives."""

    time: np.ndarray
    values: np.ndarray  # [time, (<a>, <m>, heat so far, entropy)]
    before: dict[str, float]  # the steady state at the first stimulus
    after: dict[str, float]  # and at the last


def solve_course(
    model: Model, schedule: Schedule, resolution: float, progress: Callable[[float], None]
) -> list[GridCourse]:
    """Each grid has twice the cells of the last along each axis, and twice the steps."""
    grid, cells = MovingGrid(model, schedule.levels), max(round(_CELLS * resolution), 8)
    longest = 0.5 / feedback_rate(model)
    _check_steps(schedule.duration / min(longest, schedule.smooth_for(schedule.onset)))
    _check_steps(3 * len(schedule.breaks))
    ends = _chosen_times(grid, schedule, cells, longest, resolution, lambda done: progress(0.2 * done))
    courses = []
    for fineness, begun, share in ((1, 0.2, 0.05), (2, 0.25, 0.15), (4, 0.4, 0.6)):
        time = np.interp(np.arange((len(ends) - 1) * fineness + 1) / fineness, range(len(ends)), ends)
        now, before = at_rest(grid, model.s, cells * fineness)
        values = [(*now.cloud.centre, now.heat, now.entropy)]
        for start, end in pairwise(time.tolist()):
            now = _advanced(grid, schedule, now, start, end)
            values.append((*now.cloud.centre, now.heat, now.entropy))
            progress(begun + share * (len(values) / len(time)))
        after = (
            before if schedule.final_s == model.s else at_rest(grid, schedule.final_s, cells * fineness)[1]
        )
        courses.append(GridCourse(time, np.array(values), before, after))
    return courses


def _advanced(grid: MovingGrid, schedule: Schedule, now: Snapshot, start: float, end: float) -> Snapshot:
    return stepped(grid, now, schedule.s_at((start + end) / 2), end - start)


def _chosen_times(
    grid: MovingGrid,
    schedule: Schedule,
    cells: int,
    longest: float,
    resolution: float,
    progress: Callable[[float], None],
) -> list[float]:
    """A trial run. A step is short enough if two of half its length lead to nearly the same means."""
    model, (low, high) = grid.model, schedule.levels
    tolerance = 4e-4 * min(max(model.hill * math.log((high + 1e-6) / (low + 1e-6)), 0.01), 1) / resolution**3
    shortest = 0.01 / max(model.omega_a, 1 / longest)
    now, times = at_rest(grid, model.s, cells)[0], [0.0]
    for first, last in pairwise(schedule.breaks):
        dt = 30 * shortest / resolution
        while (start := times[-1]) < last:
            limit = min(dt, longest / resolution, (last - first) / 3)
            end = schedule.next_stop(start, last, limit)
            middle = (start + end) / 2
            whole = _advanced(grid, schedule, now, start, end)
            halves = _advanced(grid, schedule, _advanced(grid, schedule, now, start, middle), middle, end)
            excess = np.abs(whole.cloud.centre - halves.cloud.centre).max() / tolerance
            swelling = whole.cloud.width[1] / max(now.cloud.width[1], grid.least_widths[1])
            excess = max(excess, (swelling - 1) ** 3)  # a cloud that doubles in one step outgrows the nodes
            if excess < 1 or dt <= shortest:
                now = halves
                times.append(end)
            dt = max((end - start) * min(max(0.8 / (excess + 1e-9) ** (1 / 3), 0.3), 1.3), shortest)
            _check_steps(len(times))
            progress(end / schedule.duration)
    return times


def _check_steps(count: float) -> None:
    check_limit("The solver's steps", count, MAX_STEPS, "Use a shorter duration, or simulate the course.")
