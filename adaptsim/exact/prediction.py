"""The best theory there is for a model's steady state, to show beside a simulation.

A model has one or more *units* (receptors), which links of the strength omega_12 may couple. There are three
cases. Without noise (T = 0), the units come to rest at a known point. Without links, the *solver* finds the
exact distribution of one unit on a grid. With links there is only *linear theory*, which takes the forces as
linear about the adapted state. That state must be stable (the driving beta is above beta_c), and its
methylation m* must lie between the walls at 0 and m0.

A `Theory` holds a label, the values by name, and a note. The *dissipation* is the heat per unit of time.
"""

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


@lru_cache(maxsize=16)
def predict(model: Model) -> Prediction:
    """Where theory has nothing to say, the prediction has no values, and its note says why."""
    if model.T == 0:
        return _without_noise(model)
    if model.omega_12 == 0:
        return _without_links(model)
    return _linearised(model)


def _without_noise(model: Model) -> Prediction:
    """All units sit at the resting point, where nothing spreads and nothing is dissipated."""
    values = dict.fromkeys(QUANTITIES, 0.0)
    values["mean_a"], values["mean_m"] = closed_forms.wall_fixed_point(model)
    values["error"] = closed_forms.deterministic_error(model)
    doubt = domains.one_resting_point(model)
    note = f"This is the deepest resting point: {doubt.cause}." if doubt else ""
    return Prediction("exact", _with_cost_per_unit(model, values), note)


def _without_links(model: Model) -> Prediction:
    """The units are independent copies of one, which the solver can do."""
    try:
        solution = solve(model.single_unit())
    except InputError as error:
        return _no_theory(str(error))
    values = {name: getattr(solution, name).value for name in QUANTITIES}
    for name in SUMMED_OVER_UNITS:
        values[name] *= model.units
    note = " ".join(solution.warnings)
    return Prediction("exact", _with_cost_per_unit(model, values), note, solution=solution)


def _linearised(model: Model) -> Prediction:
    if not closed_forms.is_stable(model):
        return _no_theory("Coupled units below beta_c have no linear theory.")
    if not 0 < closed_forms.m_star(model) < model.m0:
        return _no_theory("m* lies beyond a wall, where coupled units have no linear theory.")
    note = "Linear theory (the spectral formula) is exact only as T -> 0"
    doubt = domains.gaussian_cloud(model)
    if doubt:
        note += f", and is rough here: {doubt.cause}"
    return Prediction("linear theory", _with_cost_per_unit(model, linear_steady_state(model)), f"{note}.")


def _no_theory(reason: str) -> Prediction:
    return Prediction("no theory", {}, reason)


def _with_cost_per_unit(model: Model, values: dict[str, float]) -> dict[str, float]:
    return values | {"dissipation_per_unit": values["dissipation"] / model.units}
