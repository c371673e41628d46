"""Closed forms: those of Kharbanda and Sabass, and the linear theory of any number of units."""

import inspect
import math
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from adaptsim.checks import InputError, Number, check_names, check_numbers
from adaptsim.model import forces
from adaptsim.model.forces import slope
from adaptsim.model.landscape import rest_point
from adaptsim.model.parameters import Model, check_model

__all__ = [
    "F_a",
    "F_m",
    "G",
    "approximate_dissipation",
    "beta_c",
    "covariance",
    "detailed_balance_residual",
    "deterministic_error",
    "eigenvalues",
    "empirical_dissipation",
    "expanded_dissipation",
    "fermi_dirac_error",
    "fixed_point",
    "is_stable",
    "largest_error",
    "linear_entropy_production",
    "linear_steady_state",
    "m0_for_error",
    "m_star",
    "nullclines",
    "spectral_dissipation",
    "threshold_stimulus",
    "transfer_function",
    "wall_fixed_point",
]

_FRACTION = Number(0, 1, below_high=True)
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _checked(function: _Function) -> _Function:
    """Checks that `model` is a Model, and that every other argument is a number or an array of numbers."""
    names = list(inspect.signature(function).parameters)

    @wraps(function)
    def checked(*arguments: Any, **named: Any) -> Any:
        check_names(named, names, "argument")
        for name, value in [*zip(names, arguments, strict=False), *named.items()]:
            if name == "model":
                check_model(value)
            elif value is not None:
                check_numbers(name, value)
        return function(*arguments, **named)

    return cast(_Function, checked)


G, F_a, F_m = _checked(forces.G), _checked(forces.F_a), _checked(forces.F_m)


@_checked
def m_star(model: Model) -> float:
    """The methylation at which G = a0: ln(s a0 / (1 - a0)) / 2. It may lie outside [0, m0]."""
    return math.log(model.s) / 2 + math.log(model.a0 / (1 - model.a0)) / 2 if model.s else -math.inf


@_checked
def fixed_point(model: Model) -> tuple[float, float]:
    """(a0, m*), where the nullclines cross if the walls are ignored."""
    return model.a0, m_star(model)


@_checked
def beta_c(model: Model) -> float:
    """The driving above which the fixed point is stable: C g / (1 + C g), with g = 2 a0 (1 - a0)."""
    return 1 - 1 / (1 + model.C * slope(model.a0))


@_checked
def is_stable(model: Model) -> bool:
    return model.beta > beta_c(model)


@_checked
def eigenvalues(model: Model) -> np.ndarray:
    """The two growth rates of one unit at its fixed point, the slower last."""
    return np.sort(np.linalg.eigvals(-_drift_matrix(model)))


@_checked
def nullclines(model: Model, m: Any) -> tuple[Any, float, list[float]]:
    """Where the forces vanish: F_a on a = G(m); F_m on a = a0, and at any m where its bracket is zero."""
    passive = (1 - model.beta) * model.C
    levels = []
    if model.s > 0 and 0 < 2 * model.beta < passive:  # G' = beta / passive, with G' = 1 / (2 cosh^2)
        offset = math.acosh(math.sqrt(passive / (2 * model.beta)))
        levels = [forces.half_point(model.s) + sign * offset for sign in (-1, 1)]
    return G(model.s, m), model.a0, levels


@_checked
def detailed_balance_residual(model: Model, m: Any) -> Any:
    """Delta_m dF_a/dm - Delta_a dF_m/da. It vanishes at every m only for beta = 0."""
    activation = G(model.s, m)
    response = model.Delta_m * model.omega_a * slope(activation)
    return response + model.Delta_a * model.omega_m * forces.feedback(model, activation)


@_checked
def approximate_dissipation(model: Model, m: Any = None) -> Any:
    """W^a = (omega_m T / C) beta^2 (1 + C G')^2 for one unit, at m* or at a given m such as <m>.

    The paper states it for beta = 1. It is T times the entropy production, and so the heat only if C = 1.
    """
    gradient = slope(model.a0 if m is None else G(model.s, m))
    return model.omega_m * model.T / model.C * model.beta**2 * (1 + model.C * gradient) ** 2


@_checked
def wall_fixed_point(model: Model) -> tuple[float, float]:
    """(a^c, m^c): the fixed point as the model's walls shift it."""
    return rest_point(model)


@_checked
def expanded_dissipation(model: Model) -> float:
    """W^e, from expanding the forces and the soft walls about (a^c, m^c). For one unit with C = 1.

    A reflecting wall is infinitely stiff, so W^e is 0 when the fixed point lies on one.
    """
    a, m = rest_point(model)
    if model.walls == "reflect" and not 1e-9 < m < model.m0 - 1e-9:
        return 0.0
    stiffness = (
        forces.wall_potential(model, a, 1) + forces.wall_potential(model, m, model.m0)
    ) / model.sigma**2
    return float(approximate_dissipation(model, m) * model.omega_a / (model.omega_a + stiffness))


