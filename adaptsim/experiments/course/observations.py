"""Records of one time course that differ in their fineness, and how an uncertain number is read from them.

A *time course* is a receptor's response to a changing stimulus. It is found either from *walkers* (simulated
copies of the model), with two lengths of time step, or by the *solver*, on three grids. Each of those gives a
`Record` (record.py), whose arrays end in an axis of independent *groups* of walkers; a grid is one group.

A `Measure` is a function that reads something from a record, such as the mean activity at each time. The
classes here apply it to every record, and extrapolate to a vanishing step or spacing.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from adaptsim.exact.course.interpolation import interpolated
from adaptsim.exact.course.solver import GridCourse
from adaptsim.exact.richardson import richardson
from adaptsim.experiments.course.record import NOT_RECORDED, Measure, Record
from adaptsim.experiments.course.strays import Strays
from adaptsim.experiments.extrapolation import combine_groups, extrapolated
from adaptsim.model.stimuli.schedule import Schedule, nearest_indices
from adaptsim.results.curves import Curve
from adaptsim.results.estimate import Estimate

# Three grids do not show the errors from kinks and walls, so this share of a curve's range is always in
# doubt.
_IRREGULAR = 5e-5
_LEAST_RANGE = 1e-3  # of a curve's size is added to its range, so that a flat one does not seem exact
_NEIGHBOURS = 3  # to each side, whose uncertainties a time also takes into account
_APART = 0.2  # of a step of the solver: a step that ends nearer to a wanted time gives way to it


@dataclass(frozen=True, eq=False)
class CourseRecords(ABC):
    """The records, all at the same times."""

    time: np.ndarray
    records: list[Record]

    # The advice if a response is too faint. The fold is the factor by which the stimulus changes.
    against_noise = "Use a larger fold."

    @abstractmethod
    def groups(self, measure: Measure) -> np.ndarray:
        """The extrapolated value of a measure, for each group."""

    @abstractmethod
    def estimate(self, measure: Measure) -> Estimate:
        """For a measure that gives one number for each group."""

    @abstractmethod
    def curve(self, measure: Measure) -> Curve:
        """For a measure that gives a number for each time and group."""


@dataclass(frozen=True, eq=False)
class WalkerRecords(CourseRecords):
    """From a fine and a coarse ensemble, in that order."""

    strays: Strays = Strays()  # how far rare walkers, which this sample may lack, would move the curves

    against_noise = "Use a larger fold or more walkers."

    def groups(self, measure: Measure) -> np.ndarray:
        fine, coarse = self.records
        return extrapolated(measure(fine), measure(coarse))

    def estimate(self, measure: Measure) -> Estimate:
        one_point = self.curve(measure)
        return Estimate(float(one_point.value), float(one_point.uncertainty))

    def curve(self, measure: Measure) -> Curve:
        fine, coarse = self.records
        of_fine = measure(fine)
        value, uncertainty = combine_groups(of_fine, measure(coarse))
        by_strays = (measure(self._with_strays) - of_fine).mean(axis=-1)
        return Curve(value, np.hypot(uncertainty, by_strays))

    @cached_property
    def _with_strays(self) -> Record:
        """The fine record as it would be had such rare walkers appeared once the stimulus began."""
        fine = self.records[0]
        strayed = fine._replace(mean_a=fine.mean_a + self.strays.mean_a)
        if fine.heat is NOT_RECORDED:
            return strayed
        heat_so_far = self.strays.heat * self.time[:, None] / self.time[-1]
        return strayed._replace(mean_m=fine.mean_m + self.strays.mean_m, heat=fine.heat + heat_so_far)


class GridRecords(CourseRecords):
    """From three grids of the solver, each twice as fine as the last."""

    @classmethod
    def of(cls, grids: list[GridCourse], schedule: Schedule, wanted: np.ndarray) -> "GridRecords":
        """At the wanted times, and at every step of the finest grid."""
        steps = grids[-1].time
        nearest_wanted = wanted[nearest_indices(steps, among=wanted)]
        stands_apart = np.abs(steps - nearest_wanted) > _APART * np.gradient(steps)
        time = schedule.with_breaks(np.union1d(wanted, steps[stands_apart]))
        return cls(time, [_record_of(grid, time, schedule) for grid in grids])

    def groups(self, measure: Measure) -> np.ndarray:
        value, _ = self._limit(measure)
        return value[..., None]

    def estimate(self, measure: Measure) -> Estimate:
        value, uncertainty = self._limit(measure)
        return Estimate(float(value), max(float(uncertainty), _IRREGULAR * abs(float(value))))

    def curve(self, measure: Measure) -> Curve:
        """The error of a grid changes sign here and there, so each time also asks its neighbours."""
        value, uncertainty = self._limit(measure)
        # For each time, its own uncertainty and those of its neighbours: [time, neighbour].
        windows = sliding_window_view(np.pad(uncertainty, _NEIGHBOURS, mode="edge"), 2 * _NEIGHBOURS + 1)
        uncertainty = np.maximum(uncertainty, windows.mean(axis=1))
        least = _IRREGULAR * (np.ptp(value) + _LEAST_RANGE * np.abs(value).max())
        return Curve(value, np.maximum(uncertainty, least))

    def _limit(self, measure: Measure) -> tuple[np.ndarray, np.ndarray]:
        """The value for tiny cells and its uncertainty, without the axis of the one group."""
        coarse, middle, fine = self.records
        return richardson(measure(coarse)[..., 0], measure(middle)[..., 0], measure(fine)[..., 0])


def _record_of(grid: GridCourse, time: np.ndarray, schedule: Schedule) -> Record:
    values = interpolated(grid.time, grid.values, time, schedule.breaks)  # [time, quantity]
    as_one_group = values.T[:, :, None]  # [quantity, time, group]
    mean_a, mean_m, heat, entropy = as_one_group
    return Record(
        mean_a=mean_a,
        resting_a=np.array([grid.before["mean_a"]]),
        mean_m=mean_m,
        heat=heat,
        first_heat_rate=np.array([grid.before["dissipation"]]),
        last_heat_rate=np.array([grid.after["dissipation"]]),
        last_m=np.array([grid.after["mean_m"]]),
        entropy=entropy,
        first_entropy_rate=np.array([grid.before["entropy_production"]]),
    )
