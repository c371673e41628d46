"""One time step of the Fokker-Planck equation of one unit, on a moving grid.

A *unit* is one receptor, with an activity a and a methylation m, and the equation says how its probability
flows over the plane of the two. As in finite_volume.py, each node of the grid owns a *cell*, which trades
probability (its *mass*) along *links* to its neighbours. A link's *climb* is the work against the force along
it, over the temperature. Here the nodes move, so a cell feels the force less its own velocity.

The *cloud* is the region where the probability lies. A `Focus` (moving_grid.py) is a centre and a width, each
an array [a, m]. a and m each give heat to a *bath*, their surroundings, at the temperatures T and T_m.

An *explicit* step uses the flows at its beginning: it is simple, but unstable if it is long. An *implicit*
one uses those at its end: it is stable, but must solve equations, which is cheap only along one line of
cells. The step of Peaceman and Rachford therefore has two halves. The first is explicit along m and implicit
along a, and the second the other way round. It is of second order, stable at any length, and leaves a steady
state exactly as it is.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from adaptsim.exact.course.moving_grid import Focus, MovingGrid
from adaptsim.exact.finite_volume import (
    TINY,
    GridSolution,
    cell_widths,
    climbs,
    gaps,
    link_rates,
    mean_and_variance,
    midpoints,
)
from adaptsim.model.landscape import landscape
from adaptsim.model.resting import rest_point

_FITTING_ROUNDS = 3  # the first grid is fitted to a rough guess, and each other to the solution before it
# With more negative mass than this, a step has "rung" (overshot), and is taken again by a cruder rule.
_RINGING = 1e-3


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The distribution at one moment, and what the baths have received up to then."""

    focus: Focus  # about which the nodes are crowded
    a: np.ndarray  # the nodes
    m: np.ndarray
    mass: np.ndarray  # indexed [m, a]
    heat: float = 0.0
    bath_entropy: float = 0.0  # each bath's heat over its temperature

    @cached_property
    def cloud(self) -> Focus:
        """The means and the standard deviations."""
        mean_a, var_a = mean_and_variance(self.a, self.mass.sum(axis=0))
        mean_m, var_m = mean_and_variance(self.m, self.mass.sum(axis=1))
        variances = np.abs([var_a, var_m])  # a step can leave a little negative mass
        return Focus(centre=np.array([mean_a, mean_m]), width=np.sqrt(variances))

    @property
    def entropy(self) -> float:
        """That of the baths, plus the unit's own, -<ln P>. It can only rise, by the entropy production."""
        area = np.outer(cell_widths(self.m), cell_widths(self.a))
        log_density = np.log(np.abs(self.mass) / area + TINY)
        return self.bath_entropy - float(np.sum(self.mass * log_density))


def at_rest(grid: MovingGrid, s: float, cells: int) -> tuple[Snapshot, dict[str, float]]:
    """The steady state at the stimulus s, and its means, variances and rates of heat by name."""
    model = grid.model.replace(s=s)
    rough = landscape(model)  # an approximate distribution of m, with the mean of a at each m
    # a spreads for two reasons: it follows m, and it has noise of its own.
    width_a = math.hypot(rough.spread(rough.a), math.sqrt(model.T))
    focus = Focus(centre=np.array(rest_point(model)), width=np.array([width_a, rough.spread(rough.m)]))
    for _ in range(_FITTING_ROUNDS):
        solution = GridSolution.compute(model, *grid.nodes(focus, cells))
        snapshot = Snapshot(focus, solution.a, solution.m, solution.mass)
        focus = Focus(focus.centre, snapshot.cloud.width_about(focus.centre))
    return snapshot, solution.quantities()


