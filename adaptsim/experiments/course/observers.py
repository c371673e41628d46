"""The two observers of a time course: one for walkers at rest, and one for walkers under the stimulus.

A *walker* is one simulated copy of the model, with an activity a and a methylation m for each of its
receptors. s is the stimulus. The driver (driver.py) moves the walkers, and calls each observer's `look` after
every interval. Means are kept for groups of walkers, since their scatter gives the uncertainties.
"""

from typing import NamedTuple

import numpy as np

from adaptsim.experiments.course.strays import Reach
from adaptsim.experiments.groups import group_means
from adaptsim.walkers.ensemble import Ensemble


class Look(NamedTuple):
    """The means of each group of walkers at one moment. The heat is that since their start."""

    a: np.ndarray
    m: np.ndarray
    heat: np.ndarray


class Grouping(NamedTuple):
    """How the walkers are put into groups."""

    groups: int
    paired: bool  # whether walkers come in pairs that get opposite random kicks

    def look_at(self, ensemble: Ensemble) -> Look:
        # a and m are averaged over each walker's receptors, which gives [quantity, walker].
        each_walker = np.array([ensemble.a.mean(axis=0), ensemble.m.mean(axis=0), ensemble.heat])
        return Look(*group_means(each_walker, self.groups, self.paired))


class Rest:
    """Each group's averages over a `duration` in which s stays as it is."""

    def __init__(self, ensemble: Ensemble, grouping: Grouping, duration: float) -> None:
        self._ensemble = ensemble
        self._grouping = grouping
        self._duration = duration
        self._first = grouping.look_at(ensemble)
        self._latest = self._first
        self._looks = 0
        self._sum_of_a = np.zeros(grouping.groups)
        self._sum_of_m = np.zeros(grouping.groups)

    def look(self, interval: float) -> None:
        self._latest = self._grouping.look_at(self._ensemble)
        self._looks += 1
        self._sum_of_a += self._latest.a
        self._sum_of_m += self._latest.m

    @property
    def mean_a(self) -> np.ndarray:
        return self._sum_of_a / self._looks

    @property
    def mean_m(self) -> np.ndarray:
        return self._sum_of_m / self._looks

    @property
    def heat_rate(self) -> np.ndarray:
        return (self._latest.heat - self._first.heat) / self._duration


class Film:
    """Keeps every look, beginning with one when it is made, and how far the outermost walkers had gone."""

    def __init__(self, ensemble: Ensemble, grouping: Grouping) -> None:
        self._ensemble = ensemble
        self._grouping = grouping
        self.looks: list[Look] = []
        self.reaches: list[Reach] = []
        self.look(0.0)

    def look(self, interval: float) -> None:
        ensemble = self._ensemble
        self.looks.append(self._grouping.look_at(ensemble))
        self.reaches.append(Reach(ensemble.model.s, float(ensemble.m.min()), float(ensemble.m.max())))
