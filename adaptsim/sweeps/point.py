"""One point of a sweep or of a figure: a model, what to do with it, and the row that it becomes.

There are three experiments. A *steady state* is what a receptor settles to under a constant stimulus. A *time
course* is its response to one that changes. In a *swim*, cells with such receptors look for food. To
"simulate" is to average over many random copies, the walkers; to "solve" is to compute their distribution.
"""

from dataclasses import dataclass, field

from adaptsim.base.setting import Choice, Setting, Value
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.experiments.course.time_course import time_course
from adaptsim.experiments.steady.simulate import simulate
from adaptsim.experiments.swim.run import swim
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus
from adaptsim.model.swimming import Swimming
from adaptsim.results.quantities import INFORMATION, RESPONSES, SIMULATED, SWIMS
from adaptsim.results.result import Result
from adaptsim.results.rows import Row, flat_estimates, flat_inputs, with_uncertainties

OF_A_SWIM = (*SWIMS, "mean_a", "dissipation")  # the quantities in the row of a swim
METHOD = Setting(
    "method",
    "auto solves a steady state where it can, and simulates otherwise",
    Choice(("auto", "simulate", "solve")),
    default="auto",
)


@dataclass(frozen=True)
class Point:
    """One model, and how to compute its row.

    With a `stimulus` it is a time course, with `swimming` a swim, and with neither a steady state.
    """

    model: Model
    method: str  # "simulate" or "solve"
    settings: dict[str, Value] = field(default_factory=dict)  # keywords of the experiment, such as walkers
    stimulus: ChangingStimulus | None = None
    swimming: Swimming | None = None
    index: int = 0  # its place in a sweep

    def inputs(self) -> Row:
        """The cells of its row that say what was asked for."""
        values = self.model.to_dict()
        if self.stimulus:
            values |= self.stimulus.to_dict()
        if self.swimming:
            values |= self.swimming.to_dict()
        return flat_inputs(values)

    def quantities(self) -> list[str]:
        """The names of what it measures."""
        if self.stimulus:
            return list(RESPONSES)
        if self.swimming:
            return list(OF_A_SWIM)
        names = list(SIMULATED)
        if self.model.units == 1:  # a correlation is between two receptors, or units
            names = [name for name in names if not name.startswith("correlation")]
        if self.method == "solve":
            names += INFORMATION
        return names


def compute_row(point: Point) -> Row:
    """Run the experiment, and lay its inputs and results out as one row. A worker process does this."""
    result = _result_of(point).to_dict()
    row = {"row": point.index, "method": point.method} | point.settings | point.inputs()
    return row | flat_inputs(result["model"]) | flat_estimates(result)


def _result_of(point: Point) -> Result:
    if point.stimulus:
        return time_course(point.model, point.stimulus, method=point.method, **point.settings)
    if point.swimming:
        return swim(point.model, **point.swimming.to_dict(), **point.settings)
    if point.method == "solve":
        return solve(point.model, **point.settings)
    return simulate(point.model, **point.settings)


def columns_of(points: list[Point]) -> list[str]:
    """The names of the columns: the inputs, and then each quantity followed by its uncertainty."""
    quantities: list[str] = []
    for point in points:  # coupled receptors have some of their own, and so has the solver
        quantities += [name for name in point.quantities() if name not in quantities]
    return [*points[0].inputs(), *with_uncertainties(quantities)]
