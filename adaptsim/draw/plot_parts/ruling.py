"""An upright axis that is fitted to the rows of the terminal, so that each label is true for its row.

A label can only stand in the middle of a row. On a low plot, the nearest row to a round value may be far from
it. So the limits are widened a little, until the ticks are a whole number of rows apart.

A *place* is a value, or its logarithm on a log axis: places are evenly spaced on the screen.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from adaptsim.base.digits import rounded
from adaptsim.draw.chart import Chart, Span
from adaptsim.draw.scale import Scale, Tick, tick_label

_ROUND_INTERVALS = (1, 2, 3, 4, 5, 6, 8)  # between ticks, in units of some power of ten
_ROUND_FACTORS = (2, 3, 5)  # between the ticks of a log axis, besides the powers of ten
_MOST_ROWS_PER_TICK = 5
_ROWS_FOR_GAPS = 6  # from here on, not every row gets a label
# How far up its row the value of a tick lies. At exactly 1/2, noise would make a line at that value flicker
# between the two halves of the row.
_LEVEL = 0.6
_LARGEST_PLACE = 300  # on a log axis: floats end near 10^308


@dataclass(frozen=True, eq=False)
class RuledChart(Chart):
    """A chart whose upright axis is fitted to its rows.

    Attributes:
        anchor: a value that must have a tick, such as a setpoint. Without one, an axis that begins at 0 has
            that at its very bottom, where bars stand.
        bounds: if the values cannot leave some range, no tick lies outside it, and one may lie at 0.
    """

    anchor: float | None = None
    bounds: Span | None = None


class Ruling(NamedTuple):
    """An axis and its ticks."""

    scale: Scale
    ticks: list[Tick]


class _Spacing(NamedTuple):
    """Ticks are `interval` apart in place, and so many rows apart on the screen."""

    interval: float
    rows: int

    @property
    def per_row(self) -> float:
        return self.interval / self.rows


def ruled(wanted: Scale, rows: int, anchor: float | None, bounds: Span | None = None) -> Ruling:
    """The finest ruling that takes in the wanted limits. If there is none, they stay as they are."""
    for spacing in _spacings(wanted, rows):
        if anchor is None and wanted.low == 0:
            ruling = _from_zero(wanted, rows, spacing)
        else:
            ruling = _round_an_anchor(wanted, rows, spacing, anchor, bounds)
        if ruling and len(ruling.ticks) >= min(rows, 2):
            return ruling
    return Ruling(wanted, wanted.ticks(rows))


def _place(scale: Scale, value: float) -> float:
    return math.log10(value) if scale.log else value


def _spacings(wanted: Scale, rows: int) -> list[_Spacing]:
    """Those that may be coarse enough, the finest first."""
    least_per_row = (_place(wanted, wanted.high) - _place(wanted, wanted.low)) / rows
    if wanted.log:
        decades = math.ceil(least_per_row)
        intervals = [*map(math.log10, _ROUND_FACTORS), *range(decades, _MOST_ROWS_PER_TICK * decades + 1)]
    else:
        unit = 10.0 ** math.floor(math.log10(least_per_row))
        intervals = [unit * size for size in _ROUND_INTERVALS]
        intervals += [10 * interval for interval in intervals]
    closest = 1 if rows < _ROWS_FOR_GAPS else 2
    spacings = []
    for rows_apart in range(closest, _MOST_ROWS_PER_TICK + 1):
        spacings += [_Spacing(interval, rows_apart) for interval in intervals]
    # Rounded, so that of two that are equally fine, the one with more ticks stays first.
    return sorted(spacings, key=lambda spacing: rounded(spacing.per_row, digits=6))


def _from_zero(wanted: Scale, rows: int, spacing: _Spacing) -> Ruling | None:
    """With ticks such as 10, 30, 50. The middle of an interval is that of a row only if its rows are odd."""
    high = rows * spacing.per_row
    if high < wanted.high or spacing.rows % 2 == 0:
        return None
    middles = [(row + 0.5) / rows for row in range(spacing.rows // 2, rows, spacing.rows)]
    return Ruling(Scale(0, high), [Tick(middle, tick_label(middle * high)) for middle in middles])


def _round_an_anchor(
    wanted: Scale, rows: int, spacing: _Spacing, anchor: float | None, bounds: Span | None
) -> Ruling | None:
    """Rows are counted upwards from that of the anchor, which is at place 0 unless it is given."""
    origin = 0 if anchor is None else _place(wanted, anchor)
    first = math.floor((_place(wanted, wanted.low) - origin) / spacing.per_row + _LEVEL)
    last = math.floor((_place(wanted, wanted.high) - origin) / spacing.per_row + _LEVEL)
    spare_rows = rows - (last - first + 1)
    if spare_rows < 0:
        return None
    first -= spare_rows // 2
    low = origin + (first - _LEVEL) * spacing.per_row
    high = low + rows * spacing.per_row
    if wanted.log and max(-low, high) > _LARGEST_PLACE:
        return None
    scale = Scale(10**low, 10**high, log=True) if wanted.log else Scale(low, high)

    ticks = []
    for row in range(-first % spacing.rows, rows, spacing.rows):
        value = _rounded_value(origin + (first + row) * spacing.per_row, spacing, log=wanted.log)
        # An amount gets no tick at 0, or it would seem to reach below that.
        has_tick = value > 0 or wanted.low < 0
        if bounds:
            has_tick = bounds[0] <= value <= bounds[1]
        if has_tick:
            ticks.append(Tick((row + _LEVEL) / rows, tick_label(value)))
    return Ruling(scale, ticks)


def _rounded_value(place: float, spacing: _Spacing, *, log: bool) -> float:
    """To a small part of the interval between ticks, so that the label is short."""
    if log:
        return rounded(10**place, digits=2)
    return round(place, 1 - math.floor(math.log10(spacing.interval)))
