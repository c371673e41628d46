"""What the solver says of a quantity that a lesson asks for.

The solver finds a steady state from the model's equations, on a grid. With individual numbers each student
needs a solution, and the usual grid is slow. So a *rough* value comes first, with a margin within which the
true one lies. That decides most answers; only one near the edge of the tolerance needs the *fine* value.

A *response* is a summary of what a stimulus does, such as the gain.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from adaptsim.base.checks import InputError
from adaptsim.exact.limits import solvable_unit_by_unit
from adaptsim.exact.prediction import predict
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.experiments.course.time_course import exact_course
from adaptsim.lab.playback import time_to_watch
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.estimate import Estimate, width_of
from adaptsim.results.quantities import QUANTITIES, SUMMED_OVER_UNITS

# A rough grid may be further off than its uncertainty says, so a margin also has a share of the value.
# tests/benchmarks/marking.py checks these on random models.
SHARE_BY_RESOLUTION = {0.25: 0.03, 0.5: 0.01}  # the grids are about 8 and 4 times as quick as the usual one
_WIDER_IF_DOUBTED = 5  # times that share, if the solver warns that the grid is too coarse
_UNCERTAINTIES_IN_MARGIN = 5
_REMEMBERED = 4096  # solutions, of a few numbers each


class Truth:
    """The steady value of one quantity for one model. Each solution is made when it is first needed.

    The student's lab has usually found the fine value already. That `stated` one is taken if it lies within
    the margin of the rough value.
    """

    def __init__(self, model: Model, quantity: str, stated: float | None) -> None:
        self._stated = stated
        self._model = model
        self._quantity = quantity

    def satisfies(self, test: Callable[[float], bool], around: float) -> bool | None:
        """Whether the true value passes a test which holds in one stretch `around` a number, and only there.

        None if the solver has no value.
        """
        for resolution in SHARE_BY_RESOLUTION:
            span = rough_spans(self._model, resolution).get(self._quantity)
            if span:
                low, high = span
                if self._stated is not None and low <= self._stated <= high:
                    return test(self._stated)
                if test(low) and test(high):
                    return True
                if not (test(low) or test(high) or low <= around <= high):
                    return False
        value = fine_values(self._model).get(self._quantity)
        return None if value is None else test(value)

    def about(self) -> float | None:
        """Good enough to say how far off an answer is."""
        span = rough_spans(self._model, min(SHARE_BY_RESOLUTION)).get(self._quantity)
        return sum(span) / 2 if span else fine_values(self._model).get(self._quantity)


@lru_cache(maxsize=_REMEMBERED)
def rough_spans(model: Model, resolution: float) -> dict[str, tuple[float, float]]:
    """The limits between which each true value lies. Empty for a model that needs no grid, or fits none."""
    if not solvable_unit_by_unit(model):
        return {}
    try:
        solution = solve(model.single_unit(), resolution=resolution)
    except InputError:
        return {}
    found: dict[str, Estimate] = {name: getattr(solution, name) for name in QUANTITIES}
    found |= {"width_a": width_of(solution.var_a), "width_m": width_of(solution.var_m)}
    found["dissipation_per_unit"] = solution.dissipation
    share = SHARE_BY_RESOLUTION[resolution]
    if solution.warnings:
        share *= _WIDER_IF_DOUBTED
    spans = {}
    for name, estimate in found.items():
        margin = _UNCERTAINTIES_IN_MARGIN * estimate.uncertainty + share * abs(estimate.value)
        units = model.units if name in SUMMED_OVER_UNITS else 1
        if math.isfinite(margin):
            spans[name] = (units * (estimate.value - margin), units * (estimate.value + margin))
    return spans


@lru_cache(maxsize=_REMEMBERED)
def fine_values(model: Model) -> dict[str, float]:
    """Those that the lab calls exact."""
    values = dict(predict(model).values)
    for variable in ("a", "m"):
        if f"var_{variable}" in values:
            values[f"width_{variable}"] = math.sqrt(values[f"var_{variable}"])
    return values


@lru_cache(maxsize=_REMEMBERED)
def solved_response(model: Model, shape: Stimulus, quantity: str) -> float | None:
    """As the lab would solve it, for a stimulus that meets this model at rest."""
    try:
        course = exact_course(model, shape, time_to_watch(shape, model))
    except InputError:
        return None
    summary: Estimate | None = getattr(course, quantity, None)
    return None if summary is None else summary.value
