"""Whether a table's decimal mark is a point or a comma. The other one may stand between thousands.

Most tables have a number that shows it, such as 0,25. In the others, 2.500 has two meanings.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from adaptsim.base.checks import InputError, shown
from adaptsim.base.sheet.numerals import TWO_MEANINGS, has_decimal_commas, has_decimal_points

Cells = Sequence[str]  # of one column

_BELOW_A_THOUSAND = re.compile(r"[-+]?\d{1,3}")
_FOUR_DIGITS = re.compile(r"[-+]?\d{4,}")


class DecimalMark(NamedTuple):
    """The answer, with a note if it was a guess."""

    is_comma: bool
    note: str = ""


def shown_mark(columns: Sequence[Cells]) -> DecimalMark | None:
    """The mark that some cell shows beyond doubt."""
    if has_decimal_commas(columns):
        return DecimalMark(is_comma=True)
    if has_decimal_points(columns):
        return DecimalMark(is_comma=False)
    return None


def guessed_mark(columns: Sequence[Cells], delimiter: str, place: Callable[[int], str]) -> DecimalMark:
    """Where no cell shows it. `place` tells where a row is, for messages."""
    marks = [_guess(cells, delimiter, place) for cells in columns if any(map(TWO_MEANINGS.fullmatch, cells))]
    return marks[0] if marks else DecimalMark(is_comma=False)


def _guess(cells: Cells, delimiter: str, place: Callable[[int], str]) -> DecimalMark:
    """Spreadsheets part their columns by semicolons where decimals have a comma, and else by commas."""
    row = next(row for row, cell in enumerate(cells) if TWO_MEANINGS.fullmatch(cell))
    cell = cells[row]
    mark = "point" if "." in cell else "comma"
    other_mark = "comma" if "." in cell else "point"
    usual_mark = {";": "comma", ",": "point"}.get(delimiter)
    seems_thousands = _seems_thousands(cells)
    if usual_mark == other_mark and seems_thousands:
        whole = re.sub("[.,]", "", cell)
        note = f"{cell} was read as {whole} (--decimal-mark {mark})."
        return DecimalMark(other_mark == "comma", note)
    if mark == "point" and usual_mark == "point":
        return DecimalMark(is_comma=False)
    if mark == "point" and usual_mark is None and not seems_thousands:
        return DecimalMark(is_comma=False, note=f"{cell} was read as {float(cell):g} (--decimal-mark comma).")
    raise InputError(
        f"{place(row)}: the {mark} in {shown(cell)} is ambiguous: it may mark decimals or thousands. Give "
        f"--decimal-mark {mark} for decimals, or --decimal-mark {other_mark} for thousands "
        "(decimal_mark=...)."
    )


def _seems_thousands(cells: Cells) -> bool:
    """As in 500 and 2.500. With decimals, a program would write 500.000 and 2.500, or else 500 and 2.5."""
    has_needless_zero = any(cell.endswith("0") for cell in cells if TWO_MEANINGS.fullmatch(cell))
    has_bare_number = any(map(_BELOW_A_THOUSAND.fullmatch, cells))
    has_unmarked_thousands = any(map(_FOUR_DIGITS.fullmatch, cells))
    return has_needless_zero and has_bare_number and not has_unmarked_thousands
