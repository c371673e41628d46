"""One point of a sweep, and the row that it becomes."""

from dataclasses import dataclass, field
from typing import Any

from adaptsim.base.setting import Choice, Setting
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.experiments.course.time_course import time_course
from adaptsim.experiments.steady.simulate import simulate
from adaptsim.experiments.swim.run import swim
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.model.swimming import Swimming
from adaptsim.results.quantities import RESPONSES, SIMULATED, SWIMS
from adaptsim.results.rows import Row, flat_estimates, flat_inputs

OF_A_SWIM = (*SWIMS, "mean_a", "dissipation")  # the quantities in its row
METHOD = Setting(
    "method",
    "auto solves a steady state where it can, and simulates otherwise",
    Choice(("auto", "simulate", "solve")),
    "auto",
)


@dataclass(frozen=True)
class Point:
    """One model, and how to compute its row."""

    index: int
    model: Model
    method: str  # "simulate" or "solve"
    settings: dict[str, Any] = field(default_factory=dict)
    stimulus: Stimulus | None = None
    swimming: Swimming | None = None

    def inputs(self) -> Row:
        experiment = self.stimulus or self.swimming
        return flat_inputs(self.model.to_dict() | (experiment.to_dict() if experiment else {}))

    def quantities(self) -> list[str]:
        if self.stimulus:
            return list(RESPONSES)
        if self.swimming:
            return list(OF_A_SWIM)
        return [name for name in SIMULATED if self.model.units > 1 or not name.startswith("correlation")]


def compute_row(point: Point) -> Row:
    result: Any
    if point.stimulus:
        result = time_course(point.model, point.stimulus, method=point.method, **point.settings)
    elif point.swimming:
        result = swim(point.model, **point.swimming.to_dict(), **point.settings)
    else:
        result = (solve if point.method == "solve" else simulate)(point.model, **point.settings)
    return (
        {"row": point.index, "method": point.method}
        | point.settings
        | point.inputs()
        | flat_inputs(result.model.to_dict())
        | flat_estimates(result.to_dict())
    )


def columns_of(points: list[Point]) -> list[str]:
    """The inputs and the quantities, each followed by its uncertainty."""
    quantities = max((point.quantities() for point in points), key=len)
    return [*points[0].inputs(), *(name + end for name in quantities for end in ("", "_uncertainty"))]
