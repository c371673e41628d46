"""Tables as results: one row a point. Each kind knows which of its columns to show, and how."""

from collections.abc import Sequence
from typing import Any, ClassVar

from adaptsim.base.documents import VERSION, Document
from adaptsim.draw.chart import Panel, Slide
from adaptsim.results.estimate import Estimate
from adaptsim.results.report import Report
from adaptsim.results.result import Result
from adaptsim.results.rows import Row, Rows
from adaptsim.results.table_charts import table_chart

_WIDEST_TEXT = 40  # characters in a printed cell
_WARNINGS_PRINTED = 20
_WARNINGS_ISSUED = 5  # in Python, and under a picture


class Table(Rows, Result):
    """Rows under named columns, as `sweep` and `load` give them.

    table["error"] is a column, as an array. table[0] is a row, as a dict, in which an empty cell is None.

    Attributes:
        columns: the names of the columns, in order.
        rows: a dict for each row, so `pandas.DataFrame(table.rows)` converts the table.
        note: anything to know about how a file was read.
    """

    kind: ClassVar[str] = "table"
    signs: ClassVar[set[str]] = set()  # a table with one of these columns is of this kind
    usual: ClassVar[Sequence[str]] = ()  # the columns to show, if the table has them
    drawn: ClassVar[Sequence[str] | None] = None  # those to draw, if they are not the same
    across: ClassVar[str] = "row"  # what they are drawn against, if no input varies
    with_marks: ClassVar[bool] = True  # whether each point is marked
    rows_printed: ClassVar[int] = 60

    def to_dict(self) -> Document:
        return {"format": "adaptsim-sweep", "version": VERSION, "columns": self.columns, "rows": self.rows}

    def varied_inputs(self) -> list[str]:
        """The inputs that differ between rows, those with the most values first."""
        return []

    def usual_columns(self) -> list[str]:
        """Those that are not empty."""
        return [name for name in self.usual if any(row.get(name) is not None for row in self)]

    def report(self, chosen: Sequence[str] = ()) -> Report:
        """With the chosen columns, or else the usual ones."""
        inputs = self.varied_inputs() or [name for name in ("cell", "s") if name in self.columns][:1]
        quantities = chosen or self.usual_columns() or self.columns[:6]
        method = ["method"] if "method" in self.columns else []
        return self._listed(list(dict.fromkeys([*inputs, *quantities, *method])))

    def _listed(self, names: list[str]) -> Report:
        lines = [[_cell_text(row, name) for name in names] for row in self.rows[: self.rows_printed]]
        left_out = len(self) - len(lines)
        notes = [f"... and {left_out} more rows; a saved table has them all."] if left_out else []
        return Report([], [names, *lines], notes, self._warnings(_WARNINGS_PRINTED))

    def doubts(self) -> list[str]:
        return self._warnings(_WARNINGS_ISSUED)

    def _warnings(self, most: int) -> list[str]:
        of_rows = [
            f"{self._name_of(row, index)}: {row['warnings']}"
            for index, row in enumerate(self)
            if row.get("warnings")
        ]
        warnings = [self.note] if self.note else []
        warnings += of_rows[:most]
        if len(of_rows) > most:
            warnings.append(f"{len(of_rows) - most} more rows have warnings, in the column of that name.")
        return warnings

    def _name_of(self, row: Row, index: int) -> str:
        return f"row {row.get('row', index)}"

    def charts(self) -> list[Panel]:
        return self.chosen_charts([], None)

    def chosen_charts(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        """Unless x is given, against the numerical input with the most values."""
        varied = self.varied_inputs()
        x = x or next(filter(self.is_numerical, varied), self.across)
        usual = self.usual_columns() if self.drawn is None else self.drawn
        names = ys or filter(self.is_numerical, usual)
        return [table_chart(self, y, x, varied, self.with_marks) for y in names]

    def captioned(self, charts: list[Panel]) -> Slide:
        return Slide(charts, small_print=self.doubts())


def _cell_text(row: Row, name: str) -> str:
    value, uncertainty = row.get(name), row.get(f"{name}_uncertainty")
    if value is None or isinstance(value, str):
        text = " ".join((value or "-").split())
        return text if len(text) <= _WIDEST_TEXT else text[: _WIDEST_TEXT - 3] + "..."
    return str(Estimate(value, uncertainty)) if isinstance(uncertainty, float) else f"{value:.6g}"


def table_of(columns: dict[str, list[Any]]) -> Table:
    """A table to be saved, from columns of equal length. `load` tells its kind from their names."""
    return Table.of_columns(columns)
