"""A grid that travels with the cloud of probability.

A receptor's activity a and methylation m lie in a *box*, [0, 1] x [0, m0]. Its walls either reflect, or are
soft, with the width sigma and the height V0. The *cloud* is the part of the box where the probability lies.
The forces, and symbols such as G, omega and the temperatures T and T_m, are those of model/forces.py.

After a large jump of the stimulus s, the cloud crosses many of its own widths. A fixed grid would have to be
fine everywhere, and would smear the cloud out on the way. This one always spans the whole box, but crowds its
nodes about a centre that moves as a receptor without noise would. Seen from there, the cloud hardly moves at
all. Further nodes stay at the walls that the cloud will meet.

The widths and shares below are found to work. They decide only where the nodes lie, and so how soon finer
grids converge, not to what. tests/exact/test_course.py checks the accuracy they give.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.model.forces import G, feedback, wall_force
from adaptsim.model.landscape import landscape
from adaptsim.model.parameters import Model
from adaptsim.model.resting import extent

# The crowd of nodes about the cloud.
_CLOUD_WIDTHS = 3  # its half width, in standard deviations of the cloud
_MOST_SHRINKING = 0.5  # in one step, the crowd's width aims at no less than this multiple of itself
_MOST_SWELLING = 4  # the same, for the largest multiple
_MOST_EAGERNESS = 0.5  # the largest share of the way to that aim in one step, on a logarithmic scale
# The least width along m if a wall will be met. The moment at which a cloud leaves a wall is known only to
# the error of a time step, so even a very narrow cloud needs this room.
_ROOM_TO_LEAVE = 0.003

# The crowds at the walls.
_WALL_SHARE = 0.4  # the nodes of a wall's crowd, over those of the cloud's crowd
_FAINTEST = -14  # a cloud reaches as far as its density is above e^-14 of its peak, about a millionth
_ACTIVITY_REACH = 5  # about the same for a, in standard deviations
_PILE_WIDTH = 7  # times T_m: m piles up against a reflecting wall in a layer a few T_m thick
_SOFT_REACH = 8  # times sigma: a soft wall is met from this far away
_SOFT_WIDTH = 3  # times sigma: the width of its crowd
_DEEPEST_INSET = 3.5  # times sigma: the furthest that its crowd lies inside the box

# Tables and iterations.
_TABLE_REACH = 30  # times sigma: the walls' force is tabulated until it has fallen by e^-30
_TABLE_POINTS = 300  # for each wall
_POINTS_PER_CELL = 4  # of each crowd, in the table from which the nodes are read
_MIDPOINT_ROUNDS = 6  # steps are short beside the feedback, so each round shrinks the error several times


class Focus(NamedTuple):
    """Where the nodes are crowded, or where the cloud is. Both are arrays [a, m]."""

    centre: np.ndarray
    width: np.ndarray

    def width_about(self, point: np.ndarray) -> np.ndarray:
        """The root-mean-square distance from a point other than the centre."""
        return np.hypot(self.width, self.centre - point)


class _Crowd(NamedTuple):
    """Nodes about one place. Their density falls as 1 / (width^2 + distance^2)."""

    centre: float
    width: float
    share: float  # their number, beside that of the other crowds


class _Axis:
    """What stays the same along a or along m: the span, the crowds at the walls, and the walls' force."""

    def __init__(self, model: Model, name: str, size: float, at_walls: list[_Crowd]) -> None:
        self.low, self.high = extent(model, name)
        self.at_walls = at_walls
        clear_of_wall = min(self.low + _TABLE_REACH * model.sigma, size / 2)
        near_lower = np.linspace(self.low, clear_of_wall, _TABLE_POINTS)
        near_upper = (self.low + self.high - near_lower)[::-1]
        self.places = np.concatenate([near_lower, near_upper])
        self.wall_force = wall_force(model, self.places, size)  # at those places

    def nodes(self, centre: float, width: float, cells: int) -> np.ndarray:
        """The nodes for a cloud with this centre and width."""
        crowds = [_Crowd(centre, _CLOUD_WIDTHS * width, share=1.0), *self.at_walls]
        return _crowded_nodes(self.low, self.high, crowds, cells)

    def clipped(self, x: float) -> float:
        return min(max(x, self.low), self.high)


