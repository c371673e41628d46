"""The cost of a hill, a0 and omega_m for one recording, and the way from there to the nearest minimum.

The search moves in the coordinates x = [ln hill, ln(a0 / (1 - a0)), ln omega_m], where every value is allowed
and a step of one means about as much for each. The cost is the sum of the squared, weighted residuals.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from adaptsim.base.setting import Number
from adaptsim.fitting.cell.data import FitData
from adaptsim.fitting.cell.noiseless import Steps, lagging_grid, lagging_response, response
from adaptsim.fitting.least_squares import Residuals, minimised
from adaptsim.model.forces import adaptation_rate
from adaptsim.model.parameters import PARAMETERS

# The place of each coordinate in x, and in any array that says something of each.
HILL = 0
A0 = 1
OMEGA_M = 2

# The bounds. That of hill is the model's own. The others lie beyond what a recording can show.
_A0_BOUNDS = (0.002, 0.998)
_SLOWEST = 1e-4  # omega_m times the length of the recording
_FASTEST = 100  # omega_m times the interval between samples

_ROUGH_FINENESS = 0.1  # of the usual time steps with a lag: `tests/benchmarks/fits.py search` holds it


class Parameters(NamedTuple):
    """The three that a fit finds."""

    hill: float
    a0: float
    omega_m: float

    @classmethod
    def at(cls, x: np.ndarray) -> "Parameters":
        hill, odds, omega_m = np.exp(x).tolist()
        return cls(hill, odds / (1 + odds), omega_m)

    @property
    def rate(self) -> float:
        """1 / adaptation time."""
        return adaptation_rate(self.hill, self.a0, self.omega_m)


def coordinates(hill: float, a0: float, omega_m: float) -> np.ndarray:
    return np.log([hill, a0 / (1 - a0), omega_m])


class Lag(NamedTuple):
    """A finite omega_a, and the times at which its equations are stepped."""

    omega_a: float
    grid: np.ndarray


@dataclass(frozen=True, eq=False)
class Search:
    """One recording, the steps of its stimulus, and which coordinates may change."""

    data: FitData
    steps: Steps
    free: np.ndarray  # True or False for each coordinate
    lag: Lag | None = None
    is_rough: bool = False  # it only has to come near a minimum, and so may save time

    @cached_property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The lowest and the highest x."""
        hills = PARAMETERS["hill"].accepts
        assert isinstance(hills, Number)
        least_a0, largest_a0 = _A0_BOUNDS
        low = coordinates(hills.low, least_a0, _SLOWEST / np.ptp(self.data.time))
        high = coordinates(hills.high, largest_a0, _FASTEST / self.data.interval)
        return low, high

    @property
    def steps_per_curve(self) -> int:
        """These are taken one by one, and so take most of a curve's time."""
        return len(self.steps.time) if self.lag is None else len(self.lag.grid)

    def curve(self, x: np.ndarray) -> np.ndarray:
        """The model's activity at each sample."""
        hill, a0, omega_m = Parameters.at(x)
        if self.lag is None:
            return response(self.steps, self.data.time, hill, a0, omega_m)
        return lagging_response(
            self.steps, self.data.time, hill, a0, omega_m, self.lag.omega_a, self.lag.grid
        )

    def residuals(self, x: np.ndarray) -> np.ndarray:
        return (self.data.activity - self.curve(x)) * self.data.weights

    def cost(self, x: np.ndarray) -> float:
        return float(np.square(self.residuals(x)).sum())

    def nearest_minimum(self, start: np.ndarray, goal: float = 0.0) -> np.ndarray:
        """Its x. With a `goal`, it stops once it knows if the cost gets below."""
        low, high = self.bounds
        free = self.free
        found = minimised(
            self.residuals_of_free(start), start[free], low[free], high[free], goal, roughly=self.is_rough
        )
        return self._with_free(start, found)

    def residuals_of_free(self, x: np.ndarray) -> Residuals:
        """The residuals as a function of the free coordinates alone. The others stay as they are in x."""
        return lambda values: self.residuals(self._with_free(x, values))

    def _with_free(self, x: np.ndarray, values: np.ndarray) -> np.ndarray:
        changed = x.copy()
        changed[self.free] = values
        return changed

    def holding(self, *indices: int) -> "Search":
        """The same search, with these coordinates no longer free."""
        free = self.free.copy()
        free[list(indices)] = False
        return replace(self, free=free)

    def lagging(self, omega_a: float | None, x: np.ndarray) -> "Search":
        """The same search with a finite omega_a, if there is one. Its grid suits parameters near x."""
        if omega_a is None:
            return self
        near = Parameters.at(x)
        fineness = _ROUGH_FINENESS if self.is_rough else 1.0
        grid = lagging_grid(self.steps, self.data.time, near.hill, near.omega_m, fineness)
        return replace(self, lag=Lag(omega_a, grid))