@_checked
def empirical_dissipation(s: Any, s0: float, plateau: float, floor: float, decay: float) -> Any:
    """The paper's formula: `plateau` (its K_0) up to s0, then a decay to `floor` (its epsilon_0)."""
    return floor + (plateau - floor) * np.exp(-decay * np.maximum(np.subtract(s, s0), 0))


@_checked
def fermi_dirac_error(m0: Any, c1: float, c2: float, c3: float) -> Any:
    """The paper's fit for the error against the range: 1 / (c1 + e^(c2 (m0 - c3)))."""
    return 1 / (c1 + np.exp(np.minimum(c2 * np.subtract(m0, c3), 700)))


@_checked
def threshold_stimulus(model: Model) -> float:
    """s0, at which m* reaches m0: e^(2 m0) (1 - a0) / a0."""
    return math.exp(2 * model.m0) * (1 - model.a0) / model.a0 if model.m0 < 350 else math.inf


@_checked
def deterministic_error(model: Model) -> float:
    """The error without noise, which comes from m stopping at a wall."""
    return abs(1 - rest_point(model)[0] / model.a0)


@_checked
def m0_for_error(model: Model, error: float = 0.05) -> float:
    """The range m0 at which the noiseless unit, between reflecting walls, has this error."""
    return m_star(model.replace(a0=model.a0 * (1 - _FRACTION.check("error", error))))


@_checked
def largest_error(model: Model) -> float:
    """The error as s -> infinity, for reflecting walls: |1 - sqrt(2 T / pi) / a0| while T << 1."""
    mean_a = math.sqrt(2 * model.T / math.pi)  # of half a Gaussian
    if model.T > 0:  # which the wall at a = 1 cuts short
        mean_a *= -math.expm1(-0.5 / model.T) / math.erf(math.sqrt(0.5 / model.T))
    return abs(1 - mean_a / model.a0)


@_checked
def linear_entropy_production(drift: Any, D1: float, D2: float) -> float:
    """For dx = -A x dt + noise in two dimensions: (D2 A12 - D1 A21)^2 / (D1 D2 tr A)."""
    (A11, A12), (A21, A22) = drift
    return float((D2 * A12 - D1 * A21) ** 2 / (D1 * D2 * (A11 + A22)))


@_checked
def covariance(model: Model, eigenvalue: float = 0.0) -> np.ndarray:
    """The covariance of (a, m) in the Gaussian about the fixed point, far from the walls.

    For coupled units, that of the mode with this eigenvalue of the Laplacian.
    """
    if not is_stable(model):
        raise InputError(
            f"beta = {model.beta:g} is not above beta_c = {beta_c(model):.3g}, so there is no "
            "Gaussian steady state. Use solve or simulate."
        )
    drift, diffusion = _drift_matrix(model, eigenvalue), np.diag([model.Delta_a, model.Delta_m])
    (A11, A12), (A21, A22) = drift
    trace, determinant = A11 + A22, A11 * A22 - A12 * A21
    shifted = drift - trace * np.eye(2)
    return (determinant * diffusion + shifted @ diffusion @ shifted.T) / (trace * determinant)


@_checked
def spectral_dissipation(model: Model) -> float:
    """W^a times the sum of 1 / (1 + lambda omega_12 / omega_a) over the eigenvalues of the Laplacian."""
    weights = 1 / (1 + model.graph.modes[0] * model.omega_12 / model.omega_a)
    return float(approximate_dissipation(model) * weights.sum())


@_checked
def linear_steady_state(model: Model) -> dict[str, float]:
    """The fields of `simulate` in the linearised model: any units, coupling and T_m, but no walls."""
    modes = [(covariance(model, value), _drift_matrix(model, value)) for value in model.graph.modes[0]]
    area = sum(drift[1] @ spread[0] for spread, drift in modes)  # -<u dm/dt>
    var_a, var_m = np.mean([spread.diagonal() for spread, _ in modes], axis=0)
    values = {"mean_a": model.a0, "mean_m": m_star(model), "var_a": var_a, "var_m": var_m, "error": 0}
    values |= forces.steady_rates(model, area, slope(model.a0) * area)
    return {name: float(value) for name, value in values.items()}


@_checked
def transfer_function(model: Model, frequency: Any) -> Any:
    """The complex response of <a> to -ln s at this angular frequency, for small changes: a band-pass."""
    z, (response, feedback) = 1j * np.asarray(frequency), _drift_matrix(model)
    return -response[1] / 2 * z / (z * (z + response[0]) - response[1] * feedback[0])


def _drift_matrix(model: Model, eigenvalue: float = 0.0) -> np.ndarray:
    """A in d(a, m) = -A (a - a0, m - m*) dt."""
    link_a, link_m = eigenvalue * np.array(model.link_rates)
    return np.array(
        [
            [model.omega_a + link_a, -model.omega_a * slope(model.a0)],
            [model.omega_m * forces.feedback(model, model.a0), link_m],
        ]
    )
