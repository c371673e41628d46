"""Figures S2 to S4 of the paper's supplement, and the ten-state receptor that it compares itself with.

The words are these:
    s: the stimulus. a0: the setpoint, to which the receptor's activity should return.
    error: how far the mean activity stays from a0, as a share of a0.
    dissipation: the heat given off per time. The ten-state receptor's cost is its entropy production.
    m: the methylation, with the mean <m>. To adapt it must reach m*, but it has walls at 0 and m0. Walls
        reflect, or are soft and push back gradually. In the *bulk* m is far from both.
    beta: the driving by fuel, from 0 to 1. The receptor adapts only above beta_c.
    gamma: sets the driving of the ten-state receptor (exact/discrete.py), from 1 (none) down towards 0.

Each of `RECIPES` names the function that draws it. A scan has two tables, `simulated` and `solved` (exact).
"""

from dataclasses import replace

import numpy as np

from adaptsim.draw.chart import EXACT_COLOUR, Chart, Series
from adaptsim.exact.formulas import closed_forms
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import (
    SPAN_OF_DISSIPATION,
    SPAN_OF_ERROR,
    ends_of,
    fitted_line,
    joined_points,
    level_line,
    one_of_several,
    points_on_curve,
)
from adaptsim.paper.figures.words import COST, ERROR, METHODS, WALLS
from adaptsim.paper.fits import fit_line
from adaptsim.paper.scans import (
    SOFT,
    against_driving,
    against_stimulus,
    discrete_against_driving,
    discrete_against_stimulus,
)
from adaptsim.results.figure_table import worded

_SPANS_OF_ACCURACY = {"general": (3, 6.7), "symmetric": (14, 33)}  # the axes of S4, for each kind of setpoint


def both_walls(source: DataSource, model: Model) -> Drawing:
    soft = against_stimulus(source, model.replace(walls="soft"))
    reflect = against_stimulus(source, model.replace(walls="reflect"))

    def panel(x: str, y: str) -> Chart:
        series = [
            *one_of_several(soft, x, y, "soft", colour=0, label="soft walls"),
            *one_of_several(reflect, x, y, "reflect", colour=1, label="reflecting walls"),
        ]
        return Chart(f"{y} against {x}", x, y, series)

    panels = [
        replace(panel("s", "error"), x_log=True, y_span=SPAN_OF_ERROR),
        replace(panel("s", "dissipation"), x_log=True, y_log=True, y_span=(0.007, 0.13)),
        replace(panel("dissipation", "error"), x_span=SPAN_OF_DISSIPATION, y_span=SPAN_OF_ERROR),
    ]
    excess = soft.solved["dissipation"][-1] / reflect.solved["dissipation"][-1] - 1
    note = f"At s = 1e6 soft walls dissipate {excess:.0%} more."
    return Drawing([worded(chart, "") for chart in panels], [note])


def mean_methylation(source: DataSource, model: Model) -> Drawing:
    scan = against_stimulus(source, model)
    s = scan.solved["s"]
    m_star = [closed_forms.m_star(each) for each in variations(model, s=s)]
    series = [
        Series("needed to adapt, m*", s, m_star, "dashed", colour=1, name="m*"),
        level_line("the wall, m0", s, model.m0, name="m0"),
        *points_on_curve(scan, "s", "mean_m"),
    ]
    return Drawing([worded(Chart("", "s", "<m>", series, x_log=True, y_span=(2, 7.1)), "")])


