"""Guessing how a table of numbers lies in a text: its comments, its delimiter, and its first row."""

import re

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.sheet.numerals import is_amount, is_blank, is_number
from adaptsim.base.sheet.splitting import DELIMITERS, cells_of

SAMPLED = 200  # lines or cells that a guess looks at, so that it is as quick for a long file as for a short
_MOST_LINES_ABOVE = 1000  # the search for the first row gives up here
_NO_COLUMN = -1

# A line that starts with #, % or //. A spreadsheet's #N/A and the like are gaps, and no comments.
_COMMENT_MARK = re.compile(r"""[\s"]*(#(?!N/A|NV|DIV/|VALUE)|%|//)+""")
_SPACE_BEFORE_DIGIT = re.compile(r" \d")
_DIGIT_OR_INFINITY = re.compile(r"(?i)\d|^-?inf")


def without_comments(lines: list[str]) -> list[str]:
    """A comment becomes an empty line, so that the others keep their numbers."""
    kept = list(lines)
    for index, line in enumerate(lines):
        if _COMMENT_MARK.match(line):
            kept[index] = ""
    return kept


def without_comment_mark(line: str) -> str:
    """For a header that was written as a comment."""
    mark = _COMMENT_MARK.match(line)
    return line[mark.end() :] if mark else line


def delimiter_of(lines: list[str]) -> str:
    """The one that makes the most numbers of the first and the last lines."""
    filled = [line for line in lines if line.strip()]
    sample = filled[:SAMPLED] + filled[SAMPLED:][-SAMPLED:]
    scores = {delimiter: _score(sample, delimiter) for delimiter in DELIMITERS}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if scores[best] == 0:
        raise InputError("This has no two columns of numbers, such as time and value. Is it the right file?")
    return best


def _score(lines: list[str], delimiter: str) -> float:
    return sum(_share_of_numbers(line, delimiter) for line in lines)


def _share_of_numbers(line: str, delimiter: str) -> float:
    """Of the cells that this delimiter makes. Only a line with two numbers or more counts."""
    cells = [cell for cell in cells_of(line, delimiter) if not is_blank(cell)]
    amounts = [cell for cell in cells if is_amount(cell)]
    if delimiter == ",":  # parted at its decimal comma, the line "2,5 100" would seem to hold 5 100
        amounts = [cell for cell in amounts if not _SPACE_BEFORE_DIGIT.search(cell)]
    return len(amounts) / len(cells) if len(amounts) > 1 else 0.0


def first_row(lines: list[str], delimiter: str) -> int:
    """The index of the first line whose numbers begin in the same column as those of most lines."""
    top_lines = lines[:_MOST_LINES_ABOVE]
    rows = {index: cells_of(line, delimiter) for index, line in enumerate(top_lines) if line.strip()}
    starts = [_first_amount(cells) for cells in rows.values()]
    usual_start = max(set(starts) - {_NO_COLUMN}, key=starts.count, default=0)
    widths = [len(cells) for cells, start in zip(rows.values(), starts, strict=True) if start == usual_start]
    usual_width = float(np.median(widths)) if widths else 0.0
    for index, cells in rows.items():
        is_full = len(cells) == usual_width
        after_labels = cells[usual_start:]
        if is_full and _has_faulty_time(after_labels):
            return index  # so that it is complained of, and not passed over as a title
        if _first_amount(cells) == usual_start and _is_mostly_numbers(after_labels, is_full):
            return index
    raise InputError(
        f"No row of numbers begins in the first {_MOST_LINES_ABOVE} lines. Delete what stands above them."
    )


def _first_amount(cells: list[str]) -> int:
    """The column in which the numbers of a row begin."""
    for column, cell in enumerate(cells):
        if is_amount(cell):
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
    """A row of the full width may hold remarks: one, or up to half of its cells."""
    words = [cell for cell in cells if not is_amount(cell) and not is_blank(cell)]
    most_words = max(1, len(cells) / 2) if is_full else 0
    return len(words) <= most_words
