"""A stimulus that was recorded, with the activity that was measured under it."""

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from adaptsim.base.checks import Choice, InputError, Setting, check_limit, check_names, check_type, shown

MAX_ROWS = 500_000
NEGATIVE = (
    "the stimulus {value} is negative. Give a concentration, not its logarithm. If this marks a gap, leave "
    "the cell empty."
)
TIMES = Setting("times", "when a time course reports", Choice(("even", "recorded")), "even")


def as_numbers(name: str, values: Any) -> np.ndarray:
    """None and NaN stand for gaps."""
    try:
        return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{name} = {shown(values)} is not a list of numbers. Give one for each time."
        ) from None


@dataclass(frozen=True, eq=False)
class Track:
    """One quantity against time, with gaps as NaN. It knows where each row came from, for messages."""

    source: str  # a file, or the name of an argument
    time: np.ndarray
    value: np.ndarray
    lines: np.ndarray | None = None  # in that file
    time_unit: str = ""
    unit: str = ""

    @classmethod
    def of_arrays(cls, name: str, time: Any, values: Any) -> "Track":
        time, values = as_numbers("time", time), as_numbers(name, values)
        if time.ndim != 1 or values.shape != time.shape:
            raise InputError(
                f"time has the shape {time.shape}, and {name} {values.shape}. Give two lists of equal length."
            )
        return cls(name, time, values)

    def place(self, row: int) -> str:
        return f"{self.source}[{row}]" if self.lines is None else f"{self.source}, line {self.lines[row]}"

    def refuse(self, faulty: np.ndarray, complaint: str) -> None:
        """Complain of the first faulty row. The complaint may quote its {time} and {value}."""
        for row in np.flatnonzero(faulty)[:1]:
            time, value = shown(float(self.time[row])), shown(float(self.value[row]))
            raise InputError(f"{self.place(row)}: {complaint.format(time=time, value=value)}")

    def known_rows(self, what: str, repeats: bool = False) -> np.ndarray:
        """The rows that are no gaps, once they have been checked. With `repeats`, two may share a time."""
        known = ~np.isnan(self.value)
        self.refuse(np.isnan(self.time) & known, f"this {what} has no time. Add it, or delete the row.")
        self.refuse(
            known & ~(np.maximum(np.abs(self.time), np.abs(self.value)) < 1e100),
            "a number is infinite or huge. Mend it, or delete the row.",
        )
        rows, gap = np.flatnonzero(known), np.ones(len(known))
        if len(rows) == 0:
            raise InputError(f"{self.source} holds no {what}, only gaps. Is it the right one?")
        check_limit("The number of rows", len(rows), MAX_ROWS, "Average neighbouring rows, or use a part.")
        gap[rows[1:]] = np.diff(self.time[rows])
        self.refuse(
            gap < 0,
            "the time goes backwards, to {time}. Sort the rows by time. If a file's cells follow one "
            "another, name the column of their labels with --cell-column.",
        )
        self.refuse(
            (gap == 0) & (not repeats),
            "the time {time} is there twice. Delete one of the rows, or save the times with more digits.",
        )
        return rows


@dataclass(frozen=True)
class Recording:
    """s[i] holds from time[i] until the next row, and before the first the unit rests at s[0].

    `activity`, at the times `measured_at`, is only there to be compared with.
    """

    time: tuple[float, ...] = field(repr=False)
    s: tuple[float, ...] = field(repr=False)
    measured_at: tuple[float, ...] = field(default=(), repr=False)
    activity: tuple[float, ...] = field(default=(), repr=False)
    name: str = ""
    shape = "recording"

    @classmethod
    def of(cls, stimulus: Track, activity: Track | None = None, name: str = "") -> "Recording":
        rows = stimulus.known_rows("stimulus", repeats=True)
        stimulus.refuse(stimulus.value < 0, NEGATIVE)
        timed = stimulus.time[~np.isnan(stimulus.time)]
        time, s = stimulus.time[rows], stimulus.value[rows]
        if timed[-1] > time[-1]:  # the last value holds through the gaps after it
            time, s = np.append(time, timed[-1]), np.append(s, s[-1])
        if time[-1] == time[0]:
            raise InputError(f"{stimulus.source} has only one time. A stimulus needs two rows or more.")
        columns = [time, s]
        if activity:
            seen = activity.known_rows("activity")
            columns += [activity.time[seen], activity.value[seen]]
        return cls(*(tuple(column.tolist()) for column in columns), name=name)  # type: ignore[misc, arg-type]

    @classmethod
    def from_dict(cls, table: Any) -> "Recording":
        check_type("recording", table, dict, "a section [recording] with the lists time and s")
        check_names(table, ("name", "time", "s", "measured_at", "activity"), "key")
        stimulus, activity = (
            Track.of_arrays(value, table.get(time, []), table.get(value, []))
            for time, value in (("time", "s"), ("measured_at", "activity"))
        )
        return cls.of(stimulus, activity if len(activity.time) else None, str(table.get("name", "")))

    def to_dict(self) -> dict[str, Any]:
        lists = {name: list(getattr(self, name)) for name in ("time", "s", "measured_at", "activity")}
        return {"recording": {"name": self.name} | {name: each for name, each in lists.items() if each}}

    @cached_property
    def data(self) -> np.ndarray:
        """The rows `measured_at` and `activity`."""
        return np.array([self.measured_at, self.activity])

    @cached_property
    def usual_stay(self) -> float:
        """The mean time for which s stays as it is."""
        return (self.time[-1] - self.time[0]) / (1 + int(np.count_nonzero(np.diff(self.s))))

    def value(self, s: float, time: float) -> float:
        """As for a `Stimulus`, but a recording brings its own level."""
        return self.s[max(bisect_right(self.time, time) - 1, 0)]
