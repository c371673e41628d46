"""The result of `simulate`.

`simulate` averages over *walkers*, the simulated copies of the model. Each has one or more *units*
(receptors), with an activity a, whose setpoint is a0, and a methylation m. <a> is the mean of a. A *bath* is
the surroundings that take up heat, and an `Estimate` is a value with an uncertainty.
"""

from dataclasses import dataclass

import numpy as np

from adaptsim.base.documents import Document
from adaptsim.draw.chart import Density, Panel
from adaptsim.experiments.steady.trajectories import Trajectories
from adaptsim.results.estimate import Estimate
from adaptsim.results.estimates_report import Theory, estimates_report
from adaptsim.results.report import Report
from adaptsim.results.result import Result
from adaptsim.results.steady import SteadyState
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import Histogram

_ENOUGH_FOR_FINE_CELLS = 1e5  # counts in a histogram
_COARSE_EDGES = 31  # with fewer counts, 30 cells a side are as many as look smooth


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Run(SteadyState):
    """A simulated steady state, as `simulate` returns it. Every measured number is an `Estimate`.

    Attributes:
        model: The `Model` that was simulated.
        settings: Those that were used, with the names of those that the user chose under "given".
        seed: With the model and the given settings, it repeats the run.
        warnings: Doubts about the numbers, each with its cause and a remedy.
        notes: Why an uncertainty is wider than the scatter of the walkers.
        mean_a, mean_m, var_a, var_m: The means and variances of one unit, averaged over the units.
        error: The adaptation error |1 - <a> / a0|.
        unit_errors: The same for each unit.
        dissipation: The rate at which all units give off heat.
        dissipation_per_unit: The same, over the number of units.
        heat_a, heat_m: The parts of the dissipation that go into the baths of a and of m.
        entropy_production: The rate of each heat over its temperature, summed.
        correlation_a, correlation_m: Between two units, averaged over all pairs; None for a single unit.
        trajectories: Sample paths, if `record` asked for some; otherwise None.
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

    def to_dict(self) -> Document:
        document = super().to_dict()
        if self.correlation_a:
            document["correlation_a"] = self.correlation_a.to_dict()
        if self.correlation_m:
            document["correlation_m"] = self.correlation_m.to_dict()
        document["unit_errors"] = [error.to_dict() for error in self.unit_errors]
        document["notes"] = self.notes
        return document

    def charts(self) -> list[Panel]:
        counted = self.histogram("a", "m")
        density = Density(counted.y_edges, counted.x_edges, counted.density.T)  # m across, a upwards
        if counted.counts.sum() >= _ENOUGH_FOR_FINE_CELLS:
            return [self.distribution_chart("walkers", density)]
        m_edges = np.linspace(density.x_edges[0], density.x_edges[-1], _COARSE_EDGES)
        a_edges = np.linspace(density.y_edges[0], density.y_edges[-1], _COARSE_EDGES)
        coarse = Density(m_edges, a_edges, density.binned(m_edges, a_edges))
        return [self.distribution_chart("walkers at the end", coarse)]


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
