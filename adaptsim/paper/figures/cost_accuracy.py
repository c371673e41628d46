"""Figure 3 and the supplement: the two relations between cost and accuracy."""

import numpy as np

from adaptsim.draw.chart import GREY, Chart, Series
from adaptsim.exact.discrete import solve_discrete
from adaptsim.exact.formulas import closed_forms, linear
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import SOFT, Drawing, Recipe, joined_points, points_on_curve
from adaptsim.paper.figures.working_range import against_stimulus, approximate_dissipations
from adaptsim.paper.fits import Fit, fit_line
from adaptsim.results.table import Table


def cost_against_accuracy(source: DataSource, model: Model) -> Drawing:
    simulated, solved = against_stimulus(source, model)
    fit, ends = fit_line(simulated["dissipation"], simulated["error"]), simulated["dissipation"][[0, -1]]
    expanded = source.computed(_expanded, model, solved["s"].tolist(), exact=True) or np.full(
        len(solved), np.nan
    )
    series = [
        Series("W^a (no walls)", approximate_dissipations(model, solved), solved["error"], "dashed", 1),
        Series("W^e (with walls)", expanded, solved["error"], "dashed", 2),
        Series("straight line", ends, fit(ends), "dashed", GREY),
        *points_on_curve(simulated, solved, "dissipation", "error"),
    ]
    return Drawing(
        [Chart("s from 100 (lower right) to 1e6", "dissipation", "error", series)], [f"Line: {fit}."]
    )


def _expanded(model: Model, stimuli: list[float]) -> list[float]:
    return [linear.expanded_dissipation(model.replace(s=s)) for s in stimuli]


def distribution(source: DataSource, model: Model) -> Drawing:
    found, (density,), _ = source.sampled(model, [("m", "a")])
    a, m = closed_forms.wall_fixed_point(model)
    series = [
        Series("(a^c, m^c)", [m], [a], "points", 1),
        Series("mean", [found["mean_m"].value], [found["mean_a"].value], "points", 3),
    ]
    notes = [f"(a^c, m^c) = ({a:.4f}, {m:.4f}); <a> = {found['mean_a']}, <m> = {found['mean_m']}."]
    return Drawing(
        [Chart(f"P(a, m) at s = {model.s:g}, simulated", "m", "a", series, density=density)], notes
    )


def both_walls(source: DataSource, model: Model) -> Drawing:
    tables = {walls: against_stimulus(source, model.replace(walls=walls)) for walls in ("soft", "reflect")}
    panels = []
    for x, y in (("s", "error"), ("s", "dissipation"), ("dissipation", "error")):
        pairs = [points_on_curve(*tables[walls], x, y, walls, colour) for colour, walls in enumerate(tables)]
        panels.append(
            Chart(f"{y} against {x}", x, y, pairs[0] + pairs[1], x_log=x == "s", y_log=y == "dissipation")
        )
    soft, reflect = (solved["dissipation"][-1] for _, solved in tables.values())
    return Drawing(
        panels,
        [
            "Points are simulated, lines exact. "
            f"At s = 1e6 soft walls dissipate {soft / reflect - 1:.0%} more."
        ],
    )


def mean_methylation(source: DataSource, model: Model) -> Drawing:
    simulated, solved = against_stimulus(source, model)
    s = solved["s"]
    series = [
        Series("m*", s, [closed_forms.m_star(model.replace(s=each)) for each in s], "dashed", 1),
        Series("m0", s[[0, -1]], [model.m0] * 2, "dashed", GREY),
        *points_on_curve(simulated, solved, "s", "mean_m"),
    ]
    return Drawing([Chart("", "s", "<m>", series, x_log=True)])


def against_driving(source: DataSource, model: Model) -> tuple[Table, Fit]:
    """Exact results, and the line of dissipation against -ln(error).

    The driving starts where the cloud has settled on the stable fixed point, and ends before the error at
    a0 = 0.5 is lost in rounding.
    """
    solved = source.solved(variations(model, beta=np.linspace(0.45, 0.8, 8).round(2)))
    return solved, fit_line(-np.log(solved["error"]), solved["dissipation"])


