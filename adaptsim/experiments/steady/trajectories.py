"""The paths of a few walkers in the steady state.

A *walker* is one simulated copy of the model, with one or more *units* (receptors). Walkers are *settled*
once they have run for long enough to forget their start.
"""

from dataclasses import dataclass

import numpy as np

from adaptsim.base.checks import check_limit
from adaptsim.base.setting import WholeNumber
from adaptsim.draw.chart import Chart, Panel, Series
from adaptsim.experiments.given import Given
from adaptsim.model.parameters import Model
from adaptsim.model.resting import extent
from adaptsim.results.result import Drawable
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.settings import MAX_RECORDED, child_seed

_TIMES = 1001  # a thousand intervals
_PATHS_DRAWN = 5  # as many as can be told apart
_STREAM = 2  # which stream of random numbers the paths get; the measurement (driver.py) uses 0 and 1


@dataclass(frozen=True, eq=False)
class Trajectories(Drawable):
    """Sample paths.

    Attributes:
        time: 1001 even times from 0.
        a: The activities, with the shape (times, units, walkers).
        m: The methylations, with the same shape.
    """

    time: np.ndarray
    a: np.ndarray
    m: np.ndarray

    def charts(self) -> list[Panel]:
        """a and m against time, for the first unit of the first few walkers."""
        walkers = range(min(self.a.shape[2], _PATHS_DRAWN))
        charts: list[Panel] = []
        for name, values in (("a", self.a), ("m", self.m)):
            paths = [Series("", self.time, values[:, 0, walker], colour=walker) for walker in walkers]
            charts.append(Chart("", "time", name, paths))
        return charts


def checked_count(model: Model, record: int) -> int:
    """The number of paths to record."""
    count = WholeNumber().check("record", record)
    samples = count * model.units * _TIMES
    check_limit("The number of recorded samples", samples, MAX_RECORDED, "Record fewer trajectories.")
    return count


def follow_a_few(settled: Ensemble, count: int, duration: float, given: Given) -> Trajectories:
    """Copy `count` of the settled walkers, and record where they go from there."""
    model = settled.model
    chosen = np.arange(count) % settled.walkers  # if there are too few walkers, some are copied again
    start_a = settled.a[:, chosen].clip(*extent(model, "a"))  # `extent` is the interval that the walls allow
    start_m = settled.m[:, chosen].clip(*extent(model, "m"))
    seed = child_seed(given.seed, _STREAM)
    few = Ensemble(model, count, settled.dt, seed, start=(start_a, start_m), noise=given.noise)

    time = np.linspace(0, duration, _TIMES)
    a = np.empty((_TIMES, model.units, count))
    m = np.empty_like(a)
    for index in range(_TIMES):
        if index > 0:
            few.advance(time[1])
        a[index] = few.a
        m[index] = few.m
    return Trajectories(time, a, m)
