"""A stimulus that was recorded, with the activity that was measured under it."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from adaptsim.base.checks import InputError, check_limit, check_names, check_type
from adaptsim.base.digits import rounded
from adaptsim.base.disk import harmless
from adaptsim.base.documents import Document
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus, RecoveryTime
from adaptsim.model.stimuli.schedule import MOST_SAMPLES, Schedule
from adaptsim.model.stimuli.shapes import FOLDS
from adaptsim.model.stimuli.track import NEGATIVE, Track

_LISTS = ("time", "s", "measured_at", "activity")
_LONGEST_TYPED_LIST = 100  # rows; a longer one was recorded by a machine, and ends when it was meant to
_AT_THE_END = 1e-9  # of the duration: a jump this close to the end has no effect


@dataclass(frozen=True)
class Recording(ChangingStimulus):
    """s[i] holds from time[i] until the next row, and before the first the unit rests at s[0].

    `activity`, at the times `measured_at`, is only there to be compared with. `reading` says how the
    file was read, and goes into the notes of every result.
    """

    time: tuple[float, ...] = field(repr=False)
    s: tuple[float, ...] = field(repr=False)
    measured_at: tuple[float, ...] = field(default=(), repr=False)
    activity: tuple[float, ...] = field(default=(), repr=False)
    name: str = ""
    reading: str = field(default="", repr=False, compare=False)
    shape = "recording"
    is_recorded = True

    @classmethod
    def of(cls, stimulus: Track, activity: Track | None = None, name: str = "") -> "Recording":
        """Check the tracks, and drop their gaps."""
        rows = stimulus.known_rows("stimulus", repeats=True)
        stimulus.refuse(stimulus.value < 0, NEGATIVE)
        time = stimulus.time[rows].tolist()
        s = stimulus.value[rows].tolist()
        last_time = float(stimulus.time[~np.isnan(stimulus.time)][-1])
        if last_time > time[-1]:  # the last value holds through the gaps after it
            time.append(last_time)
            s.append(s[-1])
        if time[-1] == time[0]:
            raise InputError(
                f"{stimulus.source} has only one time. A stimulus needs two rows or more. If it gives "
                "durations, name their column with --duration-column (duration_column=...)."
            )
        recording = cls(tuple(time), tuple(s), name=name)
        if activity is None:
            return recording
        seen = activity.known_rows("activity")
        measured_at = tuple(activity.time[seen].tolist())
        return replace(recording, measured_at=measured_at, activity=tuple(activity.value[seen].tolist()))

    @classmethod
    def from_dict(cls, table: Document) -> "Recording":
        """From the section [recording] of a file."""
        check_type("recording", table, dict, "a section [recording] with the lists time and s")
        check_names(table, ("name", "reading", *_LISTS), "key")
        stimulus = Track.of_arrays("s", table.get("time", []), table.get("s", []))
        activity = Track.of_arrays("activity", table.get("measured_at", []), table.get("activity", []))
        name = str(table.get("name", ""))
        measured = activity if len(activity.time) > 0 else None
        return replace(cls.of(stimulus, measured, name), reading=harmless(str(table.get("reading", ""))))

    def to_dict(self) -> Document:
        words = {"name": self.name, "reading": self.reading} if self.reading else {"name": self.name}
        lists = {name: list(getattr(self, name)) for name in _LISTS if getattr(self, name)}
        return {"recording": words | lists}

    def to_sections(self) -> Document:
        return self.to_dict()

    @cached_property
    def data(self) -> np.ndarray:
        """The rows `measured_at` and `activity`."""
        return np.array([self.measured_at, self.activity])

    @property
    def origin(self) -> float:
        return self.time[0]

    @cached_property
    def usual_stay(self) -> float:
        stays = 1 + int(np.count_nonzero(np.diff(self.s)))
        return (self.time[-1] - self.time[0]) / stays

    def resting_level(self, s: float) -> float:
        return self.s[0]

    def recorded_times(self) -> np.ndarray:
        """Those of the activity, unless there is none or it begins before the stimulus."""
        if self.measured_at and self.measured_at[0] >= self.origin:
            return np.unique(self.measured_at)
        return np.unique(self.time)

    def value(self, s: float, time: float) -> float:
        """A recording brings its own level, so it has no use for `s`."""
        row = bisect_right(self.time, time) - 1
        return self.s[max(row, 0)]

    def usual_duration(self, model: Model, recovery_time: RecoveryTime) -> float:
        """To the last row. If that brings a change to a list that someone typed, long enough to show it."""
        span = self.time[-1] - self.time[0]
        was_typed = not self.activity and len(self.s) <= _LONGEST_TYPED_LIST
        if was_typed and self.s[-1] != self.s[-2]:
            recovery = recovery_time(model.replace(s=self.s[-2]), self.s[-1])
            return span + rounded(recovery, digits=2)
        return span

    def schedule(self, model: Model, duration: float) -> Schedule:
        jumps, levels = self._jumps_within(duration)
        later_jumps = [jump for jump in jumps if jump > 0]
        remedy = "Use a shorter duration, or fewer rows."
        check_limit("The changes of the stimulus", len(later_jumps), MOST_SAMPLES, remedy)
        is_step = len(jumps) == 1 and FOLDS.low * levels[0] < levels[1] < FOLDS.high * levels[0]
        shape = "step" if is_step else self.shape
        return Schedule(
            s_at=lambda now: levels[bisect_right(jumps, now)],
            shape=shape,
            duration=duration,
            onset=min(jumps, default=0.0),
            breaks=[0.0, *later_jumps, duration],
            levels=(min(levels), max(levels)),
            still_from=max(jumps, default=0.0),
            smooth_for=lambda now: math.inf,
        )

    def _jumps_within(self, duration: float) -> tuple[list[float], list[float]]:
        """The times of the jumps, counted from the first row; and s before the first and after each."""
        time = np.subtract(self.time, self.origin)
        lasting = np.append(np.diff(time) > 0, True)  # of two rows with one time, the later holds
        time = time[lasting]
        s = np.array(self.s)[lasting]
        is_new = np.diff(s, prepend=self.s[0]) != 0
        is_jump = is_new & (time < duration * (1 - _AT_THE_END))
        return time[is_jump].tolist(), [self.s[0], *s[is_jump].tolist()]
