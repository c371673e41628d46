"""The areas that walkers sweep as m moves, from which the heat follows."""

from typing import Any

import numpy as np


class SweptAreas:
    """The slow side of a block of walkers: m, the tilt 2 G - 1 that goes with it, and their areas so far.

    Write the next m into `next_m`, then call `sweep`. Each array has the shape (units, walkers).
    `centre` is the m at which G is 1/2: one number, or one for each walker.
    """

    def __init__(self, m: np.ndarray, centre: Any, hill: float) -> None:
        self.centre, self._hill = centre, None if hill == 1 else np.array(hill, m.dtype)
        # m and the tilt lie side by side, so that one call can treat both. The two pairs take turns.
        self._now, self._next = ((both, *both) for both in np.empty((2, 2, *m.shape), m.dtype))
        self.m, self.tilt, self.next_m = *self._now[1:], self._next[1]
        self.m[:] = m
        self.tilt_at(m, out=self.tilt)
        self._swept = np.zeros((2, *m.shape), m.dtype)

    def tilt_at(self, m: np.ndarray, out: np.ndarray) -> np.ndarray:
        np.subtract(m, self.centre, out)
        if self._hill is not None:
            out *= self._hill
        return np.tanh(out, out)

    def sweep(self, u: np.ndarray) -> None:
        """Move on to `next_m`, and add u * (old - new) to the areas of m and of the tilt."""
        (old, m, tilt), (new, new_m, new_tilt) = self._now, self._next
        self.tilt_at(new_m, new_tilt)
        old -= new
        m *= u
        tilt *= u
        self._swept += old
        self._now, self._next = self._next, self._now
        self.m, self.tilt, self.next_m = new_m, new_tilt, m

    def take_areas(self) -> tuple[np.ndarray, np.ndarray]:
        """-integral(u dm) and -integral(u dG) since the last call."""
        (area_m, area_tilt), self._swept = self._swept, np.zeros(self._swept.shape, self._swept.dtype)
        return area_m, area_tilt / 2
