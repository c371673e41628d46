"""The steady state of one receptor on one grid, by finite volumes.

The Fokker-Planck equation says that probability flows with the current J = F P - Delta grad(P), and that in
a steady state none piles up anywhere. P is the probability density, F the force and Delta the diffusion
constant. The forces and their symbols are those of model/forces.py: a0 is the setpoint of a, m0 the upper
wall of m, and beta how hard fuel drives the receptor. The equation is solved in four steps:

1. Lay nodes over the plane of the activity a and the methylation m. Each node owns the *cell* around it,
   and has a *link* to each of its four neighbours.
2. Find the *climb* of each link: the work against the force, over the temperature (`climbs`).
3. Turn each climb into the rates at which probability hops along the link and back (`link_rates`).
4. Find the probability of each cell, its *mass*, with which all cells gain as much as they lose.

        |     0     |     1     |     2     |       links
        0-----:-----1-----:-----2-----:-----3       nodes; a colon is the edge between two cells

The rates are those of Scharfetter and Gummel, which are exact for a constant force along a link. So halving
the cells divides the error by four, no mass is ever negative, and at beta = 0 (equilibrium) every hop is
exactly as frequent as its reverse.

Arrays over the plane are indexed [m, a] unless it says otherwise. With one link fewer than nodes, those of
the links are one shorter along the direction of the links.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adaptsim.exact.markov import stationary_on_grid
from adaptsim.model.forces import G, G_of, slope, wall_potential, wall_terms
from adaptsim.model.heat import steady_rates
from adaptsim.model.parameters import Model

TINY = 1e-300  # keeps a divisor above 0, and a logarithm finite
_STEEPEST = 100  # an uphill rate stays above e^-100 of the downhill one, so that no cell is cut off


def midpoints(x: np.ndarray) -> np.ndarray:
    return (x[1:] + x[:-1]) / 2


def gaps(x: np.ndarray) -> np.ndarray:
    """As `np.diff`, which takes several times as long on the short arrays of a time course."""
    return x[1:] - x[:-1]


def cell_edges(nodes: np.ndarray) -> np.ndarray:
    """Cells meet half way between nodes. The first and the last node have half a cell each."""
    return np.concatenate([nodes[:1], midpoints(nodes), nodes[-1:]])


def cell_widths(nodes: np.ndarray) -> np.ndarray:
    return gaps(cell_edges(nodes))


def climbs(model: Model, s: float, a: np.ndarray, m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The integral of -F / Delta along each link, walls included, at the stimulus s.

    The links run along the last axis: those of a are indexed [m, a], and those of m [a, m].
    """
    activation = G(s, m, model.hill)
    work_a = model.omega_a * (midpoints(a) - activation[:, None]) * gaps(a)
    climb_a = (work_a + gaps(wall_potential(model, a, 1))) / model.Delta_a

    # The integral of the bracket of F_m, beta - (1 - beta) C G', along each link.
    bracket = model.beta * gaps(m) - (1 - model.beta) * model.C * gaps(activation)
    work_m = model.omega_m * np.outer(a - model.a0, bracket)
    climb_m = (work_m + gaps(wall_potential(model, m, model.m0))) / model.Delta_m
    return climb_a, climb_m


def link_rates(climb: np.ndarray, nodes: np.ndarray, diffusion: float) -> tuple[np.ndarray, np.ndarray]:
    """The forward and the backward rate of each link, for links along the last axis.

    A hop has the rate of free diffusion, times x / (e^x - 1) if it climbs by x. That makes a hop uphill
    rarer than its reverse by Boltzmann's factor, e^-x.
    """
    height = np.maximum(np.abs(climb), TINY)
    downhill = height / -np.expm1(-height)  # expm1(x) is e^x - 1, without the loss of digits near 0
    uphill = downhill * np.exp(-np.minimum(height, _STEEPEST))
    rises = climb > 0
    conductance = diffusion / gaps(nodes)
    widths = cell_widths(nodes)  # a flow goes with the density of the cell that it leaves: mass over width
    forward = np.where(rises, uphill, downhill) * conductance / widths[:-1]
    backward = np.where(rises, downhill, uphill) * conductance / widths[1:]
    return forward, backward


class Traffic(NamedTuple):
    """What passes along each link of one direction, per unit of time."""

    flow: np.ndarray  # the net probability, forwards
    entropy: np.ndarray  # that the link produces


class Pushes(NamedTuple):
    """The mean forces on m that make <a> miss its setpoint.

    Since <dm/dt> = 0, beta omega_m (<a> - a0) = lower_wall - upper_wall + passive. <...> is a mean.
    """

    lower_wall: float
    upper_wall: float
    passive: float  # the part of F_m that has the factor 1 - beta


