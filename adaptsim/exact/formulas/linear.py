"""The model with its forces taken as linear, as bare formulas. `adaptsim.theory` checks their domains.

Close to a resting point, the offset x of (a, m) from it obeys dx = -A x dt + noise. A is the *drift matrix*,
and the steady state is a Gaussian cloud. Linked units fall apart into independent *modes*, one for each
eigenvalue of the graph's Laplacian. Each mode is like one unit, with a further spring on a or on m.

A *unit* is one receptor, with an activity a and a methylation m, and a *link* is a spring between two units.
The *Laplacian* is the matrix that gives each unit's summed difference from its neighbours. A mode is a
pattern of motion: a pair has the eigenvalue 0 for moving together, and 2 for moving in opposition. A mode's
spring has the rate eigenvalue * omega_12. The other symbols, and *domain*, are explained in closed_forms.py.
"""

import math
from collections.abc import Sequence
from typing import overload

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.base.checks import InputError, shown
from adaptsim.exact.formulas.closed_forms import Several, beta_c, is_stable, m_star
from adaptsim.model.forces import G_of, feedback, slope, wall_potential
from adaptsim.model.heat import steady_rates
from adaptsim.model.parameters import Model
from adaptsim.model.resting import rest_point

Matrix = Sequence[Sequence[float]] | np.ndarray  # [[A11, A12], [A21, A22]]

_ON_THE_WALL = 1e-9  # a resting point this close to a wall lies on it, but for the rounding of its search


# Any linear system in two dimensions.


def attracts(drift: Matrix) -> bool:
    """Whether dx = -A x dt comes to rest: the trace and the determinant of A are positive."""
    (A11, A12), (A21, A22) = drift
    return bool(A11 + A22 > 0 and A11 * A22 > A12 * A21)


def linear_entropy_production(drift: Matrix, D1: float, D2: float) -> float:
    """For dx = -A x dt + noise in two dimensions: (D2 A12 - D1 A21)^2 / (D1 D2 tr A).

    `drift` is the matrix A. D1 and D2 are the diffusion constants of the two coordinates.

    Domain: a stable A (its trace and determinant positive), and positive diffusion constants.
    """
    if np.shape(drift) != (2, 2):
        raise InputError(f"drift = {shown(drift)} is not a 2 x 2 matrix. Write [[A11, A12], [A21, A22]].")
    (A11, A12), (A21, A22) = drift
    denominator = D1 * D2 * (A11 + A22)
    if denominator == 0:
        return math.inf
    return float((D2 * A12 - D1 * A21) ** 2 / denominator)


def gaussian(model: Model, drift: np.ndarray) -> np.ndarray:
    """The covariance S that solves Lyapunov's equation, A S + S A^T = 2 diag(Delta_a, Delta_m)."""
    (A11, A12), (A21, A22) = drift
    trace = A11 + A22
    determinant = A11 * A22 - A12 * A21
    diffusion = np.diag([model.Delta_a, model.Delta_m])
    # In two dimensions the equation has this closed solution.
    shifted = drift - trace * np.eye(2)
    return (determinant * diffusion + shifted @ diffusion @ shifted.T) / (trace * determinant)


# About the fixed point (a0, m*), far from the walls.


def drift_matrix(model: Model, eigenvalue: float = 0.0) -> np.ndarray:
    """A, for the mode with this eigenvalue of the Laplacian."""
    spring_a, spring_m = eigenvalue * np.array(model.link_rates)
    A11 = model.omega_a + spring_a
    A12 = -model.omega_a * slope(model, model.a0)
    A21 = model.omega_m * feedback(model, model.a0)
    A22 = spring_m
    return np.array([[A11, A12], [A21, A22]])


def eigenvalues(model: Model, eigenvalue: float = 0.0) -> np.ndarray:
    """The two growth rates at the fixed point, the slower last. They are complex if the unit spirals.

    For coupled units, those of the mode with this eigenvalue of the Laplacian; at 0 all move together.

    Domain: m* between the walls, and an eigenvalue that is not negative.
    """
    return np.sort(np.linalg.eigvals(-drift_matrix(model, eigenvalue)))


