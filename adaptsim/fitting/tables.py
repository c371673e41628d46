"""The two tables that fitting writes: a row for each cell, and the curves of one fit."""

from collections.abc import Sequence
from dataclasses import replace

from adaptsim.base.checks import InputError
from adaptsim.base.disk import harmless
from adaptsim.base.setting import Value
from adaptsim.draw.chart import Chart, Panel, Slide
from adaptsim.fitting.report import CURVES, LEAST_COST, fit_charts
from adaptsim.fitting.result import Fit
from adaptsim.fitting.settings import CHANGE_POINTS
from adaptsim.recordings.clocks import SECONDS
from adaptsim.results.quantities import FITS, label_of
from adaptsim.results.report import Report
from adaptsim.results.rows import Row, flat_estimates
from adaptsim.results.table import Table
from adaptsim.results.table_charts import MOST_NAMED, named_chart
from adaptsim.results.table_kinds import CurveTable

_DECIMALS_OF_EXPLAINED = 4
_READINGS_PRINTED = 5  # of a long batch; those that tell of rows left out are all printed
_POWERS_OF_TIME = {"adaptation_time": 1, "omega_m": -1, "least_entropy_production": -1}  # in their units


class FitTable(Table):
    """A row for each fitted cell."""

    signs = {"change_at", "least_entropy_production"}
    usual = (*FITS, "explained")
    drawn = ("hill", "a0", "adaptation_time")
    rows_printed = 1000

    @classmethod
    def of_fits(cls, cell_names: list[str], fits: list[Fit | InputError], readings: list[str]) -> "FitTable":
        """A cell that could not be fitted has only its name, and the reason as its warning."""
        names = []
        for quantity in FITS:
            names += [quantity, f"{quantity}_uncertainty"]
        names += ["explained", "samples", "time_unit", "change_at", "warnings"]
        rows = [_row_of(fit) for fit in fits]
        columns: dict[str, list[Value]] = {"cell": cell_names}
        for name in names:
            columns[name] = [row.get(name) for row in rows]
        columns["reading"] = list(readings)
        return cls.of_columns(columns)

    def usual_columns(self) -> list[str]:
        """Also the empty ones, since it matters that the data could not fix them."""
        return [name for name in self.usual if name in self.columns]

    def report(self, chosen: Sequence[str] = ()) -> Report:
        names = list(chosen or self.usual_columns())
        if len(self._values_of("time_unit")) > 1:
            names.append("time_unit")
        report = super().report(names)
        rows = report.rows
        if len(self) > MOST_NAMED:  # the pictures then know most cells by their numbers
            rows = [[str(number or "no."), *row] for number, row in enumerate(rows)]
        return replace(report, rows=rows, notes=[*report.notes, *self._readings(), *self._notes()])

    def _readings(self) -> list[str]:
        """How the files were read. What several cells share is said once, with their names."""
        cells_by_reading: dict[str, list[str]] = {}
        for index, row in enumerate(self):
            if row.get("reading"):
                cells_by_reading.setdefault(row["reading"], []).append(self.name_of(row, index))
        printed: list[str] = []
        for reading, cells in cells_by_reading.items():
            if len(printed) < _READINGS_PRINTED or "left out" in reading.lower():
                is_plain = len(cells_by_reading) == 1 or reading.startswith(cells[0])
                others = f" and {len(cells) - 1} more" if len(cells) > 1 else ""
                whose = "" if is_plain else f"For {cells[0]}{others}, "
                printed.append(harmless(whose + reading))
        if len(printed) < len(cells_by_reading):
            printed.append("The column `reading` says the same of the others: see --json or --out.")
        return printed

    def chosen_charts(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        """Cells with different units of time are drawn in the shortest, if all of those are known."""
        units = self._values_of("time_unit")
        if len(units) < 2:
            return self._charts_as_they_stand(ys, x)
        if units <= set(SECONDS):
            unit = min(units, key=lambda name: SECONDS[name])
            table = replace(self, rows=[_in_time_unit(row, unit) for row in self])
        else:
            unit = "cell's own unit"
            table = self
        charts = table._charts_as_they_stand(ys, x)
        return [_with_time_unit(chart, unit) for chart in charts]

    def _charts_as_they_stand(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        """Unless x is given, each cell has its own place along it, and its name."""
        if x:
            return super().chosen_charts(ys, x)
        drawn = ys or [name for name in self.drawn if self.is_numerical(name)]
        return [named_chart(self, y, "cell", self._cell_names()) for y in drawn]

    def captioned(self, charts: list[Panel]) -> Slide:
        """A picture on its own needs the key to the numbers, if its legend has no room for the names."""
        slide = super().captioned(charts)
        if len(self) <= MOST_NAMED:
            return slide
        key = ", ".join(f"{number}={name}" for number, name in enumerate(self._cell_names(), start=1))
        return replace(slide, small_print=[f"Cells: {key}.", *slide.small_print])

    def _cell_names(self) -> list[str]:
        return [harmless(str(self.name_of(row, index))) for index, row in enumerate(self)]

    def _notes(self) -> list[str]:
        """What goes for the whole table."""
        units = self._values_of("time_unit")
        unit = units.pop() if len(units) == 1 else "each row's time_unit"
        used = self._values_of("change_at")
        where = " or ".join(point.description for name, point in CHANGE_POINTS.items() if name in used)
        return [
            f"Times are in {unit or 'the unit of the data'}, and rates are per that time. A dash marks what "
            f"the data cannot fix. The stimulus is taken to change {where} (--change-at). Noise in a single "
            "cell makes hill come out too low.",
            f"{LEAST_COST} Its unit is k_B per time.",
        ]

    def _values_of(self, column: str) -> set[str]:
        """The different words in this column, among the cells that were fitted."""
        return {row.get(column) or "" for row in self if row.get("samples")}

    def name_of(self, row: Row, index: int) -> str:
        return row["cell"] if "cell" in self.columns else super().name_of(row, index)


def _in_time_unit(row: Row, unit: str) -> Row:
    ratio = SECONDS[row.get("time_unit") or unit] / SECONDS[unit]
    converted = dict(row)
    for quantity, power in _POWERS_OF_TIME.items():
        for name in (quantity, f"{quantity}_uncertainty"):
            if row.get(name) is not None:
                converted[name] = row[name] * ratio**power
    return converted


def _with_time_unit(chart: Panel, unit: str) -> Panel:
    """The unit is added to the labels of times and of rates."""
    if not isinstance(chart, Chart):
        return chart
    labels = {}
    for quantity, power in _POWERS_OF_TIME.items():
        stated = unit if power > 0 else f"per {unit}"
        labels[label_of(quantity)] = f"{label_of(quantity)} ({stated})"
    return replace(
        chart,
        title=labels.get(chart.title, chart.title),
        x_label=labels.get(chart.x_label, chart.x_label),
        y_label=labels.get(chart.y_label, chart.y_label),
    )


def _row_of(fit: Fit | InputError) -> Row:
    if isinstance(fit, InputError):
        return {"time_unit": "", "warnings": str(fit)}
    explained = round(fit.explained, _DECIMALS_OF_EXPLAINED)
    return {**flat_estimates(fit.to_dict()), **fit.settings, "explained": explained}


class FitCurveTable(CurveTable):
    """The data and the model of one fit, with a row for each time."""

    signs = {"residuals"}
    usual = (*CurveTable.usual, "activity", "fitted", "residuals")

    def charts(self) -> list[Panel]:
        """The fit's own picture, unless a user has removed something that it needs."""
        if not self.rows or not all(map(self.is_numerical, CURVES)):
            return super().charts()
        return fit_charts({"curves": {name: self[name] for name in CURVES}, "settings": {}})
