"""What a time course may lack because no walker happened to stray.

A mean over N walkers misses one that strays by the distance d in 1 / N of d. If a few such walkers are to be
expected, some samples have none, and nothing in their scatter hints at it. So a course allows for them.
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

_STRAYS = 1.5  # with this many in the uncertainty, a sample that lacks 7 of them is still within 4.5 times it
_MAYBE_LIKELIER = 3.0  # how many times the landscape may underrate a rare state


class Strays(NamedTuple):
    """By how much they would move each curve. The heat is that of the whole course."""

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
    """They may lie in the tail of the cloud, be trapped in a second state, or be left from the start."""
    if model.T == 0:
        return Strays()
    models = [model.replace(s=s) for s in {model.s, schedule.final_s, *schedule.levels}]
    sizes = np.max([_in_the_tails(each, walkers, schedule.duration) for each in models], axis=0)
    if may_be_bistable(model) and any(_near_a_barrier(model, reach) for reach in reaches):
        sizes = np.maximum(sizes, _trapped(model, walkers))
    from_the_start = _left_of_start(model, walkers, burn_in, schedule.duration)
    return Strays(*np.hypot(sizes, from_the_start).tolist())


def _in_the_tails(model: Model, walkers: int, duration: float) -> np.ndarray:
    """The sizes (a, m, heat) for the worst rung of the ladder of m, in any way that the units can stray."""
    sizes = np.zeros(len(Strays._fields))
    for view in views_of(model):
        rungs = ladder(model, view)
        if rungs is None:
            continue
        copies = walkers * model.units / view.cooling  # that can stray on their own
        below = np.cumsum(rungs.probability)
        above = np.cumsum(rungs.probability[::-1])[::-1]
        expected_beyond = _MAYBE_LIKELIER * copies * np.minimum(below, above)
        share = np.minimum(expected_beyond, _STRAYS) / copies

        # How far a walker on each rung lies from the mean. It pays a toll of heat on its way there.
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
    """A second state can be anywhere in the box, and the way there sweeps up to all of its area."""
    area = model.m0 * max(model.a0, 1 - model.a0)
    return _STRAYS / walkers * np.array([1, model.m0, model.units * model.beta * area])


def _left_of_start(model: Model, walkers: int, burn_in: float, duration: float) -> np.ndarray:
    spots = blind_spots(model, Sampling(walkers, error_of_start(model), burn_in, duration))
    if not spots:
        return np.zeros(len(Strays._fields))
    left = {name: spot.plain.start for name, spot in spots.items()}
    return np.array([left["mean_a"], left["mean_m"], left["dissipation"] * duration])