class MovingGrid:
    """Turns a focus into nodes, and moves it on."""

    def __init__(self, model: Model, levels: tuple[float, float]) -> None:
        """`levels` are the least and the greatest stimulus to come, which say what walls will be met."""
        self.model = model
        at_walls_of_a, at_walls_of_m = _crowds_at_walls(model, levels)
        self._a = _Axis(model, "a", 1.0, at_walls_of_a)
        self._m = _Axis(model, "m", model.m0, at_walls_of_m)
        # A cloud that leaves a wall swells at once to about its free width, and must not outgrow the nodes.
        free_width = math.sqrt(model.T_m + model.T * model.omega_m / model.omega_a)
        room = _ROOM_TO_LEAVE if at_walls_of_m else 0
        self.least_width_m = max(free_width / 2, room)

    def nodes(self, focus: Focus, cells: int) -> tuple[np.ndarray, np.ndarray]:
        """Those of a and those of m."""
        centre_a, centre_m = focus.centre
        width_a, width_m = focus.width
        a = self._a.nodes(centre_a, width_a, cells)
        m = self._m.nodes(centre_m, max(width_m, self.least_width_m), cells)
        return a, m

    def moved(self, focus: Focus, cloud: Focus, s: float, dt: float) -> Focus:
        """The focus after a time step dt at the stimulus s.

        Its centre moves as a receptor without noise would. Noise takes the real `cloud` elsewhere, so the
        centre's m also creeps towards the cloud's mean, and the widths towards the cloud's widths.
        """
        model = self.model
        a, m = focus.centre
        _, mean_m = cloud.centre
        creep = -math.expm1(-model.omega_m * dt)  # 1 - e^(-omega_m dt), the share of the gap that closes
        m += (mean_m - m) * creep
        centre = self._flowed(a, m, s, dt)

        wanted_factor = cloud.width_about(focus.centre) / focus.width
        factor = np.clip(wanted_factor, _MOST_SHRINKING, _MOST_SWELLING)
        eagerness = min(max(model.omega_a, model.omega_m) * dt, _MOST_EAGERNESS)
        return Focus(centre, focus.width * factor**eagerness)

    def _flowed(self, a: float, m: float, s: float, dt: float) -> np.ndarray:
        """Where (a, m) goes in a time dt without noise, by the midpoint rule, as the probability does.

        The point half way obeys half = start + force(half) dt / 2. The stiff terms (the walls, and the
        relaxation of a) go to the left side, which is tabulated against `half`. Reading that table
        backwards with `np.interp` solves the equation. The other terms are found by iteration.
        """
        model = self.model
        relaxation = model.omega_a * dt / 2
        left_side_a = (1 + relaxation) * self._a.places - dt / 2 * self._a.wall_force
        left_side_m = self._m.places - dt / 2 * self._m.wall_force
        half_m = m
        for _ in range(_MIDPOINT_ROUNDS):
            activation = G(s, half_m, model.hill)
            half_a = np.interp(a + relaxation * activation, left_side_a, self._a.places)
            F_m = -model.omega_m * (half_a - model.a0) * feedback(model, activation)
            half_m = np.interp(m + dt / 2 * F_m, left_side_m, self._m.places)
        return np.array([self._a.clipped(2 * half_a - a), self._m.clipped(2 * half_m - m)])


def _crowded_nodes(low: float, high: float, crowds: list[_Crowd], cells: int) -> np.ndarray:
    """Nodes from low to high, whose density is the sum of those of the crowds.

    The nodes of one crowd are evenly spaced in the angle arctan(distance / width). So the number of all nodes
    below any place is known, and a table of that is read backwards.
    """
    centre, width, share = np.transpose(crowds)[:, :, None]  # each is a column, [crowd, 1]

    def angle(x: Numbers) -> np.ndarray:
        return np.arctan((x - centre) / width)

    first_angle = angle(low)
    swept_angle = angle(high) - first_angle
    # Each crowd's own nodes, as angles [crowd, point]. Together they give the places of the table.
    even_angles = first_angle + swept_angle * _even_shares(_POINTS_PER_CELL * cells)
    places = np.sort(centre + width * np.tan(even_angles), axis=None)
    nodes_below = (share * (angle(places) - first_angle) / swept_angle).sum(axis=0)
    nodes = np.interp(share.sum() * _even_shares(cells), nodes_below, places)
    nodes[0] = low  # exactly
    nodes[-1] = high
    return nodes


@cache
def _even_shares(pieces: int) -> np.ndarray:
    """From 0 to 1. Every step needs them."""
    return np.linspace(0, 1, pieces + 1)


def _crowds_at_walls(model: Model, levels: tuple[float, float]) -> tuple[list[_Crowd], list[_Crowd]]:
    """For a and for m, a crowd at each wall that the cloud will meet."""
    least_m, most_m = _range_of_m(model, levels)
    if model.walls == "reflect":  # F_a never presses a against a wall
        walls = _those_met(0, model.m0, lower_is_met=least_m <= 0, upper_is_met=most_m >= model.m0)
        return [], [_Crowd(wall, _PILE_WIDTH * model.T_m, _WALL_SHARE) for wall in walls]

    def soft_crowds(size: float, diffusion: float, *, lower_is_met: bool, upper_is_met: bool) -> list[_Crowd]:
        # The crowd lies where the wall's potential, V0 e^(-inset / sigma), equals the diffusion constant:
        # there the wall begins to outweigh the noise.
        inset = model.sigma * min(math.log(model.V0 / diffusion), _DEEPEST_INSET)
        places = _those_met(inset, size - inset, lower_is_met=lower_is_met, upper_is_met=upper_is_met)
        return [_Crowd(place, _SOFT_WIDTH * model.sigma, _WALL_SHARE) for place in places]

    least_s, most_s = levels
    least_a = G(most_s, least_m, model.hill)
    most_a = G(least_s, most_m, model.hill)
    reach_m = _SOFT_REACH * model.sigma
    reach_a = reach_m + _ACTIVITY_REACH * math.sqrt(model.T)
    for_a = soft_crowds(1, model.Delta_a, lower_is_met=least_a < reach_a, upper_is_met=most_a > 1 - reach_a)
    for_m = soft_crowds(
        model.m0, model.Delta_m, lower_is_met=least_m <= reach_m, upper_is_met=most_m >= model.m0 - reach_m
    )
    return for_a, for_m


def _those_met(lower: float, upper: float, *, lower_is_met: bool, upper_is_met: bool) -> list[float]:
    """Of the places of the two walls, those that the cloud will meet."""
    places = []
    if lower_is_met:
        places.append(lower)
    if upper_is_met:
        places.append(upper)
    return places


def _range_of_m(model: Model, levels: tuple[float, float]) -> tuple[float, float]:
    """How far m reaches in the steady states at the first, the least and the greatest stimulus."""
    occupied: list[float] = []
    for s in {model.s, *levels}:
        rough = landscape(model.replace(s=s))  # an approximate distribution of m
        occupied.extend(rough.m[rough.log_density > _FAINTEST])
    return min(occupied), max(occupied)
