"""Reading our tables back, also after a spreadsheet has saved them in its own way."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from adaptsim.base.checks import InputError, shown
from adaptsim.base.documents import check_version, without_header
from adaptsim.base.setting import REAL, Number, Setting, WholeNumber
from adaptsim.base.sheet import (
    BLANKS,
    has_decimal_commas,
    is_number,
    is_row_of_units,
    number_text,
    numbers,
    records,
)
from adaptsim.files.setup import INPUTS
from adaptsim.fitting.tables import FitCurveTable, FitTable
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.figure import FigureTable
from adaptsim.results.quantities import EXTRAS, FITS, QUANTITIES, RESPONSES, SWIMS
from adaptsim.results.rows import FORMULA_STARTS
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import (
    CellTable,
    ClaimTable,
    CurveTable,
    DiscreteTable,
    RecordTable,
    SweepTable,
)
from adaptsim.walkers.settings import SETTINGS

# Each kind of table that we write. The first of which a table has a sign counts.
_KINDS: tuple[type[Table], ...] = (
    SweepTable,
    FigureTable,
    RecordTable,
    FitTable,
    ClaimTable,
    FitCurveTable,
    CurveTable,
    CellTable,
    DiscreteTable,
)
Types = dict[str, Any]  # for each of our columns: str, float, or the Setting that checks it


def _typed(words: str = "", counts: str = "", numbers: str = "", measured: Any = ()) -> Types:
    return (
        dict.fromkeys(words.split(), str)
        | {name: Setting(name, "", WholeNumber()) for name in counts.split()}
        | dict.fromkeys(
            [*numbers.split(), *(name + end for name in measured for end in ("", "_uncertainty"))], float
        )
    )


_CLAIMS = "statement found criterion verdict warnings"
_TYPES = {
    "sweep": PARAMETERS
    | SETTINGS
    | _typed("method warnings sweep_id series", "row sweep_seed", "", QUANTITIES | EXTRAS),
    "figure": _typed("panel series x_name y_name", "", "density dx dy", "xy"),
    "record": _typed("lesson kind text answers first_right hint show_me skipped done", "step tries"),
    "fits": _typed("cell time_unit change_at warnings", "samples", "explained", FITS),
    "claims": _typed(_CLAIMS),
    "curves": _typed("", "", "time s activity fitted residuals", [*QUANTITIES, *SWIMS, "heat_rate"]),
    "cells": _typed("", "", "x y a m"),
    "discrete": _typed("", "", "s gamma mean_a mean_m error entropy_production"),
}


def is_table(text: str) -> bool:
    return bool(re.search(r"(?im)^[^#=\n]*format[_ ]version", text[:5000]))


def parse_csv(text: str) -> Table:
    """A last line that was cut off, as by a kill, is left out. Columns that a user added are kept."""
    lines = text.split("\n")
    top = next((index for index, line in enumerate(lines[:50]) if is_table(line)), None)
    if top is None:
        raise InputError(
            "There is no header line with a format_version column. Is this a table from adaptsim? "
            "For a recording of your own, use `adaptsim fit`."
        )
    (_, names), *body = records(lines[top:], max(",;\t|", key=lines[top].count), top)
    header, types = _header(list(map(_text, names)))
    header = [
        name or (f"column_{at + 1}" if any(any(cells[at : at + 1]) for _, cells in body) else "")
        for at, name in enumerate(header)
    ]
    for name in filter(None, header):
        if header.count(name) > 1:
            raise InputError(f"Line {top + 1} has two columns named {shown(name)}. Remove or rename one.")
    if "format_version" not in header:
        raise InputError(f"Line {top + 1} has no column named format_version. Restore that name.")
    last_known = max(at for at, name in enumerate(header) if name in types)
    if body and not text.endswith("\n") and not any(body[-1][1][last_known:]):
        body.pop()
    body, note = [(line, cells) for line, cells in body if any(cells)], ""
    if body and _is_of_units(body[0][1], header.index("format_version")):
        note = (
            f"Line {body.pop(0)[0]} was taken for a row of units. It is left out whenever the table is saved."
        )
    for line, cells in body:
        if len(cells) <= last_known or any(cells[len(header) :]):
            raise InputError(
                f"Line {line} has {len(cells)} cells, and the header {len(header)}. Mend or delete that line."
            )
        cells += [""] * (len(header) - len(cells))
    columns = {name: [cells[at] for _, cells in body] for at, name in enumerate(header) if name}
    comma = has_decimal_commas(cells for name, cells in columns.items() if types.get(name, str) is not str)
    places = [line for line, _ in body]
    return _table({name: _column(name, cells, types, places, comma) for name, cells in columns.items()}, note)


def table_from_document(document: dict[str, Any]) -> Table:
    content = without_header(document, "sweep")
    names, rows = content.get("columns"), content.get("rows")
    if not (
        isinstance(names, list)
        and all(isinstance(name, str) for name in names)
        and isinstance(rows, list)
        and all(isinstance(row, dict) for row in rows)
    ):
        raise InputError("The columns or rows of this table are damaged. Restore the file, or run it again.")
    types, columns = _header(names)[1], {}
    for name in names:
        cells = [row.get(name) for row in rows]
        texts = ["" if cell is None else str(cell) for cell in cells]
        if types.get(name, str) is str:  # JSON keeps the types of a user's columns by itself
            plain = name not in types and all(cell is None or type(cell) in (int, float) for cell in cells)
            columns[name] = cells if plain else texts
            continue
        try:
            columns[name] = _column(name, texts, types, range(1, len(rows) + 1), comma=False)
        except InputError as error:
            raise InputError(str(error).replace("Line", "Row", 1)) from None
    return _table(columns)


def table_of_claims(claims: Any) -> Table:
    """From what `adaptsim claims --json` prints."""
    if not (isinstance(claims, list) and all(isinstance(each, dict) for each in claims)):
        raise InputError("These claims are damaged. Restore the file, or test them again.")
    cells = {name: [each.get(name, "") for each in claims] for name in _CLAIMS.split()}
    return ClaimTable.of_columns(
        {
            name: [" ".join(map(str, cell)) if isinstance(cell, list) else str(cell) for cell in column]
            for name, column in cells.items()
        }
    )


def _table(columns: dict[str, list[Any]], note: str = "") -> Table:
    for version in set(columns.get("format_version", [None])):
        check_version("" if version is None else version)
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    names = list(columns)
    kind = _kind_with(names)
    return (
        SweepTable(names, rows, note, _added_columns(names))
        if kind is SweepTable
        else kind(names, rows, note)
    )


def _kind_with(columns: Sequence[str]) -> type[Table]:
    return next((kind for kind in _KINDS if kind.signs.intersection(columns)), SweepTable)


def _plain(name: str) -> str:
    return name.strip().lower().replace(" ", "_")


def _header(names: list[str]) -> tuple[list[str], Types]:
    """The names, with ours as we spell them, and their types.

    A name that differs only in its letter case is ours if no other column has the better claim. So a user's
    own "t" can stand beside our T. A "period" or "place" is ours only in a table of that experiment.
    """
    plain = list(map(_plain, names))
    types = _TYPES[kind := _kind_with(plain).kind] | _typed(counts="format_version")
    if kind == "sweep" and {"onset", "peak_response_uncertainty"}.intersection(plain):
        types |= STIMULUS_SETTINGS | _typed(measured=RESPONSES)
    if kind == "sweep" and {"motor_half", "mean_x_uncertainty", "gathering_uncertainty"}.intersection(plain):
        types |= SWIM_SETTINGS | _typed(measured=SWIMS)
    if "omega_a" in names and "hill" not in names:  # spelt as we spell, so a "Hill" is older than our column
        types.pop("hill", None)
    header = list(names)
    for name in types:
        if name not in names and name.lower() in plain:
            header[plain.index(name.lower())] = name
    return header, {name: types[name] for name in header if name in types}


def _added_columns(names: list[str]) -> list[str]:
    """Those that are the user's own."""
    ours = _header(names)[1]
    return [name for name in names if name not in ours]


