"""Where figures and claims get their numbers: on all cores, and each only once."""

import math
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from adaptsim.draw.chart import Density
from adaptsim.experiments.steady.simulate import simulate
from adaptsim.model.parameters import Model, departures
from adaptsim.model.swimming import Swimming
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import SIMULATED
from adaptsim.results.rows import Row
from adaptsim.results.table import Table
from adaptsim.sweeps.point import Point, columns_of, compute_row
from adaptsim.walkers.settings import child_seed

Call = tuple[Any, ...]  # a function and its arguments
_CURVE_PIECES = 24  # with this many, the corners of a curve hardly show on a slide
_QUICK_CURVE_PIECES = 16  # the same, in a terminal


class Cloud(NamedTuple):
    """One run, with its distribution on some planes."""

    found: dict[str, Estimate]
    densities: list[Density | None]
    warnings: list[str]


def variations(model: Model, **axes: Iterable[Any]) -> list[Model]:
    return [model.replace(**dict(zip(axes, values, strict=True))) for values in product(*axes.values())]


def warm_up() -> None:
    """Calling this in a worker makes it load what figures need."""


class DataSource:
    """Solves and simulates models on request, and remembers every answer.

    While `drafting`, it does not wait: a number that is not there yet is NaN, and any other answer None.
    """

    def __init__(self, executor: Executor, quick: bool, seed: int) -> None:
        self.quick, self.seed = quick, seed
        self.warnings: list[str] = []
        self.models: list[Model] = []  # all that were asked for, so that a figure can state them
        self.progress: Callable[[float], None] = lambda fraction: None
        self._executor = executor
        self._futures: dict[str, Future] = {}
        self.solving = False  # whether the last draft lacked anything exact
        self._missed: dict[bool, list[Call]] | None = None  # by a draft: exact work, and the rest

    def pick(self, full: Any, quick: Any) -> Any:
        return quick if self.quick else full

    def curve(self, through: Sequence[float], log: bool = False) -> list[float]:
        """These values, and enough between them to draw a smooth curve.

        A curve is drawn as straight pieces, and is exact only where they meet. So it must go `through` every
        value at which there is a simulated point, or it would seem to miss that point.
        """
        pieces_wanted = _QUICK_CURVE_PIECES if self.quick else _CURVE_PIECES
        pieces_per_gap = math.ceil(pieces_wanted / (len(through) - 1))
        spaced = np.geomspace if log else np.linspace
        values = [through[0]]
        for left, right in pairwise(through):
            inner = spaced(left, right, pieces_per_gap + 1)[1:-1]
            values += [float(f"{value:.3g}") for value in inner]
            values.append(right)
        return values

    def solved(self, models: list[Model], resolution: float | None = None) -> Table:
        """A part of the usual grid is still far more exact than a picture can show."""
        settings = {"resolution": resolution or self.pick(0.5, 0.35)}
        points = [Point(0, model, "solve", settings) for model in models]
        return self._table(points, compute_row if resolution else _refined_row)

    def simulated(self, models: list[Model], stimuli: list[Any] | None = None, **settings: Any) -> Table:
        settings = settings or {"precision": self.pick(0.0045, 0.03)}
        return self._table(
            [
                Point(0, model, "simulate", settings | {"seed": self._seed_of(model, stimulus)}, stimulus)
                for model, stimulus in zip(models, stimuli or [None] * len(models), strict=True)
            ]
        )

    def swum(self, models: list[Model], swimming: Swimming, **settings: Any) -> Table:
        return self._table(
            [
                Point(
                    0, model, "simulate", settings | {"seed": self._seed_of(model, swimming)}, None, swimming
                )
                for model in models
            ]
        )

    def sampled(self, model: Model, planes: list[tuple[str, str]], **settings: Any) -> Cloud:
        settings = {"walkers": self.pick(8192, 2048), "duration": 5, "seed": self.seed} | settings
        unknown = Cloud(dict.fromkeys(SIMULATED, Estimate(math.nan, math.nan)), [None] * len(planes), [])
        cloud = self.computed(_cloud, model, planes, settings) or unknown
        self.warnings += cloud.warnings
        self.models.append(model)
        return cloud

    def computed(self, *call: Any, exact: bool = False) -> Any:
        """The result of a function that a worker can import, with these arguments."""
        return self._results([call], exact)[0]

    @contextmanager
    def drafting(self) -> Iterator[list[Future]]:
        """Afterwards, the list holds the work that was missed. That has been ordered, exact curves first."""
        self._missed, pending = {True: [], False: []}, list[Future]()
        try:
            with np.errstate(invalid="ignore"):
                yield pending
            self.solving = bool(self._missed[True])
            pending += dict.fromkeys(map(self._ordered, self._missed[True] + self._missed[False]))
        finally:
            self._missed = None

    def cancel(self) -> None:
        """Forget the work that has not begun."""
        self._futures = {key: future for key, future in self._futures.items() if not future.cancel()}

    def _seed_of(self, model: Model, experiment: Any) -> int:
        """It depends on the point alone, so a figure is the same by itself and among the others."""
        return child_seed(self.seed, zlib.crc32(repr((departures(model), experiment)).encode()))

    def _ordered(self, call: Call) -> Future:
        if (key := repr(call)) not in self._futures:
            self._futures[key] = self._executor.submit(*call)
        return self._futures[key]

    def _results(self, calls: list[Call], exact: bool) -> list[Any]:
        if self._missed is None:
            futures = [self._ordered(call) for call in calls]
            while waiting := wait(futures, timeout=0.1).not_done:
                self.progress(1 - len(waiting) / len(futures))
            return [future.result() for future in futures]
        results = []
        for call in calls:
            future = self._futures.get(repr(call))
            results.append(future.result() if future and future.done() else None)
            if results[-1] is None:
                self._missed[exact].append(call)
        return results

    def _table(self, points: list[Point], compute: Callable[[Point], Row] = compute_row) -> Table:
        self.models += [point.model for point in points]
        columns = columns_of(points)
        found = self._results([(compute, point) for point in points], exact=points[0].method == "solve")
        rows: list[Row] = [
            row or dict.fromkeys(columns, math.nan) | point.inputs()
            for point, row in zip(points, found, strict=True)
        ]
        for point, row in zip(points, rows, strict=True):
            if row.get("warnings"):
                self.warnings.append(f"At {departures(point.model)}: {row['warnings']}")
        return Table(columns, rows)


def _refined_row(point: Point) -> Row:
    """A grid that proves too coarse is refined, up to the usual one."""
    row, resolution = compute_row(point), point.settings["resolution"]
    if row["warnings"] and resolution < 1:
        return _refined_row(replace(point, settings={"resolution": min(1.5 * resolution, 1)}))
    return row


def _cloud(model: Model, planes: list[tuple[str, str]], settings: dict[str, Any]) -> Cloud:
    run = simulate(model, histograms=planes, **settings)
    densities: list[Density | None] = [run.histogram(*plane).as_density() for plane in planes]
    return Cloud({name: getattr(run, name) for name in SIMULATED}, densities, run.warnings)