def energy_speed_accuracy(source: DataSource, model: Model) -> Drawing:
    """What accuracy costs as beta varies. The paper expects a cost that is linear in -ln(error)."""
    setpoints = {"general": model.a0, "symmetric": 0.5}
    panels = []
    errors = []
    r_squared = []
    for colour, (kind, a0) in enumerate(setpoints.items()):
        solved = against_driving(source, model.replace(a0=a0))
        accuracy = -np.log(solved["error"])
        fit = fit_line(accuracy, solved["dissipation"])
        relation = [
            fitted_line(fit, ends_of(accuracy)),
            Series("exact", accuracy, solved["dissipation"], "points", EXACT_COLOUR),
        ]
        chart = Chart(f"a0 = {a0:g}, {kind}", "-ln(error)", "dissipation", relation)
        chart = replace(chart, x_span=_SPANS_OF_ACCURACY[kind], y_span=(0.012, 0.075))
        panels.append(worded(chart, f"setpoint a0 = {a0:g}"))
        errors += joined_points(solved, "beta", "error", f"a0 = {a0:g}", colour, label=f"exact, a0 = {a0:g}")
        r_squared.append(f"{fit.r_squared:.3f}")
    chart = Chart("error against driving", "beta", "error", errors, y_log=True, y_span=(1e-15, 0.3))
    panels.append(worded(chart, "both setpoints"))
    note = (
        f"The straight lines have R^2 = {' and '.join(r_squared)}. At a0 = 0.5 symmetry cancels the error, "
        "and only the far walls of m leave any. Every beta here is enough to adapt."
    )
    return Drawing(panels, [note])


def discrete_receptor(source: DataSource, model: Model) -> Drawing:
    """The ten-state receptor's error against its cost, as s varies and as gamma does.

    It is solved in a moment, so `source` is not used. Nor is `model`, which is only the one to open in the
    lab.
    """
    cost, error = discrete_against_stimulus(gamma=0.01)
    fit = fit_line(cost, error)
    by_stimulus = [fitted_line(fit, cost), Series("exact", cost, error, "points", EXACT_COLOUR)]

    cost, error = discrete_against_driving(s=182)
    by_driving = [Series("exact", cost, error, "points", EXACT_COLOUR)]

    s_varies = Chart("s from 200 to 1e6 uM, gamma = 0.01", "entropy production", "error", by_stimulus)
    gamma_varies = Chart(
        "gamma from 1 to 1e-4, s = 182 uM", "entropy production", "error", by_driving, y_log=True
    )
    panels = [
        worded(s_varies, "the stimulus rises to the left"),
        worded(gamma_varies, "the driving rises to the right"),
    ]
    notes = [
        "First panel: stimulus s from 200 to 1e6 micromolar, at gamma = 0.01. Second: gamma from 1 to 1e-4, "
        f"at s = 182 micromolar. Straight line: {fit}.",
        "We chose the ranges. The error is taken from a setpoint of 1/2, and levels off at strong driving.",
    ]
    return Drawing(panels, notes)


RECIPES = [
    Recipe(
        name="S2",
        title="Soft against reflecting walls",
        notice="The two kinds of wall give nearly the same curves. Only at the strongest stimuli, which "
        "press the receptor against them, do soft walls cost more.",
        key=f"{WALLS} A soft wall pushes back gradually, and a reflecting one at once. {ERROR} {COST} "
        f"{METHODS}",
        model=SOFT.replace(s=5e4),
        draw=both_walls,
    ),
    Recipe(
        name="S3",
        title="Mean methylation against m*",
        notice="The mean methylation rises as far as adapting needs, until the wall stops it.",
        key=f"{WALLS} m* is the m that would bring the activity back to its setpoint. {METHODS}",
        model=SOFT.replace(s=3000),
        draw=mean_methylation,
    ),
    Recipe(
        name="S4",
        title="The energy-speed-accuracy relation",
        notice="More driving buys accuracy: the cost grows with -ln(error) along a line that bends only a "
        "little. The tiny errors need a setpoint of exactly 0.5.",
        key="Driving beta: how hard fuel pushes the receptor, from 0 to 1. Each point is one beta, solved "
        f"exactly; solid lines only join them. {ERROR} {COST}",
        model=Model(beta=0.5, a0=0.4),
        draw=energy_speed_accuracy,
    ),
    Recipe(
        name="discrete",
        title="The ten-state receptor",
        notice="In this simpler model too, a stronger stimulus raises the error and lowers the cost. More "
        "driving costs more, and lowers the error.",
        key="This receptor is on or off, and has five levels of methylation. Its cost is its entropy "
        "production: heat per time, over the temperature. gamma sets the driving by fuel, from 1 (none) "
        "towards 0. Error: how far the mean activity stays from its setpoint, as a share of that.",
        model=Model(s=3000),
        draw=discrete_receptor,
    ),
]
