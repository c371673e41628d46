"""A table that lies on its side, with a row for each quantity: recognising it, and turning it upright."""

from itertools import pairwise

from adaptsim.base.checks import InputError
from adaptsim.base.sheet.asides import left_out
from adaptsim.base.sheet.column import SAMPLED, Column, is_value, value_count
from adaptsim.base.sheet.header import is_row_of_units, name_and_unit, names_time, padded
from adaptsim.base.sheet.hints import Hints
from adaptsim.base.sheet.layout import first_value
from adaptsim.base.sheet.numerals import is_blank
from adaptsim.base.sheet.sheet import Sheet
from adaptsim.base.sheet.splitting import Record

NOTE = "Each quantity was read along a row (--along columns)."

_QUANTITIES = 3  # time, stimulus and activity
_NO_CHANCE = 8  # so many numbers of different quantities hardly rise from left to right by chance


def runs_along_rows(rows: list[Record]) -> bool:
    """Whether the times stand in a row: by its label, or else because it rises and is long."""
    quantities = [cells for _, cells in _rows_of_values(rows[:SAMPLED])]
    if len(quantities) < 2 or _has_header(rows):
        return False
    start = _start_of_values(quantities)
    series = [Column("", "", cells[start:]) for cells in quantities]
    first_column = Column("", "", [cells[start] for cells in quantities])
    length = value_count(series[0].cells)
    is_long = length > len(quantities) or (length >= _NO_CHANCE and not first_column.rises())
    last_column = Column("", "", [cells[-1] for cells in quantities])
    is_recording = start == 0 and length == _QUANTITIES and last_column.is_like_activities()  # of two rows
    if is_long and series[0].rises() and not is_recording:
        return True
    labels = [" ".join(cells[:start]) for cells in quantities]
    are_names = len(set(labels)) == len(labels)
    timed = [label for label in labels if names_time(label)]
    if not are_names or not timed:
        return False
    # A step of a protocol may be called "start", too. Then the times run down the first column.
    return is_long or not first_column.rises() or any(names_time(label, surely=True) for label in timed)


def _has_header(rows: list[Record]) -> bool:
    """Whether a row of words names the columns of numbers below it, and not a label the row of times."""
    for (_, cells), (_, below) in pairwise(rows[:SAMPLED]):
        names = [cell for cell in cells if cell]
        if value_count(cells) > 0 or not 2 <= value_count(below) <= len(names):
            continue
        has_labels = not is_value(below[0])
        if not has_labels or (any(map(names_time, names)) and not names_time(below[0], surely=True)):
            return True
    return False


def _rows_of_values(rows: list[Record]) -> list[Record]:
    """From the first that is not much shorter than the longest, as a title with a number or two would be."""
    counts = [value_count(cells) for _, cells in rows]
    least = max(2, max(counts, default=0) / 2)
    top = next((index for index, count in enumerate(counts) if count >= least), len(rows))
    return [row for row, count in zip(rows[top:], counts[top:], strict=True) if count > 0]


def _start_of_values(rows: list[list[str]]) -> int:
    """Before this column stand the labels, and perhaps the units."""
    return min(map(first_value, rows))


def turned_upright(rows: list[Record], delimiter: str, hints: Hints) -> Sheet:
    quantities = _rows_of_values(rows)
    if not quantities:
        raise InputError("No row has two numbers or more. Leave --along out (along=...).")
    start = _start_of_values([cells for _, cells in quantities])
    numbering = []
    if _is_numbered_both_ways([cells for _, cells in quantities]):
        numbering = [quantities.pop(0)[0]]
        start = 1
    end = max(_filled_length(cells) for _, cells in quantities)
    if delimiter == " ":
        _check_lengths(quantities, end)
    columns = [_column(cells[:start], padded(cells, end)[start:]) for _, cells in quantities]
    used = {line for line, _ in quantities}.union(numbering)
    unused = [
        line for line, cells in rows if line not in used and (line > min(used) or value_count(cells) > 1)
    ]
    notes = [NOTE, *left_out(numbering, "as titles or names"), *left_out(unused, "for too few numbers")]
    return Sheet(columns, range(start + 1, end + 1), "column", hints, delimiter, notes)


def _is_numbered_both_ways(rows: list[list[str]]) -> bool:
    """As pandas saves a table without names: an empty corner, with 0, 1, 2, ... below it and beside it."""
    corner, *across = rows[0]
    down = [cells[0] for cells in rows[1:]]
    counts_down = down == [str(number) for number in range(len(down))]
    return corner == "" and len(down) > 1 and counts_down and all(map(str.isdigit, across))


def _filled_length(cells: list[str]) -> int:
    return max(index for index, cell in enumerate(cells, start=1) if cell)


def _check_lengths(rows: list[Record], length: int) -> None:
    """Between spaces, nothing shows which cell is missing."""
    for line, cells in rows:
        if len(cells) < length:
            raise InputError(
                f"Line {line} has {len(cells)} cells, and another {length}. Write a gap as NaN, and a name "
                "without spaces."
            )


def _column(labels: list[str], cells: list[str]) -> Column:
    words = [label for label in labels if not is_blank(label)]
    stated_unit = ""
    if len(words) > 1 and is_row_of_units(words[-1:]):
        stated_unit = words.pop().strip("()[] ")
    name, unit = name_and_unit(" ".join(words))
    return Column.of(name, stated_unit or unit, cells)
