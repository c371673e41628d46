"""The result of `fluctuations`.

A *path* is where one simulated receptor goes in a given time, and ds the entropy that it produces on the way
(paths.py). <...> is a mean over the paths. An `Estimate` is a value with its uncertainty.
"""

from dataclasses import dataclass

import numpy as np

from adaptsim.base.documents import VERSION, Document
from adaptsim.base.setting import NON_NEGATIVE
from adaptsim.draw.chart import Panel
from adaptsim.experiments.fluctuations.histogram import EntropyHistogram
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.results.estimates_report import Theory, estimates_report
from adaptsim.results.quantities import PATHS
from adaptsim.results.report import Report
from adaptsim.results.result import Result, Saved

_LAWS = (
    "Entropy is in units of k_B. The exact mean is the duration times the entropy production. "
    "Theory puts the uncertainty ratio at 1 or above."
)
_SIZE_OF_THE_RUN = ("duration", "walkers")
_NO_THEOREM = "Too few paths are negative to draw the fluctuation theorem."


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Fluctuations(Result):
    """The entropy ds of single paths, as `fluctuations` returns it. It is in units of Boltzmann's constant.

    Attributes:
        model: The `Model` that was simulated.
        settings: Those that were used, with the names of those that the user chose under "given".
        warnings: Doubts about the numbers, each with its cause and a remedy.
        notes: Anything else to know about them.
        entropy: An array with ds of every path.
        histogram: The same, counted in bins: `centres`, `width` and `counts`.
        exact_mean_entropy: The duration times the entropy production that `solve` gives.

    Each of these is an `Estimate`, whose uncertainty covers chance, the time step and the solver's grid:
        mean_entropy: <ds>. By the second law it is not negative.
        var_entropy: The variance of ds.
        negative_fraction: The share of the paths with ds < 0.
        exponential_mean: <e^-ds>. By the fluctuation theorem it is 1.
        uncertainty_ratio: var_entropy / (2 mean_entropy). By the uncertainty relation it is at least 1.
            In equilibrium it is 0 / 0, and None.
    """

    model: Model
    settings: Document
    warnings: list[str]
    notes: list[str]
    mean_entropy: Estimate
    var_entropy: Estimate
    negative_fraction: Estimate
    exponential_mean: Estimate
    uncertainty_ratio: Estimate | None
    exact_mean_entropy: Estimate
    entropy: np.ndarray
    histogram: EntropyHistogram

    settings_in_csv = _SIZE_OF_THE_RUN

    def to_dict(self) -> Document:
        """The object that `--json` prints. It has the histogram, and not every path."""
        document: Document = {
            "format": "adaptsim-fluctuations",
            "version": VERSION,
            "model": self.model.to_dict(),
            "settings": self.settings,
            "warnings": self.warnings,
            "notes": self.notes,
        }
        for name in (*PATHS, "exact_mean_entropy"):
            estimate = getattr(self, name)
            document[name] = None if estimate is None else estimate.to_dict()
        return document | {"histogram": self.histogram.to_dict()}

    def report(self) -> Report:
        return _report(self.to_dict(), self.histogram)

    def charts(self) -> list[Panel]:
        return self.histogram.charts()


class SavedFluctuations(Saved):
    """Fluctuations from a file, which holds the histogram and not every path."""

    quantities = (*PATHS, "exact_mean_entropy")
    settings_in_csv = _SIZE_OF_THE_RUN

    def check_own_entries(self) -> None:
        NON_NEGATIVE.check("exact_mean_entropy", self["exact_mean_entropy"]["value"])
        self["histogram"] = self._histogram().to_dict()

    def report(self) -> Report:
        return _report(self, self._histogram())

    def charts(self) -> list[Panel]:
        return self._histogram().charts()

    def _histogram(self) -> EntropyHistogram:
        return EntropyHistogram.from_dict(self["histogram"])


def _report(result: Document, histogram: EntropyHistogram) -> Report:
    exact_mean = Estimate(**result["exact_mean_entropy"])
    values = {"mean_entropy": exact_mean.value, "exponential_mean": 1.0}
    theory = Theory("exact", values, _LAWS, uncertainties={"mean_entropy": exact_mean.uncertainty})
    report = estimates_report(result, theory)
    if histogram.theorem_chart() is None and exact_mean.value > 0:
        report.notes.append(_NO_THEOREM)
    return report
