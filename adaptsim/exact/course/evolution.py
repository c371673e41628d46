"""One time step of the Fokker-Planck equation of one unit, on a moving grid.

The cells trade probability as in the steady state, but feel the force less their own velocity. The step
is that of Peaceman and Rachford: half of it is implicit along a, and half along m. It is of second order,
stable at any length, and leaves a steady state exactly as it is. Arrays are indexed [m, a].
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from adaptsim.exact.course.moving_grid import Focus, MovingGrid
from adaptsim.exact.finite_volume import GridSolution, cell_widths, climbs, link_rates
from adaptsim.model.landscape import landscape, rest_point


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The distribution at one moment, and what the baths have received up to then."""

    focus: Focus
    nodes: list[np.ndarray]  # of a and of m
    mass: np.ndarray
    heat: float = 0.0
    bath_entropy: float = 0.0  # each bath's heat over its temperature

    @cached_property
    def cloud(self) -> Focus:
        """The means and the standard deviations."""
        margins = list(zip((self.mass.sum(axis=0), self.mass.sum(axis=1)), self.nodes, strict=True))
        means = np.array([mass @ x for mass, x in margins])
        variances = [mass @ (x - mean) ** 2 for (mass, x), mean in zip(margins, means, strict=True)]
        return Focus(means, np.sqrt(np.abs(variances)))

    @property
    def entropy(self) -> float:
        """That of the baths, plus the unit's own, -<ln P>. It can only rise, by the entropy production."""
        a, m = map(cell_widths, self.nodes)
        return self.bath_entropy - float(
            np.sum(self.mass * np.log(np.abs(self.mass) / np.outer(m, a) + 1e-300))
        )


def at_rest(grid: MovingGrid, s: float, cells: int) -> tuple[Snapshot, dict[str, float]]:
    """The steady state at s, and its quantities."""
    model = grid.model.replace(s=s)
    rough = landscape(model)
    spreads = math.hypot(rough.spread(rough.a), math.sqrt(model.T)), rough.spread(rough.m)
    focus = Focus(np.array(rest_point(model)), np.array(spreads))
    for _ in range(3):
        solution = GridSolution.compute(model, *grid.nodes(focus, cells))
        snapshot = Snapshot(focus, [solution.a, solution.m], solution.mass)
        cloud = snapshot.cloud
        focus = Focus(focus.centre, np.hypot(cloud.width, cloud.centre - focus.centre))
    return snapshot, solution.quantities()


def stepped(grid: MovingGrid, now: Snapshot, s: float, dt: float) -> Snapshot:
    model, focus = grid.model, grid.moved(now.focus, now.cloud, s, dt)
    nodes = grid.nodes(focus, len(now.mass) - 1)
    halfway = [(old + new) / 2 for old, new in zip(now.nodes, nodes, strict=True)]
    speeds = [(new - old) / dt for old, new in zip(now.nodes, nodes, strict=True)]
    diffusions = model.Delta_a, model.Delta_m
    along_a, along_m = map(_Lines, climbs(model, s, *halfway), halfway, speeds, diffusions)

    between = along_a.implicit(along_m.explicit(now.mass, dt / 2).T, dt / 2)
    mass = along_m.implicit(along_a.explicit(between, dt / 2).T, dt / 2)
    carried_m = (now.mass + mass) / 2
    # A cloud that hits a wall makes this rule ring. A cruder, wholly implicit one damps that.
    if mass.clip(None, 0).sum() < -1e-3:
        between = along_a.implicit(now.mass.T, dt)
        mass = carried_m = along_m.implicit(between.T, dt)

    into_a, into_m = dt * along_a.entropy_flow(between), dt * along_m.entropy_flow(carried_m)
    heat = now.heat + model.T * into_a + model.T_m * into_m
    return Snapshot(focus, nodes, mass, heat, now.bath_entropy + into_a + into_m)


class _Lines:
    """All the lines of cells along one coordinate, which is the first axis of every array here."""

    def __init__(self, climb: np.ndarray, nodes: np.ndarray, speeds: np.ndarray, diffusion: float) -> None:
        speed = (speeds[1:] + speeds[:-1]) / 2
        rates = link_rates(climb + speed * np.diff(nodes) / diffusion, nodes, diffusion)
        self._forward, self._backward = (np.ascontiguousarray(each.T) for each in rates)
        self._climb, self._speed, self._widths = climb.T, speed[:, None], cell_widths(nodes)[:, None]

    def explicit(self, mass: np.ndarray, dt: float) -> np.ndarray:
        """The mass after a step with the flows of its beginning."""
        moved, mass = dt * (self._forward * mass[:-1] - self._backward * mass[1:]), mass.copy()
        mass[:-1] -= moved
        mass[1:] += moved
        return mass

    def implicit(self, mass: np.ndarray, dt: float) -> np.ndarray:
        """The mass after a step with the flows of its end: a tridiagonal system, solved by elimination."""
        forward, backward = list(dt * self._forward), list(dt * self._backward)
        cells, pivots, kept = list(mass.copy()), [], 1.0  # rates are only ever added, so none loses digits
        for i in range(len(forward)):
            pivots.append(kept + forward[i])
            cells[i] /= pivots[i]
            cells[i + 1] += forward[i] * cells[i]
            backward[i] /= pivots[i]
            kept = 1 + backward[i] * kept
        cells[-1] /= kept
        for i in reversed(range(len(forward))):
            cells[i] += backward[i] * cells[i + 1]
        return np.array(cells)

    def entropy_flow(self, mass: np.ndarray) -> float:
        """Heat over temperature, per time. The current is that between the cells, and that of the cells."""
        density = mass / self._widths
        carried = self._speed * (density[1:] + density[:-1]) / 2
        return -float(np.sum((self._forward * mass[:-1] - self._backward * mass[1:] + carried) * self._climb))
