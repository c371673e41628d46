"""How long walkers, the random copies of the model, take to forget their start, and whether they have.

    relaxation time   the time in which a disturbance fades to 1/e
    burn-in           the time for which walkers run before measuring begins
    stationary        said of a run whose averages no longer depend on its start
    landscape         a rough steady state of the slow methylation m alone, with the fast activity a at its
                      mean (`model/landscape.py`; `slow` in the code). The times here come from it.
    view              one way in which linked units (receptors) can stray: alone, say, or together
    bistable          having two stable states of m, with a barrier between them that is seldom crossed

omega_a and omega_m are the rates of a and m, s is the stimulus, T the noise level, beta the strength of the
driving, and G the activity that s and m call for, with the steepness `hill`. See `model/forces.py`.
"""

import math
from functools import lru_cache

import numpy as np

from adaptsim.base.digits import roughly, rounded
from adaptsim.model.forces import feedback
from adaptsim.model.landscape import Landscape, View, landscape, travel_time
from adaptsim.model.parameters import Model
from adaptsim.walkers.forecast.views import views_of

SETTLING_TIMES = 3  # a burn-in lasts this many settling times, which leaves e^-3 = 5% of the start's error
_MOST_MEMORY = 0.06  # a stationary run keeps less than this share of that error: just above those 5%
_LONGEST_WAIT = 2000  # in units of 1 / omega_m; a burn-in of three such times takes up to a minute

_COMMON_SLOWDOWN = 2  # a margin: the mean of coupled activities is taken as this much slower than one unit

_RECOVERY_TIMES = 10  # relaxation times that are watched after a step; e^-10 of the response is then left
_SLOWEST_WATCHED = 20  # in units of 1 / omega_m; the time to cross a barrier could make a course endless

# Looking for stranded walkers. A depth is -ln of the density, counted from its peak.
_DEPTHS_WATCHED = (3, 6, 9, 12, 18)  # from a twentieth of the peak density, to where no walker goes
_LEAST_DEPTH = 0.75  # the true depths are at least this share of the landscape's
_BY_CHANCE = 3  # where n walkers are expected, chance may bring up to 3 (n + 1)


def may_be_bistable(model: Model) -> bool:
    """Whether m anywhere drives a away from its setpoint, which it does where `feedback` is negative.

    It is enough to look at G = 1/2, where G is steepest and `feedback` is least.
    """
    return feedback(model, 0.5) < 0


def _linear_time(model: Model) -> float:
    """The relaxation time of m far from the walls, with full driving and a setpoint of 1/2.

    Its rate is then omega_m times the slope of G, and that slope is hill / 2.
    """
    return 2 / model.omega_m / model.hill


@lru_cache(maxsize=64)
def relaxation_time(model: Model) -> float:
    """The slowest time scale: of one unit, of the mean of coupled units, or of their differences."""
    # If m is so fast that a and m oscillate, the oscillation fades at the rate omega_a / 2.
    time_of_a = 2 / model.omega_a
    if model.T == 0:
        return time_of_a + _linear_time(model)
    views = {View(), *views_of(model)}
    times_of_m = [landscape(model, view.response, view.cooling).relaxation_time() for view in views]
    return max(time_of_a, *times_of_m)


@lru_cache(maxsize=64)
def common_time(model: Model) -> float:
    """The slowest time scale, leaving out the slow differences between units with linked activities.

    Such links make the activities alike, so that little pulls the differences between the units' m back.
    """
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
    """How long to watch after the stimulus jumps to s: the journey of m, and then its relaxation.

    Units move as one under a common stimulus, so a single unit will do.
    """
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
    # The share of the start's error that is left: the mean of e^(-t / slowest) over the measurement.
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
    """Whether, beyond any of the watched depths, there are more walkers than chance can explain."""
    units, walkers = m.shape
    depths = -np.interp(m, slow.m, slow.log_density)
    # The probability of each value of m if all depths were as small as they may be, against false alarms.
    generous_weights = np.exp(_LEAST_DEPTH * slow.log_density)
    generous_weights /= generous_weights.sum()
    for depth in _DEPTHS_WATCHED:
        found = np.count_nonzero(depths > depth) / units  # in whole walkers, since units may move as one
        expected = walkers * generous_weights[slow.log_density < -depth].sum()
        if found > _BY_CHANCE * (expected + 1):
            return True
    return False
