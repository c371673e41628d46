"""Rows under named columns, and how they are written as CSV."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self, overload

import numpy as np

from adaptsim.base.checks import check_names
from adaptsim.base.documents import VERSION, Document, plain

Row = dict[str, Any]  # a cell of a file may hold anything
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True, eq=False, repr=False)
class Rows:
    """rows["error"] is a column, as an array. rows[0] is a row, as a dict, in which an empty cell is None."""

    columns: list[str]
    rows: list[Row]
    note: str = ""  # about how a file was read

    @classmethod
    def of_columns(cls, columns: dict[str, list[Any]]) -> Self:
        """From columns of equal length, marked with the format version."""
        rows = [
            dict(zip(columns, cells, strict=True), format_version=VERSION)
            for cells in zip(*columns.values(), strict=True)
        ]
        return cls([*columns, "format_version"], rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rows) and (self.columns, self.rows) == (other.columns, other.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    @overload
    def __getitem__(self, key: str) -> np.ndarray: ...

    @overload
    def __getitem__(self, key: int) -> Row: ...

    @overload
    def __getitem__(self, key: slice) -> list[Row]: ...

    def __getitem__(self, key: str | int | slice) -> np.ndarray | Row | list[Row]:
        if not isinstance(key, str):
            return self.rows[key]
        check_names([key], self.columns, "column")
        cells = [row.get(key) for row in self.rows]
        if any(isinstance(cell, str) for cell in cells):
            return np.array([cell or "" for cell in cells])
        return np.array(cells, dtype=float if None in cells else None)

    def where(self, **values: object) -> Self:
        """The rows that have these values."""
        check_names(values, self.columns, "column")
        matching = [row for row in self.rows if all(row.get(key) == values[key] for key in values)]
        return replace(self, rows=matching, note="")

    def is_numerical(self, name: str) -> bool:
        """Whether there is such a column, and it holds no text."""
        return name in self.columns and not any(isinstance(row.get(name), str) for row in self.rows)

    def to_csv(self) -> str:
        cells = ([row.get(name) for name in self.columns] for row in self.rows)
        return csv_lines([self.columns, *cells])


def flat_row(result: Document) -> Row:
    """A whole result in one row: its inputs, its estimates, and what it takes to repeat it."""
    if "model" not in result:
        return {name: value for name, value in result.items() if name not in ("format", "version")}
    to_repeat = {name: result["settings"].get(name) for name in ("method", "seed")}
    return flat_inputs(result["model"]) | flat_estimates(result) | to_repeat


def flat_estimates(result: dict[str, Any]) -> Row:
    row: Row = {}
    for name, entry in result.items():
        if isinstance(entry, dict) and "uncertainty" in entry:
            row |= {name: entry["value"], f"{name}_uncertainty": entry["uncertainty"]}
    return row | {"warnings": " ".join(result["warnings"])}


def flat_inputs(values: dict[str, Any]) -> Row:
    """An adjacency matrix goes into one cell, as JSON."""
    return {name: json.dumps(value) if isinstance(value, dict) else value for name, value in values.items()}


def csv_lines(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, str) and value != "-" and value.lstrip("'").startswith(FORMULA_STARTS):
        return "'" + value  # so that a spreadsheet shows it and does not evaluate it
    return "" if value is None else plain(value)
