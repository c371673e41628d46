"""Turning the text of a column's cells into values. An empty cell among numbers becomes None.

`lines` holds the number of each cell's line, for messages. `comma` says that the file's decimal mark is one.
"""

import re
from collections.abc import Sequence

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.setting import REAL, Number, Setting, Value
from adaptsim.base.sheet import BLANKS, is_number, number_text, numbers
from adaptsim.files.table_columns import ColumnType
from adaptsim.results.rows import looks_like_a_formula

_TOO_LONG_FOR_A_FLOAT = re.compile(r"'?-?\d{16,}")  # a float is sure to keep only 15 digits


def read_column(
    name: str, cells: list[str], holds: ColumnType | None, lines: Sequence[int], comma: bool
) -> list[Value]:
    """`holds` is None for a column of the user's own."""
    # Early releases wrote no column "hill". So one that has words in it was added by a user.
    is_users_hill = name == "hill" and not all(map(_is_number_or_blank, set(cells)))
    if holds is None or is_users_hill:
        return _users_column(cells, comma)
    if isinstance(holds, Setting):
        return _inputs(holds, cells, lines, comma)
    if holds is float:
        return _finite_numbers(name, cells, lines, comma)
    return [as_typed(cell) for cell in cells]


def as_typed(cell: str) -> str:
    """Without the apostrophe that we put before text that a spreadsheet would take for a formula."""
    if cell.startswith("'") and looks_like_a_formula(cell):
        return cell[1:]
    return cell


def _is_number_or_blank(cell: str) -> bool:
    return is_number(cell) or cell.lower() in BLANKS


def _finite_numbers(name: str, cells: list[str], lines: Sequence[int], comma: bool) -> list[float | None]:
    values = numbers(name, cells, lines, comma)
    infinite_at = np.flatnonzero(np.isinf(values))
    if infinite_at.size > 0:
        raise InputError(f"Line {lines[infinite_at[0]]}: {name} is infinite. Use {REAL}, or empty the cell.")
    column = values.tolist()
    for blank in np.flatnonzero(np.isnan(values)):
        column[blank] = None
    return column


def _inputs(setting: Setting, cells: list[str], lines: Sequence[int], comma: bool) -> list[Value]:
    """An input has few distinct values, even in a long sweep, so each is read only once."""
    value_of = {}
    for cell in dict.fromkeys(cells):
        try:
            value_of[cell] = _input(setting, cell, comma)
        except InputError as error:
            raise InputError(f"Line {lines[cells.index(cell)]}: {error}") from None
    return [value_of[cell] for cell in cells]


def _input(setting: Setting, cell: str, comma: bool) -> Value:
    if setting.name == "topology" and cell.startswith("{"):
        return cell  # custom links stay as their JSON
    if not isinstance(setting.accepts, Number):
        return setting.parse(cell) if cell else None
    if cell.lower() in BLANKS:
        return None
    return setting.parse(number_text(setting.name, cell, comma))


def _users_column(cells: list[str], comma: bool) -> list[Value]:
    """Numbers, if it holds only plain ones. Anything else, such as 007 or 10:00, stays as typed."""
    number_type = _type_of_plain_numbers(cells, comma)
    if number_type is not None:
        try:
            return [_users_number(cell, number_type) for cell in cells]
        except ValueError:
            pass  # a cell has only parts of a number, such as "-" or "e5"
    return [as_typed(cell) for cell in cells]


def _users_number(cell: str, number_type: type[int] | type[float]) -> float | None:
    if not cell:
        return None
    return number_type(cell.lstrip("'").replace(",", "."))


def _type_of_plain_numbers(cells: list[str], comma: bool) -> type[int] | type[float] | None:
    """The type that holds these cells without any loss, if there is one."""
    mark = "," if comma else r"\."
    # With no zero in front. The limits on the digits keep every number within the range of a float.
    whole_part = r"'?-?(0|[1-9]\d{0,99})?"
    decimals = rf"({mark}\d+)?"
    exponent = r"([eE][-+]?\d\d?)?"
    whole_number = re.compile(whole_part)
    any_number = re.compile(whole_part + decimals + exponent)
    if not any(cells):
        return None
    if all(map(whole_number.fullmatch, cells)):
        return int
    if all(map(any_number.fullmatch, cells)) and not any(map(_TOO_LONG_FOR_A_FLOAT.fullmatch, cells)):
        return float
    return None
