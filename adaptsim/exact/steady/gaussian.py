"""The steady state at very low noise, where the cloud is too narrow to feel the curvature of G.

If one temperature or one rate is far from the other, such a cloud turns much faster than it diffuses, or
lies along a thin ridge. A grid smears it out, but the linearised equations are then all but exact, and their
steady state is a Gaussian about the fixed point (a0, m*). What they leave out sets the uncertainty.

The *cloud* is where the probability of the activity a and the methylation m lies, and a point of that plane
is an array [a, m]. G is the activity that the stimulus and m call for. The fixed point is where a receptor
without noise would rest. formulas/closed_forms.py explains the other symbols, and the *bracket* of F_m.
"""

from typing import NamedTuple

import numpy as np

from adaptsim.exact.finite_volume import Fields, cell_widths
from adaptsim.exact.formulas import linear
from adaptsim.exact.formulas.closed_forms import fixed_point, is_stable, m_star
from adaptsim.exact.steady import information
from adaptsim.exact.steady.solution import Solution, Split, assembled
from adaptsim.model.forces import feedback, slope, wall_force
from adaptsim.model.landscape import landscape
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate

_REACH = 9  # standard deviations that must be clear of the walls: the density has fallen by e^-40 there
_WORST = 1e-3  # the largest relative uncertainty with which the Gaussian is offered
_NODES = 289  # of the fields, along each axis: as many as the usual finest grid has along m
_LARGEST_EXPONENT = 700  # just short of an underflow


class _Neglected(NamedTuple):
    """The sizes of what the linearised equations leave out."""

    relative: float  # in the variances and the heat
    by_walls: float  # how far the tail of a soft wall can move a or m
    in_mean_a: float


def narrow_gaussian(model: Model) -> Solution | None:
    """The Gaussian, if no wall is near and the curvature hardly matters."""
    rough = landscape(model)  # an approximate distribution, on nodes `m` that span the cloud
    lies_between_walls = 0 < rough.m[0] < m_star(model) < rough.m[-1] < model.m0
    if not (is_stable(model) and lies_between_walls):
        return None

    covariance = linear.covariance(model)
    centre = np.array(fixed_point(model))
    reach = _REACH * np.sqrt(covariance.diagonal())
    corners = np.array([centre - reach, centre + reach])  # of a box about the cloud: [low or high, a or m]
    if (corners < 0).any() or (corners > [1, model.m0]).any():
        return None

    neglected = _neglected(model, covariance[1, 1], corners)
    if neglected.relative > _WORST:
        return None

    estimates = _estimates(model, neglected)
    from_a_wall = Estimate(0.0, neglected.by_walls / model.a0)
    # Where the adaptation error may come from. All three parts are 0, within their uncertainties.
    split = Split(lower_wall=from_a_wall, upper_wall=from_a_wall, bulk=estimates["error"])
    settings = {"method": "solve", "limit": "gaussian"}
    return assembled(model, settings, estimates, split, _fields(model, covariance, corners))


def _neglected(model: Model, var_m: float, corners: np.ndarray) -> _Neglected:
    """Estimates of the order of size, and not exact terms. They serve only as uncertainties."""
    # The first terms left out are of the order of var_m. Close to beta_c, the bracket of F_m magnifies them.
    bracket = feedback(model, model.a0)
    passive = (1 - model.beta) * model.C * model.hill / bracket
    by_curvature = 2 * model.hill**2 * var_m * (1 + passive) ** 2

    # What is left of a soft wall at the edge of the cloud, beside the restoring forces on a and on m.
    sizes = np.array([1, model.m0])
    restoring_rates = np.array([model.omega_a, model.omega_m * bracket * slope(model, model.a0)])
    by_walls = np.max(np.abs(wall_force(model, corners, sizes)) / restoring_rates)

    return _Neglected(
        relative=float(by_curvature + by_walls / model.sigma),
        by_walls=float(by_walls),
        in_mean_a=float(by_walls + passive * model.hill * var_m),
    )


def _estimates(model: Model, neglected: _Neglected) -> dict[str, Estimate]:
    values = linear.linear_steady_state(model) | information.in_gaussian(model)
    estimates = {name: Estimate(value, neglected.relative * abs(value)) for name, value in values.items()}
    estimates["mean_a"] = Estimate(model.a0, neglected.in_mean_a)
    estimates["mean_m"] = Estimate(values["mean_m"], neglected.relative / model.hill)
    estimates["error"] = Estimate(0.0, neglected.in_mean_a / model.a0)
    return estimates


def _fields(model: Model, covariance: np.ndarray, corners: np.ndarray) -> Fields:
    """The Gaussian and its currents, on an even grid between the corners."""
    diagonal = np.linspace(corners[0], corners[1], _NODES)  # [node, a or m]
    a, m = diagonal.T
    area = np.outer(cell_widths(a), cell_widths(m))
    # The offset x of each node from the centre, as [a or m, node of a, node of m]. With the covariance S, the
    # Gaussian is P = e^(-x . S^-1 x / 2).
    offsets = np.array(np.meshgrid(a - a.mean(), m - m.mean(), indexing="ij"))
    downhill = np.tensordot(np.linalg.inv(covariance), offsets, 1)  # S^-1 x = -grad ln P, of the same shape
    exponent = (offsets * downhill).sum(axis=0) / 2
    P = np.exp(-np.minimum(exponent, _LARGEST_EXPONENT))
    P /= (P * area).sum()

    # The current is P times a velocity: the linearised force, plus diffusion down the slope of ln P.
    offset_a, offset_m = offsets
    downhill_a, downhill_m = downhill
    force_a = -model.omega_a * (offset_a - slope(model, model.a0) * offset_m)
    force_m = -model.omega_m * feedback(model, model.a0) * offset_a
    velocity_a = force_a + model.Delta_a * downhill_a
    velocity_m = force_m + model.Delta_m * downhill_m
    entropy_density = P * (velocity_a**2 / model.Delta_a + velocity_m**2 / model.Delta_m)
    return Fields(a, m, P, P * velocity_a, P * velocity_m, entropy_density, area)
