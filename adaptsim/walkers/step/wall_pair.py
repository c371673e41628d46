"""Keeping one coordinate in range: find the walkers that meet a wall, and apply the wall to them.

Positions are measured from the middle of the box, and a wall is named by its side: -1 or 1.
"""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.walkers.step.linear_step import constants
from adaptsim.walkers.step.noise import Noise
from adaptsim.walkers.step.walls import ReflectingWall, SoftWall

_CROWD = 0.2  # with this share of the walkers near a wall, treating all is cheaper than picking
_SAMPLE = 256  # walkers that are enough to judge that
_HANDFUL = 6  # Python treats this many walkers sooner than NumPy gets started


@dataclass
class NearbyWalls:
    """The walls to look out for in the next few steps."""

    reachable: list[int]  # sides
    crowded: list[int]  # those with so many walkers near that all are treated
    gaps: np.ndarray | None = None  # to the nearer wall: from the end of one step, for the next


class WallPair:
    """The two walls of one coordinate."""

    def __init__(self, wall: ReflectingWall | SoftWall, width: float, dtype: type, noise: Noise) -> None:
        self._wall, self._draws = wall, noise.supply("exponential", wall.mean_draw, dtype)
        self._low, self._high = constants(dtype, -width / 2, width / 2)
        self._clear = width / 2 - wall.reach  # no wall is felt up to here

    def nearby(self, x: np.ndarray, roaming: float = math.inf) -> NearbyWalls:
        """The walls that matter for as long as no walker moves further than `roaming`."""
        if self._clear < 0:  # a walker can feel both walls at once, so it is no use picking
            return NearbyWalls([-1, 1], [-1, 1])
        spare = {side: self._clear - _furthest(x, side) for side in (-1, 1)}
        return NearbyWalls(
            reachable=[side for side in spare if spare[side] < roaming],
            crowded=[side for side in spare if spare[side] < 0 and self._is_crowded(x, side)],
        )

    def confine(self, start: np.ndarray, end: np.ndarray, nearby: NearbyWalls) -> bool:
        """Apply the walls to `end`, a contiguous array, in place. False if they left it as it was."""
        if nearby.crowded:
            self._confine_all(start, end, nearby)
            return True
        high, ceilings, end = self._high, self._draws.ceilings(end.size), end.ravel()
        before = high - abs(start.ravel()) if nearby.gaps is None else nearby.gaps
        after = nearby.gaps = abs(end)
        np.subtract(high, after, after)
        (picked,) = self._wall.felt(before, after, ceilings).nonzero()
        if len(picked):
            self._confine_picked(picked, start.ravel(), end, after, self._draws.under(ceilings, picked))
        return len(picked) > 0

    def within_reach(self, start: np.ndarray, end: np.ndarray) -> bool:
        """Whether any path may have felt a wall."""
        return any(_furthest(x, side) > self._clear for x in (end, start) for side in (-1, 1))

    def clip(self, x: np.ndarray) -> None:
        """Put back whatever a reflecting wall must not let through."""
        if isinstance(self._wall, ReflectingWall):
            x.clip(self._low, self._high, out=x)

    def _is_crowded(self, x: np.ndarray, side: int) -> bool:
        sample = x.ravel()[:: x.size // _SAMPLE + 1]
        near = sample > self._clear if side > 0 else sample < -self._clear
        return int(np.count_nonzero(near)) > _CROWD * len(sample)

    def _confine_all(self, start: np.ndarray, end: np.ndarray, nearby: NearbyWalls) -> None:
        wall, draws, low, high = self._wall, self._draws, self._low, self._high
        for side in nearby.reachable:
            if side not in nearby.crowded and max(_furthest(start, side), _furthest(end, side)) < self._clear:
                continue
            if side < 0:
                np.add(low, wall.gap(start - low, np.subtract(end, low, end), draws.like(end)), end)
            else:
                np.subtract(high, wall.gap(high - start, np.subtract(high, end, end), draws.like(end)), end)

    def _confine_picked(
        self, picked: np.ndarray, start: np.ndarray, end: np.ndarray, gaps: np.ndarray, draws: np.ndarray
    ) -> None:
        """Each picked walker meets the wall that is nearer to its end."""
        wall, high = self._wall, self._high
        if len(picked) <= _HANDFUL and isinstance(wall, ReflectingWall):
            edge = high.item()
            for one, draw in zip(picked.tolist(), draws.tolist(), strict=True):
                side = math.copysign(1, end.item(one))
                gap = wall.one_gap(edge - side * start.item(one), gaps.item(one), draw)
                gaps[one], end[one] = gap, side * (edge - gap)
        else:
            sides = np.sign(end[picked])
            found = wall.gap(high - sides * start[picked], gaps[picked], draws)
            gaps[picked], end[picked] = found, sides * (high - found)


def _furthest(x: np.ndarray, side: int) -> float:
    """How far out the outermost walker is on one side. NumPy finds its index sooner than its value."""
    return x.item(x.argmax()) if side > 0 else -x.item(x.argmin())
