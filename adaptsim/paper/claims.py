"""The paper's quantitative statements, each put to a test. Verdicts follow from the numbers alone."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from adaptsim.exact import closed_forms, linear
from adaptsim.exact.fokker_planck import solve
from adaptsim.experiments.steady_state import simulate
from adaptsim.files.table import Table
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.cost_accuracy import against_driving, discrete_against_stimulus
from adaptsim.paper.figures.recipe import SOFT
from adaptsim.paper.figures.working_range import approximate_dissipations, empirical_fit, fermi_dirac_fit
from adaptsim.paper.fits import fit_line
from adaptsim.paper.verdicts import Check, Measured, every, verdict

Finding = tuple[str, Sequence[Check]]  # the figures in words, and whether each part of the criterion is met
Test = Callable[[DataSource], Finding]
CLAIMS: list[tuple[str, str, Test]] = []
_STIMULI = np.geomspace(1e2, 1e6, 13)
_SETPOINTS = [0.35, 0.5, 0.65]  # the paper trusts its formulas between 0.3 and 0.7
_WALLS = (Model(), SOFT)
_COUPLINGS = ("activity", "methylation")
_STRENGTHS = (500, 2000)
_BULK = [30, 100]
_EDGE = [2000, 3000, 5000, 1e4, 5e4]  # from where the wall is first felt, to saturation
_AT_EDGE = "at s = 2000, 3000, 5000, 1e4, 5e4"
_SLIGHTLY = 1.15


@dataclass(frozen=True)
class Outcome:
    """A claim, with what its test found."""

    statement: str
    found: str
    criterion: str
    verdict: str
    warnings: list[str]


def check_claims(source: DataSource) -> Iterator[Outcome]:
    for statement, criterion, test in CLAIMS:
        source.warnings = []
        found, checks = test(source)
        yield Outcome(statement, found, criterion, verdict(checks), source.warnings)


def claim(statement: str, criterion: str) -> Callable[[Test], Test]:
    def register(test: Test) -> Test:
        CLAIMS.append((statement, criterion, test))
        return test

    return register


def _listed(values: Any, form: str = ".3f") -> str:
    return ", ".join(format(value, form) for value in values)


def _span(values: Any, form: str = ".3f") -> str:
    return f"{np.min(values):{form}} to {np.max(values):{form}}"


def _solved(source: DataSource, model: Model, **axes: Any) -> Table:
    return source.solved(variations(model, **axes))


def _grid(source: DataSource, name: str, model: Model, **axes: Any) -> np.ndarray:
    """One exact quantity, with an axis for each parameter that varies."""
    return _solved(source, model, **axes)[name].reshape([len(values) for values in axes.values()])


def _pairs(source: DataSource, coupling: str, k: float, stimuli: Sequence[float]) -> Table:
    models = variations(Model(coupling=coupling, k=k), s=stimuli)
    return source.simulated(models, precision=source.pick(0.008, 0.012))


def _over_single(
    source: DataSource, name: str, coupling: str, k: float, stimuli: Sequence[float]
) -> Measured:
    """A pair's quantity, over the exact one of a unit on its own."""
    pair, single = _pairs(source, coupling, k, stimuli), _solved(source, Model(), s=stimuli)
    return Measured.of(pair, name).over(Measured.of(single, name))