def stepped(grid: MovingGrid, now: Snapshot, s: float, dt: float) -> Snapshot:
    """The snapshot after a time dt at the stimulus s."""
    model = grid.model
    focus = grid.moved(now.focus, now.cloud, s, dt)
    a, m = grid.nodes(focus, cells=len(now.mass) - 1)
    halfway_a = (now.a + a) / 2
    halfway_m = (now.m + m) / 2
    climb_a, climb_m = climbs(model, s, halfway_a, halfway_m)
    along_a = _Lines(climb_a, halfway_a, speeds=(a - now.a) / dt, diffusion=model.Delta_a)
    along_m = _Lines(climb_m, halfway_m, speeds=(m - now.m) / dt, diffusion=model.Delta_m)

    # Each `.T` brings the other coordinate to the front. The flows of the whole step, which give the heat,
    # are those of `flowing_a` along a and of `flowing_m` along m.
    flowing_a = along_a.implicit(along_m.explicit(now.mass, dt / 2).T, dt / 2)
    mass = along_m.implicit(along_a.explicit(flowing_a, dt / 2).T, dt / 2)
    flowing_m = (now.mass + mass) / 2

    # When the cloud hits a wall, the two half steps can overshoot and leave negative mass. A wholly implicit
    # step is less accurate, but damps that.
    if np.minimum(mass, 0).sum() < -_RINGING:
        flowing_a = along_a.implicit(now.mass.T, dt)
        flowing_m = along_m.implicit(flowing_a.T, dt)
        mass = flowing_m

    entropy_a = dt * along_a.entropy_flow(flowing_a)
    entropy_m = dt * along_m.entropy_flow(flowing_m)
    heat = now.heat + model.T * entropy_a + model.T_m * entropy_m
    bath_entropy = now.bath_entropy + entropy_a + entropy_m
    return Snapshot(focus, a, m, mass, heat, bath_entropy)


class _Lines:
    """All the lines of cells along one coordinate. The methods take masses indexed [cell, line]."""

    def __init__(self, climb: np.ndarray, nodes: np.ndarray, speeds: np.ndarray, diffusion: float) -> None:
        """`climb` is indexed [line, link], as `climbs` gives it. `speeds` are those of the nodes."""
        link_speeds = midpoints(speeds)
        headwind = link_speeds * gaps(nodes) / diffusion  # seen from a moving link, walkers fall behind
        forward, backward = link_rates(climb + headwind, nodes, diffusion)
        self._forward = np.ascontiguousarray(forward.T)
        self._backward = np.ascontiguousarray(backward.T)
        self._climb = climb.T
        self._link_speeds = link_speeds[:, None]
        self._widths = cell_widths(nodes)[:, None]

    def _flow(self, mass: np.ndarray) -> np.ndarray:
        """The net probability that passes from each cell to the next, per unit of time."""
        return self._forward * mass[:-1] - self._backward * mass[1:]

    def explicit(self, mass: np.ndarray, dt: float) -> np.ndarray:
        """The mass after a step with the flows of its beginning."""
        moved = dt * self._flow(mass)
        after = mass.copy()
        after[:-1] -= moved
        after[1:] += moved
        return after

    def implicit(self, mass: np.ndarray, dt: float) -> np.ndarray:
        """The mass x after a step with the flows of its end. With f and b the rates times dt, it solves

            (1 + f[i] + b[i-1]) x[i] = mass[i] + f[i-1] x[i-1] + b[i] x[i+1]

        The way up removes x[i-1] from each equation, which leaves x[i] = known[i] + from_next[i] x[i+1].
        The last cell has no next, so the way down can fill them all in. Nothing is ever subtracted, and so
        no digits are lost.
        """
        forward = dt * self._forward
        backward = dt * self._backward
        x = list(mass.copy())  # its rows, which a list hands out faster. They hold `known` on the way up.
        from_next = []
        staying = 1.0  # the factor of x[i] once x[i-1] is removed, not counting f[i]
        for i, (f, b) in enumerate(zip(forward, backward, strict=True)):
            factor = staying + f
            x[i] /= factor
            x[i + 1] += f * x[i]
            from_next.append(b / factor)
            staying = 1 + from_next[i] * staying
        x[-1] /= staying
        for i in reversed(range(len(from_next))):
            x[i] += from_next[i] * x[i + 1]
        return np.array(x)

    def entropy_flow(self, mass: np.ndarray) -> float:
        """The heat into this coordinate's bath over its temperature, per unit of time."""
        carried_with_cells = self._link_speeds * midpoints(mass / self._widths)
        current = self._flow(mass) + carried_with_cells
        return -float(np.sum(current * self._climb))
