"""Finding the hill, a0 and omega_m that fit one recording best, and how well it fixes them.

The search moves in ln hill, ln(a0 / (1 - a0)) and ln omega_m, where every value is allowed and a
step of one means about as much for each.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from adaptsim.fitting.data import FitData
from adaptsim.fitting.least_squares import covariances, jacobian, minimised, share_of_first
from adaptsim.fitting.noiseless import Steps, lagging_grid, lagging_response, response
from adaptsim.model.parameters import PARAMETERS

FITTED = ("hill", "a0", "omega_m")
FACTOR = 2.0  # a parameter is not fixed if one this much larger or smaller fits as well


def parameters(x: np.ndarray) -> tuple[float, float, float]:
    hill, odds, omega_m = np.exp(x).tolist()
    return hill, odds / (1 + odds), omega_m


def coordinates(hill: float, a0: float, omega_m: float) -> np.ndarray:
    return np.log([hill, a0 / (1 - a0), omega_m])


@dataclass(frozen=True, eq=False)
class Search:
    """One recording, and the coordinates that are `free` to change."""

    data: FitData
    steps: Steps
    free: np.ndarray
    lag: tuple[float, np.ndarray] | None = None  # omega_a, and the times at which to step

    @property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        hill, data = PARAMETERS["hill"].accepts, self.data
        return (
            coordinates(hill.low, 0.002, 1e-4 / np.ptp(data.time)),  # type: ignore[union-attr]
            coordinates(hill.high, 0.998, 100 / data.interval),  # type: ignore[union-attr]
        )

    def curve(self, x: np.ndarray, time: np.ndarray | None = None) -> np.ndarray:
        time = self.data.time if time is None else time
        if self.lag:
            return lagging_response(self.steps, time, *parameters(x), *self.lag)
        return response(self.steps, time, *parameters(x))

    def residuals(self, x: np.ndarray) -> np.ndarray:
        return (self.data.activity - self.curve(x)) * self.data.weights

    def cost(self, x: np.ndarray) -> float:
        return float(np.square(self.residuals(x)).sum())

    def lagging(self, omega_a: float | None, x: np.ndarray, time: np.ndarray | None = None) -> "Search":
        """The same with a finite omega_a, for parameters near x. Its curve is known only at `time`."""
        if omega_a is None:
            return self
        hill, _, omega_m = parameters(x)
        grid = lagging_grid(self.steps, self.data.time if time is None else time, hill, omega_m)
        return replace(self, lag=(omega_a, grid))

    def mirrored(self) -> "Search":
        """For a cell whose activity rises with the stimulus."""
        return replace(self, steps=Steps(self.steps.time, -self.steps.size))

    def rough(self, held: np.ndarray) -> np.ndarray:
        """A start: the best of all the adaptation times that the samples span, at two steepnesses."""
        data = self.data
        a0 = float(np.clip(np.average(data.activity, weights=data.weights**2), 0.05, 0.95))
        swing = np.ptp(np.cumsum(np.append(0, self.steps.size)))
        starts = [
            np.where(self.free, coordinates(hill, a0, 1 / (2 * hill * a0 * (1 - a0) * tau)), held)
            for hill in np.clip([0.5 / swing, 3 / swing], 0.2, 25)
            for tau in np.geomspace(data.interval, np.ptp(data.time), 7)
        ]
        return min(starts, key=self.cost)

    def best(self, start: np.ndarray, goal: float = 0.0) -> np.ndarray:
        low, high = (end[self.free] for end in self.bounds)
        found = minimised(
            lambda part: self.residuals(self._with(start, part)), start[self.free], low, high, goal
        )
        return self._with(start, found)

    def spread(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The covariance of the three coordinates, and which of them the data fix."""
        there, free = self.residuals(x), np.flatnonzero(self.free)
        slopes = jacobian(lambda part: self.residuals(self._with(x, part)), x[free], there)
        covariance, fixed = np.zeros((3, 3)), np.ones(3, bool)
        covariance[np.ix_(free, free)], independent = covariances(slopes, there)
        for index, unit_variance in zip(free.tolist(), independent.diagonal(), strict=True):
            fixed[index] = self._is_fixed(x, index, covariance[index, index], unit_variance)
        return covariance, fixed

    def significance(self, x: np.ndarray) -> float:
        """By how many uncertainties the data show the shape of this curve."""
        if np.ptp(curve := self.curve(x)) < 1e-9:
            return 0.0
        amount, doubt = share_of_first([curve, np.ones(len(curve))], self.data.activity, self.data.weights)
        return amount / doubt

    def _is_fixed(self, x: np.ndarray, index: int, variance: float, unit_variance: float) -> bool:
        """Slopes alone can flatter, as when a response saturates. So other values are really tried."""
        (low, high), reach = self.bounds, math.log(FACTOR)
        if not low[index] < x[index] < high[index] or 4 * variance > reach**2:
            return False
        if variance < (reach / 30) ** 2:
            return True
        others = replace(self, free=self.free & (np.arange(3) != index))
        goal = self.cost(x) + 4 * variance / unit_variance
        starts = (x + sign * reach * np.eye(3)[index] for sign in (-1, 1))
        return all(self.cost(others.best(start, goal)) > goal for start in starts)

    def _with(self, x: np.ndarray, part: np.ndarray) -> np.ndarray:
        whole = x.copy()
        whole[self.free] = part
        return whole
