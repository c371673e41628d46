"""Figures 4 and 5: coupled pairs."""

from adaptsim.files.table import Table
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import SOFT, Drawing, Recipe, joined_points
from adaptsim.paper.fits import fit_line
from adaptsim.render.chart import GREY, PAIR_PLANES, Chart, Network
from adaptsim.render.table_charts import table_series

_STRENGTHS = [0, 100, 500, 2000]
_CHOICES = (
    "We chose k and s. Points are simulated, and lines join them. Extra error: the pair's minus one unit's."
)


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
    """Simulated pairs, and one exact unit at the same stimuli."""
    stimuli = source.pick([100, 1000, 2000, 3000, 5000, 1e4, 2e4, 5e4], [100, 2000, 3000, 5000, 1e4, 5e4])
    pairs = source.simulated(variations(model, k=_STRENGTHS, s=stimuli))
    single = source.solved(variations(model.single_unit(), s=stimuli))
    return pairs, single


def coupling_strengths(source: DataSource, model: Model) -> Drawing:
    table, single = pair_tables(source, model)
    panels = []
    for title, x, y, pairs, alone in (
        ("(i) error against cost", "dissipation", "error", table, single),
        ("(ii) cost", "s", "dissipation", table, single),
        (
            "(iii) change of error",
            "s",
            "extra error",
            _extra_errors(table, single),
            _extra_errors(single, single),
        ),
    ):
        series = [table_series(alone, x, y, "one unit", "dashed", GREY, "one unit, exact")]
        for colour, k in enumerate(_STRENGTHS):
            series += joined_points(pairs.where(k=k), x, y, f"k = {k}", colour)
        panels.append(Chart(title, x, y, series, x_log=x == "s"))
    fits = [fit_line(table.where(k=k)["dissipation"], table.where(k=k)["error"]) for k in _STRENGTHS]
    slopes = ", ".join(f"{fit.parameters['slope']:.1f}" for fit in fits)
    quality = ", ".join(f"{fit.r_squared:.3f}" for fit in fits)
    return Drawing(panels, [_CHOICES, f"Lines through (i), as k rises: slopes {slopes}; R^2 = {quality}."])


def couplings_compared(source: DataSource, model: Model) -> Drawing:
    by_stimulus, by_strength = [], []
    for colour, name in enumerate(("activity", "methylation")):
        table, single = pair_tables(source, model.replace(coupling=name))
        by_stimulus += joined_points(
            _extra_errors(table.where(k=model.k), single), "s", "extra error", name, colour
        )
        by_strength += joined_points(table.where(s=model.s), "k", "error", name, colour)
    by_stimulus.append(
        table_series(_extra_errors(single, single), "s", "extra error", "one unit", "dashed", GREY)
    )
    panels = [
        Chart(f"(i) k = {model.k:g}", "s", "extra error", by_stimulus, x_log=True),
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
        "Coupling lowers the cost from that of two units to about that of one. It raises the "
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
