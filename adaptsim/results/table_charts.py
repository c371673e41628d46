"""Charts of tables."""

import numpy as np

from adaptsim.base.checks import InputError, check_names, shown
from adaptsim.base.documents import plain
from adaptsim.draw.chart import Chart, Series
from adaptsim.model.parameters import PARAMETERS
from adaptsim.results.rows import Row, Rows

_LABELS = {"mean_a": "<a>", "mean_m": "<m>", "mean_x": "<x>"}
_MOST_MARKED, _MOST_SERIES = 600, 28  # beyond these, a chart shows only dots


def label_of(name: str) -> str:
    return _LABELS.get(name, name if name in PARAMETERS else name.replace("_", " "))


def table_series(table: Rows, x: str, y: str, text: str, style: str, colour: int, name: str = "") -> Series:
    """Two columns of a table. Points get their error bars."""
    x_error, y_error = (
        table[column] if style == "points" and table.is_numerical(column) else None
        for column in (f"{x}_uncertainty", f"{y}_uncertainty")
    )
    return Series(text, table[x], table[y], style, colour, x_error, y_error, name)


def table_chart(table: Rows, y: str, x: str, varied: list[str], with_marks: bool) -> Chart:
    """One quantity against x, with a series for each value of the other inputs that are `varied`."""
    if x == "row" and x not in table.columns:
        table = Rows([*table.columns, x], [row | {x: at} for at, row in enumerate(table, 1)])
    check_names([x, y], table.columns, "column")
    for name in (x, y):
        if not table.is_numerical(name):
            raise InputError(
                f"The column {shown(name)} holds text, and cannot be drawn. Choose one of numbers."
            )
    others = [name for name in varied if name != x] if x in varied or x == "row" else varied[1:]
    groups = grouped([row for row in table if row.get(x) is not None], others)
    across = table[x].astype(float)
    log = x not in ("time", "row") and spans_decades(across[across != 0])
    series, title = [], label_of(y)
    if len(groups) > _MOST_SERIES or (len(table) > _MOST_MARKED and not varied):
        series, groups = [table_series(table, x, y, "", "dots", 0)], {}
    for colour, (values, rows) in enumerate(groups.items()):
        part = Rows(table.columns, sorted(rows, key=lambda row: row[x]))
        text = " ".join(f"{name}={plain(value)}" for name, value in zip(others, values, strict=True))
        marked = with_marks and len(table) <= _MOST_MARKED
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


def grouped(rows: list[Row], names: list[str]) -> dict[tuple, list[Row]]:
    groups: dict[tuple, list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(map(row.get, names)), []).append(row)
    return groups
