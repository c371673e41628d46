"""The closed forms of Kharbanda and Sabass, as bare formulas. `adaptsim.theory` checks their domains.

A formula's *domain* is the models for which it holds. The forces F_a and F_m are in model/forces.py, and
docs/model.md lists the formulas. A *unit* is one receptor, and *links* couple units. The symbols are:

    a, a0     the activity, and the setpoint to which it adapts; the *error* is |1 - <a> / a0|
    m, m0     the methylation, and its upper wall; the lower wall is at 0
    s, G      the stimulus, and the activity that s and m call for; `hill` is the steepness of G
    m*, g     the m of an adapted unit, and the slope G' = dG/dm there: g = 2 hill a0 (1 - a0)
    beta      how hard fuel drives the unit, from 0 (equilibrium) to 1
    T, C      the temperature of a, and that of m over it: C = T_m / T
    omega     the rate of a or of m; Delta, its diffusion constant, is omega times its temperature

The *bracket* of F_m is its factor beta - (1 - beta) C G', which `feedback` gives. The *dissipation* W is the
heat given off per unit of time. The *cloud* is where the probability of (a, m) lies. Of several resting
points, the *deepest* is the one at which the potential of the force on m is lowest.
"""

import math
from collections.abc import Sequence
from typing import Generic, NamedTuple, overload

import numpy as np

from adaptsim.base.arrays import Alike, Numbers
from adaptsim.base.setting import Number
from adaptsim.model.forces import G_of, feedback, half_point, slope, wall_potential
from adaptsim.model.parameters import Model
from adaptsim.model.resting import extent, rest_point, resting_activity

Several = Sequence[float] | np.ndarray  # a list or an array

_FRACTION = Number(0, 1, below_high=True)
_LARGEST_EXPONENT = 700  # just short of an overflow
_REACH = 6  # standard deviations over which Boltzmann's law is summed: it has fallen by e^-18 there
_CELLS = 1000  # of that sum


# The fixed point.


def m_star(model: Model) -> float:
    """The methylation at which G = a0: ln(s) / 2 + ln(a0 / (1 - a0)) / (2 hill).

    Domain: any model. It may lie outside [0, m0].
    """
    if model.s == 0:
        return -math.inf
    return math.log(model.s) / 2 + math.log(model.a0 / (1 - model.a0)) / 2 / model.hill


def fixed_point(model: Model) -> tuple[float, float]:
    """(a0, m*), where the nullclines cross: neither a nor m feels a force there.

    Domain: m* between the walls.
    """
    return model.a0, m_star(model)


def wall_fixed_point(model: Model) -> tuple[float, float]:
    """(a^c, m^c): the fixed point as the model's walls shift it.

    Domain: a flow with one resting point. Of several, this is the deepest.
    """
    return rest_point(model)


def beta_c(model: Model) -> float:
    """The driving above which the fixed point is stable: C g / (1 + C g), with g = 2 hill a0 (1 - a0).

    Domain: any model. Links do not move it, since units that move together are the first to lose stability.
    """
    g = slope(model, model.a0)
    return 1 - 1 / (1 + model.C * g)


def is_stable(model: Model) -> bool:
    """Whether (a0, m*) attracts: beta > beta_c.

    Domain: m* between the walls.
    """
    return model.beta > beta_c(model)


class Nullclines(NamedTuple, Generic[Alike]):
    """The lines on which a force vanishes, as `nullclines` returns them.

    Attributes:
        G: The activity at which F_a vanishes, for each m that was given.
        a0: The activity at which F_m vanishes, at any m.
        levels: The methylations at which F_m vanishes, at any a. There are none, or two if beta is small.
    """

    G: Alike
    a0: float
    levels: list[float]


def nullclines(model: Model, m: Alike) -> Nullclines[Alike]:
    """Where the forces vanish: F_a on a = G(m); F_m on a = a0, and at any m where its bracket is zero.

    Domain: any model. Like F_a and F_m, they leave out walls and links.
    """
    return Nullclines(G_of(model, m), model.a0, zeros_of_feedback(model))


def zeros_of_feedback(model: Model) -> list[float]:
    """The values of m at which the bracket of F_m changes its sign."""
    # With G' = hill / (2 cosh^2(hill (m - half point))), the bracket is 0 where cosh^2 = passive / (2 beta).
    passive = (1 - model.beta) * model.C * model.hill
    if model.s == 0 or not 0 < 2 * model.beta < passive:
        return []
    offset = math.acosh(math.sqrt(passive / (2 * model.beta))) / model.hill
    middle = half_point(model.s)
    return [middle - offset, middle + offset]


# The cost.


def detailed_balance_residual(model: Model, m: Alike) -> Alike:
    """Delta_m dF_a/dm - Delta_a dF_m/da. It vanishes at every m only for beta = 0.

    That is the condition for detailed balance, in which every move is as frequent as its reverse.

    Domain: T > 0. Walls and links derive from a potential, and add nothing to it.
    """
    activation = G_of(model, m)
    from_F_a = model.Delta_m * model.omega_a * slope(model, activation)
    from_F_m = -model.Delta_a * model.omega_m * feedback(model, activation)
    return from_F_a - from_F_m


