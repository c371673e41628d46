"""What a wall does to a walker during one step.

The step is first taken as if there were no wall. Between its two ends the path is a Brownian bridge,
which can touch the wall even when both ends are inside. Sampling how deep the bridge goes gives the push
of the wall for the whole step at once. Mirroring the end point has the same limit for dt -> 0, but needs
far smaller steps where a force presses walkers against the wall.

Distances are measured from the wall, and are positive inside.
"""

import math

import numpy as np

from adaptsim.simulation.linear import mean_decay
from adaptsim.simulation.noise import Noise

_RARE = 12.0  # an event with probability e^-12 per step is left out


class ReflectingWall:
    """Exact for a constant force (the method of Lepingle).

    Reflection adds just enough to keep the path inside. A path that touched the wall therefore ends as
    far from it as the free path rose after its lowest point.
    """

    def __init__(self, variance: float, decay: float) -> None:
        """`variance` is that of the free step; `decay` is the part of the start that the step remembers."""
        self._variance, self._decay = variance, decay
        self.reach = math.sqrt(_RARE * variance / (2 * decay))

    def __call__(self, start: np.ndarray, end: np.ndarray, noise: Noise) -> np.ndarray:
        """The distance from the wall after the step."""
        net = end - self._decay * start
        rise = (net + np.sqrt(net * net + 2 * self._variance * noise.exponential(net))) * 0.5
        return np.maximum(end, rise)


class SoftWall:
    """The wall V0 e^(-r/sigma), stable for any step however stiff it is.

    In units of sigma, e^r obeys a linear equation, whose solution for a free path Y is

        e^r = e^Y(dt) + (V0 / sigma^2) * integral of e^(Y(dt) - Y(t)) dt.

    The integral is taken over two straight lines, down to the bridge's lowest point and up again. Its
    logarithm then has exactly the right mean, and one random factor restores its variance.
    """

    def __init__(self, variance: float, decay: float, sigma: float, V0: float, dt: float) -> None:
        self._decay = decay
        self._width = sigma * math.sqrt(decay)  # the wall as it looks half way through the step
        self._variance = variance / self._width**2
        self._scatter = _scatter(self._variance)
        self._log_strength = math.log(V0 * dt / sigma**2) + self._scatter * np.euler_gamma
        # Beyond its reach the potential is below e^-8 of the thermal energy, and bridges seldom get closer.
        thermal = max(variance / (2 * dt), 1e-6 * V0)
        self.reach = sigma * (8 + math.log(1 + V0 / thermal)) + math.sqrt(2 * variance / decay)

    def __call__(self, start: np.ndarray, end: np.ndarray, noise: Noise) -> np.ndarray:
        draw = noise.exponential(end)
        net = (end - self._decay * start) * (0.5 / self._width)
        swing = np.sqrt(net * net + 0.5 * self._variance * draw)
        rise, fall = swing + net, swing - net
        log_push = rise + np.log(mean_decay(rise) * mean_decay(fall)) + self._scatter * np.log(draw)
        log_push += self._log_strength - end * (1 / self._width)
        # log(1 + e^x), without overflow or slow subnormal numbers
        return end + self._width * np.maximum(log_push, np.log1p(np.exp(log_push.clip(-40.0, 40.0))))


def _scatter(variance: float) -> float:
    """The power of the exponential draw E that gives the logarithm of the integral its true variance.

    The true integral, times an independent exponential number, is distributed as the two-line integral
    times E (a result on exponential functionals of Brownian motion). That fixes its variance, which is
    matched here for a bridge that ends where it began.
    """
    draw = -np.log((np.arange(500) + 0.5) / 500)
    rise = np.sqrt(variance * draw / 2)
    covariance = np.cov(rise + 2 * np.log(mean_decay(rise)), np.log(draw))
    excess = max(float(covariance[0, 1] / covariance[1, 1]), 0.0)
    return math.sqrt(excess * (excess + 2)) - excess


class Box:
    """The two walls of one coordinate."""

    def __init__(self, wall: ReflectingWall | SoftWall, low: float, high: float, dtype: type) -> None:
        self._wall = wall
        self._low, self._high, self._near_low, self._near_high, self._middle, self._one = (
            np.array(x, dtype) for x in (low, high, low + wall.reach, high - wall.reach, (low + high) / 2, 1)
        )

    def within(self, x: np.ndarray, distance: float) -> bool:
        """Whether any walker could feel a wall after moving this far."""
        return bool(x.min() - distance < self._near_low or x.max() + distance > self._near_high)

    def confine(self, start: np.ndarray, end: np.ndarray, noise: Noise) -> None:
        """Apply the walls to `end`, in place."""
        low, high = self._low, self._high
        near_low, near_high = np.minimum(start, end) < self._near_low, np.maximum(start, end) > self._near_high
        near = (near_low | near_high).ravel()
        count = np.count_nonzero(near)
        if 3 * count > near.size:  # so many that treating all is cheaper than picking them out
            if near_low.any():
                np.add(low, self._wall(start - low, end - low, noise), out=end)
            if near_high.any():
                np.subtract(high, self._wall(high - start, high - end, noise), out=end)
        elif count:  # a few, each against its nearer wall
            where = near.nonzero()[0]
            before, after = start.take(where), end.take(where)
            inward = np.copysign(self._one, self._middle - after)
            wall = self._middle - inward * (self._middle - low)
            end.put(where, wall + inward * self._wall(inward * (before - wall), inward * (after - wall), noise))

    def clip(self, x: np.ndarray) -> None:
        """Put back whatever a reflecting wall must not let through."""
        if isinstance(self._wall, ReflectingWall):
            x.clip(self._low, self._high, out=x)
