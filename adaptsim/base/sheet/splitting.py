"""Parting lines of text into cells. A cell in quotes may hold the delimiter, and span several lines."""

import csv
from collections.abc import Sequence

Record = tuple[int, list[str]]  # the number of a line, from 1, and its cells

DELIMITERS = "\t;|, "  # of two that suit a file equally well, the earlier is taken

_LONGEST_CELL = 2**30  # characters: more than any file that we read, and within a C long on every system


def records(lines: Sequence[str], delimiter: str, skipped: int = 0) -> list[Record]:
    """`skipped` lines came before these. With a space as the delimiter, any run of blanks parts two cells."""
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
    csv.field_size_limit(_LONGEST_CELL)
    return _read(lines, delimiter, skipped)


def cells_of(line: str, delimiter: str) -> list[str]:
    [(_, cells)] = records([line], delimiter)
    return cells


def _read(lines: Sequence[str], delimiter: str, skipped: int) -> list[Record]:
    ended_lines = (line + "\n" for line in lines)
    reader = csv.reader(ended_lines, delimiter=delimiter, skipinitialspace=True)
    return [(skipped + reader.line_num, list(map(str.strip, cells))) for cells in reader]
