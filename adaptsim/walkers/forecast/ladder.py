"""A small model of the methylation m, in which a walker hops at random between a few dozen values of m.

The values are the *rungs* of a *ladder*, and a *gap* lies between each rung and the next. They are chosen
among the *nodes*, or grid points, of the *landscape*: the rough steady state of m alone, with the fast
activity a at its mean (`model/landscape.py`, called `slow` here). G is the activity that m calls for, a0 is
the setpoint of a, and `model/forces.py` has the equations.

On a ladder, a function of m is a vector f with a number for each rung, and the passing of time is a matrix.
So a few lines of linear algebra tell how a run of any length will behave, without simulating any walker.
`blind_spots.py` uses that to forecast the errors of a simulation.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from adaptsim.model.forces import G_of, slope
from adaptsim.model.heat import steady_rates
from adaptsim.model.landscape import Landscape, View, landscape
from adaptsim.model.parameters import Model

_RUNGS = 56  # enough for two peaks and a tail, and few enough to invert a matrix in 0.1 ms
_DEEPEST = 35.0  # where the density is e^-35 of its peak, no state changes any average
_STIFFEST = 1e10  # the most hops in one duration; with more, rounding would spoil the inverse matrix
_STRETCHES = 8  # see `Ladder.waiting`
_TINY = 1e-30  # keeps a divisor above zero where G is flat


@dataclass(frozen=True, eq=False)
class Ladder:
    """Rungs of m, and the hops between neighbours.

    A walker adds to an average over time in two ways. While it stays on a rung, it adds that rung's value in
    `profiles`. When it hops from rung i to rung j, it gives off the heat tolls[j] - tolls[i], which counts
    towards the heat rates. Both arrays have their steady mean subtracted.
    """

    m: np.ndarray  # of each rung
    probability: np.ndarray  # of each rung, in the steady state
    depth: np.ndarray  # -ln of the density, 0 at its peak
    traffic: np.ndarray  # one walker's hops per time up each gap; as many go down
    generator: np.ndarray  # (generator @ f)[i] is how fast f changes, on average, for a walker on rung i
    names: tuple[str, ...]  # of the averages, such as "mean_a" and "dissipation"
    profiles: np.ndarray  # [rung, name]
    tolls: np.ndarray  # [rung, name]; zero for the means and variances of a and m

    def averaging(self, duration: float) -> np.ndarray:
        """(matrix @ f)[i] is the mean of f over about this duration, for a walker that starts on rung i.

        After a time t, the mean of f is e^(t generator) @ f. Averaging that over t with the fading weight
        e^(-t / duration), in place of a sharp end, gives the inverse of (1 - duration * generator).
        """
        fastest_rate = -self.generator.min()
        duration = min(duration, _STIFFEST / fastest_rate)
        return np.linalg.inv(np.eye(len(self.m)) - duration * self.generator)

    def waiting(self, time: float) -> np.ndarray:
        """(matrix @ f)[i] is the mean of f after this time, for a walker that starts on rung i.

        `averaging` is the same as waiting for a random, exponentially distributed time. Several short waits
        of that kind in a row add up to a nearly fixed time.
        """
        return np.linalg.matrix_power(self.averaging(time / _STRETCHES), _STRETCHES)


@lru_cache(maxsize=16)
def ladder(model: Model, view: View) -> Ladder | None:
    """The ladder for one way in which units can stray (a `View`; see `views.py`).

    It is None if m is spread so narrowly that the landscape offers fewer than two rungs.
    """
    slow = landscape(model, view.response, view.cooling)
    nodes = _chosen_nodes(slow)
    if len(nodes) < 2:
        return None
    a = slow.a[nodes]
    m = slow.m[nodes]
    probability = _gathered_probability(slow, nodes)
    traffic = _traffic(slow, nodes)

    staying = _staying(model, a, m, probability)
    if view.response < 1:  # the view in which one unit strays against the others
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
    """The indices of the nodes that become rungs.

    Half of the rungs are spread evenly, for the tails. The others go where the probability is.
    """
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
    """The hops per time up each gap.

    Probability flows as an electric current does through resistors in a row. A piece dm has the resistance dm
    / (diffusion * density), the pieces between two rungs add up, and the traffic is one over their sum.
    """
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
    """The value of each average for a walker that stays on each rung.

    Even there, noise drives a and m round small loops, whose areas give the heat (`model/heat.py`). The rates
    at which the areas grow are those for linear forces: with them, the dissipation is W_1 of "Closed forms"
    in `docs/model.md`.
    """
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
    """What a unit's m adds to the mean of m, if the activities are linked.

    When one unit's G (its `activation`) rises, the others answer by lowering their m. That cancels the part
    of its m which is proportional to the rise of G, so only the rest is returned.
    """
    rise = activation - probability @ activation
    m_per_rise = (probability @ (rise * m)) / (probability @ rise**2 + _TINY)  # by least squares
    return m - m_per_rise * rise


def _travelling(model: Model, a: np.ndarray, m: np.ndarray) -> dict[str, np.ndarray]:
    """The tolls: the heat given off on the way from the lowest rung to each rung.

    With u = a - a0, it follows from the areas -integral(u dm) and -integral(u dG); see `model/heat.py`.
    """
    u = (a[1:] + a[:-1]) / 2 - model.a0
    area_of_m = np.cumsum(-u * np.diff(m))
    area_of_G = np.cumsum(-u * np.diff(G_of(model, m)))
    return steady_rates(model, np.append(0, area_of_m), np.append(0, area_of_G))
