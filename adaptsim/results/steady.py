"""What the simulated and the exact steady state have in common."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.base.documents import VERSION, Document
from adaptsim.draw.chart import GREY, Chart, Density, Panel, Series
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate, per_unit
from adaptsim.results.estimates_report import estimates_report
from adaptsim.results.quantities import QUANTITIES
from adaptsim.results.report import Report
from adaptsim.results.result import Result, Saved


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SteadyState(Result):
    """The fields that `simulate` and `solve` share.

    Means and variances are those of one unit, averaged over the units. Heat, dissipation and entropy
    production are rates, summed over the units.
    """

    model: Model
    settings: dict[str, Any]
    warnings: list[str]
    mean_a: Estimate
    mean_m: Estimate
    var_a: Estimate
    var_m: Estimate
    error: Estimate
    dissipation: Estimate
    entropy_production: Estimate
    heat_a: Estimate
    heat_m: Estimate

    @property
    def dissipation_per_unit(self) -> Estimate:
        return per_unit(self.dissipation, self.model.units)

    def to_dict(self) -> Document:
        """The object that `--json` prints."""
        return {
            "format": "adaptsim-result",
            "version": VERSION,
            "model": self.model.to_dict(),
            "settings": self.settings,
            "warnings": self.warnings,
            **{name: getattr(self, name).to_dict() for name in (*QUANTITIES, "dissipation_per_unit")},
        }

    def report(self) -> Report:
        return estimates_report(self.to_dict())

    def _distribution_chart(self, title: str, density: Density) -> Chart:
        """On the plane of m (across) and a (upwards)."""
        a0, guides = self.model.a0, []
        if density.y_edges[0] <= a0 <= density.y_edges[-1]:
            guides.append(Series("setpoint", density.x_edges[[0, -1]], [a0, a0], "dashed", GREY))
        return Chart(title, "m", "a", guides, density=density, walls=((0, self.model.m0), (0, 1)))


class SavedSteadyState(Saved):
    """A run or a solution from a file, which holds no distribution."""

    quantities = tuple(QUANTITIES)

    def report(self) -> Report:
        return estimates_report(self)

    def charts(self) -> list[Panel]:
        return [_moments_chart(self)]


def _moments_chart(saved: Document) -> Chart:
    """All that a saved steady state holds of its distribution."""
    model = saved["model"]
    m, a = ([saved[f"mean_{x}"]["value"]] for x in "ma")
    widths = (np.array([math.sqrt(abs(saved[f"var_{x}"]["value"]))]) for x in "ma")
    box = (0, model.get("m0", 4)), (0, 1)
    series = [
        Series("setpoint", box[0], [model.get("a0", 0.5)] * 2, "dashed", GREY),
        Series("mean, and one standard deviation", m, a, "points", 0, next(widths), next(widths)),
    ]
    return Chart("", "m", "a", series, x_span=(-0.02 * box[0][1], 1.02 * box[0][1]), y_span=(-0.02, 1.02))
