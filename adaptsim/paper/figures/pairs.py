"""Figures 4 and 5: coupled pairs."""

from adaptsim.files.table import Table
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import SOFT, Drawing, Recipe, joined_points
from adaptsim.paper.figures.working_range import against_stimulus
from adaptsim.paper.fits import fit_line
from adaptsim.render.chart import GREY, PAIR_PLANES, Chart, Network
from adaptsim.render.table_charts import table_series

_STRENGTHS = [0, 100, 500, 2000]
_CHOICES = "We chose the values of k and s. Points are simulated; lines join them."


def planes(source: DataSource, model: Model) -> Drawing:
    run, densities = source.sampled(model, PAIR_PLANES)
    charts = [
        Chart(f"P({y}, {x})", x, y, density=density)
        for (x, y), density in zip(PAIR_PLANES, densities, strict=True)
    ]
    notes = [f"Correlation of a1 and a2: {run.correlation_a}; of m1 and m2: {run.correlation_m}."]
    return Drawing([Network(f"Coupled {model.coupling}", model.coupling), *charts], notes)


def pair_table(source: DataSource, model: Model) -> Table:
    stimuli = source.pick([100, 1000, 2000, 3000, 5000, 1e4, 2e4, 5e4], [100, 2000, 3000, 5000, 1e4, 5e4])
    return source.simulated(variations(model, k=_STRENGTHS, s=stimuli))


def coupling_strengths(source: DataSource, model: Model) -> Drawing:
    table, (_, single) = pair_table(source, model), against_stimulus(source, model.single_unit())
    single = Table(single.columns, [row for row in single if row["s"] <= 6e4])
    panels = []
    for number, x, y in (("i", "dissipation", "error"), ("ii", "s", "dissipation"), ("iii", "s", "error")):
        series = [table_series(single, x, y, "one unit, exact", "dashed", GREY)]
        for colour, k in enumerate(_STRENGTHS):
            series += joined_points(table.where(k=k), x, y, f"k = {k}", colour)
        panels.append(Chart(f"({number}) {y} against {x}", x, y, series, x_log=x == "s"))
    fits = {k: fit_line(table.where(k=k)["dissipation"], table.where(k=k)["error"]) for k in _STRENGTHS}
    return Drawing(panels, [_CHOICES, *(f"Line through (i) at k = {k}: {fit}." for k, fit in fits.items())])


def couplings_compared(source: DataSource, model: Model) -> Drawing:
    tables = {name: pair_table(source, model.replace(coupling=name)) for name in ("activity", "methylation")}
    by_stimulus, by_strength = [], []
    for colour, (name, table) in enumerate(tables.items()):
        by_stimulus += joined_points(table.where(k=model.k), "s", "error", name, colour)
        by_strength += joined_points(table.where(s=model.s), "k", "error", name, colour)
    panels = [
        Chart(f"(i) k = {model.k:g}", "s", "error", by_stimulus, x_log=True),
        Chart(f"(ii) s = {model.s:g}", "k", "error", by_strength),
    ]
    return Drawing(panels, [_CHOICES])


RECIPES = [
    Recipe(
        "4a",
        "A pair with coupled activities",
        "The activities move as one. The methylations then drift apart, one up as the other goes down.",
        Model(s=100, coupling="activity", k=2000),
        planes,
    ),
    Recipe(
        "4b",
        "A pair with coupled methylations",
        "The methylations move as one, while each activity keeps its own fast noise.",
        Model(s=100, coupling="methylation", k=2000),
        planes,
    ),
    Recipe(
        "5a",
        "Cost and accuracy with coupled activities",
        "Coupling lowers the cost from that of two units to below that of one, and raises the "
        "error a little.",
        SOFT.replace(s=3000, coupling="activity", k=2000),
        coupling_strengths,
    ),
    Recipe(
        "5b",
        "Cost and accuracy with coupled methylations",
        "Coupling lowers the cost towards that of one unit, and near the threshold lowers the error too.",
        SOFT.replace(s=3000, coupling="methylation", k=2000),
        coupling_strengths,
    ),
    Recipe(
        "5c",
        "The two couplings compared",
        "Sharing the slow variable is the more accurate, most of all where the wall is first felt.",
        SOFT.replace(s=3000, coupling="methylation", k=2000),
        couplings_compared,
    ),
]
