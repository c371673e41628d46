"""What the simulated and the exact steady state have in common, and what is left of either in a file.

In the *steady state* a receptor's averages have stopped changing. `simulate` finds it from many random copies
of the receptor, and `solve` computes its distribution directly. One receptor is a *unit*. It has an activity
a, from 0 to 1, which should return to the setpoint a0; and a methylation m, from 0 to m0. The ends of those
ranges are the *walls*. Each of a and m gives heat to its surroundings, its *bath*.
"""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.base.documents import VERSION, Document
from adaptsim.draw.chart import GREY, Chart, Density, Panel, Series
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate, per_unit
from adaptsim.results.estimates_report import estimates_report
from adaptsim.results.quantities import QUANTITIES
from adaptsim.results.report import Report
from adaptsim.results.result import Result, Saved

_MARGIN = 0.02  # of the range of a or m, so that a point at a wall is not on the frame of its chart


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SteadyState(Result):
    """What both `simulate` and `solve` give. Every measured number is an `Estimate`.

    Means and variances are those of one unit, averaged over the units. Heat, dissipation and entropy
    production are rates, summed over the units.

    Attributes:
        model: The `Model` that was simulated or solved.
        settings: How the numbers were computed, such as the method and the seed.
        warnings: Doubts about the numbers, each with its cause and a remedy.
        mean_a, mean_m: The mean activity and methylation.
        var_a, var_m: Their variances.
        error: The adaptation error, |1 - <a>/a0|.
        heat_a, heat_m: The heat that goes into the bath of a, and into that of m.
        dissipation: The sum of the two.
        dissipation_per_unit: The dissipation divided by the number of units.
        entropy_production: The sum of each heat over the temperature of its bath.
    """

    model: Model
    settings: Document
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
        document: Document = {
            "format": "adaptsim-result",
            "version": VERSION,
            "model": self.model.to_dict(),
            "settings": self.settings,
            "warnings": self.warnings,
        }
        for name in (*QUANTITIES, "dissipation_per_unit"):
            document[name] = getattr(self, name).to_dict()
        return document

    def report(self) -> Report:
        return estimates_report(self.to_dict())

    def distribution_chart(self, title: str, density: Density) -> Chart:
        """For the `charts` of a subclass: its density on the plane of m (across) and a (upwards)."""
        a0 = self.model.a0
        guides = []
        if density.y_edges[0] <= a0 <= density.y_edges[-1]:
            guides.append(Series("setpoint", density.x_edges[[0, -1]], [a0, a0], "dashed", GREY))
        walls_of_m = (0, self.model.m0)
        walls_of_a = (0, 1)
        return Chart(title, "m", "a", guides, density=density, walls=(walls_of_m, walls_of_a))


class SavedSteadyState(Saved):
    """A steady state that was read from a file, as a dict. It has the numbers, but no distribution."""

    quantities = tuple(QUANTITIES)

    def report(self) -> Report:
        return estimates_report(self)

    def charts(self) -> list[Panel]:
        """All that the file tells of the distribution: its middle and its width."""
        model = Model(**self["model"])
        setpoint = Series("setpoint", [0, model.m0], [model.a0, model.a0], "dashed", GREY)
        mean = Series(
            "mean, and one standard deviation",
            [self["mean_m"]["value"]],
            [self["mean_a"]["value"]],
            "points",
            x_error=_error_bar(self["var_m"]["value"]),
            y_error=_error_bar(self["var_a"]["value"]),
        )
        span_of_m = (-_MARGIN * model.m0, (1 + _MARGIN) * model.m0)
        span_of_a = (-_MARGIN, 1 + _MARGIN)
        return [Chart("", "m", "a", [setpoint, mean], x_span=span_of_m, y_span=span_of_a)]


def _error_bar(variance: float) -> np.ndarray:
    """One standard deviation, as the array that a series of one point needs."""
    return np.array([math.sqrt(abs(variance))])
