"""How short a time step dt a model needs, and whether float32 is precise enough for it.

The `bias` of a step is the relative error that it causes in the dissipation, the heat given off per time. The
forecast of it here is a sum of rules of thumb, with fitted factors. `default_step` uses it to choose the
step, and `simulate` then measures the actual error.

    a, m       the fast activity and the slow methylation, with the rates omega_a and omega_m and the
               diffusion constants Delta_a and Delta_m. `model/forces.py` has their equations.
    G          the activity that m calls for. It rises over a range of m of about 1 / hill.
    box        a from 0 to 1, and m from 0 to m0. Its edges are the walls; far from them is the *bulk*.
               A soft wall is a steep potential of height V0 and width sigma.
    kick       the random displacement in one step
    links      springs between units (receptors), which pull at the rate omega_12
    rigid      said of units whose links are so stiff that they meet a wall as one body
    contact    how much the walkers touch a wall, from 0 to 1 (`contact.py`)
    pressure   how hard m is driven against a wall
"""

import math
from functools import lru_cache

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.digits import rounded
from adaptsim.base.roots import bisect
from adaptsim.model.forces import feedback_rate
from adaptsim.model.parameters import Model
from adaptsim.walkers.forecast.contact import (
    contact_of_a,
    contact_of_linked,
    is_rigid,
    pressure_of_m,
    stiffest_rate,
)

STEP_BIAS = 0.003  # what the default step aims at

# The factors of the forecast. They are fitted to runs against exact answers, and not derived.
# `tests/benchmarks/accuracy.py` checks the results of the steps that they choose.
_IN_THE_BULK = 1.2
_AT_A_WALL = 0.065
_WITH_A_AT_ITS_WALL = 1.7  # if a is at its own wall too, the bias grows by this many times itself
_FOREMOST_UNIT = 3  # a rigid body has this many times the contact of one unit: its foremost unit touches
_MOST_PRESSURE = 6  # beyond this, m forgets its past within a step, and the bias grows no further
_LINKS_SATURATE = 4  # the rate of the links times dt, beyond which their bias grows no further
_WEAK_LINKS_AT_A_WALL = 1e-3  # while a step can nearly follow them
_STIFF_LINKS_AT_A_WALL = 0.25  # once it cannot; this part does not depend on dt

# Whatever the forecast says, each of four times gets at least so many steps.
# The response time of a. Few steps will do, since the move of a at a fixed m is exact.
_STEPS_PER_RESPONSE = 2.5
# The time in which m changes G.
_STEPS_PER_FEEDBACK = 20
# The time width^2 / Delta to diffuse across the box, or the rise of G. A kick is then under width / 6.
_STEPS_PER_CROSSING = 80
# The time in which soft walls act in the middle of the box, where a step applies first one, then the other.
_STEPS_BETWEEN_SOFT_WALLS = 400

_MOST_SHORTENING = 40  # the default step is at least the longest over this, which bounds the cost of a run
_HALVINGS = 10  # rounds of bisection, enough to find the step to the two digits that are kept

_MOST_FEEDBACK_PER_STEP = 2  # beyond this, m overshoots so far that its error grows with each step

# float32 is used only where each of these is far above its grain: the rounding error of m, or of hill * m.
_GRAINS_PER_LENGTH = 2000  # in a kick, and in the width of a soft wall
_GRAINS_PER_LAYER = 500  # in the layer of walkers at a wall, whose thickness is about the temperature
_LEAST_RELAXATION = 1e-3  # the least omega_a dt that the factor 1 - omega_a dt holds to four digits


def step_bias(model: Model, dt: float) -> float:
    """A forecast of the bias of a run with this step."""
    bias = _IN_THE_BULK * (model.omega_a * dt) * feedback_rate(model) * dt
    if model.T == 0:
        return bias
    bias += _bias_at_a_wall(model, dt)
    if stiffest_rate(model) > 0:
        bias += _bias_of_links(model, dt)
        bias += _bias_of_links_at_a_wall(model, dt)
    return float(bias)


def _bias_at_a_wall(model: Model, dt: float) -> float:
    """m that is pressed against a wall lies in a thin layer, and can cross that within a step."""
    contact = contact_of_a(model)
    moving_together = 1
    if is_rigid(model):
        if model.coupling == "activity":
            contact *= _FOREMOST_UNIT
        else:
            moving_together = model.units
    pressure = pressure_of_m(model) * math.sqrt(dt * moving_together / model.Delta_m)  # drift over noise
    per_pressure = _AT_A_WALL * (model.omega_a * dt) * (1 + _WITH_A_AT_ITS_WALL * contact)
    return per_pressure * min(pressure, _MOST_PRESSURE)


