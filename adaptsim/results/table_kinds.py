"""Kinds of table that several parts of the program share: of sweeps, of curves, and some plain lists.

Each class sets some of these, which `Table` (table.py) acts on:
    signs: a file that has one of these columns is read as this kind of table.
    usual: the columns to print. drawn: those to draw, if they are not the same.
    across: the column to draw them against. with_marks: whether each point is marked.

A *sweep* computes a model at many values of its parameters, which are its *inputs*. The *lab* is the
interactive program. quantities.py lists the measured columns, such as "error" and "dissipation".
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from adaptsim.base.disk import harmless
from adaptsim.draw.chart import Chart, Panel, Slide
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.curves import curve_charts
from adaptsim.results.quantities import check_solved
from adaptsim.results.report import Report
from adaptsim.results.result import Printout
from adaptsim.results.table import Table

_MOST_CURVES = 6  # that fit one picture


@dataclass(frozen=True, eq=False, repr=False)
class SweepTable(Table):
    """A row for each model, as `sweep` gives it. See `Table` for how to look into it.

    Attributes:
        columns: The names of the columns, in order.
        rows: A dict for each row, with its inputs, its estimates and its warnings.
        note: Anything to know about how its file was read; mostly empty.
        own_columns: The names of the columns that a user has added to that file.
    """

    own_columns: Sequence[str] = ()

    signs = {"sweep_id", "sweep_seed", "topology", "omega_a"}
    usual = (
        "error",
        "drift_velocity",
        "gathering",
        "dissipation",
        "peak_response",
        "adaptation_time",
        "gain",
        "mean_entropy",
        "negative_fraction",
        "exponential_mean",
    )

    def usual_columns(self) -> list[str]:
        names = super().usual_columns()
        if "gathering" in names and "drift_velocity" in names:  # a closed dish has no drift to speak of
            names.remove("drift_velocity")
        return names

    def varied_inputs(self) -> list[str]:
        counts = {name: self._count_values(name) for name in self._inputs()}
        varied = [name for name in counts if counts[name] > 1]
        return sorted(varied, key=lambda name: counts[name], reverse=True)

    def _inputs(self) -> list[str]:
        """The columns that are inputs.

        Only a sweep of changing stimuli has an "onset", and only one of swimming cells a "motor_half". In any
        other sweep, a column such as "period" or "place" is one that the user has added.
        """
        names = list(PARAMETERS)
        if "onset" in self.columns:
            names += STIMULUS_SETTINGS
        if "motor_half" in self.columns:
            names += SWIM_SETTINGS
        if all(row.get("T") == row.get("T_m") for row in self):  # the two temperatures vary as one
            names.remove("T_m")
        return [name for name in names if name in self.columns]

    def _count_values(self, name: str) -> int:
        return len({row.get(name) for row in self})

    def report(self, chosen: Sequence[str] = ()) -> Report:
        report = super().report(chosen)
        printed = report.rows[0]
        unlisted = [name for name in self.own_columns if name not in printed]
        if unlisted:
            report.notes.append(f"Your own columns, which --plot shows: {harmless(', '.join(unlisted))}.")
        return report

    def printout(self, chosen: Sequence[str]) -> Printout:
        check_solved(chosen, self.columns)
        report, charts = super().printout(chosen)
        return Printout(report, [chart for chart in charts if _shows_a_trend(chart)])

    def chosen_charts(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        check_solved(ys, self.columns)
        return super().chosen_charts(ys, x)

    def _column(self, name: str) -> np.ndarray:
        check_solved([name], self.columns)
        return super()._column(name)

    def plotted(self, y: str | None, x: str | None) -> Slide:
        """Unless told otherwise, `plot` draws only the dissipation of a sweep that has one."""
        if y is None and "dissipation" in self.usual_columns() and "a0" in self.columns:
            y = "dissipation"
        return super().plotted(y, x)


def _shows_a_trend(chart: Panel) -> bool:
    """Whether a chart is worth printing: it has several points, and its x is not just the row number."""
    if not isinstance(chart, Chart) or chart.x_label == "row":
        return False
    return any(len(series.x) > 1 for series in chart.series)


class CurveTable(Table):
    """A row for each time: of a response to a stimulus, of swimming cells, or of the lab's curves."""

    signs = {"time"}
    usual: ClassVar[Sequence[str]] = ("mean_x", "gathering", "mean_a", "mean_m", "heat_rate", "dissipation")
    with_marks = False

    def varied_inputs(self) -> list[str]:
        return ["time"]

    def charts(self) -> list[Panel]:
        if not self.rows or "time" not in self.columns:
            return []
        names = [name for name in self.columns if name != "format_version" and self.is_numerical(name)]
        curves = {name: self[name] for name in names}
        charts = curve_charts({"curves": curves, "settings": {}})
        return charts[:_MOST_CURVES]


class RecordTable(Table):
    """A student's record: a row for each step of a lesson."""

    signs = {"first_right"}
    usual = ("lesson", "step", "kind", "first_right", "tries", "done")
    drawn = ("tries",)


class ClaimTable(Table):
    """A row for each of the paper's statements."""

    signs = {"verdict"}
    usual = ("statement", "found", "verdict")
    drawn = ()


class CellTable(Table):
    """A row for each swimming cell in the lab's dish: its place (x, y), activity a and methylation m."""

    signs = {"x"}
    usual = ("x", "y", "a", "m")
    drawn = ("y",)
    across = "x"


class DiscreteTable(Table):
    """The one row of the ten-state receptor (exact/discrete.py), whose driving is set by gamma."""

    signs = {"gamma"}
    usual = ("gamma", "mean_a", "mean_m", "error", "entropy_production")
