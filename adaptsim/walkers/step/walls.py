"""What a wall does to a walker, a randomly moving point, during one time step of length dt.

The step is first taken as if there were no wall: the *free* step. Between its two ends the path is a random
zigzag, called a Brownian *bridge*, which can touch the wall even when both ends are inside. Sampling how deep
the bridge goes gives the push of the wall for the whole step at once. Mirroring the end point has the same
limit for dt -> 0, but needs far smaller steps where a force presses walkers against the wall.
"The step" in `docs/methods.md` gives the accuracy and the reference.

Both kinds of wall use the same words:

    variance     that of the free step
    decay        the part of the start that the free step remembers: e^(-rate dt) under a spring, else 1
    start, end   the distances of the free path from the wall, positive inside
    draw         an exponential random number with the wall's `mean_draw`; it says how deep the bridge goes
    reach        the distance beyond which the wall can be ignored
    gap          the distance from the wall after the step, with the wall's push
    net, rise    half of end - start, and how far the path climbs from its lowest point to its end

To save arrays, `felt` overwrites `start`, and `gap` overwrites `start` and `draw`.
"""

import math

import numpy as np

from adaptsim.walkers.step.constant import constant
from adaptsim.walkers.step.linear_step import mean_decay

_RARE = 12.0  # a contact with probability e^-12 per step is left out
_FADED = 8  # a soft wall is ignored where it is below e^-8 of the thermal energy

# At T = 0 there is no noise, but a soft wall takes logarithms of these.
_LEAST_MEAN_DRAW = 1e-24
_LEAST_THERMAL = 1e-6  # of V0

_FEW_NUMBERS = 256  # below this, one slow call into NumPy beats five fast ones
_LARGEST_EXPONENT = 40  # beyond it, log(1 + e^x) is 0 or x to every digit that counts
_QUANTILES = 500  # these stand for all exponential numbers in an average


class ReflectingWall:
    """Exact for a constant force (the method of Lepingle).

    Reflection adds just enough to keep the path inside. A path that touched the wall therefore ends as
    far from it as the free path rose after its lowest point.
    """

    def __init__(self, variance: float, decay: float, dtype: type) -> None:
        self.mean_draw = variance / (2 * decay)
        self.reach = math.sqrt(_RARE * self.mean_draw)
        self._decay = decay
        self._decay_constant = constant(decay, dtype)
        self._half = constant(0.5, dtype)

    def felt(self, start: np.ndarray, end: np.ndarray, draw: np.ndarray) -> np.ndarray:
        """Which paths touch the wall. A bridge does so with probability e^(-start * end / mean_draw)."""
        start *= end
        return start <= draw

    def one_gap(self, start: float, end: float, draw: float) -> float:
        """A walker's distance from the wall after the step.

        The path falls to its lowest point and rises again. For a bridge, fall * rise is the exponential draw,
        and rise - fall is 2 net. Solving these two for the rise gives the root below. If the rise is less
        than `end`, the lowest point was inside, and the wall did nothing.
        """
        net = (end - self._decay * start) / 2
        rise = net + math.sqrt(net * net + self._decay * draw)
        return max(end, rise)

    def gap(self, start: np.ndarray, end: np.ndarray, draw: np.ndarray) -> np.ndarray:
        """`one_gap` for many walkers, computed in place."""
        if self._decay < 1:
            start *= self._decay_constant
            draw *= self._decay_constant
        net = np.subtract(end, start, out=start)
        net *= self._half
        draw += np.square(net)
        rise = np.sqrt(draw, out=draw)
        rise += net
        return np.maximum(end, rise, out=rise)


