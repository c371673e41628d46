"""Times that are written as plain numbers, but may mean something else: a clock's digits, or days."""

import re

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.sheet import CLOCK_FORMAT, DAY, Column, Sheet, Times
from adaptsim.recordings.clocks import SECONDS, time_unit_of

# The formats that we read: the power of 100 that makes the last two whole digits seconds.
_WITH_HOURS = {"hhmmss": 0, "hms": 0, "hhmm": 1, "hh.mm": 2, "h.mm": 2, "h.min": 2, "hh.mmss": 2, "h.mmss": 2}
_WITH_MINUTES = {"mmss": 0, "mm.ss": 1, "m.ss": 1, "min.s": 1, "min.ss": 1, "min.sec": 1}
_DECIMALS_OF_DIGITS = 6  # this drops the noise of shifting the point

# Times without a unit are taken for a clock's digits if they run evenly but for a jump from 60 to 100.
_FEWEST_TIMES = 20  # a short protocol may run 0, 30, 100, 130 by design
_FEWEST_TIMES_OF_DAY = 8  # but hardly from 101500 on
_FEWEST_TO_DOUBT = 4  # from so many on, a list that is too short to refuse gets a note
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3])[0-5]\d[0-5]\d([.,]\d*)?")  # as 91500 or 101517.5
_LONGEST_INTERVAL = 30  # with longer ones, plain numbers skip 60 to 100 too, as 0, 50, 100 does
_UNEVEN = 1.5  # times the usual interval: more than jitter, and less than a missed sample

_COUNTED = re.compile(r"(?i)frames?|samples?|steps?|points?|a\.? ?u\.?|arb.*")  # even, if of unknown length

_NAME_OF_DATE = re.compile(r"(?i)date|datum|stamp")
_DAY_OF_1970 = {"a spreadsheet's": 25_569, "MATLAB's": 719_529}  # as each numbers the days
_DAYS_SINCE_1970 = (4_400, 44_400)  # from 1982 to 2091
_MANY_DECIMALS = re.compile(r"[.,]\d{5}")  # as it takes to tell one second of a day from the next
_SHORT_IN_DAYS = 1e-3  # 86 s. Samples are closer than this in days, and seldom are in seconds
_DECIMALS_OF_A_SPREADSHEET = 3  # of a second


def clock_of_digits(sheet: Sheet, column: Column, values: np.ndarray) -> Column | None:
    """As clock times, if the header or the user says that 140230 or 2.30 is one."""
    stated = CLOCK_FORMAT.search(column.unit or column.name)
    if stated:
        form = stated[1].lower().replace(",", ".")
    elif time_unit_of(column):
        return None
    elif sheet.hints.time_format == "hhmmss":
        form = "hhmmss"
    else:
        _refuse_unmarked_clock(column, values)
        return None
    remedy = "Write the times with colons, as in 14:02:30, or give the header their true unit, as in (s)."
    powers = _WITH_HOURS | _WITH_MINUTES
    if form not in powers:
        raise InputError(f"The header says {shown(form)}, but the times are plain numbers. {remedy}")
    cells = []
    for row, value in enumerate(values):
        digits = round(float(value) * 100 ** powers[form], _DECIMALS_OF_DIGITS)
        cell = _with_colons(digits, has_hours=form in _WITH_HOURS)
        if cell is None:
            raise InputError(f"{sheet.place(row)}: {shown(column.cells[row])} is no time in {form}. {remedy}")
        cells.append(cell)
    authority = "the header" if stated else "--time-format"
    sheet.notes.append(f"The times were read as {form}, by {authority}.")
    return Column(column.name, "", cells)


def _refuse_unmarked_clock(column: Column, values: np.ndarray) -> None:
    """The digits alone do not tell hours and minutes from minutes and seconds."""
    times = np.unique(values[np.isfinite(values)])
    fewest = _FEWEST_TIMES_OF_DAY if _may_be_times_of_day(column, times) else _FEWEST_TIMES
    if len(times) < fewest:
        return
    if _skips_like_a_clock(times):
        raise InputError(
            "The times jump by 40 at every full hundred, as the digits of a clock do. If they are such, add "
            "(hhmmss), (mmss) or (hhmm) to the name of their column, or give --time-format hhmmss "
            "(time_format=...). If not, add their unit, as in (s)."
        )
    if _skips_like_a_clock(_without_point(times)):
        raise InputError(
            "The times jump by 0.4 at every whole number, as the digits of a clock do. If they are such, add "
            "(mm.ss) or (hh.mm) to the name of their column. If not, add their unit, as in (min)."
        )


