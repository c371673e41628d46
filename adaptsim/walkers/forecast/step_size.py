"""How short a time step a model needs, and how many digits."""

import math
from functools import lru_cache

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.model.forces import G_of, feedback_rate
from adaptsim.model.landscape import bisect, landscape
from adaptsim.model.parameters import Model

STEP_BIAS = 0.003  # the relative error of the dissipation that the default step aims at


def _contact_of_a(model: Model) -> float:
    """From 0 to 1: the density of a at its nearer wall, relative to its peak."""
    slow = landscape(model)
    gap = 0.5 - np.abs(G_of(model, slow.m) - 0.5)
    return float(slow.weights @ np.exp(-np.minimum(gap**2 / (2 * model.T), 50)))


def is_rigid(model: Model) -> bool:
    """Whether the units meet a wall as one body."""
    fast = 15 * max(model.omega_a, model.omega_m)
    if (
        model.omega_12 * model.graph.eigenvalue_bound < fast
        or model.omega_12 * model.graph.modes[0][1] < fast
    ):
        return False
    # Even its softest bending is fast. But no wall may be able to flatten it, however hard it presses.
    trembling = math.sqrt(np.sum(1 / model.graph.modes[0][1:]) / model.units / model.k)
    if model.coupling == "activity":
        return trembling * math.sqrt(model.units / model.T) < 3
    return trembling * model.units * max(model.a0, 1 - model.a0) / math.sqrt(model.T * model.T_m) < 3


def _contact_of_m(model: Model) -> float:
    """From 0 to 1: how hard m is pressed against a wall."""
    slow = landscape(model)
    return min(1, 10 * abs(slow.weights @ slow.drift) / model.omega_m)


def stiff_wall_doubt(model: Model, dt: float, width: float) -> float:
    """How far a wall may be misplaced for an array with some stiff links, as a share of the cloud's `width`.

    A step resolves neither their trembling nor how they share a push. That bias hardly shrinks with dt, so
    two steps do not show it. The factor is fitted to arrays whose steady state is known.
    """
    if model.omega_12 == 0 or is_rigid(model):
        return 0.0
    stiffness = model.omega_12 * model.graph.eigenvalue_bound * dt
    if model.coupling == "activity":
        exposure = _contact_of_a(model) * math.sqrt(2 * model.Delta_a * dt)
    else:
        exposure = _contact_of_m(model) * math.sqrt(2 * model.Delta_m * dt)
    return min(0.035 * exposure * stiffness**2 / (2 + stiffness**2) / max(width, 1e-300), 1)


def stiff_wall_warnings(model: Model, doubt: float) -> list[str]:
    if doubt < 0.005:
        return []
    return [
        "Some links are too stiff for the step where the units meet a wall. That may move variances and heat "
        f"by {2 * doubt:.0%}. Use weaker links, links that are all stiff, or "
        f"dt = {0.5 / (model.omega_12 * model.graph.eigenvalue_bound):.1g}."
    ]


def soft_wall_doubts(model: Model, dt: float) -> dict[str, float]:
    """How far the soft wall's formula may shift a and m. The factors are fitted to exact steady states."""
    if model.walls != "soft" or model.T == 0:
        return {"a": 0.0, "m": 0.0}
    walls = {"a": (_contact_of_a(model), model.Delta_a), "m": (_contact_of_m(model), model.Delta_m)}
    return {
        name: contact * (0.002 * model.sigma + 0.001 * math.sqrt(2 * diffusion * dt))
        for name, (contact, diffusion) in walls.items()
    }


def step_bias(model: Model, dt: float) -> float:
    """A forecast of the relative error of a run with this step, fitted to runs against exact answers.

    It only chooses the step. `simulate` measures the actual error.
    """
    fast = model.omega_a * dt
    bias = 1.2 * fast * feedback_rate(model) * dt
    if model.T == 0:
        return bias
    # m pressed against a wall forgets its past within a step; a is faster too when it is near a wall.
    slow = landscape(model)
    pressure = abs(slow.weights @ slow.drift)
    contact_a = _contact_of_a(model)
    together = model.units if is_rigid(model) and model.coupling == "methylation" else 1
    if is_rigid(model) and model.coupling == "activity":  # the body meets the wall of a by its foremost unit
        contact_a *= 3
    bias += 0.065 * fast * (1 + 1.7 * contact_a) * min(pressure * math.sqrt(dt * together / model.Delta_m), 6)
    if (stiffest := model.omega_12 * model.graph.eigenvalue_bound) > 0:
        # Stiff modes are stepped exactly, but not their share of the heat, nor their contact with a wall.
        mean_rate = model.omega_12 * float(model.graph.degrees.mean()) * model.units / (model.units - 1)
        weight = (model.units - 1) / (1 + mean_rate / model.omega_a)
        bias += weight / (1 + weight) * min(mean_rate * dt / 4, 1) * fast / 2
        contact = contact_a if model.coupling == "activity" else _contact_of_m(model)
        if not is_rigid(model):
            bias += contact**2 * min(1e-3 * (stiffest * dt) ** 2, 0.25 * math.sqrt(model.omega_a / stiffest))
    return float(bias)


@lru_cache(maxsize=64)
def default_step(model: Model, bias: float = STEP_BIAS) -> float:
    """The largest step, to two digits, whose forecast error is within `bias`."""
    crossing = max(
        model.Delta_a, model.Delta_m / min(1, model.m0, 1 / model.hill) ** 2
    )  # no step may span the box, or G
    longest = 1 / max(2.5 * model.omega_a, 20 * feedback_rate(model) / min(1, model.m0), 80 * crossing)
    if model.walls == "soft":  # wide walls reach the middle of the box, where both act at once
        stiffness = model.V0 / model.sigma**2 * math.exp(-min(1, model.m0) / (2 * model.sigma))
        longest = 1 / max(1 / longest, 400 * stiffness)
    shorter = bisect(
        lambda log: bias - step_bias(model, longest * math.exp(-log)), 0.0, math.log(40), rounds=10
    )
    return float(f"{longest * math.exp(-shorter):.2g}")


def check_stable(model: Model, dt: float) -> None:
    if feedback_rate(model) * dt > 2 or 2 * model.Delta_m * dt > model.m0**2:
        raise InputError(
            f"dt = {dt:g} is so large that the run would diverge: m would overshoot in every step. "
            f"Use about {default_step(model):g}, or leave dt out."
        )


def working_type(model: Model, dt: float) -> type:
    """float32, unless its rounding would show beside a step, or beside the thin layer at a wall."""
    grain = float(np.finfo(np.float32).eps) * max(1, model.m0) * max(1, model.hill)
    noise = math.sqrt(2 * min(model.Delta_a, model.Delta_m) * dt)
    coarse = noise > 2e3 * grain and min(model.T, model.T_m) > 500 * grain and model.omega_a * dt > 1e-3
    return np.float32 if coarse and (model.walls == "reflect" or model.sigma > 2e3 * grain) else np.float64
