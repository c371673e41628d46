"""What a wall does to a walker during one step.

The step is first taken as if there were no wall. Between its two ends the path is a Brownian bridge,
which can touch the wall even when both ends are inside. Sampling how deep the bridge goes gives the push
of the wall for the whole step at once. Mirroring the end point has the same limit for dt -> 0, but needs
far smaller steps where a force presses walkers against the wall.

Distances are measured from the wall, and are positive inside.
"""

import math
from enum import Enum, auto

import numpy as np

from adaptsim.simulation.linear import constants, mean_decay
from adaptsim.simulation.noise import Noise

_RARE = 12.0  # an event with probability e^-12 per step is left out


class ReflectingWall:
    """Exact for a constant force (the method of Lepingle).

    Reflection adds just enough to keep the path inside. A path that touched the wall therefore ends as
    far from it as the free path rose after its lowest point.
    """

    def __init__(self, variance: float, decay: float, dtype: type) -> None:
        """`variance` is that of the free step; `decay` is the part of the start that the step remembers."""
        self._twice_variance, self._decay, self._half = constants(dtype, 2 * variance, decay, 0.5)
        self.reach = math.sqrt(_RARE * variance / (2 * decay))

    def __call__(self, start: np.ndarray, end: np.ndarray, noise: Noise) -> np.ndarray:
        """The distance from the wall after the step."""
        net = end - self._decay * start
        rise = noise.exponential(net)  # becomes (net + sqrt(net^2 + 2 variance E)) / 2, in place
        rise *= self._twice_variance
        rise += net * net
        np.sqrt(rise, rise)
        rise += net
        rise *= self._half
        return np.maximum(end, rise, out=rise)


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


class Watch(Enum):
    """How a wall is treated for the next few steps. This changes the cost, not the physics."""

    NOBODY = auto()  # no walker can get there
    FEW = auto()  # pick out the walkers that come near
    ALL = auto()  # so many are near that treating all is cheaper than picking


class Box:
    """The two walls of one coordinate."""

    def __init__(self, wall: ReflectingWall | SoftWall, low: float, high: float, dtype: type) -> None:
        self._wall = wall
        self._low, self._high, self._middle = constants(dtype, low, high, (low + high) / 2)
        self._near_low, self._near_high = constants(dtype, low + wall.reach, high - wall.reach)
        self._walls, self._inwards = constants(dtype, [low, high], [1, -1])
        self._overlap = 2 * wall.reach > high - low

    def survey(self, x: np.ndarray, roaming: float) -> tuple[Watch, Watch]:
        """The watch on the lower and the upper wall, while no walker moves further than `roaming`."""

        def watch(gaps: np.ndarray) -> Watch:
            if self._overlap or 4 * np.count_nonzero(gaps < 0) > gaps.size:
                return Watch.ALL
            return Watch.FEW if gaps.min() < roaming else Watch.NOBODY

        return watch(x - self._near_low), watch(self._near_high - x)

    def confine(self, start: np.ndarray, end: np.ndarray, noise: Noise, watch: tuple[Watch, Watch]) -> None:
        """Apply the walls to `end`, a contiguous array, in place."""
        low, high, (lower, upper) = self._low, self._high, watch
        near = np.minimum(start, end) < self._near_low if lower is Watch.FEW else None
        if upper is Watch.FEW:
            near_high = np.maximum(start, end) > self._near_high
            near = near_high if near is None else near | near_high
        if near is not None and len(where := near.ravel().nonzero()[0]):
            before, after = start.ravel()[where], end.ravel()[where]
            side = (after > self._middle).astype(np.intp) if lower is upper else int(upper is Watch.FEW)
            wall, inward = self._walls[side], self._inwards[side]
            end.ravel()[where] = wall + inward * self._wall(
                inward * (before - wall), inward * (after - wall), noise
            )
        if lower is Watch.ALL:
            np.add(low, self._wall(start - low, end - low, noise), out=end)
        if upper is Watch.ALL:
            np.subtract(high, self._wall(high - start, high - end, noise), out=end)

    def clip(self, x: np.ndarray) -> None:
        """Put back whatever a reflecting wall must not let through."""
        if isinstance(self._wall, ReflectingWall):
            x.clip(self._low, self._high, out=x)
