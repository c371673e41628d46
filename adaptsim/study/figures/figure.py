"""A figure, and the pieces that several figures share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from adaptsim.files.table import Table
from adaptsim.model.parameters import Model
from adaptsim.results import VERSION
from adaptsim.study.bench import Bench
from adaptsim.study.chart import Chart, Network, Series
from adaptsim.study.table_charts import table_series

SOFT = Model(walls="soft")  # the paper's results use soft walls
_COLUMNS = [
    "panel",
    "series",
    "x_name",
    "y_name",
    "x",
    "y",
    "x_uncertainty",
    "y_uncertainty",
    "density",
    "dx",
    "dy",
]


@dataclass(frozen=True, eq=False)
class Drawing:
    """What a recipe computes: panels, and notes on the choices made and the fits found."""

    panels: list[Any]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Recipe:
    name: str
    title: str
    notice: str
    model: Model  # the one to open in the lab
    draw: Callable[[Bench, Model], Drawing]


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    title: str
    notice: str
    panels: list[Chart | Network]
    notes: list[str]
    warnings: list[str]

    def table(self) -> Table:
        """Every number that is drawn, one point a row."""
        rows = [row for panel in self.panels for row in _rows(panel)]
        return Table([*_COLUMNS, "format_version"], [row | {"format_version": VERSION} for row in rows])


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
            head | dict(zip(columns, map(float, cells), strict=True))
            for cells in np.broadcast(*columns.values())
        ]
    return rows


def points_on_curve(
    simulated: Table, solved: Table, x: str, y: str, text: str = "", colour: int = 0
) -> list[Series]:
    """Simulated points with error bars over the exact curve. With a `text`, the two share a legend entry."""
    return [
        table_series(solved, x, y, "" if text else "exact", "line", colour, f"{text} exact".strip()),
        table_series(simulated, x, y, text or "simulated", "points", colour, f"{text} simulated".strip()),
    ]


def joined_points(table: Table, x: str, y: str, text: str, colour: int) -> list[Series]:
    """Simulated points with error bars, and a line through them."""
    return [
        table_series(table, x, y, "", "line", colour, f"{text} line"),
        table_series(table, x, y, text, "points", colour),
    ]
