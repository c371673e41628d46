"""Where figures and claims get their numbers: on all cores, and each only once.

A figure is computed at least twice. The first time is a draft, which waits for nothing and only finds out
what work is needed. All of that is then ordered at once, so that no core stands idle.

There are two ways to a number. To *solve* a model is to compute its probability distribution on a grid, and
such numbers are called exact. To *simulate* it is to average over many random copies of it, the *walkers*.
Either is a *job*: a function with its arguments, which runs in a worker process (see orders.py).
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple, TypeVar

import numpy as np

from adaptsim.base.digits import rounded
from adaptsim.base.progress import Progress
from adaptsim.base.setting import Value
from adaptsim.draw.chart import Density
from adaptsim.experiments.steady.simulate import simulate
from adaptsim.model.graph import TOPOLOGIES
from adaptsim.model.parameters import Model, departures
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.paper.orders import Answer, Job, Orders, wait_for
from adaptsim.paper.seeds import seed_of
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import SIMULATED
from adaptsim.results.rows import Row
from adaptsim.results.table import Table
from adaptsim.sweeps.point import Point, columns_of, compute_row
from adaptsim.walkers.forecast.relaxation import relaxation_time

Option = TypeVar("Option")
Plane = tuple[str, str]  # the coordinates across and upwards, such as ("m", "a")


class Effort(NamedTuple):
    """How much work goes into a figure. Each number trades the time it takes against how it looks."""

    precision: float  # the relative uncertainty of a simulated point
    resolution: float  # the fineness of the solver's grid, as a share of the usual one
    curve_pieces: int  # the least number of straight pieces in a curve, so that its corners hardly show
    walkers: int  # for a picture of a distribution, or for a time course
    finest_resolution: float = 1  # a grid that proves too coarse is refined up to this, the usual one


_FULL = Effort(precision=0.0045, resolution=0.5, curve_pieces=22, walkers=8192)  # for a slide
_QUICK = Effort(precision=0.03, resolution=0.35, curve_pieces=16, walkers=2048)  # for a terminal
# A refined grid has this many times the cells along each axis, so about twice as many in all.
_REFINEMENT = 1.5
_CLOUD_DURATION = 5  # the time for which a cloud is sampled: several times as long as adaptation takes
# A cloud that is pressed against a wall forgets its past much sooner. This many of its relaxation times give
# as many looks at it as any other cloud gets, and each is a fresh sample.
_MOST_RELAXATIONS = 55


class Cloud(NamedTuple):
    """What one simulation found, and how its walkers are distributed over some planes."""

    found: dict[str, Estimate]  # by the name of the quantity
    densities: Sequence[Density | None]  # one for each plane
    warnings: list[str]


@dataclass
class Draft:
    """The jobs whose answers a draft had to do without."""

    exact: list[Job] = field(default_factory=list)
    simulated: list[Job] = field(default_factory=list)


def variations(model: Model, **axes: Iterable[Value]) -> list[Model]:
    """The model with every combination of these values. The last parameter named varies fastest."""
    models = []
    for values in product(*axes.values()):
        changes = dict(zip(axes, values, strict=True))
        models.append(model.replace(**changes))
    return models


def warm_up() -> None:
    """Do nothing. To call this, a worker must import this file, and so loads what figures need in advance."""


class DataSource:
    """Solves and simulates models on request, and remembers every answer.

    While `drafting`, it does not wait: a number that is not there yet is NaN, and any other answer None.

    Attributes:
        quick: whether rougher numbers will do.
        effort: how many walkers, and how fine a grid, are used accordingly.
        seed: the figure's seed of random numbers, from which every run gets its own.
        progress: is told how far the work has got, whenever this has to wait.
        warnings: of all the answers given, since someone last emptied the list.
        models: all that were asked for since that list was emptied, so that a figure can state them.
        solving: whether the last draft lacked anything exact.
    """

    def __init__(self, executor: Executor, quick: bool, seed: int) -> None:
        self.quick = quick
        self.effort = _QUICK if quick else _FULL
        self.seed = seed
        self.progress: Progress = lambda fraction: None
        self.warnings: list[str] = []
        self.models: list[Model] = []
        self.solving = False
        self._orders = Orders(executor)
        self._draft: Draft | None = None

    def pick(self, full: Option, quick: Option) -> Option:
        """One of two options, according to whether the figure is to be full or quick."""
        return quick if self.quick else full

    def curve(self, through: Sequence[float], log: bool = False) -> list[float]:
        """These values, and enough between them to draw a smooth curve.

        A curve is drawn as straight pieces, and is exact only where they meet. So it must go `through` every
        value at which there is a simulated point, or it would seem to miss that point.
        """
        pieces_per_gap = math.ceil(self.effort.curve_pieces / (len(through) - 1))
        spaced = np.geomspace if log else np.linspace
        values = [through[0]]
        for left, right in pairwise(through):
            inner = spaced(left, right, pieces_per_gap + 1)[1:-1]
            values += [rounded(value, digits=3) for value in inner]
            values.append(right)
        return values

    def solved(self, models: list[Model]) -> Table:
        """The exact steady state of each model, a row for each."""
        points = [Point(model, "solve", {"resolution": self.effort.resolution}) for model in models]
        jobs = [partial(_refined_row, point, self.effort.finest_resolution) for point in points]
        return self._table(points, self._answers(jobs, exact=True))

    def simulated(self, models: list[Model], **settings: Value) -> Table:
        """The simulated steady state of each model, a row for each.

        `settings` are keywords of `simulate`. Without any, it runs to the precision of a figure.
        """
        if not settings:
            settings = {"precision": self.effort.precision}
        return self._simulated([Point(model, "simulate", settings) for model in models])

    def stimulated(self, model: Model, stimulus: Stimulus, **settings: Value) -> Table:
        """One row, which sums up the response to a stimulus that changes in time."""
        return self._simulated([Point(model, "simulate", settings, stimulus=stimulus)])

    def sampled(self, model: Model, planes: list[Plane], **settings: Value) -> Cloud:
        """The distribution of walkers in the steady state."""
        duration = min(_CLOUD_DURATION, _MOST_RELAXATIONS * relaxation_time(model))
        usual = {"walkers": self.effort.walkers, "duration": duration, "seed": self.seed}
        cloud = self.computed(partial(_cloud, model, planes, usual | settings))
        if cloud is None:
            unknown = Estimate(math.nan, math.nan)
            cloud = Cloud(dict.fromkeys(SIMULATED, unknown), [None] * len(planes), warnings=[])
        self.warnings += cloud.warnings
        self.models.append(model)
        return cloud

    def computed(self, job: Job[Answer], exact: bool = False) -> Answer | None:
        """The answer to any other job. One that is `exact` goes ahead of the simulations."""
        return self._answers([job], exact=exact)[0]

    @contextmanager
    def drafting(self) -> Iterator[list[Future]]:
        """Within this `with` block, nothing waits for an answer.

        The block is given an empty list. When it ends, the jobs whose answers were missing are ordered, exact
        ones first, and the list is filled with their futures.
        """
        self._draft = Draft()
        pending: list[Future] = []
        try:
            with np.errstate(invalid="ignore"):  # NaN is to be expected
                yield pending
            self.solving = bool(self._draft.exact)
            ordered = [self._orders.place(job) for job in self._draft.exact + self._draft.simulated]
            pending.extend(dict.fromkeys(ordered))  # without repeats
        finally:
            self._draft = None

    def cancel(self) -> None:
        """Forget the work that has not begun."""
        self._orders.cancel()

    def _simulated(self, points: list[Point]) -> Table:
        jobs = []
        for point in points:
            shared = replace(point, model=_plainest(point.model))
            settings = point.settings | {"seed": seed_of(shared, self.seed)}
            jobs.append(partial(compute_row, replace(shared, settings=settings)))
        return self._table(points, self._answers(jobs, exact=False))

    def _answers(self, jobs: list[Job[Answer]], exact: bool) -> list[Answer | None]:
        """The answer to each job. A draft gets None for one that is not ready, and notes the job."""
        if self._draft is None:
            futures = [self._orders.place(job) for job in jobs]
            wait_for(futures, self.progress)
            return [future.result() for future in futures]
        answers = [self._orders.answer_if_ready(job) for job in jobs]
        missed = self._draft.exact if exact else self._draft.simulated
        missed.extend(job for job, answer in zip(jobs, answers, strict=True) if answer is None)
        return answers

    def _table(self, points: list[Point], answers: list[Row | None]) -> Table:
        """A row for each point. One without an answer has its inputs, and NaN for the rest."""
        columns = columns_of(points)
        rows = []
        for point, answer in zip(points, answers, strict=True):
            found = answer or dict.fromkeys(columns, math.nan)
            row = found | point.inputs()  # as they were asked for, though the run may be a shared one
            if row.get("warnings"):  # `departures` are the parameters that are not at their defaults
                self.warnings.append(f"At {departures(point.model)}: {row['warnings']}")
            self.models.append(point.model)
            rows.append(row)
        return Table(columns, rows)


def _plainest(model: Model) -> Model:
    """The same physics, always under the same parameters, so that models which are alike share one run.

    Links of no strength couple nothing, and a ring of two receptors is also a chain.
    """
    if model.units == 1:
        return model.single_unit()
    if model.k == 0:
        return model.replace(coupling="none", units=model.units)
    for topology in TOPOLOGIES:
        if topology == model.topology:
            break
        renamed = model.replace(topology=topology)
        if renamed.graph == model.graph:
            return renamed
    return model


def _refined_row(point: Point, finest: float) -> Row:
    """Solve the point, and again on finer grids for as long as the solver warns."""
    row = compute_row(point)
    resolution = point.settings["resolution"]
    if row["warnings"] and resolution < finest:
        finer = min(_REFINEMENT * resolution, finest)
        return _refined_row(replace(point, settings={"resolution": finer}), finest)
    return row


def _cloud(model: Model, planes: list[Plane], settings: dict[str, Value]) -> Cloud:
    run = simulate(model, histograms=planes, **settings)
    found = {name: getattr(run, name) for name in SIMULATED}
    densities = [run.histogram(x, y).as_density() for x, y in planes]
    return Cloud(found, densities, run.warnings)
