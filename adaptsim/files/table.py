"""Tidy tables: one row a point, saved as CSV or JSON."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from adaptsim.checks import InputError, check_names
from adaptsim.files.setup import plain
from adaptsim.results import VERSION, Shown

Row = dict[str, Any]
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Each kind of table that we write, and columns of which it has at least one. The first that fits counts.
_SIGNS = {
    "sweep": {"sweep_id", "sweep_seed", "topology", "omega_a"},
    "figure": {"x_name"},
    "record": {"first_right"},
    "fits": {"change_at", "least_entropy_production"},
    "claims": {"verdict"},
    "curves": {"time"},
    "cells": {"x"},
    "discrete": {"gamma"},
}


def kind_of_table(columns: Iterable[str]) -> str:
    names = set(columns)
    return next((kind for kind, signs in _SIGNS.items() if signs & names), "sweep")


@dataclass(frozen=True, repr=False)
class Table(Shown):
    """Rows under named columns.

    table["error"] is a column, as an array; table[0] is a row, as a dict, where an empty cell is None.
    """

    columns: list[str]
    rows: list[Row]
    note: str = field(default="", compare=False)  # about how a file was read

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    @property
    def kind(self) -> str:
        return kind_of_table(self.columns)

    def __getitem__(self, key: str | int) -> Any:
        if not isinstance(key, str):
            return self.rows[key]
        check_names([key], self.columns, "column")
        cells = [row.get(key) for row in self.rows]
        if any(isinstance(cell, str) for cell in cells):
            return np.array([cell or "" for cell in cells])
        return np.array(cells, dtype=float if None in cells else None)

    def where(self, **values: Any) -> "Table":
        """The rows that have these values."""
        check_names(values, self.columns, "column")
        return Table(
            self.columns, [row for row in self.rows if all(row.get(key) == values[key] for key in values)]
        )

    def to_csv(self) -> str:
        return csv_lines([self.columns, *([row.get(name) for name in self.columns] for row in self.rows)])

    def to_dict(self) -> dict[str, Any]:
        return {"format": "adaptsim-sweep", "version": VERSION, "columns": self.columns, "rows": self.rows}


def is_json(path: Any) -> bool:
    if path.suffix.lower() not in (".csv", ".json"):
        raise InputError(f"The name {path} does not say which format to write. End it in .csv or .json.")
    return path.suffix.lower() == ".json"


def table_of(columns: dict[str, list[Any]]) -> Table:
    """A table from columns of equal length, marked with the format version."""
    rows = [
        dict(zip(columns, cells, strict=True), format_version=VERSION)
        for cells in zip(*columns.values(), strict=True)
    ]
    return Table([*columns, "format_version"], rows)


def flat_row(result: dict[str, Any]) -> Row:
    """The model and the estimates of a result's `to_dict`, each under its own name."""
    return flat_inputs(result["model"]) | flat_estimates(result)


def flat_estimates(result: dict[str, Any]) -> Row:
    row: Row = {}
    for name, entry in result.items():
        if isinstance(entry, dict) and "uncertainty" in entry:
            row |= {name: entry["value"], f"{name}_uncertainty": entry["uncertainty"]}
    return row | {"warnings": " ".join(result["warnings"])}


def flat_inputs(values: dict[str, Any]) -> Row:
    """An adjacency matrix goes into one cell, as JSON."""
    return {name: json.dumps(value) if isinstance(value, dict) else value for name, value in values.items()}


def csv_text(result: dict[str, Any]) -> str:
    """The curves of a result that has some, or one row for a steady state."""
    if "curves" in result:
        return table_of(result["curves"]).to_csv()
    row = {name: value for name, value in result.items() if name not in ("format", "version")}
    if "model" in result:
        row = flat_row(result) | {name: result["settings"].get(name) for name in ("method", "seed")}
    return table_of({name: [cell] for name, cell in row.items()}).to_csv()


def csv_lines(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, str) and value != "-" and value.lstrip("'").startswith(FORMULA_STARTS):
        return "'" + value  # so that a spreadsheet shows it and does not evaluate it
    return "" if value is None else plain(value)
