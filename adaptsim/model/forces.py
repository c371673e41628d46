"""The model's equations: the forces on a receptor's activity a and its methylation m, and the walls.

    da = F_a dt + sqrt(2 Delta_a) dB        a in [0, 1]
    dm = F_m dt + sqrt(2 Delta_m) dB        m in [0, m0]

    F_a = -omega_a (a - G)                                  G  = 1 / (1 + (s e^(-2m))^hill)
    F_m = -omega_m (a - a0) [beta - (1 - beta) C G']        G' = dG/dm

In a short time dt, each variable moves by its force times dt, plus a random kick. a quickly follows G, and m
slowly shifts G until a is back at its setpoint. That return is adaptation. `docs/model.md` tells more.

    s                  the stimulus: how much attractant there is
    G, hill            the activity that s and m call for, and its steepness. A value of G is an `activation`.
    a0, m0             the setpoint of a, and the upper end of the range of m
    omega_a, omega_m   the rates of a and of m
    beta               how hard fuel drives the adaptation: from 0 (not at all: equilibrium) to 1
    T, T_m, C          the temperatures, or noise levels, of a and of m, and their ratio T_m / T
    Delta_a, Delta_m   the diffusion constants, omega_a T and omega_m T_m
    dB                 a normal random number with the variance dt
    V0, sigma          the height and the width of a soft wall, a steep potential at each end of a range

`Alike` is a number or an array, and the same kind comes out. With `Alike | float`, the two may be mixed.
"""

import math

import numpy as np

from adaptsim.base.arrays import Alike
from adaptsim.model.parameters import Model

_FAR_BELOW = -1000.0  # stands for ln(0): G is then 1 to the last digit, at any m in the box
_LARGEST_EXPONENT = 200  # keeps a soft wall finite far outside the box, and above 0 far inside


def F_a(model: Model, a: Alike | float, m: Alike | float) -> Alike:
    """The fast response: a relaxes towards G."""
    return -model.omega_a * (a - G_of(model, m))


def F_m(model: Model, a: Alike | float, m: Alike | float) -> Alike:
    """The slow feedback: m integrates the distance of a from its setpoint."""
    return -model.omega_m * (a - model.a0) * feedback(model, G_of(model, m))


def feedback(model: Model, activation: Alike) -> Alike:
    """The bracket of F_m, from the value of G. The unit adapts where it is positive."""
    return model.beta - (1 - model.beta) * model.C * slope(model, activation)


def slope(model: Model, activation: Alike) -> Alike:
    """G' = dG/dm, from the value of G."""
    return 2 * model.hill * activation * (1 - activation)


def G(s: float, m: Alike | float, hill: float = 1.0) -> Alike:
    """The activity that s and m call for: 1 / (1 + (s e^(-2m))^hill), free of overflow."""
    return 0.5 + 0.5 * np.tanh(hill * (m - half_point(s)))


def G_of(model: Model, m: Alike | float) -> Alike:
    """G at the model's own stimulus and Hill coefficient."""
    return G(model.s, m, model.hill)


def half_point(s: float) -> float:
    """The methylation at which G is 1/2."""
    return 0.5 * math.log(s) if s > 0 else _FAR_BELOW


# How fast the feedback is.


def adaptation_rate(hill: float, a0: float, omega_m: float) -> float:
    """One over the adaptation time at beta = 1: omega_m times the slope of G at the setpoint."""
    return 2 * hill * a0 * (1 - a0) * omega_m


def feedback_rate(model: Model) -> float:
    """A bound on the rate at which F_m can change G."""
    largest_passive_part = (1 - model.beta) * model.C * model.hill / 2  # G' is at most hill / 2
    largest_bracket = max(model.beta, largest_passive_part)
    return model.omega_m * largest_bracket * max(model.hill, 1)


# Soft walls. They act alike on a and on m: r is either, and runs from 0 to r_max.


def wall_potential(model: Model, r: Alike, r_max: Alike | float) -> Alike:
    """V_b = V0 [e^(-r/sigma) + e^((r - r_max)/sigma)]."""
    lower, upper = wall_terms(model, r, r_max)
    return lower + upper


def wall_force(model: Model, r: Alike, r_max: Alike | float) -> Alike:
    """-dV_b/dr."""
    lower, upper = wall_terms(model, r, r_max)
    return (lower - upper) / model.sigma


def wall_terms(model: Model, r: Alike, r_max: Alike | float) -> tuple[Alike, Alike]:
    """The lower and the upper wall's share of V_b. Reflecting walls have none."""
    if model.walls == "reflect":
        return 0.0 * r, 0.0 * r
    return _one_wall(model, depth=-r), _one_wall(model, depth=r - r_max)


def _one_wall(model: Model, depth: Alike) -> Alike:
    """The potential of one soft wall, at this depth beyond the end of the range (negative inside)."""
    exponent = np.clip(depth / model.sigma, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)
    return model.V0 * np.exp(exponent)
