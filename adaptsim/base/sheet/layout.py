"""Guessing how a table of numbers lies in a text: its delimiter, and its first row."""

import re
from collections.abc import Callable

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.sheet.column import SAMPLED, Column, is_value, value_count
from adaptsim.base.sheet.numerals import is_amount, is_blank, is_number
from adaptsim.base.sheet.splitting import DELIMITERS, cells_of

_MOST_LINES_ABOVE = 1000  # the search for the first row gives up here
_CHARACTERS_SAMPLED = 1000  # of a line, which may hold a whole recording
_NO_COLUMN = -1

_SPACE_BEFORE_DIGIT = re.compile(r" \d")
_DIGIT_OR_INFINITY = re.compile(r"(?i)\d|^-?inf")
_ONE_QUOTED_CELL = re.compile(r'"(?P<content>([^"]|"")*)"')


class NoTableError(InputError):
    """A text without rows of numbers."""

    def __init__(self) -> None:
        super().__init__("This has no two columns of numbers, such as time and value. Is it the right file?")


def unwrapped(lines: list[str]) -> list[str]:
    """A spreadsheet that did not know the delimiter has saved each whole line as one cell, in quotes."""
    sample = _sample(lines)
    wrapped = [line for line in sample if _ONE_QUOTED_CELL.fullmatch(line)]
    if len(wrapped) <= len(sample) / 2:
        return lines
    matches = map(_ONE_QUOTED_CELL.fullmatch, lines)
    return [_content(match, line) for match, line in zip(matches, lines, strict=True)]


def _content(quoted: re.Match[str] | None, line: str) -> str:
    return quoted["content"].replace('""', '"') if quoted else line


def _sample(lines: list[str]) -> list[str]:
    """The beginnings of the first and the last lines."""
    filled = [line for line in lines if line and not line.isspace()]
    return [line[:_CHARACTERS_SAMPLED] for line in filled[:SAMPLED] + filled[SAMPLED:][-SAMPLED:]]


def delimiter_of(lines: list[str], comments: list[int]) -> str:
    """The one that makes the most numbers. Comments count if nothing else has any: #1 may be a label."""
    uncommented = list(lines)
    for index in comments:
        uncommented[index] = ""
    for sample in map(_sample, (uncommented, lines)):
        scores = {delimiter: _score(sample, delimiter) for delimiter in DELIMITERS}
        best = max(scores, key=lambda delimiter: scores[delimiter])
        if scores[best] > 0:
            return best
    raise NoTableError


def _score(lines: list[str], delimiter: str) -> float:
    return sum(_share_of_numbers(line, delimiter) for line in lines)


def _share_of_numbers(line: str, delimiter: str) -> float:
    """Of the cells that this delimiter makes, apart from words. A line needs two numbers to count."""
    cells = [cell for cell in cells_of(line, delimiter) if not is_blank(cell)]
    if len(line) == _CHARACTERS_SAMPLED and len(cells) > 2:
        cells.pop()  # which was cut short
    values = [cell for cell in cells if is_value(cell)]
    others = [cell for cell in cells if not is_value(cell) and not cell[0].isalpha()]
    total = len(values) + len(others)
    if delimiter == ",":  # parted at its decimal comma, the line "2,5 100" would seem to hold 5 100
        values = [cell for cell in values if not (is_amount(cell) and _SPACE_BEFORE_DIGIT.search(cell))]
    return len(values) / total if len(values) > 1 else 0.0


def row_test(lines: list[str], delimiter: str) -> Callable[[str], bool]:
    """A test of whether some text looks like a row of this table, and not like a remark."""
    widths = [len(cells_of(line, delimiter)) for line in _sample(lines)]
    usual_width = float(np.median(widths)) if widths else 0.0

    def is_row(text: str) -> bool:
        cells = cells_of(text, delimiter)
        values = value_count(cells)
        if delimiter == " ":  # any sentence has many cells
            return values > 1 and values >= len(cells) / 2
        return values > 1 or (values == 1 and len(cells) >= usual_width and is_value(cells[0]))

    return is_row


def first_row(rows: list[list[str]]) -> int:
    """The index of the first row whose numbers begin in the same column as those of most rows."""
    top_rows = rows[:_MOST_LINES_ABOVE]
    starts = [first_value(cells) for cells in top_rows]
    usual_start = max(set(starts) - {_NO_COLUMN}, key=starts.count, default=0)
    widths = [len(cells) for cells, start in zip(top_rows, starts, strict=True) if start == usual_start]
    usual_width = float(np.median(widths)) if widths else 0.0
    leading = [cells[start] for cells, start in zip(top_rows, starts, strict=True) if start == usual_start]
    begin_with_numbers = Column("", "", leading).holds_numbers()
    first = None
    for index, cells in enumerate(top_rows):
        is_dated_title = begin_with_numbers and not any(map(is_amount, cells))
        if is_dated_title or not _is_row(cells, usual_start, is_full=len(cells) == usual_width):
            first = None  # a lone number above this, as in "Rate,2.5", was a title
        elif index + 1 < len(rows) and _is_numbering(cells, rows[index + 1]):
            first = None
        else:
            first = index if first is None else first
            is_whole = value_count(cells) > 1 and any(map(is_amount, cells))
            if is_whole or not is_value(cells[usual_start]):
                return first
    if len(rows) <= _MOST_LINES_ABOVE:
        raise NoTableError
    raise InputError(
        f"No row of numbers begins in the first {_MOST_LINES_ABOVE} lines. Delete what stands above them."
    )


def _is_row(cells: list[str], usual_start: int, is_full: bool) -> bool:
    after_labels = cells[usual_start:]
    if is_full and _has_faulty_time(after_labels):
        return True  # so that it is complained of, and not passed over as a title
    if first_value(cells) == usual_start:
        return _is_mostly_numbers(after_labels, is_full)
    has_number_as_label = _NO_COLUMN < first_value(cells) < usual_start
    return is_full and has_number_as_label and all(map(is_value, after_labels))


def _is_numbering(cells: list[str], next_cells: list[str]) -> bool:
    """Whether this is the header 0, 1, 2 that pandas gives to columns without names."""
    names = cells[1:] if cells[0] == "" else cells
    if len(names) < 2 or names != [str(number) for number in range(len(names))]:
        return False
    return cells[0] == "" or next_cells[0] == "0.0" or (len(names) > 2 and next_cells[0] != "1")


def first_value(cells: list[str]) -> int:
    """The column in which the numbers of a row begin."""
    for column, cell in enumerate(cells):
        if is_value(cell):
            return column
    return _NO_COLUMN


def _has_faulty_time(cells: list[str]) -> bool:
    """Numbers, after a gap or something like "about 0". A header with numbers has a name there."""
    if len(cells) < 2:
        return False
    time, *others = cells
    is_no_name = is_blank(time) or bool(_DIGIT_OR_INFINITY.search(time))
    return is_no_name and all(map(is_number, others))


def _is_mostly_numbers(cells: list[str], is_full: bool) -> bool:
    """A row may hold remarks: one, or up to half of its cells. A short one with a remark is a title."""
    words = [cell for cell in cells if not is_value(cell) and not is_blank(cell)]
    may_hold_remarks = is_full or value_count(cells[:2]) == 2
    most_words = max(1, len(cells) / 2) if may_hold_remarks else 0
    return len(words) <= most_words
