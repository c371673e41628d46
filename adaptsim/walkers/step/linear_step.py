"""The exact step of a linear Langevin equation, for one coordinate of all units:

    dx = [strength * drive - rate * x - link_rate * L x] dt + sqrt(2 diffusion) dW

Here `drive` is constant during the step and L is the Laplacian of the coupling graph. Each mode of L is
an Ornstein-Uhlenbeck process with a known solution, so no coupling is too stiff.

The noise comes as a `kick`: the random displacement that a unit without links would get in one step.
`take` writes x after the step into `end`, which may be the array of the kick.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebinterpolate

from adaptsim.model.graph import Graph

_DENSE_UNITS = 200  # up to here a matrix product beats a polynomial, even for a chain


def constants(dtype: type, *values: Any) -> list[np.ndarray]:
    """Factors for a hot loop: NumPy multiplies by an array sooner than by a Python float."""
    return [np.array(value, dtype) for value in values]


def mean_decay(z: Any) -> Any:
    """(1 - e^-z) / z: the mean of e^-t from 0 to z, for z >= 0."""
    exponent = -1e-15 - abs(z)  # never quite zero
    return np.expm1(exponent) / exponent


@dataclass(frozen=True)
class LinearEquation:
    """The coefficients of the equation above, and the length of its step."""

    strength: float
    rate: float
    link_rate: float
    diffusion: float
    dt: float

    def gain(self, eigenvalue: Any) -> Any:
        """How far a unit force moves a mode in one step."""
        return self.dt * mean_decay((self.rate + self.link_rate * eigenvalue) * self.dt)

    @property
    def kick_variance(self) -> float:
        return float(2 * self.diffusion * self.dt * mean_decay(2 * self.rate * self.dt))

    def spread(self, eigenvalue: Any) -> Any:
        """The part of a kick that a mode shows at the end of the step."""
        rate = self.rate + self.link_rate * eigenvalue
        return np.sqrt(mean_decay(2 * rate * self.dt) / mean_decay(2 * self.rate * self.dt))


class IndependentStep:
    """Units without links: every factor is a number."""

    def __init__(self, equation: LinearEquation, dtype: type) -> None:
        gain = equation.gain(0)
        self._relaxes = equation.rate > 0
        self._drive, self._keep = constants(dtype, gain * equation.strength, 1 - gain * equation.rate)

    def take(self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, end: np.ndarray) -> None:
        np.add(kick, drive * self._drive, end)
        np.add(end, x * self._keep if self._relaxes else x, end)


class DenseStep:
    """Few units, or many links: the factors are matrices, built from the Laplacian's eigenvectors."""

    def __init__(self, equation: LinearEquation, graph: Graph, dtype: type) -> None:
        values, vectors = graph.modes
        gain, rates = equation.gain(values), equation.rate + equation.link_rate * values

        def matrix(factor: np.ndarray) -> np.ndarray:
            return ((vectors * factor) @ vectors.T).astype(dtype)

        factors = -gain * rates, gain * equation.strength, equation.spread(values)  # of x, drive and kick
        self._change = np.hstack([matrix(factor) for factor in factors])
        self._share = matrix(gain / equation.gain(0))

    def take(self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, end: np.ndarray) -> None:
        np.add(x, self._change.dot(np.concatenate((x, drive, kick))), end)

    def share(self, push: np.ndarray) -> np.ndarray:
        """How a push on some units, given evenly over the step, ends up spread over their neighbours."""
        return self._share.dot(push)


class SparseStep:
    """Large sparse graphs: the factors are Chebyshev polynomials in L, so the cost follows the links."""

    def __init__(self, equation: LinearEquation, graph: Graph, dtype: type) -> None:
        self._equation, self._graph = equation, graph
        half = self._half_range = graph.eigenvalue_bound / 2
        degree = min(16 + 8 * math.ceil(math.sqrt(equation.link_rate * half * equation.dt)), 2000)

        def coefficients(factor: Callable[[Any], Any]) -> np.ndarray:
            return chebinterpolate(lambda t: factor(half * (1 + t)), degree)

        series = np.array([coefficients(equation.gain), coefficients(equation.spread)])
        at_zero = np.array([[equation.gain(0)], [equation.spread(0)]])
        smallest = np.array([[equation.gain(2 * half)], [equation.spread(2 * half)]])
        needed = np.flatnonzero((np.abs(series) > 1e-4 * smallest).any(axis=0))[-1] + 1
        series = series[:, : max(needed, 2)]
        series[:, 0] += at_zero[:, 0] - series @ (-1.0) ** np.arange(series.shape[1])  # keeps the mean exact
        self._gain, self._spread = series.astype(dtype)

    def take(self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, end: np.ndarray) -> None:
        equation = self._equation
        force = (
            equation.strength * drive - equation.rate * x - equation.link_rate * self._graph.differences(x)
        )
        np.add(x, self._sum((self._gain, force), (self._spread, kick)), end)

    def share(self, push: np.ndarray) -> np.ndarray:
        return self._sum((self._gain, push)) / float(self._equation.gain(0))

    def _sum(self, *terms: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        """The sum of polynomial(L) applied to vector over all terms, by Clenshaw's recurrence."""
        later: Any = 0.0
        latest: Any = sum(series[-1] * vector for series, vector in terms)
        for order in range(len(self._gain) - 2, -1, -1):
            factor = 2 if order else 1
            total = self._graph.differences(latest) * (factor / self._half_range) - factor * latest - later
            for series, vector in terms:
                total += series[order] * vector
            later, latest = latest, total
        return latest


def linear_step(
    equation: LinearEquation, graph: Graph, dtype: type
) -> IndependentStep | DenseStep | SparseStep:
    if equation.link_rate == 0 or not graph.links:
        return IndependentStep(equation, dtype)
    stiffness = equation.link_rate * graph.eigenvalue_bound * equation.dt
    if graph.units <= _DENSE_UNITS or len(graph.links) > 8 * graph.units or stiffness > 1000:
        return DenseStep(equation, graph, dtype)
    return SparseStep(equation, graph, dtype)
