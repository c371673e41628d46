"""The exact step of a linear Langevin equation, for one coordinate x of all units:

    dx = [strength * drive - rate * x - link_rate * L x] dt + sqrt(2 diffusion) dW

A unit is one receptor, and x is its activity or its methylation. dW is a normal random number of variance
dt, and `drive` is constant during the step. Links are springs between units. They act through the matrix L,
the Laplacian: (L x)_i sums x_i - x_j over the neighbours j of unit i (`model/graph.py`).

The eigenvectors of L, its *modes*, move independently of each other, each like a bead on a noisy spring (an
Ornstein-Uhlenbeck process). That has a known solution, so no link is too stiff for a step. For every mode,

    x after the step = x + gain * [the force at its start] + spread * kick

where the `kick` is the random displacement that a unit without links would get in one step.

Three classes take this step, each the fastest for some graphs. Their arrays have the shape (units, walkers),
where a walker is one random copy of all the units.
`take` writes x after the step into `end`, which may be the array of the kick.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebinterpolate

from adaptsim.base.arrays import Alike, Numbers
from adaptsim.model.graph import Graph
from adaptsim.walkers.step.constant import constant

_NEARLY_ZERO = 1e-15  # keeps 0 / 0 out of `mean_decay`, and changes only its last digit

# A product with a matrix costs the same for any graph. A polynomial in L costs more with every link and term.
_DENSE_UNITS = 200  # up to here the matrix is faster, even for a chain
_DENSE_LINKS_PER_UNIT = 8  # with more, the matrix is used
_DENSE_STIFFNESS = 1000  # likewise if the links' largest rate times dt is above this: too many terms

# A polynomial is fitted with terms to spare, and then cut short. The number of terms that it needs grows as
# the square root of the stiffness, which is the rate of the links times dt.
_LEAST_DEGREE = 16
_DEGREE_PER_ROOT = 8
_MOST_DEGREE = 2000
_NEGLIGIBLE_TERM = 1e-4  # of the polynomial's smallest value; far less than the bias of a step


def mean_decay(z: Alike) -> Alike:
    """(1 - e^-z) / z: the mean of e^-t from 0 to z, for z >= 0."""
    exponent = -_NEARLY_ZERO - abs(z)
    return np.expm1(exponent) / exponent


@dataclass(frozen=True)
class LinearEquation:
    """The coefficients of the equation above, and the length of its step."""

    strength: float
    rate: float
    link_rate: float
    diffusion: float
    dt: float

    @property
    def kick_variance(self) -> float:
        """2 diffusion dt, less what relaxes away before the step is over."""
        return float(2 * self.diffusion * self.dt * mean_decay(2 * self.rate * self.dt))

    def rate_of_mode(self, eigenvalue: Alike) -> Alike:
        """How fast the mode of L with this eigenvalue relaxes. The mean of the units has the eigenvalue 0."""
        return self.rate + self.link_rate * eigenvalue

    def gain(self, eigenvalue: Alike) -> Alike:
        """How far a force of 1 moves a mode in one step."""
        return self.dt * mean_decay(self.rate_of_mode(eigenvalue) * self.dt)

    def spread(self, eigenvalue: Alike) -> Alike:
        """The part of a kick that a mode shows at the end of the step."""
        with_links = mean_decay(2 * self.rate_of_mode(eigenvalue) * self.dt)
        without_links = mean_decay(2 * self.rate * self.dt)
        return np.sqrt(with_links / without_links)


class IndependentStep:
    """Units without links: every factor is a number."""

    def __init__(self, equation: LinearEquation, dtype: type) -> None:
        gain = equation.gain(0.0)
        self._of_drive = constant(gain * equation.strength, dtype)
        self._of_x = constant(1 - gain * equation.rate, dtype)
        self._relaxes = equation.rate > 0

    def take(self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, end: np.ndarray) -> None:
        np.add(kick, drive * self._of_drive, out=end)
        if self._relaxes:
            end += x * self._of_x
        else:
            end += x


class DenseStep:
    """Few units, or many links: the factors are matrices, built from the Laplacian's eigenvectors."""

    def __init__(self, equation: LinearEquation, graph: Graph, dtype: type) -> None:
        eigenvalues, eigenvectors = graph.modes

        def matrix(factor_of_each_mode: np.ndarray) -> np.ndarray:
            """The matrix that splits a vector into modes, scales each, and adds them up again."""
            return ((eigenvectors * factor_of_each_mode) @ eigenvectors.T).astype(dtype)

        gain = equation.gain(eigenvalues)
        of_x = matrix(-gain * equation.rate_of_mode(eigenvalues))
        of_drive = matrix(gain * equation.strength)
        of_kick = matrix(equation.spread(eigenvalues))
        self._change = np.hstack([of_x, of_drive, of_kick])  # so that one product does for all three
        self._share = matrix(gain / equation.gain(0.0))

    def take(self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, end: np.ndarray) -> None:
        change = self._change.dot(np.concatenate((x, drive, kick)))
        np.add(x, change, out=end)

    def share(self, push: np.ndarray) -> np.ndarray:
        """How a push on some units, given evenly over the step, ends up spread over their neighbours."""
        return self._share.dot(push)


