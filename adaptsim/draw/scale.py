"""An axis: its limits, its ticks, and where a value falls on it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.draw.chart import Chart, Series, Span


@dataclass(frozen=True)
class Scale:
    """The map from values to places along one axis."""

    low: float
    high: float
    log: bool = False

    def fraction(self, values: Any) -> np.ndarray:
        """0 at the low end and 1 at the high end; NaN for what cannot be shown."""
        values, low, high = np.asarray(values, dtype=float), self.low, self.high
        if self.log:
            values, low, high = np.log(np.where(values > 0, values, np.nan)), math.log(low), math.log(high)
        with np.errstate(over="ignore"):
            return np.where(np.isfinite(values), (values - low) / (high - low), np.nan).clip(-1e3, 1e3)

    def value(self, fraction: Any) -> Any:
        """The inverse of `fraction`."""
        if self.log:
            return np.exp(math.log(self.low) + fraction * (math.log(self.high) - math.log(self.low)))
        return self.low + fraction * (self.high - self.low)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Round values, at most `most` of them if that leaves two, each as its fraction and its label."""
        if self.log and self.high > 4 * self.low:
            powers = range(math.floor(math.log10(self.low)), min(math.ceil(math.log10(self.high)), 307) + 1)
            strides = [
                powers[:: math.ceil(len(powers) / count)] for count in range(min(len(powers), 40), 0, -1)
            ]
            choices = [
                [digit * 10.0**power for power in powers for digit in digits]
                for digits in ((1, 2, 5), (1, 3))
            ]
            choices += [[10.0**power for power in stride] for stride in strides]
        else:
            unit = 10.0 ** math.floor(math.log10((self.high - self.low) / max(most, 4) / 2))
            steps = [unit * factor for factor in (1, 2, 5, 10, 20, 50, 100)]
            choices = [
                [step * i for i in range(math.floor(self.low / step), math.ceil(self.high / step) + 1)]
                for step in steps
            ]
        slack = 1e-9 * (self.low if self.log else self.high - self.low)
        fitting = [
            [tick for tick in ticks if self.low - slack <= tick <= self.high + slack] for ticks in choices
        ]
        usable = [values for values in fitting if len(values) >= 2] or [[self.low, self.high]]
        values = next((values for values in usable if len(values) <= most), usable[-1])
        return list(zip(self.fraction(values).clip(0, 1).tolist(), map(tick_label, values), strict=True))


def tick_label(value: float) -> str:
    if value and not 1e-3 <= abs(value) < 1e4:
        digits, power = f"{value:.8e}".split("e")
        return f"{digits.rstrip('0').rstrip('.')}e{int(power)}"
    return f"{value:z.9g}"


def scales_of(chart: Chart) -> tuple[Scale, Scale]:
    """The limits that the chart asks for, else those of its density, else of its series with their bars."""
    scales = []
    for name, span, log in (("x", chart.x_span, chart.x_log), ("y", chart.y_span, chart.y_log)):
        if span is None and chart.density:
            span = tuple(getattr(chart.density, f"{name}_edges")[[0, -1]].tolist())
        if span is None:
            values = np.concatenate([[], *(_reach(each, name, log) for each in chart.series)])
            span = _around(values[np.isfinite(values) & ((values > 0) | (not log))], log)
        scales.append(Scale(*span, log))
    return scales[0], scales[1]


def _reach(series: Series, name: str, log: bool) -> np.ndarray:
    """The values along one axis, and the ends of their bars, which a logarithmic one follows only so far."""
    values, errors = np.asarray(getattr(series, name), dtype=float), getattr(series, f"{name}_error")
    if errors is None:
        return values
    return np.concatenate(
        [values, values + errors, np.maximum(values - errors, values / 2 if log else -np.inf)]
    )


def _around(values: np.ndarray, log: bool) -> Span:
    if len(values) == 0:
        return (1, 10) if log else (0, 1)
    low, high = (math.log(end) if log else float(end) for end in (values.min(), values.max()))
    room = (
        0.04 * (high - low) if high - low > 1e-7 * abs(high) + 1e-300 else 0.3 if log else abs(high) / 10 or 1
    )
    return (
        (math.exp(max(low - room, -700)), math.exp(min(high + room, 709)))
        if log
        else (low - room, high + room)
    )