@claim(
    "Equilibrium (beta = 0) costs nothing and cannot adapt.",
    "at s = 3, 20, 100 and a0 = 0.35, 0.5, 0.65: no detailed-balance residual; at beta = 0.001, below "
    "1e-4 of the cost at beta = 1; a over 1.5 times as far from a0 as at beta = 1",
)
def equilibrium(source: DataSource) -> Finding:
    axes: dict[str, Any] = {"s": [3, 20, 100], "a0": _SETPOINTS}
    m, models = np.linspace(0, 4, 41), variations(Model(beta=0), **axes)
    residual = np.abs([closed_forms.detailed_balance_residual(model, m) for model in models]).max()
    # At beta = 0 the solver reports no heat by construction, so we look just beside it.
    weak, driven = (_solved(source, Model(beta=beta), **axes) for beta in (1e-3, 1))
    cost = weak["dissipation"] / driven["dissipation"]
    # Two corners can balance, so that <a> is right although no walker is. The rms distance shows that.
    far, near = (np.sqrt(each["var_a"] + (each["mean_a"] - each["a0"]) ** 2) for each in (weak, driven))
    found = f"residual {residual:.0e}; cost ratio {cost.max():.0e}; rms distance {_span(far, '.2f')}"
    return f"{found} against {near.max():.2f} at most", [
        residual < 1e-12,
        all(cost < 1e-4),
        all(far > 1.5 * near),
    ]


@claim(
    "The fixed point is stable only above a beta_c between 0 and 1.",
    "at 40 values of beta, the slow rate is negative just for those above beta_c, and some are on each side",
)
def stability(source: DataSource) -> Finding:
    models, drivings = variations(Model(), a0=[0.2, 0.5, 0.7], T_m=[0.005, 0.01, 0.03]), np.linspace(0, 1, 41)
    drivings = (drivings[1:] + drivings[:-1]) / 2
    critical, checks = [closed_forms.beta_c(model) for model in models], []
    for model, border in zip(models, critical, strict=True):
        stable = np.array(
            [linear.eigenvalues(each).real.max() < 0 for each in variations(model, beta=drivings)]
        )
        checks.append(all(stable == (drivings > border)) and any(stable) and not all(stable))
    found = f"beta_c = {closed_forms.beta_c(Model()):.4f} at the defaults"
    return f"{found}; {_span(critical)} for a0 from 0.2 to 0.7 and C from 0.5 to 3", checks


@claim(
    "With full driving, the walls are the only source of error.",
    "at a0 = 0.35, 0.5, 0.65: an error below 1e-4 at s = 30, 100; equal to the wall terms within 0.1% at "
    "s = 0.3, 6000",
)
def walls_alone(source: DataSource) -> Finding:
    bulk = _solved(source, Model(), s=_BULK, a0=_SETPOINTS)
    inside, gaps = abs(bulk["mean_a"] / bulk["a0"] - 1).max(), []
    for model in variations(Model(), s=[0.3, 6000], a0=_SETPOINTS):
        edge = solve(model, resolution=0.5)
        assert edge.epsilon_1 and edge.epsilon_2
        gaps.append(
            abs((edge.epsilon_1.value - edge.epsilon_2.value) / (edge.mean_a.value / model.a0 - 1) - 1)
        )
    found = (
        f"at most {inside:.0e} in the bulk; at either wall, the wall terms miss at most {max(gaps):.0e} of it"
    )
    return found, [inside < 1e-4, max(gaps) < 1e-3]


@claim(
    "The error falls with m0 like a Fermi-Dirac function, whose steepness c2 goes as 1/s.",
    "R^2 above 0.99 at each s; c2 s the same within a factor of 1.5",
)
def fermi_dirac(source: DataSource) -> Finding:
    stimuli, ranges = np.array([1e4, 2e4, 5e4]), np.linspace(3, 6.5, 8)
    fits = [fermi_dirac_fit(SOFT, _solved(source, SOFT, s=[s], m0=ranges)) for s in stimuli]
    quality, c2 = np.array([(fit.r_squared, fit.parameters["c2"].value) for fit in fits]).T
    found = (
        f"R^2 = {_listed(quality)} and c2 = {_listed(c2, '.2f')} at s = 1e4, 2e4, 5e4. The paper's second "
        "form fits only if its prefactor is fitted anew for each s"
    )
    return found, [all(quality > 0.99), max(c2 * stimuli) < 1.5 * min(c2 * stimuli)]