class SparseStep:
    """Large sparse graphs: the factors are Chebyshev polynomials in L, so the cost follows the links.

    The gain and the spread are smooth functions of the eigenvalue, so a short polynomial fits each. To apply
    a polynomial in L takes only repeated products L x, which `graph.differences` finds link by link.
    """

    def __init__(self, equation: LinearEquation, graph: Graph, dtype: type) -> None:
        self._equation = equation
        self._graph = graph
        self._half_range = graph.eigenvalue_bound / 2
        self._gain, self._spread = _chebyshev_series(equation, self._half_range).astype(dtype)

    def take(self, x: np.ndarray, drive: np.ndarray, kick: np.ndarray, end: np.ndarray) -> None:
        equation = self._equation
        force = equation.strength * drive - equation.rate * x
        force -= equation.link_rate * self._graph.differences(x)
        change = self._sum([(self._gain, force), (self._spread, kick)])
        np.add(x, change, out=end)

    def share(self, push: np.ndarray) -> np.ndarray:
        """As `DenseStep.share`."""
        return self._sum([(self._gain, push)]) / float(self._equation.gain(0.0))

    def _sum(self, terms: list[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
        """The sum of series(L) applied to vector, over all terms (series, vector).

        Clenshaw's recurrence goes from the highest order down, with t = L / half_range - 1:

            following = 2 t current - previous + coefficient * vector     (at order 0, t in place of 2 t)
        """
        highest, *others = [series[-1] * vector for series, vector in terms]
        current = sum(others, start=highest)
        previous: Numbers = 0.0
        for order in reversed(range(len(self._gain) - 1)):
            factor = 2 if order > 0 else 1
            following = self._graph.differences(current) * (factor / self._half_range)
            following -= factor * current
            following -= previous
            for series, vector in terms:
                following += series[order] * vector
            previous = current
            current = following
        return current


def _chebyshev_series(equation: LinearEquation, half_range: float) -> np.ndarray:
    """The coefficients of the gain (row 0) and the spread (row 1), for eigenvalues from 0 to 2 half_range."""
    root = math.ceil(math.sqrt(equation.link_rate * half_range * equation.dt))
    degree = min(_LEAST_DEGREE + _DEGREE_PER_ROOT * root, _MOST_DEGREE)

    def coefficients(factor: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        return chebinterpolate(lambda t: factor(half_range * (1 + t)), degree)  # t runs from -1 to 1

    def exact_at(eigenvalue: float) -> np.ndarray:
        return np.array([equation.gain(eigenvalue), equation.spread(eigenvalue)])

    series = np.array([coefficients(equation.gain), coefficients(equation.spread)])
    smallest = exact_at(2 * half_range)[:, None]
    matters = (np.abs(series) > _NEGLIGIBLE_TERM * smallest).any(axis=0)
    needed = np.flatnonzero(matters)[-1] + 1
    series = series[:, : max(needed, 2)]

    # Keep the mean of the units exact. Its eigenvalue 0 lies at t = -1, where the terms are 1, -1, 1, ...
    signs = (-1.0) ** np.arange(series.shape[1])
    series[:, 0] += exact_at(0.0) - series @ signs
    return series


def linear_step(
    equation: LinearEquation, graph: Graph, dtype: type
) -> IndependentStep | DenseStep | SparseStep:
    """The fastest way to step this equation on this graph."""
    if equation.link_rate == 0 or not graph.links:
        return IndependentStep(equation, dtype)
    is_small = graph.units <= _DENSE_UNITS
    has_many_links = len(graph.links) > _DENSE_LINKS_PER_UNIT * graph.units
    is_stiff = equation.link_rate * graph.eigenvalue_bound * equation.dt > _DENSE_STIFFNESS
    if is_small or has_many_links or is_stiff:
        return DenseStep(equation, graph, dtype)
    return SparseStep(equation, graph, dtype)
