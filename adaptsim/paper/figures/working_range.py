"""Figure 2: what the walls do to the error and to the dissipation."""

from collections.abc import Callable
from typing import Any

import numpy as np

from adaptsim.draw.chart import GREY, Chart, Series
from adaptsim.exact.formulas import closed_forms
from adaptsim.model.forces import G_of, slope
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import SOFT, Drawing, Recipe, points_on_curve
from adaptsim.paper.fits import Fit, fit_curve
from adaptsim.results.table import Table

STIMULI = [100, 1000, 2000, 3000, 4500, 7000, 1e4, 2e4, 5e4, 1e6]
_IN_THE_GAPS = [500, 1.5e5]  # the exact curves still bend in the two widest gaps between those
_SETPOINTS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]


def against_stimulus(source: DataSource, model: Model) -> tuple[Table, Table]:
    """Simulated and exact results from the bulk to saturation."""
    dense = source.curve(sorted(STIMULI + _IN_THE_GAPS), log=True)
    return source.simulated(variations(model, s=STIMULI)), source.solved(variations(model, s=dense))


def approximate_dissipations(model: Model, table: Table) -> np.ndarray:
    """W^a of each row, with <m> in place of m*."""
    models = [model.replace(s=row["s"], a0=row["a0"]) for row in table]
    return np.array([*map(closed_forms.approximate_dissipation, models, table["mean_m"])])


def _against_range(
    source: DataSource, model: Model, stimuli: list[float], y: str
) -> tuple[Table, list[Series]]:
    ranges = source.pick(np.arange(3, 6.6, 0.25), np.arange(3, 6.6, 0.5)).tolist()
    simulated = source.simulated(variations(model, s=stimuli, m0=ranges))
    solved = source.solved(variations(model, s=stimuli, m0=source.curve(ranges)))
    series = []
    for colour, s in enumerate(stimuli):
        series += points_on_curve(simulated.where(s=s), solved.where(s=s), "m0", y, f"s = {s:g}", colour)
    return simulated, series


def fermi_dirac_fit(model: Model, table: Table) -> Fit:
    middle = closed_forms.m_star(model.replace(s=table[0]["s"])) - 0.5
    return fit_curve(closed_forms.fermi_dirac_error, table["m0"], table["error"], c1=1.2, c2=4, c3=middle)


def error_against_range(source: DataSource, model: Model) -> Drawing:
    stimuli, m0 = [1e4, 2e4, 5e4], np.linspace(3, 6.5, 80)
    simulated, series = _against_range(source, model, stimuli, "error")
    notes = [
        "We chose the three stimuli. Points are simulated, solid lines exact. A vertical line marks the "
        "m0 at which a noiseless unit between reflecting walls has an error of 5%. Noise and soft walls "
        "add to it."
    ]
    for colour, s in enumerate(stimuli):
        fit, mark = (
            fermi_dirac_fit(model, simulated.where(s=s)),
            closed_forms.m0_for_error(model.replace(s=s)),
        )
        series += [
            Series("" if colour else "Fermi-Dirac fit", m0, fit(m0), "dashed", GREY, name=f"s = {s:g} fit"),
            Series(
                "" if colour else "5% error without noise",
                [mark] * 2,
                [0, 0.85],
                "dashed",
                colour,
                name=f"s = {s:g} 5% mark",
            ),
        ]
        notes.append(f"s = {s:g}: 5% at m0 = {mark:.2f}; {fit}.")
    return Drawing([Chart("", "m0", "error", series)], notes)


def error_against_stimulus(source: DataSource, model: Model) -> Drawing:
    setpoints, series = [0.3, 0.5, 0.7], []
    for colour, a0 in enumerate(setpoints):
        series += points_on_curve(
            *against_stimulus(source, model.replace(a0=a0)), "s", "error", f"a0 = {a0}", colour
        )
    notes = ["We chose the three setpoints. Points are simulated, lines exact."]
    return Drawing([Chart("", "s", "error", series, x_log=True)], notes)


def dissipation_against_range(source: DataSource, model: Model) -> Drawing:
    _, series = _against_range(source, model, [100, 1e4, 5e4], "dissipation")
    return Drawing(
        [Chart("", "m0", "dissipation", series)],
        ["We chose the two larger stimuli. Points are simulated, lines exact."],
    )


def _against_setpoint(source: DataSource, model: Model) -> tuple[Table, Table]:
    simulated = source.simulated(variations(model, a0=_SETPOINTS))
    solved = source.solved(variations(model, a0=source.curve(_SETPOINTS)))
    return simulated, solved


