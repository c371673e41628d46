"""Somebody else's table, as named columns of cells, and the reading of those as numbers or times."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from adaptsim.base.sheet.column import Column
from adaptsim.base.sheet.decimal_mark import DecimalMark, guessed_mark, shown_mark
from adaptsim.base.sheet.hints import Hints
from adaptsim.base.sheet.moments import Times, times_of
from adaptsim.base.sheet.numerals import numbers


@dataclass(frozen=True)
class Sheet:
    """Columns of equal length. Elsewhere, a column is known by its index in `columns`.

    Attributes:
        columns: one for each quantity, also if those run along the rows of the file.
        lines: for each row, the number by which the user finds it.
        counts: what those numbers count: a "line" or a "column" of a file, or a "row" of an array.
        hints: what the user has said of it.
        delimiter: that of its file, if it was text.
        notes: sentences on what was guessed, and on what was left out. Reading adds to them.
    """

    columns: list[Column]
    lines: Sequence[int]
    counts: str = "line"
    hints: Hints = Hints()
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def label(self, index: int) -> str:
        """What a message calls this column."""
        kind = "row" if self.counts == "column" else "column"
        name = self.columns[index].name
        place = f"{kind} {index + 1}"
        if name and self.names.count(name) > 1:
            return f"{name} ({place})"
        return name or place

    def place(self, row: int) -> str:
        """What a message calls this row."""
        return f"{self.counts.capitalize()} {self.lines[row]}"

    def read(self, indices: Sequence[int]) -> list[np.ndarray]:
        """These columns as numbers. They are read together, since any of them may show the decimal mark."""
        mark = self._decimal_mark(indices)
        if mark.note:
            self.notes.append(mark.note)
        return [
            numbers(self.label(index), self.columns[index].cells, self.lines, mark.is_comma, self.counts)
            for index in indices
        ]

    def _decimal_mark(self, indices: Sequence[int]) -> DecimalMark:
        if self.hints.decimal_mark:
            return DecimalMark(self.hints.decimal_mark == "comma")
        chosen = [self.columns[index].cells for index in indices]
        mark = shown_mark(chosen)
        if mark is None:
            mark = shown_mark([column.cells for column in self.columns if column.holds_numbers()])
        return mark or guessed_mark(chosen, self.delimiter, self.place)

    def times(self, column: Column) -> Times:
        """A column of clock times or dates, in seconds."""
        return times_of(column.cells, f"{column.name} {column.unit}", self.hints.time_format, self.place)
