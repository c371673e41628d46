"""A table as a result: it prints, plots and saves like any other.

Each kind of table is a subclass, which says which of its columns to show, and how: see `table_kinds.py`.

`Rows` (rows.py) holds the cells. `Result` (result.py) says what `report`, `charts`, `printout` and the like
are for. An *input* is a column that says what was asked for, such as a parameter of the model.
"""

from collections.abc import Sequence
from typing import ClassVar

from adaptsim.base.checks import check_names
from adaptsim.base.documents import VERSION, Document
from adaptsim.base.setting import Value
from adaptsim.draw.chart import Panel, Slide
from adaptsim.results.estimate import Estimate
from adaptsim.results.report import Report
from adaptsim.results.result import Printout, Result
from adaptsim.results.rows import Row, Rows
from adaptsim.results.table_charts import table_chart

# What is printed should fit a screen or two. A saved table has everything.
_WIDEST_TEXT = 40  # characters in a cell
_FIRST_COLUMNS = 6  # a table with none of its usual columns prints this many from the left
_WARNINGS_PRINTED = 20  # the most rows whose warnings a report lists
_WARNINGS_ISSUED = 5  # the same for Python's own warnings, and for those under a picture

# If no input varies, a printed row begins with the first of these columns that the table has: the name of a
# measured cell, or the stimulus.
_NAMING_COLUMNS = ("cell", "s")


class Table(Rows, Result):
    """Rows under named columns, as `sweep` and `load` give them.

    table["error"] is a column, as an array. table[0] is a row, as a dict, in which an empty cell is None.
    `table.where(s=100)` is a table of the rows that have that value.

    Attributes:
        columns: The names of the columns, in order.
        rows: A dict for each row, so `pandas.DataFrame(table.rows)` converts the table.
        note: Anything to know about how a file was read; mostly empty.
    """

    # What each kind of table sets for itself.
    signs: ClassVar[set[str]] = set()  # a file with one of these columns is of this kind
    usual: ClassVar[Sequence[str]] = ()  # the columns to show, if the table has them
    drawn: ClassVar[Sequence[str] | None] = None  # those to draw, if they are not the same
    across: ClassVar[str] = "row"  # what they are drawn against, if no input varies
    with_marks: ClassVar[bool] = True  # whether each point is marked
    rows_printed: ClassVar[int] = 60

    def varied_inputs(self) -> list[str]:
        """The inputs that differ between rows, those with the most values first. Subclasses know theirs."""
        return []

    def usual_columns(self) -> list[str]:
        """Those of the usual columns that are not empty."""
        return [name for name in self.usual if self._has_values_in(name)]

    def _has_values_in(self, name: str) -> bool:
        return any(row.get(name) is not None for row in self)

    def to_dict(self) -> Document:
        """In JSON, a table of any kind has the format of a sweep."""
        return {"format": "adaptsim-sweep", "version": VERSION, "columns": self.columns, "rows": self.rows}

    def report(self, chosen: Sequence[str] = ()) -> Report:
        """With the chosen columns, or else the usual ones."""
        names = self._printed_columns(chosen)
        printed_rows = self.rows[: self.rows_printed]
        lines = [names]
        for row in printed_rows:
            lines.append([_cell_text(row, name) for name in names])
        left_out = len(self) - len(printed_rows)
        notes = [f"... and {left_out} more rows; a saved table has them all."] if left_out else []
        return Report([], lines, notes, self._warnings(_WARNINGS_PRINTED))

    def printout(self, chosen: Sequence[str]) -> Printout:
        """A chosen column of text is listed, but not drawn."""
        if not chosen:
            return Printout(self.report(), self.charts())
        check_names(chosen, self.columns, "column")
        numerical = [name for name in chosen if self.is_numerical(name)]
        charts = self.chosen_charts(numerical, x=None) if numerical else []
        return Printout(self.report(chosen), charts)

    def _printed_columns(self, chosen: Sequence[str]) -> list[str]:
        """The columns that tell the rows apart, then those of the results, and then the method."""
        names = list(self.varied_inputs())
        if not names:
            naming = [name for name in _NAMING_COLUMNS if name in self.columns]
            names = naming[:1]
        names += chosen or self.usual_columns() or self.columns[:_FIRST_COLUMNS]
        if "method" in self.columns:
            names.append("method")
        return list(dict.fromkeys(names))  # each only once

    def doubts(self) -> list[str]:
        return self._warnings(_WARNINGS_ISSUED)

    def _warnings(self, most: int) -> list[str]:
        """The note on the file, and the warnings of this many rows."""
        of_rows = []
        for index, row in enumerate(self):
            if row.get("warnings"):
                of_rows.append(f"{self.name_of(row, index)}: {row['warnings']}")
        warnings = [self.note] if self.note else []
        warnings += of_rows[:most]
        if len(of_rows) > most:
            warnings.append(f"{len(of_rows) - most} more rows have warnings, in the column of that name.")
        return warnings

    def name_of(self, row: Row, index: int) -> str:
        """What a warning calls this row. A sweep's rows keep their own numbers if some are picked out."""
        return f"row {row.get('row', index)}"

    def charts(self) -> list[Panel]:
        return self.chosen_charts([], None)

    def chosen_charts(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        """A chart for each column in `ys`, or for the usual ones.

        Unless x is given, they are drawn against the numerical input with the most values.
        """
        varied = self.varied_inputs()
        if not x:
            numerical_inputs = [name for name in varied if self.is_numerical(name)]
            x = numerical_inputs[0] if numerical_inputs else self.across
        if not ys:
            usual = self.usual_columns() if self.drawn is None else self.drawn
            ys = [name for name in usual if self.is_numerical(name)]
        return [table_chart(self, y, x, varied, self.with_marks) for y in ys]

    def captioned(self, charts: list[Panel]) -> Slide:
        return Slide(charts, small_print=self.doubts())


def _cell_text(row: Row, name: str) -> str:
    """A number is printed with its uncertainty, if the row has one for it."""
    value = row.get(name)
    if value is None or value == "":
        return "-"
    if isinstance(value, str):
        return shortened(value)
    uncertainty = row.get(f"{name}_uncertainty")
    if isinstance(uncertainty, float):
        return str(Estimate(value, uncertainty))
    return f"{value:.6g}"


def shortened(text: str, widest: int = _WIDEST_TEXT) -> str:
    one_line = " ".join(text.split())
    if len(one_line) <= widest:
        return one_line
    return one_line[: widest - len("...")] + "..."


def table_of(columns: dict[str, list[Value]]) -> Table:
    """A table to be saved, from columns of equal length. `load` tells its kind from their names."""
    return Table.of_columns(columns)
