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

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from adaptsim.draw.chart import Arrows, Chart, Density, Series, Span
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
from adaptsim.paper.figures.words import CURVE_G, DENSITY, SETPOINT
from adaptsim.results.figure_table import worded
from adaptsim.results.network import receptor_diagram
from adaptsim.walkers.ensemble import Ensemble

_STEP = Stimulus("step", fold=10)  # s jumps to ten times its value
_STEP_DURATION = 4  # long enough for a to come back

# The usual time step is short enough to get the heat right. Where only places are drawn, one that is five
# times as long will do: it moves a path by under a thousandth of an axis.
_PICTURE_DT = 0.02

# The paths of a phase portrait start far from the nullcline, on both sides of it and of the fixed point.
_STARTS_OF_A = [0.95, 0.05, 0.95, 0.05]
_STARTS_OF_M = [0.5, 1.2, 1.9, 3.2]
_PATH_TIMES = np.append(0, np.geomspace(0.002, 30, 70))  # close at first, while the fast a moves
_PATHS_TO_COME = Series("paths", [np.nan], [np.nan])  # keeps their place in the legend of a draft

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
    of_s = [Series("stimulus", time, [_STEP.value(model.s, each) for each in time], colour=1, name="s")]
    of_a = [level_line("setpoint a0", time, model.a0)]
    of_m = [level_line("needed after the step", time, closed_forms.m_star(stepped), name="new m*")]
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
            f"The activity changes by up to {course.peak_response}. "
            f"After a time of {course.adaptation_time}, that change is back to 1/e of its peak."
        )
    panels = [
        worded(Chart("stimulus", "time", "s", of_s), "a step up"),
        worded(Chart("activity", "time", "<a>", of_a), "the fast response"),
        worded(Chart("methylation", "time", "<m>", of_m), "the slow adaptation"),
    ]
    return Drawing(panels, notes, models=[model, stepped])


def phase_portrait(source: DataSource, model: Model) -> Drawing:
    noiseless = model.replace(T=0)
    series = _guides(model, (0, model.m0))
    series += source.computed(partial(_paths, noiseless), exact=True) or [_PATHS_TO_COME]
    kind = "stable" if closed_forms.is_stable(model) else "saddle"
    series.append(mark(f"fixed point ({kind})", m=closed_forms.m_star(model), a=model.a0))

    name = f"beta = {model.beta:g}, no noise"
    chart = Chart(name, "m", "a", series, x_span=(0, model.m0), y_span=(0, 1), arrows=_forces(model))
    rates = " and ".join(f"{rate:.3g}" for rate in linear.eigenvalues(model))
    note = (
        f"Small shifts from the fixed point grow at the rates {rates}; a negative rate means that they fade. "
        f"It is stable for beta above {closed_forms.beta_c(model):.3f}."
    )
    return Drawing([worded(chart, f"driving {name}")], [note], models=[noiseless])


def _guides(model: Model, span_of_m: Span) -> list[Series]:
    """The nullclines, in words that the key of a figure explains."""
    of_a, *of_m = guides(model, span_of_m)
    return [replace(of_a, label="curve G: no force on a", name="nullcline a = G"), *of_m]


def _forces(model: Model) -> Arrows:
    """The forces on m and on a as arrows, on a grid that keeps clear of the edges of the plane."""
    m = np.linspace(0.1, model.m0 - 0.1, num=16)
    a = np.linspace(0.05, 0.95, num=10)
    column_of_m = m[:, None]  # so that the forces have a row for each m, and a column for each a
    return Arrows("force", m, a, dx=F_m(model, a, column_of_m), dy=F_a(model, a, column_of_m))


def _paths(noiseless: Model) -> list[Series]:
    """The path in the plane from each of the starts."""
    count = len(_STARTS_OF_A)
    walkers = Ensemble(noiseless, count, _PICTURE_DT, start=(_STARTS_OF_A, _STARTS_OF_M))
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
    series = []
    if density:  # its edges are the ends of the axis of m
        series += _guides(model, (density.x_edges[0], density.x_edges[-1]))
    series.append(mark("mean", m=mean_m.value, a=mean_a.value))
    chart = Chart("P(a, m), simulated", "m", "a", series, y_span=(0, 1), density=density)
    m_star = closed_forms.m_star(model)
    note = f"The mean has a = {mean_a} and m = {mean_m}. The lines cross at m = {m_star:.4f}."
    return Drawing([worded(chart, "many simulated receptors")], [note])


