"""The steady Fokker-Planck equation of one unit on one grid, by Scharfetter-Gummel finite volumes.

Each node owns the cell around it and exchanges probability with its four neighbours. The rates are exact
for a constant force along each link, so the scheme is of second order, never gives a negative density,
and keeps detailed balance exactly at beta = 0. Arrays are indexed [m, a].
"""

from dataclasses import dataclass

import numpy as np

from adaptsim.exact.markov import stationary_on_grid
from adaptsim.model.forces import G, G_of, slope, steady_rates, wall_potential, wall_terms
from adaptsim.model.parameters import Model


def cell_widths(nodes: np.ndarray) -> np.ndarray:
    return np.diff(np.concatenate([nodes[:1], (nodes[1:] + nodes[:-1]) / 2, nodes[-1:]]))


def climbs(model: Model, s: float, a: np.ndarray, m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The work against the force along each link, over the temperature.

    The links run along the last axis: those of a are indexed [m, a], and those of m [a, m].
    """
    activation, u = G(s, m, model.hill), a - model.a0
    climb_a = model.omega_a * ((a[1:] + a[:-1]) / 2 - activation[:, None]) * np.diff(a)
    lever = model.beta * np.diff(m) - (1 - model.beta) * model.C * np.diff(activation)
    climb_m = model.omega_m * np.outer(u, lever)
    return (
        (climb_a + np.diff(wall_potential(model, a, 1))) / model.Delta_a,
        (climb_m + np.diff(wall_potential(model, m, model.m0))) / model.Delta_m,
    )


def link_rates(climb: np.ndarray, nodes: np.ndarray, diffusion: float) -> tuple[np.ndarray, np.ndarray]:
    """Forward and backward rates along the last axis."""
    size = np.maximum(np.abs(climb), 1e-300)
    downhill = size / -np.expm1(-size)
    uphill = downhill * np.exp(-np.minimum(size, 100))
    conductance, widths = diffusion / np.diff(nodes), cell_widths(nodes)
    forward = np.where(climb > 0, uphill, downhill) * conductance / widths[:-1]
    backward = np.where(climb > 0, downhill, uphill) * conductance / widths[1:]
    return forward, backward


def _at_nodes(on_links: np.ndarray) -> np.ndarray:
    """Share each link's value between its two nodes, along the last axis."""
    padded = np.pad(on_links, ((0, 0), (1, 1)))
    return (padded[:, 1:] + padded[:, :-1]) / 2


@dataclass(frozen=True, eq=False)
class GridSolution:
    """The solution on the nodes `a` and `m`."""

    model: Model
    a: np.ndarray
    m: np.ndarray
    mass: np.ndarray  # the probability of each cell
    flow_a: np.ndarray  # the net probability per unit time along each link
    flow_m: np.ndarray
    entropy_a: np.ndarray  # the entropy that each link produces
    entropy_m: np.ndarray

    @classmethod
    def compute(cls, model: Model, a: np.ndarray, m: np.ndarray) -> "GridSolution":
        climb_a, climb_m = climbs(model, model.s, a, m)
        right, left = link_rates(climb_a, a, model.Delta_a)
        up, down = (rates.T for rates in link_rates(climb_m, m, model.Delta_m))
        mass = stationary_on_grid(right, left, up, down)

        flows, entropies = [], []
        for there, back in ((mass[:, :-1] * right, mass[:, 1:] * left), (mass[:-1] * up, mass[1:] * down)):
            flows.append(there - back if model.beta > 0 else 0 * there)  # at beta = 0 only rounding is left
            entropies.append(flows[-1] * (np.log(there + 1e-300) - np.log(back + 1e-300)))
        return cls(model, a, m, mass, flows[0], flows[1], entropies[0], entropies[1])

    def quantities(self) -> dict[str, float]:
        model, u = self.model, self.a - self.model.a0
        mass_a, mass_m = self.mass.sum(axis=0), self.mass.sum(axis=1)
        mean_a, mean_m = mass_a @ self.a, mass_m @ self.m
        activation = G_of(model, self.m)
        swept = -self.flow_m @ u
        values = {
            "mean_a": mean_a,
            "mean_m": mean_m,
            "var_a": mass_a @ (self.a - mean_a) ** 2,
            "var_m": mass_m @ (self.m - mean_m) ** 2,
            **steady_rates(model, swept @ np.diff(self.m), swept @ np.diff(activation)),
            # The three terms of <dm/dt> = 0: each wall's push, and the passive part of F_m.
            **dict(zip(("push_low", "push_high"), self._wall_pushes(mass_m), strict=True)),
            "passive": model.omega_m
            * (1 - model.beta)
            * model.C
            * slope(model, activation)
            @ (self.mass @ u),
        }
        return {name: float(value) for name, value in values.items()}

    def _wall_pushes(self, mass_m: np.ndarray) -> tuple[float, float]:
        """The mean force of the lower and the upper wall on m."""
        model = self.model
        if model.walls == "soft":
            lower, upper = wall_terms(model, self.m, model.m0)
            return mass_m @ lower / model.sigma, mass_m @ upper / model.sigma
        pressure = model.Delta_m * mass_m / cell_widths(self.m)
        return pressure[0] if self.m[0] == 0 else 0.0, pressure[-1] if self.m[-1] == model.m0 else 0.0

    def fields(self) -> dict[str, np.ndarray]:
        """Densities at the nodes, transposed to [a, m]."""
        width_a, width_m = cell_widths(self.a), cell_widths(self.m)
        area = np.outer(width_a, width_m)
        entropy_a, entropy_m = _at_nodes(self.entropy_a).T, _at_nodes(self.entropy_m.T)
        current_a, current_m = _at_nodes(self.flow_a).T / width_m, _at_nodes(self.flow_m.T) / width_a[:, None]
        current_a[[0, -1]] = current_m[:, [0, -1]] = 0  # nothing crosses a wall
        return {
            "P": self.mass.T / area,
            "J_a": current_a,
            "J_m": current_m,
            "entropy_density": (entropy_a + entropy_m) / area,
            "cell_area": area,
        }
