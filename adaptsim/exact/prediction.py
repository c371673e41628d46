"""The best theory there is for a model, to show beside a simulation."""

import math
from dataclasses import dataclass
from functools import lru_cache

from adaptsim import theory
from adaptsim.checks import InputError
from adaptsim.exact.fokker_planck import Solution, solve
from adaptsim.model.parameters import Model
from adaptsim.results import QUANTITIES

_SUMMED_OVER_UNITS = ("dissipation", "entropy_production", "heat_a", "heat_m")


@dataclass(frozen=True, eq=False)
class Prediction:
    """What theory says of a model's steady state, and which theory that is."""

    label: str  # "exact", "linear theory" or "no theory"
    values: dict[str, float]
    note: str = ""
    solution: Solution | None = None


def _with_cost_per_unit(model: Model, values: dict[str, float]) -> dict[str, float]:
    return values | {"dissipation_per_unit": values["dissipation"] / model.units}


@lru_cache(maxsize=16)
def predict(model: Model) -> Prediction:
    if model.T == 0:
        a, m = theory.wall_fixed_point(model)
        at_rest = {"mean_a": a, "mean_m": m, "error": theory.deterministic_error(model)}
        return Prediction("exact", _with_cost_per_unit(model, dict.fromkeys(QUANTITIES, 0.0) | at_rest))
    if model.omega_12 == 0:
        try:
            solution = solve(model.single_unit())
        except InputError as error:
            return Prediction("no theory", {}, str(error))
        values = {name: getattr(solution, name).value for name in QUANTITIES}
        values |= {name: values[name] * model.units for name in _SUMMED_OVER_UNITS}
        return Prediction("exact", _with_cost_per_unit(model, values), " ".join(solution.warnings), solution)
    if not theory.is_stable(model):
        return Prediction("no theory", {}, "Coupled units below beta_c have no linear theory.")
    values = _with_cost_per_unit(model, theory.linear_steady_state(model))
    room = min(values["mean_m"], model.m0 - values["mean_m"])
    if room <= 0:
        return Prediction(
            "no theory", {}, "m* lies beyond a wall, where coupled units have no linear theory."
        )
    spread_a, spread_m = math.sqrt(values["var_a"]), math.sqrt(values["var_m"])
    near = room < 3 * spread_m or min(model.a0, 1 - model.a0) < 3 * spread_a
    note = "Linear theory (the spectral formula) is exact only as T -> 0"
    return Prediction("linear theory", values, note + (", and ignores a wall that is near." if near else "."))
