"""Foreseeing the rest of a course under a stimulus that repeats, so that it need not be stepped.

The response settles into a cycle. Once only its slowest transient is left, that shrinks by the same *ratio* r
in every period. So if a quantity has changed by d since one period ago, it will change by r d in the next
period, by r^2 d in the one after, and so on.

Whether that is so yet is not guessed. The coarsest grid, which is cheap, is stepped to the end, and shows
from which step on a forecast would have been right. The finer grids stop there.

`values` has a row for each time: the means of a and of m, and two totals, the heat and the entropy. The means
repeat, and so do the rates at which the totals grow.
"""

from typing import NamedTuple

import numpy as np

from adaptsim.exact.course.interpolation import interpolated

_MEANS = slice(0, 2)
_TOTALS = slice(2, 4)
_MEAN_M = 1  # the slow variable, which shows the transient best
# What a forecast may miss, as a share of a curve's range, or of the extra heat. The least uncertainty of any
# of them is 5e-5, and finer grids are mostly foreseen better than the coarsest.
_TOLERANCE = 2.5e-5
_TOLERANCE_OF_RATES = 5e-5  # they settle last, so they may use all of that uncertainty
_CANDIDATES = 40  # places to stop that are tried, from the earliest to the end
_ROUNDING = 1e-9  # of a period
_TINY = 1e-300  # keeps a divisor above 0


class Cycle(NamedTuple):
    """How a stimulus repeats: from its onset on, once in every period."""

    onset: float
    period: float


def rows_needed(time: np.ndarray, values: np.ndarray, cycle: Cycle, resting_heat_rate: float) -> int:
    """The fewest rows of a whole course from which `continued` gives all the others."""
    two_periods_in = np.searchsorted(time, cycle.onset + 2 * cycle.period) + 2  # for the cubics' sake
    if two_periods_in >= len(time):
        return len(time)
    for known in np.unique(np.geomspace(two_periods_in, len(time), _CANDIDATES).astype(int))[:-1]:
        if _is_close(time, continued(time, values[:known], cycle), values, resting_heat_rate):
            return int(known)
    return len(time)


def continued(time: np.ndarray, known: np.ndarray, cycle: Cycle) -> np.ndarray:
    """The values at all these times, from those that are `known` at the first of them."""
    count = len(known)
    if count == len(time):
        return known
    ratio = _ratio(time[:count], known[:, _MEAN_M], cycle)
    means = _foreseen(time, known[:, _MEANS], cycle, ratio)
    middles = (time[1:] + time[:-1]) / 2
    rates = _foreseen(middles, _rates(time[:count], known), cycle, ratio)
    totals = known[-1, _TOTALS] + np.cumsum(rates * np.diff(time[count - 1 :])[:, None], axis=0)
    return np.vstack([known, np.hstack([means, totals])])


def _foreseen(time: np.ndarray, known: np.ndarray, cycle: Cycle, ratio: float) -> np.ndarray:
    """The rows that follow the known ones."""
    so_far = time[: len(known)]
    later = time[len(known) :]
    periods_ahead = np.ceil((later - so_far[-1]) / cycle.period - _ROUNDING)
    same_phase = later - periods_ahead * cycle.period  # in the last period that is known
    latest = _read(so_far, known, same_phase)
    last_change = latest - _read(so_far, known, same_phase - cycle.period)
    changes_to_come = ratio * (1 - ratio**periods_ahead) / (1 - ratio)  # r + r^2 + ...
    return latest + changes_to_come[:, None] * last_change


def _ratio(time: np.ndarray, mean_m: np.ndarray, cycle: Cycle) -> float:
    """From the latest change over a period, and the change before it. It is 0 if they do not shrink."""
    now, one_ago, two_ago = _read(time, mean_m, time[-1] - cycle.period * np.arange(3))
    ratio = (now - one_ago) / (one_ago - two_ago + _TINY)
    return float(ratio) if -1 < ratio < 1 else 0.0


def _read(time: np.ndarray, values: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    return interpolated(time, values, wanted, breaks=[time[0], time[-1]])


def _rates(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """At which the totals grow in each step."""
    return np.diff(values[:, _TOTALS], axis=0) / np.diff(time)[:, None]


def _is_close(time: np.ndarray, forecast: np.ndarray, true: np.ndarray, resting_heat_rate: float) -> bool:
    """In all that a user is shown: the means, the rates, and the heat beyond that of resting."""
    means_agree = _agree(forecast[:, _MEANS], true[:, _MEANS], _TOLERANCE)
    rates_agree = _agree(_rates(time, forecast), _rates(time, true), _TOLERANCE_OF_RATES)
    foreseen_heat, _ = forecast[-1, _TOTALS]
    heat, _ = true[-1, _TOTALS]
    extra_heat = heat - resting_heat_rate * time[-1]
    return means_agree and rates_agree and abs(foreseen_heat - heat) <= _TOLERANCE * abs(extra_heat)


def _agree(foreseen: np.ndarray, true: np.ndarray, tolerance: float) -> bool:
    return bool((np.abs(foreseen - true) <= tolerance * np.ptp(true, axis=0)).all())
