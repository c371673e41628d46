"""Parting lines of text into cells. A cell in quotes may hold the delimiter, and span several lines."""

import csv
import re
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

Record = tuple[int, list[str]]  # the number of a line, from 1, and its cells

DELIMITERS = "\t;|, "  # of two that suit a file equally well, the earlier is taken

# Blanks part two cells, but not those before AM or PM, or the unbreakable ones between thousands.
_BLANK_WITHIN_CELL = re.compile(r"(?i)(?<=\d)[\xa0\u202f](?=\d{3}\b)|(?<=:\d\d)\s(?=[ap]m\b)")

_LONGEST_CELL = 2**30  # characters: more than any file that we read, and within a C long on every system
_LIMIT_LOCK = threading.Lock()


def records(lines: Sequence[str], delimiter: str, skipped: int = 0) -> list[Record]:
    """`skipped` lines came before these. With a space as the delimiter, any run of blanks parts two cells."""
    if delimiter == " ":
        lines = [" ".join(_closed_up(line).split()) for line in lines]
    try:
        return _read(lines, delimiter, skipped)
    except csv.Error:  # a cell is longer than csv allows, as a large adjacency matrix is
        with _long_cells_allowed():
            return _read(lines, delimiter, skipped)


def _closed_up(line: str) -> str:
    is_plain = line.isascii() and ":" not in line  # which is much quicker to see
    return line if is_plain else _BLANK_WITHIN_CELL.sub("", line)


def cells_of(line: str, delimiter: str) -> list[str]:
    [(_, cells)] = records([line], delimiter)
    return cells


def without_stray_quotes(
    lines: list[str], delimiter: str, is_row: Callable[[str], bool]
) -> tuple[list[str], list[str]]:
    """The lines without any quote that would swallow rows into one cell, and a note if there was one."""
    mended = list(lines)
    strays = []
    last = -1  # of the lines of a cell that rightly has several
    for index, line in enumerate(lines):
        if index <= last or not _leaves_cell_open(line, delimiter):
            continue
        before, _, after = line.rpartition('"')
        opens_last_cell = before.rstrip(" ").endswith(delimiter) or before.endswith(delimiter) or not before
        closing = _closing_line(lines, index, is_row)
        if closing is not None and not is_row(after):
            last = closing
            continue
        mended[index] = before + after if opens_last_cell else line.replace('"', "")
        strays.append(index + 1)
    if not strays:
        return mended, []
    others = f", and {len(strays) - 1} more" if len(strays) > 1 else ""
    return mended, [f"A stray quote in line {strays[0]} was passed over{others}."]


def _closing_line(lines: list[str], opening: int, is_row: Callable[[str], bool]) -> int | None:
    """The index of the line in which an open cell ends. None if a row comes first, or if it never ends."""
    for index in range(opening + 1, len(lines)):
        inside, quote, after = lines[index].replace('""', "").partition('"')
        if is_row(inside):
            return None
        if quote:
            ends_cell = not after.strip() or after[0] in DELIMITERS
            return index if ends_cell else None
    is_cut_off = opening == len(lines) - 1
    return opening if is_cut_off else None


def on_single_lines(lines: list[str], delimiter: str) -> list[str]:
    """A cell of several lines is joined up in the first of them, and leaves the others empty."""
    joined = list(lines)
    opening = None
    for index, line in enumerate(lines):
        if opening is not None:
            joined[opening] += f" {line}"
            joined[index] = ""
            if line.count('"') % 2 == 1:
                opening = None
        elif _leaves_cell_open(line, delimiter):
            opening = index
    return joined


def _leaves_cell_open(line: str, delimiter: str) -> bool:
    """A quote opens a cell only at its beginning, so that the one in 5" dish is harmless."""
    return '"' in line and line.count('"') % 2 == 1 and len(records([line, ""], delimiter)) == 1


def _read(lines: Sequence[str], delimiter: str, skipped: int) -> list[Record]:
    ended_lines = (line + "\n" for line in lines)
    reader = csv.reader(ended_lines, delimiter=delimiter, skipinitialspace=True)
    return [(skipped + reader.line_num, list(map(str.strip, cells))) for cells in reader]


@contextmanager
def _long_cells_allowed() -> Iterator[None]:
    """csv has one limit for the whole process, and none for a single reader. So we put the user's back."""
    with _LIMIT_LOCK:  # or a second thread could take our limit for the user's
        users_limit = csv.field_size_limit(_LONGEST_CELL)
        try:
            yield
        finally:
            csv.field_size_limit(users_limit)
