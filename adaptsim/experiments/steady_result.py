"""The result of `simulate`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.results import Estimate, SteadyState
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import Histogram


@dataclass(frozen=True, eq=False)
class Trajectories:
    """Sample paths. `a` and `m` have the shape (len(time), units, walkers)."""

    time: np.ndarray
    a: np.ndarray
    m: np.ndarray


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
