"""The panels of a figure as a table, and back again.

A row is one point: of a series, of a density, or of a field of arrows. In a wiring diagram a row is one
link, from `x_name` to `y_name`, and has no numbers. The table holds no styles or scales, so the way back
has to guess them.

A panel is a `Chart` or a `Diagram` (see draw/chart.py). A chart has *series*, which are lines or sets of
points, and perhaps a *density*, which is shaded over a grid. `grouped` sorts rows by their values in some
columns.

A file knows a panel and its axes by short names, which programs rely on. A reader is shown plain words.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.base.checks import check_names
from adaptsim.draw.chart import EXACT_COLOUR, Arrows, Chart, Density, Panel, Series
from adaptsim.results.network import receptor_diagram
from adaptsim.results.rows import Row, Rows, grouped
from adaptsim.results.table import Table
from adaptsim.results.table_charts import spans_decades, table_series

_NEEDED_COLUMNS = ("panel", "series", "x_name", "y_name", "x", "y")
_COLUMNS = (*_NEEDED_COLUMNS, "x_uncertainty", "y_uncertainty", "density", "dx", "dy")

_POINTS_OF_A_CURVE = 40  # a series with this many is taken for a line, though it has uncertainties
_METHOD_AT_THE_END = re.compile(r"\s*(exact|simulated)$")  # series that differ only in this share a colour
_COUPLINGS = {"a": "activity", "m": "methylation"}  # by the variable that links a pair of receptors

# What an axis says, by its name in a file. Other names are plain already.
_AXIS_WORDS = {
    "s": "stimulus s",
    "a": "activity a",
    "m": "methylation m",
    "a1": "activity a1",
    "a2": "activity a2",
    "m1": "methylation m1",
    "m2": "methylation m2",
    "<a>": "mean activity",
    "<m>": "mean methylation",
    "a0": "setpoint a0",
    "m0": "range of methylation m0",
    "beta": "driving beta",
    "k": "strength of the link k",
    "T_m": "temperature of m, T_m",
    "units": "number of units",
    "rate": "rate of adaptation",
    "heat rate": "heat per time",
    "dG/dm at <m>": "sensitivity dG/dm",
    "-ln(error)": "accuracy, -ln(error)",
    "phase": "phase lead in radians",
}


class Names(NamedTuple):
    """What a file calls a chart and its axes."""

    panel: str
    x: str
    y: str


@dataclass(frozen=True, eq=False, kw_only=True)
class WordedChart(Chart):
    """A chart whose title and axes are in plain words, and which remembers their `names`."""

    names: Names


def worded(chart: Chart, title: str) -> WordedChart:
    """The chart with this title, and with words on its axes. It is still saved under those that it had."""
    named = WordedChart(**vars(chart), names=_names_of(chart))
    x_label = _axis_in_words(chart.x_label, log=chart.x_log)
    y_label = _axis_in_words(chart.y_label, log=chart.y_log)
    return replace(named, title=title, x_label=x_label, y_label=y_label)


def _axis_in_words(name: str, log: bool) -> str:
    words = _AXIS_WORDS.get(name, name)
    return f"{words} (log axis)" if log else words


def _names_of(chart: Chart) -> Names:
    if isinstance(chart, WordedChart):
        return chart.names
    return Names(chart.title, chart.x_label, chart.y_label)


class FigureTable(Table):
    """The numbers of a figure."""

    signs = {"x_name"}  # a file with this column is read as a figure's table
    usual = ("panel", "series", "x", "y")  # the columns that are printed

    def charts(self) -> list[Panel]:
        check_names(_NEEDED_COLUMNS, self.columns, "column")
        links = [row for row in self if row["x"] is None]
        points = [row for row in self if row["x"] is not None]
        panels: list[Panel] = []
        for rows in grouped(links, ["panel"]).values():
            panels.append(_diagram(rows))
        for rows in grouped(points, ["panel", "x_name", "y_name"]).values():
            chart = _chart(Rows(self.columns, rows))
            panels.append(worded(chart, chart.title))
        return panels


# From panels to rows.


def figure_table(panels: Sequence[Panel]) -> FigureTable:
    rows = []
    for panel in panels:
        if isinstance(panel, Chart):
            rows += _rows_of_chart(panel)
        else:
            for source, target, kind in panel.links:
                rows.append({"panel": panel.title, "series": kind, "x_name": source, "y_name": target})
    columns = {}
    for name in _COLUMNS:
        columns[name] = [row.get(name) for row in rows]
    return FigureTable.of_columns(columns)


def _rows_of_chart(chart: Chart) -> list[Row]:
    rows = []
    for series in chart.series:
        name = series.name if series.name else series.label
        rows += _points(
            chart, name, x=series.x, y=series.y, x_uncertainty=series.x_error, y_uncertainty=series.y_error
        )
    # On a grid, x goes down the first axis and y along the second.
    if chart.density:
        x, y = chart.density.centres()
        rows += _points(chart, "density", x=x[:, None], y=y, density=chart.density.values)
    if chart.arrows:
        arrows = chart.arrows
        rows += _points(chart, arrows.label, x=arrows.x[:, None], y=arrows.y, dx=arrows.dx, dy=arrows.dy)
    return rows


def _points(chart: Chart, series_name: str, **columns: ArrayLike | None) -> list[Row]:
    """A row for each element of these arrays, once NumPy has stretched them to one shape."""
    arrays = {name: values for name, values in columns.items() if values is not None}
    names = _names_of(chart)
    rows = []
    for numbers in np.broadcast(*arrays.values()):
        row: Row = {"panel": names.panel, "series": series_name, "x_name": names.x, "y_name": names.y}
        for name, number in zip(arrays, numbers, strict=True):
            if math.isfinite(number):
                row[name] = float(number)
        rows.append(row)
    return rows


# From rows to panels.


def _diagram(links: list[Row]) -> Panel:
    """The wiring of one receptor, or of a pair if one of the links couples, such as from "a1" to "a2"."""
    shared_variable = "".join(link["x_name"][:1] for link in links if link["series"] == "couples")
    return receptor_diagram(links[0]["panel"], _COUPLINGS.get(shared_variable, "none"))


def _chart(table: Rows) -> Chart:
    """From the rows of one panel."""
    series = []
    density = None
    arrows = None
    colours: dict[str, int] = {}
    for rows in grouped(table, ["series"]).values():
        points = Rows(table.columns, rows)
        name = rows[0]["series"]
        x = np.unique(points["x"])
        y = np.unique(points["y"])
        shape = (len(x), len(y))
        # The rows of a grid were written with y varying fastest, so `reshape` restores its array.
        fills_a_grid = len(points) == len(x) * len(y) and min(shape) > 1
        if fills_a_grid and _has(points, "density"):
            density = Density(_edges(x), _edges(y), points["density"].reshape(shape))
        elif fills_a_grid and _has(points, "dx") and _has(points, "dy"):
            arrows = Arrows(name, x, y, points["dx"].reshape(shape), points["dy"].reshape(shape))
        elif name == "exact":
            series.append(_series(points, name, EXACT_COLOUR))
        else:
            without_method = _METHOD_AT_THE_END.sub("", name)
            colour = colours.setdefault(without_method, len(colours))  # a new name takes the next colour
            series.append(_series(points, name, colour))
    first = table[0]
    return Chart(
        first["panel"],
        first["x_name"],
        first["y_name"],
        series,
        x_log=density is None and spans_decades(table["x"]),
        y_log=density is None and spans_decades(table["y"]),
        density=density,
        arrows=arrows,
    )


def _series(points: Rows, name: str, colour: int) -> Series:
    looks_measured = _has(points, "y_uncertainty") and len(points) < _POINTS_OF_A_CURVE
    style = "points" if looks_measured or len(points) == 1 else "line"
    return table_series(points, "x", "y", name, style, colour)


def _has(points: Rows, column: str) -> bool:
    return points[0].get(column) is not None


def _edges(centres: np.ndarray) -> np.ndarray:
    """Of cells: halfway between their centres, and as far again beyond the first and the last."""
    between = (centres[1:] + centres[:-1]) / 2
    first = 2 * centres[0] - between[0]
    last = 2 * centres[-1] - between[-1]
    return np.concatenate([[first], between, [last]])
