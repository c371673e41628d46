"""One measured quantity against time, as it came from a file or an argument, with its faults still in it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, time, timedelta

import numpy as np

from adaptsim.base.checks import InputError, check_limit, shown
from adaptsim.base.sheet import Sheet, column_of

MAX_ROWS = 500_000
NEGATIVE = (
    "the stimulus {value} is negative. Give a concentration, not its logarithm. If this marks a gap, leave "
    "the cell empty."
)
_HUGE = 1e100  # the square of a far larger number would overflow


def as_numbers(name: str, values: object) -> np.ndarray:
    """An array of floats, in which NaN stands for a gap: None, NaN or a masked value."""
    with suppress(TypeError, ValueError, OverflowError):
        array: np.ndarray = np.ma.asarray(values)
        if not _holds_times(array):  # which NumPy would turn into counts of some unit, such as nanoseconds
            return np.ma.filled(array.astype(float), np.nan)
    raise InputError(f"{name} = {shown(values)} is not a list of numbers. Give one for each time.")


def as_times(name: str, values: object) -> "Track":
    """A track without values. Lengths of time become seconds, and dates the seconds since the first."""
    try:
        array = np.asanyarray(values)
    except ValueError:  # rows of unequal length, of which `as_numbers` complains
        array = np.array([])
    if array.ndim != 1 or not _holds_times(array):
        numbers = as_numbers(name, values)
        return Track(name, numbers, numbers)
    column = column_of(name, array)
    sheet = Sheet([column], range(len(array)), "row")
    if not column.holds_moments():
        [seconds] = sheet.read([0])
        return Track(name, seconds, seconds, time_unit="s")
    times = sheet.times(column)
    return Track(name, times.seconds, times.seconds, time_unit="s", zero=times.zero)


def _holds_times(array: np.ndarray) -> bool:
    """Dates or lengths of time: those of NumPy, of Python or of pandas, or clock times as text."""
    if array.dtype.kind in "OU":
        return any(map(_is_time, array.flat))
    return array.dtype.kind in "mM"


def _is_time(item: object) -> bool:
    if isinstance(item, str):
        return ":" in item
    return isinstance(item, date | time | timedelta | np.datetime64 | np.timedelta64)


@dataclass(frozen=True, eq=False)
class Track:
    """One quantity against time, with gaps as NaN. It knows where each row came from, for messages."""

    source: str  # a file, or the name of an argument
    time: np.ndarray
    value: np.ndarray
    lines: np.ndarray | None = None  # in that file
    time_unit: str = ""
    unit: str = ""
    counts: str = "line"  # what `lines` count; a "column" of a table that lies on its side
    zero: float | None = None  # if the times are those of a clock: what it showed at time 0, in seconds

    @classmethod
    def of_arrays(cls, name: str, time: object, values: object) -> "Track":
        return as_times("time", time).with_values(name, values)

    def with_values(self, name: str, values: object) -> "Track":
        """Another quantity at the same times."""
        track = replace(self, source=name, value=as_numbers(name, values))
        if track.time.ndim != 1 or track.value.shape != track.time.shape:
            raise InputError(
                f"time has the shape {track.time.shape}, and {name} {track.value.shape}. "
                "Give two lists of equal length."
            )
        return track

    def place(self, row: int) -> str:
        """Where the user finds this row."""
        if self.lines is None:
            return f"{self.source}[{row}]"
        return f"{self.source}, {self.counts} {self.lines[row]}"

    def refuse(self, faulty: np.ndarray, complaint: str) -> None:
        """Complain of the first faulty row, if any. The complaint may quote its {time} and {value}."""
        if not faulty.any():
            return
        row = int(faulty.argmax())
        quoting = complaint.format(time=shown(float(self.time[row])), value=shown(float(self.value[row])))
        raise InputError(f"{self.place(row)}: {quoting}")

    def known_rows(self, what: str, repeats: bool = False) -> np.ndarray:
        """The rows that are no gaps, once they have been checked. With `repeats`, two may share a time."""
        known = ~np.isnan(self.value)
        self.refuse(known & np.isnan(self.time), f"this {what} has no time. Add it, or delete the row.")
        moderate = np.maximum(np.abs(self.time), np.abs(self.value)) < _HUGE
        self.refuse(known & ~moderate, "a number is infinite or huge. Mend it, or delete the row.")
        rows = np.flatnonzero(known)
        if len(rows) == 0:
            raise InputError(f"{self.source} holds no {what}, only gaps. Is it the right one?")
        check_limit("The number of rows", len(rows), MAX_ROWS, "Average neighbouring rows, or use a part.")
        self._check_order(rows, repeats)
        return rows

    def _check_order(self, rows: np.ndarray, repeats: bool) -> None:
        since_row_before = np.ones(
            len(self.time)
        )  # any positive value will do for the gaps and the first row
        since_row_before[rows[1:]] = np.diff(self.time[rows])
        self.refuse(
            since_row_before < 0,
            "the time goes backwards, to {time}. Sort the rows by time. If a file's cells follow one "
            "another, name the column of their labels with --cell-column. If these are durations, "
            "name their column with --duration-column.",
        )
        if not repeats:
            self.refuse(
                since_row_before == 0,
                "the time {time} is there twice. Delete one of the rows, or save the times with more digits.",
            )
