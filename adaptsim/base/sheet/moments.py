"""Clock times and dates as seconds: 14:00:02.5, 2:30, 2:00 PM, 2024-03-01T14:00Z, 01.03.2024 14:00."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.sheet.header import unit_of_time
from adaptsim.base.sheet.numerals import is_blank

_MINUTE = 60
_HOUR = 3600
DAY = 86_400
_FIRST_DAY = date(1970, 1, 1)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DECIMALS = 9  # of a second; any further ones are the noise of subtracting

# A clock that falls back by more than this share of its dial has gone round it. A smaller fall is a fault.
_FALL_OF_A_TURN = 3 / 4

_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*"
_MOMENT = re.compile(
    rf"""
    (?P<date>
        \d{{4}} [-/.] \d\d? [-/.] \d\d?                  # 2024-03-01
      | \d\d? [-/.] \d\d? [-/.] (?:\d{{4}}|\d\d)         # 01/03/2024
      | \d\d? [-. ]+ {_MONTH} [-., ]+ (?:\d{{4}}|\d\d)   # 1 March 2024
      | {_MONTH} \.? [ ] \d\d? ,? [ ] \d{{4}}            # March 1, 2024
      | \d{{1,5}} [ ] days?                              # as Python prints a length of time
    )?
    (?:
        (?(date) (?:T|,?\s+) | (?P<minus>-)? )
        (?P<first>\d{{1,4}}) : (?P<second>[0-5]?\d) (?: : (?P<third>[0-5]?\d) )? (?P<fraction>[.,]\d+)?
        (?: \s? (?P<half>[ap]) \.? m \.? )?
        (?: \s? (?:Z|UTC|GMT) )?
        (?: \s? (?P<zone>[-+]\d\d) :? (?P<zone_minutes>\d\d)? )?
    )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_COMPACT = re.compile(
    r"(20\d\d)([01]\d)([0-3]\d)[T_]?([0-2]\d)([0-5]\d)([0-5]\d(?:\.\d+)?Z?)"
)  # 20240301140000
_SAYS_MINUTES = re.compile(r"(?i)\b(mm?|min\w*) ?[:_] ?(ss?|sec\w*)\b")
_SAYS_HOURS = re.compile(r"(?i)\b(hh?|hours?) ?[:_] ?(mm?|min\w*)\b")

Parts = re.Match[str]  # of one cell, by the names in _MOMENT


class Times(NamedTuple):
    """A column of times, in seconds."""

    seconds: np.ndarray  # with NaN for a gap
    zero: float | None  # the clock at time 0, in seconds from midnight or from 1970; None for mm:ss
    notes: list[str]  # on what was assumed


def is_moment(cell: str) -> bool:
    return bool(cell and (_MOMENT.fullmatch(cell) or _COMPACT.fullmatch(cell)))


def times_of(cells: Sequence[str], label: str, time_format: str | None, place: Callable[[int], str]) -> Times:
    """A time of day counts from the first row, and that of a stopwatch stays as it is.

    `label` is the column's name with its unit. `place` tells where a row is, for messages.
    """
    rows = [row for row, cell in enumerate(cells) if not is_blank(cell)]
    moments = [_parts_of(cells[row], row, place) for row in rows]
    notes: list[str] = []
    in_minutes = _counts_minutes(moments, label, time_format, notes)
    clock = np.array([_seconds_on_clock(parts, in_minutes) for parts in moments])
    if any(parts["date"] for parts in moments):
        days = _days(moments, time_format, notes)
        if np.ptp(days) == 0:
            clock = _past_one_o_clock(clock, notes)
        has_calendar = "day" not in _first_date(moments).lower()
    else:
        days = np.zeros(len(clock))
        has_calendar = False
        dial = _HOUR if in_minutes else DAY
        clock = _unwound(_past_one_o_clock(clock, notes), dial, notes)

    is_time_of_day = has_calendar or bool(moments[0]["half"]) or (not in_minutes and clock[0] >= _HOUR)
    seconds = np.full(len(cells), np.nan)
    if not is_time_of_day:
        seconds[rows] = np.round(days * DAY + clock, _DECIMALS)
        zero = None if in_minutes else 0.0
        return Times(seconds, zero, notes)
    seconds[rows] = np.round((days - days[0]) * DAY + (clock - clock[0]), _DECIMALS)
    return Times(seconds, float(days[0] * DAY + clock[0]), notes)


def _parts_of(cell: str, row: int, place: Callable[[int], str]) -> Parts:
    compact = _COMPACT.fullmatch(cell)
    spelt_out = compact.expand(r"\1-\2-\3 \4:\5:\6") if compact else cell
    parts = _MOMENT.fullmatch(spelt_out)
    if parts is None:
        raise InputError(
            f"{place(row)}: {shown(cell)} is no clock time or date, as the other times are. Write it as "
            "they are written, or delete the row."
        )
    return parts


