"""The result of `simulate`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.base.documents import Document
from adaptsim.draw.chart import Chart, Density, Panel, Series
from adaptsim.results.estimate import Estimate
from adaptsim.results.estimates_report import Theory, estimates_report
from adaptsim.results.report import Report
from adaptsim.results.result import Drawable, Result
from adaptsim.results.steady import SteadyState
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import Histogram

_PATHS_DRAWN = 5  # as many as can be told apart
_ENOUGH_FOR_FINE_CELLS = 1e5  # counts in a histogram
_COARSE_EDGES = 31


@dataclass(frozen=True, eq=False)
class Trajectories(Drawable):
    """Sample paths. `a` and `m` have the shape (len(time), units, walkers)."""

    time: np.ndarray
    a: np.ndarray
    m: np.ndarray

    def charts(self) -> list[Panel]:
        """Of the first unit."""
        walkers = range(min(self.a.shape[2], _PATHS_DRAWN))
        charts: list[Panel] = []
        for name, values in (("a", self.a), ("m", self.m)):
            paths = [Series("", self.time, values[:, 0, walker], colour=walker) for walker in walkers]
            charts.append(Chart("", "time", name, paths))
        return charts


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Run(SteadyState):
    """A simulated steady state. The correlations are between two units, averaged over all pairs.

    `warnings` cast doubt on a number; `notes` explain one.
    """

    notes: list[str]
    unit_errors: list[Estimate]
    correlation_a: Estimate | None = None
    correlation_m: Estimate | None = None
    trajectories: Trajectories | None = None
    _ensemble: Ensemble
    _histograms: list[Histogram]

    @property
    def seed(self) -> int:
        return self.settings["seed"]

    def histogram(self, x: str = "a", y: str = "m") -> Histogram:
        """The whole run if `simulate` was asked for this histogram; otherwise the walkers at its end."""
        for histogram in self._histograms:
            if (histogram.x, histogram.y) == (x, y):
                return histogram
        return self._ensemble.histogram(x, y)

    def to_dict(self) -> dict[str, Any]:
        extras = {name: getattr(self, name) for name in ("correlation_a", "correlation_m")}
        return (
            super().to_dict()
            | {name: value.to_dict() for name, value in extras.items() if value}
            | {"unit_errors": [error.to_dict() for error in self.unit_errors], "notes": self.notes}
        )

    def charts(self) -> list[Panel]:
        counted = self.histogram("a", "m")
        density = Density(counted.y_edges, counted.x_edges, counted.density.T)
        if counted.counts.sum() >= _ENOUGH_FOR_FINE_CELLS:
            return [self._distribution_chart("walkers", density)]
        m_edges = np.linspace(density.x_edges[0], density.x_edges[-1], _COARSE_EDGES)
        a_edges = np.linspace(density.y_edges[0], density.y_edges[-1], _COARSE_EDGES)
        coarse = Density(m_edges, a_edges, density.binned(m_edges, a_edges))
        return [self._distribution_chart("walkers at the end", coarse)]


@dataclass(frozen=True, eq=False, repr=False)
class RunBesideTheory(Result):
    """A run as the command shows it: with the exact value, or that of linear theory, beside each estimate."""

    run: Run
    theory: Theory

    def to_dict(self) -> Document:
        return self.run.to_dict()

    def report(self) -> Report:
        return estimates_report(self.to_dict(), self.theory)

    def charts(self) -> list[Panel]:
        return self.run.charts()
