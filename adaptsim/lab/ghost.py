"""The ghost: a frozen copy of the lab's simulation, which the user pins to compare the next run with."""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.lab.history import Sample
from adaptsim.lab.live_run import LiveRun
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.histogram import coordinate

_WIDTHS_OUT = 3  # the outline lies this many standard deviations from the middle of the cloud
_TURN = np.linspace(0, 2 * math.pi, 60)  # the angles of its points


@dataclass(frozen=True, eq=False)
class Ghost:
    """A copy of a live run at one moment.

    a, m: the activity and methylation of each receptor ("unit") in each simulated copy ("walker"), in the
        shape (units, walkers).
    history: the means in each frame so far.
    changed_at: the time of the run's last change.
    estimates: its measured quantities, by name.
    """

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
        points = np.array([self._values_of(x), self._values_of(y)])  # shape (2, points)
        # The eigenvectors of the covariance point along the ellipse's axes. Each column is one of them.
        variances, directions = np.linalg.eigh(np.cov(points))
        half_axes = _WIDTHS_OUT * directions * np.sqrt(variances.clip(0))
        circle = np.array([np.cos(_TURN), np.sin(_TURN)])
        # Stretch and turn the unit circle, and move it to the middle of the cloud.
        return half_axes @ circle + points.mean(axis=1, keepdims=True)

    def _values_of(self, name: str) -> np.ndarray:
        """All values of a coordinate. A single unit is doubled, so that a pair's "a2" or "m2" exists too."""
        copies = 2 if len(self.a) == 1 else 1
        return coordinate(name, np.tile(self.a, (copies, 1)), np.tile(self.m, (copies, 1))).ravel()
