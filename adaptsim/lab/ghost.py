"""A pinned run."""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.draw.chart import Series
from adaptsim.lab.live_run import LiveRun, Sample
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.histogram import coordinate


@dataclass(frozen=True, eq=False)
class Ghost:
    """A run that was pinned, to compare the next one with."""

    a: np.ndarray
    m: np.ndarray
    history: list[Sample]
    changed_at: float
    estimates: dict[str, Estimate]

    @classmethod
    def of(cls, live: LiveRun) -> "Ghost":
        return cls(
            live.ensemble.a.copy(),
            live.ensemble.m.copy(),
            list(live.history),
            live.changed_at,
            live.estimates(),
        )

    def outline(self, x: str, y: str) -> Series:
        """The ellipse three widths out, where a cloud fades. One unit stands in for both of a pair."""
        a, m = (np.tile(each, (2, 1)) if len(each) == 1 else each for each in (self.a, self.m))
        points = np.array([coordinate(name, a, m).ravel() for name in (x, y)])
        variances, axes = np.linalg.eigh(np.cov(points))
        angle = np.linspace(0, 2 * math.pi, 60)
        ring = (
            3 * axes * np.sqrt(variances.clip(0)) @ [np.cos(angle), np.sin(angle)]
            + points.mean(axis=1)[:, None]
        )
        return Series("ghost", ring[0], ring[1], "line", 4)
