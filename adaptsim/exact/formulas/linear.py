"""The model with its forces taken as linear, as bare formulas. `adaptsim.theory` checks their domains."""

import math
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.exact.formulas.closed_forms import beta_c, is_stable, m_star
from adaptsim.model import forces
from adaptsim.model.forces import G_of, slope
from adaptsim.model.landscape import rest_point
from adaptsim.model.parameters import Model


def drift_matrix(model: Model, eigenvalue: float = 0.0) -> np.ndarray:
    """A in d(a, m) = -A (a - a0, m - m*) dt, for the mode with this eigenvalue of the Laplacian."""
    link_a, link_m = eigenvalue * np.array(model.link_rates)
    return np.array(
        [
            [model.omega_a + link_a, -model.omega_a * slope(model, model.a0)],
            [model.omega_m * forces.feedback(model, model.a0), link_m],
        ]
    )


def wall_drift_matrix(model: Model, a: float, m: float) -> np.ndarray:
    """A for one unit about any point (a, m), with the stiffness of soft walls."""
    activation = G_of(model, m)
    bend = 2 * model.hill * slope(model, activation) * (1 - 2 * activation)  # G''
    passive = -model.omega_m * (a - model.a0) * (1 - model.beta) * model.C * bend
    return np.array(
        [
            [model.omega_a + wall_stiffness(model, a, 1), -model.omega_a * slope(model, activation)],
            [
                model.omega_m * forces.feedback(model, activation),
                passive + wall_stiffness(model, m, model.m0),
            ],
        ]
    )


def wall_stiffness(model: Model, r: Any, r_max: float) -> Any:
    """The curvature of V_b."""
    return forces.wall_potential(model, r, r_max) / model.sigma**2


def on_reflecting_wall(model: Model, m: float) -> bool:
    return model.walls == "reflect" and not 1e-9 < m < model.m0 - 1e-9


def attracts(drift: Any) -> bool:
    """Whether dx = -A x dt comes to rest, in two dimensions."""
    (A11, A12), (A21, A22) = drift
    return bool(A11 + A22 > 0 and A11 * A22 > A12 * A21)


def gaussian(model: Model, drift: np.ndarray) -> np.ndarray:
    """The covariance S that solves Lyapunov's equation, A S + S A^T = 2 diag(Delta_a, Delta_m)."""
    (A11, A12), (A21, A22) = drift
    trace, determinant = A11 + A22, A11 * A22 - A12 * A21
    diffusion, shifted = np.diag([model.Delta_a, model.Delta_m]), drift - trace * np.eye(2)
    return (determinant * diffusion + shifted @ diffusion @ shifted.T) / (trace * determinant)


def _rates(model: Model, activation: float, trace: Any) -> dict[str, Any]:
    """Heat and entropy production of Gaussians about this value of G, one for each trace of A."""
    gradient = slope(model, activation)
    turning = model.omega_m * model.T * model.beta * (1 + model.C * gradient)
    area = turning * np.sum(model.omega_a / trace)  # -<u dm/dt>
    return forces.steady_rates(model, area, gradient * area)


def _rates_of_modes(model: Model) -> dict[str, Any]:
    return _rates(model, model.a0, model.omega_a + model.graph.modes[0] * model.omega_12)


def eigenvalues(model: Model, eigenvalue: float = 0.0) -> np.ndarray:
    """The two growth rates at the fixed point, the slower last.

    For coupled units, those of the mode with this eigenvalue of the Laplacian; at 0 all move together.

    Domain: m* between the walls, and an eigenvalue that is not negative.
    """
    return np.sort(np.linalg.eigvals(-drift_matrix(model, eigenvalue)))


def covariance(model: Model, eigenvalue: float = 0.0) -> np.ndarray:
    """The covariance of (a, m) in the Gaussian about the fixed point.

    For coupled units, that of the mode with this eigenvalue of the Laplacian.

    Domain: a narrow cloud that is stable and clear of the walls, and an eigenvalue that is not negative.
    """
    if not is_stable(model):
        raise InputError(
            f"beta = {model.beta:g} is not above beta_c = {beta_c(model):.3g}, so there is no "
            "Gaussian steady state. Use solve or simulate."
        )
    return gaussian(model, drift_matrix(model, eigenvalue))


def linear_steady_state(model: Model) -> dict[str, float]:
    """The fields of `simulate` in the linearised model, for any units, coupling and T_m.

    Domain: a narrow cloud that is stable and clear of the walls.
    """
    var_a, var_m = np.mean([covariance(model, value).diagonal() for value in model.graph.modes[0]], axis=0)
    values = {"mean_a": model.a0, "mean_m": m_star(model), "var_a": var_a, "var_m": var_m, "error": 0}
    return {name: float(value) for name, value in (values | _rates_of_modes(model)).items()}


def spectral_dissipation(model: Model) -> float:
    """The heat of all units: W_1 times the sum of 1 / (1 + lambda omega_12 / omega_a) over the Laplacian.

    W_1 = omega_m T beta (1 + C g) (beta + g - (1 - beta) C g) is the heat of one unit, and W^a if C = 1.

    Domain: any units, coupling and T_m, in a narrow cloud that is stable and clear of the walls.
    """
    return float(_rates_of_modes(model)["dissipation"])


def expanded_dissipation(model: Model) -> float:
    """W^e, the heat from expanding the forces and the soft walls about (a^c, m^c), for any beta and T_m.

    A reflecting wall is infinitely stiff, so W^e is 0 when the fixed point lies on one.

    Domain: one unit with one resting point, in a narrow cloud that is either clear of the walls or much
    thinner than sigma.
    """
    a, m = rest_point(model)
    if on_reflecting_wall(model, m):
        return 0.0
    return float(_rates(model, G_of(model, m), wall_drift_matrix(model, a, m).trace())["dissipation"])


def linear_entropy_production(drift: Any, D1: float, D2: float) -> float:
    """For dx = -A x dt + noise in two dimensions: (D2 A12 - D1 A21)^2 / (D1 D2 tr A).

    Domain: a stable A (its trace and determinant positive), and positive diffusion constants.
    """
    if np.shape(drift) != (2, 2):
        raise InputError(f"drift = {shown(drift)} is not a 2 x 2 matrix. Write [[A11, A12], [A21, A22]].")
    (A11, A12), (A21, A22) = drift
    denominator = D1 * D2 * (A11 + A22)
    return float((D2 * A12 - D1 * A21) ** 2 / denominator) if denominator else math.inf


def transfer_function(model: Model, frequency: Any) -> Any:
    """The complex response of <a> to -ln s at this angular frequency: a band-pass.

    Domain: small changes of s, for any units, in a narrow cloud that is stable and clear of the walls.
    """
    z, (response, feedback) = 1j * np.asarray(frequency), drift_matrix(model)
    return -response[1] / 2 * z / (z * (z + response[0]) - response[1] * feedback[0])
