"""What a wall does to a walker during one step.

The step is first taken as if there were no wall. Between its two ends the path is a Brownian bridge,
which can touch the wall even when both ends are inside. Sampling how deep the bridge goes gives the push
of the wall for the whole step at once. Mirroring the end point has the same limit for dt -> 0, but needs
far smaller steps where a force presses walkers against the wall.

`start` and `end` are distances from the wall, positive inside. `draw` is an exponential random number with
the wall's `mean_draw`, which decides how deep the bridge goes. To save arrays, `felt` overwrites `start`, and
`gap` overwrites `start` and `draw`.
"""

import math

import numpy as np

from adaptsim.walkers.step.linear_step import constants, mean_decay

_RARE = 12.0  # an event with probability e^-12 per step is left out


class ReflectingWall:
    """Exact for a constant force (the method of Lepingle).

    Reflection adds just enough to keep the path inside. A path that touched the wall therefore ends as
    far from it as the free path rose after its lowest point.
    """

    def __init__(self, variance: float, decay: float, dtype: type) -> None:
        """`variance` is that of the free step; `decay` is the part of the start that the step remembers."""
        self._decay, self._factors = decay, constants(dtype, decay, 0.5)
        self.mean_draw = variance / (2 * decay)
        self.reach = math.sqrt(_RARE * self.mean_draw)

    def felt(self, start: np.ndarray, end: np.ndarray, draw: np.ndarray) -> np.ndarray:
        """Which paths touch the wall. A bridge does so with probability e^(-start * end / mean_draw)."""
        return np.multiply(start, end, start) <= draw

    def one_gap(self, start: float, end: float, draw: float) -> float:
        """A walker's distance from the wall after the step."""
        net = (end - self._decay * start) / 2
        return max(end, net + math.sqrt(net * net + self._decay * draw))

    def gap(self, start: np.ndarray, end: np.ndarray, draw: np.ndarray) -> np.ndarray:
        """`one_gap` for many walkers, computed in place."""
        decay, half = self._factors
        if self._decay < 1:
            start *= decay
            draw *= decay
        net = np.subtract(end, start, start)
        net *= half
        draw += np.square(net)
        rise = np.sqrt(draw, draw)
        rise += net
        return np.maximum(end, rise, out=rise)


class SoftWall:
    """The wall V0 e^(-r/sigma), stable for any step however stiff it is.

    In units of sigma, e^r obeys a linear equation, whose solution for a free path Y is

        e^r = e^Y(dt) + (V0 / sigma^2) * integral of e^(Y(dt) - Y(t)) dt.

    The integral is taken over two straight lines, down to the bridge's lowest point and up again. Its
    logarithm then has exactly the right mean, and one random factor restores its variance.
    """

    def __init__(
        self, variance: float, decay: float, sigma: float, V0: float, dt: float, dtype: type
    ) -> None:
        width = sigma * math.sqrt(decay)  # the wall as it looks half way through the step
        scatter = _scatter(variance / width**2)
        self.mean_draw = max(variance / width**2 / 8, 1e-24)  # its logarithm is taken, at T = 0 too
        log_strength = math.log(V0 * dt / sigma**2) + scatter * (np.euler_gamma - math.log(self.mean_draw))
        # Beyond its reach the potential is below e^-8 of the thermal energy, and bridges seldom get closer.
        thermal = max(variance / (2 * dt), 1e-6 * V0)
        self.reach = sigma * (8 + math.log(1 + V0 / thermal)) + math.sqrt(2 * variance / decay)
        self._decay, self._width, self._four_widths, self._reach = constants(
            dtype, decay, width, 4 * width, self.reach
        )
        self._power, self._log_strength, self._zero, self._one = constants(
            dtype, scatter - 1, log_strength, 0, 1
        )

    def felt(self, start: np.ndarray, end: np.ndarray, draw: np.ndarray) -> np.ndarray:
        """Which paths come within reach."""
        return np.minimum(start, end, out=start) < self._reach

    def gap(self, start: np.ndarray, end: np.ndarray, draw: np.ndarray) -> np.ndarray:
        """The distance from the wall after the step."""
        # In units of twice the width, the path falls by swing - net and then rises by swing + net. These two
        # multiply to `draw`, which gives the shorter one without loss of digits. The two-line integral is
        # e^(2 rise) * damping / draw.
        start *= self._decay
        net = np.subtract(end, start, start)
        net /= self._four_widths
        swing = np.square(net)
        swing += draw
        np.sqrt(swing, swing)
        longer = abs(net)
        longer += swing
        log_push = self._log_damping(longer, draw / longer)
        swing += net
        log_push += np.add(swing, swing, swing)
        log_push += np.multiply(np.log(draw, draw), self._power, draw)
        log_push += self._log_strength
        log_push -= np.divide(end, self._width, net)
        push = self._softplus(log_push)
        push *= self._width
        return np.add(end, push, push)

    def _log_damping(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """log[(1 - e^-2x) (1 - e^-2y) / 4], in place. Few processors have a fast expm1, so this uses tanh."""
        product = np.tanh(x, x) * np.tanh(y, y)
        x += self._one
        y += self._one
        x *= y
        product /= x
        return np.log(product, product)

    def _softplus(self, x: np.ndarray) -> np.ndarray:
        """log(1 + e^x). NumPy's own takes one call, but is slow for each number."""
        if x.size < 256:
            return np.logaddexp(self._zero, x)
        y = x.clip(-40, 40)  # against overflow, and slow subnormal numbers
        np.exp(y, y)
        y += self._one
        return np.maximum(x, np.log(y, y), out=y)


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
