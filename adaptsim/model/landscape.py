"""A rough picture of the steady state, from letting the fast a follow the slow m.

It says where the probability lies and how long it takes to settle. That places the walkers, fits the
solver's grid, sets the burn-in, and tells what a sample may have missed. No reported value is taken from it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from adaptsim.model.forces import G_of, feedback, wall_force, wall_potential, wall_terms
from adaptsim.model.parameters import Model

NEGLIGIBLE = 50.0  # a density e^-50 below the peak counts as none
_NODES = 400
_SPREADS = np.linspace(0, 1, 41)


def bisect(rising: Callable[[Any], Any], low: Any, high: Any, rounds: int = 60) -> Any:
    """The root of a rising function, for numbers or arrays; the nearer end if there is none between."""
    for _ in range(rounds):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


def extent(model: Model, name: str) -> tuple[float, float]:
    """The interval that 'a' or 'm' can reach: the box, and as far as walkers climb into soft walls."""
    if name == "a":
        size, diffusion, force = 1.0, model.Delta_a, 0.0
    else:
        size, diffusion, force = model.m0, model.Delta_m, model.omega_m * max(1, model.C * model.hill)
    depth = 0.0
    if model.walls == "soft":
        for _ in range(20):
            climb = NEGLIGIBLE * diffusion + force * (depth + model.sigma)
            depth = model.sigma * math.log(1 + climb / model.V0)
    return -depth, size + depth


def resting_activity(model: Model, activation: Any) -> Any:
    """Where a comes to rest for a given G: at G itself, unless a soft wall pushes it off."""
    if model.walls == "reflect":
        return activation
    # The G that belongs to each a is explicit. Reading that backwards leaves Newton's method little to do.
    near = np.linspace(0, min(40 * model.sigma, 0.499), 400)
    nodes = np.concatenate([near, 1 - near[::-1]])
    a = np.interp(activation, nodes - wall_force(model, nodes, 1) / model.omega_a, nodes)
    for _ in range(3):
        lower, upper = wall_terms(model, a, 1)
        excess = model.omega_a * (a - activation) - (lower - upper) / model.sigma
        a = np.clip(a - excess / (model.omega_a + (lower + upper) / model.sigma**2), 0, 1)
    return a


def _mean_activity(model: Model, activation: np.ndarray) -> np.ndarray:
    """The mean of a at fixed G. Near a wall, noise keeps it away from G."""
    centre, reach = resting_activity(model, activation)[:, None], 6 * math.sqrt(model.T)
    low, high = np.clip([centre - reach, centre + reach], *extent(model, "a"))
    a = low + (high - low) * _SPREADS
    energy = (a - activation[:, None]) ** 2 / 2 + wall_potential(model, a, 1) / model.omega_a
    weight = np.exp(-np.minimum((energy - energy.min(axis=1, keepdims=True)) / model.T, 200))
    weight[:, [0, -1]] /= 2
    return (weight * a).sum(axis=1) / weight.sum(axis=1)


@dataclass(frozen=True, eq=False)
class Landscape:
    """The reduced, one-dimensional model of m, on evenly spaced nodes that span its support."""

    m: np.ndarray
    a: np.ndarray  # the mean activity at each node
    drift: np.ndarray  # of m, without the walls
    log_density: np.ndarray  # 0 at the peak
    diffusion: float

    @cached_property
    def density(self) -> np.ndarray:
        density = np.exp(np.maximum(self.log_density, -200))
        integral = (density[1:] + density[:-1]).sum() / 2 * (self.m[1] - self.m[0])
        return density / integral

    @cached_property
    def weights(self) -> np.ndarray:
        """The probability of each node."""
        density = np.exp(np.maximum(self.log_density, -200))
        density[[0, -1]] /= 2
        return density / density.sum()

    def spread(self, values: np.ndarray) -> float:
        return math.sqrt(self.weights @ (values - self.weights @ values) ** 2)

    def relaxation_time(self) -> float:
        """The correlation time of m: integral of flux^2 / (D P), over the variance.

        The integrand peaks on any barrier between two wells, and so includes the time to cross it.
        """
        weights = self.weights
        moment = weights * (self.m - weights @ self.m)
        from_left, from_right = -np.cumsum(moment)[:-1], np.cumsum(moment[::-1])[::-1][1:]
        flux = np.where(moment[1:] < 0, from_left, from_right)  # each free of cancellation on its side
        integral = (flux**2 / np.sqrt(weights[1:] * weights[:-1])).sum() * (self.m[1] - self.m[0]) ** 2
        return float(integral / (self.diffusion * max(self.spread(self.m) ** 2, 1e-300)))


class View(NamedTuple):
    """One way for units to move, as the arguments of `landscape`. The default is one unit on its own."""

    response: float = 1.0
    cooling: float = 1.0


def landscape(model: Model, response: float = 1.0, cooling: float = 1.0) -> Landscape:
    """The reduced model of one unit, for T > 0.

    Coupling enters in two ways. A unit whose activity is tied to others shows only the fraction
    `response` of its own G; the mean of N units moves as one unit at a `cooling` of N.
    """
    return _landscape(model, response, cooling)  # in one form, so that the cache knows equal calls


@lru_cache(maxsize=32)
def _landscape(model: Model, response: float, cooling: float) -> Landscape:
    jitter = model.beta**2 * model.T * model.omega_m**2 / model.omega_a  # the noise of a, felt by m
    diffusion = (model.Delta_m + response * jitter) / cooling
    low, high = extent(model, "m")
    for _ in range(12):  # zoom in until the nodes resolve the distribution
        m = np.linspace(low, high, _NODES)
        activation = G_of(model, m)
        a = _mean_activity(model, activation)
        if response < 1:
            a = response * a + (1 - response) * _shared_activity(model, a)
        drift = -model.omega_m * (a - model.a0) * feedback(model, activation)
        work = np.concatenate([[0], np.cumsum((drift[1:] + drift[:-1]) / 2 * np.diff(m))])
        log_density = (work - wall_potential(model, m, model.m0)) / diffusion
        log_density -= log_density.max()
        first, last = np.flatnonzero(log_density > -NEGLIGIBLE)[[0, -1]]
        if last - first > 0.8 * _NODES or high - low < 1e-11 * model.m0:
            break
        low, high = m[max(first - 1, 0)], m[min(last + 1, _NODES - 1)]
    return Landscape(m, a, drift, log_density, diffusion)


def _shared_activity(model: Model, own: np.ndarray) -> np.ndarray:
    """The mean activity of all units, if one calls for `own`. The others make up for it while they can."""
    alone = landscape(model)
    usual = alone.weights @ alone.a
    least, most = _mean_activity(model, G_of(model, np.array([0, model.m0])))
    others = model.units - 1
    return np.clip(usual, (own + others * least) / model.units, (own + others * most) / model.units)


def travel_time(model: Model, s: float) -> float:
    """How long m takes to come near its new home after a step to s, at the speed that saturation allows."""
    after = model.replace(s=s)
    m = np.linspace(rest_point(model)[1], rest_point(after)[1], 200)
    activation = G_of(after, m[np.abs(m - m[-1]) > 0.55 / model.hill])  # the rest of the way is a relaxation
    a = _mean_activity(model, activation) if model.T > 0 else activation
    speed = model.omega_m * np.abs((a - model.a0) * feedback(model, activation))
    return float(np.sum(abs(m[1] - m[0]) / np.maximum(speed, 0.01 * model.omega_m)))


def rest_point(model: Model) -> tuple[float, float]:
    """Where the noiseless flow ends, walls included. Of several such points, the deepest."""
    nodes = np.linspace(*extent(model, "m"), 2001)

    def force(m: Any) -> Any:
        activation = G_of(model, m)
        offset = resting_activity(model, activation) - model.a0
        return -model.omega_m * offset * feedback(model, activation) + wall_force(model, m, model.m0)

    forces = force(nodes)
    cell = int(np.argmax(np.cumsum(np.concatenate([[0], forces[1:] + forces[:-1]]))))
    m = float(bisect(lambda m: -force(m), nodes[max(cell - 1, 0)], nodes[min(cell + 1, len(nodes) - 1)]))
    return float(resting_activity(model, G_of(model, m))), m