def _is_of_units(cells: list[str], version_at: int) -> bool:
    versioned = any(map(is_number, cells[version_at : version_at + 1]))
    return not any(map(is_number, cells)) or (not versioned and is_row_of_units(cells))


def _column(name: str, cells: list[str], types: Types, lines: Sequence[int], comma: bool) -> list[Any]:
    kind = types.get(name)
    if name == "hill" and not all(is_number(cell) or cell.lower() in BLANKS for cell in set(cells)):
        kind = None  # a file can be older than our column of that name
    if kind is None:
        return _own_column(cells, comma)
    if kind is str:
        return list(map(_text, cells))
    if kind is float:
        values = numbers(name, cells, lines, comma).tolist()
        for infinite in {float("inf"), -float("inf")}.intersection(values):
            line = lines[values.index(infinite)]
            raise InputError(f"Line {line}: {name} is infinite. Use {REAL}, or empty the cell.")
        return [None if value != value else value for value in values]
    known = dict.fromkeys(cells)
    for cell in known:
        try:
            known[cell] = _input(kind, cell, comma)
        except InputError as error:
            raise InputError(f"Line {lines[cells.index(cell)]}: {error}") from None
    return [known[cell] for cell in cells]


def _input(setting: Setting, cell: str, comma: bool) -> Any:
    if setting is INPUTS["topology"] and cell.startswith("{"):
        return cell
    if not isinstance(setting.accepts, Number):
        return setting.parse(cell) if cell else None
    return None if cell.lower() in BLANKS else setting.parse(number_text(setting.name, cell, comma))


def _own_column(cells: list[str], comma: bool) -> list[Any]:
    """Numbers, if it holds only plain ones. Anything else, such as 007 or 10:00, stays as typed."""
    mark = "," if comma else r"\."
    plain = re.compile(rf"'?-?(0|[1-9]\d{{0,99}})?(?P<fraction>({mark}\d+)?([eE][-+]?\d\d?)?)")
    found = [plain.fullmatch(cell) for cell in cells]
    if all(found) and any(cells):
        with suppress(ValueError):
            kind = float if any(match and match["fraction"] for match in found) else int
            if kind is int or not any(
                re.fullmatch(r"'?-?\d{16,}", cell) for cell in cells
            ):  # digits would go
                return [kind(cell.lstrip("'").replace(",", ".")) if cell else None for cell in cells]
    return list(map(_text, cells))


def _text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(FORMULA_STARTS) else cell
