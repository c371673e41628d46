"""The ways of drawing numbers that several figures share. `x` and `y` name columns of a table.

A `Series` is one line or one set of points in a chart. Its label is shown in the legend, unless it is empty,
and its name identifies it in a CSV file. `table_series(table, x, y, label, style, colour)` makes one from two
columns. A `Scan` is two tables: simulated points, and the exactly solved curve.

In every figure, what is exact is a solid line in EXACT_COLOUR, and a formula or a fit is dashed.
"""

from collections.abc import Sequence

import numpy as np

from adaptsim.draw.chart import EXACT_COLOUR, GREY, Series
from adaptsim.paper.fits import CurveFit
from adaptsim.paper.scans import Scan
from adaptsim.results.table import Table
from adaptsim.results.table_charts import table_series

MARK_COLOUR = 3  # of the one point that a picture is about: a mean or a fixed point

# Axes that several figures share.
SPAN_OF_ERROR = (-0.04, 0.92)
SPAN_OF_DISSIPATION = (0, 0.119)  # of one unit


def points_on_curve(scan: Scan, x: str, y: str) -> list[Series]:
    """Simulated points with error bars over the exact curve."""
    return [
        table_series(scan.solved, x, y, "exact", "line", EXACT_COLOUR),
        table_series(scan.simulated, x, y, "simulated", "points", colour=0),
    ]


def one_of_several(scan: Scan, x: str, y: str, name: str, colour: int, label: str = "") -> list[Series]:
    """The same, for a chart with several curves. They look alike, and their points tell them apart."""
    of_curve = "exact" if colour == 0 else ""  # one entry in the legend serves all
    of_points = f"simulated, {label or name}"
    return [
        table_series(scan.solved, x, y, of_curve, "line", EXACT_COLOUR, name=f"{name} exact"),
        table_series(scan.simulated, x, y, of_points, "points", colour, name=f"{name} simulated"),
    ]


def joined_points(table: Table, x: str, y: str, name: str, colour: int, label: str = "") -> list[Series]:
    """Points with error bars, and a line that only joins them. The legend says the `label`, or the name."""
    return [
        table_series(table, x, y, "", "line", colour, name=f"{name} line"),
        table_series(table, x, y, label or name, "points", colour, name=name),
    ]


def ends_of(values: np.ndarray | Sequence[float]) -> np.ndarray:
    """The first and the last, which is all that a straight line needs."""
    return np.array([values[0], values[-1]])


def level_line(label: str, x: np.ndarray | Sequence[float], level: float, name: str = "") -> Series:
    """A dashed grey line at this height, from the first x to the last."""
    return Series(label, ends_of(x), [level, level], "dashed", GREY, name=name)


def fitted_line(fit: CurveFit, x: np.ndarray) -> Series:
    return Series("best straight line", x, fit(x), "dashed", GREY, name="straight line")


def mark(label: str, m: float, a: float, colour: int = MARK_COLOUR, name: str = "") -> Series:
    """One point in the plane of the methylation m (across) and the activity a (upwards)."""
    return Series(label, [m], [a], "points", colour, name=name)
