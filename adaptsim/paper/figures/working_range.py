"""Figure 2: what the walls do to the error and to the dissipation.

A receptor adapts to the stimulus s by moving its methylation m, until its activity a is back at the setpoint
a0. For that m must reach m*, which grows with s. But m has walls at 0 and at m0, its *range*. Further words:
    error: how far the mean of a stays from a0, as a share of a0.
    dissipation: the heat given off per time. W^a is the paper's formula for it, which ignores the walls.
    G: the activity that s and m call for. `slope` gives G' = dG/dm from the value of G.
    <m>: the mean of m. cloud: the spread of a and m about their means.
    SOFT: the model with the paper's soft walls, which push back gradually.

Each of `RECIPES` names the function that draws it. A `Scan` has two tables, `simulated` and `solved` (exact).
The fitted curves are explained in paper/formulas.py.
"""

import numpy as np

from adaptsim.draw.chart import EXACT_COLOUR, GREY, Chart, Series
from adaptsim.exact.formulas import closed_forms
from adaptsim.model.forces import G_of, slope
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import SPAN_OF_DISSIPATION, SPAN_OF_ERROR, one_of_several, points_on_curve
from adaptsim.paper.figures.words import COST, ERROR, METHODS, SETPOINT, WALLS
from adaptsim.paper.formulas import approximate_dissipations, empirical_fit, fermi_dirac_fit
from adaptsim.paper.scans import SOFT, Scan, against_stimulus
from adaptsim.results.figure_table import worded
from adaptsim.results.table import Table

_SETPOINTS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
_LEAST_RANGE = 3  # of m0
_WIDEST_RANGE = 6.5
_HEIGHT_OF_MARKS = 0.85  # of the vertical lines in figure 2a: about the largest error that there is
_COLOUR_OF_MARKS = 3  # the first that the three stimuli leave free
_WITHOUT_WALLS = "formula without walls"


def _against_range(source: DataSource, model: Model, stimuli: list[float]) -> Scan:
    """A scan of m0, at each of the stimuli."""
    count = source.pick(full=15, quick=8)  # in steps of 0.25 or 0.5
    ranges = np.linspace(_LEAST_RANGE, _WIDEST_RANGE, count).tolist()
    simulated = source.simulated(variations(model, s=stimuli, m0=ranges))
    solved = source.solved(variations(model, s=stimuli, m0=source.curve(ranges)))
    return Scan(simulated, solved)


def _for_each_stimulus(scan: Scan, stimuli: list[float], y: str) -> list[Series]:
    series = []
    for colour, s in enumerate(stimuli):
        series += one_of_several(scan.where(s=s), "m0", y, f"s = {s:g}", colour)
    return series


def error_against_range(source: DataSource, model: Model) -> Drawing:
    stimuli = [1e4, 2e4, 5e4]
    scan = _against_range(source, model, stimuli)
    series = _for_each_stimulus(scan, stimuli, "error")
    notes = [
        "The fitted step is the Fermi-Dirac function 1 / (c1 + e^(c2 (m0 - c3))). Upright lines: where the "
        "error would be 5% without noise and with hard walls. We chose the three stimuli."
    ]
    m0 = np.linspace(_LEAST_RANGE, _WIDEST_RANGE, num=80)
    for colour, s in enumerate(stimuli):
        is_first = colour == 0  # one entry in the legend serves all three
        fit = fermi_dirac_fit(model, scan.simulated.where(s=s))
        label = "fitted step" if is_first else ""
        series.append(Series(label, m0, fit(m0), "dashed", GREY, name=f"s = {s:g} fit"))

        edge = closed_forms.m0_for_error(model.replace(s=s))
        label = "5% error without noise" if is_first else ""
        name = f"s = {s:g} 5% mark"
        series.append(
            Series(label, [edge, edge], [0, _HEIGHT_OF_MARKS], "dashed", _COLOUR_OF_MARKS, name=name)
        )
        notes.append(f"s = {s:g}: line at m0 = {edge:.2f}; {fit}.")
    chart = Chart("", "m0", "error", series, y_span=SPAN_OF_ERROR)
    return Drawing([worded(chart, "for three stimuli s")], notes)


def error_against_stimulus(source: DataSource, model: Model) -> Drawing:
    setpoints = [0.3, 0.5, 0.7]
    series = []
    for colour, a0 in enumerate(setpoints):
        scan = against_stimulus(source, model.replace(a0=a0))
        series += one_of_several(scan, "s", "error", f"a0 = {a0}", colour)
    chart = Chart("", "s", "error", series, x_log=True, y_span=SPAN_OF_ERROR)
    return Drawing([worded(chart, "for three setpoints a0")], ["We chose the three setpoints."])


def dissipation_against_range(source: DataSource, model: Model) -> Drawing:
    stimuli = [100, 1e4, 5e4]
    scan = _against_range(source, model, stimuli)
    series = _for_each_stimulus(scan, stimuli, "dissipation")
    chart = Chart("", "m0", "dissipation", series, y_span=SPAN_OF_DISSIPATION)
    return Drawing([worded(chart, "for three stimuli s")], ["We chose the two larger stimuli."])


def _against_setpoint(source: DataSource, model: Model) -> Scan:
    simulated = source.simulated(variations(model, a0=_SETPOINTS))
    solved = source.solved(variations(model, a0=source.curve(_SETPOINTS)))
    return Scan(simulated, solved)


