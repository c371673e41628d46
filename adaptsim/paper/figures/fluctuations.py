"""Beyond the paper: the entropy of single paths, and the flow of information.

The words are these:
    path: where one receptor goes in some duration. It produces the entropy ds (experiments/fluctuations).
    negative fraction: the share of paths with ds < 0.
    uncertainty ratio: Var(ds) / (2 <ds>), which theory holds at 1 or above.
    information flow: between the activity a and the methylation m. exact/steady/information.py defines it,
        and the entropy production of each of the two.
    beta: how hard fuel drives the receptor. Below beta_c, the adapted state is unstable.
"""

import math
from functools import partial
from itertools import pairwise

from adaptsim.draw.chart import GREY, Chart, Series, Span
from adaptsim.exact.formulas.closed_forms import beta_c
from adaptsim.experiments.fluctuations.durations import at_durations
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import joined_points, level_line
from adaptsim.paper.seeds import seed_of
from adaptsim.results.estimate import Estimate
from adaptsim.results.figure_table import worded
from adaptsim.results.quantities import label_of
from adaptsim.results.table import Table
from adaptsim.sweeps.point import Point

_DURATIONS = [0.003, 0.01, 0.03, 0.1, 0.3, 1]  # from well below 1 / omega_a to beyond the time of adaptation
# Closest together where m meets its wall. Figure S2 solves these too, so they cost nothing beside it.
_STIMULI = [100, 1000, 2000, 3000, 4500, 7000, 2e4, 1.5e5, 1e6]
_FURTHER_STIMULI = [1e4, 5e4]
_DRIVINGS = [0, 0.15, 0.3, 0.5, 0.75, 1]
_FURTHER_DRIVINGS = [0.4, 0.625, 0.875]

_REVERSAL_COLOUR = 4
_SPAN_OF_FLOW = (-1, 3.4)
_SPAN_OF_PRODUCTION = (0, 11.5)


def fluctuations(source: DataSource, model: Model) -> Drawing:
    """A column for the duration, one for the stimulus and one for the driving."""
    negative, ratio = _against_duration(source, model)

    stimuli = source.pick(full=sorted(_STIMULI + _FURTHER_STIMULI), quick=_STIMULI)
    of_stimuli = source.solved(variations(model, s=stimuli))
    flow_by_s = _flow(
        of_stimuli,
        "s",
        guides=[level_line("no flow", stimuli, 0), *_round_the_reversal(of_stimuli, _SPAN_OF_FLOW)],
    )
    production_by_s = _productions(
        of_stimuli, "s", guides=_round_the_reversal(of_stimuli, _SPAN_OF_PRODUCTION)
    )

    drivings = source.pick(full=sorted(_DRIVINGS + _FURTHER_DRIVINGS), quick=_DRIVINGS)
    of_drivings = source.solved(variations(model, beta=drivings))
    flow_by_beta = _flow(of_drivings, "beta", guides=[_threshold(model, _SPAN_OF_FLOW)])
    production_by_beta = _productions(of_drivings, "beta", guides=[_threshold(model, _SPAN_OF_PRODUCTION)])

    panels = [negative, flow_by_s, flow_by_beta, ratio, production_by_s, production_by_beta]
    held = (
        f"Unless varied, s = {model.s:g} and beta = {model.beta:g}. Lowering beta also slows adaptation, and "
        f"below the threshold of {beta_c(model):.2f} the adapted state is unstable."
    )
    return Drawing(panels, [held], models=[model])


def _against_duration(source: DataSource, model: Model) -> tuple[Chart, Chart]:
    walkers = source.pick(full=65536, quick=16384)
    seed = seed_of(Point(model, "simulate"), source.seed)
    found = source.computed(partial(at_durations, model, _DURATIONS, walkers, source.effort.resolution, seed))

    def panel(name: str, title: str, guide: Series, y_span: Span) -> Chart:
        unknown = [Estimate(math.nan, math.nan)] * len(_DURATIONS)
        estimates = [each[name] for each in found] if found else unknown
        values = [estimate.value for estimate in estimates]
        errors = [estimate.uncertainty for estimate in estimates]
        series = [
            guide,
            Series("", _DURATIONS, values, "line", name="simulated line"),
            Series("simulated", _DURATIONS, values, "points", y_error=errors),
        ]
        words = label_of(name)
        return worded(Chart(words, "duration", words, series, x_log=True, y_span=y_span), title)

    half = level_line("half", _DURATIONS, 0.5)
    bound = level_line("bound", _DURATIONS, 1)
    return (
        panel("negative_fraction", "entropy below 0", half, y_span=(0, 0.55)),
        panel("uncertainty_ratio", "Var(ds) / (2 <ds>)", bound, y_span=(0.95, 1.32)),
    )


def _flow(table: Table, x: str, guides: list[Series]) -> Chart:
    series = [*guides, *joined_points(table, x, "information_flow", "information flow", 3, label="exact")]
    chart = Chart(f"information flow: {x}", x, "information flow", series, x == "s", y_span=_SPAN_OF_FLOW)
    return worded(chart, "a learns if > 0")


def _productions(table: Table, x: str, guides: list[Series]) -> Chart:
    series = [
        *guides,
        *joined_points(table, x, "entropy_production_m", "of m", colour=2),
        *joined_points(table, x, "entropy_production_a", "of a", colour=1),
    ]
    y = "entropy production"
    chart = Chart(f"{y}: {x}", x, y, series, x_log=x == "s", y_span=_SPAN_OF_PRODUCTION)
    return worded(chart, "its two parts")


def _round_the_reversal(table: Table, y_span: Span) -> list[Series]:
    """Upright lines at the two stimuli between which the flow turns negative. The ticks are too far apart."""
    for below, above in pairwise(table):
        flows = [row.get("information_flow") or 0 for row in (below, above)]
        if flows[0] > 0 > flows[1]:
            label = f"s = {below['s']:g}, {above['s']:g}"
            return [
                Series(label, [below["s"]] * 2, y_span, "line", _REVERSAL_COLOUR, name="before the reversal"),
                Series("", [above["s"]] * 2, y_span, "line", _REVERSAL_COLOUR, name="after the reversal"),
            ]
    return []


def _threshold(model: Model, y_span: Span) -> Series:
    """An upright line at beta_c."""
    return Series("threshold", [beta_c(model)] * 2, y_span, "dashed", GREY, name="beta_c")


RECIPES = [
    Recipe(
        name="fluctuations",
        title="Single paths, and the flow of information",
        notice="Short paths often lower the entropy. Beyond the range of m, the information flow reverses.",
        key="A path is where one receptor goes in some duration. Uncertainty ratio: the variance of its "
        "entropy over twice the exact mean. Information flow: how fast the moves of the activity a add to "
        "what it tells of the methylation m. Points against the duration are from one simulation, +/- one "
        "standard deviation; the others are exact. Solid lines only join them. Between the two upright "
        "ones, the flow changes sign.",
        model=Model(),
        draw=fluctuations,
    ),
]
