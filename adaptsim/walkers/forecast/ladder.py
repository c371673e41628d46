"""The landscape, which is the reduced model of m, as a ladder: m hops between a few dozen rungs.

On a ladder, a function of m is a vector with a number for each rung, and the passing of time is a matrix.
So a few lines of linear algebra tell how a run of any length will behave. `blind_spots.py` asks that.
The rungs are some of the landscape's nodes, and a link joins each rung to the next.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from adaptsim.model.forces import G_of, slope
from adaptsim.model.heat import steady_rates
from adaptsim.model.landscape import Landscape, View, landscape
from adaptsim.model.parameters import Model

_RUNGS = 56  # enough for two wells and a tail, and few enough to invert a matrix in 0.1 ms
_DEEPEST = 35.0  # where the density is e^-35 of its peak, no state changes any average
_STIFFEST = 1e10  # hops in one stretch of time; with more, the matrices would lose their digits
_STRETCHES = 8  # this many exponential waiting times in a row are nearly a fixed time
_TINY = 1e-30  # keeps a divisor above zero where G is flat


@dataclass(frozen=True, eq=False)
class Ladder:
    """Rungs of m, and the hops between neighbours."""

    m: np.ndarray  # of each rung
    probability: np.ndarray  # of each rung, in the steady state
    depth: np.ndarray  # -ln of the density, 0 at its peak
    traffic: np.ndarray  # the probability that passes each link per time, in either direction
    generator: np.ndarray  # (generator @ f)[i] is how fast f changes, on average, for a walker on rung i
    names: tuple[str, ...]  # of the averages, such as "mean_a" and "dissipation"
    profiles: np.ndarray  # [rung, name]: what staying on a rung adds to each average, less the mean of that
    tolls: np.ndarray  # [rung, name]: what getting there adds, times the duration

    def averaging(self, duration: float) -> np.ndarray:
        """(matrix @ f)[i] is the mean of f over about this duration, for a walker that starts on rung i.

        The mean has the weight e^(-t / duration), which makes it the inverse of a matrix.
        """
        fastest_rate = -self.generator.min()
        duration = min(duration, _STIFFEST / fastest_rate)
        return np.linalg.inv(np.eye(len(self.m)) - duration * self.generator)

    def waiting(self, time: float) -> np.ndarray:
        """(matrix @ f)[i] is the mean of f after this time, for a walker that starts on rung i."""
        return np.linalg.matrix_power(self.averaging(time / _STRETCHES), _STRETCHES)


@lru_cache(maxsize=16)
def ladder(model: Model, view: View) -> Ladder | None:
    """None if the cloud is so thin that it has no shape."""
    slow = landscape(model, view.response, view.cooling)
    nodes = _chosen_nodes(slow)
    if len(nodes) < 2:
        return None
    a = slow.a[nodes]
    m = slow.m[nodes]
    probability = _gathered_probability(slow, nodes)
    traffic = _traffic(slow, nodes)

    staying = _staying(model, a, m, probability)
    if view.response < 1:
        staying["mean_m"] = _unanswered(m, G_of(model, m), probability)
    travelling = _travelling(model, a, m)
    profiles = np.column_stack(list(staying.values()))
    tolls = np.column_stack([travelling.get(name, np.zeros(len(m))) for name in staying])

    return Ladder(
        m=m,
        probability=probability,
        depth=-np.maximum(slow.log_density[nodes], -_DEEPEST),
        traffic=traffic,
        generator=_generator(probability, traffic),
        names=tuple(staying),
        profiles=profiles - probability @ profiles,
        tolls=tolls - probability @ tolls,
    )


def _chosen_nodes(slow: Landscape) -> np.ndarray:
    """Half of the rungs are spread evenly, for the tails. The others go where the probability is."""
    reachable = np.flatnonzero(slow.log_density > -_DEEPEST)
    first = reachable[0]
    last = reachable[-1]
    crowding = np.sqrt(slow.weights[first : last + 1])
    share_of_rungs = crowding / crowding.sum() + 1 / len(crowding)  # that each node deserves
    shares_below = np.cumsum(share_of_rungs)
    wanted = np.linspace(shares_below[0], shares_below[-1], _RUNGS)
    return first + np.unique(np.searchsorted(shares_below, wanted))


def _gathered_probability(slow: Landscape, nodes: np.ndarray) -> np.ndarray:
    """A rung gathers the probability of the nodes that are nearest to it."""
    half_way = (nodes[1:] + nodes[:-1] + 1) // 2
    first_of_each_rung = np.append(0, half_way)
    return np.add.reduceat(slow.weights, first_of_each_rung)  # sums from each of these to the next


def _traffic(slow: Landscape, nodes: np.ndarray) -> np.ndarray:
    """Probability flows as a current does through resistors in a row. Where it is thin, they are large."""
    spacing = slow.m[1] - slow.m[0]
    at_nodes = spacing / (slow.diffusion * slow.density)
    between_nodes = (at_nodes[1:] + at_nodes[:-1]) / 2
    between_rungs = np.add.reduceat(between_nodes[: nodes[-1]], nodes[:-1])
    return 1 / between_rungs


def _generator(probability: np.ndarray, traffic: np.ndarray) -> np.ndarray:
    """The rate of hops from rung i to rung j is at [i, j]. The diagonal has minus the rate of leaving."""
    upwards = np.diag(traffic / probability[:-1], 1)
    downwards = np.diag(traffic / probability[1:], -1)
    hops = upwards + downwards
    return hops - np.diag(hops.sum(axis=1))


def _staying(model: Model, a: np.ndarray, m: np.ndarray, probability: np.ndarray) -> dict[str, np.ndarray]:
    """The averages of a walker that stays on each rung. It circles there, as linear theory says."""
    steepness = slope(model, G_of(model, m))
    area_of_m = model.omega_m * model.T * model.beta * (1 + model.C * steepness)  # swept per time
    area_of_G = area_of_m * steepness
    return {
        "mean_a": a,
        "mean_m": m,
        "var_a": (a - probability @ a) ** 2,
        "var_m": (m - probability @ m) ** 2,
        **steady_rates(model, area_of_m, area_of_G),
    }


def _unanswered(m: np.ndarray, activation: np.ndarray, probability: np.ndarray) -> np.ndarray:
    """Linked activities answer a rise of one's G by lowering the other m. This is what is left of m."""
    rise = activation - probability @ activation
    m_per_rise = (probability @ (rise * m)) / (probability @ rise**2 + _TINY)  # by least squares
    return m - m_per_rise * rise


def _travelling(model: Model, a: np.ndarray, m: np.ndarray) -> dict[str, np.ndarray]:
    """The heats that go with the areas -integral(u dm) and -integral(u dG), from the lowest rung to each."""
    u = (a[1:] + a[:-1]) / 2 - model.a0
    area_of_m = np.cumsum(-u * np.diff(m))
    area_of_G = np.cumsum(-u * np.diff(G_of(model, m)))
    return steady_rates(model, np.append(0, area_of_m), np.append(0, area_of_G))
