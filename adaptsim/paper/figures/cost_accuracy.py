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
from adaptsim.paper.figures.series import ends_of, fitted_line, mark, points_on_curve
from adaptsim.paper.fits import fit_line
from adaptsim.paper.formulas import approximate_dissipations
from adaptsim.paper.scans import SOFT, against_stimulus


def cost_against_accuracy(source: DataSource, model: Model) -> Drawing:
    """The error against the dissipation along a scan of s, with both formulas and a fitted line."""
    scan = against_stimulus(source, model)
    simulated, solved = scan
    fit = fit_line(simulated["dissipation"], simulated["error"])
    expanded = source.computed(partial(_expanded_dissipations, model, solved["s"].tolist()), exact=True)
    if expanded is None:  # in a draft of the figure, it may not have been computed yet
        expanded = np.full(len(solved), np.nan)
    series = [
        Series(
            "W^a (no walls)", approximate_dissipations(model, solved), solved["error"], "dashed", colour=1
        ),
        Series("W^e (with walls)", expanded, solved["error"], "dashed", colour=2),
        fitted_line(fit, ends_of(simulated["dissipation"])),
        *points_on_curve(scan, "dissipation", "error"),
    ]
    chart = Chart("s from 100 (lower right) to 1e6", "dissipation", "error", series)
    return Drawing([chart], [f"Line: {fit}."])


def _expanded_dissipations(model: Model, stimuli: list[float]) -> np.ndarray:
    """W^e at each stimulus. This runs in a worker process."""
    return np.array([linear.expanded_dissipation(each) for each in variations(model, s=stimuli)])


def distribution(source: DataSource, model: Model) -> Drawing:
    """The probability density P(a, m), or cloud, of many simulated copies of the receptor."""
    cloud = source.sampled(model, [("m", "a")])
    mean_a = cloud.found["mean_a"]
    mean_m = cloud.found["mean_m"]
    a_c, m_c = closed_forms.wall_fixed_point(model)
    series = [mark("(a^c, m^c)", m=m_c, a=a_c, colour=1), mark("mean", m=mean_m.value, a=mean_a.value)]
    chart = Chart(f"P(a, m) at s = {model.s:g}, simulated", "m", "a", series, density=cloud.densities[0])
    return Drawing([chart], [f"(a^c, m^c) = ({a_c:.4f}, {m_c:.4f}); <a> = {mean_a}, <m> = {mean_m}."])


RECIPES = [
    Recipe(
        name="3a",
        title="Cost against accuracy",
        notice="As s grows, the error rises along a nearly straight line while the cost falls. W^a misses "
        "the walls; W^e feels them late, and then falls too low.",
        model=SOFT.replace(s=6000),
        draw=cost_against_accuracy,
    ),
    Recipe(
        name="3b",
        title="Distribution inside the working range",
        notice="The cloud is nearly Gaussian, and its mean lies on the fixed point (a^c, m^c).",
        model=SOFT.replace(s=1000),
        draw=distribution,
    ),
    Recipe(
        name="3c",
        title="Distribution beyond the working range",
        notice="The cloud is pressed into the corner and skewed, so its mean leaves (a^c, m^c).",
        model=SOFT.replace(s=5e4),
        draw=distribution,
    ),
]