def _why_asymmetric(model: Model, solved: Table) -> str:
    """A note on why a curve against a0 is not quite the same on both sides of 0.5."""
    from_lower_wall = solved[0]["mean_m"]
    from_upper_wall = model.m0 - solved[-1]["mean_m"]
    return (
        f"We chose s = {model.s:g}. The two ends differ because the walls of m are unequally near: "
        f"the mean m is {from_lower_wall:.1f} from its wall on the left, and {from_upper_wall:.1f} on the "
        f"right. Only at s = exp(m0) = {np.exp(model.m0):.0f} is the curve symmetric throughout."
    )


def slope_against_setpoint(source: DataSource, model: Model) -> Drawing:
    simulated, solved = _against_setpoint(source, model)
    a0 = solved["a0"]
    exact_G = G_of(model, solved["mean_m"])
    G = G_of(model, simulated["mean_m"])
    # The slope is G' = 2 G (1 - G). An uncertainty of m reaches it through G'' = 2 G' (1 - 2 G).
    uncertainty = 2 * slope(model, G) * np.abs(1 - 2 * G) * simulated["mean_m_uncertainty"]
    series = [
        Series(_WITHOUT_WALLS, a0, slope(model, a0), "dashed", colour=1, name="2 a0 (1 - a0)"),
        Series("exact", a0, slope(model, exact_G), colour=EXACT_COLOUR),
        Series("simulated", simulated["a0"], slope(model, G), "points", y_error=uncertainty),
    ]
    chart = Chart("", "a0", "dG/dm at <m>", series, y_span=(0, 0.54))
    return Drawing([worded(chart, "")], [_why_asymmetric(model, solved)])


def dissipation_against_setpoint(source: DataSource, model: Model) -> Drawing:
    scan = _against_setpoint(source, model)
    without_walls = approximate_dissipations(model, scan.solved)
    series = [
        Series(_WITHOUT_WALLS, scan.solved["a0"], without_walls, "dashed", colour=1, name="W^a"),
        *points_on_curve(scan, "a0", "dissipation"),
    ]
    chart = Chart("", "a0", "dissipation", series, y_span=SPAN_OF_DISSIPATION)
    return Drawing([worded(chart, "")], [_why_asymmetric(model, scan.solved)])


def dissipation_against_stimulus(source: DataSource, model: Model) -> Drawing:
    scan = against_stimulus(source, model)
    s = scan.solved["s"]
    fit = empirical_fit(model, scan.simulated)
    fine_s = np.geomspace(100, 1e6, num=120)  # to show the formula's corner
    without_walls = approximate_dissipations(model, scan.solved)
    series = [
        Series(_WITHOUT_WALLS, s, without_walls, "dashed", colour=1, name="W^a at <m>"),
        Series("fitted decay", fine_s, fit(fine_s), "dashed", colour=2, name="empirical formula"),
        *points_on_curve(scan, "s", "dissipation"),
    ]
    misses = fit(s) / scan.solved["dissipation"] - 1
    worst = np.argmax(abs(misses))
    note = (
        f"The fitted decay is the paper's empirical formula, level up to an onset and then falling at the "
        f"rate lambda: {fit}. It is off by {misses[worst]:+.0%} at s = {s[worst]:.0f}. "
        f"Without noise, m would reach its wall at s = {closed_forms.threshold_stimulus(model):.0f}."
    )
    chart = Chart("", "s", "dissipation", series, x_log=True, y_span=SPAN_OF_DISSIPATION)
    return Drawing([worded(chart, "")], [note])


RECIPES = [
    Recipe(
        name="2a",
        title="Error against the range of m",
        notice="The error vanishes once the methylation has room enough. A stronger stimulus needs a wider "
        "range.",
        key=f"{ERROR} {WALLS} {METHODS}",
        model=SOFT.replace(s=1e4),
        draw=error_against_range,
    ),
    Recipe(
        name="2b",
        title="Error against the stimulus",
        notice="The error is zero until a strong stimulus drives the methylation into its wall. With a "
        "higher setpoint that comes sooner, and the error ends higher.",
        key=f"{ERROR} {WALLS} {METHODS}",
        model=SOFT.replace(s=3000),
        draw=error_against_stimulus,
    ),
    Recipe(
        name="2c",
        title="Dissipation against the range of m",
        notice="The cost drops where the range is too narrow for the stimulus: failing to adapt is cheap. "
        "The weakest stimulus has room throughout.",
        key=f"{COST} {WALLS} {METHODS}",
        model=SOFT.replace(s=1e4),
        draw=dissipation_against_range,
    ),
    Recipe(
        name="2d",
        title="Sensitivity against the setpoint",
        notice="The activity is most sensitive to the methylation at a setpoint of 0.5, so the feedback is "
        "strongest there. Towards both ends, walls weaken it further.",
        key="G is the activity that s and m call for, and its slope dG/dm is taken at the mean m. The "
        f"formula is 2 a0 (1 - a0). {SETPOINT} {WALLS} {METHODS}",
        model=SOFT.replace(s=100),
        draw=slope_against_setpoint,
    ),
    Recipe(
        name="2e",
        title="Dissipation against the setpoint",
        notice="The cost is highest at a setpoint of 0.5, like the sensitivity in 2d. The formula is too "
        "high towards both ends, where the activity is near its walls at 0 and 1.",
        key=f"{COST} {SETPOINT} The paper calls the formula W^a. {METHODS}",
        model=SOFT.replace(s=100),
        draw=dissipation_against_setpoint,
    ),
    Recipe(
        name="2f",
        title="Dissipation against the stimulus",
        notice="Once the stimulus drives the methylation into its wall, the cost falls about tenfold. The "
        "formula without walls misses much of that fall.",
        key=f"{COST} {WALLS} The formula without walls is the paper's W^a, taken at the mean m. {METHODS}",
        model=SOFT.replace(s=6000),
        draw=dissipation_against_stimulus,
    ),
]
