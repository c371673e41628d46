"""Reading our tables back from CSV or JSON, also after a spreadsheet has saved them in its own way.

This finds the header and the rows. `table_columns.py` says what each column holds, and `table_cells.py`
reads it. A record is the number of a line with the text of its cells.
"""

import re

from adaptsim.base.checks import InputError, shown
from adaptsim.base.documents import Document, check_version, without_header
from adaptsim.base.setting import Value
from adaptsim.base.sheet import (
    Record,
    has_decimal_commas,
    is_number,
    is_row_of_units,
    records,
    without_stray_quotes,
)
from adaptsim.files.table_cells import as_typed, read_column
from adaptsim.files.table_columns import (
    CLAIM_COLUMNS,
    ColumnType,
    ColumnTypes,
    kind_with,
    our_columns,
    respelt,
)
from adaptsim.results.grades import Grades
from adaptsim.results.rows import rows_of
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import ClaimTable, SweepTable

# Every header that we write has a column format_version. A comment, or a line of TOML, is no header.
_HEADER = re.compile(r"(?im)^[^#=\n]*format[_ ]version")
# How far we look for it: well beyond any title, but not through the whole of a large file.
_SEARCHED_CHARACTERS = 5000
_SEARCHED_LINES = 50
_DELIMITERS = ",;\t|"


def has_our_header(text: str) -> bool:
    return _HEADER.search(text[:_SEARCHED_CHARACTERS]) is not None


def table_from_csv(text: str) -> Table:
    """A last line that was cut off, as by a kill, is left out. Columns that a user added are kept."""
    lines = text.split("\n")
    top = _index_of_header(lines)
    delimiter = max(_DELIMITERS, key=lines[top].count)
    lines, notes = _without_stray_quotes(lines, top, delimiter)
    (_, header_cells), *body = records(lines[top:], delimiter, top)

    names = [as_typed(cell) for cell in header_cells]
    types = our_columns(names)
    header = _with_missing_names(respelt(names), body)
    _check_header(header, line=top + 1)

    # A line must reach the last of our columns. It may lack those that a user has added after that.
    last_of_ours = max(index for index, name in enumerate(header) if name in types)
    if body and not text.endswith("\n"):
        last_line, last_cells = body[-1]
        if any(last_cells) and not any(last_cells[last_of_ours:]):
            body.pop()
            notes.append(f"Line {last_line} was left out, since it is cut off.")
    body = [(line, cells) for line, cells in body if any(cells)]
    if body and _is_of_units(body[0], header):
        line, _ = body.pop(0)
        notes.append(f"Line {line} was taken for a row of units. It is left out whenever the table is saved.")
    _fill_up(body, width=len(header), least=last_of_ours + 1)
    return _table(_read_columns(header, body, types), " ".join(notes))


def _index_of_header(lines: list[str]) -> int:
    for index, line in enumerate(lines[:_SEARCHED_LINES]):
        if has_our_header(line):
            return index
    raise InputError(
        "There is no header line with a format_version column. Is this a table from adaptsim? "
        "For a recording of your own, use `adaptsim fit`."
    )


def _without_stray_quotes(lines: list[str], top: int, delimiter: str) -> tuple[list[str], list[str]]:
    """A quote that was typed into a remark must not swallow the rows below it. The header is `top`."""
    delimiters_in_a_row = lines[top].count(delimiter)

    def is_row(text: str) -> bool:
        cells = text.split(delimiter)
        is_wide = len(cells) >= delimiters_in_a_row
        return is_wide and "1" in cells and not all(map(is_number, cells))  # 1 is the format's version

    return without_stray_quotes([""] * top + lines[top:], delimiter, is_row)


def _with_missing_names(header: list[str], body: list[Record]) -> list[str]:
    """A column without a name is called by its number. An empty one stays nameless, and is dropped."""
    named = list(header)
    for index, name in enumerate(header):
        if not name and any(_cell_at(index, cells) for _, cells in body):
            named[index] = f"column_{index + 1}"
    return named


def _cell_at(index: int, cells: list[str]) -> str:
    return cells[index] if index < len(cells) else ""


