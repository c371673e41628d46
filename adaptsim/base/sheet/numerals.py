"""Cells as numbers: with either decimal mark, with marks between thousands, or with a unit after them."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from adaptsim.base.checks import InputError, shown

# What programs and people write for a gap, in lower case.
BLANKS = {"", "na", "n/a", "<na>", "nan", "-nan", "nat", "null", "none", "-", "--", "?"}
BLANKS |= {"#n/a", "#nv", "#div/0!", "#value!", "\N{EN DASH}", "\N{EM DASH}"}

# In these patterns, \u2212 is the typographic minus, \u2019 the typographic apostrophe, and both \u00b5 and
# \u03bc are the letter mu.
_NUMBER = re.compile(
    r"""
    [-+\u2212]?
    ( \d[\d.,'\u2019]* | [.,]\d+ )      # digits, with any marks among them
    ( (?<![,']) [eE] [-+\u2212]? \d+ )?  # perhaps an exponent
    (?<!,)                              # no comma at the end
    """,
    re.VERBOSE,
)
_SPACE_BETWEEN_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")
_SPACE_OR_APOSTROPHE = re.compile(r"[\s'\u2019]")
_SCIENTIFIC = re.compile(r"-?\d\.\d+[eE][-+]?\d+")

TWO_MEANINGS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1.250 is 1250 in some countries

_TWO_POINTS = re.compile(r"\.\d{3}\.")

# Numbers that show which the decimal mark is. These are sought in a whole column, a cell to a line.
_DECIMAL_COMMA = re.compile(
    r"""
    ^ [-+\u2212]? (
        0? , \d+                         # 0,125
      | [\d.'\u2019 \xa0\u202f]+ , ( \d{1,2} | \d{4,} )  # 1,25 or 1,2500
      | \d{1,3} ( [.'\u2019 \xa0\u202f] \d{3} )+ , \d+   # 1.000,125
      | \d{1,3} ( \. \d{3} ){2,}         # 1.000.000
      | \d{4,} , \d+                     # 1000,125
      | \d+ , \d+ [eE] .*                # 1,125e3
    ) $
    """,
    re.VERBOSE | re.MULTILINE,
)
_DECIMAL_POINT = re.compile(
    r"""
    ^ [-+\u2212]? (
        0? \. \d+                        # 0.125
      | [\d,'\u2019 \xa0\u202f]+ \. ( \d{1,2} | \d{4,} )  # 1.25 or 1.2500
      | \d{1,3} ( [,'\u2019 \xa0\u202f] \d{3} )+ \. \d+   # 1,000.125
      | \d{1,3} ( , \d{3} ){2,}          # 1,000,000
      | \d{4,} \. \d+                    # 1000.125
    ) $
    """,
    re.VERBOSE | re.MULTILINE,
)

# The unit in "30%", "100 uM" or "2.5 s", as a spreadsheet formats a cell.
TRAILING_UNIT = re.compile(
    r"(?<=\d)\s?(?P<unit>%|[mu\u00b5\u03bcnp]?(M|mol/[lL])|m?s(ecs?)?|seconds?|min(ute)?s?|h|hrs?|hours?)$"
)


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_SPACE_BETWEEN_THOUSANDS.sub("", cell)))


def is_amount(cell: str) -> bool:
    """A number, with or without a unit after it."""
    return is_number(TRAILING_UNIT.sub("", cell))


def cell_of_number(number: float) -> str:
    """With every digit, and so that its point cannot be taken for one between thousands."""
    text = repr(number).removesuffix(".0")
    return f"{text}0" if TWO_MEANINGS.fullmatch(text) else text


def has_decimal_commas(columns: Iterable[Sequence[str]]) -> bool:
    """Whether any cell shows beyond doubt that the decimal mark is a comma."""
    texts = ("\n".join(cells) for cells in columns)
    return any(_DECIMAL_COMMA.search(text) for text in texts if "," in text or _TWO_POINTS.search(text))


def has_decimal_points(columns: Iterable[Sequence[str]]) -> bool:
    """The same for a point."""
    return any(_DECIMAL_POINT.search("\n".join(cells)) for cells in columns)


def number_text(name: str, cell: str, comma: bool) -> str:
    """The cell as Python reads numbers. `comma` says that the file's decimal mark is a comma."""
    # A spreadsheet with decimal commas may leave 1.5e-9 as it found it, because it takes that for text.
    uses_comma = comma and not _SCIENTIFIC.fullmatch(cell)
    decimal_mark = "," if uses_comma else "."
    thousands_mark = "." if uses_comma else ","
    digits = _SPACE_OR_APOSTROPHE.sub("", cell).replace("\N{MINUS SIGN}", "-")
    if thousands_mark in digits and is_number(digits):
        in_threes = rf"[-+]?[1-9]\d{{0,2}}([{thousands_mark}]\d{{3}})+([{decimal_mark}]\d*)?"  # 12,345,678.9
        if not re.fullmatch(in_threes, digits):
            raise InputError(
                f"{name} = {shown(cell)} does not use this file's decimal mark '{decimal_mark}'. "
                "Mend that cell."
            )
        digits = digits.replace(thousands_mark, "")
    return digits.replace(decimal_mark, ".") if is_number(digits) else cell


def numbers(
    name: str, cells: Sequence[str], lines: Sequence[int], comma: bool, counts: str = "line"
) -> np.ndarray:
    """A column, with NaN for its blanks. Its `name`, and what its `lines` count, are for messages."""
    plain = _plain_numbers(cells, comma)
    if plain is not None:
        return plain
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if is_blank(cell):
            continue
        place = f"{counts.capitalize()} {lines[row]}"
        try:
            values[row] = float(number_text(name, cell, comma))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        except ValueError:
            raise InputError(f"{place}: {name} = {shown(cell)} {_complaint(cell)}.") from None
    return values


def _plain_numbers(cells: Sequence[str], comma: bool) -> np.ndarray | None:
    """The quick way, for a column of nothing but signs, digits, exponents and the decimal mark."""
    anything_else = r"[^-+\d\neE,]" if comma else r"[^-+\d\neE.]"
    if re.search(anything_else, "\n".join(cells)):
        return None
    try:
        return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    except ValueError:
        return None


def _complaint(cell: str) -> str:
    """Of a cell that is no number, with the remedy."""
    if is_amount(cell) and not is_number(cell):
        return "has another unit than the rest of its column. Give the whole column in one unit"
    if ":" in cell:
        return "is not a number. Give all times as plain numbers, or all as clock times"
    return "is not a number. Mend it, empty it, or delete the line"
