"""Parting lines of text into cells. A cell in quotes may hold the delimiter, and span several lines."""

import csv
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

Record = tuple[int, list[str]]  # the number of a line, from 1, and its cells

DELIMITERS = "\t;|, "  # of two that suit a file equally well, the earlier is taken

_LONGEST_CELL = 2**30  # characters: more than any file that we read, and within a C long on every system
_LIMIT_LOCK = threading.Lock()


def records(lines: Sequence[str], delimiter: str, skipped: int = 0) -> list[Record]:
    """`skipped` lines came before these. With a space as the delimiter, any run of blanks parts two cells."""
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
    try:
        return _read(lines, delimiter, skipped)
    except csv.Error:  # a cell is longer than csv allows, as a large adjacency matrix is
        with _long_cells_allowed():
            return _read(lines, delimiter, skipped)


def cells_of(line: str, delimiter: str) -> list[str]:
    [(_, cells)] = records([line], delimiter)
    return cells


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
