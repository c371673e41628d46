"""Where the closed forms hold. Each condition returns None if it is met, and otherwise a Doubt."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from adaptsim.exact.formulas import linear
from adaptsim.exact.formulas.closed_forms import beta_c, is_stable, m0_for_error, m_star, nullclines
from adaptsim.model.forces import G_of, feedback
from adaptsim.model.landscape import rest_point
from adaptsim.model.parameters import Model

_REACH = 3  # standard deviations within which a cloud feels a wall
_WIDEST = 0.3  # the spread of m at which the bend of G takes about 5% off the heat
_EXACT = "Use solve or simulate."


class Doubt(NamedTuple):
    """Why a formula does not apply, and what to do instead."""

    cause: str
    remedy: str = _EXACT


Condition = Callable[..., Doubt | None]


def not_negative(*names: str) -> Condition:
    def condition(**arguments: Any) -> Doubt | None:
        for name in names:
            if np.any(np.less(arguments[name], 0)):
                return Doubt(f"{name} is negative", "Give a value of 0 or more.")
        return None

    return condition


def stable_system(drift: Any, D1: float, D2: float) -> Doubt | None:
    if min(D1, D2) <= 0:
        return Doubt("a diffusion constant is not positive", "Give D1 and D2 above 0.")
    if not linear.attracts(drift):
        remedy = "Mind the sign in dx = -A x dt: the trace and the determinant of A must be positive."
        return Doubt("the drift matrix is not stable, so there is no steady state", remedy)
    return None


def noisy(model: Model) -> Doubt | None:
    return Doubt("at T = 0 it vanishes for every beta", "Set T above 0.") if model.T == 0 else None


def one_unit(model: Model) -> Doubt | None:
    if model.units > 1:
        return Doubt(f"it is for one unit, not {model.units}", "Use spectral_dissipation or simulate.")
    return None


def one_bath(model: Model) -> Doubt | None:
    if model.C != 1:
        cause = "T_m differs from T, so this is T times the entropy production and not the heat"
        return Doubt(cause, "Use spectral_dissipation.")
    return None


def at_most_two_tied(model: Model) -> Doubt | None:
    if model.units > 2 and model.link_rates[0] > 0:
        cause = f"there is no formula for {model.units} coupled activities, and this is the value for one"
        return Doubt(cause, "Use simulate with a very large s.")
    return None


def reflecting(model: Model) -> Doubt | None:
    if model.walls == "soft":
        return Doubt("the walls are soft", "Use deterministic_error, which knows them, at several m0.")
    return None


def reachable(model: Model, error: float) -> Doubt | None:
    if m0_for_error(model, error) <= 0:
        return Doubt(f"at s = {model.s:g} no upper wall holds a that far below a0", "Raise s.")
    return None


def stable(model: Model) -> Doubt | None:
    if not is_stable(model):
        return Doubt(f"beta = {model.beta:g} is not above beta_c = {beta_c(model):.3g}")
    return None


def between_walls(model: Model) -> Doubt | None:
    m, remedy = m_star(model), "Use wall_fixed_point, solve or simulate."
    if not 0 < m < model.m0:
        return Doubt(f"m* = {m:.3g} lies beyond a wall", remedy)
    if _feels_wall(model, (model.a0, m), np.zeros(2), share=0.01).any():
        return Doubt("a soft wall reaches the fixed point", remedy)
    return None


def barriers(model: Model) -> list[float]:
    """The values of m from which the noiseless flow leads away on both sides."""
    turns = sorted(m for m in (m_star(model), *nullclines(model, 0.0)[2]) if 0 < m < model.m0)
    between = [(low + high) / 2 for low, high in pairwise([0, *turns, model.m0])]
    rises = [(m < m_star(model)) == (feedback(model, G_of(model, m)) > 0) for m in between]
    return [m for m, (below, above) in zip(turns, pairwise(rises), strict=True) if above and not below]


def one_resting_point(model: Model) -> Doubt | None:
    if barriers(model):
        return Doubt("the flow has several resting points, and the start decides among them")
    return None


def gaussian_cloud(model: Model) -> Doubt | None:
    """The condition of linear theory: one narrow cloud about (a0, m*), clear of the walls."""
    if doubt := stable(model) or between_walls(model) or one_resting_point(model):
        return doubt
    state = linear.linear_steady_state(model)
    spreads = np.sqrt([state["var_a"], state["var_m"]])
    if _feels_wall(model, (model.a0, m_star(model)), spreads).any():
        return Doubt(f"a wall lies within {_REACH} standard deviations of the fixed point")
    return _narrow(model, spreads[1])


def gaussian_at_wall(model: Model) -> Doubt | None:
    """The condition of W^e: a wall that the cloud feels must be a parabola across it."""
    if model.T == 0:
        return None
    a, m = rest_point(model)
    drift = linear.wall_drift_matrix(model, a, m)
    if linear.on_reflecting_wall(model, m) or not linear.attracts(drift):
        return Doubt("the resting point lies on a reflecting wall, or does not attract")
    spreads = np.sqrt(linear.gaussian(model, drift).diagonal())
    thickness = model.sigma if model.walls == "soft" else 0
    if (_feels_wall(model, (a, m), spreads) & (_REACH * spreads > thickness)).any():
        return Doubt("a wall skews the cloud, so that it is not Gaussian")
    return _narrow(model, spreads[1])


def _narrow(model: Model, spread_m: float) -> Doubt | None:
    return (
        Doubt(f"m spreads by {spread_m:.2g}, over which G is not linear")
        if model.hill * spread_m > _WIDEST
        else None
    )


def _feels_wall(
    model: Model, centre: tuple[float, float], spreads: np.ndarray, share: float = 1
) -> np.ndarray:
    """For a and for m: whether the cloud reaches a wall, or where it is stiffer than this share of omega."""
    felt = []
    for r, spread, size, rate in zip(
        centre, spreads, (1, model.m0), (model.omega_a, model.omega_m), strict=True
    ):
        edge = min(r, size - r) - _REACH * spread
        felt.append(edge <= 0 or linear.wall_stiffness(model, edge, size) > share * rate)
    return np.array(felt)
