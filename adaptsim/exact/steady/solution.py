"""The result of `solve`, and its picture.

`solve` finds the steady state of one *unit* (a receptor) on a grid, without sampling. <a> is its mean
activity, a0 the setpoint of that, and beta how hard fuel drives it. The *walls* are those of the methylation
m, and the *bulk* is all that lies between them. A *bath* is the surroundings that take up heat. An `Estimate`
is a value with an uncertainty, and a *field* an array with a value at each node.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adaptsim.base.documents import Document
from adaptsim.draw.chart import Density, Panel
from adaptsim.exact.finite_volume import Fields, cell_edges
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import INFORMATION
from adaptsim.results.steady import SteadyState

_LEFT_OUT = 2e-5  # of the probability, on each side of the picture
_EDGES = 71  # of the picture's cells, along each axis


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(SteadyState):
    """The exact steady state of one unit, as `solve` returns it.

    Attributes:
        model: The model that was solved.
        settings: How: the `resolution` and the cells of the finest grid, or `limit` = "gaussian".
        warnings: Any doubts about the result, as sentences.

    Each of these is an `Estimate`, whose uncertainty is that of the grid or of the Gaussian limit:
        mean_a, mean_m: The means of the activity and the methylation.
        var_a, var_m: Their variances.
        error: The adaptation error, |1 - <a>/a0|.
        epsilon_1, epsilon_2, epsilon_3: The shares of the lower wall, the upper wall and the bulk in
            <a>/a0 - 1 = epsilon_1 - epsilon_2 + epsilon_3. At beta = 0 there is no such split: they are None.
        heat_a, heat_m: The heat into the bath of a and into that of m, per unit of time.
        dissipation: heat_a + heat_m. For one unit, `dissipation_per_unit` is the same.
        entropy_production: heat_a / T + heat_m / T_m.
        entropy_production_a, entropy_production_m: Its two parts, one for each variable. Neither is negative.
        information_flow: The rate at which the moves of a add to the mutual information of a and m, in nats.
            It is heat_a / T - entropy_production_a.

    These are arrays from the finest grid, not extrapolated. All but the nodes are indexed [a, m]:
        a, m: The nodes along each axis. They need not be evenly spaced.
        cell_area: The area that each node stands for. `(field * cell_area).sum()` integrates a field.
        P: The probability density.
        J_a, J_m: The current of probability along a and along m.
        entropy_density: Where the entropy is produced.
        dissipation_density: T times entropy_density. Between two temperatures heat has no unique density,
            and this is scaled to the total instead.
    """

    information_flow: Estimate
    entropy_production_a: Estimate
    entropy_production_m: Estimate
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
        document = super().to_dict()
        for name in (*INFORMATION, "epsilon_1", "epsilon_2", "epsilon_3"):
            term = getattr(self, name)
            document[name] = None if term is None else term.to_dict()
        return document

    def charts(self) -> list[Panel]:
        """The distribution, on even cells that are fitted about where the probability lies."""
        fine = exact_density(self)
        mass = (self.P * self.cell_area).T  # the probability of each cell, [m, a]
        m_edges = _edges_around(mass.sum(axis=1), fine.x_edges)
        a_edges = _edges_around(mass.sum(axis=0), fine.y_edges)
        density = Density(m_edges, a_edges, fine.binned(m_edges, a_edges))
        return [self.distribution_chart("exact distribution", density)]


class Split(NamedTuple):
    """epsilon_1 to epsilon_3, in <a>/a0 - 1 = lower_wall - upper_wall + bulk."""

    lower_wall: Estimate
    upper_wall: Estimate
    bulk: Estimate


def assembled(
    model: Model, settings: Document, estimates: dict[str, Estimate], split: Split | None, fields: Fields
) -> Solution:
    """A solution from its parts. `estimates` holds all its quantities but the split, by name."""
    epsilon_1, epsilon_2, epsilon_3 = split or (None, None, None)
    entropy = estimates["entropy_production"].value
    heat_per_entropy = estimates["dissipation"].value / entropy if entropy else 0
    return Solution(
        model=model,
        settings=settings,
        warnings=[],
        epsilon_1=epsilon_1,
        epsilon_2=epsilon_2,
        epsilon_3=epsilon_3,
        a=fields.a,
        m=fields.m,
        P=fields.P,
        J_a=fields.J_a,
        J_m=fields.J_m,
        dissipation_density=fields.entropy_density * heat_per_entropy,
        entropy_density=fields.entropy_density,
        cell_area=fields.cell_area,
        **estimates,
    )


def exact_density(solution: Solution, values: np.ndarray | None = None) -> Density:
    """A field of the solver, P unless given, with m across and a upwards."""
    field = solution.P if values is None else values
    return Density(cell_edges(solution.m), cell_edges(solution.a), field.T)


def _edges_around(mass: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The edges of even cells that hold nearly all of `mass`, the probabilities between the given `edges`."""
    below = np.append(0, np.cumsum(mass))
    low, high = np.interp([_LEFT_OUT, 1 - _LEFT_OUT], below, edges)
    return np.linspace(low, high, _EDGES)
