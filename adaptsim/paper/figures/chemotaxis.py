"""Beyond the paper: what the range, the driving and the rate of adaptation each buy a swimming cell.

The figure has a column for each of the three. In its first row cells gather at a source in a dish, and in
its second they drift up an open gradient. The background is the stimulus s of the model.

A cell's receptor has an activity a, which makes it tumble, and a methylation m, which adapts until a is back
at its setpoint a0. The words are these:
    range: m runs from 0 to m0. m* is the m that adapting calls for, and the *threshold* is the s at which m*
        reaches m0.
    driving: beta, how hard fuel pushes the receptor, from 0 to 1. It adapts only above beta_c.
    rate: how fast m moves. It is omega_m at full driving: see `adaptation_rate`.
    gathering: the share of cells in the quarter of the dish nearest the source, over 1/4.
    drift: the mean velocity of cells up the gradient.
    walkers: the simulated cells.

`source.pick` chooses between the values for a full figure and for a quick one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from adaptsim.base.digits import rounded
from adaptsim.draw.chart import Chart, Series, Span
from adaptsim.exact.formulas.closed_forms import threshold_stimulus
from adaptsim.experiments.given import Given
from adaptsim.experiments.swim.backgrounds import Fared, swim_in_backgrounds
from adaptsim.model.forces import feedback
from adaptsim.model.parameters import Model, departures
from adaptsim.model.swimming import DISH, Swimming
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import joined_points
from adaptsim.paper.seeds import seed_of
from adaptsim.results.estimate import Estimate
from adaptsim.results.figure_table import worded
from adaptsim.results.rows import Row, flat_estimates, flat_inputs
from adaptsim.results.table import Table
from adaptsim.sweeps.point import Point

_RANGES = (2, 4, 6)  # of m
_WEAKEST_DRIVING = 0.45  # safely above beta_c = 1/3
_MORE_CELLS = 2  # times as many, for the driving and the rate: their effects are smaller than the range's
# Three to eight times the step of `swim`, which is made for far smaller error bars than a figure needs.
# `tests/benchmarks/swims.py` checks every point against that.
STEP = 0.0125


def adaptation_rate(model: Model) -> float:
    """How fast m moves, divided by how far a is off its setpoint: omega_m [beta - (1 - beta) C g].

    C is the ratio of the temperatures of m and a, and g is the slope of the activity against m in the adapted
    state. The bracket is that of the force on m: see docs/model.md.
    """
    return model.omega_m * feedback(model, model.a0)


def at_equal_rate(model: Model, beta: float) -> Model:
    """The model with this driving, and with its rate of adaptation unchanged.

    Less driving also slows adaptation. A larger omega_m makes up for that, but also adds noise to m.
    """
    driven = model.replace(beta=beta)
    slowing = adaptation_rate(model) / adaptation_rate(driven)
    return driven.replace(omega_m=slowing * model.omega_m)


class _Backgrounds(NamedTuple):
    """The stimuli at which to let cells swim."""

    outline: list[float]  # where the curve turns, and its two ends
    flanks: list[float]  # between those; a quick figure leaves them out


def _dish_backgrounds(model: Model) -> _Backgrounds:
    """Cells gather best while m can adapt all over the dish. The ends of that plateau move with m0.

    m* is ln(s) / 2 plus a constant, so the range of m covers a factor of e^(2 m0) in s. The stimulus is s at
    the rim of the dish, and e^(gradient radius) times as much at the source.
    """
    threshold = threshold_stimulus(model)
    lowest = threshold / math.exp(2 * model.m0)  # m* = 0 at the rim
    highest = threshold / math.exp(DISH.gradient * DISH.radius)  # m* = m0 at the source
    return _Backgrounds(
        outline=[lowest / 10, lowest, math.sqrt(lowest * highest), highest, threshold],
        flanks=[lowest / 3, 3 * highest],
    )


def _open_backgrounds(model: Model) -> _Backgrounds:
    """The drift is level within the range of m, and has a narrow peak at about twice the threshold."""
    threshold = threshold_stimulus(model)
    lowest = threshold / math.exp(2 * model.m0)  # m* = 0 at the start
    return _Backgrounds(
        outline=[lowest / 10, 3 * lowest, threshold / 3, 2 * threshold, 20 * threshold],
        flanks=[threshold, 5 * threshold],
    )


@dataclass(frozen=True)
class _Trial:
    """A place to swim in, and how cells are judged there. It fills one row of the figure."""

    name: str
    swimming: Swimming
    quantity: str  # the column by which cells are judged
    backgrounds: Callable[[Model], _Backgrounds]
    walkers: int  # a quick figure has half as many
    duration: float
    span: Span  # the same for the whole row, so that a small effect looks small beside a large one

    def swum(self, source: DataSource, models: list[Model]) -> Table:
        """A row for each model, from a run of its own."""
        rows = [row for model in models for row in self._rows(source, model, [model.s], _MORE_CELLS)]
        return Table(list(rows[0]), rows)

    def swum_together(self, source: DataSource, model: Model, backgrounds: list[float]) -> Table:
        """A row for each background, all from one run."""
        rows = self._rows(source, model, backgrounds, more_cells=1)
        return Table(list(rows[0]), rows)

    def _rows(self, source: DataSource, model: Model, backgrounds: list[float], more_cells: int) -> list[Row]:
        walkers = more_cells * source.pick(full=self.walkers, quick=self.walkers // 2)
        first = Point(model.replace(s=backgrounds[0]), "simulate", swimming=self.swimming)
        given = Given.checked(
            walkers=walkers, dt=STEP, duration=self.duration, seed=seed_of(first, source.seed)
        )
        answer = source.computed(partial(swim_in_backgrounds, model, backgrounds, self.swimming, given))
        names = (self.quantity, "dissipation")
        unknown = Fared(dict.fromkeys(names, Estimate(math.nan, math.nan)), warnings=[])  # in a draft
        rows = []
        for s, fared in zip(backgrounds, answer or [unknown] * len(backgrounds), strict=True):
            cell = model.replace(s=s)
            source.models.append(cell)
            source.warnings += [f"At {departures(cell)}: {warning}" for warning in fared.warnings]
            found = {name: fared.found[name].to_dict() for name in names}
            rows.append(flat_inputs(cell.to_dict()) | flat_estimates(found | {"warnings": fared.warnings}))
        return rows

    def chart(
        self, varied: str, title: str, x_label: str, series: list[Series], x_log: bool = False
    ) -> Chart:
        y_label = self.quantity.replace("_", " ")
        chart = Chart(f"{self.name}: {varied}", x_label, y_label, series, x_log=x_log, y_span=self.span)
        return worded(chart, f"{self.name}: {title}")


_IN_A_DISH = _Trial("dish", DISH, "gathering", _dish_backgrounds, walkers=1024, duration=16, span=(0.8, 2))
_IN_THE_OPEN = _Trial(
    "open", Swimming(), "drift_velocity", _open_backgrounds, walkers=4096, duration=4, span=(-0.02, 0.26)
)


def chemotaxis(source: DataSource, model: Model) -> Drawing:
    in_a_dish, heats = _row_of_panels(source, model, _IN_A_DISH)
    in_the_open, _ = _row_of_panels(source, model, _IN_THE_OPEN)
    note = (
        f"The gradient is {DISH.gradient:g} in the dish, and {_IN_THE_OPEN.swimming.gradient:g} in the open. "
        f"The heat in the dish is {heats}. "
        f"Drift is taken over {_IN_THE_OPEN.duration:g} time units. It peaks just beyond the range of m, "
        "where cells seldom tumble."
    )
    return Drawing(in_a_dish + in_the_open, [note])


def _row_of_panels(source: DataSource, model: Model, trial: _Trial) -> tuple[list[Chart], str]:
    """The three panels of one trial, and in words the heat that its cells gave off."""
    drivings = source.pick(full=[_WEAKEST_DRIVING, 0.55, 0.7, 1], quick=[_WEAKEST_DRIVING, 0.7, 1])
    driven = trial.swum(source, [at_equal_rate(model, beta) for beta in drivings])
    # These cells have one of the ranges of the first panel, and keep its look.
    curve = partial(joined_points, colour=_RANGES.index(model.m0), label=_label_of_range(model))
    held_rate = f"rate = {adaptation_rate(model):g}"
    by_driving = curve(driven, "beta", trial.quantity, held_rate)

    # The slowest rate is the one that the weakest driving would give, if omega_m did not make up for it.
    slowest = round(adaptation_rate(model.replace(beta=_WEAKEST_DRIVING)), ndigits=3)
    rates = source.pick(full=[slowest, 2, 5, 10, 20], quick=[slowest, 5, 10, 20])
    at_each_rate = trial.swum(source, variations(model, omega_m=rates))
    by_rate = curve(at_each_rate, "omega_m", trial.quantity, "beta = 1")

    charts = [
        trial.chart(
            "range", "three ranges", "background s", _by_background(source, model, trial), x_log=True
        ),
        trial.chart("driving", f"s = {model.s:g}, {held_rate}", "beta", by_driving),
        trial.chart("rate", f"s = {model.s:g}, beta = 1", "rate", by_rate, x_log=True),
    ]
    heats = f"{_span_of_heat(driven)} as beta varies, and {_span_of_heat(at_each_rate)} as the rate does"
    return charts, heats


def _by_background(source: DataSource, model: Model, trial: _Trial) -> list[Series]:
    """A curve for each range of m."""
    series = []
    for colour, cell in enumerate(variations(model, m0=_RANGES)):
        outline, flanks = trial.backgrounds(cell)
        chosen = source.pick(full=outline + flanks, quick=outline)
        backgrounds = [rounded(s, digits=3) for s in sorted(chosen)]
        table = trial.swum_together(source, cell, backgrounds)
        series += joined_points(table, "s", trial.quantity, f"m0={cell.m0:g}", colour, _label_of_range(cell))
    return series


def _label_of_range(model: Model) -> str:
    return f"range m0 = {model.m0:g}"


def _span_of_heat(table: Table) -> str:
    return f"{table['dissipation'].min():.2f} to {table['dissipation'].max():.2f}"


RECIPES = [
    Recipe(
        name="chemotaxis",
        title="What range, driving and rate buy a cell",
        notice="A wider range of methylation gathers cells in stronger backgrounds, but no better. At s = "
        "20 and m0 = 4, weak driving gathers somewhat less, and slow adaptation far less.",
        key="Gathering: how densely cells crowd at the food in a dish; 1 is by chance. Drift: their "
        "velocity up an open gradient. Background s: the level of attractant. Driving: how hard fuel "
        "pushes. Points are simulated; lines join them.",
        model=Model(),
        draw=chemotaxis,
    ),
]