def _counts_minutes(moments: list[Parts], label: str, time_format: str | None, notes: list[str]) -> bool:
    """Whether a time of two parts, such as 12:30, is one of minutes and seconds."""
    short = [parts for parts in moments if parts["first"] and not parts["third"]]
    if not short or any(parts["date"] or parts["half"] for parts in moments):
        return False
    if time_format in ("mm:ss", "hh:mm"):
        return time_format == "mm:ss"
    if _SAYS_HOURS.search(label):
        return False
    if _SAYS_MINUTES.search(label) or any(parts["fraction"] for parts in short):
        return True
    stated = unit_of_time(re.split(r"[\s_]+", label.strip())[-1])
    if stated in ("h", "min"):
        meaning = "hours and minutes" if stated == "h" else "minutes and seconds"
        notes.append(f"{short[-1].string} was read as {meaning}, by the header (--time-format).")
        return stated == "min"
    leading = [int(parts["first"]) for parts in short]
    if leading[0] == 0 or max(leading) > DAY / _HOUR:  # a stopwatch, or at least no time of day
        notes.append(f"{short[-1].string} was read as minutes and seconds (--time-format hh:mm).")
        return True
    raise InputError(
        f"The time {shown(short[0].string)} may be in minutes and seconds, or in hours and minutes. Say "
        "which, with --time-format mm:ss or --time-format hh:mm (time_format=...)."
    )


def _seconds_on_clock(parts: Parts, in_minutes: bool) -> float:
    """Since midnight; in Greenwich, if the cell names its time zone."""
    if not parts["first"]:
        return 0.0
    first = int(parts["first"])
    if parts["half"]:
        first %= 12
        if parts["half"].lower() == "p":
            first += 12
    fraction = float(parts["fraction"].replace(",", ".")) if parts["fraction"] else 0.0
    if parts["third"]:
        seconds = first * _HOUR + int(parts["second"]) * _MINUTE + int(parts["third"]) + fraction
    else:
        seconds = first * _MINUTE + int(parts["second"]) + fraction
        if not in_minutes:
            seconds *= _MINUTE
    if parts["zone"]:
        ahead = abs(int(parts["zone"])) * _HOUR + int(parts["zone_minutes"] or 0) * _MINUTE
        sign = -1 if parts["zone"].startswith("-") else 1
        seconds -= sign * ahead
    return -seconds if parts["minus"] else seconds


def _unwound(clock: np.ndarray, dial: int, notes: list[str]) -> np.ndarray:
    """A clock starts again at midnight, and a spreadsheet's mm:ss at the full hour."""
    has_turned = np.diff(clock, prepend=clock[0]) < -_FALL_OF_A_TURN * dial
    if not has_turned.any() or clock.max() > dial:
        return clock
    turning_point = "midnight" if dial == DAY else "the full hour"
    notes.append(f"The clock runs past {turning_point}.")
    return clock + dial * np.cumsum(has_turned)


def _past_one_o_clock(clock: np.ndarray, notes: list[str]) -> np.ndarray:
    """A clock of twelve hours that does not say AM or PM goes from 12:59 to 1:00."""
    half_day = DAY / 2
    has_turned = np.diff(clock, prepend=clock[0]) < -_FALL_OF_A_TURN * half_day
    if not has_turned.any() or clock.min() < _HOUR or clock.max() >= half_day + _HOUR:
        return clock
    notes.append("The clock was taken for one of twelve hours, on which 1:00 follows 12:59.")
    return clock + half_day * np.cumsum(has_turned)


def _first_date(moments: list[Parts]) -> str:
    return next(parts["date"] for parts in moments if parts["date"])


def _days(moments: list[Parts], time_format: str | None, notes: list[str]) -> np.ndarray:
    """Since 1970. A row without a date has that of the row above."""
    written = list(dict.fromkeys(parts["date"] for parts in moments if parts["date"]))
    day_of = dict(zip(written, _day_numbers(written, time_format, notes), strict=True))
    days = []
    latest = written[0]
    for parts in moments:
        latest = parts["date"] or latest
        days.append(day_of[latest])
    return np.array(days)


def _day_numbers(dates: list[str], time_format: str | None, notes: list[str]) -> list[int]:
    """Which of the day and the month comes first matters only if the date changes."""
    orders = [time_format] if time_format in ("day-first", "month-first") else ["day-first", "month-first"]
    readings = {}
    for order in orders:
        try:
            readings[order] = [_day_number(text, order) for text in dates]
        except InputError:
            if order == orders[-1] and not readings:
                raise
    if len({tuple(np.diff(days)) for days in readings.values()}) == 1:
        return next(iter(readings.values()))
    for order, days in readings.items():
        if (np.diff(days) == 1).all():
            notes.append(f"The dates were read {order}, which makes them follow each other (--time-format).")
            return days
    raise InputError(
        f"In the dates {shown(dates[0])} and {shown(dates[1])}, the day or the month may come first. Say "
        "which, with --time-format day-first or --time-format month-first (time_format=...)."
    )


def _day_number(text: str, order: str) -> int:
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    month_name = re.search(_MONTH, text.lower())
    if len(numbers) == 1:  # "3 days"
        return numbers[0]
    if month_name:
        day, year = numbers
        month = 1 + _MONTHS.index(month_name.group()[:3])
    elif text[:4].isdigit():
        year, month, day = numbers
    elif order == "day-first":
        day, month, year = numbers
    else:
        month, day, year = numbers
    try:
        full_year = year + 2000 if year < 100 else year
        return (date(full_year, month, day) - _FIRST_DAY).days
    except ValueError:
        raise InputError(f"There is no such date as {shown(text)}. Mend it, or see --time-format.") from None
