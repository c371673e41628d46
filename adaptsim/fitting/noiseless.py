"""The activity of a unit without noise or walls, at beta = 1, under a stimulus that moves in steps.

Let y = 2 hill (m - m*), so that G = a0 e^y / (1 - a0 + a0 e^y). A step in s lowers y by hill times the step
in ln s. If a follows G at once, the way back has a closed form:

    e^(a0 y) - e^(-(1 - a0) y)    decays as e^(-t / tau),    with 1 / tau = 2 hill a0 (1 - a0) omega_m
"""

import math
from typing import Any, NamedTuple

import numpy as np

from adaptsim.base.checks import check_limit
from adaptsim.model.forces import adaptation_rate


class Steps(NamedTuple):
    """When ln s changes, and by how much. Before the first change the unit has adapted."""

    time: np.ndarray
    size: np.ndarray


def response(steps: Steps, time: np.ndarray, hill: float, a0: float, omega_m: float) -> np.ndarray:
    """a at these times, for an infinite omega_a. A sample at the very time of a step already shows it."""
    rate, y, after_steps = adaptation_rate(hill, a0, omega_m), 0.0, [0.0]
    waits = np.diff(steps.time, prepend=steps.time[:1])
    for fading, kick in zip((rate * waits).tolist(), (hill * steps.size).tolist(), strict=True):
        y = _relaxed(y, fading, a0, math) - kick
        after_steps.append(y)
    last = np.searchsorted(steps.time, time, side="right")
    since = time - np.append(time[0], steps.time)[last]
    return _activation(_relaxed(np.array(after_steps)[last], rate * since, a0, np), a0, np)


def _activation(y: Any, a0: float, maths: Any) -> Any:
    return 0.5 + 0.5 * maths.tanh((y + math.log(a0 / (1 - a0))) / 2)


def _relaxed(y: Any, fading: Any, a0: float, maths: Any) -> Any:
    """y after `fading` adaptation times. `maths` is math for a number, which is faster, or np for arrays."""
    larger, largest = (max, abs) if maths is math else (np.maximum, np.max)
    slope, size = a0 + (y < 0) * (1 - 2 * a0), abs(y) + 1e-30
    goal = larger(slope * size + maths.log(-maths.expm1(-size)) - fading, -80.0)  # ln of what decays
    # Newton's method climbs a concave function safely from below, and each of these is a lower bound.
    size = larger(larger(goal / slope, size - fading / slope), maths.log1p(maths.exp(-abs(goal))))
    while True:
        rest = -maths.expm1(-size)
        step = (goal - slope * size - maths.log(rest)) / (slope - 1 + 1 / rest)
        size = size + step
        if largest(step) < 1e-6:
            return maths.copysign(size, y)


def lagging_grid(steps: Steps, time: np.ndarray, hill: float, omega_m: float) -> np.ndarray:
    """The samples and the steps, and enough times between them for `lagging_response`."""
    first = np.append(steps.time[:1], time[0]).min()
    count = 15 * hill * omega_m * (time[-1] - first)
    check_limit("The number of steps", count, 2e6, "Leave omega_a out, or fit a part of the recording.")
    return np.union1d(np.linspace(first, time[-1], math.ceil(count) + 2), np.append(time, steps.time))


def lagging_response(
    steps: Steps, time: np.ndarray, hill: float, a0: float, omega_m: float, omega_a: float, grid: np.ndarray
) -> np.ndarray:
    """a at these times, for a finite omega_a. Within a step of the grid, G is taken to move evenly."""
    kicks = np.bincount(np.searchsorted(grid, steps.time), hill * steps.size, len(grid))
    y, a, course, feedback = 0.0, a0, [a0], 2 * hill * omega_m
    for dt, kick in zip(np.diff(grid).tolist(), kicks.tolist(), strict=False):
        y -= kick
        first = last = _activation(y, a0, math)
        share = -math.expm1(-omega_a * dt) / (omega_a * dt)  # the mean of e^(-omega_a t) over the step
        for _ in range(3):
            next_a = last + (a - first) * math.exp(-omega_a * dt) - (last - first) * share
            area = ((first + last) / 2 - a0) * dt - (next_a - a) / omega_a  # under a - a0
            last = _activation(y - feedback * area, a0, math)
        y, a = y - feedback * area, next_a
        course.append(a)
    return np.array(course)[np.searchsorted(grid, time)]