@overload
def approximate_dissipation(model: Model, m: float | None = None) -> float: ...
@overload
def approximate_dissipation(model: Model, m: np.ndarray) -> np.ndarray: ...
def approximate_dissipation(model: Model, m: Numbers | None = None) -> Numbers:
    """W^a = (omega_m T / C) beta^2 (1 + C G')^2, at m* or at a given m such as <m>.

    The paper states it for beta = 1. It is T times the entropy production, and so the heat only if C = 1.

    Domain: one unit with T_m = T, in a narrow cloud that is stable and clear of the walls.
    """
    gradient = slope(model, model.a0) if m is None else slope(model, G_of(model, m))
    return model.omega_m * model.T / model.C * model.beta**2 * (1 + model.C * gradient) ** 2


@overload
def empirical_dissipation(s: float, s0: float, plateau: float, floor: float, decay: float) -> float: ...
@overload
def empirical_dissipation(
    s: Several, s0: float, plateau: float, floor: float, decay: float
) -> np.ndarray: ...
def empirical_dissipation(
    s: float | Several, s0: float, plateau: float, floor: float, decay: float
) -> Numbers:
    """The paper's formula: `plateau` (its K_0) up to s0, then a decay to `floor` (its epsilon_0).

    Beyond s0 it is floor + (plateau - floor) e^(-decay (s - s0)).

    Domain: no negative argument. The paper proposes it for a0 between 0.3 and 0.7.
    """
    beyond_threshold = np.maximum(np.subtract(s, s0), 0)
    return floor + (plateau - floor) * np.exp(-decay * beyond_threshold)


# The working range, and the error beyond it.


def threshold_stimulus(model: Model) -> float:
    """s0, at which m* reaches m0: e^(2 m0) ((1 - a0) / a0)^(1 / hill).

    Domain: any model. With noise or soft walls, the error sets in somewhat earlier.
    """
    exponent = 2 * model.m0 + math.log((1 - model.a0) / model.a0) / model.hill
    return math.exp(exponent) if exponent < _LARGEST_EXPONENT else math.inf


def deterministic_error(model: Model) -> float:
    """The error without noise, which comes from m stopping at a wall.

    Domain: a flow with one resting point. Of several, this is the error of the deepest.
    """
    a, _ = rest_point(model)
    return abs(1 - a / model.a0)


def m0_for_error(model: Model, error: float = 0.05) -> float:
    """The range m0 at which the noiseless unit has this error: G(s, m0) = a0 (1 - error).

    Domain: reflecting walls, beta > beta_c, and a stimulus strong enough to make the result positive.
    """
    activity_at_wall = model.a0 * (1 - _FRACTION.check("error", error))
    return m_star(model.replace(a0=activity_at_wall))


@overload
def fermi_dirac_error(m0: float, c1: float, c2: float, c3: float) -> float: ...
@overload
def fermi_dirac_error(m0: Several, c1: float, c2: float, c3: float) -> np.ndarray: ...
def fermi_dirac_error(m0: float | Several, c1: float, c2: float, c3: float) -> Numbers:
    """The paper's fit for the error against the range: 1 / (c1 + e^(c2 (m0 - c3))).

    Domain: m0, c1 and c2 not negative.
    """
    exponent = np.minimum(c2 * np.subtract(m0, c3), _LARGEST_EXPONENT)
    return 1 / (c1 + np.exp(exponent))


def largest_error(model: Model) -> float:
    """The error as s -> infinity: |1 - sqrt(2 T / pi) / a0| for reflecting walls and T << 1.

    There G = 0, so the activities no longer feel m and follow Boltzmann's law. With a0 < 1/2, a vanishing
    stimulus can cause a larger error still.

    Domain: any walls, T and coupled methylations; coupled activities only as a pair.
    """
    return abs(1 - _saturated_activity(model) / model.a0)


def has_tied_activities(model: Model) -> bool:
    """Whether links pull the activities of the units together. omega_12 is the rate of that pull."""
    return model.coupling == "activity" and model.omega_12 > 0


def _saturated_activity(model: Model) -> float:
    """The mean of a where G = 0, by Boltzmann's law: each a has the weight e^(-energy / T)."""
    centre = float(resting_activity(model, 0.0))
    if model.T == 0:
        return centre
    is_tied_pair = model.units == 2 and has_tied_activities(model)
    if model.walls == "reflect" and not is_tied_pair:  # half a Gaussian, which the wall at a = 1 cuts short
        cut_short = -math.expm1(-0.5 / model.T) / math.erf(math.sqrt(0.5 / model.T))
        return math.sqrt(2 * model.T / math.pi) * cut_short

    reach = _REACH * math.sqrt(model.T)
    low, high = np.clip([centre - reach, centre + reach], *extent(model, "a"))
    edges = np.linspace(low, high, _CELLS + 1)
    a = (edges[1:] + edges[:-1]) / 2
    energy = a**2 / 2 + wall_potential(model, a, 1) / model.omega_a
    weight = np.exp((energy.min() - energy) / model.T)
    if is_tied_pair:  # sum over the partner's activity
        link_weight = model.graph.modes.eigenvalues.max() / 2  # a pair's eigenvalues are 0 and twice this
        stretch = a[:, None] - a  # of the link, as [own a, partner's a]
        weight *= np.exp(-model.k * link_weight * stretch**2 / 2) @ weight
    return float(weight @ a / weight.sum())
