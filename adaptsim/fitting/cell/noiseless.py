"""The activity a of a unit without noise or walls, at beta = 1, under a stimulus s that moves in steps.

Let m* be the methylation at which the unit has adapted to s, and y = 2 hill (m - m*). Then

    G = a0 e^y / (1 - a0 + a0 e^y),    da/dt = omega_a (G - a),    dy/dt = -2 hill omega_m (a - a0)

and a step in s lowers y by hill times the step in ln s. If a follows G at once, the way back has a
closed form:

    e^(a0 y) - e^(-(1 - a0) y)    decays as e^(-t / tau),    with 1 / tau = 2 hill a0 (1 - a0) omega_m
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.base.checks import check_limit
from adaptsim.model.forces import adaptation_rate

# For solving the closed form. Both floors keep a logarithm finite, and are far below what a can show.
_LEAST_SIZE = 1e-30
_LEAST_LOGARITHM = -80.0
_LAST_CORRECTION = 1e-6  # each of Newton's corrections is about the square of the one before

# For a finite omega_a. `test_the_response_is_that_of_the_equations` holds the accuracy of these two.
_STEPS_PER_FEEDBACK_TIME = 15  # that time is 1 / (hill omega_m), at most half of tau
_ROUNDS = 3  # of improving the guess for G at the end of a step
_MOST_STEPS = 2e6  # one curve then takes seconds, and a fit needs dozens


class Steps(NamedTuple):
    """When ln s changes, and by how much. Before the first change the unit has adapted."""

    time: np.ndarray
    size: np.ndarray

    def before(self, time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each time, the number of the last step and the time since. The start counts as step 0."""
        last_step = np.searchsorted(self.time, time, side="right")
        return last_step, time - np.append(time[0], self.time)[last_step]


def response(steps: Steps, time: np.ndarray, hill: float, a0: float, omega_m: float) -> np.ndarray:
    """a at these times, for an infinite omega_a. A sample at the very time of a step already shows it."""
    rate = adaptation_rate(hill, a0, omega_m)
    waits = np.diff(steps.time, prepend=steps.time[:1])
    kicks = hill * steps.size
    y = 0.0
    y_after_step = [y]  # the start counts as step 0
    for elapsed, kick in zip((rate * waits).tolist(), kicks.tolist(), strict=True):
        y = _relaxed(y, elapsed, a0) - kick
        y_after_step.append(y)

    last_step, since_step = steps.before(time)
    y_at_samples = _all_relaxed(np.array(y_after_step)[last_step], rate * since_step, a0)
    return 0.5 + 0.5 * np.tanh((y_at_samples + _log_odds(a0)) / 2)


def responses(
    steps: Steps, time: np.ndarray, hill: np.ndarray, a0: np.ndarray, omega_m: np.ndarray
) -> np.ndarray:
    """The same for many cells at once, as [sample, cell]. Each parameter has a value for each cell."""
    rate = 2 * hill * a0 * (1 - a0) * omega_m
    waits = np.diff(steps.time, prepend=steps.time[:1])
    last_step, since_step = steps.before(time)
    y = np.zeros(len(hill))
    y_after_step = dict.fromkeys(last_step.tolist(), y)  # only for the steps that a sample follows
    for step, (wait, size) in enumerate(zip(waits, steps.size, strict=True), start=1):
        y = _all_relaxed(y, rate * wait, a0) - hill * size
        if step in y_after_step:
            y_after_step[step] = y

    y_after_last_step = np.array([y_after_step[step] for step in last_step])
    y_at_samples = _all_relaxed(y_after_last_step, np.outer(since_step, rate), a0)
    return 0.5 + 0.5 * np.tanh((y_at_samples + np.log(a0 / (1 - a0))) / 2)


def _log_odds(a0: float) -> float:
    """With this, G = 1/2 + tanh((y + log_odds) / 2) / 2, a form that cannot overflow."""
    return math.log(a0 / (1 - a0))


