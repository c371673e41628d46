"""Where walkers start, and how long they take to forget it."""

import math
from functools import lru_cache

import numpy as np

from adaptsim.model.forces import G_of, feedback
from adaptsim.model.landscape import landscape, rest_point, resting_activity, travel_time
from adaptsim.model.parameters import Model


def _own_response(model: Model) -> float:
    """The part of its own G that a unit shows, in the mode that activity coupling holds most tightly."""
    if model.coupling != "activity":
        return 1.0
    return 1 / (1 + model.graph.eigenvalue_bound * model.omega_12 / model.omega_a)


def _locked_units(model: Model) -> int:
    return model.units if model.omega_12 > 0 else 1


def may_be_bistable(model: Model) -> bool:
    """Whether the feedback turns positive anywhere."""
    return feedback(model, 0.5) < 0


@lru_cache(maxsize=64)
def relaxation_time(model: Model) -> float:
    """The slowest time scale: of one unit, of the mean of coupled units, or of their differences."""
    if model.T == 0:
        return 2 / model.omega_a + 2 / model.omega_m / model.hill
    views = {(1.0, 1), (_own_response(model), 1), (1.0, _locked_units(model))}
    return max(2 / model.omega_a, *(landscape(model, *view).relaxation_time() for view in views))


def recovery_time(model: Model, s: float) -> float:
    """How long to watch after a step to s. Units move as one under a common stimulus, so one will do."""
    unit = model.single_unit()
    slowest = max(relaxation_time(unit), relaxation_time(unit.replace(s=s)), 2 / model.omega_m / model.hill)
    return travel_time(unit, s) + 10 * min(slowest, 20 / model.omega_m / min(model.hill, 1))


def settling_warnings(model: Model, burn_in: float, duration: float) -> list[str]:
    """What to say if a run this short cannot have forgotten how it started."""
    if model.T == 0:
        note = (
            "T = 0 is the deterministic flow: nothing circulates, and the entropy production is given as 0."
        )
        return [
            f"{note} Below beta_c the end point depends on the start." if may_be_bistable(model) else note
        ]
    slowest = relaxation_time(model)
    memory = math.exp(-burn_in / slowest) * -math.expm1(-duration / slowest) * slowest / duration
    if memory < 0.06:
        return []
    lead = f"The run is not stationary: the slowest mode needs about {slowest:.2g} time units"
    if may_be_bistable(model):
        remedy = (
            "Use solve (`adaptsim solve`) for the exact answer" if model.units == 1 else "Raise beta or T"
        )
        return [f"{lead}, because below beta_c walkers rarely pass between the two corners. {remedy}."]
    return [f"{lead}, and the burn-in was {burn_in:g}. Use a burn-in of {3 * slowest:.2g} or more."]


def starting_state(
    model: Model, walkers: int, generator: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Walkers drawn from a rough steady state, so that the burn-in has little to correct."""
    shape = model.units, walkers
    if model.T == 0:
        a, m = rest_point(model)
        return np.full(shape, a), np.full(shape, m)
    together = model.omega_12 > 0 and (model.coupling == "methylation" or may_be_bistable(model))
    slow = landscape(model, cooling=model.units) if together else landscape(model, _own_response(model))
    middles = (slow.m[1:] + slow.m[:-1]) / 2
    edges, below = np.concatenate([slow.m[:1], middles, slow.m[-1:]]), np.append(0, np.cumsum(slow.weights))
    m = np.interp(generator.random((1 if together else model.units, walkers)), below, edges)
    a = np.interp(m, slow.m, resting_activity(model, G_of(model, slow.m)))
    a = a + math.sqrt(model.T) * generator.standard_normal(shape)
    return 1 - np.abs(1 - np.abs(a) % 2), np.broadcast_to(m, shape).copy()  # a is folded into [0, 1]
