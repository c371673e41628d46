"""The recipe of a figure, and the pieces that several recipes share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from adaptsim.draw.chart import Series
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource
from adaptsim.results.table import Table
from adaptsim.results.table_charts import table_series

SOFT = Model(walls="soft")  # the paper's results use soft walls


@dataclass(frozen=True, eq=False)
class Drawing:
    """What a recipe computes: panels, and notes on the choices made and the fits found."""

    panels: list[Any]
    notes: list[str] = field(default_factory=list)
    models: list[Model] = field(default_factory=list)  # those that did not go through the DataSource


@dataclass(frozen=True)
class Recipe:
    """A figure's name and message, and the function that computes it."""

    name: str
    title: str
    notice: str
    model: Model  # the one to open in the lab
    draw: Callable[[DataSource, Model], Drawing]


def joined(tables: Iterable[Table]) -> Table:
    first, *others = tables
    return Table(first.columns, [row for table in (first, *others) for row in table])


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
