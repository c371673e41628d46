"""Figure 3: how cost and accuracy change together as the stimulus s drives m into its wall.

A receptor adapts by moving its methylation m until its activity a is back at a setpoint. A wall ends the
range of m, and the *working range* is the stimuli for which m has room. The *error* is how far the mean <a>
stays from the setpoint, as a share of it. The cost, or *dissipation*, is the heat given off per time.

The paper has two formulas for the dissipation. W^a ignores the walls. W^e expands the forces, walls included,
about their fixed point (a^c, m^c), at which they vanish. SOFT is the model with the paper's soft walls.
"""

from functools import partial

import numpy as np

from adaptsim.draw.chart import Chart, Series
from adaptsim.exact.formulas import closed_forms, linear
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import (
    SPAN_OF_DISSIPATION,
    SPAN_OF_ERROR,
    ends_of,
    fitted_line,
    mark,
    points_on_curve,
)
from adaptsim.paper.figures.words import COST, DENSITY, ERROR, METHODS, WALLS
from adaptsim.paper.fits import fit_line
from adaptsim.paper.formulas import approximate_dissipations
from adaptsim.paper.scans import SOFT, against_stimulus
from adaptsim.results.figure_table import worded


def cost_against_accuracy(source: DataSource, model: Model) -> Drawing:
    """The error against the dissipation along a scan of s, with both formulas and a fitted line."""
    scan = against_stimulus(source, model)
    simulated, solved = scan
    fit = fit_line(simulated["dissipation"], simulated["error"])
    expanded = source.computed(partial(_expanded_dissipations, model, solved["s"].tolist()), exact=True)
    if expanded is None:  # in a draft of the figure, it may not have been computed yet
        expanded = np.full(len(solved), np.nan)
    without_walls = approximate_dissipations(model, solved)
    error = solved["error"]
    series = [
        Series("formula without walls", without_walls, error, "dashed", colour=1, name="W^a (no walls)"),
        Series("formula with walls", expanded, error, "dashed", colour=2, name="W^e (with walls)"),
        fitted_line(fit, ends_of(simulated["dissipation"])),
        *points_on_curve(scan, "dissipation", "error"),
    ]
    name = "s from 100 (lower right) to 1e6"
    chart = Chart(name, "dissipation", "error", series, x_span=SPAN_OF_DISSIPATION, y_span=SPAN_OF_ERROR)
    return Drawing([worded(chart, f"stimulus {name}")], [f"Straight line: {fit}."])


def _expanded_dissipations(model: Model, stimuli: list[float]) -> np.ndarray:
    """W^e at each stimulus. This runs in a worker process."""
    return np.array([linear.expanded_dissipation(each) for each in variations(model, s=stimuli)])


def distribution(source: DataSource, model: Model) -> Drawing:
    """The probability density P(a, m), or cloud, of many simulated copies of the receptor."""
    cloud = source.sampled(model, [("m", "a")])
    mean_a = cloud.found["mean_a"]
    mean_m = cloud.found["mean_m"]
    a_c, m_c = closed_forms.wall_fixed_point(model)
    series = [
        mark("fixed point", m=m_c, a=a_c, colour=1, name="(a^c, m^c)"),
        mark("mean", m=mean_m.value, a=mean_a.value),
    ]
    chart = Chart(f"P(a, m) at s = {model.s:g}, simulated", "m", "a", series, density=cloud.densities[0])
    note = f"The fixed point has a = {a_c:.4f} and m = {m_c:.4f}; the mean has a = {mean_a} and m = {mean_m}."
    return Drawing([worded(chart, f"simulated, at the stimulus s = {model.s:g}")], [note])


_KEY_OF_A_CLOUD = (
    f"{DENSITY} {WALLS} Working range: the stimuli for which m has room. Fixed point: where a receptor "
    "without noise would rest; the paper calls it (a^c, m^c)."
)


RECIPES = [
    Recipe(
        name="3a",
        title="Cost against accuracy",
        notice="As the stimulus grows, the error rises along a nearly straight line while the cost falls. "
        "The formula without walls stays too costly; that with walls falls late, and then too far.",
        key=f"{ERROR} {COST} {WALLS} The paper calls its two formulas for the cost W^a (without walls) and "
        f"W^e (with). {METHODS}",
        model=SOFT.replace(s=6000),
        draw=cost_against_accuracy,
    ),
    Recipe(
        name="3b",
        title="Distribution inside the working range",
        notice="The cloud of receptors is nearly a Gaussian bell. Its mean lies on the fixed point, so one "
        "mark covers the other.",
        key=_KEY_OF_A_CLOUD,
        model=SOFT.replace(s=1000),
        draw=distribution,
    ),
    Recipe(
        name="3c",
        title="Distribution beyond the working range",
        notice="The cloud is pressed against the walls at m = 4 and a = 0, and skewed, so its mean leaves "
        "the fixed point.",
        key=_KEY_OF_A_CLOUD,
        model=SOFT.replace(s=5e4),
        draw=distribution,
    ),
]
