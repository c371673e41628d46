"""An axis: its limits, its ticks, and where a value falls on it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adaptsim.base.arrays import Alike
from adaptsim.draw.chart import Chart, Span, Values

_FURTHEST = 1e3  # in lengths of the axis: a point further out is brought in, to keep its place finite

# Ticks.
_LEAST_LOG_RATIO = 4  # a logarithmic axis whose ends differ by a smaller factor gets linear ticks
_MOST_DECADE_TICKS = 40
_ROUND_STEPS = (1, 2, 5, 10, 20, 50, 100)  # between ticks, in units of some power of ten
_FEWEST_TRIED = 4  # even an axis with room for fewer, or for none, begins its search with this many
_SLACK = 1e-9  # of the axis: rounding must not cost the tick at an end
_WRITTEN_OUT = (1e-3, 1e4)  # labels beyond these sizes get an exponent

# Limits that are found from the data.
_PADDING = 0.04  # of the data's range, at each end
# Values that differ by less than this share of their size count as constant. The labels, with nine digits,
# could hardly tell them apart.
_LEAST_RANGE = 1e-7
_TINY = 1e-300
_LOG_PADDING_OF_A_CONSTANT = 0.3  # a factor of 1.35 each way

# Floats end near 10^308, which is e^709.8.
_HIGHEST_POWER_OF_TEN = 307
_LOWEST_LOG = -700
_HIGHEST_LOG = 709


class Tick(NamedTuple):
    """A mark on an axis, at a fraction of its length."""

    fraction: float
    label: str


@dataclass(frozen=True)
class Scale:
    """The map from values to places along one axis."""

    low: float
    high: float
    log: bool = False

    def fraction(self, values: float | Values) -> np.ndarray:
        """0 at the low end and 1 at the high end; NaN for what cannot be shown."""
        places = np.asarray(values, dtype=float)
        low = self.low
        high = self.high
        if self.log:
            places = np.log(np.where(places > 0, places, np.nan))
            low = math.log(low)
            high = math.log(high)
        with np.errstate(over="ignore"):
            fractions = (places - low) / (high - low)
        return np.where(np.isfinite(places), fractions, np.nan).clip(-_FURTHEST, _FURTHEST)

    def value(self, fraction: Alike) -> Alike:
        """The inverse of `fraction`."""
        if self.log:
            return np.exp(math.log(self.low) + fraction * (math.log(self.high) - math.log(self.low)))
        return self.low + fraction * (self.high - self.low)

    def ticks(self, most: int) -> list[Tick]:
        """Ticks at round values. There are at most `most`, unless that would leave fewer than two."""
        values = self._tick_values(most)
        fractions = self.fraction(values).clip(0, 1).tolist()
        return [Tick(fraction, tick_label(value)) for fraction, value in zip(fractions, values, strict=True)]

    def _tick_values(self, most: int) -> list[float]:
        """Try ever sparser lists of round values, and take the first with few enough on the axis."""
        spans_decades = self.log and self.high > _LEAST_LOG_RATIO * self.low
        choices = self._logarithmic_choices() if spans_decades else self._linear_choices(most)
        slack = _SLACK * self.low if self.log else _SLACK * (self.high - self.low)
        best = [self.low, self.high]
        for choice in choices:
            on_the_axis = [value for value in choice if self.low - slack <= value <= self.high + slack]
            if len(on_the_axis) >= 2:
                best = on_the_axis
                if len(best) <= most:
                    break
        return best

    def _linear_choices(self, most: int) -> list[list[float]]:
        """The multiples of each round step, beginning with one that is surely too fine."""
        too_fine = (self.high - self.low) / max(most, _FEWEST_TRIED) / 2
        unit = 10.0 ** math.floor(math.log10(too_fine))
        choices = []
        for factor in _ROUND_STEPS:
            step = unit * factor
            multiples = range(math.floor(self.low / step), math.ceil(self.high / step) + 1)
            choices.append([step * multiple for multiple in multiples])
        return choices

    def _logarithmic_choices(self) -> list[list[float]]:
        """1, 2, 5, 10, ...; then 1, 3, 10, ...; then every decade, every second one, and so on."""
        lowest = math.floor(math.log10(self.low))
        highest = min(math.ceil(math.log10(self.high)), _HIGHEST_POWER_OF_TEN)
        decades = [10.0**power for power in range(lowest, highest + 1)]
        choices = [np.outer(decades, digits).ravel().tolist() for digits in ([1, 2, 5], [1, 3])]
        for count in range(min(len(decades), _MOST_DECADE_TICKS), 0, -1):
            stride = math.ceil(len(decades) / count)
            choices.append(decades[::stride])
        return choices


def tick_label(value: float) -> str:
    """As short as it can be, such as 0.25 or 2e4."""
    smallest, largest = _WRITTEN_OUT
    if value == 0 or smallest <= abs(value) < largest:
        return f"{value:z.9g}"  # the z turns -0 into 0
    digits, power = f"{value:.8e}".split("e")
    return f"{digits.rstrip('0').rstrip('.')}e{int(power)}"


def scales_of(chart: Chart) -> tuple[Scale, Scale]:
    """The scales of x and of y.

    Their limits are those that the chart asks for; or else the edges of its shaded density; or else wide
    enough for all its points and error bars.
    """
    x_span = chart.x_span
    y_span = chart.y_span
    if x_span is None:
        reaches = [_reach(series.x, series.x_error, chart.x_log) for series in chart.series]
        x_span = _ends(chart.density.x_edges) if chart.density else _around(reaches, chart.x_log)
    if y_span is None:
        reaches = [_reach(series.y, series.y_error, chart.y_log) for series in chart.series]
        y_span = _ends(chart.density.y_edges) if chart.density else _around(reaches, chart.y_log)
    return Scale(*x_span, chart.x_log), Scale(*y_span, chart.y_log)


def _ends(edges: np.ndarray) -> Span:
    return float(edges[0]), float(edges[-1])


def _reach(values: Values, errors: Values | None, log: bool) -> np.ndarray:
    """The values of a series along one axis, and the ends of their bars."""
    centres = np.asarray(values, dtype=float)
    if errors is None:
        return centres
    lower_ends = centres - errors
    if log:  # a bar that nearly reaches zero would add many empty decades
        lower_ends = np.maximum(lower_ends, centres / 2)
    return np.concatenate([centres, centres + errors, lower_ends])


def _around(reaches: list[np.ndarray], log: bool) -> Span:
    """Limits a little beyond all the values that such an axis can show."""
    values = np.concatenate([[], *reaches])
    values = values[np.isfinite(values)]
    return _logarithmic_span(values[values > 0]) if log else _linear_span(values)


def _linear_span(values: np.ndarray) -> Span:
    if len(values) == 0:
        return 0, 1
    low = float(values.min())
    high = float(values.max())
    padding = _padding(low, high, of_a_constant=abs(high) / 10 or 1)
    return low - padding, high + padding


def _logarithmic_span(values: np.ndarray) -> Span:
    if len(values) == 0:
        return 1, 10
    low = math.log(values.min())
    high = math.log(values.max())
    padding = _padding(low, high, of_a_constant=_LOG_PADDING_OF_A_CONSTANT)
    return math.exp(max(low - padding, _LOWEST_LOG)), math.exp(min(high + padding, _HIGHEST_LOG))


def _padding(low: float, high: float, of_a_constant: float) -> float:
    """The room to leave at each end. Values that do not vary have no range, and get `of_a_constant`."""
    varies = high - low > _LEAST_RANGE * abs(high) + _TINY
    return _PADDING * (high - low) if varies else of_a_constant
