"""Charts of tables."""

import re

import numpy as np

from adaptsim.checks import InputError, check_names, shown
from adaptsim.files.setup import plain
from adaptsim.files.table import Row, Table
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.render.chart import Arrows, Chart, Density, Network, Series

_LABELS = {"mean_a": "<a>", "mean_m": "<m>", "mean_x": "<x>"}
_MOST_MARKED, _MOST_SERIES = 600, 28  # beyond these, a chart shows only dots


def label_of(name: str) -> str:
    return _LABELS.get(name, name if name in PARAMETERS else name.replace("_", " "))


def table_series(table: Table, x: str, y: str, text: str, style: str, colour: int, name: str = "") -> Series:
    """Two columns of a table. Points get their error bars."""
    x_error, y_error = (
        table[column] if style == "points" and is_numerical(table, column) else None
        for column in (f"{x}_uncertainty", f"{y}_uncertainty")
    )
    return Series(text, table[x], table[y], style, colour, x_error, y_error, name)


def is_numerical(table: Table, name: str) -> bool:
    return name in table.columns and not any(isinstance(row.get(name), str) for row in table)


def varied_inputs(table: Table) -> list[str]:
    """The inputs that differ between rows, those with the most values first."""
    if table.kind != "sweep":
        return ["time"] if table.kind == "curves" else []
    names = [*PARAMETERS]  # a column "period" or "place" may be the user's own
    names += STIMULUS_SETTINGS if "onset" in table.columns else []
    names += SWIM_SETTINGS if "motor_half" in table.columns else []
    names = [name for name in names if name in table.columns]
    if "T_m" in names and all(row.get("T") == row.get("T_m") for row in table):
        names.remove("T_m")
    counts = {name: len({row.get(name) for row in table}) for name in names}
    return sorted((name for name in names if counts[name] > 1), key=lambda name: -counts[name])


def table_chart(table: Table, y: str, x: str | None = None) -> Chart:
    """One quantity against the numerical input with the most values, with a series for the rest."""
    varied = varied_inputs(table)
    x = x or next(
        (name for name in varied if is_numerical(table, name)), "x" if table.kind == "cells" else "row"
    )
    if x == "row" and x not in table.columns:
        table = Table([*table.columns, x], [row | {x: at} for at, row in enumerate(table, 1)])
    check_names([x, y], table.columns, "column")
    for name in (x, y):
        if not is_numerical(table, name):
            raise InputError(
                f"The column {shown(name)} holds text, and cannot be drawn. Choose one of numbers."
            )
    others = [name for name in varied if name != x] if x in varied or x == "row" else varied[1:]
    groups = _grouped([row for row in table if row.get(x) is not None], others)
    across = table[x].astype(float)
    log = x not in ("time", "row") and spans_decades(across[across != 0])
    series, title = [], label_of(y)
    if len(groups) > _MOST_SERIES or (len(table) > _MOST_MARKED and not varied):
        series, groups = [table_series(table, x, y, "", "dots", 0)], {}
    for colour, (values, rows) in enumerate(groups.items()):
        part = Table(table.columns, sorted(rows, key=lambda row: row[x]))
        text = " ".join(f"{name}={plain(value)}" for name, value in zip(others, values, strict=True))
        marked = table.kind != "curves" and len(table) <= _MOST_MARKED
        if varied:
            series.append(table_series(part, x, y, "" if marked else text, "line", colour))
        if marked:
            series.append(table_series(part, x, y, text, "points", colour))
        if log and part[0][x] == 0:  # a logarithmic axis has no place for it, so it becomes a level
            ends = np.nanmin(across[across > 0]), np.nanmax(across)
            series.append(Series("" if colour else f"{x}=0", ends, [part[y][0]] * 2, "dashed", colour))
    return Chart(title, label_of(x), title, series, x_log=log)


def spans_decades(values: np.ndarray) -> bool:
    """Whether the values are positive and spread more evenly on a logarithmic axis than on a linear one."""
    values = np.unique(values[np.isfinite(values)])
    return bool(
        len(values) > 1
        and values[0] > 0
        and values[-1] > 30 * values[0]
        and np.median(values) < values[-1] / 4 + values[0]
    )


def figure_charts(table: Table) -> list[Chart | Network]:
    """A figure from its table. That holds every number, but no styles or scales, so these are guessed."""
    check_names(["panel", "series", "x_name", "y_name", "x", "y"], table.columns, "column")
    wired = _grouped([row for row in table if row["x"] is None], ["panel"])
    panels: list[Chart | Network] = []
    for (title,), rows in wired.items():
        shared = [row["x_name"][:1] for row in rows if row["series"] == "couples"]
        panels.append(Network(title, {"a": "activity", "m": "methylation"}.get("".join(shared), "none")))
    drawn = [row for row in table if row["x"] is not None]
    for names, rows in _grouped(drawn, ["panel", "x_name", "y_name"]).items():
        series, density, arrows, colours = list[Series](), None, None, dict[str, int]()
        for (name,), points in _grouped(rows, ["series"]).items():
            part = Table(table.columns, points)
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
        logs = [not density and spans_decades(Table(table.columns, rows)[name]) for name in "xy"]
        panels.append(
            Chart(names[0], names[1], names[2], series, logs[0], logs[1], density=density, arrows=arrows)
        )
    return panels


def _grouped(rows: list[Row], names: list[str]) -> dict[tuple, list[Row]]:
    groups: dict[tuple, list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(map(row.get, names)), []).append(row)
    return groups


def _edges(centres: np.ndarray) -> np.ndarray:
    between = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([2 * centres[:1] - between[0], between, 2 * centres[-1:] - between[-1]])
