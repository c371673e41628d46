"""Figures 4 and 5: coupled pairs."""

from adaptsim.draw.chart import GREY, Chart, Network, Series
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import SOFT, Drawing, Recipe, joined_points
from adaptsim.paper.fits import fit_line
from adaptsim.results.table import Table
from adaptsim.results.table_charts import table_series
from adaptsim.walkers.histogram import PAIR_PLANES

_STRENGTHS = [0, 100, 500, 2000]
_STIMULI = [100, 1000, 2000, 3000, 5000, 1e4, 2e4, 5e4]
_CHOICES = "We chose k and s. Points are simulated, and lines join them."


def planes(source: DataSource, model: Model) -> Drawing:
    found, densities, _ = source.sampled(model, PAIR_PLANES)
    charts = [
        Chart(f"P({y}, {x})", x, y, density=density)
        for (x, y), density in zip(PAIR_PLANES, densities, strict=True)
    ]
    notes = [f"Correlation of a1 and a2: {found['correlation_a']}; of m1 and m2: {found['correlation_m']}."]
    return Drawing([Network(f"Coupled {model.coupling}", model.coupling), *charts], notes)


def _extra_errors(table: Table, single: Table) -> Table:
    """The error above that of one unit, which would be lost in the steep rise of both with s.

    The weakest stimulus is left out: the error there is only the noise of sampling.
    """
    alone = {row["s"]: row["error"] for row in single}
    rows = [
        row
        | {"extra error": row["error"] - alone[row["s"]], "extra error_uncertainty": row["error_uncertainty"]}
        for row in table
        if row["s"] > min(alone)
    ]
    return Table([*table.columns, "extra error", "extra error_uncertainty"], rows)


def pair_tables(source: DataSource, model: Model) -> tuple[Table, Table]:
    """Simulated pairs, and one exact unit at the same stimuli, so that their lines cut the same corners."""
    pairs = source.simulated(variations(model, k=_STRENGTHS, s=_STIMULI))
    single = source.solved(variations(model.single_unit(), s=_STIMULI))
    return pairs, single


def coupling_strengths(source: DataSource, model: Model) -> Drawing:
    table, single = pair_tables(source, model)
    panels = []
    for title, x, y in (
        ("(i) error against cost", "dissipation", "error"),
        ("(ii) cost", "s", "dissipation"),
        ("(iii) error", "s", "error"),
    ):
        series = [table_series(single, x, y, "one unit", "dashed", GREY, "one unit, exact")]
        for colour, k in enumerate(_STRENGTHS):
            series += joined_points(table.where(k=k), x, y, f"k = {k}", colour)
        panels.append(Chart(title, x, y, series, x_log=x == "s"))
    fits = [fit_line(table.where(k=k)["dissipation"], table.where(k=k)["error"]) for k in _STRENGTHS]
    slopes = ", ".join(f"{fit.parameters['slope']:.1f}" for fit in fits)
    quality = ", ".join(f"{fit.r_squared:.3f}" for fit in fits)
    shifts = _extra_errors(table.where(k=model.k), single)["extra error"]
    largest_shift = max(shifts, key=abs)
    notes = [
        f"{_CHOICES} k = {model.k:g} moves the error by up to {largest_shift:+.3f}: see 5c.",
        f"Lines through (i), as k rises: slopes {slopes}; R^2 = {quality}.",
    ]
    return Drawing(panels, notes)


def couplings_compared(source: DataSource, model: Model) -> Drawing:
    by_stimulus = []
    by_strength = []
    magnified = []
    for colour, name in enumerate(("activity", "methylation")):
        table, single = pair_tables(source, model.replace(coupling=name))
        strongest = table.where(k=model.k)
        by_stimulus += joined_points(strongest, "s", "error", name, colour)
        by_strength += joined_points(table.where(s=model.s), "k", "error", name, colour)
        magnified += joined_points(_extra_errors(strongest, single), "s", "extra error", name, colour)
    magnified.append(Series("", [_STIMULI[1], _STIMULI[-1]], [0, 0], "dashed", GREY, name="one unit"))
    panels = [
        Chart(f"(i) k = {model.k:g}", "s", "error", by_stimulus, x_log=True),
        Chart(f"(ii) s = {model.s:g}", "k", "error", by_strength),
        Chart("(i) again, less one unit", "s", "extra error", magnified, x_log=True),
    ]
    return Drawing(panels, [f"{_CHOICES} The third panel is our own: the pair's error minus one unit's."])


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
        "Coupling lowers the cost from that of two units to that of one, or below. It raises the "
        "error a little, at the threshold and in saturation.",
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
        "Sharing the slow variable is the more accurate, most of all at the threshold and in saturation.",
        SOFT.replace(s=3000, coupling="methylation", k=2000),
        couplings_compared,
    ),
]