def equilibrium_distribution(source: DataSource, model: Model) -> Drawing:
    """Walkers would take far too long to reach the steady state, so that is solved, and drawn beside them."""
    count = source.pick(full=16384, quick=4096)
    exact = source.computed(partial(_at_rest, model), exact=True) or _NOT_YET_KNOWN
    walkers = source.computed(partial(_spread_out, model, count, source.seed)) or _NOT_YET_KNOWN

    def panel(name: str, title: str, density: Density | None) -> Chart:
        series = _guides(model, (0, model.m0)) if density else []
        return worded(Chart(name, "m", "a", series, density=density), title)

    panels = [
        panel(f"walkers at t = {_SPREADING_TIME}", f"simulated, at time {_SPREADING_TIME}", walkers.density),
        panel("exact steady state", "exact, in the long run", exact.density),
    ]
    note = (
        "We chose to start the receptors evenly spread over m. They have not settled: the lower corner holds "
        f"{walkers.lower_share:.2g} of them, but only {exact.lower_share:.1g} in the long run."
    )
    return Drawing(panels, [note], models=[model])


def _spread_out(model: Model, count: int, seed: int) -> _InTheCorners:
    """Where walkers get to that began all along m."""
    walkers = Ensemble(model, count, _PICTURE_DT, seed=seed, start=(0.5, np.linspace(0, model.m0, count)))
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


_KEY_OF_A_PORTRAIT = (
    "Driving: how hard fuel pushes the receptor, from 0 (equilibrium) to 1. A path is one receptor, which "
    f"begins on the upright stretch. Arrows give only the direction of the force. {CURVE_G} {SETPOINT} "
    "At the fixed point, nothing moves."
)

RECIPES = [
    Recipe(
        name="1a",
        title="The feedback network",
        notice="The stimulus s lowers the activity a. Low activity lets the methylation m rise, and m "
        "raises a again.",
        key="Stimulus: the level of attractant. Activity: the receptor's output, from 0 to 1, which "
        "responds fast. Methylation: its memory, which changes slowly.",
        model=Model(),
        draw=network,
    ),
    Recipe(
        name="1b",
        title="Response and adaptation",
        notice="After a step in the stimulus, the activity falls at once. Then the methylation climbs "
        "slowly, until the activity is back at its setpoint.",
        key=f"{SETPOINT} Simulated: the mean of many noisy receptors. A band around it, where one shows, is "
        "one standard deviation of that mean.",
        model=Model(),
        draw=step_response,
    ),
    Recipe(
        name="1c",
        title="Phase portrait with driving",
        notice="Every path runs quickly up or down onto the curve G, then slides along it into the fixed "
        "point: the receptor adapts.",
        key=_KEY_OF_A_PORTRAIT,
        model=Model(),
        draw=phase_portrait,
    ),
    Recipe(
        name="1d",
        title="The adapted distribution",
        notice="Noise spreads the receptors into a tilted cloud. Its mean lies where the curve G crosses "
        "the setpoint.",
        key=f"{DENSITY} {CURVE_G} {SETPOINT}",
        model=Model(),
        draw=adapted_distribution,
    ),
    Recipe(
        name="1e",
        title="Phase portrait in equilibrium",
        notice="Without driving, the fixed point is a saddle: paths reach the curve G, then slide away "
        "along it, into the corners.",
        key=_KEY_OF_A_PORTRAIT,
        model=Model(beta=0),
        draw=phase_portrait,
    ),
    Recipe(
        name="1f",
        title="Equilibrium does not adapt",
        notice="Without driving, receptors collect in two corners, far from the setpoint. They leak slowly "
        "from the lower corner, so in the long run only the upper one is left.",
        key=f"{DENSITY} {CURVE_G} {SETPOINT}",
        model=Model(beta=0, s=3),
        draw=equilibrium_distribution,
    ),
]
