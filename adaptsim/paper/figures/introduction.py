"""Figure 1: the model."""

import numpy as np

from adaptsim.draw.chart import GREY, Arrows, Chart, Density, Network, Series
from adaptsim.exact.formulas import closed_forms, linear
from adaptsim.exact.overlays import guides
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.exact.steady.solution import exact_density
from adaptsim.experiments.course.result import TimeCourse
from adaptsim.experiments.course.time_course import time_course
from adaptsim.model.forces import F_a, F_m
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.walkers.ensemble import Ensemble


def network(source: DataSource, model: Model) -> Drawing:
    return Drawing([Network("One sensory unit")])


def step_response(source: DataSource, model: Model) -> Drawing:
    step = Stimulus("step", fold=10)
    course = source.computed(_course, model, step, source.pick(8192, 2048), source.seed)
    time, stepped = np.linspace(0, 4, 401), model.replace(s=model.s * step.fold)
    panels = [Chart("stimulus", "time", "s", [Series("s", time, [step.value(model.s, t) for t in time])])]
    for title, name, label, rest, text in (
        ("activity", "mean_a", "<a>", model.a0, "setpoint a0"),
        ("methylation", "mean_m", "<m>", closed_forms.m_star(stepped), "new m*"),
    ):
        series = [Series(text, time[[0, -1]], [rest] * 2, "dashed", GREY)]
        if curve := getattr(course, name, None):
            series.append(Series("simulated", course.time, curve.value, y_error=curve.uncertainty))
        panels.append(Chart(title, "time", label, series))
    if not course:
        return Drawing(panels)
    source.warnings += course.warnings
    found = f"Peak response {course.peak_response}; adaptation time {course.adaptation_time}."
    return Drawing(
        panels, [f"We chose a step from s = {model.s:g} to {stepped.s:g}. {found}"], [model, stepped]
    )


def _course(model: Model, step: Stimulus, walkers: int, seed: int) -> TimeCourse:
    return time_course(model, step, duration=4, walkers=walkers, seed=seed)


def _noiseless_paths(noiseless: Model) -> list[Series]:
    starts = [0.95, 0.05, 0.95, 0.05], [0.5, 1.2, 1.9, 3.2]
    walkers, path = Ensemble(noiseless, 4, start=starts), []
    for time in np.append(0, np.geomspace(0.002, 30, 70)):
        walkers.advance(time - walkers.time)
        path.append((walkers.m[0], walkers.a[0]))
    return [
        Series("" if i else "paths", xy[0], xy[1], name=f"path {i + 1}")
        for i, xy in enumerate(np.transpose(path, (2, 1, 0)))
    ]


def phase_portrait(source: DataSource, model: Model) -> Drawing:
    m, a = np.linspace(0.1, model.m0 - 0.1, 16), np.linspace(0.05, 0.95, 10)
    flow = Arrows("force", m, a, F_m(model, a, m[:, None]), F_a(model, a, m[:, None]))
    noiseless = model.replace(T=0)
    paths = source.computed(_noiseless_paths, noiseless, exact=True) or []
    kind = "stable" if closed_forms.is_stable(model) else "saddle"
    point = Series(f"fixed point ({kind})", [closed_forms.m_star(model)], [model.a0], "points", 3)
    series = [*guides(model, (0, model.m0)), *paths, point]
    rates = " and ".join(f"{rate:.3g}" for rate in linear.eigenvalues(model))
    chart = Chart(
        f"beta = {model.beta:g}, no noise", "m", "a", series, x_span=(0, model.m0), y_span=(0, 1), arrows=flow
    )
    return Drawing(
        [chart],
        [f"Growth rates at the fixed point: {rates}. beta_c = {closed_forms.beta_c(model):.3f}."],
        [noiseless],
    )


def adapted_distribution(source: DataSource, model: Model) -> Drawing:
    found, (density,), _ = source.sampled(model, [("m", "a")])
    a, m = found["mean_a"], found["mean_m"]
    span = (density.x_edges[0], density.x_edges[-1]) if density else (0, model.m0)
    series = [*guides(model, span), Series("mean", [m.value], [a.value], "points", 3)]
    chart = Chart("P(a, m), simulated", "m", "a", series, y_span=(0, 1), density=density)
    return Drawing([chart], [f"<a> = {a}, <m> = {m}; m* = {closed_forms.m_star(model):.4f}."])


def _spread_out(model: Model, count: int, seed: int) -> tuple[Density, float]:
    """Walkers that began all along m: their density at t = 20, and their share in the lower corner."""
    walkers = Ensemble(model, count, seed=seed, start=(0.5, np.linspace(0, model.m0, count)))
    walkers.advance(20)
    histogram = walkers.histogram("m", "a", (80, 40), ((0, model.m0), (0, 1)))
    share = float(np.mean(walkers.m < closed_forms.m_star(model)))
    return histogram.as_density(), share


def _at_rest(model: Model) -> tuple[Density, float]:
    """The same of the exact steady state."""
    solution, edges = solve(model), (np.linspace(0, model.m0, 81), np.linspace(0, 1, 41))
    share = (solution.P * solution.cell_area)[:, solution.m < closed_forms.m_star(model)].sum()
    return Density(*edges, exact_density(solution).binned(*edges)), float(share)


def equilibrium_distribution(source: DataSource, model: Model) -> Drawing:
    exact, exact_share = source.computed(_at_rest, model, exact=True) or (None, 0)
    walkers, share = source.computed(_spread_out, model, source.pick(16384, 4096), source.seed) or (None, 0)
    densities = {"walkers at t = 20": walkers, "exact steady state": exact}
    notes = [
        "We chose to start the walkers evenly spread over m. They are not stationary: the lower corner holds "
        f"{share:.2g} of them, but only {exact_share:.1g} of the exact steady state."
    ]
    return Drawing(
        [
            Chart(title, "m", "a", guides(model, (0, model.m0)), density=each)
            for title, each in densities.items()
        ],
        notes,
        [model],
    )


RECIPES = [
    Recipe(
        "1a",
        "The feedback network",
        "The stimulus s lowers the activity a. "
        "Low activity lets the methylation m rise, and m raises a again.",
        Model(),
        network,
    ),
    Recipe(
        "1b",
        "Response and adaptation",
        "After a step in s, a falls at once. Then m climbs slowly until a is back at its setpoint.",
        Model(),
        step_response,
    ),
    Recipe(
        "1c",
        "Phase portrait with driving",
        "Every path runs quickly onto the nullcline, then slides along it into the stable fixed point.",
        Model(),
        phase_portrait,
    ),
    Recipe(
        "1d",
        "The adapted distribution",
        "Noise spreads the walkers into a tilted cloud, whose mean lies on the fixed point.",
        Model(),
        adapted_distribution,
    ),
    Recipe(
        "1e",
        "Phase portrait in equilibrium",
        "Without driving, the fixed point is a saddle: paths slide away from it, into the corners.",
        Model(beta=0),
        phase_portrait,
    ),
    Recipe(
        "1f",
        "Equilibrium does not adapt",
        "Walkers collect in the corners, far from the setpoint. They leak slowly from the lower corner to "
        "the upper, and hardly ever return.",
        Model(beta=0, s=3),
        equilibrium_distribution,
    ),
]
