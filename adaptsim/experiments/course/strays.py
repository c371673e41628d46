"""What a time course may lack because no walker happened to stray.

A *walker* is one simulated copy of the model. Its *units* (receptors) each have an activity a and a
methylation m, and the *cloud* is where most walkers lie. One walker that strays from it by a distance d moves
the mean of N walkers by d / N. If only a few such walkers are to be expected, some samples have none, and
nothing in their scatter hints at it. So a course adds their effect to its uncertainty.

How far they could go is read from the *landscape*, an approximate distribution of m, cut into a *ladder* of
some fifty *rungs* (walkers/forecast/ladder.py). A *barrier* is a value of m that parts two stable states.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from adaptsim.exact.formulas.domains import barriers
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.walkers.forecast.blind_spots import Sampling, blind_spots, error_of_start
from adaptsim.walkers.forecast.ladder import ladder
from adaptsim.walkers.forecast.relaxation import may_be_bistable
from adaptsim.walkers.forecast.views import views_of

# The number of strays that are allowed for. A sample that lacks as many as 7 is then off by 7 / 1.5, or under
# five, uncertainties.
_STRAYS = 1.5
_MAYBE_LIKELIER = 3.0  # how many times the landscape may underrate a rare state


class Strays(NamedTuple):
    """By how much the strays would move each curve. The heat is that of the whole course."""

    mean_a: float = 0.0
    mean_m: float = 0.0
    heat: float = 0.0


class Reach(NamedTuple):
    """The stimulus at one moment, and the m of the two outermost walkers."""

    s: float
    lowest: float
    highest: float


def strays(
    model: Model, schedule: Schedule, walkers: int, burn_in: float, reaches: Iterable[Reach]
) -> Strays:
    """The effect of strays in the tail of the cloud, trapped in a second state, or left from the start."""
    if model.T == 0:
        return Strays()
    models = [model.replace(s=s) for s in {model.s, schedule.final_s, *schedule.levels}]
    sizes = np.max([_in_the_tails(each, walkers, schedule.duration) for each in models], axis=0)
    if may_be_bistable(model) and any(_near_a_barrier(model, reach) for reach in reaches):
        sizes = np.maximum(sizes, _trapped(model, walkers))
    from_the_start = _left_of_start(model, walkers, burn_in, schedule.duration)
    return Strays(*np.hypot(sizes, from_the_start).tolist())


def _in_the_tails(model: Model, walkers: int, duration: float) -> np.ndarray:
    """The effects on (a, m, heat) of strays on the worst rung of the ladder.

    A *view* is one way for linked units to stray: alone, all together, or one against the others. Its
    `cooling` is the factor by which it lessens the noise, such as N for the mean of N units.
    """
    sizes = np.zeros(len(Strays._fields))
    for view in views_of(model):
        rungs = ladder(model, view)
        if rungs is None:
            continue
        copies = walkers * model.units / view.cooling  # that can stray on their own
        below = np.cumsum(rungs.probability)
        above = np.cumsum(rungs.probability[::-1])[::-1]
        # For each rung: how many copies should lie that far out or further, and the share to allow for.
        expected_beyond = _MAYBE_LIKELIER * copies * np.minimum(below, above)
        share = np.minimum(expected_beyond, _STRAYS) / copies

        # `profiles` [rung, quantity] is how far a walker that stays on a rung lies from each mean. For the
        # dissipation that is a rate of heat, and `tolls` adds the heat of getting there.
        a = rungs.profiles[:, rungs.names.index("mean_a")]
        m = rungs.profiles[:, rungs.names.index("mean_m")]
        of_heat = rungs.names.index("dissipation")
        heat = model.units * (duration * rungs.profiles[:, of_heat] + rungs.tolls[:, of_heat])
        sizes = np.maximum(sizes, (share * np.abs([a, m, heat])).max(axis=1))
    return sizes


def _near_a_barrier(model: Model, reach: Reach) -> bool:
    """A cloud that stays more than its own breadth away from every barrier loses no walker over one."""
    breadth = reach.highest - reach.lowest
    tops = barriers(model.replace(s=reach.s))
    return any(reach.lowest - breadth <= top <= reach.highest + breadth for top in tops)


def _trapped(model: Model, walkers: int) -> np.ndarray:
    """The effects on (a, m, heat) of strays that are caught in a second stable state.

    That can be anywhere: a may be off by 1, and m by its whole range m0. The heat of the way there is the
    driving beta times the area between the path and the setpoint a = a0 (model/heat.py).
    """
    area = model.m0 * max(model.a0, 1 - model.a0)
    return _STRAYS / walkers * np.array([1, model.m0, model.units * model.beta * area])


def _left_of_start(model: Model, walkers: int, burn_in: float, duration: float) -> np.ndarray:
    """The effects on (a, m, heat) of what the burn-in has left of the walkers' start, by forecast."""
    spots = blind_spots(model, Sampling(walkers, error_of_start(model), burn_in, duration))
    if not spots:
        return np.zeros(len(Strays._fields))
    left = {name: spot.plain.start for name, spot in spots.items()}
    return np.array([left["mean_a"], left["mean_m"], left["dissipation"] * duration])
