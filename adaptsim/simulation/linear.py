"""The exact step of a linear Langevin equation, for one coordinate of all units:

    dx = [strength * drive - rate * x - link_rate * L x] dt + sqrt(2 diffusion) dW

Here `drive` is constant during the step and L is the Laplacian of the coupling graph. Each mode of L is
an Ornstein-Uhlenbeck process with a known solution, so no coupling is too stiff.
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
    strength: float
    rate: float
    link_rate: float
    diffusion: float
    dt: float

    def gain(self, eigenvalue: Any) -> Any:
        """How far a unit force moves a mode in one step."""
        return self.dt * mean_decay((self.rate + self.link_rate * eigenvalue) * self.dt)

    def spread(self, eigenvalue: Any) -> Any:
        """How far the noise moves a mode in one step, as a standard deviation."""
        decay = mean_decay(2 * (self.rate + self.link_rate * eigenvalue) * self.dt)
        return np.sqrt(2 * self.diffusion * self.dt * decay)


class IndependentStep:
    """Units without links: every factor is a number."""

    def __init__(self, equation: LinearEquation, dtype: type) -> None:
        gain = equation.gain(0)
        self._relaxes = equation.rate > 0
        self._drive, self._keep, self._spread = constants(
            dtype, gain * equation.strength, 1 - gain * equation.rate, equation.spread(0)
        )

    def __call__(self, x: np.ndarray, drive: np.ndarray, normal: np.ndarray) -> np.ndarray:
        """x after the step. `normal` is used up."""
        normal *= self._spread
        normal += self._drive * drive
        normal += self._keep * x if self._relaxes else x
        return normal


class DenseStep:
    """Few units, or many links: the factors are matrices, built from the Laplacian's eigenvectors."""

    def __init__(self, equation: LinearEquation, graph: Graph, dtype: type) -> None:
        values, vectors = graph.modes
        gain, rates = equation.gain(values), equation.rate + equation.link_rate * values
        self._drive, self._loss, self._spread, self._share = (
            ((vectors * factor) @ vectors.T).astype(dtype)
            for factor in (
                gain * equation.strength,
                gain * rates,
                equation.spread(values),
                gain / equation.gain(0),
            )
        )

    def __call__(self, x: np.ndarray, drive: np.ndarray, normal: np.ndarray) -> np.ndarray:
        change = self._spread @ normal
        change += self._drive @ drive
        change -= self._loss @ x
        change += x
        return change

    def share(self, push: np.ndarray) -> np.ndarray:
        """How a push on some units, given evenly over the step, ends up spread over their neighbours."""
        return self._share @ push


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

    def __call__(self, x: np.ndarray, drive: np.ndarray, normal: np.ndarray) -> np.ndarray:
        equation = self._equation
        force = (
            equation.strength * drive - equation.rate * x - equation.link_rate * self._graph.differences(x)
        )
        return x + self._sum((self._gain, force), (self._spread, normal))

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
