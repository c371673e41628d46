"""The paper's equations.

    da = F_a dt + sqrt(2 Delta_a) dW        a in [0, 1]
    dm = F_m dt + sqrt(2 Delta_m) dW        m in [0, m0]

Every function takes numbers or arrays.
"""

import math
from typing import Any

import numpy as np

from adaptsim.model.parameters import Model


def half_point(s: float) -> float:
    """The methylation at which G is 1/2. With no stimulus it lies far enough down that G is 1."""
    return 0.5 * math.log(s) if s > 0 else -1000.0


def G(s: float, m: Any, hill: float = 1.0) -> Any:
    """The activity that s and m call for: 1 / (1 + (s e^(-2m))^hill), free of overflow."""
    return 0.5 + 0.5 * np.tanh(hill * (m - half_point(s)))


def G_of(model: Model, m: Any) -> Any:
    """G at the model's own stimulus and Hill coefficient."""
    return G(model.s, m, model.hill)


def slope(model: Model, activation: Any) -> Any:
    """G' = dG/dm, from the value of G."""
    return 2 * model.hill * activation * (1 - activation)


def feedback(model: Model, activation: Any) -> Any:
    """The bracket of F_m, from the value of G. The unit adapts where it is positive."""
    return model.beta - (1 - model.beta) * model.C * slope(model, activation)


def feedback_rate(model: Model) -> float:
    """A bound on the rate at which F_m can change G."""
    return model.omega_m * max(model.beta, (1 - model.beta) * model.C * model.hill / 2) * max(model.hill, 1)


def F_a(model: Model, a: Any, m: Any) -> Any:
    """The fast response: a relaxes towards G."""
    return -model.omega_a * (a - G_of(model, m))


def F_m(model: Model, a: Any, m: Any) -> Any:
    """The slow feedback: m integrates the distance of a from its setpoint."""
    return -model.omega_m * (a - model.a0) * feedback(model, G_of(model, m))


def wall_terms(model: Model, r: Any, r_max: Any) -> tuple[Any, Any]:
    """The lower and the upper soft wall's share of V_b. Reflecting walls have none."""
    if model.walls == "reflect":
        return 0.0 * r, 0.0 * r
    lower, upper = (model.V0 * np.exp(np.clip(depth / model.sigma, -200, 200)) for depth in (-r, r - r_max))
    return lower, upper


def wall_potential(model: Model, r: Any, r_max: Any) -> Any:
    """V_b = V0 [e^(-r/sigma) + e^((r - r_max)/sigma)]."""
    lower, upper = wall_terms(model, r, r_max)
    return lower + upper


def wall_force(model: Model, r: Any, r_max: Any) -> Any:
    """-dV_b/dr."""
    lower, upper = wall_terms(model, r, r_max)
    return (lower - upper) / model.sigma


def energies(model: Model, a: np.ndarray, m: np.ndarray, lead: Any = 0.0) -> np.ndarray:
    """The parts of F_a / omega_a and F_m / omega_m that derive from a potential, as that potential.

    With u = a - a0, what is left over turns walkers in circles, and the heat into the two baths is

        dQ_a = -d(energies[0]) - u dG
        dQ_m = -d(energies[1]) - beta u dm + (1 - beta) C u dG

    Takes arrays of shape (units, walkers) and returns (2, walkers). A walker with a stimulus of its own has
    the `lead` ln(its s / model.s) / 2.
    """
    u = a - model.a0
    energy = {
        "activity": u * (u / 2 + model.a0 - G_of(model, m - lead))
        + wall_potential(model, a, 1) / model.omega_a,
        "methylation": wall_potential(model, m, model.m0) / model.omega_m,
    }
    if model.omega_12 > 0:
        x = u if model.coupling == "activity" else m - m.mean(axis=0)
        energy[model.coupling] += model.k * model.T * x * model.graph.differences(x) / 2
    return np.array([part.sum(axis=0) for part in energy.values()])


def heat_from_areas(model: Model, area_m: Any, area_G: Any) -> tuple[Any, Any]:
    """The heat into the baths of a and m that goes with the areas -integral(u dm) and -integral(u dG)."""
    return area_G, model.beta * area_m - (1 - model.beta) * model.C * area_G


def steady_rates(model: Model, area_m: Any, area_G: Any) -> dict[str, Any]:
    """Heat and entropy production in a steady state, from the rates at which area is swept."""
    if model.beta == 0 or model.T == 0:  # detailed balance, or rest: nothing circulates
        return dict.fromkeys(("heat_a", "heat_m", "dissipation", "entropy_production"), 0.0 * abs(area_m))
    heat_a, heat_m = heat_from_areas(model, area_m, area_G)
    return {
        "heat_a": heat_a,
        "heat_m": heat_m,
        "dissipation": heat_a + heat_m,
        "entropy_production": heat_a / model.T + heat_m / model.T_m,
    }


def adaptation_rate(hill: float, a0: float, omega_m: float) -> float:
    """g omega_m, which is 1 / tau."""
    return 2 * hill * a0 * (1 - a0) * omega_m
