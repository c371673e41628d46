"""The names and units of a table's columns, from the lines above its numbers. Those may also be titles."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from adaptsim.base.sheet.numerals import is_amount
from adaptsim.base.sheet.splitting import DELIMITERS, cells_of

_LINES_SEARCHED = 8  # just above the numbers; further up, a line is more likely a remark than a header
_CELLS_FOR_ONE_STRANGE_UNIT = 3  # no list of units is complete, so one cell in this many may be unknown

_BRACKETED = re.compile(r"\s*[(\[](?P<unit>[^)\]]*)[)\]]\s*")  # the (s) of "Time (s)"
_UNIT = re.compile(
    r"""
                                                    # nothing at all
    | [(\[] .* [)\]]                                # anything in brackets
    | [-1%] | [hms]+ (:[hms.0]+)+                    # the last is a clock's, such as mm:ss
    | [mu\u00b5\u03bcnp]? ( s | secs? | m | mol/l ) # ms, uM, nmol/l; both codes are the letter mu
    | (log|ln|lg)\d* ([ (_] .*)? | frames?
    | (micro|milli|nano)?molar
    | a\.?[ ]?u\.? | arb.* | none | units? | \w*less | norm.* | fraction | ratio
    """,
    re.VERBOSE | re.IGNORECASE,
)
_UNITS_OF_TIME = {  # in English, German, Dutch, French, Spanish, Italian and Portuguese
    "us": "[u\u00b5\u03bc]s(ecs?)?|mi[ck]rose[ckg][ou]nd(s|e[ns]?|[oi]s?)?",
    "ms": "ms|mse[ck]s?|mill?iss?e[ckg][ou]nd(s|e[ns]?|[oi]s?)?",
    "s": "s|se[ckg]s?|se[ckg][ou]nd(s|e[ns]?|[oi]s?)?",
    "min": "mins?|mn|minuu?t(e[ns]?|[oi]s?)?",
    "h": "h|hrs?|hours?|stunden?|stdn?|uur|uren|heures?|horas?|or[ae]",
    "d": "d|days?|tage?|dag(en)?|jours?|d[ií]as?|giorn[oi]",
}
# Two or more fields of a clock or a calendar, such as hhmmss, mm.ss or min:sec. But ms is a unit.
_FIELD = r"(?:yy(?:yy)?|dd|hh|mm|ss)"
_SHORT_FIELDS = r"hms|(?:h|m|min)[.,:](?:mm?|min|ss?|sec)(?:ss)?"
CLOCK_FORMAT = re.compile(rf"(?i)(?<![a-z])({_FIELD}(?:[-.,:/_ ]?{_FIELD})+|{_SHORT_FIELDS})(?:\.[sf0]+)?$")
_CONCENTRATION = re.compile(r"[mu\u00b5\u03bcnp]?(M|mol/[lL]|g/m?[lL])|(?i:(micro|milli|nano)?molar)")
_JUST_TIME = re.compile(r"(?i)t|time|zeit|temps|ti?empo")
_NAME_OF_TIME = re.compile(
    r"(?i)(?<![a-z])(t(?!\d)|sec|seconds?|temps|ti?empo|elapsed|dur|dauer)(?![a-z])|time|zeit|duration"
)
_HINT_OF_TIME = re.compile(r"(?i)(?<![a-z])(t|x|start|onset|begin|date|clock)(?![a-z])")
_CLOCK_OR_DATE = re.compile(r"\d+[-:/.]\d")
_QUOTED_WORDS = re.compile(r'\s*("[^"]*"\s*){2,}')
_RULE = re.compile(r"[-=+:|,;\s]*")  # a line that is drawn under the names, or an empty one
_PER_CENT = re.compile(r"^%|(?<!\d)(?<!\d )%$")  # but not that of "glycerol 10%"
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_GAP_BEFORE_NO_BRACKET = re.compile(r"\s+(?![(\[\s])")  # keeps "Time (s)" together


class Header(NamedTuple):
    """A name and a unit for each column, or two empty lists. A unit that is not stated is ""."""

    names: list[str]
    units: list[str]
    unused: Sequence[int] = ()  # the lines, from 1, beside the names that gave no units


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
    """Below the names may follow units and comments, in either order."""
    numbers = [number for number, line in enumerate(lines, start=1) if not _RULE.fullmatch(line)]
    numbers = numbers[-_LINES_SEARCHED:]
    filled = [lines[number - 1] for number in numbers]
    rows = [_labels(line, delimiter, width) for line in filled]
    if not any(rows):
        return Header([], [])
    lowest = max(index for index, row in enumerate(rows) if row)
    for index in range(lowest):
        if not rows[index] and _is_title(filled[index], delimiter):
            rows[:index] = [[] for _ in range(index)]  # what stands above a title is no part of the header
    top = _row_of_names(rows, width)
    labels = rows[top]
    lower_rows = {}
    for number, line, row in zip(numbers[top + 1 :], filled[top + 1 :], rows[top + 1 :], strict=True):
        cells = row or cells_of(line, delimiter)  # one unit alone looks like a title, but has its place
        if row or (delimiter != " " and len(cells) > 1) or is_row_of_units(cells[:1]):
            lower_rows[number] = padded(cells, len(labels))
    units = _row_of_units(labels, list(lower_rows.values()))
    comments = [row for row in lower_rows.values() if row is not units]
    unused = [number for number in numbers[top + 1 :] if lower_rows.get(number) is not units]
    if top > 0 and rows[top - 1] and _names_each_column(rows[top - 1], width):
        unused.insert(0, numbers[top - 1])
    return _header_of(labels, units, comments)._replace(unused=unused)


def _row_of_units(labels: list[str], lower_rows: list[list[str]]) -> list[str]:
    """Failing a row that is mostly of known units, one unit of time or of concentration shows it."""
    if not lower_rows and _are_only_units(labels):
        return labels
    for row in lower_rows:
        if _states_units(row):
            return row
    for row in lower_rows:
        below_times = [cell for label, cell in zip(labels, row, strict=True) if names_time(label)]
        if any(map(_measures_time, below_times)) or any(map(is_concentration, row)):
            return row
    return padded([], len(labels))


def _measures_time(cell: str) -> bool:
    return bool(unit_of_time(cell) or CLOCK_FORMAT.fullmatch(cell))


def _is_title(line: str, delimiter: str) -> bool:
    first, *_ = cells_of(line, delimiter)
    return bool(first) and not is_row_of_units([first])


def _header_of(labels: list[str], units: list[str], comments: list[list[str]]) -> Header:
    header = Header([], [])
    for index, label in enumerate(labels):
        if not label or labels.count(label) > 1:  # then the comments tell the columns apart
            label = " ".join([label, *(row[index] for row in comments)])
        name, unit = name_and_unit(label)
        header.names.append(name)
        header.units.append(units[index].strip("()[] ") or unit)
    return header


def _row_of_names(rows: list[list[str]], width: int) -> int:
    """The lowest that names the time; or else the one above the units; or else the lowest of all."""
    candidates = [index for index, row in enumerate(rows) if row]
    of_units = [index for index in candidates[1:] if _states_units(rows[index])]
    of_words = [index for index in candidates if index not in of_units]
    whole = [index for index in of_words if index == of_words[-1] or _names_each_column(rows[index], width)]
    for is_time in (_JUST_TIME.fullmatch, _NAME_OF_TIME.search):
        for index in reversed(whole):
            if any(is_time(name_and_unit(label)[0]) for label in rows[index]):
                return index
    above_units = [index for index in of_words if index + 1 in of_units]
    return (above_units or of_words)[-1]


def _names_each_column(labels: list[str], width: int) -> bool:
    """Unlike a setting such as "Time,14:00" or "Time unit,ms". An index may lack its name."""
    has_value = any(is_amount(label) or _CLOCK_OR_DATE.match(label) for label in labels[:2])
    sets_unit = "unit" in labels[0].lower()
    return len(labels) >= width and all(labels[1:width]) and not has_value and not sets_unit


def _states_units(cells: list[str]) -> bool:
    """Units of time and of concentration show it, whatever the others are. But s may name the stimulus."""
    if is_row_of_units(cells):
        return True
    has_name = any(map(_JUST_TIME.fullmatch, cells))
    return not has_name and _measures_time(cells[0]) and any(map(is_concentration, cells))


def _are_only_units(labels: list[str]) -> bool:
    return (
        is_row_of_units(labels)
        and any(map(is_concentration, labels))
        and not any(map(_JUST_TIME.match, labels))
    )


def unit_of_time(word: str) -> str:
    """As we spell it, or "" if it is none that we know."""
    for unit, spellings in _UNITS_OF_TIME.items():
        if re.fullmatch(spellings, word.lower().rstrip(".")):
            return unit
    return ""


def is_concentration(unit: str) -> bool:
    return bool(_CONCENTRATION.fullmatch(unit))


def names_time(label: str, surely: bool = False) -> bool:
    """Whether it seems to be the name of the times. Words such as "start" may well name something else."""
    if _NAME_OF_TIME.search(label):
        return True
    return not surely and bool(_HINT_OF_TIME.search(label))


def is_row_of_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    strange = [cell for cell in filled if not (_UNIT.fullmatch(cell) or _measures_time(cell))]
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