def covariance(model: Model, eigenvalue: float = 0.0) -> np.ndarray:
    """The 2 x 2 covariance matrix of (a, m) in the Gaussian about the fixed point.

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
    """The quantities of `simulate` in the linearised model, for any units, coupling and T_m.

    mean_a, mean_m, var_a, var_m and error are those of one unit, averaged over the units. heat_a, heat_m,
    dissipation and entropy_production are rates, summed over the units.

    Domain: a narrow cloud that is stable and clear of the walls.
    """
    variances = [covariance(model, eigenvalue).diagonal() for eigenvalue in model.graph.modes.eigenvalues]
    var_a, var_m = np.mean(variances, axis=0)
    moments = {"mean_a": model.a0, "mean_m": m_star(model), "var_a": var_a, "var_m": var_m, "error": 0}
    return {name: float(value) for name, value in (moments | _rates_of_modes(model)).items()}


def spectral_dissipation(model: Model) -> float:
    """The heat of all units: W_1 times the sum of 1 / (1 + lambda omega_12 / omega_a) over the Laplacian.

    W_1 = omega_m T beta (1 + C g) (beta + g - (1 - beta) C g) is the heat of one unit, and W^a if C = 1.

    Domain: any units, coupling and T_m, in a narrow cloud that is stable and clear of the walls.
    """
    return float(_rates_of_modes(model)["dissipation"])


def _rates_of_modes(model: Model) -> dict[str, float]:
    """Heat and entropy production, summed over the modes. A mode's spring adds to the trace of its A."""
    traces = model.omega_a + model.graph.modes.eigenvalues * model.omega_12
    return _rates(model, model.a0, traces)


def _rates(model: Model, activation: float, traces: Numbers) -> dict[str, float]:
    """Heat and entropy production of Gaussians about this value of G, one for each trace of A."""
    gradient = slope(model, activation)
    area_of_free_unit = model.omega_m * model.T * model.beta * (1 + model.C * gradient)  # -<(a - a0) dm/dt>
    area_m = area_of_free_unit * float(np.sum(model.omega_a / traces))  # a further spring slows the turning
    return steady_rates(model, area_m, area_G=gradient * area_m)


@overload
def transfer_function(model: Model, frequency: float) -> complex: ...
@overload
def transfer_function(model: Model, frequency: Several) -> np.ndarray: ...
def transfer_function(model: Model, frequency: float | Several) -> complex | np.ndarray:
    """The complex response of <a> to -ln s at this angular frequency: a band-pass.

    Its size is the gain, and its angle the phase lead. Slow changes are adapted away, and a cannot follow
    fast ones, so only a band of frequencies passes.

    Domain: small changes of s, for any units, in a narrow cloud that is stable and clear of the walls.
    """
    (A11, A12), (A21, _) = drift_matrix(model)
    drive = -A12 / 2  # G feels -ln(s) half as much as it feels m
    z = 1j * np.asarray(frequency)
    return drive * z / (z * (z + A11) - A12 * A21)


# About the resting point as the walls shift it.


def wall_drift_matrix(model: Model, a: float, m: float) -> np.ndarray:
    """A for one unit about any point (a, m), with the stiffness of soft walls."""
    activation = G_of(model, m)
    bend = 2 * model.hill * slope(model, activation) * (1 - 2 * activation)  # G''
    passive_stiffness = -model.omega_m * (a - model.a0) * (1 - model.beta) * model.C * bend  # -dF_m/dm
    A11 = model.omega_a + wall_stiffness(model, a, 1)
    A12 = -model.omega_a * slope(model, activation)
    A21 = model.omega_m * feedback(model, activation)
    A22 = passive_stiffness + wall_stiffness(model, m, model.m0)
    return np.array([[A11, A12], [A21, A22]])


def wall_stiffness(model: Model, r: float, r_max: float) -> float:
    """The curvature of the walls' potential at r, which is a or m, for walls at 0 and r_max."""
    return wall_potential(model, r, r_max) / model.sigma**2


def on_reflecting_wall(model: Model, m: float) -> bool:
    return model.walls == "reflect" and not _ON_THE_WALL < m < model.m0 - _ON_THE_WALL


def expanded_dissipation(model: Model) -> float:
    """W^e, the heat from expanding the forces and the soft walls about (a^c, m^c), for any beta and T_m.

    (a^c, m^c) is the resting point, as the walls shift it. sigma is the width of a soft wall.

    A reflecting wall is infinitely stiff, so W^e is 0 when the fixed point lies on one.

    Domain: one unit with one resting point, in a narrow cloud that is either clear of the walls or much
    thinner than sigma.
    """
    a, m = rest_point(model)
    if on_reflecting_wall(model, m):
        return 0.0
    trace = wall_drift_matrix(model, a, m).trace()
    return float(_rates(model, G_of(model, m), trace)["dissipation"])