def energy_speed_accuracy(source: DataSource, model: Model) -> Drawing:
    panels, errors, quality = [], [], []
    for colour, (a0, kind) in enumerate({model.a0: "general", 0.5: "symmetric"}.items()):
        solved, fit = against_driving(source, model.replace(a0=a0))
        accuracy = -np.log(solved["error"])
        relation = [
            Series("straight line", accuracy[[0, -1]], fit(accuracy[[0, -1]]), "dashed", GREY),
            Series("exact", accuracy, solved["dissipation"], "points", colour),
        ]
        panels.append(Chart(f"a0 = {a0:g}, {kind}", "-ln(error)", "dissipation", relation))
        errors += joined_points(solved, "beta", "error", f"a0 = {a0:g}", colour)
        quality.append(f"{fit.r_squared:.3f}")
    notes = [
        f"The lines have R^2 = {' and '.join(quality)}. At a0 = 0.5 symmetry cancels the error in the "
        "bulk, and only the far walls leave any. All points are solved, and lie above beta_c."
    ]
    return Drawing([*panels, Chart("error against driving", "beta", "error", errors, y_log=True)], notes)


def discrete_against_stimulus(gamma: float = 0.01) -> tuple[np.ndarray, np.ndarray]:
    """Entropy production and error of the ten-state receptor, as the stimulus grows."""
    states = [solve_discrete(s, gamma) for s in np.geomspace(200, 1e6, 20)]
    return np.array([state.entropy_production for state in states]), np.array(
        [state.error for state in states]
    )


def discrete_receptor(source: DataSource, model: Model) -> Drawing:
    cost, error = discrete_against_stimulus()
    fit, states = fit_line(cost, error), [solve_discrete(182, gamma) for gamma in np.geomspace(1e-4, 1, 20)]
    by_stimulus = [
        Series("straight line", cost, fit(cost), "dashed", GREY),
        Series("exact", cost, error, "points"),
    ]
    by_driving = [
        Series(
            "exact", [each.entropy_production for each in states], [each.error for each in states], "points"
        )
    ]
    panels = [
        Chart("s from 200 to 1e6 uM, gamma = 0.01", "entropy production", "error", by_stimulus),
        Chart("gamma from 1 to 1e-4, s = 182 uM", "entropy production", "error", by_driving, y_log=True),
    ]
    return Drawing(
        panels,
        [
            f"Line: {fit}.",
            "We chose the ranges. The error is taken from a setpoint of 1/2, and levels off at strong "
            "driving.",
        ],
    )


RECIPES = [
    Recipe(
        "3a",
        "Cost against accuracy",
        "As s grows, the error rises along a nearly straight line while the cost falls. "
        "W^a misses the walls; W^e feels them late, and then falls too low.",
        SOFT.replace(s=6000),
        cost_against_accuracy,
    ),
    Recipe(
        "3b",
        "Distribution inside the working range",
        "The cloud is nearly Gaussian, and its mean lies on the fixed point (a^c, m^c).",
        SOFT.replace(s=1000),
        distribution,
    ),
    Recipe(
        "3c",
        "Distribution beyond the working range",
        "The cloud is pressed into the corner and skewed, so its mean leaves (a^c, m^c).",
        SOFT.replace(s=5e4),
        distribution,
    ),
    Recipe(
        "S2",
        "Soft against reflecting walls",
        "The two agree in the bulk. In the corner a soft wall is about as thick as the cloud, and it "
        "costs more.",
        SOFT.replace(s=5e4),
        both_walls,
    ),
    Recipe(
        "S3",
        "Mean methylation against m*",
        "<m> follows m* until the wall stops it.",
        SOFT.replace(s=3000),
        mean_methylation,
    ),
    Recipe(
        "S4",
        "The energy-speed-accuracy relation",
        "More driving buys accuracy: the cost grows roughly as -ln(error), though the curve bends. "
        "The tiny errors need a0 = 0.5 exactly.",
        Model(beta=0.5, a0=0.4),
        energy_speed_accuracy,
    ),
    Recipe(
        "discrete",
        "The ten-state receptor",
        "Here too a stronger stimulus raises the error and lowers the cost, and more driving "
        "lowers the error.",
        Model(s=3000),
        discrete_receptor,
    ),
]