def _why_asymmetric(model: Model, solved: Table) -> str:
    left, right = solved["mean_m"][[0, -1]]
    return (
        f"We chose s = {model.s:g}. The two ends differ because the walls of m are unequally near: "
        f"<m> is {left:.1f} from its wall on the left, and {model.m0 - right:.1f} on the right. "
        f"Only at s = exp(m0) = {np.exp(model.m0):.0f} is the curve symmetric throughout."
    )


def slope_against_setpoint(source: DataSource, model: Model) -> Drawing:
    simulated, solved = _against_setpoint(source, model)
    at_mean, exact, a0 = (
        G_of(model, simulated["mean_m"]),
        G_of(model, solved["mean_m"]),
        solved["a0"],
    )
    error = 2 * slope(model, at_mean) * np.abs(1 - 2 * at_mean) * simulated["mean_m_uncertainty"]
    series = [
        Series("2 a0 (1 - a0)", a0, slope(model, a0), "dashed", GREY),
        Series("exact", a0, slope(model, exact)),
        Series("simulated", simulated["a0"], slope(model, at_mean), "points", y_error=error),
    ]
    return Drawing([Chart("", "a0", "dG/dm at <m>", series)], [_why_asymmetric(model, solved)])


def dissipation_against_setpoint(source: DataSource, model: Model) -> Drawing:
    simulated, solved = _against_setpoint(source, model)
    series = [Series("W^a", solved["a0"], approximate_dissipations(model, solved), "dashed", 1)]
    series += points_on_curve(simulated, solved, "a0", "dissipation")
    return Drawing([Chart("", "a0", "dissipation", series)], [_why_asymmetric(model, solved)])


def empirical_fit(model: Model, table: Table, scale: Callable[[Any], Any] = np.asarray) -> Fit:
    """K_0 and epsilon_0 are set as the paper defines them. Its s0 and lambda are fitted to scale(W)."""
    plateau, floor = closed_forms.approximate_dissipation(model), table["dissipation"].min()
    s0 = closed_forms.threshold_stimulus(model)

    def formula(s: np.ndarray, s0: float, decay: float) -> np.ndarray:
        return scale(closed_forms.empirical_dissipation(s, s0, plateau, floor, decay))

    return fit_curve(
        formula, table["s"], scale(table["dissipation"]), **{"onset": s0 / 2, "lambda": 0.5 / s0}
    )


def dissipation_against_stimulus(source: DataSource, model: Model) -> Drawing:
    simulated, solved = against_stimulus(source, model)
    fit, s = empirical_fit(model, simulated), np.geomspace(100, 1e6, 120)
    series = [
        Series("W^a at <m>", solved["s"], approximate_dissipations(model, solved), "dashed", 1),
        Series("empirical formula", s, fit(s), "dashed", 2),
        *points_on_curve(simulated, solved, "s", "dissipation"),
    ]
    misses = fit(solved["s"]) / solved["dissipation"] - 1
    worst = np.argmax(abs(misses))
    notes = [
        f"Empirical formula: {fit}. It is off by {misses[worst]:+.0%} at s = {solved['s'][worst]:.0f}. "
        f"m* reaches m0 at s = {closed_forms.threshold_stimulus(model):.0f}."
    ]
    return Drawing([Chart("", "s", "dissipation", series, x_log=True)], notes)


RECIPES = [
    Recipe(
        "2a",
        "Error against the range of m",
        "The error vanishes once m0 leaves room for m*. A larger stimulus needs a larger range.",
        SOFT.replace(s=1e4),
        error_against_range,
    ),
    Recipe(
        "2b",
        "Error against the stimulus",
        "Adaptation is perfect until m reaches its wall. "
        "A higher setpoint gets there sooner, and saturates higher.",
        SOFT.replace(s=3000),
        error_against_stimulus,
    ),
    Recipe(
        "2c",
        "Dissipation against the range of m",
        "A wall that holds m also slows the circulation, so failing to adapt is cheap.",
        SOFT.replace(s=1e4),
        dissipation_against_range,
    ),
    Recipe(
        "2d",
        "Sensitivity against the setpoint",
        "G is steepest at one half, so the feedback is strongest at a0 = 0.5.",
        SOFT.replace(s=100),
        slope_against_setpoint,
    ),
    Recipe(
        "2e",
        "Dissipation against the setpoint",
        "The cost follows the slope of G. W^a is too high once the walls of a are near.",
        SOFT.replace(s=100),
        dissipation_against_setpoint,
    ),
    Recipe(
        "2f",
        "Dissipation against the stimulus",
        "Past the threshold the dissipation falls about tenfold. "
        "W^a, which knows no walls, misses much of that.",
        SOFT.replace(s=6000),
        dissipation_against_stimulus,
    ),
]
