"""The result of `swim`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.base.documents import VERSION
from adaptsim.draw.chart import Chart, Density, Panel, Series, Slide
from adaptsim.model.parameters import Model
from adaptsim.results.curves import Curve, WithCurves, columns_of_curves, curve_charts, plotted_leniently
from adaptsim.results.estimate import Estimate
from adaptsim.results.estimates_report import estimates_report
from adaptsim.results.report import Report
from adaptsim.results.result import Saved


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Swim(WithCurves):
    """How the cells fared.

    `mean_x`, `var_x` and `mean_a` are those at the end; `drift_velocity` is `mean_x` over the duration.
    `tumbles` and `dissipation` are for one cell and one unit of time. Only a dish has a `gathering`: the
    share of the cells in its quarter nearest to the source, over 1/4, in the later half of the swim.
    """

    model: Model
    settings: dict[str, Any]
    warnings: list[str]
    mean_x: Estimate
    var_x: Estimate
    mean_a: Estimate
    drift_velocity: Estimate
    tumbles: Estimate
    dissipation: Estimate
    gathering: Estimate | None = None
    time: np.ndarray
    curves: dict[str, Curve]  # mean_a, and mean_x or gathering
    x: np.ndarray  # of every cell at the end
    y: np.ndarray

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        head = {"format": "adaptsim-swim", "version": VERSION, "model": self.model.to_dict()}
        found = {name: value.to_dict() for name, value in vars(self).items() if isinstance(value, Estimate)}
        curves = {"time": self.time.tolist()} | columns_of_curves(self.curves)
        return head | {"settings": self.settings, "warnings": self.warnings, **found, "curves": curves}

    def report(self) -> Report:
        return estimates_report(self.to_dict())

    def charts(self) -> list[Panel]:
        return [_cells_chart(self), *reversed(curve_charts(self.to_dict()))]

    def plotted(self, y: str | None, x: str | None) -> Slide:
        return plotted_leniently(self, y, x)


class SavedSwim(WithCurves, Saved):
    """A swim from a file, which does not hold the places of the cells."""

    needed_curves = ("time", "mean_a")

    def report(self) -> Report:
        return estimates_report(self)

    def charts(self) -> list[Panel]:
        return curve_charts(self)[::-1]


def _cells_chart(swim: Swim) -> Chart:
    """Where the cells end up."""
    settings, in_dish = swim.settings, swim.gathering is not None
    reach = settings["radius"] if in_dish else max(np.quantile(np.hypot(swim.x, swim.y), 0.995), 1e-9)
    density, *edges = np.histogram2d(swim.x, swim.y, 32, [(-reach, reach)] * 2, density=True)
    x, y = ([settings[f"source_{name}"] * reach] for name in "xy")
    mark = Series("source" if in_dish else "start", x, y, "points", 3)
    return Chart(
        "cells at the end", "x", "y", [mark], density=Density(edges[0], edges[1], density), square=True
    )
