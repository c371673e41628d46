"""The landscape as a ladder: m hops between a few dozen rungs.

On a ladder, a function of m is a vector with a number for each rung, and the passing of time is a matrix.
So a few lines of linear algebra tell how a run of any length will behave. `blind_spots.py` asks that.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from adaptsim.model.forces import G_of, slope, steady_rates
from adaptsim.model.landscape import Landscape, View, landscape
from adaptsim.model.parameters import Model

_RUNGS = 56  # enough for two wells and a tail, and few enough to invert a matrix in 0.1 ms
_DEEPEST = 35.0  # where the density is e^-35 of its peak, no state changes any average
_STIFFEST = 1e10  # hops in one stretch of time; with more, the matrices would lose their digits
_STRETCHES = 8  # this many exponential waiting times in a row are nearly a fixed time


@dataclass(frozen=True, eq=False)
class Ladder:
    """Rungs of m, and the hops between neighbours."""

    m: np.ndarray
    probability: np.ndarray
    depth: np.ndarray  # -ln of the density, 0 at its peak
    traffic: np.ndarray  # the probability that passes each link per time, in either direction
    generator: np.ndarray  # (generator @ f)[i] is how fast f changes, on average, for a walker on rung i
    names: tuple[str, ...]
    profiles: np.ndarray  # [rung, name]: what staying on a rung adds to each average, less the mean of that
    tolls: np.ndarray  # [rung, name]: what getting there adds, times the duration

    def averaging(self, duration: float) -> np.ndarray:
        """(matrix @ f)[i] is the mean of f over about this duration, for a walker that starts on rung i."""
        duration = min(duration, _STIFFEST / -self.generator.min())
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

    # A rung gathers the probability of the nodes that are nearest to it.
    firsts = np.append(0, (nodes[1:] + nodes[:-1] + 1) // 2)
    probability = np.add.reduceat(slow.weights, firsts)

    # Probability flows as a current does through resistors in a row. Where it is thin, they are large.
    spacing = slow.m[1] - slow.m[0]
    resistivity = spacing / (slow.diffusion * slow.density)
    resistances = (resistivity[1:] + resistivity[:-1]) / 2
    traffic = 1 / np.add.reduceat(resistances[: nodes[-1]], nodes[:-1])

    upwards = np.diag(traffic / probability[:-1], 1)
    downwards = np.diag(traffic / probability[1:], -1)
    generator = upwards + downwards
    generator -= np.diag(generator.sum(axis=1))

    a, m = slow.a[nodes], slow.m[nodes]
    quantities = _staying(model, a, m, probability)
    if view.response < 1:
        quantities["mean_m"] = _unanswered(m, G_of(model, m), probability)
    profiles = np.column_stack(list(quantities.values()))
    profiles -= probability @ profiles
    heats = _travelling(model, a, m)
    tolls = np.column_stack([heats.get(name, np.zeros(len(m))) for name in quantities])
    tolls -= probability @ tolls
    depth = -np.maximum(slow.log_density[nodes], -_DEEPEST)
    return Ladder(m, probability, depth, traffic, generator, tuple(quantities), profiles, tolls)


def _chosen_nodes(slow: Landscape) -> np.ndarray:
    """Half of the rungs are spread evenly, for the tails. The others go where the probability is."""
    first, last = np.flatnonzero(slow.log_density > -_DEEPEST)[[0, -1]]
    crowding = np.sqrt(slow.weights[first : last + 1])
    count = np.cumsum(crowding / crowding.sum() + 1 / len(crowding))
    wanted = np.linspace(count[0], count[-1], _RUNGS)
    return first + np.unique(np.searchsorted(count, wanted))


def _staying(model: Model, a: np.ndarray, m: np.ndarray, probability: np.ndarray) -> dict[str, np.ndarray]:
    """The averages of a walker that stays on each rung. It circles there, as linear theory says."""
    steepness = slope(model, G_of(model, m))
    circling = model.omega_m * model.T * model.beta * (1 + model.C * steepness)
    return {
        "mean_a": a,
        "mean_m": m,
        "var_a": (a - probability @ a) ** 2,
        "var_m": (m - probability @ m) ** 2,
        **steady_rates(model, circling, circling * steepness),
    }


def _unanswered(m: np.ndarray, activation: np.ndarray, probability: np.ndarray) -> np.ndarray:
    """Linked activities answer a rise of one's G by lowering the other m. This is what is left of m."""
    rise = activation - probability @ activation
    answer = (probability @ (rise * m)) / (probability @ rise**2 + 1e-30)
    return m - answer * rise


def _travelling(model: Model, a: np.ndarray, m: np.ndarray) -> dict[str, np.ndarray]:
    """The heats that go with the areas swept on the way up the ladder."""
    u = (a[1:] + a[:-1]) / 2 - model.a0
    area_m = np.cumsum(-u * np.diff(m))
    area_G = np.cumsum(-u * np.diff(G_of(model, m)))
    return steady_rates(model, np.append(0, area_m), np.append(0, area_G))
