"""Figures 4 and 5: pairs of units, whose activities or methylations are coupled with the strength k.

The words are these:
    unit: one receptor. Its activity a responds to the stimulus s, and its methylation m adapts.
    error: how far the mean of a is from its setpoint, as a share of that.
    cost, or dissipation: the heat given off per time, by both units together.
    bulk, threshold, saturation: stimuli at which m is far from the walls of its range, just reaches the upper
        one, and is pressed against it. SOFT is the model whose walls push back gradually.

Each of `RECIPES` names the function that draws it. That gets its numbers from a `DataSource`.
"""

from functools import partial
from typing import NamedTuple

from adaptsim.draw.chart import EXACT_COLOUR, Chart, Panel, Series
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import SPAN_OF_ERROR, joined_points, level_line
from adaptsim.paper.figures.words import COST, DENSITY, ERROR, JOINED, UNITS
from adaptsim.paper.fits import fit_line
from adaptsim.paper.scans import SOFT
from adaptsim.results.figure_table import worded
from adaptsim.results.network import receptor_diagram
from adaptsim.results.table import Table
from adaptsim.results.table_charts import table_series
from adaptsim.walkers.histogram import PAIR_PLANES

_STRENGTHS = [0, 100, 500, 2000]  # from none to what the paper calls strong coupling
_STIMULI = [100, 1000, 2000, 3000, 5000, 1e4, 2e4, 5e4]  # from the bulk to saturation
_BETWEEN_TURNS = 2e4  # no curve turns at this stimulus, so a quick figure does without it
_SPAN_OF_COST = (0, 0.24)  # of two units
_WHY_IT_HOOKS = (
    "The hook: under a weak stimulus the methylations drift apart (see 4a), which saves heat. "
    "Nearer their wall they have no room to."
)
_TITLES_OF_PLANES = {
    ("m1", "a1"): "unit 1",
    ("m2", "a2"): "unit 2",
    ("a1", "a2"): "both activities",
    ("m1", "m2"): "both methylations",
}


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

    def curves(self, x: str, y: str) -> list[Series]:
        """That of one unit, and one for each k."""
        series = [table_series(self.single, x, y, "one unit, exact", "line", EXACT_COLOUR)]
        for colour, k in enumerate(_STRENGTHS):
            series += joined_points(self.pairs.where(k=k), x, y, f"k = {k}", colour)
        return series


def _compared_with_one_unit(source: DataSource, model: Model) -> _Comparison:
    stimuli = source.pick(full=_STIMULI, quick=[s for s in _STIMULI if s != _BETWEEN_TURNS])
    pairs = source.simulated(variations(model, k=_STRENGTHS, s=stimuli))
    single = source.solved(variations(model.single_unit(), s=stimuli))
    return _Comparison(pairs, single)


def planes(source: DataSource, model: Model) -> Drawing:
    """The wiring of a pair, and its probability density P for four choices of two of its variables."""
    cloud = source.sampled(model, PAIR_PLANES)
    panels: list[Panel] = [receptor_diagram(f"Coupled {model.coupling}", model.coupling)]
    for (x, y), density in zip(PAIR_PLANES, cloud.densities, strict=True):
        chart = Chart(f"P({y}, {x})", x, y, density=density)
        panels.append(worded(chart, _TITLES_OF_PLANES[x, y]))
    of_a = cloud.found["correlation_a"]
    of_m = cloud.found["correlation_m"]
    return Drawing(
        panels, [f"Correlation, from -1 (opposed) to 1 (as one), of a1 and a2: {of_a}; of m1 and m2: {of_m}."]
    )


def coupling_strengths(source: DataSource, model: Model) -> Drawing:
    """The error and the cost of a pair, with a curve for each k."""
    comparison = _compared_with_one_unit(source, model)
    both = comparison.curves("dissipation", "error")
    costs = comparison.curves("s", "dissipation")
    errors = comparison.curves("s", "error")
    trade_off = Chart(
        "(i) error against cost", "dissipation", "error", both, x_span=_SPAN_OF_COST, y_span=SPAN_OF_ERROR
    )
    cost = Chart("(ii) cost", "s", "dissipation", costs, x_log=True, y_span=_SPAN_OF_COST)
    error = Chart("(iii) error", "s", "error", errors, x_log=True, y_span=SPAN_OF_ERROR)
    panels = [
        worded(trade_off, "s rises towards the top"),
        worded(cost, "the cost of both units"),
        worded(error, "nearly alike for every k"),
    ]
    largest_shift = max(comparison.extra_errors(model.k)["extra error"], key=abs)
    note = (
        f"We chose k and s. k = {model.k:g} moves the error by up to {largest_shift:+.3f}: see 5c. "
        f"{_note_on_lines(comparison.pairs)}"
    )
    notes = [note, _WHY_IT_HOOKS] if model.coupling == "activity" else [note]
    return Drawing(panels, notes)


