"""Reading our tables back, also after a spreadsheet has saved them in its own way."""

import csv
import io
import re
from typing import Any

from adaptsim.checks import REAL, InputError, Number, shown
from adaptsim.files.documents import check_version, without_header
from adaptsim.files.setup import INPUTS
from adaptsim.files.table import FORMULA_STARTS, Row, Table
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results import EXTRAS, QUANTITIES, RESPONSES, SWIMS

_MEASURED = [*QUANTITIES, *EXTRAS, *RESPONSES, *SWIMS, "heat_rate"]
_COUNTS = ("row", "sweep_seed", "format_version")
_WORDS = ("method", "warnings", "sweep_id")
_COLUMNS = [*INPUTS, *_MEASURED, *(f"{name}_uncertainty" for name in _MEASURED), "time", *_COUNTS, *_WORDS]
_OF_SWIMS = {*SWIM_SETTINGS, *SWIMS, *(f"{name}_uncertainty" for name in SWIMS)}
_SIGNS_OF_A_SWIM = {"motor_half", "mean_x_uncertainty", "gathering_uncertainty"}
_BLANKS = ("", "na", "n/a", "#n/a", "nan", "null", "none")


def is_table(text: str) -> bool:
    return bool(re.search(r"(?im)^[^#=\n]*format[_ ]version", text[:5000]))


def parse_csv(text: str) -> Table:
    """A last line that was cut off, as by a kill, is left out. Columns that a user added are kept as text."""
    lines = text.split("\n")
    top = next((index for index, line in enumerate(lines[:50]) if is_table(line)), None)
    if top is None:
        raise InputError(
            "There is no header line with a format_version column. Is this a table from adaptsim?"
        )
    delimiter = max(",;\t|", key=lines[top].count)
    csv.field_size_limit(2**30)  # an adjacency matrix fills one cell
    reader = csv.reader(io.StringIO("\n".join(lines[top:])), delimiter=delimiter, skipinitialspace=True)
    names = next(reader)
    records = [(top + reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    ours = _our_columns(names, [cells for _, cells in records])
    header = [ours.get(_plain(name), _text(name)) for name in names]
    header = [
        name or (f"column_{at + 1}" if any(any(cells[at : at + 1]) for _, cells in records) else "")
        for at, name in enumerate(header)
    ]
    columns = [name for name in header if name]
    if len(set(columns)) < len(columns):
        raise InputError(f"Line {top + 1} names a column twice. Remove or rename one of the two.")
    if "format_version" not in header:
        raise InputError(f"Line {top + 1} has no column named format_version. Restore that name.")
    last_known = max(at for at, name in enumerate(header) if name in ours.values())
    if records and not text.endswith("\n") and not any(records[-1][1][last_known:]):
        records.pop()

    comma = any(
        re.fullmatch(r"-?(0,\d+|\d+,(\d{1,2}|\d{4,})|\d+,\d+[eE].*)", cell)
        for _, cells in records
        for cell in cells
    )
    rows = []
    for line, cells in records:
        if not any(cells):
            continue
        if len(cells) <= last_known or any(cells[len(header) :]):
            raise InputError(
                f"Line {line} has {len(cells)} cells, and the header {len(header)}. Mend or delete that line."
            )
        try:
            rows.append(_row(dict(zip(header, cells, strict=False)), columns, comma, ours))
        except InputError as error:
            raise InputError(f"Line {line}: {error}") from None
    return Table(columns, rows)


def table_from_document(document: dict[str, Any]) -> Table:
    content = without_header(document, "sweep")
    columns, rows = content.get("columns"), content.get("rows")
    if not (
        isinstance(columns, list)
        and all(isinstance(name, str) for name in columns)
        and isinstance(rows, list)
        and all(isinstance(row, dict) for row in rows)
    ):
        raise InputError("The columns or rows of this table are damaged. Restore the file, or run it again.")
    cells = [{name: "" if cell is None else str(cell) for name, cell in row.items()} for row in rows]
    ours = _our_columns(columns, [[row.get(name, "") for name in columns] for row in cells])
    return Table(columns, [_row(row, columns, False, ours) for row in cells])


def _plain(name: str) -> str:
    return name.strip().lower().replace(" ", "_")


def _our_columns(names: list[str], records: list[list[str]]) -> dict[str, str]:
    """By their plain names. A user's own column "place" or "hill" stays theirs."""
    plain = list(map(_plain, names))
    theirs = set() if _SIGNS_OF_A_SWIM.intersection(plain) else set(_OF_SWIMS)
    if "hill" in plain:
        at = plain.index("hill")
        if not all(re.fullmatch(r"[-+\d.,eE]*", cell) for cells in records for cell in cells[at : at + 1]):
            theirs.add("hill")
    return {name.lower(): name for name in _COLUMNS if name not in theirs}


def _row(cells: dict[str, str], columns: list[str], comma: bool, ours: dict[str, str]) -> Row:
    check_version(_number("format_version", cells.get("format_version", ""), comma))
    texts = {name: cells.get(name, "") for name in columns}
    return {
        name: _value(name, text, comma) if name.lower() in ours else _text(text)
        for name, text in texts.items()
    }


def _value(name: str, cell: str, comma: bool) -> Any:
    setting = INPUTS.get(name)
    if name in _WORDS or (name == "topology" and cell.startswith("{")):
        return _text(cell)
    if setting and not isinstance(setting.accepts, Number):
        return setting.parse(cell) if cell else None
    if cell.lower() in _BLANKS:
        return None
    accepts = setting.accepts if setting else Number(whole=True) if name in _COUNTS else REAL
    return accepts.parse(name, _number(name, cell, comma))


def _number(name: str, cell: str, comma: bool) -> str:
    """The cell as Python reads numbers. `comma` says that the file's decimal mark is a comma."""
    in_doubt = not re.fullmatch(r"-?\d\.\d+[eE][-+]?\d+", cell)  # some spreadsheets leave 1.5e-9 as text
    mark, grouping = (",", ".") if comma and in_doubt else (".", ",")
    digits = re.sub(r"[\s'\u2019]", "", cell)
    if grouping in digits:
        if not re.fullmatch(rf"[-+\u2212]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{mark}]\d*)?", digits):
            raise InputError(
                f"{name} = {shown(cell)} does not use this file's decimal mark '{mark}'. Mend that cell."
            )
        digits = digits.replace(grouping, "")
    return digits.replace(mark, ".")


def _text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell.strip()
