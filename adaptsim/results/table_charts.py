"""Drawing one column of a table against another. x and y are the names of those columns."""

import re
from os.path import commonprefix

import numpy as np

from adaptsim.base.checks import InputError, check_names, shown
from adaptsim.base.documents import plain
from adaptsim.draw.chart import GREY, Chart, Series
from adaptsim.results.quantities import label_of
from adaptsim.results.rows import Rows, grouped

# Beyond these, marks and lines would hide each other, and a chart shows less.
_MOST_MARKED = 600  # rows
_MOST_SERIES = 28
MOST_NAMED = 6  # rows; the legend of a small chart has no room for more names
_LONGEST_NAME = 16  # characters in a legend

# Values suit a logarithmic axis if they span at least this ratio, and if on a linear one half of them
# would crowd into this share of the axis.
_LEAST_RATIO = 30
_CROWDED_SHARE = 1 / 4


def table_chart(table: Rows, y: str, x: str, varied: list[str], with_marks: bool) -> Chart:
    """y against x, with a series for each value of the other inputs that are `varied`."""
    if x == "row" and x not in table.columns:
        table = _with_row_numbers(table)
    _check_drawable(table, [x, y])
    across = table[x].astype(float)
    is_logarithmic = x not in ("time", "row") and spans_decades(across[across != 0])
    groups = _labelled_groups(table, x, varied)
    too_many_to_mark = len(table) > _MOST_MARKED

    series = []
    if len(groups) > _MOST_SERIES or (too_many_to_mark and not varied):
        series.append(table_series(table, x, y, "", "dots", colour=0))
    else:
        is_marked = with_marks and not too_many_to_mark
        for colour, (label, part) in enumerate(groups):
            if varied:
                line_label = "" if is_marked else label  # one entry in the legend is enough
                series.append(table_series(part, x, y, line_label, "line", colour))
            if is_marked:
                series.append(table_series(part, x, y, label, "points", colour))
            if is_logarithmic and part[0][x] == 0:
                series.append(_level_for_zero(x, part[y][0], across, colour))
    return Chart(label_of(y), label_of(x), label_of(y), series, x_log=is_logarithmic)


def named_chart(table: Rows, y: str, kind: str, names: list[str]) -> Chart:
    """y for each row, which is a `kind` of thing such as a cell, against its number from 1.

    The legend names a few rows. Of many, it names those with the greatest and the least y.
    """
    table = _with_row_numbers(table)
    _check_drawable(table, [y])
    values = table[y].astype(float)
    named = list(range(len(table)))
    series = []
    if len(table) > MOST_NAMED:
        named = _extremes(values)
        others = Rows(table.columns, [row for index, row in enumerate(table) if index not in named])
        style = "dots" if len(table) > _MOST_MARKED else "points"
        series.append(table_series(others, "row", y, "", style, GREY))
    short_names = _shortened(names)
    for colour, index in enumerate(named):
        label = f"{index + 1} = {short_names[index]}"
        series.append(table_series(Rows(table.columns, [table[index]]), "row", y, label, "points", colour))
    return Chart(label_of(y), kind, label_of(y), series, x_span=(0, len(table) + 1))


def _extremes(values: np.ndarray) -> list[int]:
    if np.isnan(values).all():
        return []
    return sorted({int(np.nanargmin(values)), int(np.nanargmax(values))})


def _shortened(names: list[str]) -> list[str]:
    """Names that are too long for a legend lose the words that all of them end with, and then begin with."""
    if max(map(len, names), default=0) <= _LONGEST_NAME:
        return names
    if len(set(names)) > 1:
        shared_end = commonprefix([name[::-1] for name in names])[::-1]
        whole_words = re.sub(r"^[^\W_]+", "", shared_end)
        names = [name.removesuffix(whole_words) or name for name in names]
    if max(map(len, names)) > _LONGEST_NAME and len(set(names)) > 1:
        whole_words = re.sub(r"[^\W_]+$", "", commonprefix(names))
        names = [name.removeprefix(whole_words) or name for name in names]
    return [_without_middle(name) for name in names]


def _without_middle(name: str) -> str:
    if len(name) <= _LONGEST_NAME:
        return name
    kept = (_LONGEST_NAME - len("..")) // 2
    return f"{name[:kept]}..{name[-kept:]}"


def _with_row_numbers(table: Rows) -> Rows:
    rows = [row | {"row": number} for number, row in enumerate(table, start=1)]
    return Rows([*table.columns, "row"], rows)


def _check_drawable(table: Rows, names: list[str]) -> None:
    check_names(names, table.columns, "column")
    for name in names:
        if not table.is_numerical(name):
            raise InputError(
                f"The column {shown(name)} holds text, and cannot be drawn. Choose one of numbers."
            )


def _labelled_groups(table: Rows, x: str, varied: list[str]) -> list[tuple[str, Rows]]:
    """The rows of each series in the order of x, with a label such as "beta=0.6 walls=soft"."""
    held = _held_along_a_series(x, varied)
    placed = [row for row in table if row.get(x) is not None]
    groups = []
    for values, rows in grouped(placed, held).items():
        label = " ".join(f"{name}={plain(value)}" for name, value in zip(held, values, strict=True))
        in_order = sorted(rows, key=lambda row: row[x])
        groups.append((label, Rows(table.columns, in_order)))
    return groups


def _held_along_a_series(x: str, varied: list[str]) -> list[str]:
    if x in varied or x == "row":
        return [name for name in varied if name != x]
    return varied[1:]  # x was measured, so it is the first input that changes along a series


def _level_for_zero(x: str, level: float, across: np.ndarray, colour: int) -> Series:
    """A logarithmic axis has no place for x = 0. So what was found there is drawn from end to end."""
    ends = [np.nanmin(across[across > 0]), np.nanmax(across)]
    label = f"{x}=0" if colour == 0 else ""
    return Series(label, ends, [level, level], "dashed", colour)


def table_series(table: Rows, x: str, y: str, text: str, style: str, colour: int, name: str = "") -> Series:
    """Two columns of a table, with `text` in the legend. Points get their error bars."""
    if style != "points":
        return Series(text, table[x], table[y], style, colour, name=name)
    x_error = _uncertainties(table, x)
    y_error = _uncertainties(table, y)
    return Series(text, table[x], table[y], style, colour, x_error, y_error, name)


def _uncertainties(table: Rows, name: str) -> np.ndarray | None:
    column = f"{name}_uncertainty"
    return table[column] if table.is_numerical(column) else None


def spans_decades(values: np.ndarray) -> bool:
    """Whether the values are positive and spread more evenly on a logarithmic axis than on a linear one."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < 2:
        return False
    least = distinct[0]
    greatest = distinct[-1]
    is_wide = least > 0 and greatest > _LEAST_RATIO * least
    return bool(is_wide and np.median(distinct) < least + _CROWDED_SHARE * greatest)
