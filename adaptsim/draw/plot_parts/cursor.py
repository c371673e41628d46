"""What a cursor reads off a chart in the terminal.

The cursor is in one cell, the place of one character, of the *area* between the axes. The `Layout` has the
size of that area, and the scales `x` and `y`, whose `value` turns a fraction of an axis into a number.
"""

import numpy as np

from adaptsim.draw.chart import Chart, Series
from adaptsim.draw.plot_parts.layout import Layout

_TIME_LABELS = ("t", "time")  # along such an axis, the cursor reads the curves and not its own place


def reading(layout: Layout, density: np.ndarray | None, column: int, row: int) -> str:
    """The text for a cursor in this cell of the area, or "" if the cell is outside.

    `density` is what is shaded there, if anything. Its shape is (columns, 2 * rows), with y upwards: a cell
    holds two pixels, one above the other.
    """
    if not (0 <= column < layout.columns and 0 <= row < layout.rows):
        return ""
    rows_below = layout.rows - 1 - row
    left, right = layout.x.value(np.array([column, column + 1]) / layout.columns)
    y = layout.y.value((rows_below + 0.5) / layout.rows)
    place = _place(layout, (left + right) / 2, y)
    if density is not None:
        lower_pixel = 2 * rows_below
        return f"{place}: {_amount(density[column, lower_pixel : lower_pixel + 2])}"
    if layout.chart.x_label in _TIME_LABELS:
        return _values_of_curves(layout.chart, left, right) or place
    return place


def _place(layout: Layout, x: float, y: float) -> str:
    chart = layout.chart
    x_name = chart.x_label
    y_name = chart.y_label
    if chart.walls:  # a chart with bounds has labels such as "activity a", of which the symbol is enough
        x_name = x_name.split()[-1]
        y_name = y_name.split()[-1]
    in_full = f"{x_name} {x:.3g}, {y_name} {y:.3g}"
    if len(in_full) <= layout.columns:
        return in_full
    return f"across {x:.3g}, up {y:.3g}"  # or its end would be cut off


def _amount(pixels: np.ndarray) -> str:
    """Whole numbers count walkers, the simulated copies of the model, and add up. Densities are averaged."""
    are_counts = pixels.dtype.kind == "i"
    return f"{pixels.sum()} walkers" if are_counts else f"{pixels.mean():.2g}"


def _values_of_curves(chart: Chart, left: float, right: float) -> str:
    """Of the named series that pass through this range of x, or "" if none does."""
    curves = [each for each in chart.series if each.name and each.x[0] <= right and left <= each.x[-1]]
    if not curves:
        return ""
    x = _most_telling_x(curves[0], left, right)
    values = [f"{curve.name} {np.interp(x, curve.x, curve.y):.4g}" for curve in curves]
    return f"{chart.x_label} {x:.3f}: {', '.join(values)}"


def _most_telling_x(curve: Series, left: float, right: float) -> float:
    """Where in this range the curve is furthest from its first value, so that a peak can be read."""
    x = np.asarray(curve.x)
    y = np.asarray(curve.y)
    inside = (left <= x) & (x <= right)
    if not inside.any():
        return (left + right) / 2
    departures = np.abs(y[inside] - y[0])
    return float(x[inside][departures.argmax()])
