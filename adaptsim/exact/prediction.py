"""The best theory there is for a model, to show beside a simulation."""

from dataclasses import dataclass
from functools import lru_cache

from adaptsim.base.checks import InputError
from adaptsim.exact.formulas import closed_forms, domains
from adaptsim.exact.formulas.linear import linear_steady_state
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.exact.steady.solution import Solution
from adaptsim.model.parameters import Model
from adaptsim.results.estimates_report import Theory
from adaptsim.results.quantities import QUANTITIES, SUMMED_OVER_UNITS


@dataclass(frozen=True, eq=False)
class Prediction(Theory):
    """What theory says of a model's steady state, with the solver's whole solution if there is one."""

    solution: Solution | None = None


def _with_cost_per_unit(model: Model, values: dict[str, float]) -> dict[str, float]:
    return values | {"dissipation_per_unit": values["dissipation"] / model.units}


@lru_cache(maxsize=16)
def predict(model: Model) -> Prediction:
    if model.T == 0:
        a, m = closed_forms.wall_fixed_point(model)
        at_rest = {"mean_a": a, "mean_m": m, "error": closed_forms.deterministic_error(model)}
        values = _with_cost_per_unit(model, dict.fromkeys(QUANTITIES, 0.0) | at_rest)
        doubt = domains.one_resting_point(model)
        return Prediction(
            "exact", values, f"This is the deepest resting point: {doubt.cause}." if doubt else ""
        )
    if model.omega_12 == 0:
        try:
            solution = solve(model.single_unit())
        except InputError as error:
            return Prediction("no theory", {}, str(error))
        values = {name: getattr(solution, name).value for name in QUANTITIES}
        values |= {name: values[name] * model.units for name in SUMMED_OVER_UNITS}
        return Prediction(
            "exact", _with_cost_per_unit(model, values), " ".join(solution.warnings), solution=solution
        )
    if not closed_forms.is_stable(model):
        return Prediction("no theory", {}, "Coupled units below beta_c have no linear theory.")
    if not 0 < closed_forms.m_star(model) < model.m0:
        return Prediction(
            "no theory", {}, "m* lies beyond a wall, where coupled units have no linear theory."
        )
    note = "Linear theory (the spectral formula) is exact only as T -> 0"
    if doubt := domains.gaussian_cloud(model):
        note += f", and is rough here: {doubt.cause}"
    return Prediction("linear theory", _with_cost_per_unit(model, linear_steady_state(model)), f"{note}.")
