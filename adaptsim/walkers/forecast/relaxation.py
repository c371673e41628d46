"""Where walkers start, and how long they take to forget it."""

import math
from functools import lru_cache

import numpy as np

from adaptsim.model.forces import G_of, feedback
from adaptsim.model.landscape import Landscape, View, landscape, rest_point, resting_activity, travel_time
from adaptsim.model.parameters import Model

SETTLING_TIMES = 3  # in a burn-in, after which 5% is left of the start's error
_MOST_MEMORY = 0.06  # of the start, in a run that counts as stationary
_LONGEST_WAIT = 2000  # in units of 1 / omega_m; a burn-in of three such times takes up to a minute
_DEPTHS_WATCHED = (3, 6, 9, 12, 18)  # for stranded walkers: where the density is below e^-depth of its peak
_LEAST_DEPTH = 0.75  # the true depths are at least this share of the landscape's
_BY_CHANCE = 3  # times the expected number of walkers, and as many more
_TIGHT = 10  # thermal energies; links that cost this much to bend do not bend


def may_be_bistable(model: Model) -> bool:
    """Whether the feedback turns positive anywhere."""
    return feedback(model, 0.5) < 0


def _own_response(model: Model) -> float:
    """The part of its own G that a unit shows, in the mode that activity coupling holds most tightly."""
    if model.coupling != "activity":
        return 1.0
    return 1 / (1 + model.graph.eigenvalue_bound * model.omega_12 / model.omega_a)


def _moves_as_one(model: Model) -> bool:
    """Whether linked methylations cannot part by the width of G, even in their softest mode."""
    if model.coupling != "methylation":
        return False
    stiffness = model.k * model.T * model.graph.modes[0][1]
    return stiffness / (2 * model.hill**2) > _TIGHT * model.T_m


def _against_the_others(model: Model) -> View:
    """The differences between N coupled activities get all the noise but that of their mean."""
    return View(_own_response(model), cooling=model.units / (model.units - 1))


@lru_cache(maxsize=64)
def views_of(model: Model) -> tuple[View, ...]:
    """The ways in which units can stray: alone, all together, or one against the others."""
    if model.omega_12 == 0:
        return (View(),)
    together = View(cooling=model.units)
    if model.coupling == "activity":
        return View(), together, _against_the_others(model)
    return (together,) if _moves_as_one(model) else (View(), together)


@lru_cache(maxsize=64)
def relaxation_time(model: Model) -> float:
    """The slowest time scale: of one unit, of the mean of coupled units, or of their differences."""
    if model.T == 0:
        return 2 / model.omega_a + 2 / model.omega_m / model.hill
    slow = [landscape(model, *view).relaxation_time() for view in {View(), *views_of(model)}]
    return max(2 / model.omega_a, *slow)


@lru_cache(maxsize=64)
def common_time(model: Model) -> float:
    """The slowest time scale, apart from that of the differences which coupled activities leave to drift."""
    if model.coupling != "activity" or model.T == 0 or may_be_bistable(model):
        return relaxation_time(model)
    return min(2 * relaxation_time(model.single_unit()), relaxation_time(model))


def settling_time(model: Model) -> float:
    """The time in which walkers forget all but 1/e of their start.

    All units start alike, so their differences have the right mean from the first. Only their spread must
    settle, and a spread relaxes twice as fast as a mean.
    """
    return max(common_time(model), relaxation_time(model) / 2)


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
    slowest = settling_time(model)
    memory = math.exp(-burn_in / slowest) * -math.expm1(-duration / slowest) * slowest / duration
    if memory < _MOST_MEMORY:
        return []
    lead = f"The run is not stationary: the slowest mode needs about {slowest:.2g} time units"
    if slowest * model.omega_m < _LONGEST_WAIT or not may_be_bistable(model):
        enough = rounded_up(SETTLING_TIMES * slowest)
        return [f"{lead}, and the burn-in was {burn_in:g}. Use a burn-in of {enough:g} or more."]
    remedy = "Use solve (`adaptsim solve`) for the exact answer" if model.units == 1 else "Raise beta or T"
    return [f"{lead}, because with weak driving walkers rarely pass between two states. {remedy}."]


def rounded_up(time: float) -> float:
    """To two digits, so that advice to use this much is enough."""
    unit = 10.0 ** (math.floor(math.log10(time)) - 1)
    return float(f"{math.ceil(time / unit) * unit:.2g}")


def are_stranded(model: Model, m: np.ndarray) -> bool:
    """Whether far too many of these walkers lie where the steady state has hardly any.

    Walkers that an earlier model has left behind a barrier do not drift, and yet they have not settled.
    """
    if model.T == 0 or (model.omega_12 > 0 and not may_be_bistable(model)):
        return False  # for such arrays the landscape is too rough a guide, and there is no barrier
    return all(_too_many_far_out(landscape(model, *view), m) for view in views_of(model))


def _too_many_far_out(slow: Landscape, m: np.ndarray) -> bool:
    depths = -np.interp(m, slow.m, slow.log_density)
    generous = np.exp(_LEAST_DEPTH * slow.log_density)
    generous /= generous.sum()
    for depth in _DEPTHS_WATCHED:
        found = np.count_nonzero(depths > depth) / len(m)  # in whole walkers, since units may move as one
        expected = m.shape[1] * generous[slow.log_density < -depth].sum()
        if found > _BY_CHANCE * (expected + 1):
            return True
    return False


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
