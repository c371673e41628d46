"""Units of time, and bringing a track from a second file onto the clock of the activity."""

from dataclasses import replace

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.sheet import DAY, Column, unit_of_time
from adaptsim.model.stimuli.track import Track
from adaptsim.recordings.roles import words_of

SECONDS = {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": float(DAY)}  # in each unit
_DECIMALS = 12  # of a converted time: this drops the noise of rounding, so that equal times stay equal
_DECIMALS_OF_A_CLOCK = 6  # a float holds the seconds since 1970 no more finely
_PARTS_OF_AN_INTERVAL = 20  # two times are the same within one such part, as when saved with fewer digits


def time_unit_of(column: Column) -> str:
    """As we spell it, if we know it. It may also end the column's name, as in time_ms."""
    words = words_of(column.unit or column.name)
    if not words or any(map(str.isdigit, column.unit)):  # 1/100 s is no second
        return column.unit
    known = unit_of_time(words[-1])
    if "since" in words[1:2]:  # seconds since the start
        known = unit_of_time(words[0])
    return known or column.unit


def on_clock_of(activity: Track, other: Track) -> Track:
    """`other`, in the activity's unit of time. If both have clock times, it gets the same time 0 too."""
    if activity.zero is not None and other.zero is not None:
        later = other.zero - activity.zero
        if min(activity.zero, other.zero) < DAY:  # without both dates, the nearer day is meant
            later = (later + DAY / 2) % DAY - DAY / 2
        return replace(other, time=(other.time + later).round(_DECIMALS_OF_A_CLOCK))
    try:
        return replace(other, time=in_unit(other.time, other.time_unit, activity.time_unit))
    except InputError:
        raise InputError(
            f"{activity.source} counts time in {shown(activity.time_unit)}, and {other.source} in "
            f"{shown(other.time_unit)}. Use one unit."
        ) from None


def in_unit(time: np.ndarray, theirs: str, ours: str) -> np.ndarray:
    """From their unit to ours. If either is not stated, they are taken to agree."""
    if ours == theirs or not ours or not theirs:
        return time
    if ours not in SECONDS or theirs not in SECONDS:
        raise InputError(f"Times are given in {shown(ours)} and in {shown(theirs)}. Use one unit.")
    return (time * SECONDS[theirs] / SECONDS[ours]).round(_DECIMALS)


def at_times_of(activity: Track, uncertainty: Track) -> Track:
    """The uncertainties, row for row with the activity. A time that they lack becomes a gap."""
    uncertainty = on_clock_of(activity, uncertainty)
    stated_rows = uncertainty.known_rows("uncertainty")
    samples = activity.known_rows("activity")
    nearest_rows = stated_rows[_nearest(uncertainty.time[stated_rows], activity.time)]
    interval = np.ptp(activity.time[samples]) / len(samples)
    matches = np.abs(uncertainty.time[nearest_rows] - activity.time) <= interval / _PARTS_OF_AN_INTERVAL
    unmatched = samples[~matches[samples]]
    if len(unmatched) >= len(samples) / 2:
        raise InputError(
            f"{activity.place(unmatched[0])}: {uncertainty.source} has no row at this time, nor at "
            "most others. Give both files the same times."
        )
    nearest = rows_of(uncertainty, nearest_rows)
    return replace(nearest, time=activity.time, value=np.where(matches, nearest.value, np.nan))


def rows_of(track: Track, rows: np.ndarray) -> Track:
    """A track of these rows alone. They still know their lines in the file."""
    lines = None if track.lines is None else track.lines[rows]
    return replace(track, time=track.time[rows], value=track.value[rows], lines=lines)


def _nearest(rising: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """For each wanted time, the index of the nearest of the rising ones."""
    fractional_index = np.interp(np.nan_to_num(wanted), rising, np.arange(len(rising)))
    return fractional_index.round().astype(int)