def _note_on_lines(pairs: Table) -> str:
    tables = [pairs.where(k=k) for k in _STRENGTHS]
    fits = [fit_line(table["dissipation"], table["error"]) for table in tables]
    slopes = ", ".join(f"{fit.parameters['slope']:.1f}" for fit in fits)
    r_squared = ", ".join(f"{fit.r_squared:.3f}" for fit in fits)
    return f"Straight lines fitted to the first panel, as k rises: slopes {slopes}; R^2 = {r_squared}."


def couplings_compared(source: DataSource, model: Model) -> Drawing:
    """The error of a pair, with a curve for each kind of coupling."""
    by_stimulus = []
    by_strength = []
    magnified = []
    for colour, coupling in enumerate(("activity", "methylation")):
        comparison = _compared_with_one_unit(source, model.replace(coupling=coupling))
        curve = partial(joined_points, name=coupling, colour=colour, label=f"coupled by {coupling}")
        by_stimulus += curve(comparison.pairs.where(k=model.k), "s", "error")
        by_strength += curve(comparison.pairs.where(s=model.s), "k", "error")
        magnified += curve(comparison.extra_errors(model.k), "s", "extra error")
    magnified.append(level_line("one unit", _STIMULI[1:], level=0))
    against_s = Chart(f"(i) k = {model.k:g}", "s", "error", by_stimulus, x_log=True, y_span=SPAN_OF_ERROR)
    against_k = Chart(f"(ii) s = {model.s:g}", "k", "error", by_strength, y_span=(0.1, 0.16))
    extra = Chart(
        "(i) again, less one unit", "s", "extra error", magnified, x_log=True, y_span=(-0.045, 0.045)
    )
    panels = [
        worded(against_s, f"a strong link, k = {model.k:g}"),
        worded(against_k, f"at the stimulus s = {model.s:g}"),
        worded(extra, f"over one unit's, k = {model.k:g}"),
    ]
    note = (
        "We chose k and s. The third panel is our own: the pair's error in the first, minus that of one unit."
    )
    return Drawing(panels, [note])


RECIPES = [
    Recipe(
        name="4a",
        title="A pair with coupled activities",
        notice="The two activities move as one: their cloud is a thin rising streak. The methylations then "
        "drift apart, one up as the other goes down.",
        key=f"{UNITS} {DENSITY} All is simulated.",
        model=Model(s=100, coupling="activity", k=2000),
        draw=planes,
    ),
    Recipe(
        name="4b",
        title="A pair with coupled methylations",
        notice="The two methylations move as one: their cloud is a thin rising streak. Each activity keeps "
        "its own fast noise, so their cloud is broad, and hardly tilted.",
        key=f"{UNITS} {DENSITY} All is simulated.",
        model=Model(s=100, coupling="methylation", k=2000),
        draw=planes,
    ),
    Recipe(
        name="5a",
        title="Cost and accuracy with coupled activities",
        notice="A stronger link lowers the pair's cost to that of one unit, or below, and raises the error "
        "a little. At k = 2000 the cost first rises with s, so that curve hooks back at its foot.",
        key=f"{UNITS} {ERROR} {COST} {JOINED}",
        model=SOFT.replace(s=3000, coupling="activity", k=2000),
        draw=coupling_strengths,
    ),
    Recipe(
        name="5b",
        title="Cost and accuracy with coupled methylations",
        notice="A stronger link lowers the pair's cost towards that of one unit. It also lowers the error a "
        "little, where that begins to rise.",
        key=f"{UNITS} {ERROR} {COST} {JOINED}",
        model=SOFT.replace(s=3000, coupling="methylation", k=2000),
        draw=coupling_strengths,
    ),
    Recipe(
        name="5c",
        title="The two couplings compared",
        notice="A pair with coupled methylations has the smaller error. The gap is slight, and widest where "
        "the error begins to rise and at the strongest stimuli.",
        key=f"{UNITS} {ERROR} {JOINED}",
        model=SOFT.replace(s=3000, coupling="methylation", k=2000),
        draw=couplings_compared,
    ),
]
