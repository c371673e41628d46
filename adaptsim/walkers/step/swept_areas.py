"""The areas that walkers sweep as their methylation m moves, from which the heat follows.

Let u = a - a0 be the distance of the activity a from its setpoint, and G the activity that m and the stimulus
call for. The areas are -integral(u dm) and -integral(u dG); `model/heat.py` turns them into heat. The stepper
lets a rest while m moves, so a step adds just u times the fall of m, or of G.

Here G appears as tilt = 2 G - 1 = tanh(hill (m - centre)). The stimulus sets the `centre`, and `hill` is the
steepness. Arrays have the shape (units, walkers): a walker is one random copy of the model, and a unit is one
of its receptors.
"""

import numpy as np

from adaptsim.model.parameters import Model
from adaptsim.walkers.step.constant import constant

AREAS = 2  # that of m, and that of G


class _MAndTilt:
    """m and its tilt, as the two halves of one array, so that one call into NumPy can treat both."""

    def __init__(self, both: np.ndarray) -> None:
        self.both = both
        self.m = both[0]
        self.tilt = both[1]


class SweptAreas:
    """The slow side of a block of walkers: `m`, the `tilt` that goes with it, and their areas so far.

    To take a step, write the next m into `next_m`, and then call `sweep`.
    """

    def __init__(self, model: Model, m: np.ndarray, centre: np.ndarray) -> None:
        """`centre` is the m at which G is 1/2: one number, or one for each walker."""
        self._centre = centre
        self._beta = model.beta
        self._hill = None if model.hill == 1 else constant(model.hill, m.dtype.type)

        # Two `_MAndTilt` swap places after every step, so that nothing needs to be copied. Their memory is
        # indexed [now or next, m or tilt, unit, walker].
        memory = np.empty((2, AREAS, *m.shape), m.dtype)
        self._now = _MAndTilt(memory[0])
        self._next = _MAndTilt(memory[1])
        self.m = self._now.m
        self.m[:] = m
        self.tilt = self.tilt_at(m, out=self._now.tilt)
        self.next_m = self._next.m

        self._areas = np.zeros((AREAS, *m.shape), m.dtype)  # of m and of the tilt
        self.area_of_stimulus: np.ndarray | None = None  # for each walker, if `move_centre` has found any

    def tilt_at(self, m: np.ndarray, out: np.ndarray) -> np.ndarray:
        """tanh(hill (m - centre)), written into `out`."""
        np.subtract(m, self._centre, out=out)
        if self._hill is not None:
            out *= self._hill
        return np.tanh(out, out=out)

    def sweep(self, u: np.ndarray) -> None:
        """Move on to `next_m`, and add u * (old - new) to the areas of m and of the tilt."""
        old = self._now
        new = self._next
        self.tilt_at(new.m, new.tilt)
        old.both -= new.both  # the old values are not needed again, so their array is reused
        old.m *= u
        old.tilt *= u
        self._areas += old.both

        self._now = new
        self._next = old
        self.m = new.m
        self.tilt = new.tilt
        self.next_m = old.m

    def move_centre(self, centre: np.ndarray, u: np.ndarray) -> None:
        """Follow a change of the stimulus. Call this before `next_m` is written.

        With less than full driving (beta < 1), the area of G enters the heat of m, but only as far as m
        itself swept it. So the part that the stimulus sweeps is noted in `area_of_stimulus`.
        """
        self._centre = centre
        if self._beta < 1:
            fall_of_tilt = self.tilt - self.tilt_at(self.m, out=self.next_m)
            area = (u * fall_of_tilt).sum(axis=0, dtype=float) / 2
            if self.area_of_stimulus is None:
                self.area_of_stimulus = area
            else:
                self.area_of_stimulus += area

    def take_areas(self) -> list[np.ndarray]:
        """-integral(u dm) and -integral(u dG) since the last call."""
        area_of_m, area_of_tilt = self._areas
        self._areas = np.zeros(self._areas.shape, self._areas.dtype)
        return [area_of_m, area_of_tilt / 2]
