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

import numpy as np

from adaptsim.draw.chart import Chart, Series
from adaptsim.exact.formulas import closed_forms
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import ends_of, fitted_line, joined_points, level_line, points_on_curve
from adaptsim.paper.fits import fit_line
from adaptsim.paper.scans import (
    SOFT,
    against_driving,
    against_stimulus,
    discrete_against_driving,
    discrete_against_stimulus,
)


def both_walls(source: DataSource, model: Model) -> Drawing:
    soft = against_stimulus(source, model.replace(walls="soft"))
    reflect = against_stimulus(source, model.replace(walls="reflect"))

    def panel(x: str, y: str, x_log: bool = False, y_log: bool = False) -> Chart:
        series = [
            *points_on_curve(soft, x, y, "soft", colour=0),
            *points_on_curve(reflect, x, y, "reflect", colour=1),
        ]
        return Chart(f"{y} against {x}", x, y, series, x_log=x_log, y_log=y_log)

    panels = [
        panel("s", "error", x_log=True),
        panel("s", "dissipation", x_log=True, y_log=True),
        panel("dissipation", "error"),
    ]
    excess = soft.solved["dissipation"][-1] / reflect.solved["dissipation"][-1] - 1
    note = f"Points are simulated, lines exact. At s = 1e6 soft walls dissipate {excess:.0%} more."
    return Drawing(panels, [note])


def mean_methylation(source: DataSource, model: Model) -> Drawing:
    scan = against_stimulus(source, model)
    s = scan.solved["s"]
    m_star = [closed_forms.m_star(each) for each in variations(model, s=s)]
    series = [
        Series("m*", s, m_star, "dashed", colour=1),
        level_line("m0", s, model.m0),
        *points_on_curve(scan, "s", "mean_m"),
    ]
    return Drawing([Chart("", "s", "<m>", series, x_log=True)])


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
            Series("exact", accuracy, solved["dissipation"], "points", colour),
        ]
        panels.append(Chart(f"a0 = {a0:g}, {kind}", "-ln(error)", "dissipation", relation))
        errors += joined_points(solved, "beta", "error", f"a0 = {a0:g}", colour)
        r_squared.append(f"{fit.r_squared:.3f}")
    panels.append(Chart("error against driving", "beta", "error", errors, y_log=True))
    note = (
        f"The lines have R^2 = {' and '.join(r_squared)}. At a0 = 0.5 symmetry cancels the error in the "
        "bulk, and only the far walls leave any. All points are solved, and lie above beta_c."
    )
    return Drawing(panels, [note])


def discrete_receptor(source: DataSource, model: Model) -> Drawing:
    """The ten-state receptor's error against its cost, as s varies and as gamma does.

    It is solved in a moment, so `source` is not used. Nor is `model`, which is only the one to open in the
    lab.
    """
    cost, error = discrete_against_stimulus(gamma=0.01)
    fit = fit_line(cost, error)
    by_stimulus = [fitted_line(fit, cost), Series("exact", cost, error, "points")]

    cost, error = discrete_against_driving(s=182)
    by_driving = [Series("exact", cost, error, "points")]

    panels = [
        Chart("s from 200 to 1e6 uM, gamma = 0.01", "entropy production", "error", by_stimulus),
        Chart("gamma from 1 to 1e-4, s = 182 uM", "entropy production", "error", by_driving, y_log=True),
    ]
    notes = [
        f"Line: {fit}.",
        "We chose the ranges. The error is taken from a setpoint of 1/2, and levels off at strong driving.",
    ]
    return Drawing(panels, notes)


RECIPES = [
    Recipe(
        name="S2",
        title="Soft against reflecting walls",
        notice="The two agree in the bulk. In the corner a soft wall is about as thick as the cloud, and it "
        "costs more.",
        model=SOFT.replace(s=5e4),
        draw=both_walls,
    ),
    Recipe(
        name="S3",
        title="Mean methylation against m*",
        notice="<m> follows m* until the wall stops it.",
        model=SOFT.replace(s=3000),
        draw=mean_methylation,
    ),
    Recipe(
        name="S4",
        title="The energy-speed-accuracy relation",
        notice="More driving buys accuracy: the cost grows roughly as -ln(error), though the curve bends. "
        "The tiny errors need a0 = 0.5 exactly.",
        model=Model(beta=0.5, a0=0.4),
        draw=energy_speed_accuracy,
    ),
    Recipe(
        name="discrete",
        title="The ten-state receptor",
        notice="Here too a stronger stimulus raises the error and lowers the cost, and more driving lowers "
        "the error.",
        model=Model(s=3000),
        draw=discrete_receptor,
    ),
]
