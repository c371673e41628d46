"""Telling a cell that a spreadsheet has spoilt from one that says something else.

A spreadsheet that opens a record and saves it again makes a date of 1/2, 280 of 0.280 and 1.2E+11 of a long
ID, and may garble letters that are not ASCII. `cell` is what it has left, and `original` what may have
stood there before.
"""

import math
import re

from adaptsim.base.checks import InputError
from adaptsim.base.typed_numbers import typed_number

_TAKEN_FOR_A_DATE = re.compile(r"\d{1,4}([-/.:])\d{1,4}(\1\d{1,4})?")
_DATE = re.compile(
    r"""(?x)
      \d{1,4} [-/.:] \d{1,2} [-/.:] \d{1,4} ([T\ ].*)?    # 01/02/2026, or with a time
    | \d{1,2} [-/.\ ]+ [^\W\d]{3,}\.? ([-/.\ ]+\d{2,4})?  # 2-Jan
    | [^\W\d]{3,}\.? [-/.\ ]+ \d{1,4}                     # Jan-28
    | 4[5-9]\d{3}                                         # the days since 1900, as a date is stored
    """
)
_FAILED_FORMULA = re.compile(r"#[A-Z/0]+[!?]|Err:\d+")
_WITH_EXPONENT = re.compile(r"-?\d[.,]?(?P<decimals>\d*)E[-+]\d+")
_THOUSANDS = re.compile(r"-?\d{1,3}[.,]\d{3}")
_DIGITS_STORED = 15  # of a whole number; the others become zeros
_LOST_IN_SHOWING = 1e-8  # as a share of a number: a cell of the usual width shows nine digits or more
# Those in which spreadsheets save text. Whatever is not Unicode has been read as Windows-1252.
_ENCODINGS = ("utf-8", "cp1252", "latin-1", "cp1250", "cp1251", "cp1253", "cp1254", "mac-roman", "cp850")
_ASIAN_ENCODINGS = ("gbk", "cp932", "cp949", "cp950")


def unspoilt(cell: str, original: str) -> str:
    """The original if the cell is only a spoilt form of it, and otherwise the cell."""
    return original if is_form_of(cell, original) else cell


def is_form_of(cell: str, original: str) -> bool:
    if cell.casefold().split() == original.casefold().split():
        return True
    if not (cell and original):
        return False
    if _TAKEN_FOR_A_DATE.fullmatch(original) and _DATE.fullmatch(cell):
        return True
    if original.startswith(("=", "+", "-", "@")) and _FAILED_FORMULA.fullmatch(cell):
        return True
    return _is_same_number(cell, original) or _is_garbled(cell, original)


def number_in(text: str) -> float | None:
    """As the lab reads it. The lab refuses 1,250, so in a record that comma is a decimal mark."""
    for spelling in (text, text.replace(",", ".")):
        try:
            return typed_number(spelling).value
        except InputError:
            continue
    return None


def _is_same_number(cell: str, original: str) -> bool:
    if re.search(r"[^-+\d.,eE%/\s]", cell + original):  # a spreadsheet leaves a number with a unit alone
        return False
    if (cell + original).isdecimal():
        digits = original.lstrip("0")
        return cell.lstrip("0") in (digits, digits[:_DIGITS_STORED].ljust(len(digits), "0"))
    now = number_in(cell)
    before = number_in(original)
    if now is None or before is None:
        return False
    if _THOUSANDS.fullmatch(original) and now == int(re.sub("[.,]", "", original)):
        return True
    with_exponent = _WITH_EXPONENT.fullmatch(cell)
    if with_exponent:
        decimals = len(with_exponent["decimals"])
        return now == float(f"{before:.{decimals}e}")
    if original.isdecimal():
        return now == before
    return math.isclose(now, before, rel_tol=_LOST_IN_SHOWING)


def _is_garbled(cell: str, original: str) -> bool:
    if original.isascii():
        return False
    for encoding in _ENCODINGS + _ASIAN_ENCODINGS:
        if cell == original.encode(encoding, "replace").decode("cp1252", "replace"):
            return True
    # Windows puts a plain letter, or a question mark, for one that its encoding lacks.
    if len(cell) != len(original):
        return False
    pairs = zip(cell, original, strict=True)
    return all(now == before or (now.isascii() and not before.isascii()) for now, before in pairs)
