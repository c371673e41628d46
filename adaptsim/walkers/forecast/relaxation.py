"""How long walkers take to forget their start, and whether they have done so.

A relaxation time is that in which a disturbance fades to 1/e. The times here come from the landscape, which
is the reduced model of m, in each of the ways that linked units can stray.
"""

import math
from functools import lru_cache

import numpy as np

from adaptsim.base.digits import roughly, rounded
from adaptsim.model.forces import feedback
from adaptsim.model.landscape import Landscape, View, landscape, travel_time
from adaptsim.model.parameters import Model
from adaptsim.walkers.forecast.views import views_of

SETTLING_TIMES = 3  # in a burn-in, after which 5% is left of the start's error
_MOST_MEMORY = 0.06  # of the start, in a run that counts as stationary: just above those 5%
_LONGEST_WAIT = 2000  # in units of 1 / omega_m; a burn-in of three such times takes up to a minute

_COMMON_SLOWDOWN = 2  # a margin: the mean of coupled activities is taken as this much slower than one unit

_RECOVERY_TIMES = 10  # relaxation times that are watched after a step; e^-10 of the response is then left
_SLOWEST_WATCHED = 20  # in units of 1 / omega_m; the time to cross a barrier could make a course endless

# Looking for stranded walkers. A depth is -ln of the density, counted from its peak.
_DEPTHS_WATCHED = (3, 6, 9, 12, 18)  # from where a twentieth of the peak is left, to where no walker goes
_LEAST_DEPTH = 0.75  # the true depths are at least this share of the landscape's
_BY_CHANCE = 3  # times the expected number of walkers, and as many more


def may_be_bistable(model: Model) -> bool:
    """Whether the feedback turns positive anywhere. If so, it does where G is steepest, at G = 1/2."""
    return feedback(model, 0.5) < 0


def _linear_time(model: Model) -> float:
    """That of m in the bulk, at a0 = 1/2 and beta = 1: its rate is omega_m G', and G' is hill / 2."""
    return 2 / model.omega_m / model.hill


@lru_cache(maxsize=64)
def relaxation_time(model: Model) -> float:
    """The slowest time scale: of one unit, of the mean of coupled units, or of their differences."""
    time_of_a = 2 / model.omega_a  # that of a and m together, once m is so fast that they oscillate
    if model.T == 0:
        return time_of_a + _linear_time(model)
    views = {View(), *views_of(model)}
    times_of_m = [landscape(model, view.response, view.cooling).relaxation_time() for view in views]
    return max(time_of_a, *times_of_m)


@lru_cache(maxsize=64)
def common_time(model: Model) -> float:
    """The slowest time scale, apart from that of the differences which coupled activities leave to drift."""
    if model.coupling != "activity" or model.T == 0 or may_be_bistable(model):
        return relaxation_time(model)
    return min(_COMMON_SLOWDOWN * relaxation_time(model.single_unit()), relaxation_time(model))


def settling_time(model: Model) -> float:
    """The time in which walkers forget all but 1/e of their start.

    All units start alike, so their differences have the right mean from the first. Only their spread must
    settle, and a spread relaxes twice as fast as a mean.
    """
    return max(common_time(model), relaxation_time(model) / 2)


def recovery_time(model: Model, s: float) -> float:
    """How long to watch after a step to s. Units move as one under a common stimulus, so one will do."""
    before = model.single_unit()
    after = before.replace(s=s)
    slowest = max(relaxation_time(before), relaxation_time(after), _linear_time(model))
    limit = _SLOWEST_WATCHED / model.omega_m / min(model.hill, 1)
    return travel_time(before, s) + _RECOVERY_TIMES * min(slowest, limit)


def settling_warnings(model: Model, burn_in: float, duration: float) -> list[str]:
    """What to say if a run this short cannot have forgotten how it started."""
    if model.T == 0:
        return [_warning_without_noise(model)]
    slowest = settling_time(model)
    # The mean of e^(-t / slowest) over the measurement.
    memory = math.exp(-burn_in / slowest) * -math.expm1(-duration / slowest) * slowest / duration
    if memory < _MOST_MEMORY:
        return []

    lead = f"The run is not stationary: the slowest mode needs about {roughly(slowest)} time units"
    can_be_waited_for = slowest * model.omega_m < _LONGEST_WAIT
    if can_be_waited_for or not may_be_bistable(model):
        enough = _rounded_up(SETTLING_TIMES * slowest)
        return [f"{lead}, and the burn-in was {burn_in:g}. Use a burn-in of {enough:g} or more."]
    remedy = "Use solve (`adaptsim solve`) for the exact answer" if model.units == 1 else "Raise beta or T"
    return [f"{lead}, because with weak driving walkers rarely pass between two states. {remedy}."]


def _warning_without_noise(model: Model) -> str:
    warning = "T = 0 is the deterministic flow: nothing circulates, and the entropy production is given as 0."
    if may_be_bistable(model):
        return f"{warning} Below beta_c the end point depends on the start."
    return warning


def _rounded_up(time: float) -> float:
    """To two digits, so that advice to use this much is enough."""
    second_digit = 10.0 ** (math.floor(math.log10(time)) - 1)
    return rounded(math.ceil(time / second_digit) * second_digit, digits=2)


def are_stranded(model: Model, m: np.ndarray) -> bool:
    """Whether far too many of these walkers lie where the steady state has hardly any.

    Walkers that an earlier model has left behind a barrier do not drift, and yet they have not settled.
    `m` has the shape (units, walkers).
    """
    if model.T == 0:
        return False
    if model.omega_12 > 0 and not may_be_bistable(model):
        return False  # for such arrays the landscape is too rough a guide, and there is no barrier
    return all(
        _too_many_far_out(landscape(model, view.response, view.cooling), m) for view in views_of(model)
    )


def _too_many_far_out(slow: Landscape, m: np.ndarray) -> bool:
    units, walkers = m.shape
    depths = -np.interp(m, slow.m, slow.log_density)
    generous_weights = np.exp(_LEAST_DEPTH * slow.log_density)
    generous_weights /= generous_weights.sum()
    for depth in _DEPTHS_WATCHED:
        found = np.count_nonzero(depths > depth) / units  # in whole walkers, since units may move as one
        expected = walkers * generous_weights[slow.log_density < -depth].sum()
        if found > _BY_CHANCE * (expected + 1):
            return True
    return False