class SoftWall:
    """The wall V0 e^(-r/sigma), stable for any step however stiff it is.

    r is the distance from the wall, V0 its height and sigma its width.
    In units of sigma, e^r obeys a linear equation, whose solution for a free path Y is

        e^r = e^Y(dt) + (V0 / sigma^2) * integral of e^(Y(dt) - Y(t)) dt.

    The integral is taken over two straight lines, down to the bridge's lowest point and up again. Its
    logarithm then has exactly the right mean, and one random factor, draw^scatter, restores its variance.
    """

    def __init__(
        self, variance: float, decay: float, sigma: float, V0: float, dt: float, dtype: type
    ) -> None:
        width = sigma * math.sqrt(decay)  # the wall as it looks half way through the step
        self.mean_draw = max(variance / width**2 / 8, _LEAST_MEAN_DRAW)  # variance / 2, over (2 width)^2
        self.reach = _reach_of_soft_wall(variance, decay, sigma, V0, dt)

        # The random factor must leave the mean of the logarithm as it is.
        scatter = _scatter(variance / width**2)
        mean_log_draw = math.log(self.mean_draw) - np.euler_gamma
        log_strength = math.log(V0 * dt / sigma**2) - scatter * mean_log_draw

        self._decay = constant(decay, dtype)
        self._width = constant(width, dtype)
        self._four_widths = constant(4 * width, dtype)
        self._reach = constant(self.reach, dtype)
        self._power_of_draw = constant(scatter - 1, dtype)
        self._log_strength = constant(log_strength, dtype)
        self._zero = constant(0, dtype)
        self._one = constant(1, dtype)

    def felt(self, start: np.ndarray, end: np.ndarray, draw: np.ndarray) -> np.ndarray:
        """Which paths come within reach."""
        return np.minimum(start, end, out=start) < self._reach

    def gap(self, start: np.ndarray, end: np.ndarray, draw: np.ndarray) -> np.ndarray:
        """The distance from the wall after the step: end + width * log(1 + ratio).

        `ratio` is the second term of the solution above, over its first. With strength = V0 dt / sigma^2,

            ratio = damping * e^(2 rise) * draw^(scatter - 1) * strength / e^(end / width)
        """
        # In units of twice the width, the path falls by swing - net and then rises by swing + net.
        start *= self._decay
        net = np.subtract(end, start, out=start)
        net /= self._four_widths
        swing = np.square(net)
        swing += draw
        np.sqrt(swing, out=swing)

        # The fall times the rise is `draw`, which gives the shorter of them without loss of digits.
        longer = abs(net)
        longer += swing
        shorter = draw / longer
        rise = swing  # the same array, under its new name
        rise += net

        # The logarithms of the five factors, in turn.
        log_ratio = self._log_damping(longer, shorter)
        rise += rise  # 2 rise
        log_ratio += rise
        log_of_power = np.log(draw, out=draw)
        log_of_power *= self._power_of_draw
        log_ratio += log_of_power
        log_ratio += self._log_strength
        log_ratio -= np.divide(end, self._width, out=net)

        push = self._log_of_one_plus_exp(log_ratio)
        push *= self._width
        push += end
        return push

    def _log_damping(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """log[(1 - e^-2x) (1 - e^-2y) / 4], which overwrites x and y.

        Few processors have a fast expm1, so this uses (1 - e^-2x) / 2 = tanh(x) / (1 + tanh(x)).
        """
        np.tanh(x, out=x)
        np.tanh(y, out=y)
        damping = x * y
        x += self._one
        y += self._one
        x *= y
        damping /= x
        return np.log(damping, out=damping)

    def _log_of_one_plus_exp(self, x: np.ndarray) -> np.ndarray:
        """log(1 + e^x). NumPy's own takes one call, but is slow for each number."""
        if x.size < _FEW_NUMBERS:
            return np.logaddexp(self._zero, x)
        y = x.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)  # against overflow, and slow subnormal numbers
        np.exp(y, out=y)
        y += self._one
        np.log(y, out=y)
        return np.maximum(x, y, out=y)


Wall = ReflectingWall | SoftWall


def _reach_of_soft_wall(variance: float, decay: float, sigma: float, V0: float, dt: float) -> float:
    """Where its potential has faded, plus a distance by which a bridge seldom strays from its ends."""
    thermal = max(variance / (2 * dt), _LEAST_THERMAL * V0)  # the diffusion constant, which V0 competes with
    faded_at = sigma * (_FADED + math.log(1 + V0 / thermal))
    return faded_at + math.sqrt(2 * variance / decay)


def _scatter(variance: float) -> float:
    """The power of the exponential draw E that gives the logarithm of the integral its true variance.

    The true integral, times an independent exponential number, is distributed as the two-line integral
    times E (a result on exponential functionals of Brownian motion). That fixes its variance, which is
    matched here for a bridge that ends where it began.
    """
    probabilities = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    draw = -np.log(probabilities)
    rise = np.sqrt(variance * draw / 2)
    log_integral = rise + 2 * np.log(mean_decay(rise))
    covariance = np.cov(log_integral, np.log(draw))
    slope = max(float(covariance[0, 1] / covariance[1, 1]), 0.0)  # of log_integral against log(draw)
    return math.sqrt(slope * (slope + 2)) - slope
