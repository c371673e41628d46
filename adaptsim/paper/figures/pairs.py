"""Figures 4 and 5: pairs of units, whose activities or methylations are coupled with the strength k.

The words are these:
    unit: one receptor. Its activity a responds to the stimulus s, and its methylation m adapts.
    error: how far the mean of a is from its setpoint, as a share of that.
    cost, or dissipation: the heat given off per time, by both units together.
    bulk, threshold, saturation: stimuli at which m is far from the walls of its range, just reaches the upper
        one, and is pressed against it. SOFT is the model whose walls push back gradually.

Each of `RECIPES` names the function that draws it. That gets its numbers from a `DataSource`.
"""

from typing import NamedTuple

from adaptsim.draw.chart import GREY, Chart, Panel
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import joined_points, level_line
from adaptsim.paper.fits import fit_line
from adaptsim.paper.scans import SOFT
from adaptsim.results.network import receptor_diagram
from adaptsim.results.table import Table
from adaptsim.results.table_charts import table_series
from adaptsim.walkers.histogram import PAIR_PLANES

_STRENGTHS = [0, 100, 500, 2000]  # from none to what the paper calls strong coupling
_STIMULI = [100, 1000, 2000, 3000, 5000, 1e4, 2e4, 5e4]  # from the bulk to saturation
_CHOICES = "We chose k and s. Points are simulated, and lines join them."


class _Comparison(NamedTuple):
    """Simulated pairs, and one exactly solved unit to compare them with.

    Both are taken at the same stimuli. Straight lines between the points then distort both curves alike.
    """

    pairs: Table  # a row for each k and s
    single: Table  # a row for each s

    def extra_errors(self, k: float) -> Table:
        """The error above that of one unit, which would be lost in the steep rise of both with s.

        The weakest stimulus is left out: the error there is only the noise of sampling.
        """
        rows = [
            {
                "s": pair["s"],
                "extra error": pair["error"] - unit["error"],
                "extra error_uncertainty": pair["error_uncertainty"],
            }
            for pair, unit in zip(self.pairs.where(k=k), self.single, strict=True)
        ]
        return Table(list(rows[0]), rows[1:])

    def chart(self, title: str, x: str, y: str, x_log: bool = False) -> Chart:
        series = [table_series(self.single, x, y, "one unit", "dashed", GREY, name="one unit, exact")]
        for colour, k in enumerate(_STRENGTHS):
            series += joined_points(self.pairs.where(k=k), x, y, f"k = {k}", colour)
        return Chart(title, x, y, series, x_log=x_log)


def _compared_with_one_unit(source: DataSource, model: Model) -> _Comparison:
    pairs = source.simulated(variations(model, k=_STRENGTHS, s=_STIMULI))
    single = source.solved(variations(model.single_unit(), s=_STIMULI))
    return _Comparison(pairs, single)


def planes(source: DataSource, model: Model) -> Drawing:
    """The wiring of a pair, and its probability density P for four choices of two of its variables."""
    cloud = source.sampled(model, PAIR_PLANES)
    panels: list[Panel] = [receptor_diagram(f"Coupled {model.coupling}", model.coupling)]
    for (x, y), density in zip(PAIR_PLANES, cloud.densities, strict=True):
        panels.append(Chart(f"P({y}, {x})", x, y, density=density))
    of_a = cloud.found["correlation_a"]
    of_m = cloud.found["correlation_m"]
    return Drawing(panels, [f"Correlation of a1 and a2: {of_a}; of m1 and m2: {of_m}."])


def coupling_strengths(source: DataSource, model: Model) -> Drawing:
    """The error and the cost of a pair, with a curve for each k."""
    comparison = _compared_with_one_unit(source, model)
    panels = [
        comparison.chart("(i) error against cost", "dissipation", "error"),
        comparison.chart("(ii) cost", "s", "dissipation", x_log=True),
        comparison.chart("(iii) error", "s", "error", x_log=True),
    ]
    largest_shift = max(comparison.extra_errors(model.k)["extra error"], key=abs)
    notes = [
        f"{_CHOICES} k = {model.k:g} moves the error by up to {largest_shift:+.3f}: see 5c.",
        _note_on_lines(comparison.pairs),
    ]
    return Drawing(panels, notes)


def _note_on_lines(pairs: Table) -> str:
    tables = [pairs.where(k=k) for k in _STRENGTHS]
    fits = [fit_line(table["dissipation"], table["error"]) for table in tables]
    slopes = ", ".join(f"{fit.parameters['slope']:.1f}" for fit in fits)
    r_squared = ", ".join(f"{fit.r_squared:.3f}" for fit in fits)
    return f"Lines through (i), as k rises: slopes {slopes}; R^2 = {r_squared}."


def couplings_compared(source: DataSource, model: Model) -> Drawing:
    """The error of a pair, with a curve for each kind of coupling."""
    by_stimulus = []
    by_strength = []
    magnified = []
    for colour, coupling in enumerate(("activity", "methylation")):
        comparison = _compared_with_one_unit(source, model.replace(coupling=coupling))
        by_stimulus += joined_points(comparison.pairs.where(k=model.k), "s", "error", coupling, colour)
        by_strength += joined_points(comparison.pairs.where(s=model.s), "k", "error", coupling, colour)
        magnified += joined_points(comparison.extra_errors(model.k), "s", "extra error", coupling, colour)
    magnified.append(level_line("", _STIMULI[1:], level=0, name="one unit"))
    panels = [
        Chart(f"(i) k = {model.k:g}", "s", "error", by_stimulus, x_log=True),
        Chart(f"(ii) s = {model.s:g}", "k", "error", by_strength),
        Chart("(i) again, less one unit", "s", "extra error", magnified, x_log=True),
    ]
    return Drawing(panels, [f"{_CHOICES} The third panel is our own: the pair's error minus one unit's."])


RECIPES = [
    Recipe(
        name="4a",
        title="A pair with coupled activities",
        notice="The activities move as one. The methylations then drift apart, one up as the other goes "
        "down.",
        model=Model(s=100, coupling="activity", k=2000),
        draw=planes,
    ),
    Recipe(
        name="4b",
        title="A pair with coupled methylations",
        notice="The methylations move as one, while each activity keeps its own fast noise.",
        model=Model(s=100, coupling="methylation", k=2000),
        draw=planes,
    ),
    Recipe(
        name="5a",
        title="Cost and accuracy with coupled activities",
        notice="Coupling lowers the cost from that of two units to that of one, or below. It raises the "
        "error a little, at the threshold and in saturation.",
        model=SOFT.replace(s=3000, coupling="activity", k=2000),
        draw=coupling_strengths,
    ),
    Recipe(
        name="5b",
        title="Cost and accuracy with coupled methylations",
        notice="Coupling lowers the cost towards that of one unit, and near the threshold lowers the error "
        "too.",
        model=SOFT.replace(s=3000, coupling="methylation", k=2000),
        draw=coupling_strengths,
    ),
    Recipe(
        name="5c",
        title="The two couplings compared",
        notice="Sharing the slow variable is the more accurate, most of all at the threshold and in "
        "saturation.",
        model=SOFT.replace(s=3000, coupling="methylation", k=2000),
        draw=couplings_compared,
    ),
]
