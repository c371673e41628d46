"""A rough picture of the steady state, from letting the fast activity a follow the slow methylation m.

At each m, a stays near G, the activity that m calls for (`activation`; see `forces.py` for all the symbols).
With a at its mean for each m, one variable is left. It has a mean speed, its *drift*, and it diffuses, like a
bead in a *landscape* of wells and barriers. Its density, kept at the *nodes* of a grid, is known:

    ln P(m) = (integral of the drift over m - the walls' potential) / diffusion + constant

That says where the probability lies and how long it takes to settle. It tells a simulation where to start,
how long to wait before measuring, and what its sample may have missed. It also tells `solve`, which computes
the exact density of a and m, where to put its grid. No reported value is taken from it.
Without noise the picture shrinks to one point, the `rest_point` of `resting.py`, and that is exact.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from adaptsim.model.forces import G_of, feedback, wall_potential
from adaptsim.model.parameters import Model
from adaptsim.model.resting import NEGLIGIBLE, drift_of_m, extent, rest_point, resting_activity

_DEEPEST = 200  # a weight is kept above e^-200 of the peak, so that a product of two is not 0
_TINY = 1e-300  # keeps a divisor above 0

# The landscape.
_NODES = 400
_MOST_ZOOMS = 12  # a safeguard: one zoom can narrow the span 200 times
_WELL_FILLED = 0.8  # zooming stops once the density is not negligible on this share of the nodes
_NARROWEST = 1e-11  # of m0: nodes in a narrower span would differ by little more than rounding
_ACTIVITY_REACH = 6  # standard deviations: a Gaussian has fallen by e^-18 there
_ACTIVITY_NODES = np.linspace(0, 1, 41)  # across that reach, some three to a standard deviation

# The journey of m after a step.
_JOURNEY_NODES = 200
_NEARLY_HOME = 0.55  # over hill: m is this far from where G is 1/2 when G is 1/4 or 3/4
_SLOWEST = 0.01  # of omega_m: where the drift vanishes on the way, the time must stay finite


@dataclass(frozen=True, eq=False)
class Landscape:
    """The reduced, one-dimensional model of m, on evenly spaced nodes that cover where m can be found."""

    m: np.ndarray
    a: np.ndarray  # the mean activity at each node
    drift: np.ndarray  # of m, without the walls
    log_density: np.ndarray  # 0 at the peak
    diffusion: float

    @property
    def _spacing(self) -> float:
        return self.m[1] - self.m[0]

    def _heights(self) -> np.ndarray:
        """The density over that at the peak."""
        return np.exp(np.maximum(self.log_density, -_DEEPEST))

    @cached_property
    def density(self) -> np.ndarray:
        """P(m) at each node."""
        heights = self._heights()
        integral = (heights[1:] + heights[:-1]).sum() / 2 * self._spacing
        return heights / integral

    @cached_property
    def weights(self) -> np.ndarray:
        """The probability of each node."""
        weights = self._heights()
        weights[[0, -1]] /= 2  # the end nodes have half a cell each
        return weights / weights.sum()

    def spread(self, values: np.ndarray) -> float:
        """The standard deviation of a quantity that has these values at the nodes."""
        mean = self.weights @ values
        return math.sqrt(self.weights @ (values - mean) ** 2)

    def relaxation_time(self) -> float:
        """The correlation time of m: the integral of flux^2 / (diffusion P), over the variance.

        The flux at m is the integral of (<m> - m) P up to there. The integrand peaks on any barrier between
        two wells, and so includes the time to cross it.
        """
        weights = self.weights
        moment = weights * (self.m - weights @ self.m)
        # The moments add up to 0, so either end gives the flux. From the nearer one, no terms cancel.
        from_left = -np.cumsum(moment)[:-1]
        from_right = np.cumsum(moment[::-1])[::-1][1:]
        flux = np.where(moment[1:] < 0, from_left, from_right)
        weights_between = np.sqrt(weights[1:] * weights[:-1])
        integral = (flux**2 / weights_between).sum() * self._spacing**2
        variance = max(self.spread(self.m) ** 2, _TINY)
        return float(integral / (self.diffusion * variance))


class View(NamedTuple):
    """One way for linked units (receptors) to move. The default is one unit on its own.

    `landscape` explains the two fields, and `walkers/forecast/views.py` chooses them.
    """

    response: float = 1.0
    cooling: float = 1.0


def landscape(model: Model, response: float = 1.0, cooling: float = 1.0) -> Landscape:
    """The reduced model of one unit (receptor), for a temperature T > 0.

    The unit can stand for several that are linked by springs. If its activity is tied to others, it follows
    only the fraction `response` of its own G. `cooling` divides the diffusion constant: the mean of N units
    moves as one unit with a cooling of N, since their noises average out.
    """
    return _zoomed_landscape(model, View(response, cooling))  # in one form, so that the cache knows it again


@lru_cache(maxsize=32)
def _zoomed_landscape(model: Model, view: View) -> Landscape:
    """Begin with all of m, and zoom in until the nodes resolve the distribution."""
    low, high = extent(model, "m")
    for _ in range(_MOST_ZOOMS):
        m = np.linspace(low, high, _NODES)
        found = _landscape_on(m, model, view)
        occupied = np.flatnonzero(found.log_density > -NEGLIGIBLE)
        is_resolved = occupied[-1] - occupied[0] > _WELL_FILLED * _NODES
        if is_resolved or high - low < _NARROWEST * model.m0:
            break
        low = m[max(occupied[0] - 1, 0)]
        high = m[min(occupied[-1] + 1, _NODES - 1)]
    return found


def _landscape_on(m: np.ndarray, model: Model, view: View) -> Landscape:
    # a trembles about its mean with the variance T, for a time 1 / omega_a, and pushes m by about beta
    # omega_m times that deviation. This adds to the diffusion of m.
    jitter = model.beta**2 * model.T * model.omega_m**2 / model.omega_a
    diffusion = (model.Delta_m + view.response * jitter) / view.cooling
    activation = G_of(model, m)
    a = _mean_activity(model, activation)
    if view.response < 1:
        a = view.response * a + (1 - view.response) * _shared_activity(model, a)
    drift = drift_of_m(model, a, activation)
    work_between_nodes = (drift[1:] + drift[:-1]) / 2 * np.diff(m)
    work = np.concatenate([[0], np.cumsum(work_between_nodes)])
    log_density = (work - wall_potential(model, m, model.m0)) / diffusion
    return Landscape(m, a, drift, log_density - log_density.max(), diffusion)


def _mean_activity(model: Model, activation: np.ndarray) -> np.ndarray:
    """The mean of a at each fixed G, by Boltzmann's law: a has the weight e^(-energy / T).

    Near a wall, the noise can push a only inwards, so that its mean differs from G.
    """
    centre = resting_activity(model, activation)[:, None]
    reach = _ACTIVITY_REACH * math.sqrt(model.T)
    low, high = np.clip([centre - reach, centre + reach], *extent(model, "a"))
    a = low + (high - low) * _ACTIVITY_NODES  # a row for each G
    energy = (a - activation[:, None]) ** 2 / 2 + wall_potential(model, a, 1) / model.omega_a
    above_least = energy - energy.min(axis=1, keepdims=True)
    weight = np.exp(-np.minimum(above_least / model.T, _DEEPEST))
    weight[:, [0, -1]] /= 2  # the end nodes have half a cell each
    return (weight * a).sum(axis=1) / weight.sum(axis=1)


def _shared_activity(model: Model, own: np.ndarray) -> np.ndarray:
    """The mean activity of linked units, if one of them calls for the activity `own`.

    The others shift their m to keep that mean at its usual value, until they reach an end of the range of m.
    """
    alone = landscape(model)
    usual = alone.weights @ alone.a
    least, most = _mean_activity(model, G_of(model, np.array([0, model.m0])))
    others = model.units - 1
    lowest_mean = (own + others * least) / model.units
    highest_mean = (own + others * most) / model.units
    return np.clip(usual, lowest_mean, highest_mean)


def travel_time(model: Model, s: float) -> float:
    """How long m takes to come near its new resting place, its home, after the stimulus jumps to s.

    Far from home, G is near 0 or 1, which limits the speed of m. The time is the sum of distance / speed.
    """
    after = model.replace(s=s)
    _, old_home = rest_point(model)
    _, new_home = rest_point(after)
    m = np.linspace(old_home, new_home, _JOURNEY_NODES)
    is_far = np.abs(m - new_home) > _NEARLY_HOME / model.hill  # the rest of the way is a relaxation
    activation = G_of(after, m[is_far])
    a = _mean_activity(model, activation) if model.T > 0 else activation
    speed = model.omega_m * np.abs((a - model.a0) * feedback(model, activation))
    stretch = abs(m[1] - m[0])
    return float(np.sum(stretch / np.maximum(speed, _SLOWEST * model.omega_m)))
