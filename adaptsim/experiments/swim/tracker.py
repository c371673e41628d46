"""The observer of a swim. All that it gives is for each group of cells, along the last axis.

The driver (driver.py) calls `look` after every interval. The cells are split into independent groups, whose
scatter gives the uncertainties. They swim in the *open*, where the attractant rises along x, or in a round
*dish*. There the *gathering* is the share of the cells in the quarter of the dish (NEAR_SHARE) nearest to the
source, over 1/4: it is 1 for an even spread, and 4 at most.
"""

import numpy as np

from adaptsim.experiments.groups import group_means
from adaptsim.experiments.swim.cells import Cells
from adaptsim.model.swimming import NEAR_SHARE, Swimming


class Tracker:
    """Follows cells from their release: their activity, and how far they have got."""

    def __init__(self, cells: Cells, swimming: Swimming, groups: int) -> None:
        self._cells = cells
        self._swimming = swimming
        self._groups = groups
        self._near = swimming.near_source()  # the distance within which that quarter lies
        self._heat_at_release = cells.heat
        self._looks: list[np.ndarray] = []
        self.look(0.0)

    def look(self, interval: float) -> None:
        each_cell = np.array([self._cells.a.mean(axis=0), self._success()])  # [quantity, cell]
        self._looks.append(group_means(each_cell, self._groups))

    def _success(self) -> np.ndarray:
        """A score for each cell, whose mean is the gathering in a dish, and the mean of x in the open."""
        x, y = self._cells.place
        if not self._swimming.in_dish:
            return x
        is_near = self._swimming.distance(x, y) < self._near
        return np.where(is_near, 1 / NEAR_SHARE, 0.0)

    def curves(self) -> dict[str, np.ndarray]:
        """The mean activity and the mean score, each as [time, group]."""
        mean_a, success = np.transpose(self._looks, (1, 0, 2))  # from [time, quantity, group]
        name = "gathering" if self._swimming.in_dish else "mean_x"
        return {"mean_a": mean_a, name: success}

    def numbers(self, duration: float) -> dict[str, np.ndarray]:
        """What the cells have come to, now that they have swum for this time."""
        cells = self._cells
        x = cells.place[0]
        each_cell = {
            "mean_x": x,
            "var_x": (x - x.mean()) ** 2 * cells.walkers / (cells.walkers - 1),
            "drift_velocity": x / duration,
            "tumbles": cells.tumbles / duration,
            "dissipation": (cells.heat - self._heat_at_release) / duration,
        }
        found = {name: group_means(values, self._groups) for name, values in each_cell.items()}
        curves = self.curves()
        found["mean_a"] = curves["mean_a"][-1]
        if self._swimming.in_dish:
            later_half = curves["gathering"][len(self._looks) // 2 + 1 :]
            third_quarter, last_quarter = np.split(later_half, 2)
            found["gathering"] = (third_quarter.mean(axis=0) + last_quarter.mean(axis=0)) / 2
            found["change_of_gathering"] = last_quarter.mean(axis=0) - third_quarter.mean(axis=0)
        return found
