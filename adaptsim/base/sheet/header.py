"""The names and units of a table's columns, from the lines above its numbers. Those may also be titles."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from adaptsim.base.sheet.splitting import DELIMITERS, cells_of

_LINES_SEARCHED = 6  # just above the numbers; further up, a line is more likely a remark than a header
_CELLS_FOR_ONE_STRANGE_UNIT = 3  # no list of units is complete, so one cell in this many may be unknown

_BRACKETED = re.compile(r"\s*[(\[](?P<unit>[^)\]]*)[)\]]\s*")  # the (s) of "Time (s)"
_UNIT = re.compile(
    r"""
                                                    # nothing at all
    | [(\[] .* [)\]]                                # anything in brackets
    | [-1%] | [hms]+ (:[hms.0]+)+                    # the last is a clock's, such as mm:ss
    | [mu\u00b5\u03bcnp]? ( s | secs? | m | mol/l ) # ms, uM, nmol/l; both codes are the letter mu
    | (milli)?seconds? | min(ute)?s? | h(ours?|rs?)?
    | (micro|milli|nano)?molar
    | a\.?[ ]?u\.? | arb.* | none | units? | \w*less | norm.* | fraction | ratio
    """,
    re.VERBOSE | re.IGNORECASE,
)
_NAME_OF_TIME = re.compile(
    r"(?i)(?<![a-z])(t(?!\d)|sec|seconds?|temps|ti?empo|elapsed|dur|dauer)(?![a-z])|time|zeit|duration"
)
_HINT_OF_TIME = re.compile(r"(?i)(?<![a-z])(t|x|start|onset|begin|date|clock)(?![a-z])")
_QUOTED_WORDS = re.compile(r'\s*("[^"]*"\s*){2,}')
_RULE = re.compile(r"[-=+:|,;\s]*")  # a line that is drawn under the names, or an empty one
_PER_CENT = re.compile(r"^%|(?<!\d)(?<!\d )%$")  # but not that of "glycerol 10%"
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_GAP_BEFORE_NO_BRACKET = re.compile(r"\s+(?![(\[\s])")  # keeps "Time (s)" together


class Header(NamedTuple):
    """A name and a unit for each column, or two empty lists. A unit that is not stated is ""."""

    names: list[str]
    units: list[str]


def header_in(above: list[str], comments: Mapping[int, str], delimiter: str, width: int) -> Header:
    """From the lines `above` a table of `width` columns. Units stand in brackets, or in their own row.

    A header may be written as a comment, but other comments may follow it. `comments` has them by index.
    """
    header = _header_among(above, delimiter, width)
    if any(map(names_time, header.names)):
        return header
    with_comments = [comments.get(index, line) for index, line in enumerate(above)]
    commented = _header_among(with_comments, delimiter, width)
    return commented if any(map(names_time, commented.names)) or not header.names else header


def _header_among(lines: list[str], delimiter: str, width: int) -> Header:
    filled = [line for line in lines if not _RULE.fullmatch(line)]
    candidates = [_labels(line, delimiter, width) for line in filled[-_LINES_SEARCHED:]]
    rows = [labels for labels in candidates if labels]
    if not rows:
        return Header([], [])
    row_of_units = []
    if len(rows) > 1 and is_row_of_units(rows[-1]):
        row_of_units = rows.pop()
    header = Header([], [])
    for label, below in zip(rows[-1], padded(row_of_units, len(rows[-1])), strict=True):
        name, unit = name_and_unit(label)
        header.names.append(name)
        header.units.append(below.strip("()[] ") or unit)
    return header


def names_time(label: str, surely: bool = False) -> bool:
    """Whether it seems to be the name of the times. Words such as "start" may well name something else."""
    if _NAME_OF_TIME.search(label):
        return True
    return not surely and bool(_HINT_OF_TIME.search(label))


def is_row_of_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    strange = [cell for cell in filled if not _UNIT.fullmatch(cell)]
    return bool(filled) and len(strange) <= len(filled) // _CELLS_FOR_ONE_STRANGE_UNIT


def padded(cells: list[str], width: int) -> list[str]:
    """Exactly `width` cells: cut short, or filled up with empty ones."""
    return cells if len(cells) == width else (cells + [""] * width)[:width]


def name_and_unit(label: str) -> tuple[str, str]:
    """Of a label such as "Time (s)" or "% active"."""
    bracketed = _BRACKETED.search(label)
    name = _BRACKETED.sub(" ", label).strip()
    if bracketed:
        return name, bracketed["unit"].strip()
    unit = "%" if _PER_CENT.search(label) else ""
    return name, unit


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
    if names_time(line) or _QUOTED_WORDS.fullmatch(line) or is_row_of_units(line.split()):
        partings.append(_WIDE_GAP.split(line.strip()))
        partings.append(_GAP_BEFORE_NO_BRACKET.split(line.strip()))
        partings.append(cells_of(line, " "))
    return partings
