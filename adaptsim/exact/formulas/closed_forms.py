"""The paper's closed forms, as bare formulas. `adaptsim.theory` adds the checks of their domains."""

import math
from typing import Any

import numpy as np

from adaptsim.base.setting import Number
from adaptsim.model import forces
from adaptsim.model.forces import G_of, slope
from adaptsim.model.landscape import extent, rest_point, resting_activity
from adaptsim.model.parameters import Model

_FRACTION = Number(0, 1, below_high=True)


def m_star(model: Model) -> float:
    """The methylation at which G = a0: ln(s) / 2 + ln(a0 / (1 - a0)) / (2 hill).

    Domain: any model. It may lie outside [0, m0].
    """
    return (
        math.log(model.s) / 2 + math.log(model.a0 / (1 - model.a0)) / 2 / model.hill if model.s else -math.inf
    )


def fixed_point(model: Model) -> tuple[float, float]:
    """(a0, m*), where the nullclines cross.

    Domain: m* between the walls.
    """
    return model.a0, m_star(model)


def beta_c(model: Model) -> float:
    """The driving above which the fixed point is stable: C g / (1 + C g), with g = 2 hill a0 (1 - a0).

    Domain: any model. Links do not move it, since units that move together are the first to lose stability.
    """
    return 1 - 1 / (1 + model.C * slope(model, model.a0))


def is_stable(model: Model) -> bool:
    """Whether (a0, m*) attracts: beta > beta_c.

    Domain: m* between the walls.
    """
    return model.beta > beta_c(model)


def nullclines(model: Model, m: Any) -> tuple[Any, float, list[float]]:
    """Where the forces vanish: F_a on a = G(m); F_m on a = a0, and at any m where its bracket is zero.

    Domain: any model. Like F_a and F_m, they leave out walls and links.
    """
    passive = (1 - model.beta) * model.C * model.hill
    levels = []
    if model.s > 0 and 0 < 2 * model.beta < passive:  # G' = hill / (2 cosh^2)
        offset = math.acosh(math.sqrt(passive / (2 * model.beta))) / model.hill
        levels = [forces.half_point(model.s) + sign * offset for sign in (-1, 1)]
    return G_of(model, m), model.a0, levels


def detailed_balance_residual(model: Model, m: Any) -> Any:
    """Delta_m dF_a/dm - Delta_a dF_m/da. It vanishes at every m only for beta = 0.

    Domain: T > 0. Walls and links derive from a potential, and add nothing to it.
    """
    activation = G_of(model, m)
    response = model.Delta_m * model.omega_a * slope(model, activation)
    return response + model.Delta_a * model.omega_m * forces.feedback(model, activation)


def approximate_dissipation(model: Model, m: Any = None) -> Any:
    """W^a = (omega_m T / C) beta^2 (1 + C G')^2, at m* or at a given m such as <m>.

    The paper states it for beta = 1. It is T times the entropy production, and so the heat only if C = 1.

    Domain: one unit with T_m = T, in a narrow cloud that is stable and clear of the walls.
    """
    gradient = slope(model, model.a0 if m is None else G_of(model, m))
    return model.omega_m * model.T / model.C * model.beta**2 * (1 + model.C * gradient) ** 2


def wall_fixed_point(model: Model) -> tuple[float, float]:
    """(a^c, m^c): the fixed point as the model's walls shift it.

    Domain: a flow with one resting point. Of several, this is the deepest.
    """
    return rest_point(model)


def empirical_dissipation(s: Any, s0: float, plateau: float, floor: float, decay: float) -> Any:
    """The paper's formula: `plateau` (its K_0) up to s0, then a decay to `floor` (its epsilon_0).

    Domain: no negative argument. The paper proposes it for a0 between 0.3 and 0.7.
    """
    return floor + (plateau - floor) * np.exp(-decay * np.maximum(np.subtract(s, s0), 0))


def fermi_dirac_error(m0: Any, c1: float, c2: float, c3: float) -> Any:
    """The paper's fit for the error against the range: 1 / (c1 + e^(c2 (m0 - c3))).

    Domain: m0, c1 and c2 not negative.
    """
    return 1 / (c1 + np.exp(np.minimum(c2 * np.subtract(m0, c3), 700)))


def threshold_stimulus(model: Model) -> float:
    """s0, at which m* reaches m0: e^(2 m0) ((1 - a0) / a0)^(1 / hill).

    Domain: any model. With noise or soft walls, the error sets in somewhat earlier.
    """
    exponent = 2 * model.m0 + math.log((1 - model.a0) / model.a0) / model.hill
    return math.exp(exponent) if exponent < 700 else math.inf


def deterministic_error(model: Model) -> float:
    """The error without noise, which comes from m stopping at a wall.

    Domain: a flow with one resting point. Of several, this is the error of the deepest.
    """
    return abs(1 - rest_point(model)[0] / model.a0)


def m0_for_error(model: Model, error: float = 0.05) -> float:
    """The range m0 at which the noiseless unit has this error: G(s, m0) = a0 (1 - error).

    Domain: reflecting walls, beta > beta_c, and a stimulus strong enough to make the result positive.
    """
    return m_star(model.replace(a0=model.a0 * (1 - _FRACTION.check("error", error))))


def largest_error(model: Model) -> float:
    """The error as s -> infinity: |1 - sqrt(2 T / pi) / a0| for reflecting walls and T << 1.

    There G = 0, so the activities no longer feel m and follow Boltzmann's law. With a0 < 1/2, a vanishing
    stimulus can cause a larger error still.

    Domain: any walls, T and coupled methylations; coupled activities only as a pair.
    """
    return abs(1 - _saturated_activity(model) / model.a0)


def _saturated_activity(model: Model) -> float:
    centre = float(resting_activity(model, 0.0))
    if model.T == 0:
        return centre
    tied = model.units == 2 and model.link_rates[0] > 0
    if model.walls == "reflect" and not tied:  # half a Gaussian, which the wall at a = 1 cuts short
        cut = -math.expm1(-0.5 / model.T) / math.erf(math.sqrt(0.5 / model.T))
        return math.sqrt(2 * model.T / math.pi) * cut
    low, high = np.clip(centre + np.array([-6, 6]) * math.sqrt(model.T), *extent(model, "a"))
    edges = np.linspace(low, high, 1001)
    a = (edges[1:] + edges[:-1]) / 2
    energy = a**2 / 2 + forces.wall_potential(model, a, 1) / model.omega_a
    weight = np.exp((energy.min() - energy) / model.T)
    if tied:  # sum over the partner's activity
        stiffness = model.k * model.graph.modes[0].max() / 2
        weight *= np.exp(-stiffness * (a[:, None] - a) ** 2 / 2) @ weight
    return float(weight @ a / weight.sum())
