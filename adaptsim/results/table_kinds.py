"""The kinds of table that no single feature owns: sweeps, curves, and the lab's and the paper's lists."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from adaptsim.base.disk import harmless
from adaptsim.draw.chart import Panel, Slide
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.curves import curve_charts
from adaptsim.results.report import Report
from adaptsim.results.table import Table

_MOST_CURVES = 6  # that fit one picture


@dataclass(frozen=True, eq=False, repr=False)
class SweepTable(Table):
    """A row for each model."""

    own_columns: Sequence[str] = ()  # that a user has added to its file

    kind = "sweep"
    signs = {"sweep_id", "sweep_seed", "topology", "omega_a"}
    usual = (
        "error",
        "drift_velocity",
        "gathering",
        "dissipation",
        "peak_response",
        "adaptation_time",
        "gain",
    )

    def usual_columns(self) -> list[str]:
        names = super().usual_columns()
        if "gathering" in names and "drift_velocity" in names:  # a closed dish has no drift to speak of
            names.remove("drift_velocity")
        return names

    def varied_inputs(self) -> list[str]:
        names = [*PARAMETERS]  # a column "period" or "place" may be the user's own
        if "onset" in self.columns:
            names += STIMULUS_SETTINGS
        if "motor_half" in self.columns:
            names += SWIM_SETTINGS
        if all(row.get("T") == row.get("T_m") for row in self):
            names.remove("T_m")
        counts = {name: len({row.get(name) for row in self}) for name in names if name in self.columns}
        return sorted((name for name in counts if counts[name] > 1), key=lambda name: -counts[name])

    def report(self, chosen: Sequence[str] = ()) -> Report:
        report = super().report(chosen)
        unlisted = [name for name in self.own_columns if name not in report.rows[0]]
        if unlisted:
            report.notes.append(f"Your own columns, which --plot shows: {harmless(', '.join(unlisted))}.")
        return report

    def plotted(self, y: str | None, x: str | None) -> Slide:
        if y is None and "dissipation" in self.usual_columns() and "a0" in self.columns:
            y = "dissipation"
        return super().plotted(y, x)


class CurveTable(Table):
    """A row for each time: a course, a swim, or the lab's traces."""

    kind = "curves"
    signs = {"time"}
    usual: ClassVar[Sequence[str]] = ("mean_x", "gathering", "mean_a", "mean_m", "heat_rate", "dissipation")
    with_marks = False

    def varied_inputs(self) -> list[str]:
        return ["time"]

    def charts(self) -> list[Panel]:
        if not self.rows:
            return []
        names = [name for name in self.columns if name != "format_version" and self.is_numerical(name)]
        return curve_charts({"curves": {name: self[name] for name in names}, "settings": {}})[:_MOST_CURVES]


class RecordTable(Table):
    """A student's record: a row for each step of a lesson."""

    kind = "record"
    signs = {"first_right"}
    usual = ("lesson", "step", "kind", "first_right", "tries", "done")
    drawn = ("tries",)


class ClaimTable(Table):
    """A row for each of the paper's statements."""

    kind = "claims"
    signs = {"verdict"}
    usual = ("statement", "found", "verdict")
    drawn = ()


class CellTable(Table):
    """A row for each cell in the lab's dish."""

    kind = "cells"
    signs = {"x"}
    usual = ("x", "y", "a", "m")
    drawn = ("y",)
    across = "x"


class DiscreteTable(Table):
    """The one row of a ten-state receptor."""

    kind = "discrete"
    signs = {"gamma"}
    usual = ("gamma", "mean_a", "mean_m", "error", "entropy_production")
