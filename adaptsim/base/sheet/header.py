"""The names and units of a table's columns, from the lines above its numbers. Those may also be titles."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from adaptsim.base.sheet.splitting import DELIMITERS, cells_of

_LINES_SEARCHED = 6  # just above the numbers; further up, a line is more likely a remark than a header
_CELLS_FOR_ONE_STRANGE_UNIT = 3  # no list of units is complete, so one cell in this many may be unknown

_BRACKETED = re.compile(r"\s*[(\[](?P<unit>[^)\]]*)[)\]]\s*")  # the (s) of "Time (s)"
_UNIT = re.compile(
    r"""
                                                    # nothing at all
    | [(\[] .* [)\]]                                # anything in brackets
    | [-1%]
    | [mu\u00b5\u03bcnp]? ( s | secs? | m | mol/l ) # ms, uM, nmol/l; both codes are the letter mu
    | (milli)?seconds? | min(ute)?s? | h(ours?|rs?)?
    | (micro|milli|nano)?molar
    | a\.?[ ]?u\.? | arb.* | none | units? | \w*less | norm.* | fraction | ratio
    """,
    re.VERBOSE | re.IGNORECASE,
)
_NAME_OF_TIME = re.compile(r"(?i)(?<![a-z])(t|x|sec|seconds?|zeit|temps|ti?empo)(?![a-z])|time")
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_GAP_BEFORE_NO_BRACKET = re.compile(r"\s+(?![(\[\s])")  # keeps "Time (s)" together


class Header(NamedTuple):
    """A name and a unit for each column, or two empty lists. A unit that is not stated is ""."""

    names: list[str]
    units: list[str]


def header_in(above: list[str], delimiter: str, width: int) -> Header:
    """From the lines `above` a table of `width` columns. Units stand in brackets, or in their own row."""
    filled = [line for line in above if line.strip(f" {delimiter}")]
    candidates = [_labels(line, delimiter, width) for line in filled[-_LINES_SEARCHED:]]
    rows = [labels for labels in candidates if labels]
    if not rows:
        return Header([], [])
    row_of_units = []
    if len(rows) > 1 and is_row_of_units(rows[-1]):
        row_of_units = rows.pop()
    labels = rows[-1]
    names = [_BRACKETED.sub(" ", label).strip() for label in labels]
    units = [
        below.strip("()[] ") or _unit_in(label)
        for label, below in zip(labels, padded(row_of_units, len(labels)), strict=True)
    ]
    return Header(names, units)


def is_row_of_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    strange = [cell for cell in filled if not _UNIT.fullmatch(cell)]
    return bool(filled) and len(strange) <= len(filled) // _CELLS_FOR_ONE_STRANGE_UNIT


def padded(cells: list[str], width: int) -> list[str]:
    """Exactly `width` cells: cut short, or filled up with empty ones."""
    return (cells + [""] * width)[:width]


def _unit_in(label: str) -> str:
    bracketed = _BRACKETED.search(label)
    return bracketed["unit"].strip() if bracketed else ""


def _labels(line: str, delimiter: str, width: int) -> list[str]:
    """A line as one label for each column; nothing if it is a title."""
    cells = cells_of(line, delimiter)
    filled = [cell for cell in cells if cell]
    if delimiter != " " and len(filled) > 1 and len(cells) >= width - 1:  # one name may be missing
        return cells
    for cells in _other_partings(line, delimiter):
        if len(cells) == width:
            return cells
    return []


def _other_partings(line: str, delimiter: str) -> list[list[str]]:
    """A header that was typed by hand need not use the delimiter of the numbers."""
    partings = [cells_of(line, other) for other in DELIMITERS if other not in (delimiter, " ")]
    # Spaces count only in a line that looks like a header, or any title with as many words would pass.
    if _NAME_OF_TIME.search(line) or is_row_of_units(line.split()):
        partings.append(_WIDE_GAP.split(line.strip()))
        partings.append(_GAP_BEFORE_NO_BRACKET.split(line.strip()))
        partings.append(cells_of(line, " "))
    return partings