@claim("A higher setpoint has a larger error.", "the error rises with a0, at each s from 2200 to 1e6")
def setpoint(source: DataSource) -> Finding:
    errors = _grid(source, "error", SOFT, s=_STIMULI[4:], a0=_SETPOINTS)
    found = f"{_listed(errors[0])} at s = 2200, and {_listed(errors[-1])} at 1e6 (a0 = 0.35, 0.5, 0.65)"
    return found, [all(np.diff(each) > 0) for each in errors]


@claim(
    "The largest error is below 1 and does not depend on m0.",
    "at s = 1e15 and a0 = 0.2, 0.5, 0.7: below 1; equal within 1% for m0 = 2, 4, 6",
)
def largest_error_and_range(source: DataSource) -> Finding:
    errors = _grid(source, "error", Model(s=1e15), a0=[0.2, 0.5, 0.7], m0=[2, 4, 6])
    change = (np.ptp(errors, axis=1) / errors.mean(axis=1)).max()
    found = f"at most {errors.max():.3f}; m0 changes it by at most {change:.2%}"
    return found, [errors.max() < 1, change < 0.01]


@claim("The largest error does not depend on the setpoint.", "equal within 5%, for each kind of wall")
def largest_error_and_setpoint(source: DataSource) -> Finding:
    errors = [_grid(source, "error", model.replace(s=1e15), a0=[0.2, 0.5, 0.7]) for model in _WALLS]
    found = (
        f"{_listed(errors[0])} (reflecting) and {_listed(errors[1])} (soft) at a0 = 0.2, 0.5, 0.7; what "
        "stays the same is <a> itself"
    )
    return found, [np.ptp(each) < 0.05 * each.mean() for each in errors]


@claim(
    "In the bulk the dissipation is about W^a, whatever m0 is.",
    "at s = 30, 100 and a0 = 0.35, 0.5, 0.65: within 5% of W^a; equal within 1% for m0 = 4, 8",
)
def bulk_dissipation(source: DataSource) -> Finding:
    rates = _grid(source, "dissipation", Model(), m0=[4, 8], s=_BULK, a0=_SETPOINTS)
    ratios = rates / [closed_forms.approximate_dissipation(Model(a0=a0)) for a0 in _SETPOINTS]
    change = abs(rates[1] / rates[0] - 1).max()
    found = f"W / W^a is {_span(ratios)}; m0 changes W by at most {change:.2%}"
    return found, [abs(ratios - 1).max() < 0.05, change < 0.01]


@claim(
    "The dissipation falls symmetrically as a0 leaves 0.5.",
    "at s = 30, 100 and a0 from 0.2 to 0.8: falls on both sides; equal there within 2%",
)
def symmetry(source: DataSource) -> Finding:
    rates = _grid(source, "dissipation", SOFT, s=_BULK, a0=np.linspace(0.1, 0.9, 9).round(1))
    below, above = rates[:, 4::-1], rates[:, 4:]  # outwards from the middle
    gaps = abs(above / below - 1).max(axis=0)
    found = (
        f"the sides differ by at most {gaps[:-1].max():.1%}; by {gaps[-1]:.0%} at a0 = 0.1 and 0.9, where m "
        "meets one of its own walls"
    )
    return found, [np.diff([below, above]).max() < 0, gaps[:-1].max() < 0.02]


@claim(
    "W^a is an upper bound, and fails at strong stimuli.",
    "at a0 = 0.35, 0.5, 0.65: W <= W^a at each s from 100 to 1e6; W below half of W^a from s = 1e5",
)
def upper_bound(source: DataSource) -> Finding:
    table = _solved(source, SOFT, a0=_SETPOINTS, s=_STIMULI)
    ratios = table["dissipation"] / approximate_dissipations(SOFT, table)
    strong = ratios[table["s"] > 9e4]
    found = f"W / W^a is at most {ratios.max():.3f}, and {_span(strong, '.2f')} from s = 1e5"
    return found, [ratios.max() <= 1, strong.max() < 0.5]


