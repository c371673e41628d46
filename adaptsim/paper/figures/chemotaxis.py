"""Beyond the paper: what the range, the driving and the rate of adaptation each buy a swimming cell."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from adaptsim.draw.chart import Chart
from adaptsim.exact.formulas.closed_forms import threshold_stimulus
from adaptsim.model.forces import feedback
from adaptsim.model.parameters import Model
from adaptsim.model.swimming import DISH, Swimming
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe, joined_points
from adaptsim.results.table import Table

_RANGES = (2, 4, 6)  # of m
_WEAKEST_DRIVING = 0.45  # safely above beta_c = 1/3
_MARGIN = 0.05  # of an axis, left free at each end


def adaptation_rate(model: Model) -> float:
    """omega_m [beta - (1 - beta) C g]: how fast m moves, for each unit by which a is off its setpoint."""
    return model.omega_m * feedback(model, model.a0)


def at_equal_rate(model: Model, beta: float) -> Model:
    """Less driving also slows adaptation. A larger omega_m makes up for that, so only the driving differs."""
    driven = model.replace(beta=beta)
    slowing = adaptation_rate(model) / adaptation_rate(driven)
    return driven.replace(omega_m=slowing * model.omega_m)


def _dish_backgrounds(model: Model, quick: bool) -> list[float]:
    """Cells gather best while m can adapt all over the dish. The ends of that plateau move with m0."""
    threshold = threshold_stimulus(model)
    lowest = threshold / math.exp(2 * model.m0)  # m* = 0 at the rim
    highest = threshold / math.exp(DISH.gradient * DISH.radius)  # m* = m0 at the source
    outline = [lowest / 10, lowest, math.sqrt(lowest * highest), highest, threshold]
    flanks = [lowest / 3, 3 * highest]
    return outline if quick else outline + flanks


def _open_backgrounds(model: Model, quick: bool) -> list[float]:
    """The drift is level within the range of m, and has a narrow peak at about twice the threshold."""
    threshold = threshold_stimulus(model)
    lowest = threshold / math.exp(2 * model.m0)  # m* = 0 at the start
    outline = [lowest / 10, 3 * lowest, threshold / 3, 2 * threshold, 20 * threshold]
    flanks = [threshold, 5 * threshold]
    return outline if quick else outline + flanks


@dataclass(frozen=True)
class _Trial:
    """A place to swim in, and how cells are judged there. It fills one row of the figure."""

    name: str
    swimming: Swimming
    quantity: str
    backgrounds: Callable[[Model, bool], list[float]]
    walkers: int  # a quick figure has half as many
    duration: float

    def swum(self, source: DataSource, models: list[Model], effort: int = 1) -> Table:
        walkers = effort * source.pick(self.walkers, self.walkers // 2)
        return source.swum(models, self.swimming, walkers=walkers, duration=self.duration)

    def chart(self, varied: str, x_label: str, tables: dict[str, Table], x: str) -> Chart:
        series = []
        for colour, (text, table) in enumerate(tables.items()):
            series += joined_points(table, x, self.quantity, text, colour)
        y_label = self.quantity.replace("_", " ")
        return Chart(f"{self.name}: {varied}", x_label, y_label, series, x_log=x != "beta")


_IN_A_DISH = _Trial("dish", DISH, "gathering", _dish_backgrounds, walkers=1024, duration=16)
_IN_THE_OPEN = _Trial("open", Swimming(), "drift_velocity", _open_backgrounds, walkers=4096, duration=4)


def _against_background(source: DataSource, model: Model, trial: _Trial) -> Chart:
    tables = {}
    for each in variations(model, m0=_RANGES):
        backgrounds = [float(f"{s:.3g}") for s in sorted(trial.backgrounds(each, source.quick))]
        tables[f"m0={each.m0:g}"] = trial.swum(source, variations(each, s=backgrounds))
    return trial.chart("range", "background s", tables, "s")


def _on_one_scale(charts: list[Chart]) -> list[Chart]:
    """A small effect must look small beside a large one."""
    points = [series for chart in charts for series in chart.series if series.style == "points"]
    ends = np.concatenate([series.y + side * series.y_error for series in points for side in (-1, 1)])
    if not np.isfinite(ends).all():  # a draft
        return charts
    margin = _MARGIN * np.ptp(ends)
    return [replace(chart, y_span=(ends.min() - margin, ends.max() + margin)) for chart in charts]


def _heats(table: Table) -> str:
    return f"{table['dissipation'].min():.2f} to {table['dissipation'].max():.2f}"


def chemotaxis(source: DataSource, model: Model) -> Drawing:
    drivings = source.pick([_WEAKEST_DRIVING, 0.55, 0.7, 1], [_WEAKEST_DRIVING, 0.7, 1])
    slowest = round(adaptation_rate(model.replace(beta=_WEAKEST_DRIVING)), 3)  # what beta alone would do
    rates = source.pick([slowest, 2, 5, 10, 20], [slowest, 5, 10, 20])
    panels = []
    heats = {}
    for trial in (_IN_A_DISH, _IN_THE_OPEN):
        # These effects are smaller than that of the range, so they get more cells.
        driven = trial.swum(source, [at_equal_rate(model, beta) for beta in drivings], effort=2)
        hurried = trial.swum(source, variations(model, omega_m=rates), effort=2)
        row = [
            _against_background(source, model, trial),
            trial.chart("driving", "beta", {f"rate = {adaptation_rate(model):g}": driven}, "beta"),
            trial.chart("rate", "rate", {"beta = 1": hurried}, "omega_m"),
        ]
        panels += _on_one_scale(row)
        heats[trial.name] = f"{_heats(driven)} as beta varies, and {_heats(hurried)} as the rate does"
    notes = [
        "Points are simulated; lines only join them. The rate is omega_m [beta - (1 - beta) C g]. "
        f"The gradient is {DISH.gradient:g} in the dish, and 1 in the open. "
        f"The heat in the dish is {heats['dish']}. "
        f"Drift is taken over {_IN_THE_OPEN.duration:g} time units, and peaks just beyond the range of m."
    ]
    return Drawing(panels, notes)


RECIPES = [
    Recipe(
        "chemotaxis",
        "What the range of m buys a cell",
        "A wider range of m gathers cells in stronger backgrounds, but no better. At an equal rate of "
        "adaptation, more driving adds little. The rate itself matters more.",
        Model(),
        chemotaxis,
    ),
]
