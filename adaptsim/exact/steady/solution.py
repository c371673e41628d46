"""The result of `solve`."""

from dataclasses import dataclass

import numpy as np

from adaptsim.base.documents import Document
from adaptsim.draw.chart import Density, Panel
from adaptsim.results.estimate import Estimate
from adaptsim.results.steady import SteadyState

SPLIT = ("epsilon_1", "epsilon_2", "epsilon_3")
_LEFT_OUT = 2e-5  # of the probability, on each side of the picture
_EDGES = 71  # of the picture's cells, along each axis


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(SteadyState):
    """The exact steady state.

    The fields have shape (len(a), len(m)) and come from the finest grid; `(field * cell_area).sum()`
    integrates one. `dissipation_density` is T times `entropy_density`; between two temperatures heat has no
    unique density, and it is scaled to the total instead.

    <a>/a0 - 1 = epsilon_1 - epsilon_2 + epsilon_3, the shares of the lower wall, the upper
    wall and the bulk; at beta = 0 that split does not exist and they are None.
    """

    epsilon_1: Estimate | None
    epsilon_2: Estimate | None
    epsilon_3: Estimate | None
    a: np.ndarray
    m: np.ndarray
    P: np.ndarray
    J_a: np.ndarray
    J_m: np.ndarray
    dissipation_density: np.ndarray
    entropy_density: np.ndarray
    cell_area: np.ndarray

    def to_dict(self) -> Document:
        split = {name: getattr(self, name) for name in SPLIT}
        return super().to_dict() | {name: part.to_dict() if part else None for name, part in split.items()}

    def charts(self) -> list[Panel]:
        fine = exact_density(self)
        mass = (self.P * self.cell_area).T
        m_edges = _edges_around(mass.sum(axis=1), fine.x_edges)
        a_edges = _edges_around(mass.sum(axis=0), fine.y_edges)
        density = Density(m_edges, a_edges, fine.binned(m_edges, a_edges))
        return [self._distribution_chart("exact distribution", density)]


def _edges_around(mass: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Even cells that hold nearly all of this mass."""
    below = np.append(0, np.cumsum(mass))
    low, high = np.interp([_LEFT_OUT, 1 - _LEFT_OUT], below, edges)
    return np.linspace(low, high, _EDGES)


def exact_density(solution: Solution, values: np.ndarray | None = None) -> Density:
    """A field of the solver, P unless given, with m across and a upwards."""
    m_edges, a_edges = (
        np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]]) for x in (solution.m, solution.a)
    )
    return Density(m_edges, a_edges, (solution.P if values is None else values).T)
