"""Beyond the paper: arrays of units, unequal noise in a and m, and a stimulus that swings.

The words are these:
    unit: one receptor. Its activity a responds to the stimulus s, and its methylation m adapts.
    array: units joined by links, which are springs of strength k. Its topology says which are linked.
    error: how far the mean activity <a> is from its setpoint, as a share of that.
    dissipation: the heat given off per time. a and m each have a bath, at the temperatures T and T_m.
    entropy production: the sum of each bath's heat over its temperature.
    linear theory: formulas that take the forces as linear. For the heat of an array it is called the spectral
        formula. See exact/formulas/linear.py.

Each of `RECIPES` names the function that draws it. That gets its numbers from a `DataSource`, whose `pick`
chooses between the values for a full figure and for a quick one.
"""

import numpy as np

from adaptsim.draw.chart import GREY, Chart, Series, Span
from adaptsim.exact.formulas import linear
from adaptsim.model.graph import TOPOLOGIES
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe
from adaptsim.paper.figures.series import SPAN_OF_DISSIPATION, joined_points, one_of_several, points_on_curve
from adaptsim.paper.figures.words import COST, ERROR, METHODS
from adaptsim.paper.scans import Scan
from adaptsim.results.figure_table import worded
from adaptsim.results.table import Table
from adaptsim.results.table_charts import table_series

_SIZES = [1, 2, 4, 9, 16]  # numbers of units
_LARGE_SIZES = [36, 64]  # these take too long for a quick figure
_EDGE_OF_RANGE = 3000  # the stimulus at which adapting takes m just to its upper limit, the wall
_PRECISION_AT_EDGE = 0.03  # only the error is drawn there, which needs no long run
# Links that relax faster than this rate get a time step of their own, which costs time. The slower ones do
# without: `simulate` would warn if its own step were too long for them.
_STIFF_RATE = 200
# Such a run is brief, and needs this many walkers before its noise can be lowered (steady/trust.py). Its bar
# is then over ten times narrower. The large arrays cannot afford so many.
_WALKERS_IF_STIFF = 512

_NOISES = [0.004, 0.006, 0.01, 0.02, 0.04, 0.08]  # T_m, on both sides of T

_SWING = 1.3  # the factor by which s swings: small, so that linear theory applies
# A sine is followed for about this long. The later half is measured, and is past the transient.
_SINE_DURATION = 4
_FEWEST_CYCLES = 2  # of a slow sine, after the transient: one is measured, and compared with the one before
_MOST_CYCLES = 24  # of a fast sine, whose every cycle takes its own short steps


def arrays(source: DataSource, model: Model) -> Drawing:
    """The cost far from the walls, and the error at the wall, against the size of an array."""
    sizes = source.pick(full=_SIZES + _LARGE_SIZES, quick=_SIZES)
    costs = []
    errors = []
    for colour, topology in enumerate(TOPOLOGIES):
        models = variations(model.replace(topology=topology), units=sizes)
        bulk = source.simulated(models)
        spectral = [linear.spectral_dissipation(each) / each.units for each in models]
        of_formula = "formula" if colour == 0 else ""  # one entry in the legend serves all
        costs.append(Series(of_formula, sizes, spectral, "dashed", GREY, name=f"{topology} spectral formula"))
        label = "all to all" if topology == "all" else topology
        costs.append(table_series(bulk, "units", "dissipation_per_unit", label, "points", colour, topology))

        edge = _stacked([_at_the_edge(source, each) for each in models])
        errors += joined_points(edge, "units", "error", topology, colour, label)
    name = f"s = {model.s:g}; lines: spectral formula"
    cost = Chart(name, "units", "dissipation per unit", costs, x_log=True, y_span=SPAN_OF_DISSIPATION)
    name = f"s = {_EDGE_OF_RANGE}, at the edge of the range"
    error = Chart(name, "units", "error", errors, x_log=True, y_span=(0, 0.13))
    return Drawing(
        [
            worded(cost, f"weak stimulus, s = {model.s:g}"),
            worded(error, f"strong stimulus, s = {_EDGE_OF_RANGE}"),
        ]
    )


def _at_the_edge(source: DataSource, model: Model) -> Table:
    """One row, for this array at the stimulus that takes m to its wall.

    Linked units pass a wall's push on to each other. A simulation gets that right only if its time step dt is
    shorter than the time in which the links relax.
    """
    settings = {"precision": _PRECISION_AT_EDGE}
    # One link pulls with the rate omega_12. No pattern of the whole array relaxes faster than that times the
    # largest eigenvalue of its graph, for which `eigenvalue_bound` is an upper bound.
    fastest_rate = model.omega_12 * model.graph.eigenvalue_bound
    if fastest_rate > _STIFF_RATE:
        settings["dt"] = source.pick(full=0.25, quick=0.5) / fastest_rate
        if model.units not in _LARGE_SIZES:
            settings["walkers"] = _WALKERS_IF_STIFF
    return source.simulated([model.replace(s=_EDGE_OF_RANGE)], **settings)


