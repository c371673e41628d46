"""The exact steady density P of one receptor: its logarithm at any point, and points drawn from it.

A receptor has an activity a and a methylation m. The solver (exact/steady) gives P on the nodes of a grid, or
says that P is so narrow as to be a Gaussian. Arrays of a and of m have one entry for each point.
"""

from typing import Protocol

import numpy as np

from adaptsim.base.cubics import on_plane
from adaptsim.exact.finite_volume import TINY, GridSolution, midpoints
from adaptsim.exact.formulas import linear
from adaptsim.exact.formulas.closed_forms import fixed_point
from adaptsim.exact.steady.solution import Solution
from adaptsim.model.heat import energies
from adaptsim.model.parameters import Model

_POINTS_AT_A_TIME = 16384  # few enough to stay in the processor's cache
# The ceiling on ln P in a rectangle is its highest corner, plus this many times the bulge at its centre.
# Once would do for a parabola.
_BULGES = 1.5
_SPARE_POINTS = 1.25  # are proposed for each one that is wanted, since some will be refused


class SteadyDensity(Protocol):
    """P, as it is needed for single paths."""

    def log_at(self, a: np.ndarray, m: np.ndarray) -> np.ndarray:
        """ln P, up to a constant."""

    def correction_at(self, a: np.ndarray, m: np.ndarray) -> np.ndarray:
        """The part of that which was extrapolated, and so tells how uncertain it is."""

    def draw(self, count: int, generator: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """a and m of independent points."""


def steady_density(solution: Solution) -> SteadyDensity:
    if solution.settings.get("limit") == "gaussian":
        return GaussianDensity(solution.model)
    return GridDensity(solution)


class GridDensity:
    """P from the solver's finest grid, extrapolated to a vanishing spacing as in exact/richardson.py.

    ln P is steep at a soft wall, and cubics between the nodes would follow it badly. But in equilibrium it is
    known exactly, as -energy / temperature. So only its *excess* over that is kept in a table.
    """

    def __init__(self, solution: Solution) -> None:
        self._model = solution.model
        self._a = solution.a
        self._m = solution.m
        every_a, every_m = _all_pairs(self._a, self._m)
        shape = solution.P.shape
        log_P = np.log(solution.P + TINY)

        coarser = GridSolution.compute(self._model, self._a[::2], self._m[::2]).fields()
        last_change = log_P[::2, ::2] - np.log(coarser.P + TINY)
        self._correction = on_plane(coarser.a, coarser.m, last_change / 3, every_a, every_m).reshape(shape)
        log_P += self._correction
        self._excess = log_P - self._log_in_equilibrium(every_a, every_m).reshape(shape)
        self._ceilings = self._ceilings_between_nodes(log_P)

    def log_at(self, a: np.ndarray, m: np.ndarray) -> np.ndarray:
        return self._log_in_equilibrium(a, m) + self._looked_up(self._excess, a, m)

    def correction_at(self, a: np.ndarray, m: np.ndarray) -> np.ndarray:
        return self._looked_up(self._correction, a, m)

    def draw(self, count: int, generator: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """By rejection: draw points under a ceiling on P, and keep each with the chance P / ceiling."""
        areas = np.outer(np.diff(self._a), np.diff(self._m))
        volumes = (np.exp(self._ceilings - self._ceilings.max()) * areas).ravel()
        chances = volumes / volumes.sum()
        kept_a = np.empty(0)
        kept_m = np.empty(0)
        while len(kept_a) < count:
            proposed = round(_SPARE_POINTS * (count - len(kept_a))) + 1
            rectangles = generator.choice(len(chances), proposed, p=chances)
            row, column = np.unravel_index(rectangles, areas.shape)
            a = generator.uniform(self._a[row], self._a[row + 1])
            m = generator.uniform(self._m[column], self._m[column + 1])
            shortfall = self._ceilings[row, column] - self.log_at(a, m)
            is_kept = generator.standard_exponential(proposed) > shortfall  # with the chance e^-shortfall
            kept_a = np.append(kept_a, a[is_kept])
            kept_m = np.append(kept_m, m[is_kept])
        return kept_a[:count], kept_m[:count]

    def _log_in_equilibrium(self, a: np.ndarray, m: np.ndarray) -> np.ndarray:
        """Boltzmann's law, which holds if there is no driving."""
        energy_a, energy_m = energies(self._model, a[None], m[None])  # it wants a row for each receptor
        return -energy_a / self._model.T - energy_m / self._model.T_m

    def _looked_up(self, table: np.ndarray, a: np.ndarray, m: np.ndarray) -> np.ndarray:
        values = np.empty(len(a))
        for first in range(0, len(a), _POINTS_AT_A_TIME):
            part = slice(first, first + _POINTS_AT_A_TIME)
            values[part] = on_plane(self._a, self._m, table, a[part], m[part])
        return values

    def _ceilings_between_nodes(self, log_P: np.ndarray) -> np.ndarray:
        """An upper bound on ln P in each rectangle that has four nodes as its corners."""
        corners = np.array([log_P[:-1, :-1], log_P[:-1, 1:], log_P[1:, :-1], log_P[1:, 1:]])
        centres = _all_pairs(midpoints(self._a), midpoints(self._m))
        at_centres = self.log_at(*centres).reshape(corners.shape[1:])
        bulge = np.maximum(at_centres - corners.mean(axis=0), 0)
        return corners.max(axis=0) + _BULGES * bulge


def _all_pairs(a: np.ndarray, m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points of a grid, in the order of a table indexed [a, m]."""
    return np.repeat(a, len(m)), np.tile(m, len(a))


class GaussianDensity:
    """P at very low noise: a Gaussian about the point where a receptor without noise would rest."""

    def __init__(self, model: Model) -> None:
        self._centre = np.array(fixed_point(model))[:, None]
        # This matrix turns two independent normal numbers into a point's offset from the centre.
        self._spreading = np.linalg.cholesky(linear.covariance(model))

    def log_at(self, a: np.ndarray, m: np.ndarray) -> np.ndarray:
        normal_numbers = np.linalg.solve(self._spreading, np.array([a, m]) - self._centre)
        return -np.square(normal_numbers).sum(axis=0) / 2

    def correction_at(self, a: np.ndarray, m: np.ndarray) -> np.ndarray:
        return np.zeros(len(a))

    def draw(self, count: int, generator: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        a, m = self._centre + self._spreading @ generator.standard_normal((2, count))
        return a, m
