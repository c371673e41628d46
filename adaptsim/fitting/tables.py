"""The two tables that fitting writes: a row for each cell, and the curves of one fit."""

from collections.abc import Sequence
from dataclasses import replace

from adaptsim.draw.chart import Panel
from adaptsim.fitting.cell import WHERE
from adaptsim.fitting.report import LEAST_COST, fit_charts
from adaptsim.results.quantities import FITS
from adaptsim.results.report import Report
from adaptsim.results.rows import Row
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import CurveTable

_CURVES = ("s", "activity", "fitted", "residuals")


class FitTable(Table):
    """A row for each fitted cell."""

    kind = "fits"
    signs = {"change_at", "least_entropy_production"}
    usual = (*FITS, "explained")
    drawn = ("hill", "a0", "adaptation_time")
    rows_printed = 1000

    def usual_columns(self) -> list[str]:
        """Also the empty ones, since it matters that the data could not fix them."""
        return [name for name in self.usual if name in self.columns]

    def report(self, chosen: Sequence[str] = ()) -> Report:
        names = [*(chosen or self.usual_columns())]
        units = {row.get("time_unit") for row in self if row.get("samples")}
        if len(units) > 1:
            names.append("time_unit")
        return replace(super().report(names), notes=_notes_on_cells(self))

    def _name_of(self, row: Row, index: int) -> str:
        return row["cell"] if "cell" in self.columns else super()._name_of(row, index)


class FitCurveTable(CurveTable):
    """The data and the model of one fit, with a row for each time."""

    signs = {"residuals"}
    usual = (*CurveTable.usual, "activity", "fitted", "residuals")

    def charts(self) -> list[Panel]:
        names = ("time", *_CURVES)
        if not (self.rows and all(map(self.is_numerical, names))):
            return super().charts()
        return fit_charts({"curves": {name: self[name] for name in names}, "settings": {}})


def _notes_on_cells(table: Table) -> list[str]:
    """What goes for a whole table of fits."""
    units, where = (
        {row.get(name) or "" for row in table if row.get("samples")} for name in ("time_unit", "change_at")
    )
    unit = units.pop() if len(units) == 1 else "each row's time_unit"
    changes = " or ".join(text for name, text in WHERE.items() if name in where)
    return [
        f"Times are in {unit or 'the unit of the data'}, and rates are per that time. A dash marks what the "
        f"data cannot fix. The stimulus is taken to change {changes} (--change-at). Noise in a single cell "
        "makes hill come out too low.",
        f"{LEAST_COST} Its unit is k_B per time.",
    ]