@claim(
    "The empirical formula describes the dissipation against s.",
    "at a0 = 0.35, 0.5, 0.65: R^2 above 0.99; within 10% at each s from 100 to 1e6",
)
def empirical(source: DataSource) -> Finding:
    quality, plain, best = [], [], []
    for model in variations(SOFT, a0=_SETPOINTS):
        table = _solved(source, model, s=_STIMULI)
        s, exact = table["s"], table["dissipation"]
        fit, of_logarithm = empirical_fit(model, table), empirical_fit(model, table, np.log)
        quality.append(fit.r_squared)
        plain.append(abs(fit(s) / exact - 1).max())
        best.append(abs(np.exp(of_logarithm(s)) / exact - 1).max())
    found = (
        f"R^2 = {_listed(quality)}, but off by up to {_listed(plain, '.0%')}; by {_listed(best, '.0%')} if "
        "fitted to ln W, which favours the tail"
    )
    return found, [*(each > 0.99 for each in quality), *(np.minimum(plain, best) < 0.1)]


@claim("W^e matches the dissipation at weak and at very strong stimuli.", "within 10% at each s")
def expansion(source: DataSource) -> Finding:
    stimuli = [100, 1000, 1e6, 1e15]
    expanded = [linear.expanded_dissipation(model) for model in variations(SOFT, s=stimuli)]
    ratios = expanded / _grid(source, "dissipation", SOFT, s=stimuli)
    return f"W^e / W = {_listed(ratios, '.2f')} at s = 100, 1000, 1e6, 1e15", list(abs(ratios - 1) < 0.1)


@claim(
    "As s varies, the error is linear in the dissipation.",
    "a falling line with R^2 above 0.99, for each kind of wall and a0 = 0.35, 0.5, 0.65",
)
def linear_law(source: DataSource) -> Finding:
    tables = [_solved(source, model, a0=[a0], s=_STIMULI) for model in _WALLS for a0 in _SETPOINTS]
    fits = [fit_line(table["dissipation"], table["error"]) for table in tables]
    quality, slopes = np.array([(fit.r_squared, fit.parameters["slope"].value) for fit in fits]).T
    found = f"R^2 = {_listed(quality[:3])} (reflecting), {_listed(quality[3:])} (soft)"
    return f"{found}; slopes {_span(slopes, '.1f')}", list((quality > 0.99) & (slopes < 0))


@claim(
    "As beta varies, the dissipation goes as -ln(error).",
    "for beta from 0.45 to 0.8, at each a0: R^2 above 0.95; the same slope in both halves within 20%",
)
def logarithmic_law(source: DataSource) -> Finding:
    quality, bends, decades = [], [], []
    for model in variations(Model(), a0=[0.3, 0.45, 0.5]):
        table, fit = against_driving(source, model)
        accuracy = -np.log(table["error"])
        halves = zip(np.array_split(accuracy, 2), np.array_split(table["dissipation"], 2), strict=True)
        first, second = (np.polyfit(x, y, 1)[0] for x, y in halves)
        quality.append(fit.r_squared)
        bends.append(second / first)
        decades.append(np.ptp(accuracy) / np.log(10))
    found = (
        f"at a0 = 0.3, 0.45, 0.5: R^2 = {_listed(quality)} over {_listed(decades, '.1f')} decades; the "
        f"slope grows {_listed(bends, '.2f')} times. Only at 0.5 does symmetry cancel the error in the bulk"
    )
    return found, [*(each > 0.95 for each in quality), *(abs(each - 1) < 0.2 for each in bends)]


@claim(
    "Soft and reflecting walls give the same results.",
    "at each s from 100 to 1e6: errors within 0.05, and dissipation within 5%",
)
def kinds_of_wall(source: DataSource) -> Finding:
    reflect, soft = (_solved(source, model, s=_STIMULI) for model in _WALLS)
    errors, costs = (
        abs(soft["error"] - reflect["error"]),
        abs(soft["dissipation"] / reflect["dissipation"] - 1),
    )
    found = (
        f"errors differ by at most {errors.max():.3f}; dissipation by {_listed(costs[::3], '.1%')} at "
        "s = 100, 1000, 1e4, 1e5, 1e6"
    )
    return found, list((errors < 0.05) & (costs < 0.05))


