"""A figure: panels with their captions, and the table of all that they draw."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.base.checks import check_names
from adaptsim.base.documents import Document
from adaptsim.draw.chart import Arrows, Chart, Density, Network, Panel, Series, Slide
from adaptsim.results.report import Report
from adaptsim.results.result import Result
from adaptsim.results.rows import Rows
from adaptsim.results.table import Table
from adaptsim.results.table_charts import grouped, spans_decades, table_series

_COLUMNS = ["panel", "series", "x_name", "y_name", "x", "y", "x_uncertainty", "y_uncertainty"]
_COLUMNS += ["density", "dx", "dy"]


@dataclass(frozen=True, eq=False, repr=False)
class Figure(Result):
    """One of the paper's figures, or of ours.

    Attributes:
        name: such as "3a".
        title: what it shows.
        notice: the sentence to take from it.
        panels: its charts.
        notes: the choices that were made, the fits that were found, and the parameters.
        warnings: doubts about its numbers.
    """

    name: str
    title: str
    notice: str
    panels: list[Panel]
    notes: list[str]
    warnings: list[str]

    def table(self) -> Table:
        """Every number that is drawn, one point a row."""
        rows = [row for panel in self.panels for row in _rows(panel)]
        return FigureTable.of_columns({name: [row.get(name) for row in rows] for name in _COLUMNS})

    def to_dict(self) -> Document:
        return self.table().to_dict()

    def to_csv(self) -> str:
        return self.table().to_csv()

    def report(self) -> Report:
        return Report([f"{self.name}. {self.title}"], [], [self.notice, *self.notes], self.warnings)

    def charts(self) -> list[Panel]:
        return self.panels

    def captioned(self, charts: list[Panel]) -> Slide:
        numbered = self.name[:1].isdigit()
        title = f"{self.name}. {self.title}" if numbered else self.title
        return Slide(charts, title, self.notice, [*self.notes, *self.warnings])


class FigureTable(Table):
    """The numbers of a figure."""

    kind = "figure"
    signs = {"x_name"}
    usual = ("panel", "series", "x", "y")

    def charts(self) -> list[Panel]:
        return _panels_of(self)


def _rows(panel: Chart | Network) -> list[dict[str, Any]]:
    if isinstance(panel, Network):
        return [
            {"panel": panel.title, "series": kind, "x_name": x, "y_name": y} for x, y, kind in panel.links()
        ]
    parts: list[tuple[str, dict[str, Any]]] = [
        (
            each.name or each.label,
            {"x": each.x, "y": each.y, "x_uncertainty": each.x_error, "y_uncertainty": each.y_error},
        )
        for each in panel.series
    ]
    if density := panel.density:
        x, y = density.centres()
        parts.append(("density", {"x": x[:, None], "y": y, "density": density.values}))
    if arrows := panel.arrows:
        parts.append(
            (arrows.label, {"x": arrows.x[:, None], "y": arrows.y, "dx": arrows.dx, "dy": arrows.dy})
        )
    rows = []
    for name, columns in parts:
        columns = {key: values for key, values in columns.items() if values is not None}
        head = {"panel": panel.title, "series": name, "x_name": panel.x_label, "y_name": panel.y_label}
        rows += [
            head | {key: float(cell) for key, cell in zip(columns, cells, strict=True) if math.isfinite(cell)}
            for cells in np.broadcast(*columns.values())
        ]
    return rows


def _panels_of(table: Rows) -> list[Chart | Network]:
    """A figure from its table. That holds every number, but no styles or scales, so these are guessed."""
    check_names(["panel", "series", "x_name", "y_name", "x", "y"], table.columns, "column")
    wired = grouped([row for row in table if row["x"] is None], ["panel"])
    panels: list[Chart | Network] = []
    for (title,), rows in wired.items():
        shared = [row["x_name"][:1] for row in rows if row["series"] == "couples"]
        panels.append(Network(title, {"a": "activity", "m": "methylation"}.get("".join(shared), "none")))
    drawn = [row for row in table if row["x"] is not None]
    for names, rows in grouped(drawn, ["panel", "x_name", "y_name"]).items():
        series, density, arrows, colours = list[Series](), None, None, dict[str, int]()
        for (name,), points in grouped(rows, ["series"]).items():
            part = Rows(table.columns, points)
            x, y = np.unique(part["x"]), np.unique(part["y"])
            on_grid = len(x) * len(y) == len(part) and min(len(x), len(y)) > 1
            if on_grid and points[0].get("density") is not None:
                density = Density(_edges(x), _edges(y), part["density"].reshape(len(x), -1))
            elif on_grid and None not in (points[0].get("dx"), points[0].get("dy")):
                arrows = Arrows(name, x, y, *(part[each].reshape(len(x), -1) for each in ("dx", "dy")))
            else:
                measured = points[0].get("y_uncertainty") is not None and len(part) < 40
                style = "points" if measured or len(part) == 1 else "line"
                colour = colours.setdefault(re.sub(r"\s*(exact|simulated)$", "", name), len(colours))
                series.append(table_series(part, "x", "y", name, style, colour))
        logs = [not density and spans_decades(Rows(table.columns, rows)[name]) for name in "xy"]
        panels.append(
            Chart(names[0], names[1], names[2], series, logs[0], logs[1], density=density, arrows=arrows)
        )
    return panels


def _edges(centres: np.ndarray) -> np.ndarray:
    between = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([2 * centres[:1] - between[0], between, 2 * centres[-1:] - between[-1]])
