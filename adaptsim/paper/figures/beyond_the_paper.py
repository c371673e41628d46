"""Beyond the paper: arrays, unequal noise and changing stimuli."""

from typing import Any

import numpy as np

from adaptsim.draw.chart import Chart, Series
from adaptsim.exact.formulas import linear
from adaptsim.model.graph import TOPOLOGIES
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.recipe import Drawing, Recipe, joined, joined_points, points_on_curve
from adaptsim.results.table_charts import table_series


def arrays(source: DataSource, model: Model) -> Drawing:
    sizes, cost, error = [1, 2, 4, 9, 16, *source.pick([36, 64], [])], [], []
    for colour, topology in enumerate(TOPOLOGIES):
        models = variations(model.replace(topology=topology), units=sizes)
        bulk = source.simulated(models)
        edge = joined(
            source.simulated([each.replace(s=3000)], **_at_the_wall(source, each)) for each in models
        )
        spectral = [linear.spectral_dissipation(each) / each.units for each in models]
        cost += [
            Series("", sizes, spectral, colour=colour, name=f"{topology} spectral formula"),
            table_series(bulk, "units", "dissipation_per_unit", topology, "points", colour),
        ]
        error += joined_points(edge, "units", "error", topology, colour)
    panels = [
        Chart("s = 100; lines: spectral formula", "units", "dissipation per unit", cost, x_log=True),
        Chart("s = 3000, at the edge of the range", "units", "error", error, x_log=True),
    ]
    return Drawing(panels, ["Points are simulated. On the right, lines only join them."])


def _at_the_wall(source: DataSource, model: Model) -> dict[str, Any]:
    """Only the error is drawn, which needs no long run. But at a wall the step must resolve every link."""
    stiffest = model.omega_12 * model.graph.eigenvalue_bound
    return {"precision": 0.03} | ({"dt": source.pick(0.25, 0.5) / stiffest} if stiffest > 200 else {})


def temperatures(source: DataSource, model: Model) -> Drawing:
    noises = [0.004, 0.006, 0.01, 0.02, 0.04, 0.08]
    simulated = source.simulated(variations(model, T_m=noises))
    solved = source.solved(variations(model, T_m=source.curve(noises, log=True)))
    heats = []
    for colour, (name, text) in enumerate(
        {"dissipation": "total", "heat_a": "bath of a", "heat_m": "bath of m"}.items()
    ):
        heats += points_on_curve(simulated, solved, "T_m", name, text, colour)
    predicted = [
        linear.linear_steady_state(model.replace(T_m=each))["entropy_production"] for each in solved["T_m"]
    ]
    entropy = [
        Series("linear theory", solved["T_m"], predicted, "dashed", 1),
        *points_on_curve(simulated, solved, "T_m", "entropy_production"),
    ]
    panels = [
        Chart("heat into each bath", "T_m", "heat rate", heats, x_log=True),
        Chart("entropy production", "T_m", "entropy production", entropy, x_log=True),
    ]
    return Drawing(panels, ["Points are simulated, solid lines exact."])


def frequency(source: DataSource, model: Model) -> Drawing:
    frequencies, smooth = np.geomspace(0.5, 300, source.pick(11, 7)), np.geomspace(0.3, 500, 100)
    table = joined(
        source.simulated(
            [model],
            [Stimulus("sine", fold=1.3, period=period, onset=0)],
            walkers=source.pick(1024, 256),
            duration=max(3 * period, min(24 * period, 4)),  # its later half is past the transient
            samples=96,
        )
        for period in (2 * np.pi / frequencies).tolist()
    )
    response, panels = linear.transfer_function(model, smooth), []
    for name, curve in (("gain", np.abs(response)), ("phase", np.angle(response))):
        series = [
            Series("linear theory", smooth, curve, "dashed", 1),
            Series("simulated", frequencies, table[name], "points", y_error=table[f"{name}_uncertainty"]),
        ]
        panels.append(Chart(name, "angular frequency", name, series, x_log=True, y_log=name == "gain"))
    return Drawing(
        panels,
        [
            "s swings by a factor of 1.3. The gain is the amplitude of <a> over that of ln s; "
            "the phase is in radians."
        ],
    )


RECIPES = [
    Recipe(
        "arrays",
        "Receptor arrays",
        "The more links a unit has, the less it pays, and the later it feels the wall.",
        Model(s=100, coupling="methylation", k=500, units=16, topology="grid"),
        arrays,
    ),
    Recipe(
        "temperatures",
        "Unequal noise",
        "Heat rises with the noise of m, but entropy production is least where T_m is about twice T.",
        Model(T_m=0.02),
        temperatures,
    ),
    Recipe(
        "frequency",
        "Adaptation as a band-pass filter",
        "Slow changes are adapted away and fast ones are missed. The band between is what the unit senses.",
        Model(),
        frequency,
    ),
]