@claim(
    "The discrete receptor has the same linear relation.",
    "a falling line with R^2 above 0.95, at each gamma up to 0.01: strong driving, like beta = 1",
)
def discrete(source: DataSource) -> Finding:
    fits = [fit_line(*discrete_against_stimulus(gamma)) for gamma in (1e-4, 0.001, 0.01, 0.1)]
    quality, slopes = np.array([(fit.r_squared, fit.parameters["slope"].value) for fit in fits]).T
    found = f"slopes {_listed(slopes)} and R^2 = {_listed(quality)} at gamma = 1e-4, 0.001, 0.01, 0.1"
    return found, list((slopes < 0) & (quality > 0.95))[:-1]


@claim(
    "The error of a pair is at most the mean of its units' errors.",
    "the inequality is a theorem, so we test how tight it is: a ratio of 1 within 10% for like units, from "
    "independent runs; below 0.9 for unlike units at opposite walls",
)
def error_bound(source: DataSource) -> Finding:
    like = []
    for coupling, s in zip(_COUPLINGS, (1e4, 5000), strict=True):
        run = simulate(Model(coupling=coupling, k=500, s=s), precision=0.02, seed=source.seed)
        source.warnings += run.warnings
        units = Measured(*np.mean([(each.value, each.uncertainty) for each in run.unit_errors], axis=0))
        like.append(Measured.of(_pairs(source, coupling, 500, [s]), "error").over(units))
    unlike = [_solved(source, Model(), s=stimuli) for stimuli in ([0.3, 5000], [1, 1e4])]
    ratios = [abs(1 - np.mean(each["mean_a"] / each["a0"])) / each["error"].mean() for each in unlike]
    found = (
        f"pair over mean at k = 500: {like[0]:.3f} (activity, s = 1e4), {like[1]:.3f} (methylation, s = "
        f"5000); {_listed(ratios, '.2f')} for uncoupled units at s = 0.3 and 5000, and at 1 and 1e4"
    )
    return found, [*like[0].between(0.9, 1.1), *like[1].between(0.9, 1.1), max(ratios) < 0.9]


@claim("An uncoupled pair costs twice as much as one unit.", "a ratio of 2 within 5%, at each s")
def uncoupled(source: DataSource) -> Finding:
    ratios = _over_single(source, "dissipation", "activity", 0, [100, 3000, 1e4])
    return f"ratios {ratios:.3f} at s = 100, 3000, 1e4", ratios.between(1.9, 2.1)


@claim(
    "Coupling lowers a pair's cost towards that of one unit.",
    "for each coupling: below two units at each s from 30 to 5e4, at k = 500 and 2000; at s = 30, 100 it "
    "falls with k, to within 25% of one unit",
)
def saving(source: DataSource) -> Finding:
    found, checks = [], []
    for name in _COUPLINGS:
        weak, strong = (_over_single(source, "dissipation", name, k, _BULK) for k in _STRENGTHS)
        edge = [_over_single(source, "dissipation", name, k, _EDGE) for k in _STRENGTHS]
        checks += [every(check for each in (weak, strong, *edge) for check in each.between(high=2))]
        checks += [every(strong.over(weak).between(high=1)), every(strong.between(0.75, 1.25))]
        found.append(f"{name} {strong:.2f}, and {_span(edge[-1].value, '.2f')} at the wall")
    return f"in costs of one unit, at k = 2000 and s = 30, 100: {'; '.join(found)}", checks


