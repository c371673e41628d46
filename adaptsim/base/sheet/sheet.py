"""Somebody else's table of numbers, as named columns of cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.sheet.header import header_in, padded
from adaptsim.base.sheet.layout import (
    SAMPLED,
    delimiter_of,
    first_row,
    without_comment_mark,
    without_comments,
)
from adaptsim.base.sheet.numerals import (
    TRAILING_UNIT,
    has_decimal_commas,
    has_decimal_points,
    is_amount,
    is_blank,
    is_number,
    numbers,
)
from adaptsim.base.sheet.splitting import Record, records

_TWO_COMMAS = "If commas mark decimals as well as columns, save the file with semicolons between the columns."


@dataclass(frozen=True)
class Column:
    """The cells of one column, still as text. The name and the unit are "" where the file has none."""

    name: str
    unit: str
    cells: Sequence[str]

    def holds_numbers(self) -> bool:
        """Whether most of its first cells do. A fault in the others is found when it is read."""
        sample = [cell for cell in self.cells if not is_blank(cell)][:SAMPLED]
        amounts = [cell for cell in sample if is_amount(cell)]
        return len(amounts) > len(sample) / 2


@dataclass(frozen=True)
class Sheet:
    """Columns of equal length. Elsewhere, a column is known by its index in `columns`."""

    columns: list[Column]
    lines: list[int]  # of the file, for each row

    @classmethod
    def of(cls, text: str) -> "Sheet":
        """Titles, comments and empty lines are passed over."""
        lines = text.split("\n")
        bare_lines = without_comments(lines)
        delimiter = delimiter_of(bare_lines)
        top = first_row(bare_lines, delimiter)
        body = [(line, cells) for line, cells in records(bare_lines[top:], delimiter, top) if any(cells)]
        usual_width = int(np.bincount([len(cells) for _, cells in body]).argmax())

        above = [without_comment_mark(line) for line in lines[:top]]
        names, units = header_in(above, delimiter, usual_width)
        if above and not names and delimiter == "," and _has_split_numbers(above[-1], body, usual_width):
            raise InputError(f"Line {top} has fewer names than the rows have cells. {_TWO_COMMAS}")
        width = max(usual_width, len(names))
        _check_widths(body, width, delimiter)

        rows = (padded(cells, width) for _, cells in body)
        cells_by_column = zip(*rows, strict=True)
        columns = map(_column, padded(names, width), padded(units, width), cells_by_column)
        return cls(list(columns), [line for line, _ in body])

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def label(self, index: int) -> str:
        """What a message calls this column."""
        return self.columns[index].name or f"column {index + 1}"

    def read(self, indices: Sequence[int]) -> list[np.ndarray]:
        """These columns as numbers. They are read together, since any of them may show the decimal mark."""
        chosen = [self.columns[index].cells for index in indices]
        comma = has_decimal_commas(chosen)
        if not comma and not has_decimal_points(chosen):
            for cells in chosen:
                self._refuse_commas(cells)
        return [numbers(self.label(index), self.columns[index].cells, self.lines, comma) for index in indices]

    def _refuse_commas(self, cells: Sequence[str]) -> None:
        """Where nothing shows the decimal mark, 1,250 has two meanings."""
        for line, cell in zip(self.lines, cells, strict=True):
            if "," in cell and is_number(cell):
                raise InputError(
                    f"Line {line}: the comma in {shown(cell)} may mark decimals or thousands. Save "
                    "the numbers with a decimal point, and without marks for thousands."
                )


def _column(name: str, unit: str, cells: Sequence[str]) -> Column:
    """A unit after the first number becomes the column's, and is taken off every cell that has it."""
    first_amount = next(filter(is_amount, cells[:SAMPLED]), "")
    trailing = TRAILING_UNIT.search(first_amount)
    if trailing is None:
        return Column(name, unit, cells)
    return Column(name, trailing["unit"], [cell.removesuffix(trailing.group()) for cell in cells])


def _has_split_numbers(header: str, body: list[Record], width: int) -> bool:
    """Whether decimal commas seem to have been taken for delimiters: too few names, and no point at all."""
    name_count = len(header.split(","))
    return 1 < name_count < width and not any("." in "".join(cells) for _, cells in body)


def _check_widths(body: list[Record], width: int, delimiter: str) -> None:
    last_line, _ = body[-1]
    for line, cells in body:
        too_long = any(cells[width:])
        # Between spaces, nothing shows which cell is missing. But the last line may have been cut off.
        too_short = delimiter == " " and 1 < len(cells) < width and line != last_line
        if too_long or too_short:
            message = (
                f"Line {line} has {len(cells)} cells, and the others {width}. Mend or delete that line; "
                "write a gap as NaN."
            )
            if delimiter == ",":
                message += f" {_TWO_COMMAS}"
            raise InputError(message)