def _stacked(tables: list[Table]) -> Table:
    """The rows of them all, under the columns of the first."""
    rows = []
    for table in tables:
        rows += table.rows
    return Table(tables[0].columns, rows)


def temperatures(source: DataSource, model: Model) -> Drawing:
    """The heats and the entropy production, against the temperature of m."""
    simulated = source.simulated(variations(model, T_m=_NOISES))
    smooth = variations(model, T_m=source.curve(_NOISES, log=True))
    scan = Scan(simulated, source.solved(smooth))
    heats = [
        *one_of_several(scan, "T_m", "dissipation", "total", colour=0),
        *one_of_several(scan, "T_m", "heat_a", "bath of a", colour=1, label="from a"),
        *one_of_several(scan, "T_m", "heat_m", "bath of m", colour=2, label="from m"),
    ]
    predicted = [linear.linear_steady_state(each)["entropy_production"] for each in smooth]
    T_m = scan.solved["T_m"]
    entropy = [
        Series("formula for weak noise", T_m, predicted, "dashed", colour=1, name="linear theory"),
        *points_on_curve(scan, "T_m", "entropy_production"),
    ]
    of_heat = Chart("heat into each bath", "T_m", "heat rate", heats, x_log=True, y_span=(0, 0.33))
    of_entropy = Chart(
        "entropy production", "T_m", "entropy production", entropy, x_log=True, y_span=(9, 18.6)
    )
    title = f"a has the temperature {model.T:g}"
    return Drawing([worded(of_heat, title), worded(of_entropy, title)])


def frequency(source: DataSource, model: Model) -> Drawing:
    """How strongly (the gain) and how early (the phase) <a> follows a sine in ln s, at each frequency."""
    frequencies = np.geomspace(0.5, 300, num=source.pick(full=11, quick=7))
    periods = (2 * np.pi / frequencies).tolist()
    table = _stacked([_response_to_sine(source, model, period) for period in periods])
    smooth = np.geomspace(0.3, 500, num=100)
    response = linear.transfer_function(model, smooth)  # complex: its size is the gain, its angle the phase

    def panel(name: str, title: str, predicted: np.ndarray, y_span: Span, y_log: bool = False) -> Chart:
        series = [
            Series("formula for small swings", smooth, predicted, "dashed", colour=1, name="linear theory"),
            Series("simulated", frequencies, table[name], "points", y_error=table[f"{name}_uncertainty"]),
        ]
        chart = Chart(name, "angular frequency", name, series, x_log=True, y_log=y_log, y_span=y_span)
        return worded(chart, title)

    panels = [
        panel("gain", "how strongly a follows", np.abs(response), y_span=(0.02, 0.3), y_log=True),
        panel("phase", "how early a follows", np.angle(response), y_span=(-1.6, 1.6)),
    ]
    return Drawing(panels, [f"We chose to let s swing by a factor of {_SWING}."])


def _response_to_sine(source: DataSource, model: Model, period: float) -> Table:
    sine = Stimulus("sine", fold=_SWING, period=period, onset=0)
    duration = min(_SINE_DURATION, _MOST_CYCLES * period)
    transient = min(_SINE_DURATION / 2, period)
    duration = max(duration, transient + _FEWEST_CYCLES * period)
    walkers = source.pick(full=1024, quick=256)
    return source.stimulated(model, sine, walkers=walkers, duration=duration, samples=96)


RECIPES = [
    Recipe(
        name="arrays",
        title="Receptor arrays",
        notice="The more links a unit has, the less it pays, and the smaller its error under a strong "
        "stimulus. Linking all to all does best.",
        key=f"A unit is one receptor; the legend says which pairs have their methylations linked. {COST} "
        f"{ERROR} The formula takes the forces as linear. Points are simulated, +/- one standard "
        "deviation; solid lines only join them.",
        model=Model(s=100, coupling="methylation", k=500, units=16, topology="grid"),
        draw=arrays,
    ),
    Recipe(
        name="temperatures",
        title="Unequal noise",
        notice="The noisier the methylation, the more heat is given off. But the entropy production is "
        "least where its temperature T_m is about twice that of the activity, T.",
        key="The activity a and the methylation m each give heat to surroundings of their own, whose "
        "temperature sets their noise. Entropy production: the sum of each heat over its temperature. "
        f"The formula takes the forces as linear. {METHODS}",
        model=Model(T_m=0.02),
        draw=temperatures,
    ),
    Recipe(
        name="frequency",
        title="Adaptation as a band-pass filter",
        notice="The gain peaks in the middle: slow swings of the stimulus are adapted away, and fast ones "
        "are missed. The activity runs ahead of slow swings, and lags behind fast ones.",
        key="The stimulus s swings as a sine; the angular frequency is 2 pi over its period. Gain: the "
        "swing of the mean activity a over that of ln s. Phase lead: how far the fall of a is ahead of "
        "the rise of s. The formula takes the forces as linear. Points are simulated, +/- one standard "
        "deviation.",
        model=Model(),
        draw=frequency,
    ),
]
