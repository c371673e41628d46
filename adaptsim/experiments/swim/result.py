"""The result of `swim`.

Bacteria (*cells*) run straight and *tumble* to new headings, steered by their receptors. They swim either in
the *open*, where the attractant rises along x, or in a round *dish* with a source of it. An `Estimate` is a
value with its uncertainty.
"""

from dataclasses import dataclass

import numpy as np

from adaptsim.base.documents import VERSION, Document
from adaptsim.draw.chart import Chart, Density, Panel, Series, Slide
from adaptsim.model.parameters import Model
from adaptsim.model.swimming import DISH, Swimming
from adaptsim.results.curves import Curve, WithCurves, columns_of_curves, curve_charts, plotted_leniently
from adaptsim.results.estimate import Estimate
from adaptsim.results.estimates_report import estimates_report
from adaptsim.results.report import Report
from adaptsim.results.result import Saved

_BINS = 32  # along each axis of the picture of the cells
_SHOWN_SHARE = 0.995  # of the cells in the open: a few far ones would shrink the rest to a dot
_LEAST_REACH = 1e-9  # for cells that have not moved

_DEFAULT_GRADIENT = Swimming().gradient
_GRADIENT_OF_THE_LAB = (
    f"This dish has the default gradient of {_DEFAULT_GRADIENT:g}. The lab's is steeper: "
    f"for that, add --gradient {DISH.gradient:g} (gradient={DISH.gradient:g})."
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Swim(WithCurves):
    """How the cells fared, as `swim` returns it. Every measured number is an `Estimate`.

    Attributes:
        model: The `Model` of each cell's receptor.
        settings: Those that were used, with the names of those that the user chose under "given".
        warnings: Doubts about the numbers, each with its cause and a remedy.
        mean_x, var_x: The mean and the variance of the cells' x at the end.
        mean_a: Their mean activity at the end.
        drift_velocity: `mean_x` over the duration. The report of a dish leaves it out, since the rim
            stops any drift.
        tumbles, dissipation: The tumbles and the heat of one cell in one unit of time, over the whole swim:
            the first response to the new surroundings is part of them.
        gathering: In a dish, the share of the cells in its quarter nearest to the source, over 1/4, in the
            later half of the swim. It is 1 for cells that are spread evenly, and None in the open.
        time: The times of the samples.
        curves: "mean_a", and "mean_x" or "gathering", each with the arrays `value` and `uncertainty`.
        x, y: The place of every cell at the end.
    """

    model: Model
    settings: Document
    warnings: list[str]
    mean_x: Estimate
    var_x: Estimate
    mean_a: Estimate
    drift_velocity: Estimate
    tumbles: Estimate
    dissipation: Estimate
    gathering: Estimate | None = None
    time: np.ndarray
    curves: dict[str, Curve]
    x: np.ndarray
    y: np.ndarray

    def to_dict(self) -> Document:
        """The object that `--json` prints."""
        head = {"format": "adaptsim-swim", "version": VERSION, "model": self.model.to_dict()}
        found = {name: value.to_dict() for name, value in vars(self).items() if isinstance(value, Estimate)}
        curves = {"time": self.time.tolist()} | columns_of_curves(self.curves)
        return head | {"settings": self.settings, "warnings": self.warnings, **found, "curves": curves}

    def report(self) -> Report:
        return _report(self.to_dict())

    def charts(self) -> list[Panel]:
        return [_cells_chart(self), *reversed(curve_charts(self.to_dict()))]

    def plotted(self, y: str | None, x: str | None) -> Slide:
        return plotted_leniently(self, y, x)


class SavedSwim(WithCurves, Saved):
    """A swim from a file, which does not hold the places of the cells."""

    needed_curves = ("time", "mean_a")

    def report(self) -> Report:
        return _report(self)

    def charts(self) -> list[Panel]:
        return curve_charts(self)[::-1]


def _report(swim: Document) -> Report:
    """That of a dish has no drift velocity, and says so if its gradient is a default unlike the lab's."""
    settings = swim["settings"]
    if settings.get("place") != "dish":
        return estimates_report(swim)
    shown = {name: value for name, value in swim.items() if name != "drift_velocity"}
    if settings.get("gradient") == _DEFAULT_GRADIENT:
        shown["notes"] = [_GRADIENT_OF_THE_LAB]
    return estimates_report(shown)


def _cells_chart(swim: Swim) -> Chart:
    """Where the cells end up."""
    if swim.settings["place"] == "dish":
        reach = swim.settings["radius"]
        marked = "source"
    else:
        reach = max(np.quantile(np.hypot(swim.x, swim.y), _SHOWN_SHARE), _LEAST_REACH)
        marked = "start"
    span = (-reach, reach)
    values, x_edges, y_edges = np.histogram2d(swim.x, swim.y, _BINS, [span, span], density=True)
    # The source's place is given in radii of the dish. In the open it is the origin.
    mark_x = swim.settings["source_x"] * reach
    mark_y = swim.settings["source_y"] * reach
    mark = Series(marked, [mark_x], [mark_y], "points", colour=3)
    return Chart("cells at the end", "x", "y", [mark], density=Density(x_edges, y_edges, values), square=True)