def _relaxed(y: float, elapsed: float, a0: float) -> float:
    """y after `elapsed` adaptation times. It keeps its sign, so we seek only its size, |y|.

    The logarithm of what decays is  slope * size + ln(1 - e^-size),  and it must fall by `elapsed`.
    """
    slope = a0 + (1 - 2 * a0) if y < 0 else a0  # the first is 1 - a0
    size = abs(y) + _LEAST_SIZE
    rest = -math.expm1(-size)  # 1 - e^-size
    goal = max(slope * size + math.log(rest) - elapsed, _LEAST_LOGARITHM)
    # Newton's method climbs a concave function safely from below, and each of these is a lower bound.
    along_tangent = size - elapsed / (slope - 1 + 1 / rest)
    size = max(goal / slope, along_tangent, math.log1p(math.exp(-abs(goal))))
    while True:
        rest = -math.expm1(-size)
        correction = (goal - slope * size - math.log(rest)) / (slope - 1 + 1 / rest)
        size += correction
        if abs(correction) < _LAST_CORRECTION:
            return math.copysign(size, y)


def _all_relaxed(y: np.ndarray, elapsed: np.ndarray, a0: Numbers) -> np.ndarray:
    """The same, line for line, for all samples at once. For a single number, NumPy is many times slower."""
    slope = np.where(y < 0, a0 + (1 - 2 * a0), a0)
    size = np.abs(y) + _LEAST_SIZE
    rest = -np.expm1(-size)
    goal = np.maximum(slope * size + np.log(rest) - elapsed, _LEAST_LOGARITHM)
    along_tangent = size - elapsed / (slope - 1 + 1 / rest)
    size = np.maximum(np.maximum(goal / slope, along_tangent), np.log1p(np.exp(-np.abs(goal))))
    while True:
        rest = -np.expm1(-size)
        correction = (goal - slope * size - np.log(rest)) / (slope - 1 + 1 / rest)
        size += correction
        if correction.max() < _LAST_CORRECTION:
            return np.copysign(size, y)


def lagging_grid(
    steps: Steps, time: np.ndarray, hill: float, omega_m: float, fineness: float = 1.0
) -> np.ndarray:
    """The times of the samples and of the steps, and enough between them for `lagging_response`.

    A `fineness` below 1 keeps only that share of the times between, for a rough curve.
    """
    start = np.append(steps.time[:1], time[0]).min()
    count = fineness * _STEPS_PER_FEEDBACK_TIME * hill * omega_m * (time[-1] - start)
    check_limit(
        "The number of steps", count, _MOST_STEPS, "Leave omega_a out, or fit a part of the recording."
    )
    even_times = np.linspace(start, time[-1], math.ceil(count) + 2)
    return np.union1d(even_times, np.append(time, steps.time))


def lagging_response(
    steps: Steps, time: np.ndarray, hill: float, a0: float, omega_m: float, omega_a: float, grid: np.ndarray
) -> np.ndarray:
    """a at these times, for a finite omega_a.

    Between two times of the grid, G is taken to move evenly, and a follows that exactly. Where G ends
    depends on a in turn, so we guess, and improve the guess.
    """
    kicks = np.bincount(np.searchsorted(grid, steps.time), weights=hill * steps.size, minlength=len(grid))
    feedback = 2 * hill * omega_m
    log_odds = _log_odds(a0)
    y = 0.0
    a = a0
    a_on_grid = [a]
    # A kick at the last time of the grid is left out, since a has no time to follow it.
    for dt, kick in zip(np.diff(grid).tolist(), kicks.tolist(), strict=False):
        y -= kick
        decay = math.exp(-omega_a * dt)
        mean_decay = -math.expm1(-omega_a * dt) / (omega_a * dt)  # of e^(-omega_a t), over dt
        first_G = 0.5 + 0.5 * math.tanh((y + log_odds) / 2)
        last_G = first_G
        for _ in range(_ROUNDS):
            next_a = last_G + (a - first_G) * decay - (last_G - first_G) * mean_decay
            area = ((first_G + last_G) / 2 - a0) * dt - (next_a - a) / omega_a  # under a - a0
            next_y = y - feedback * area
            last_G = 0.5 + 0.5 * math.tanh((next_y + log_odds) / 2)
        y = next_y
        a = next_a
        a_on_grid.append(a)
    return np.array(a_on_grid)[np.searchsorted(grid, time)]
