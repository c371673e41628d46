"""The paper's quantitative statements, each put to a test. Verdicts follow from the numbers alone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from adaptsim import theory
from adaptsim.exact.fokker_planck import solve
from adaptsim.experiments.steady_state import simulate
from adaptsim.files.table import Table
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.cost_accuracy import against_driving, discrete_against_stimulus
from adaptsim.paper.figures.recipe import SOFT
from adaptsim.paper.figures.working_range import approximate_dissipations, empirical_fit, fermi_dirac_fit
from adaptsim.paper.fits import fit_line

Finding = tuple[str, list[bool]]  # the figures in words, and whether each part of the criterion is met
Test = Callable[[DataSource], Finding]
CLAIMS: list[tuple[str, str, Test]] = []
_STIMULI = np.geomspace(1e2, 1e6, 13)
_COUPLINGS = ("activity", "methylation")


@dataclass(frozen=True)
class Outcome:
    """A claim, with what its test found."""

    statement: str
    found: str
    criterion: str
    verdict: str
    warnings: list[str]


def verdict(checks: list[bool]) -> str:
    return "holds" if all(checks) else "holds in part" if any(checks) else "does not hold"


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


def _listed(values: np.ndarray | list[float], form: str = ".3f") -> str:
    return ", ".join(format(value, form) for value in values)


def _pairs(source: DataSource, coupling: str, k: float) -> Table:
    """In the bulk, at the threshold, and twice beyond it."""
    models = variations(Model(coupling=coupling, k=k), s=[100, 3000, 5000, 1e4])
    return source.simulated(models, precision=source.pick(0.004, 0.012))


def _single(source: DataSource) -> Table:
    return source.solved(variations(Model(), s=[100, 3000, 5000, 1e4]))


@claim(
    "Equilibrium (beta = 0) costs nothing and cannot adapt.",
    "no detailed-balance residual; an error above 50%",
)
def equilibrium(source: DataSource) -> Finding:
    model = Model(beta=0)
    residual = np.abs(theory.detailed_balance_residual(model, np.linspace(0, 4, 41))).max()
    error = source.solved([model])[0]["error"]
    return f"residual {residual:.0e}, error {error:.3f}", [residual < 1e-12, error > 0.5]


@claim(
    "The fixed point is stable only above a beta_c between 0 and 1.", "the slow rate changes sign at beta_c"
)
def stability(source: DataSource) -> Finding:
    critical = theory.beta_c(Model())
    below, above = (theory.eigenvalues(Model(beta=critical + shift)).real.max() for shift in (-0.01, 0.01))
    return f"beta_c = {critical:.4f}; rate {below:+.3f} just below, {above:+.3f} just above", [
        below > 0 > above
    ]


@claim(
    "With full driving, the walls are the only source of error.",
    "error below 1e-6 in the bulk; equal to the wall terms within 0.1% beyond",
)
def walls_alone(source: DataSource) -> Finding:
    bulk, edge = solve(Model()), solve(Model(s=6000))
    assert edge.epsilon_1 and edge.epsilon_2
    direct, split = 1 - edge.mean_a.value / edge.model.a0, edge.epsilon_2.value - edge.epsilon_1.value
    found = f"{bulk.error.value:.0e} at s = 20; at s = 6000, {direct:.5f} against {split:.5f}"
    return found, [bulk.error.value < 1e-6, abs(split / direct - 1) < 1e-3]


@claim("The error falls with m0 like a Fermi-Dirac function.", "R^2 above 0.99")
def fermi_dirac(source: DataSource) -> Finding:
    fit = fermi_dirac_fit(SOFT, source.solved(variations(SOFT, s=[1e4], m0=np.linspace(3, 6.5, 15))))
    return f"R^2 = {fit.r_squared:.4f} at s = 1e4", [fit.r_squared > 0.99]


@claim("A higher setpoint has a larger error.", "the error rises with a0")
def setpoint(source: DataSource) -> Finding:
    errors = source.solved(variations(Model(s=6000), a0=[0.3, 0.5, 0.7]))["error"]
    return f"{_listed(errors)} at a0 = 0.3, 0.5, 0.7 (s = 6000)", [all(np.diff(errors) > 0)]


@claim("The largest error is below 1 and does not depend on m0.", "below 1; equal within 1%")
def largest_error_and_range(source: DataSource) -> Finding:
    errors = source.solved(variations(Model(s=1e15), m0=[2, 4, 6]))["error"]
    return f"{_listed(errors, '.4f')} at m0 = 2, 4, 6", [
        errors.max() < 1,
        np.ptp(errors) < 0.01 * errors.mean(),
    ]


@claim("The largest error does not depend on the setpoint.", "equal within 5%")
def largest_error_and_setpoint(source: DataSource) -> Finding:
    errors = source.solved(variations(Model(s=1e15), a0=[0.2, 0.5, 0.7]))["error"]
    found = f"{_listed(errors)} at a0 = 0.2, 0.5, 0.7; what stays the same is <a> itself"
    return found, [np.ptp(errors) < 0.05 * errors.mean()]


@claim(
    "In the bulk the dissipation is about W^a, whatever m0 is.",
    "within 5% of W^a; equal within 1% for m0 = 4, 6, 8",
)
def bulk_dissipation(source: DataSource) -> Finding:
    rates = source.solved(variations(Model(s=100), m0=[4, 6, 8]))["dissipation"]
    approximate = theory.approximate_dissipation(Model())
    checks = [abs(rates[0] / approximate - 1) < 0.05, np.ptp(rates) < 0.01 * rates[0]]
    return f"{_listed(rates, '.6f')} against {approximate:.4f}", checks


@claim(
    "The dissipation falls symmetrically as a0 leaves 0.5.", "lower on both sides, and equal there within 2%"
)
def symmetry(source: DataSource) -> Finding:
    low, middle, high = rates = source.solved(variations(Model(s=100), a0=[0.25, 0.5, 0.75]))["dissipation"]
    return f"{_listed(rates, '.4f')} at a0 = 0.25, 0.5, 0.75", [
        max(low, high) < middle,
        abs(low / high - 1) < 0.02,
    ]


@claim(
    "W^a is an upper bound, and fails at strong stimuli.",
    "W <= W^a at every s; W below half of W^a at s = 1e6",
)
def upper_bound(source: DataSource) -> Finding:
    table = source.solved(variations(SOFT, s=_STIMULI))
    ratios = table["dissipation"] / approximate_dissipations(SOFT, table)
    return f"W / W^a is at most {ratios.max():.3f}, and {ratios[-1]:.2f} at s = 1e6", [
        ratios.max() <= 1,
        ratios[-1] < 0.5,
    ]


@claim("The empirical formula describes the dissipation against s.", "R^2 above 0.99")
def empirical(source: DataSource) -> Finding:
    fit = empirical_fit(SOFT, source.solved(variations(SOFT, s=_STIMULI)))
    return f"R^2 = {fit.r_squared:.4f}", [fit.r_squared > 0.99]


@claim(
    "W^e matches the dissipation at weak and at very strong stimuli.",
    "within 10% at s = 100; within 10% at s = 1e6",
)
def expansion(source: DataSource) -> Finding:
    models = variations(SOFT, s=[100, 1e6])
    exact, expanded = (
        source.solved(models)["dissipation"],
        np.array([*map(theory.expanded_dissipation, models)]),
    )
    return f"W^e = {_listed(expanded, '.4f')} against {_listed(exact, '.4f')}", list(
        abs(expanded / exact - 1) < 0.1
    )


@claim("As s varies, the error is linear in the dissipation.", "R^2 above 0.99, for each kind of wall")
def linear_law(source: DataSource) -> Finding:
    tables = [source.solved(variations(model, s=_STIMULI)) for model in (Model(), SOFT)]
    fits = [fit_line(table["dissipation"], table["error"]) for table in tables]
    quality, slope = [fit.r_squared for fit in fits], fits[0].parameters["slope"].value
    return f"R^2 = {_listed(quality)} (reflecting, soft); slope {slope:.1f}", [
        each > 0.99 for each in quality
    ]


@claim(
    "As beta varies, the dissipation goes as -ln(error).",
    "R^2 above 0.95; the same slope in both halves within 20%",
)
def logarithmic_law(source: DataSource) -> Finding:
    table, fit = against_driving(source, Model())
    accuracy, half = -np.log(table["error"]), len(table) // 2
    first, second = (
        np.polyfit(accuracy[part], table["dissipation"][part], 1)[0]
        for part in (slice(half), slice(half, None))
    )
    found = (
        f"R^2 = {fit.r_squared:.3f} over {np.ptp(accuracy) / np.log(10):.0f} decades; "
        f"slopes {first:.4f} and {second:.4f}"
    )
    return found, [fit.r_squared > 0.95, abs(second / first - 1) < 0.2]


@claim(
    "Soft and reflecting walls give the same results.",
    "dissipation within 5% at s = 100; within 5% at s = 1e6",
)
def kinds_of_wall(source: DataSource) -> Finding:
    reflect, soft = (
        source.solved(variations(model, s=[100, 1e6]))["dissipation"] for model in (Model(), SOFT)
    )
    return f"they differ by {_listed(abs(soft / reflect - 1), '.1%')}", list(abs(soft / reflect - 1) < 0.05)


@claim("The discrete receptor has the same linear relation.", "a falling line with R^2 above 0.95")
def discrete(source: DataSource) -> Finding:
    fit = fit_line(*discrete_against_stimulus())
    slope = fit.parameters["slope"].value
    return f"slope {slope:.3f}, R^2 = {fit.r_squared:.3f}", [slope < 0 and fit.r_squared > 0.95]


@claim("The error of a pair is at most the mean of its units' errors.", "the inequality is met")
def error_bound(source: DataSource) -> Finding:
    run = simulate(Model(s=3000, coupling="activity"), precision=0.01, seed=source.seed)
    mean = float(np.mean([error.value for error in run.unit_errors]))
    return f"{run.error.value:.5f} against {mean:.5f}", [run.error.value <= mean + 1e-12]


@claim("An uncoupled pair costs twice as much as one unit.", "a ratio of 2 within 4 uncertainties, at each s")
def uncoupled(source: DataSource) -> Finding:
    pair, single = _pairs(source, "activity", 0), _single(source)["dissipation"]
    close = abs(pair["dissipation"] - 2 * single) < 4 * pair["dissipation_uncertainty"]
    return f"ratios {_listed(pair['dissipation'] / single)} at s = 100, 3000, 5000, 1e4", [all(close)]


@claim(
    "Coupling lowers a pair's cost towards that of one unit.",
    "falls with k, to within 25% of one unit, for each coupling",
)
def saving(source: DataSource) -> Finding:
    single = _single(source)[0]["dissipation"]
    rates = {name: [_pairs(source, name, k)[0]["dissipation"] for k in (100, 2000)] for name in _COUPLINGS}
    found = "; ".join(f"{name} {_listed(values)}" for name, values in rates.items())
    checks = [
        2 * single > weak > strong and abs(strong / single - 1) < 0.25 for weak, strong in rates.values()
    ]
    return f"at k = 100, 2000: {found}; one unit {single:.3f}", checks


@claim(
    "Pairs keep the linear relation between error and dissipation.",
    "R^2 above 0.95 at k = 2000, for each coupling",
)
def linear_pairs(source: DataSource) -> Finding:
    tables = [_pairs(source, name, 2000) for name in _COUPLINGS]
    quality = [fit_line(table["dissipation"], table["error"]).r_squared for table in tables]
    return f"R^2 = {_listed(quality)} (activity, methylation)", [each > 0.95 for each in quality]


@claim(
    "Coupled activities are strongly correlated, and so are their methylations.",
    "each correlation above 0.8 in size",
)
def activity_correlations(source: DataSource) -> Finding:
    row = _pairs(source, "activity", 2000)[0]
    values = [row["correlation_a"], row["correlation_m"]]
    return f"{_listed(values, '+.2f')} (a, m) at k = 2000, s = 100; note the signs", [
        abs(each) > 0.8 for each in values
    ]


@claim(
    "Coupled methylations leave the activities only weakly correlated.", "above 0.8 for m; below 0.5 for a"
)
def methylation_correlations(source: DataSource) -> Finding:
    row = _pairs(source, "methylation", 2000)[0]
    a, m = row["correlation_a"], row["correlation_m"]
    return f"{m:+.2f} (m), {a:+.2f} (a) at k = 2000, s = 100", [m > 0.8, abs(a) < 0.5]


def _errors_at_threshold(source: DataSource, coupling: str) -> tuple[float, float, str]:
    alone, row = _single(source)[1]["error"], _pairs(source, coupling, 2000)[1]
    found = f"{alone:.3f} alone, {row['error']:.4f} +/- {row['error_uncertainty']:.4f} at k = 2000 (s = 3000)"
    return alone, row["error"], found


@claim("Coupling the activities raises the error slightly.", "higher, by less than 15%")
def activity_error(source: DataSource) -> Finding:
    alone, coupled, found = _errors_at_threshold(source, "activity")
    return found, [alone < coupled < 1.15 * alone]


@claim("Coupling the methylations leaves the error unchanged.", "equal within 5%")
def methylation_error(source: DataSource) -> Finding:
    alone, coupled, found = _errors_at_threshold(source, "methylation")
    return found, [abs(coupled / alone - 1) < 0.05]


@claim(
    "Coupled methylations are more accurate than coupled activities, at a slightly higher cost.",
    "a lower error at s = 3000, 5000 and 1e4; a higher dissipation there",
)
def better_coupling(source: DataSource) -> Finding:
    activity, methylation = (_pairs(source, name, 2000) for name in _COUPLINGS)
    errors, costs = (methylation[name][1:] / activity[name][1:] for name in ("error", "dissipation"))
    return f"ratios of error {_listed(errors)}; of dissipation {_listed(costs)}", [
        all(errors < 1),
        all(costs > 1),
    ]
