"""A run that was pinned, to compare the next one with."""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.lab.history import Sample
from adaptsim.lab.live_run import LiveRun
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.histogram import coordinate

_WIDTHS_OUT = 3  # where a cloud fades
_TURN = np.linspace(0, 2 * math.pi, 60)


@dataclass(frozen=True, eq=False)
class Ghost:
    """A copy of a live run at one moment. `a` and `m` have the shape (units, walkers)."""

    a: np.ndarray
    m: np.ndarray
    history: list[Sample]
    changed_at: float
    estimates: dict[str, Estimate]

    @classmethod
    def of(cls, live: LiveRun) -> "Ghost":
        return cls(
            a=live.ensemble.a.copy(),
            m=live.ensemble.m.copy(),
            history=list(live.history),
            changed_at=live.changed_at,
            estimates=live.estimates(),
        )

    def outline(self, x: str, y: str) -> np.ndarray:
        """An ellipse round the cloud in the plane of two coordinates, such as "m" and "a": rows x and y."""
        points = np.array([self._values_of(x), self._values_of(y)])
        variances, directions = np.linalg.eigh(np.cov(points))
        half_axes = _WIDTHS_OUT * directions * np.sqrt(variances.clip(0))
        circle = np.array([np.cos(_TURN), np.sin(_TURN)])
        return half_axes @ circle + points.mean(axis=1, keepdims=True)

    def _values_of(self, name: str) -> np.ndarray:
        """A single unit stands in for both of a pair."""
        copies = 2 if len(self.a) == 1 else 1
        return coordinate(name, np.tile(self.a, (copies, 1)), np.tile(self.m, (copies, 1))).ravel()
