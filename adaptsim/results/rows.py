"""Rows under named columns: looking into them, making one of a result, and writing them as CSV."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self, overload

import numpy as np

from adaptsim.base.checks import check_names
from adaptsim.base.documents import VERSION, Document, plain
from adaptsim.base.setting import Value

# A row holds each cell under the name of its column. A cell is a float, an int or text, according to its
# column, or None if it is empty.
Row = dict[str, Value]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")  # a spreadsheet would evaluate text that begins so


@dataclass(frozen=True, eq=False, repr=False)
class Rows:
    """The contents of a table, with nothing about how it prints or plots.

    rows["error"] is a column, as an array. rows[0] is a row, as a dict.
    """

    columns: list[str]
    rows: list[Row]
    note: str = ""  # about how a file was read

    @classmethod
    def of_columns(cls, columns: dict[str, list[Value]]) -> Self:
        """From columns of equal length, marked with the format version."""
        rows = rows_of(columns)
        for row in rows:
            row["format_version"] = VERSION
        return cls([*columns, "format_version"], rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rows) and self.columns == other.columns and self.rows == other.rows

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    # These three only tell a type checker what each kind of key gives.
    @overload
    def __getitem__(self, key: str) -> np.ndarray: ...

    @overload
    def __getitem__(self, key: int) -> Row: ...

    @overload
    def __getitem__(self, key: slice) -> list[Row]: ...

    def __getitem__(self, key: str | int | slice) -> np.ndarray | Row | list[Row]:
        if isinstance(key, str):
            return self._column(key)
        return self.rows[key]

    def _column(self, name: str) -> np.ndarray:
        """An empty cell becomes "" among text, and NaN among numbers."""
        check_names([name], self.columns, "column")
        cells = [row.get(name) for row in self.rows]
        if any(isinstance(cell, str) for cell in cells):
            return np.array([cell or "" for cell in cells])
        if None in cells:
            return np.array(cells, dtype=float)
        return np.array(cells)  # whole numbers stay whole

    def where(self, **values: float | str | None) -> Self:
        """The rows that have these values, as in `table.where(s=100, walls="soft")`."""
        check_names(values, self.columns, "column")
        matching = self.rows
        for name, value in values.items():
            matching = [row for row in matching if row.get(name) == value]
        return replace(self, rows=list(matching), note="")

    def is_numerical(self, name: str) -> bool:
        """Whether there is such a column, and it holds no text."""
        return name in self.columns and not any(isinstance(row.get(name), str) for row in self.rows)

    def to_csv(self) -> str:
        lines = (self._cells_of(row) for row in self.rows)
        return csv_lines([self.columns, *lines])

    def _cells_of(self, row: Row) -> list[Value]:
        return [row.get(name) for name in self.columns]


def rows_of(columns: dict[str, list[Value]]) -> list[Row]:
    """The same cells, row by row."""
    lines = zip(*columns.values(), strict=True)
    return [dict(zip(columns, cells, strict=True)) for cells in lines]


def grouped(rows: Iterable[Row], names: list[str]) -> dict[tuple[Value, ...], list[Row]]:
    """The rows that agree in these columns, by the values that they have there."""
    groups: dict[tuple[Value, ...], list[Row]] = {}
    for row in rows:
        values = tuple(map(row.get, names))
        groups.setdefault(values, []).append(row)
    return groups


def flat_row(result: Document) -> Row:
    """The `to_dict` of a result in one row: its inputs, its estimates, and what it takes to repeat it.

    In that dict the model's parameters are nested under "model", and each *estimate* is a dict of a "value"
    and an "uncertainty". A row has no nesting, and so is flat.
    """
    if "model" not in result:  # then it holds plain numbers, and is flat already
        return {name: value for name, value in result.items() if name not in ("format", "version")}
    to_repeat = {name: result["settings"].get(name) for name in ("method", "seed")}
    return flat_inputs(result["model"]) | flat_estimates(result) | to_repeat


def flat_estimates(result: Document) -> Row:
    """Two cells for each estimate, and one for all the warnings."""
    row: Row = {}
    for name, entry in result.items():
        if isinstance(entry, dict) and "uncertainty" in entry:
            row[name] = entry["value"]
            row[f"{name}_uncertainty"] = entry["uncertainty"]
    row["warnings"] = " ".join(result["warnings"])
    return row


def with_uncertainties(names: Iterable[str]) -> list[str]:
    """The columns of these estimates: each name, followed by that of its uncertainty."""
    columns = []
    for name in names:
        columns += [name, f"{name}_uncertainty"]
    return columns


def flat_inputs(values: Document) -> Row:
    """One cell for each input. An input that is a dict, such as the links between receptors, becomes JSON."""
    row: Row = {}
    for name, value in values.items():
        row[name] = json.dumps(value) if isinstance(value, dict) else value
    return row


def csv_lines(lines: Iterable[Iterable[Value]]) -> str:
    """A line of CSV for each list of cells."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for cells in lines:
        writer.writerow(map(_cell_text, cells))
    return text.getvalue()


def _cell_text(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, str) and value != "-" and looks_like_a_formula(value):
        return "'" + value  # so that a spreadsheet shows it and does not evaluate it
    return plain(value)


def looks_like_a_formula(text: str) -> bool:
    """Whether a spreadsheet would evaluate this text, once any apostrophes at its start are removed.

    Such text is written with one more apostrophe before it. Since that is done even if it has some already,
    whoever reads the file back can always take exactly one off.
    """
    return text.lstrip("'").startswith(_FORMULA_STARTS)
