"""The ways of drawing numbers that several figures share. `x` and `y` name columns of a table.

A `Series` is one line or one set of points in a chart. Its label is shown in the legend, unless it is empty,
and its name identifies it in a CSV file. `table_series(table, x, y, label, style, colour)` makes one from two
columns. A `Scan` is two tables: simulated points, and the exactly solved curve.
"""

from collections.abc import Sequence

import numpy as np

from adaptsim.draw.chart import GREY, Series
from adaptsim.paper.fits import CurveFit
from adaptsim.paper.scans import Scan
from adaptsim.results.table import Table
from adaptsim.results.table_charts import table_series

MARK_COLOUR = 3  # of the one point that a picture is about: a mean or a fixed point


def points_on_curve(scan: Scan, x: str, y: str, label: str = "", colour: int = 0) -> list[Series]:
    """Simulated points with error bars over the exact curve. With a `label`, the two share a legend entry."""
    if not label:
        return [
            table_series(scan.solved, x, y, "exact", "line", colour, name="exact"),
            table_series(scan.simulated, x, y, "simulated", "points", colour, name="simulated"),
        ]
    return [
        table_series(scan.solved, x, y, "", "line", colour, name=f"{label} exact"),
        table_series(scan.simulated, x, y, label, "points", colour, name=f"{label} simulated"),
    ]


def joined_points(table: Table, x: str, y: str, label: str, colour: int) -> list[Series]:
    """Points with error bars, and a line that only joins them."""
    return [
        table_series(table, x, y, "", "line", colour, name=f"{label} line"),
        table_series(table, x, y, label, "points", colour),
    ]


def ends_of(values: np.ndarray | Sequence[float]) -> np.ndarray:
    """The first and the last, which is all that a straight line needs."""
    return np.array([values[0], values[-1]])


def level_line(label: str, x: np.ndarray | Sequence[float], level: float, name: str = "") -> Series:
    """A dashed grey line at this height, from the first x to the last."""
    return Series(label, ends_of(x), [level, level], "dashed", GREY, name=name)


def fitted_line(fit: CurveFit, x: np.ndarray) -> Series:
    return Series("straight line", x, fit(x), "dashed", GREY)


def mark(label: str, m: float, a: float, colour: int = MARK_COLOUR) -> Series:
    """One point in the plane of the methylation m (across) and the activity a (upwards)."""
    return Series(label, [m], [a], "points", colour)
