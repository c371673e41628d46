"""Figure 1: the model. Its activity a responds to the stimulus s, and its methylation m adapts.

The words are these:
    a0: the setpoint, to which a returns. m*: the m that takes it there. m runs from 0 to m0.
    beta: the driving by fuel, from 0 (equilibrium) to 1. T: the temperature, which sets the noise.
    walker: one simulated copy of the receptor. <a> and <m> are means over many, and P(a, m) is their density.
    phase portrait: the plane of m and a, with the forces and some paths that follow them.
    nullcline: a line in that plane on which a or m feels no force. `guides` gives these lines.
    fixed point: (m*, a0), where they cross. Above beta_c it is stable. Below, it is a saddle, from which
        paths slide away into two corners of the plane.

Each of `RECIPES` names the function that draws it. `source.computed` has a job done in a worker process. In a
draft of the figure, it gives None if the answer is not there yet.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from adaptsim.draw.chart import Arrows, Chart, Density, Series
from adaptsim.exact.formulas import closed_forms, linear
from adaptsim.exact.overlays import guides
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.exact.steady.solution import exact_density
from adaptsim.experiments.course.time_course import time_course
from adaptsim.model.forces import F_a, F_m
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import level_line, mark
from adaptsim.results.network import receptor_diagram
from adaptsim.walkers.ensemble import Ensemble

_STEP = Stimulus("step", fold=10)  # s jumps to ten times its value
_STEP_DURATION = 4  # long enough for a to come back

# The paths of a phase portrait start far from the nullcline, on both sides of it and of the fixed point.
_STARTS_OF_A = [0.95, 0.05, 0.95, 0.05]
_STARTS_OF_M = [0.5, 1.2, 1.9, 3.2]
_PATH_TIMES = np.append(0, np.geomspace(0.002, 30, 70))  # close at first, while the fast a moves

_SPREADING_TIME = 20  # by then walkers are in the corners, but far from their steady shares of them
_BINS_OF_M = 80
_BINS_OF_A = 40


class _InTheCorners(NamedTuple):
    """A distribution in equilibrium."""

    density: Density | None
    lower_share: float  # the probability that m is below m*, which is that of the lower corner


_NOT_YET_KNOWN = _InTheCorners(density=None, lower_share=np.nan)


def network(source: DataSource, model: Model) -> Drawing:
    return Drawing([receptor_diagram("One sensory unit")])


def step_response(source: DataSource, model: Model) -> Drawing:
    stepped = model.replace(s=model.s * _STEP.fold)
    time = np.linspace(0, _STEP_DURATION, num=401)
    of_s = [Series("s", time, [_STEP.value(model.s, each) for each in time])]
    of_a = [level_line("setpoint a0", time, model.a0)]
    of_m = [level_line("new m*", time, closed_forms.m_star(stepped))]
    notes = []

    walkers = source.effort.walkers
    job = partial(time_course, model, _STEP, duration=_STEP_DURATION, walkers=walkers, seed=source.seed)
    course = source.computed(job)
    if course is not None:
        of_a.append(Series("simulated", course.time, course.mean_a.value, y_error=course.mean_a.uncertainty))
        of_m.append(Series("simulated", course.time, course.mean_m.value, y_error=course.mean_m.uncertainty))
        source.warnings += course.warnings
        notes.append(
            f"We chose a step from s = {model.s:g} to {stepped.s:g}. "
            f"Peak response {course.peak_response}; adaptation time {course.adaptation_time}."
        )
    panels = [
        Chart("stimulus", "time", "s", of_s),
        Chart("activity", "time", "<a>", of_a),
        Chart("methylation", "time", "<m>", of_m),
    ]
    return Drawing(panels, notes, models=[model, stepped])


def phase_portrait(source: DataSource, model: Model) -> Drawing:
    noiseless = model.replace(T=0)
    series = list(guides(model, (0, model.m0)))
    paths = source.computed(partial(_paths, noiseless), exact=True)
    if paths is not None:
        series += paths
    kind = "stable" if closed_forms.is_stable(model) else "saddle"
    series.append(mark(f"fixed point ({kind})", m=closed_forms.m_star(model), a=model.a0))

    title = f"beta = {model.beta:g}, no noise"
    chart = Chart(title, "m", "a", series, x_span=(0, model.m0), y_span=(0, 1), arrows=_forces(model))
    rates = " and ".join(f"{rate:.3g}" for rate in linear.eigenvalues(model))
    note = f"Growth rates at the fixed point: {rates}. beta_c = {closed_forms.beta_c(model):.3f}."
    return Drawing([chart], [note], models=[noiseless])


def _forces(model: Model) -> Arrows:
    """The forces on m and on a as arrows, on a grid that keeps clear of the edges of the plane."""
    m = np.linspace(0.1, model.m0 - 0.1, num=16)
    a = np.linspace(0.05, 0.95, num=10)
    column_of_m = m[:, None]  # so that the forces have a row for each m, and a column for each a
    return Arrows("force", m, a, dx=F_m(model, a, column_of_m), dy=F_a(model, a, column_of_m))


def _paths(noiseless: Model) -> list[Series]:
    """The path in the plane from each of the starts."""
    count = len(_STARTS_OF_A)
    walkers = Ensemble(noiseless, count, start=(_STARTS_OF_A, _STARTS_OF_M))
    m = np.empty((count, len(_PATH_TIMES)))
    a = np.empty_like(m)
    for column, time in enumerate(_PATH_TIMES):
        walkers.advance(time - walkers.time)
        m[:, column] = walkers.m[0]  # walkers.m has a row for each coupled receptor, and here only one
        a[:, column] = walkers.a[0]
    paths = []
    for walker in range(count):
        label = "paths" if walker == 0 else ""  # one entry in the legend serves all
        paths.append(Series(label, m[walker], a[walker], name=f"path {walker + 1}"))
    return paths


def adapted_distribution(source: DataSource, model: Model) -> Drawing:
    cloud = source.sampled(model, [("m", "a")])
    density = cloud.densities[0]
    mean_a = cloud.found["mean_a"]
    mean_m = cloud.found["mean_m"]
    span_of_m = (density.x_edges[0], density.x_edges[-1]) if density else (0, model.m0)
    series = [*guides(model, span_of_m), mark("mean", m=mean_m.value, a=mean_a.value)]
    chart = Chart("P(a, m), simulated", "m", "a", series, y_span=(0, 1), density=density)
    return Drawing([chart], [f"<a> = {mean_a}, <m> = {mean_m}; m* = {closed_forms.m_star(model):.4f}."])


def equilibrium_distribution(source: DataSource, model: Model) -> Drawing:
    """Walkers would take far too long to reach the steady state, so that is solved, and drawn beside them."""
    count = source.pick(full=16384, quick=4096)
    exact = source.computed(partial(_at_rest, model), exact=True) or _NOT_YET_KNOWN
    walkers = source.computed(partial(_spread_out, model, count, source.seed)) or _NOT_YET_KNOWN
    series = guides(model, (0, model.m0))
    panels = [
        Chart(f"walkers at t = {_SPREADING_TIME}", "m", "a", series, density=walkers.density),
        Chart("exact steady state", "m", "a", series, density=exact.density),
    ]
    note = (
        "We chose to start the walkers evenly spread over m. They are not stationary: the lower corner holds "
        f"{walkers.lower_share:.2g} of them, but only {exact.lower_share:.1g} of the exact steady state."
    )
    return Drawing(panels, [note], models=[model])


def _spread_out(model: Model, count: int, seed: int) -> _InTheCorners:
    """Where walkers get to that began all along m."""
    walkers = Ensemble(model, count, seed=seed, start=(0.5, np.linspace(0, model.m0, count)))
    walkers.advance(_SPREADING_TIME)
    histogram = walkers.histogram("m", "a", bins=(_BINS_OF_M, _BINS_OF_A), spans=((0, model.m0), (0, 1)))
    is_low = walkers.m < closed_forms.m_star(model)
    return _InTheCorners(histogram.as_density(), float(np.mean(is_low)))


def _at_rest(model: Model) -> _InTheCorners:
    """The exact steady state, in the same bins as the walkers of `_spread_out`."""
    solution = solve(model)
    m_edges = np.linspace(0, model.m0, _BINS_OF_M + 1)
    a_edges = np.linspace(0, 1, _BINS_OF_A + 1)
    density = Density(m_edges, a_edges, exact_density(solution).binned(m_edges, a_edges))
    probability = solution.P * solution.cell_area  # a row for each a, and a column for each m
    is_low = solution.m < closed_forms.m_star(model)
    return _InTheCorners(density, float(probability[:, is_low].sum()))


RECIPES = [
    Recipe(
        name="1a",
        title="The feedback network",
        notice="The stimulus s lowers the activity a. Low activity lets the methylation m rise, and m raises "
        "a again.",
        model=Model(),
        draw=network,
    ),
    Recipe(
        name="1b",
        title="Response and adaptation",
        notice="After a step in s, a falls at once. Then m climbs slowly until a is back at its setpoint.",
        model=Model(),
        draw=step_response,
    ),
    Recipe(
        name="1c",
        title="Phase portrait with driving",
        notice="Every path runs quickly onto the nullcline, then slides along it into the stable fixed "
        "point.",
        model=Model(),
        draw=phase_portrait,
    ),
    Recipe(
        name="1d",
        title="The adapted distribution",
        notice="Noise spreads the walkers into a tilted cloud, whose mean lies on the fixed point.",
        model=Model(),
        draw=adapted_distribution,
    ),
    Recipe(
        name="1e",
        title="Phase portrait in equilibrium",
        notice="Without driving, the fixed point is a saddle: paths slide away from it, into the corners.",
        model=Model(beta=0),
        draw=phase_portrait,
    ),
    Recipe(
        name="1f",
        title="Equilibrium does not adapt",
        notice="Walkers collect in the corners, far from the setpoint. They leak slowly from the lower "
        "corner to the upper, and hardly ever return.",
        model=Model(beta=0, s=3),
        draw=equilibrium_distribution,
    ),
]