def _check_header(header: list[str], line: int) -> None:
    for name in header:
        if name and header.count(name) > 1:
            raise InputError(f"Line {line} has two columns named {shown(name)}. Remove or rename one.")
    if "format_version" not in header:
        raise InputError(f"Line {line} has no column named format_version. Restore that name.")


def _is_of_units(record: Record, header: list[str]) -> bool:
    """A row of units may have a number, such as the unit "1". But it has no format version."""
    _, cells = record
    if not any(map(is_number, cells)):
        return True
    version = _cell_at(header.index("format_version"), cells)
    return not is_number(version) and is_row_of_units(cells)


def _fill_up(body: list[Record], width: int, least: int) -> None:
    """Give each line `width` cells, in place. It must have `least` of its own."""
    for line, cells in body:
        if len(cells) < least or any(cells[width:]):
            raise InputError(
                f"Line {line} has {len(cells)} cells, and the header {width}. Mend or delete that line."
            )
        cells.extend([""] * (width - len(cells)))


def _read_columns(header: list[str], body: list[Record], types: ColumnTypes) -> dict[str, list[Value]]:
    texts = {}
    for index, name in enumerate(header):
        if name:
            texts[name] = [cells[index] for _, cells in body]
    # Only our own columns are trusted to show the decimal mark: a user's "1,2" may be a list.
    comma = has_decimal_commas(texts[name] for name in types if types[name] is not str)
    lines = [line for line, _ in body]
    return {name: read_column(name, cells, types.get(name), lines, comma) for name, cells in texts.items()}


def table_from_document(document: Document) -> Table:
    """From the JSON of a table, which has "columns" and "rows"."""
    content = without_header(document, "sweep")
    names = content.get("columns", "")
    rows = content.get("rows", "")
    if not (_is_list_of(str, names) and _is_list_of(dict, rows)):
        raise InputError("The columns or rows of this table are damaged. Restore the file, or run it again.")
    types = our_columns(names)
    columns = {}
    for name in names:
        cells = [row.get(name) for row in rows]
        columns[name] = _column_from_json(name, cells, types.get(name))
    table = _table(columns)
    return table.with_words_of(content) if isinstance(table, Grades) else table


def _is_list_of(item_type: type, entry: Value) -> bool:
    return isinstance(entry, list) and all(isinstance(item, item_type) for item in entry)


def _column_from_json(name: str, cells: list[Value], holds: ColumnType | None) -> list[Value]:
    """Our own numbers and inputs are checked as those of a CSV are. A user's numbers need no reading."""
    is_users = holds is None
    if is_users and all(cell is None or type(cell) in (int, float) for cell in cells):
        return cells
    texts = [_as_text(cell) for cell in cells]
    if is_users or holds is str:
        return texts
    row_numbers = range(1, len(cells) + 1)
    try:
        return read_column(name, texts, holds, row_numbers, comma=False)
    except InputError as error:
        raise InputError(str(error).replace("Line", "Row", 1)) from None


def _as_text(cell: Value) -> str:
    return "" if cell is None else str(cell)


def table_of_claims(claims: list[Document]) -> Table:
    """From what `adaptsim claims --json` prints."""
    if not _is_list_of(dict, claims):
        raise InputError("These claims are damaged. Restore the file, or test them again.")
    columns = {}
    for name in CLAIM_COLUMNS:
        columns[name] = [_as_one_text(claim.get(name, "")) for claim in claims]
    return ClaimTable.of_columns(columns)


def _as_one_text(entry: str | list[str]) -> str:
    if isinstance(entry, list):
        return " ".join(map(str, entry))
    return str(entry)


def _table(columns: dict[str, list[Value]], note: str = "") -> Table:
    """Of the kind that the names show."""
    versions = columns.get("format_version", [None])
    for version in set(versions):
        check_version(_as_text(version))  # a missing one is refused too
    names = list(columns)
    rows = rows_of(columns)
    kind = kind_with(names)
    if kind is SweepTable:
        ours = our_columns(names)
        return SweepTable(names, rows, note, own_columns=[name for name in names if name not in ours])
    return kind(names, rows, note)
