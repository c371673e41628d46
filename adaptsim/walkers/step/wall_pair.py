"""Keeping one coordinate in range: find the walkers that meet a wall, and apply the wall to them.

Positions are measured from the middle of the box, and a wall is named by its side: -1 or 1. `start` and
`end` are the positions before and after a *free* step, one without walls. Their shape is (units, walkers):
a walker is one random copy of the model, and a unit is one of its receptors. A `gap` is the distance from
a wall.

A path can touch a wall between its two ends. A random number, its `draw`, decides how far it strayed: the
larger the draw, the further. `walls.py` has the formulas: `felt` says which paths meet the wall, `gap` where
they then end, and `reach` from how far away a wall matters.

This file is about speed. If many walkers are near a wall, it is applied to all. Otherwise the few that meet
it are picked out first.
"""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.walkers.step.constant import constant
from adaptsim.walkers.step.noise import Noise
from adaptsim.walkers.step.walls import ReflectingWall, Wall

_SIDES = (-1, 1)
_CROWD = 0.2  # with this share of the walkers near a wall, treating all is cheaper than picking
_SAMPLE = 256  # walkers that are enough to judge that
_HANDFUL = 6  # up to this many walkers, a Python loop is faster than calling NumPy


@dataclass
class NearbyWalls:
    """The walls to look out for in the next few steps."""

    reachable: list[int]  # the sides whose wall some walker may reach
    crowded: list[int]  # those with so many walkers near that all are treated
    gaps: np.ndarray | None = None  # to the nearer wall: from the end of one step, for the next


class WallPair:
    """The two walls of one coordinate."""

    def __init__(self, wall: Wall, width: float, dtype: type, noise: Noise) -> None:
        self._wall = wall
        self._draws = noise.supply("exponential", wall.mean_draw, dtype)
        self._low = constant(-width / 2, dtype)
        self._high = constant(width / 2, dtype)
        self._clear = width / 2 - wall.reach  # within this distance of the middle, no wall is felt

    def nearby(self, x: np.ndarray, roaming: float = math.inf) -> NearbyWalls:
        """The walls that matter for as long as no walker moves further than `roaming`."""
        if self._clear < 0:  # a walker can feel both walls at once, so it is no use picking
            return NearbyWalls(reachable=list(_SIDES), crowded=list(_SIDES))
        nearby = NearbyWalls(reachable=[], crowded=[])
        for side in _SIDES:
            room = self._clear - _furthest(x, side)
            if room < roaming:
                nearby.reachable.append(side)
            if room < 0 and self._is_crowded(x, side):
                nearby.crowded.append(side)
        return nearby

    def confine(self, start: np.ndarray, end: np.ndarray, nearby: NearbyWalls) -> bool:
        """Apply the walls to `end`, a contiguous array, in place. False if they left it as it was."""
        if nearby.crowded:
            self._confine_all(start, end, nearby)
            return True

        end = end.ravel()  # the same numbers, in one row
        gaps_before = nearby.gaps
        if gaps_before is None:
            gaps_before = self._high - abs(start.ravel())
        gaps = abs(end)
        np.subtract(self._high, gaps, out=gaps)
        nearby.gaps = gaps

        # `ceilings` are cheap upper bounds on the draws. Only a path that would feel the wall at its ceiling
        # needs its true draw, which `under` gives.
        ceilings = self._draws.ceilings(end.size)
        (picked,) = self._wall.felt(gaps_before, gaps, ceilings).nonzero()
        if len(picked) == 0:
            return False
        self._confine_picked(picked, start.ravel(), end, gaps, self._draws.under(ceilings, picked))
        return True

    def within_reach(self, start: np.ndarray, end: np.ndarray) -> bool:
        """Whether any path may have felt a wall."""
        for x in (end, start):
            for side in _SIDES:
                if _furthest(x, side) > self._clear:
                    return True
        return False

    def clip(self, x: np.ndarray) -> None:
        """Put back whatever a reflecting wall must not let through."""
        if isinstance(self._wall, ReflectingWall):
            x.clip(self._low, self._high, out=x)

    def _is_crowded(self, x: np.ndarray, side: int) -> bool:
        stride = x.size // _SAMPLE + 1
        sample = x.ravel()[::stride]
        near = sample > self._clear if side > 0 else sample < -self._clear
        return int(np.count_nonzero(near)) > _CROWD * len(sample)

    def _confine_all(self, start: np.ndarray, end: np.ndarray, nearby: NearbyWalls) -> None:
        """Every walker meets each wall that any of them is near."""
        for side in nearby.reachable:
            if side not in nearby.crowded and max(_furthest(start, side), _furthest(end, side)) < self._clear:
                continue
            draws = self._draws.like(end)
            if side < 0:
                end -= self._low  # for a moment, `end` holds the gaps of the free step
                gaps = self._wall.gap(start - self._low, end, draws)
                np.add(self._low, gaps, out=end)
            else:
                np.subtract(self._high, end, out=end)
                gaps = self._wall.gap(self._high - start, end, draws)
                np.subtract(self._high, gaps, out=end)

    def _confine_picked(
        self, picked: np.ndarray, start: np.ndarray, end: np.ndarray, gaps: np.ndarray, draws: np.ndarray
    ) -> None:
        """Each picked walker meets the wall that is nearer to its end. This updates `end` and `gaps`."""
        wall = self._wall
        if len(picked) <= _HANDFUL and isinstance(wall, ReflectingWall):
            edge = self._high.item()
            for walker, draw in zip(picked.tolist(), draws.tolist(), strict=True):
                side = math.copysign(1, end.item(walker))
                gap = wall.one_gap(edge - side * start.item(walker), gaps.item(walker), draw)
                gaps[walker] = gap
                end[walker] = side * (edge - gap)
        else:
            sides = np.sign(end[picked])
            new_gaps = wall.gap(self._high - sides * start[picked], gaps[picked], draws)
            gaps[picked] = new_gaps
            end[picked] = sides * (self._high - new_gaps)


def _furthest(x: np.ndarray, side: int) -> float:
    """How far out the outermost walker is on one side. NumPy finds its index faster than its value."""
    return x.item(x.argmax()) if side > 0 else -x.item(x.argmin())
