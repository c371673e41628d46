"""A stimulus laid out over one run: its values, its jumps, and how closely it must be followed.

The stimulus s is the level of attractant. A *break* is a time at which s jumps or bends, so that a run must
stop there and not step across. A *stride* is the time from one stop to the next, and a *sample* is a time at
which the response is recorded. Each kind of stimulus makes its `Schedule` (see `protocol.py`).
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

MOST_SAMPLES = 50_000  # of a time course, whose record must fit into memory
SAMPLES_PER_CYCLE = 16  # enough to draw a sine, and to fit its first five harmonics
REPEATING_SHAPES = ("sine", "staircase")

_SAME_TIME = 1e-12  # of the duration: two times this close differ by rounding alone
_NEAR_A_BREAK = 1e3 * _SAME_TIME  # a sample this close to a break would only add a step of no length
_ROUNDING_OF_STRIDES = 1e-6  # so that 3.0000001 strides are three


@dataclass(frozen=True, eq=False)
class Schedule:
    """s from time 0 to `duration`. Before that, the receptor rests at `model.s`."""

    s_at: Callable[[float], float]  # s at a given time
    shape: str  # the kind of stimulus, such as "sine"; a recording with a single jump is a "step"
    duration: float
    onset: float  # when the change begins
    breaks: list[float]  # 0, every jump or bend, and the duration
    levels: tuple[float, float]  # the least and the greatest s
    still_from: float | None  # when s has changed for the last time; None if it changes to the end
    smooth_for: Callable[[float], float]  # how long from a given time ln s is nearly a straight line
    period: float = math.inf  # of a named shape: the length of a pulse, a stair, a cycle or a ramp's fold
    fold: float = 1.0  # of a named shape: the factor by which s changes

    @property
    def final_s(self) -> float:
        """The stimulus just before the end, since a jump at the very end has no effect."""
        return self.s_at(self.duration * (1 - _SAME_TIME))

    @property
    def cycles(self) -> float:
        """How often it repeats itself within the run."""
        return self.duration / self.period if self.shape in REPEATING_SHAPES else 0

    @property
    def is_periodic(self) -> bool:
        """Whether s returns to the same values in every period."""
        return self.shape == "sine"

    @property
    def is_stepwise(self) -> bool:
        """Whether s stays as it is between its jumps."""
        return self.shape not in ("sine", "ramp", "function")

    def since_break(self, time: float) -> float:
        last_break = self.breaks[bisect_right(self.breaks, time) - 1]
        return time - last_break

    def with_breaks(self, times: np.ndarray) -> np.ndarray:
        """These times and the breaks, in order. A time that is a break but for rounding is dropped."""
        nearest_break = np.take(self.breaks, nearest_indices(times, among=self.breaks))
        apart = np.abs(times - nearest_break) > _NEAR_A_BREAK * self.duration
        return np.union1d(times[apart], self.breaks)

    def next_stop(self, now: float, end: float, longest: float) -> float:
        """Where to stop next, on the way from `now` to `end` in equal strides.

        A stride is no longer than `longest`, nor than the time for which ln s is nearly a straight line.
        """
        stride = min(longest, self.smooth_for(now))
        strides = math.ceil((end - now) / stride - _ROUNDING_OF_STRIDES)
        if strides <= 1:
            return end
        return now + (end - now) / strides


def nearest_indices(times: np.ndarray, among: np.ndarray | list[float]) -> np.ndarray:
    """For each of the times, the index of the nearest one in a rising list."""
    return np.interp(times, among, range(len(among))).round().astype(int)