class Fields(NamedTuple):
    """Densities at the nodes, indexed [a, m] as users get them. `Solution` explains each."""

    a: np.ndarray
    m: np.ndarray
    P: np.ndarray
    J_a: np.ndarray
    J_m: np.ndarray
    entropy_density: np.ndarray
    cell_area: np.ndarray


@dataclass(frozen=True, eq=False)
class GridSolution:
    """The steady state on the nodes `a` and `m`."""

    model: Model
    a: np.ndarray
    m: np.ndarray
    mass: np.ndarray
    along_a: Traffic
    along_m: Traffic

    @classmethod
    def compute(cls, model: Model, a: np.ndarray, m: np.ndarray) -> "GridSolution":
        climb_a, climb_m = climbs(model, model.s, a, m)
        raise_a, lower_a = link_rates(climb_a, a, model.Delta_a)
        raise_m, lower_m = link_rates(climb_m, m, model.Delta_m)
        mass = stationary_on_grid(right=raise_a, left=lower_a, up=raise_m.T, down=lower_m.T)
        along_a = _traffic(model, there=mass[:, :-1] * raise_a, back=mass[:, 1:] * lower_a)
        along_m = _traffic(model, there=mass[:-1] * raise_m.T, back=mass[1:] * lower_m.T)
        return cls(model, a, m, mass, along_a, along_m)

    def quantities(self) -> dict[str, float]:
        """The means, the variances, the heat and the entropy production, under the names of a result."""
        mean_a, var_a = mean_and_variance(self.a, self.mass.sum(axis=0))
        mean_m, var_m = mean_and_variance(self.m, self.mass.sum(axis=1))
        moments = {"mean_a": mean_a, "mean_m": mean_m, "var_a": var_a, "var_m": var_m}

        # The heat follows from the rates at which the flow along m sweeps two areas, -(a - a0) dm and
        # -(a - a0) dG. model/heat.py says how.
        sweep = -self.along_m.flow @ (self.a - self.model.a0)  # summed over a: [link of m]
        area_m = sweep @ np.diff(self.m)
        area_G = sweep @ np.diff(G_of(self.model, self.m))
        rates = steady_rates(self.model, area_m, area_G)
        return {name: float(value) for name, value in (moments | rates).items()}

    def pushes(self) -> Pushes:
        model = self.model
        lower_wall, upper_wall = self._wall_pushes()
        strength = model.omega_m * (1 - model.beta) * model.C * slope(model, G_of(model, self.m))
        passive = strength @ (self.mass @ (self.a - model.a0))
        return Pushes(float(lower_wall), float(upper_wall), float(passive))

    def _wall_pushes(self) -> tuple[float, float]:
        """The mean force with which the lower wall, and the upper one, push m back into its range."""
        model = self.model
        mass_m = self.mass.sum(axis=1)
        if model.walls == "soft":
            lower, upper = wall_terms(model, self.m, model.m0)
            return mass_m @ lower / model.sigma, mass_m @ upper / model.sigma
        # A reflecting wall bears the pressure of the walkers beside it, if the grid reaches that far.
        pressure = model.Delta_m * mass_m / cell_widths(self.m)
        on_lower = pressure[0] if self.m[0] == 0 else 0.0
        on_upper = pressure[-1] if self.m[-1] == model.m0 else 0.0
        return on_lower, on_upper

    def fields(self) -> Fields:
        """The masses and the flows, turned into densities at the nodes."""
        width_a = cell_widths(self.a)
        width_m = cell_widths(self.m)
        area = np.outer(width_a, width_m)
        J_a = _at_nodes(self.along_a.flow).T / width_m
        J_m = _at_nodes(self.along_m.flow.T) / width_a[:, None]
        J_a[[0, -1], :] = 0  # nothing crosses the edge of the grid
        J_m[:, [0, -1]] = 0
        entropy = _at_nodes(self.along_a.entropy).T + _at_nodes(self.along_m.entropy.T)
        return Fields(self.a, self.m, self.mass.T / area, J_a, J_m, entropy / area, area)


def mean_and_variance(nodes: np.ndarray, mass: np.ndarray) -> tuple[float, float]:
    """The mean and the variance of one coordinate, which has this mass at each of its nodes."""
    mean = mass @ nodes
    return mean, mass @ (nodes - mean) ** 2


def _traffic(model: Model, there: np.ndarray, back: np.ndarray) -> Traffic:
    """From the probability that hops each way. Each net hop produces the entropy ln(there / back)."""
    flow = there - back if model.beta > 0 else 0 * there  # at beta = 0 the two differ only by rounding
    entropy = flow * (np.log(there + TINY) - np.log(back + TINY))
    return Traffic(flow, entropy)


def _at_nodes(on_links: np.ndarray) -> np.ndarray:
    """Share each link's value between its two nodes, for links along the last axis."""
    padded = np.pad(on_links, ((0, 0), (1, 1)))
    return (padded[:, 1:] + padded[:, :-1]) / 2