@claim(
    "Pairs keep the linear relation between error and dissipation.",
    "R^2 above 0.95 for s from 100 to 5e4, at k = 500 and 2000, for each coupling",
)
def linear_pairs(source: DataSource) -> Finding:
    random, found = np.random.default_rng(source.seed), []
    for name, k in product(_COUPLINGS, _STRENGTHS):
        table = _pairs(source, name, k, [100, *_EDGE])
        x, y = (Measured.of(table, column) for column in ("dissipation", "error"))
        # Shaking the points within their error bars shows how well R^2 is known.
        shaken = [
            fit_line(random.normal(x.value, x.uncertainty), random.normal(y.value, y.uncertainty)).r_squared
            for _ in range(100)
        ]
        found.append((fit_line(x.value, y.value).r_squared, float(np.std(shaken))))
    quality = Measured(*np.array(found).T)
    return f"R^2 = {quality:.3f}: activity first, then methylation", quality.between(low=0.95)


def _correlations(source: DataSource, coupling: str) -> tuple[Measured, Measured, str]:
    """Of a and of m in the bulk, where the paper shows them."""
    bulk, (edge,) = _pairs(source, coupling, 2000, _BULK), _pairs(source, coupling, 2000, [1e4])
    a, m = Measured.of(bulk, "correlation_a"), Measured.of(bulk, "correlation_m")
    found = (
        f"a: {a:+.2f}; m: {m:+.2f}. At the wall (s = 1e4), which the paper does not show, "
        f"{edge['correlation_a']:+z.2f} and {edge['correlation_m']:+z.2f}"
    )
    return a, m, found


@claim(
    "Coupled activities are strongly correlated, and so are their methylations.",
    "each correlation above 0.8 in size, whatever its sign, at k = 2000 and s = 30, 100",
)
def activity_correlations(source: DataSource) -> Finding:
    a, m, found = _correlations(source, "activity")
    return found, [every(Measured(abs(each.value), each.uncertainty).between(low=0.8)) for each in (a, m)]


@claim(
    "Coupled methylations leave the activities only weakly correlated.",
    "above 0.8 for m; below 0.5 in size for a; at k = 2000 and s = 30, 100",
)
def methylation_correlations(source: DataSource) -> Finding:
    a, m, found = _correlations(source, "methylation")
    return found, [every(m.between(low=0.8)), every(a.between(-0.5, 0.5))]


def _error_ratios(source: DataSource, coupling: str, low: float, high: float) -> Finding:
    weak, strong = (_over_single(source, "error", coupling, k, _EDGE) for k in _STRENGTHS)
    shift = abs((strong.value - 1) * _grid(source, "error", Model(), s=_EDGE)).max()
    found = (
        f"pair over one unit {_AT_EDGE}: {weak:.2f} at k = 500; {strong:.2f} at k = 2000, where the error "
        f"itself moves by at most {shift:.3f}"
    )
    return found, weak.between(low, high) + strong.between(low, high)


@claim("Coupling the activities raises the error slightly.", "higher, by less than 15%, at each s and k")
def activity_error(source: DataSource) -> Finding:
    return _error_ratios(source, "activity", 1, _SLIGHTLY)


@claim("Coupling the methylations leaves the error unchanged.", "equal within 5%, at each s and k")
def methylation_error(source: DataSource) -> Finding:
    return _error_ratios(source, "methylation", 0.95, 1.05)


@claim(
    "Coupled methylations are more accurate than coupled activities, at a slightly higher cost.",
    "at k = 500 and 2000, at each s: a lower error; a dissipation that is higher, by less than 15%",
)
def better_coupling(source: DataSource) -> Finding:
    checks = []
    for k in _STRENGTHS:
        activity, methylation = (_pairs(source, name, k, _EDGE) for name in _COUPLINGS)
        errors, costs = (
            Measured.of(methylation, name).over(Measured.of(activity, name))
            for name in ("error", "dissipation")
        )
        checks += errors.between(high=1) + costs.between(1, _SLIGHTLY)
    return (
        f"methylation over activity at k = {k}, {_AT_EDGE}: error {errors:.2f}; dissipation {costs:.2f}",
        checks,
    )
