"""Where figures and claims get their numbers: on all cores, and each only once."""

import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from itertools import product
from typing import Any

import numpy as np

from adaptsim.experiments.steady_result import Run
from adaptsim.experiments.steady_state import simulate
from adaptsim.files.table import Row, Table
from adaptsim.model.parameters import Model, departures
from adaptsim.model.swimming import Swimming
from adaptsim.render.chart import Density
from adaptsim.sweeps.point import Point, columns_of, compute_row
from adaptsim.sweeps.workers import as_finished
from adaptsim.walkers.settings import child_seed


def variations(model: Model, **axes: Iterable[Any]) -> list[Model]:
    return [model.replace(**dict(zip(axes, values, strict=True))) for values in product(*axes.values())]


class DataSource:
    """Solves and simulates models on request, and remembers every row."""

    def __init__(self, executor: Executor, quick: bool, seed: int) -> None:
        self.quick, self.seed = quick, seed
        self.warnings: list[str] = []
        self.models: list[Model] = []  # all that were asked for, so that a figure can state them
        self.progress: Callable[[float], None] = lambda fraction: None
        self._executor = executor
        self._rows: dict[str, Row] = {}

    def pick(self, full: Any, quick: Any) -> Any:
        return quick if self.quick else full

    def curve(self, first: float, last: float, log: bool = False) -> np.ndarray:
        """Values close enough together to draw a smooth curve."""
        return (np.geomspace if log else np.linspace)(first, last, self.pick(33, 15))

    def solved(self, models: list[Model], resolution: float = 0.5) -> Table:
        """Half the usual grid is still far more exact than a picture can show."""
        return self._table([Point(0, model, "solve", {"resolution": resolution}) for model in models])

    def simulated(self, models: list[Model], stimuli: list[Any] | None = None, **settings: Any) -> Table:
        settings = settings or {"precision": self.pick(0.008, 0.03)}
        points = []
        for model, stimulus in zip(models, stimuli or [None] * len(models), strict=True):
            point = repr((model, stimulus)).replace(", hill=1.0", "")  # the paper's points keep their seeds
            points.append(Point(0, model, "simulate", settings | {"seed": self._seed_of(point)}, stimulus))
        return self._table(points)

    def swum(self, models: list[Model], swimming: Swimming, **settings: Any) -> Table:
        seeds = (self._seed_of(repr((model, swimming))) for model in models)
        return self._table(
            [
                Point(0, model, "simulate", settings | {"seed": seed}, swimming=swimming)
                for model, seed in zip(models, seeds, strict=True)
            ]
        )

    def sampled(
        self, model: Model, planes: list[tuple[str, str]], **settings: Any
    ) -> tuple[Run, list[Density]]:
        """One run, and its distribution on each plane."""
        settings = settings or {"walkers": self.pick(8192, 2048), "duration": 10}
        run = simulate(model, seed=self.seed, histograms=planes, **settings)
        self.warnings += run.warnings
        self.models.append(model)
        histograms = [run.histogram(*plane) for plane in planes]
        return run, [Density(each.x_edges, each.y_edges, each.density) for each in histograms]

    def _seed_of(self, point: str) -> int:
        """It depends on the point alone, so a figure is the same by itself and among the others."""
        return child_seed(self.seed, zlib.crc32(point.encode()))

    def _table(self, points: list[Point]) -> Table:
        missing = list({repr(point): point for point in points if repr(point) not in self._rows}.values())
        known = len(self._rows)
        self.models += [point.model for point in points]

        def report() -> None:
            self.progress((len(self._rows) - known) / len(missing))

        for key, row in as_finished(self._executor, _keyed_row, missing[::-1], report):  # the slow ones first
            self._rows[key] = row
        rows = [self._rows[repr(point)] for point in points]
        for point, row in zip(points, rows, strict=True):
            if row["warnings"]:
                self.warnings.append(f"At {departures(point.model)}: {row['warnings']}")
        return Table(columns_of(points), rows)


def _keyed_row(point: Point) -> tuple[str, Row]:
    return repr(point), compute_row(point)
