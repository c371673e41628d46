"""A figure: panels with their captions, and the table of all that they draw."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.files.table import Table, table_of
from adaptsim.render.chart import Chart, Network
from adaptsim.results import Shown

_COLUMNS = ["panel", "series", "x_name", "y_name", "x", "y", "x_uncertainty", "y_uncertainty"]
_COLUMNS += ["density", "dx", "dy"]


@dataclass(frozen=True, eq=False, repr=False)
class Figure(Shown):
    """Panels, the sentence to take from them, and the small print."""

    name: str
    title: str
    notice: str
    panels: list[Chart | Network]
    notes: list[str]
    warnings: list[str]

    def table(self) -> Table:
        """Every number that is drawn, one point a row."""
        rows = [row for panel in self.panels for row in _rows(panel)]
        return table_of({name: [row.get(name) for row in rows] for name in _COLUMNS})

    def to_dict(self) -> dict[str, Any]:
        return self.table().to_dict()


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
