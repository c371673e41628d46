"""A stimulus that a program gives as a function of time. It is scanned for its jumps and bends.

The stimulus s is the level of attractant. The receptor, or *unit*, responds to hill * ln s, here called the
*drive*; `hill` is the steepness of that response. Its activity a follows within the *response time* 1 /
omega_a.

A run must stop at each jump of s, and take short steps where s bends. A function does not tell where those
are, so it is called at many evenly spaced times, the *looks*. A *gap* lies between two looks, and the *swing*
is the whole range that the drive covers. The findings go into a `Schedule`. The base class, in `protocol.py`,
says what each public method is for.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.documents import Document
from adaptsim.base.setting import NON_NEGATIVE
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus, RecoveryTime
from adaptsim.model.stimuli.schedule import Schedule

# The scan. What fits between two of its looks goes unseen, and is too brief for a to follow.
_LOOKS_PER_RESPONSE_TIME = 20
_FEWEST_LOOKS = 4000  # these cost next to nothing
_MOST_LOOKS = 200_000  # a fraction of a second, for a simple function
_NEGLIGIBLE_S = 1e-6  # has no effect on the receptor, and keeps the logarithm finite

# A jump is suspected where the drive changes by this many times as much as just before or after.
_SUDDEN = 3
_LEAST_JUMP = 1e-4  # of the drive; a smaller one moves a by less than any run can see
_HALVINGS = 36  # place a jump to 1e-11 of the gap between two looks
_SHARE_OF_A_JUMP = 10  # a true jump keeps over a tenth of the gap's change through all the halvings

_STRAIGHT_ENOUGH = 0.005  # of the drive's swing: how far it may lie from a straight piece
_TINY = 1e-9  # keeps a sum rising, a divisor above 0, and a jump apart from the ends of the run
_LAST_STILL_MOMENT = 0.99  # of the duration: what changes later than this has not been seen to end


@dataclass(frozen=True)
class FunctionOfTime(ChangingStimulus):
    """s = function(t), for t >= 0. The unit rests at function(0) beforehand."""

    function: Callable[[float], float]
    shape = "function"

    def resting_level(self, s: float) -> float:
        return NON_NEGATIVE.check("stimulus(0)", self.function(0.0))

    def value(self, s: float, time: float) -> float:
        """A function brings its own level, so it has no use for the model's `s`."""
        return self._s_at(time)

    def _s_at(self, time: float) -> float:
        return NON_NEGATIVE.check("stimulus(t)", self.function(time))

    def usual_duration(self, model: Model, recovery_time: RecoveryTime) -> float:
        raise InputError("A function of time does not say when to stop. Give a duration too.")

    def to_dict(self) -> Document:
        return {"stimulus": self.shape}

    def schedule(self, model: Model, duration: float) -> Schedule:
        looks = _LOOKS_PER_RESPONSE_TIME * model.omega_a * duration
        time = np.linspace(0, duration, int(np.clip(looks, _FEWEST_LOOKS, _MOST_LOOKS)))
        s = np.array([self._s_at(each) for each in time.tolist()])
        changes = model.hill * np.diff(np.log(s + _NEGLIGIBLE_S))  # of the drive, hill * ln s, in each gap
        jumps = self._find_jumps(time, changes)
        inner_jumps = [jump for jump in jumps.values() if _TINY < jump / duration < 1 - _TINY]
        last_change = _last_change(time, changes, jumps)
        still_from = last_change if last_change < _LAST_STILL_MOMENT * duration else None
        return Schedule(
            s_at=self._s_at,
            shape=self.shape,
            duration=duration,
            onset=0.0,
            breaks=[0.0, *inner_jumps, duration],
            levels=(s.min(), s.max()),
            still_from=still_from,
            smooth_for=_smoothness(time, changes, list(jumps)),
        )

    def _find_jumps(self, time: np.ndarray, changes: np.ndarray) -> dict[int, float]:
        """The time of each jump, by the number of the gap between two looks that it lies in."""
        sizes = np.pad(np.abs(changes), 1, mode="reflect")
        calmer_neighbour = np.minimum(sizes[2:], sizes[:-2])
        suspected = np.abs(changes) > _SUDDEN * calmer_neighbour + _LEAST_JUMP
        jumps = {}
        for gap in np.flatnonzero(suspected).tolist():
            jump = self._jump_between(time[gap], time[gap + 1])
            if jump is not None:
                jumps[gap] = jump
        return jumps

    def _jump_between(self, early: float, late: float) -> float | None:
        """Halve the interval, always keeping the larger change. A jump stays; a steep slope melts away."""

        def change(start: float, end: float) -> float:
            return abs(self._s_at(end) - self._s_at(start))

        whole = change(early, late)
        for _ in range(_HALVINGS):
            middle = (early + late) / 2
            if change(early, middle) > change(middle, late):
                late = middle
            else:
                early = middle
        return float(late) if change(early, late) > whole / _SHARE_OF_A_JUMP else None


def _last_change(time: np.ndarray, changes: np.ndarray, jumps: dict[int, float]) -> float:
    """When s changes for the last time: at a jump, or at the end of a gap between two looks."""
    moving = np.flatnonzero(changes)
    if len(moving) == 0:
        return 0.0
    gap = int(moving[-1])
    return jumps.get(gap, float(time[gap + 1]))


def _smoothness(
    time: np.ndarray, changes: np.ndarray, gaps_with_jumps: list[int]
) -> Callable[[float], float]:
    """A function that says for how long from a given time the drive is nearly a straight line."""
    swing = np.ptp(np.append(0, np.cumsum(changes)))
    tolerance = (
        _STRAIGHT_ENOUGH * min(swing, 1) + _TINY
    )  # G bends within a drive of 1, however wide the swing
    slopes = changes.copy()
    slopes[gaps_with_jumps] = 0
    curvature = np.abs(np.diff(slopes, prepend=slopes[0]))
    # A parabola lies curvature * length^2 / 8 from its chord. Setting that equal to the tolerance gives the
    # length of a nearly straight piece, in gaps. One over that length is the number of pieces in a gap.
    pieces_in_gap = np.sqrt(curvature / (8 * tolerance))
    pieces_until = np.append(0, np.cumsum(pieces_in_gap + _TINY))

    def smooth_for(now: float) -> float:
        # Count the pieces up to now, add one, and look up the time at which that count is reached.
        one_piece_later = np.interp(now, time, pieces_until) + 1
        return float(np.interp(one_piece_later, pieces_until, time, right=math.inf)) - now

    return smooth_for
