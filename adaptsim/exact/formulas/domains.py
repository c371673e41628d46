"""Where the closed forms hold. Each condition returns None if it is met, and otherwise a Doubt.

The parameters of a condition are named as those of the formulas that it guards.

The symbols are explained in closed_forms.py. Chiefly: a *unit* is one receptor, with an activity a and a
methylation m between walls at 0 and m0. Without noise it adapts to the *fixed point* (a0, m*), provided that
the driving beta is above beta_c. Noise spreads it into a *cloud* of probability, which linear theory takes as
a Gaussian. A soft wall is a steep potential of the width sigma, and its *stiffness* is its curvature.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.exact.formulas import linear
from adaptsim.exact.formulas.closed_forms import (
    beta_c,
    has_tied_activities,
    is_stable,
    m0_for_error,
    m_star,
    zeros_of_feedback,
)
from adaptsim.model.forces import G_of, feedback
from adaptsim.model.parameters import Model
from adaptsim.model.resting import rest_point

_REACH = 3  # standard deviations within which a cloud feels a wall
_WIDEST = 0.3  # the spread of hill * m at which the bend of G takes about 5% off the heat
# A soft wall leaves the fixed point as it is if its stiffness is at most this times omega_a or omega_m.
_FAINT_WALL = 0.01


class Doubt(NamedTuple):
    """Why a formula does not apply, and what to do instead."""

    cause: str
    remedy: str = "Use solve or simulate."


Condition = Callable[..., Doubt | None]


# Conditions on the arguments and the parameters.


def not_negative(name: str, value: ArrayLike) -> Doubt | None:
    if np.any(np.less(value, 0)):
        return Doubt(f"{name} is negative", "Give a value of 0 or more.")
    return None


def stable_system(drift: linear.Matrix, D1: float, D2: float) -> Doubt | None:
    if min(D1, D2) <= 0:
        return Doubt("a diffusion constant is not positive", "Give D1 and D2 above 0.")
    if not linear.attracts(drift):
        remedy = "Mind the sign in dx = -A x dt: the trace and the determinant of A must be positive."
        return Doubt("the drift matrix is not stable, so there is no steady state", remedy)
    return None


def noisy(model: Model) -> Doubt | None:
    if model.T == 0:
        return Doubt("at T = 0 it vanishes for every beta", "Set T above 0.")
    return None


def one_unit(model: Model) -> Doubt | None:
    if model.units > 1:
        return Doubt(f"it is for one unit, not {model.units}", "Use spectral_dissipation or simulate.")
    return None


def one_bath(model: Model) -> Doubt | None:
    """a and m must have the same temperature: C is T_m / T."""
    if model.C != 1:
        cause = "T_m differs from T, so this is T times the entropy production and not the heat"
        return Doubt(cause, "Use spectral_dissipation.")
    return None


def at_most_two_tied(model: Model) -> Doubt | None:
    """Links may tie the activities of two units together, but not of more."""
    if model.units > 2 and has_tied_activities(model):
        cause = f"there is no formula for {model.units} coupled activities, and this is the value for one"
        return Doubt(cause, "Use simulate with a very large s.")
    return None


def reflecting(model: Model) -> Doubt | None:
    if model.walls == "soft":
        return Doubt("the walls are soft", "Use deterministic_error, which knows them, at several m0.")
    return None


def reachable(model: Model, error: float) -> Doubt | None:
    """Some positive m0 must give this adaptation error."""
    if m0_for_error(model, error) <= 0:
        return Doubt(f"at s = {model.s:g} no upper wall holds a that far below a0", "Raise s.")
    return None


# Conditions on the flow without noise.


def stable(model: Model) -> Doubt | None:
    if not is_stable(model):
        return Doubt(f"beta = {model.beta:g} is not above beta_c = {beta_c(model):.3g}")
    return None


def between_walls(model: Model) -> Doubt | None:
    m = m_star(model)
    remedy = "Use wall_fixed_point, solve or simulate."
    if not 0 < m < model.m0:
        return Doubt(f"m* = {m:.3g} lies beyond a wall", remedy)
    point = _cloud(model, model.a0, m, spread_a=0.0, spread_m=0.0)
    if any(_feels_wall(model, side, least_stiffness=_FAINT_WALL) for side in point):
        return Doubt("a soft wall reaches the fixed point", remedy)
    return None


def one_resting_point(model: Model) -> Doubt | None:
    if barriers(model):
        return Doubt("the flow has several resting points, and the start decides among them")
    return None


def barriers(model: Model) -> list[float]:
    """The values of m from which the noiseless flow leads away on both sides."""
    zeros_of_force = [m_star(model), *zeros_of_feedback(model)]
    turns = sorted(m for m in zeros_of_force if 0 < m < model.m0)
    # The turns cut the range of m into stretches, in each of which m moves one way.
    rises = [_m_rises(model, (low + high) / 2) for low, high in pairwise([0, *turns, model.m0])]
    # Turn i lies between the stretches i and i + 1. It is a barrier if m falls below it and rises above it.
    return [m for below, m in enumerate(turns) if not rises[below] and rises[below + 1]]


def _m_rises(model: Model, m: float) -> bool:
    """Whether F_m is positive once a has come to rest at G. Below m*, a is then below its setpoint."""
    adapts = feedback(model, G_of(model, m)) > 0
    return m < m_star(model) if adapts else m >= m_star(model)


# Conditions on the cloud of walkers.


def gaussian_cloud(model: Model) -> Doubt | None:
    """The condition of linear theory: one narrow cloud about (a0, m*), clear of the walls."""
    for condition in (stable, between_walls, one_resting_point):
        doubt = condition(model)
        if doubt:
            return doubt
    state = linear.linear_steady_state(model)
    spread_a, spread_m = np.sqrt([state["var_a"], state["var_m"]])
    cloud = _cloud(model, model.a0, m_star(model), spread_a, spread_m)
    if any(_feels_wall(model, side) for side in cloud):
        return Doubt(f"a wall lies within {_REACH} standard deviations of the fixed point")
    return _narrow(model, spread_m)


def gaussian_at_wall(model: Model) -> Doubt | None:
    """For `expanded_dissipation`: a wall that the cloud feels must be nearly a parabola across the cloud."""
    if model.T == 0:
        return None
    a, m = rest_point(model)
    drift = linear.wall_drift_matrix(model, a, m)
    if linear.on_reflecting_wall(model, m) or not linear.attracts(drift):
        return Doubt("the resting point lies on a reflecting wall, or does not attract")
    spread_a, spread_m = np.sqrt(linear.gaussian(model, drift).diagonal())
    wall_thickness = model.sigma if model.walls == "soft" else 0
    for side in _cloud(model, a, m, spread_a, spread_m):
        if _feels_wall(model, side) and _REACH * side.spread > wall_thickness:
            return Doubt("a wall skews the cloud, so that it is not Gaussian")
    return _narrow(model, spread_m)


def _narrow(model: Model, spread_m: float) -> Doubt | None:
    if model.hill * spread_m > _WIDEST:
        return Doubt(f"m spreads by {spread_m:.2g}, over which G is not linear")
    return None


class _Side(NamedTuple):
    """A cloud as it lies along a, or along m."""

    centre: float
    spread: float  # its standard deviation
    size: float  # the walls are at 0 and here
    omega: float  # the rate of that coordinate


def _cloud(model: Model, a: float, m: float, spread_a: float, spread_m: float) -> list[_Side]:
    along_a = _Side(a, spread_a, size=1, omega=model.omega_a)
    along_m = _Side(m, spread_m, size=model.m0, omega=model.omega_m)
    return [along_a, along_m]


def _feels_wall(model: Model, side: _Side, least_stiffness: float = 1) -> bool:
    """Whether the cloud's edge is beyond a wall, or in a soft one stiffer than `least_stiffness` * omega."""
    to_nearer_wall = min(side.centre, side.size - side.centre)
    gap = to_nearer_wall - _REACH * side.spread
    return gap <= 0 or linear.wall_stiffness(model, gap, side.size) > least_stiffness * side.omega
