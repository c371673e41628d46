"""One measured quantity against time, as it came from a file or an argument, with its faults still in it."""

from dataclasses import dataclass

import numpy as np

from adaptsim.base.checks import InputError, check_limit, shown

MAX_ROWS = 500_000
NEGATIVE = (
    "the stimulus {value} is negative. Give a concentration, not its logarithm. If this marks a gap, leave "
    "the cell empty."
)
_HUGE = 1e100  # the square of a far larger number would overflow


def as_numbers(name: str, values: object) -> np.ndarray:
    """An array of floats, in which NaN stands for a gap: None, NaN or a masked value."""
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
    def of_arrays(cls, name: str, time: object, values: object) -> "Track":
        track = cls(name, as_numbers("time", time), as_numbers(name, values))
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
        return f"{self.source}, line {self.lines[row]}"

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
            "another, name the column of their labels with --cell-column.",
        )
        if not repeats:
            self.refuse(
                since_row_before == 0,
                "the time {time} is there twice. Delete one of the rows, or save the times with more digits.",
            )