def _bias_of_links(model: Model, dt: float) -> float:
    """The modes in which an array bends are stepped exactly, but their share of the heat is not.

    N units can bend in N - 1 patterns, or modes, besides moving together. The bias is the share of the heat
    that those modes give off, times how badly a step follows them.
    """
    bendings = model.units - 1
    # The mean rate at which a bending straightens. The modes' eigenvalues add up to the sum of the degrees,
    # where a unit's degree is the total weight of its links.
    mean_rate = model.omega_12 * float(model.graph.degrees.mean()) * model.units / bendings
    their_heat = bendings / (1 + mean_rate / model.omega_a)  # that of moving together counts as 1
    share_of_heat = their_heat / (1 + their_heat)
    unresolved = min(mean_rate * dt / _LINKS_SATURATE, 1)
    return share_of_heat * unresolved * (model.omega_a * dt) / 2


def _bias_of_links_at_a_wall(model: Model, dt: float) -> float:
    """Units pass a wall's push on to each other, which is right only while a step can follow the links."""
    if is_rigid(model):
        return 0.0
    rate = stiffest_rate(model)
    if_weak = _WEAK_LINKS_AT_A_WALL * (rate * dt) ** 2
    if_stiff = _STIFF_LINKS_AT_A_WALL * math.sqrt(model.omega_a / rate)
    return contact_of_linked(model) ** 2 * min(if_weak, if_stiff)


@lru_cache(maxsize=64)
def default_step(model: Model, bias: float = STEP_BIAS) -> float:
    """The largest step, to two digits, whose forecast error is within `bias`."""
    longest = _longest_step(model)

    def bias_to_spare(log_shortening: float) -> float:
        return bias - step_bias(model, longest * math.exp(-log_shortening))

    # Find by how much the longest step must be shortened, so that no bias is left to spare.
    log_shortening = bisect(bias_to_spare, 0.0, math.log(_MOST_SHORTENING), rounds=_HALVINGS)
    return rounded(longest * math.exp(-log_shortening), digits=2)


def _longest_step(model: Model) -> float:
    """The step that just resolves every motion of the model."""
    narrowest_side = min(1, model.m0)  # of the box
    narrowest_for_m = min(narrowest_side, 1 / model.hill)  # G rises within 1 / hill
    crossing_rate = max(model.Delta_a, model.Delta_m / narrowest_for_m**2)
    longest = 1 / max(
        _STEPS_PER_RESPONSE * model.omega_a,
        _STEPS_PER_FEEDBACK * feedback_rate(model) / narrowest_side,
        _STEPS_PER_CROSSING * crossing_rate,
    )
    if model.walls == "reflect":
        return longest
    rate_in_mid_box = model.V0 / model.sigma**2 * math.exp(-narrowest_side / (2 * model.sigma))
    return 1 / max(1 / longest, _STEPS_BETWEEN_SOFT_WALLS * rate_in_mid_box)


def check_stable(model: Model, dt: float) -> None:
    """Refuse a step with which the run would be meaningless."""
    feedback_overshoots = feedback_rate(model) * dt > _MOST_FEEDBACK_PER_STEP
    kick_spans_the_box = 2 * model.Delta_m * dt > model.m0**2
    if feedback_overshoots or kick_spans_the_box:
        raise InputError(
            f"dt = {dt:g} is so large that the run would diverge: m would overshoot in every step. "
            f"Use about {default_step(model):g}, or leave dt out."
        )


def working_type(model: Model, dt: float) -> type:
    """The type of number to step in: float32, which is faster, unless its rounding would show."""
    grain = float(np.finfo(np.float32).eps) * max(1, model.m0) * max(1, model.hill)
    smaller_kick = math.sqrt(2 * min(model.Delta_a, model.Delta_m) * dt)
    is_coarse_enough = (
        smaller_kick > _GRAINS_PER_LENGTH * grain
        and min(model.T, model.T_m) > _GRAINS_PER_LAYER * grain
        and model.omega_a * dt > _LEAST_RELAXATION
        and (model.walls == "reflect" or model.sigma > _GRAINS_PER_LENGTH * grain)
    )
    return np.float32 if is_coarse_enough else np.float64