def doubts_of_clock(column: Column, values: np.ndarray) -> list[str]:
    """A note on times that may be a clock's digits, but are too few or too uneven to be refused."""
    times = np.unique(values[np.isfinite(values)])
    if time_unit_of(column):
        return []
    if _may_be_times_of_day(column, times):
        remedy = "give --time-format hhmmss (time_format=...)"
    elif _skips_like_a_clock(times):
        remedy = "add (mmss) or (hhmm) to the name of their column, or give --time-format hhmmss"
    elif _skips_like_a_clock(_without_point(times)):
        remedy = "add (mm.ss) or (hh.mm) to the name of their column"
    else:
        return []
    return [f"The times were taken as plain numbers, but may be the digits of a clock. If so, {remedy}."]


def _may_be_times_of_day(column: Column, rising: np.ndarray) -> bool:
    """In hhmmss. Within one minute it does not matter, since both readings give the same intervals."""
    if len(rising) < 2 or not all(_TIME_OF_DAY.fullmatch(cell) for cell in column.cells if cell):
        return False
    return bool(rising[0] // 100 < rising[-1] // 100)


def _without_point(times: np.ndarray) -> np.ndarray:
    """2.30 as 230."""
    return np.round(100 * times, _DECIMALS_OF_DIGITS)


def _skips_like_a_clock(rising: np.ndarray) -> bool:
    minutes, seconds = np.divmod(rising, 100)
    if len(rising) < _FEWEST_TO_DOUBT or seconds.max() >= 60:
        return False
    is_new_minute = np.diff(minutes) > 0
    if is_new_minute.all() or not is_new_minute.any():
        return False
    intervals = np.diff(seconds) % 60
    usual = np.median(intervals[~is_new_minute])
    return bool(usual <= _LONGEST_INTERVAL and np.median(intervals[is_new_minute]) <= _UNEVEN * usual)


def _with_colons(digits: float, has_hours: bool) -> str | None:
    """140230 as 14:02:30, and a gap as "". None if no clock shows these digits."""
    if np.isnan(digits):
        return ""
    minutes, seconds = divmod(digits, 100)
    if not 0 <= digits < np.inf or seconds >= 60:
        return None
    if not has_hours:
        return f"{minutes:.0f}:{seconds:09.6f}"
    hours, minutes = divmod(minutes, 100)
    clock = f"{hours:.0f}:{minutes:02.0f}:{seconds:09.6f}".rstrip("0").rstrip(".")
    return clock if minutes < 60 else None


def seconds_of_days(column: Column, values: np.ndarray) -> Times | None:
    """If they are dates that have lost their format, or small parts of a day that are marked as days."""
    unit = time_unit_of(column)
    known = values[np.isfinite(values)]
    if unit not in ("", "d") or len(known) < 2 or not any(map(_MANY_DECIMALS.search, column.sample)):
        return None
    may_be_dates = _NAME_OF_DATE.search(column.name) or np.ptp(known) < 1
    earliest, latest = _DAYS_SINCE_1970
    for whose, day_of_1970 in _DAY_OF_1970.items():
        days = known - day_of_1970
        if may_be_dates and earliest < days.min() and days.max() < latest:
            note = (
                f"{column.sample[0]} was read as {whose} date, and is time 0. If it is none, add the unit to "
                "the column's name."
            )
            return Times(_in_seconds(values - known[0]), float(_in_seconds(days[:1])[0]), [note])
    if unit == "d" and _are_close(known):
        return Times(_in_seconds(values), None, ["The days were turned into seconds."])
    return None


def _in_seconds(days: np.ndarray) -> np.ndarray:
    return np.round(days * DAY, _DECIMALS_OF_A_SPREADSHEET)


def _are_close(times: np.ndarray) -> bool:
    return len(times) > 1 and bool(0 < np.median(np.diff(times)) < _SHORT_IN_DAYS)


def doubts_of_unit(column: Column, values: np.ndarray) -> list[str]:
    """Notes on a unit that we do not know, and on times without one that look like days."""
    unit = time_unit_of(column)
    known = values[np.isfinite(values)]
    if unit and unit not in SECONDS and not _COUNTED.fullmatch(unit):
        return [
            f"{shown(unit)} is no known unit of time, such as s or min. The times were taken as they stand."
        ]
    if not unit and _are_close(known) and np.ptp(known) < 1:
        return [
            "These times may be days, as a spreadsheet keeps them, and would then span "
            f"{np.ptp(known) * DAY:.6g} s. If so, name their column 'time (days)'."
        ]
    return []
