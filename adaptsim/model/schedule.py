"""A stimulus laid out over one run: its values, its jumps, and how closely it must be followed."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from adaptsim.base.checks import NON_NEGATIVE
from adaptsim.model.parameters import Model
from adaptsim.model.recording import Recording
from adaptsim.model.stimuli import Stimulus

_SAME_TIME = 1e-12  # of the duration


@dataclass(frozen=True, eq=False)
class Schedule:
    """s from time 0 to `duration`. Before that, the unit rests at `model.s`."""

    s_at: Callable[[float], float]
    shape: Stimulus | None  # None for a function, and for a recording that is more than one step
    duration: float
    onset: float
    breaks: list[float]  # 0, every jump or bend, and the duration
    levels: tuple[float, float]  # the least and the greatest s
    still_from: float | None  # when s has changed for the last time; None if it never has
    smooth_for: Callable[[float], float]  # how long from a given time ln s is nearly a straight line

    @classmethod
    def of_shape(cls, model: Model, shape: Stimulus, duration: float) -> "Schedule":
        s_at, breaks = partial(shape.value, model.s), [0.0, *shape.jumps(0, duration), duration]
        turns = [shape.onset + shape.period * quarter / 4 for quarter in (0, 1, 3)]
        levels = [model.s, *(s_at(time) for time in (*turns, duration) if time <= duration)]
        end = {"step": shape.onset, "pulse": shape.onset + shape.period}.get(shape.shape, math.inf)
        smooth = {"sine": shape.period / 16, "ramp": shape.period / 2}.get(shape.shape, math.inf)
        smooth /= max(1, model.hill * abs(math.log(shape.fold)))
        return cls(
            s_at,
            shape,
            duration,
            shape.onset,
            breaks,
            (min(levels), max(levels)),
            end if end < duration else None,
            lambda time: smooth if time >= shape.onset else math.inf,
        )

    @classmethod
    def of_function(cls, model: Model, function: Callable[[float], float], duration: float) -> "Schedule":
        """A function is scanned for its jumps and bends. What fits between two looks goes unseen."""

        def s_at(time: float) -> float:
            return NON_NEGATIVE.check("stimulus(t)", function(time))

        time = np.linspace(0, duration, int(min(max(20 * model.omega_a * duration, 4000), 200_000)))
        s = np.array([s_at(each) for each in time.tolist()])
        changes = model.hill * np.diff(np.log(s + 1e-6))  # a smaller s has no effect
        around = np.pad(changes, 1, mode="reflect")
        sudden = np.abs(changes) > 3 * np.minimum(np.abs(around[2:]), np.abs(around[:-2])) + 1e-4
        found = {at: _jump_between(s_at, time[at], time[at + 1]) for at in np.flatnonzero(sudden)}
        jumps = {at: jump for at, jump in found.items() if jump is not None}
        moving = np.flatnonzero(changes)
        last = jumps.get(moving[-1], time[moving[-1] + 1]) if len(moving) else 0.0

        tolerance = 0.005 * min(np.ptp(np.append(0, np.cumsum(changes))), 1) + 1e-9
        changes[list(jumps)] = 0
        bends = np.sqrt(np.abs(np.diff(changes, prepend=changes[0])) / (8 * tolerance))
        pieces = np.append(0, np.cumsum(bends + 1e-9))  # the straight pieces needed up to each time

        def smooth_for(now: float) -> float:
            return float(np.interp(np.interp(now, time, pieces) + 1, pieces, time, right=math.inf)) - now

        inside = [jump for jump in jumps.values() if 1e-9 < jump / duration < 1 - 1e-9]
        still_from = float(last) if last < 0.99 * duration else None
        return cls(
            s_at, None, duration, 0.0, [0.0, *inside, duration], (s.min(), s.max()), still_from, smooth_for
        )

    @classmethod
    def of_recording(cls, recording: Recording, duration: float) -> "Schedule":
        """Time counts from its first row."""
        time, s = np.subtract(recording.time, recording.time[0]), np.array(recording.s)
        lasting = np.append(np.diff(time) > 0, True)  # of two rows with one time, the later holds
        time, s = time[lasting], s[lasting]
        new = (np.diff(s, prepend=recording.s[0]) != 0) & (time < duration * (1 - 1e-9))
        jumps, levels = time[new].tolist(), [recording.s[0], *s[new].tolist()]
        is_step = len(jumps) == 1 and 1e-12 * levels[0] < levels[1] < 1e12 * levels[0]
        return cls(
            lambda now: levels[bisect_right(jumps, now)],
            Stimulus("step", levels[1] / levels[0], onset=jumps[0]) if is_step else None,
            duration,
            jumps[0] if jumps else 0.0,
            [0.0, *filter(None, jumps), duration],
            (min(levels), max(levels)),
            jumps[-1] if jumps else 0.0,
            lambda now: math.inf,
        )

    @property
    def final_s(self) -> float:
        return self.s_at(self.duration * (1 - _SAME_TIME))

    def since_break(self, time: float) -> float:
        return time - self.breaks[bisect_right(self.breaks, time) - 1]

    def with_breaks(self, times: np.ndarray) -> np.ndarray:
        """These times and the breaks, in order. A time that only rounding parts from a break gives way."""
        nearest = np.take(
            self.breaks, np.interp(times, self.breaks, range(len(self.breaks))).round().astype(int)
        )
        return np.union1d(times[np.abs(times - nearest) > 1e3 * _SAME_TIME * self.duration], self.breaks)

    def next_stop(self, now: float, end: float, longest: float) -> float:
        """The first of equal strides to `end` that are no longer than `longest`, and that s allows."""
        strides = math.ceil((end - now) / min(longest, self.smooth_for(now)) - 1e-6)
        return now + (end - now) / strides if strides > 1 else end


def _jump_between(s_at: Callable[[float], float], early: float, late: float) -> float | None:
    """Halve the interval, always keeping the larger change. A jump stays; a steep slope melts away."""
    whole = abs(s_at(late) - s_at(early))
    for _ in range(36):
        middle = (early + late) / 2
        if abs(s_at(middle) - s_at(early)) > abs(s_at(late) - s_at(middle)):
            late = middle
        else:
            early = middle
    return float(late) if abs(s_at(late) - s_at(early)) > whole / 10 else None
