"""A grid that travels with the cloud.

After a large step the cloud crosses many of its own widths. A fixed grid would have to be fine everywhere,
and would smear the cloud out on the way. This one always spans the whole box, but crowds its nodes about a
centre that moves as a walker without noise would. Seen from there, the cloud hardly moves at all.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.model.forces import G, feedback, wall_force
from adaptsim.model.landscape import extent, landscape
from adaptsim.model.parameters import Model

Crowd = tuple[float, float, float]  # nodes about one place: its position, their half width, and their share


class Focus(NamedTuple):
    """Where the nodes are crowded: a centre and a width, each for a and for m."""

    centre: np.ndarray
    width: np.ndarray


class MovingGrid:
    """Turns a focus into nodes, and moves it on."""

    def __init__(self, model: Model, levels: tuple[float, float]) -> None:
        """`levels` are the least and the greatest stimulus to come, which say what walls will be met."""
        self.model, self._sizes = model, np.array([1, model.m0])
        self._spans = extent(model, "a"), extent(model, "m")
        self._at_walls = _crowds_at_walls(model, levels)
        # A cloud that leaves a wall swells at once to about its free width, and must not outgrow the nodes.
        # The moment of leaving is known only to a step's error, which asks for some room however cold it is.
        free_width = math.sqrt(model.T_m + model.T * model.omega_m / model.omega_a)
        self.least_widths = 0, max(free_width / 2, 0.003 if self._at_walls[1] else 0)
        self._wall_forces = []
        for size, (low, high) in zip(self._sizes, self._spans, strict=True):
            near = np.linspace(low, min(low + 30 * model.sigma, size / 2), 300)
            x = np.concatenate([near, (low + high - near)[::-1]])
            self._wall_forces.append((x, wall_force(model, x, size)))

    def nodes(self, focus: Focus, cells: int) -> list[np.ndarray]:
        """Those of a and those of m."""
        widths = np.maximum(focus.width, self.least_widths)
        return [
            _crowded_nodes(span, [(centre, 3 * width, 1.0), *walls], cells)
            for span, centre, width, walls in zip(
                self._spans, focus.centre, widths, self._at_walls, strict=True
            )
        ]

    def moved(self, focus: Focus, cloud: Focus, s: float, dt: float) -> Focus:
        """The focus after a step. Noise leads the `cloud` elsewhere, so the focus creeps after that."""
        model, (a, m) = self.model, focus.centre
        m += (cloud.centre[1] - m) * -math.expm1(-model.omega_m * dt)
        # The midpoint rule, which the probability follows too. Interpolation solves it for the walls' force.
        (x_a, push_a), (x_m, push_m), half_m = *self._wall_forces, m
        fast = model.omega_a * dt / 2
        for _ in range(6):
            activation = G(s, half_m, model.hill)
            half_a = np.interp(a + fast * activation, (1 + fast) * x_a - dt / 2 * push_a, x_a)
            drift = -model.omega_m * (half_a - model.a0) * feedback(model, activation)
            half_m = np.interp(m + dt / 2 * drift, x_m - dt / 2 * push_m, x_m)
        centre = np.clip([2 * half_a - a, 2 * half_m - m], *np.transpose(self._spans))
        wanted = np.hypot(cloud.width, cloud.centre - focus.centre)
        eagerness = min(max(model.omega_a, model.omega_m) * dt, 0.5)
        return Focus(centre, focus.width * np.clip(wanted / focus.width, 0.5, 4) ** eagerness)


def _crowded_nodes(span: tuple[float, float], crowds: list[Crowd], cells: int) -> np.ndarray:
    """Each crowd adds a density of nodes that falls as 1 / (width^2 + distance^2)."""
    centre, width, share = np.transpose(crowds)[:, :, None]
    first, last = (np.arctan((end - centre) / width) for end in span)
    x = np.sort(centre + width * np.tan(first + (last - first) * np.linspace(0, 1, 4 * cells + 1)), axis=None)
    count = (share * (np.arctan((x - centre) / width) - first) / (last - first)).sum(axis=0)
    nodes = np.interp(np.linspace(0, share.sum(), cells + 1), count, x)
    nodes[[0, -1]] = span
    return nodes


def _crowds_at_walls(model: Model, levels: tuple[float, float]) -> list[list[Crowd]]:
    """For a and for m. A soft wall has its width; m piles up against any wall in a layer about T_m thick."""
    roughs = [landscape(model.replace(s=s)) for s in {model.s, *levels}]
    reach = 8 * model.sigma if model.walls == "soft" else 0.0
    ends = np.array([rough.m[rough.log_density > -14][[0, -1]] for rough in roughs])
    met_m = ends.min() <= reach, ends.max() >= model.m0 - reach
    if model.walls == "reflect":
        return [
            [],
            [(wall, 7 * model.T_m, 0.4) for wall, met in zip((0, model.m0), met_m, strict=True) if met],
        ]
    room = reach + 5 * math.sqrt(model.T)
    met_a = G(levels[1], ends.min(), model.hill) < room, G(levels[0], ends.max(), model.hill) > 1 - room
    crowds = []
    for size, diffusion, met in ((1, model.Delta_a, met_a), (model.m0, model.Delta_m, met_m)):
        # The wall is felt where it equals the thermal energy, or holds the forces of the model.
        inset = model.sigma * min(math.log(model.V0 / diffusion), 3.5)
        crowds.append(
            [(x, 3 * model.sigma, 0.4) for x, hit in zip((inset, size - inset), met, strict=True) if hit]
        )
    return crowds
