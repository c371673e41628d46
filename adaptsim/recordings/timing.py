"""The times of a table's rows, from whichever columns give them: times, clock times, dates or durations."""

import re
from typing import NamedTuple

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.sheet import DAY, Column, Sheet
from adaptsim.recordings.clocks import in_unit, time_unit_of
from adaptsim.recordings.numerical_times import (
    clock_of_digits,
    doubts_of_clock,
    doubts_of_unit,
    seconds_of_days,
)
from adaptsim.recordings.roles import Roles, numbers_steps

_DIGITS = 12  # of a sum of durations: this drops the noise of rounding, so that 0.1 + 0.2 is 0.3
_ROUNDING = 1e-3  # of a row's length: a shorter pause comes from times that were saved with few digits
_TOTAL = re.compile(r"(?i)total|totaal|gesamt|overall|\b(sum|summe|somme|suma|somma|soma)\b")


class Timeline(NamedTuple):
    """When each row begins, with NaN for a row that does not say."""

    time: np.ndarray
    unit: str
    zero: float | None = None  # for clock times: the clock at time 0, in seconds
    end: float | None = None  # of the last row, if the table gives it


def timeline_of(sheet: Sheet, roles: Roles, numbers: dict[int, np.ndarray]) -> Timeline:
    """`numbers` has those of the columns that hold no clock times, by their index."""

    def times_in(role: str) -> Timeline:
        index = roles[role][0]
        if index in numbers:
            return _numerical_times(sheet, sheet.columns[index], numbers[index], role)
        return _clock_times(sheet, sheet.columns[index], roles["date"], says_zero=role == "time")

    if roles["time"]:
        starts = times_in("time")
        if roles["end"]:
            return _with_end(sheet, starts, _ends_on_clock_of(starts, times_in("end")))
        if roles["duration"]:
            lengths = _from_zero(times_in("duration"))
            return _with_end(sheet, starts, starts.time + in_unit(lengths.time, lengths.unit, starts.unit))
        return starts
    if roles["duration"]:
        lengths = _from_zero(times_in("duration"))
        stimuli = [numbers[index] for index in roles["stimulus"] if index in numbers]
        _doubt_total(sheet, lengths.time, stimuli)
        return _one_after_another(_ends_of(sheet, lengths.time), lengths.unit)
    ends = _from_zero(times_in("end"))
    return _one_after_another(ends.time, ends.unit)


def _numerical_times(sheet: Sheet, column: Column, values: np.ndarray, role: str) -> Timeline:
    clock = clock_of_digits(sheet, column, values)
    if clock:
        return _clock_times(sheet, clock, [], says_zero=role == "time")
    times = None if role == "duration" else seconds_of_days(column, values)
    if times:
        sheet.notes.extend(times.notes)
        return Timeline(times.seconds, "s", times.zero)
    sheet.notes.extend(doubts_of_unit(column, values))
    if role != "duration":
        sheet.notes.extend(doubts_of_clock(column, values))
    return Timeline(values, time_unit_of(column))


def _clock_times(sheet: Sheet, column: Column, dates: list[int], says_zero: bool) -> Timeline:
    if says_zero and dates:
        pairs = zip(sheet.columns[dates[0]].cells, column.cells, strict=True)
        column = Column(column.name, column.unit, [_dated(day, clock) for day, clock in pairs])
    times = sheet.times(column)
    sheet.notes.extend(times.notes)
    if says_zero and times.zero:
        sheet.notes.append(f"Time 0 is {column.sample[0]}.")
    return Timeline(times.seconds, "s", times.zero)


def _dated(day: str, clock: str) -> str:
    return f"{day} {clock}".strip() if ":" in clock else clock


def _from_zero(times: Timeline) -> Timeline:
    """A length of 2:00:00 is no time of day."""
    return Timeline(times.time + (times.zero or 0), times.unit)


def _ends_on_clock_of(starts: Timeline, ends: Timeline) -> np.ndarray:
    if starts.zero is None or ends.zero is None:
        return in_unit(ends.time, ends.unit, starts.unit)
    later = ends.zero - starts.zero
    has_dates = min(starts.zero, ends.zero) > DAY
    return ends.time + later if has_dates else ends.time + later % DAY


def _with_end(sheet: Sheet, starts: Timeline, ends: np.ndarray) -> Timeline:
    """Each row must end where the next begins, or the table does not say what holds in between."""
    if np.isinf(starts.time).any():  # which the track complains of
        return starts
    ends = np.where(np.isinf(ends), np.nan, ends)  # a row that lasts for ever has no end
    lengths = ends - starts.time
    pauses = starts.time[1:] - ends[:-1]
    is_apart = np.abs(pauses) > _ROUNDING * np.abs(lengths[:-1])
    if is_apart.any():
        row = int(is_apart.argmax())
        raise InputError(
            f"{sheet.place(row)} ends at {shown(float(ends[row]))}, but the next row begins at "
            f"{shown(float(starts.time[row + 1]))}. Make the rows follow each other, with a row for each "
            "pause. Or name the beginnings with --time-column (time_column=...): each value then holds "
            "until the next."
        )
    end = float(ends[-1]) if lengths[-1] > 0 else None
    return starts._replace(end=end)


def _ends_of(sheet: Sheet, durations: np.ndarray) -> np.ndarray:
    """The last row may be left open."""
    is_faulty = (durations < 0) | np.isinf(durations)
    is_faulty[:-1] |= np.isnan(durations[:-1])
    if is_faulty.any():
        raise InputError(
            f"{sheet.place(int(is_faulty.argmax()))}: the duration is missing, negative or infinite, so the "
            "later rows have no time. Mend it, or delete the row."
        )
    return np.array([float(f"{end:.{_DIGITS}g}") for end in np.cumsum(durations)])


def _doubt_total(sheet: Sheet, durations: np.ndarray, stimuli: list[np.ndarray]) -> None:
    """A last row is no step if it has two signs of a total. A sum alone may be chance, as in 30, 60, 90."""
    if len(durations) < 2 or not np.isfinite(durations).all():
        return
    place = sheet.place(len(durations) - 1)
    signs = []
    if any(_TOTAL.search(column.cells[-1]) for column in sheet.columns):
        signs.append("it is called a total")
    if _ends_in_sum(durations):
        signs.append("its duration is the sum of the others")
    if not signs:
        return
    if stimuli and all(np.isnan(stimulus[-1]) for stimulus in stimuli):
        signs.append("it has no stimulus")
    elif any(numbers_steps(column) and not column.cells[-1] for column in sheet.columns):
        signs.append("it has no step number")
    if len(signs) > 1:
        raise InputError(
            f"{place} seems to be no step: {', '.join(signs[:-1])} and {signs[-1]}. If it is a total, "
            "delete it. If it is a step, fill it in like the others."
        )
    if _ends_in_sum(durations) and any(map(_ends_in_sum, stimuli)):
        sheet.notes.append(
            f"{place} was taken for a step. It holds the sums of the others: if a total, delete it."
        )


def _ends_in_sum(values: np.ndarray) -> bool:
    return len(values) > 2 and bool(np.isclose(values[-1], values[:-1].sum(), rtol=_ROUNDING, atol=0))


def _one_after_another(ends: np.ndarray, unit: str) -> Timeline:
    """The first row begins at time 0, and each other one where the row before it ends."""
    end = None if np.isnan(ends[-1]) else float(ends[-1])
    return Timeline(np.append(0.0, ends[:-1]), unit, end=end)
