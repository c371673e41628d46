"""What was seen during a time course, and how a number with an uncertainty is read from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from adaptsim.exact.course.interpolation import interpolated
from adaptsim.exact.course.solver import GridCourse
from adaptsim.exact.richardson import richardson
from adaptsim.experiments.course.strays import Reach, Strays
from adaptsim.experiments.extrapolation import combine_groups, extrapolated
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.results.curves import Curve
from adaptsim.results.estimate import Estimate

_IRREGULAR = 5e-5  # of a curve's range: errors from kinks and walls, which three grids do not show


class Record(NamedTuple):
    """One run. The last axis is that of independent groups of walkers; a grid is a single group."""

    mean_a: np.ndarray  # [time, group]
    resting_a: np.ndarray  # [group], before the stimulus
    mean_m: Any = None
    heat: Any = None  # since time 0
    first_heat_rate: Any = None  # at rest, before the stimulus
    last_heat_rate: Any = None  # at rest, after it
    last_m: Any = None  # the same
    entropy: Any = None  # as `heat`, where it is known
    first_entropy_rate: Any = None
    reaches: Sequence[Reach] = ()  # at each time, for walkers


def group_means(values: np.ndarray, groups: int, paired: bool = False) -> np.ndarray:
    """The walkers of the last axis, in groups of nearly equal size, which keep any pairs together."""
    firsts = np.linspace(0, values.shape[-1], groups + 1).astype(int)
    if paired:
        firsts[:-1] -= firsts[:-1] % 2
    return np.add.reduceat(values, firsts[:-1], axis=-1) / np.diff(firsts)


Measure = Callable[[Record], np.ndarray]  # linear in the record, and keeping its last axis


@dataclass(frozen=True, eq=False)
class Observations:
    """Runs that differ in their fineness: a fine and a coarse ensemble, or three grids."""

    time: np.ndarray
    records: list[Record]
    strays: Strays = Strays()  # that walkers may lack

    @classmethod
    def of_grids(cls, grids: list[GridCourse], schedule: Schedule, wanted: np.ndarray) -> "Observations":
        """At the wanted times, and at every step of the finest grid."""
        steps = grids[-1].time
        nearest = wanted[np.interp(steps, wanted, range(len(wanted))).round().astype(int)]
        time = schedule.with_breaks(
            np.union1d(wanted, steps[np.abs(steps - nearest) > 0.2 * np.gradient(steps)])
        )
        records = []
        for grid in grids:
            a, m, heat, entropy = interpolated(grid.time, grid.values, time, schedule.breaks).T[:, :, None]
            before, after = (
                {name: np.array([x]) for name, x in rest.items()} for rest in (grid.before, grid.after)
            )
            rests = before["dissipation"], after["dissipation"], after["mean_m"]
            records.append(
                Record(a, before["mean_a"], m, heat, *rests, entropy, before["entropy_production"])
            )
        return cls(time, records)

    @property
    def exact(self) -> bool:
        return len(self.records) == 3

    def groups(self, measure: Measure) -> np.ndarray:
        """The best value for each group."""
        values = [measure(record) for record in self.records]
        return richardson(*values)[0] if self.exact else extrapolated(*values)

    def estimate(self, measure: Measure) -> Estimate:
        value, uncertainty = map(float, self._combined(measure))
        return Estimate(value, max(uncertainty, _IRREGULAR * abs(value)) if self.exact else uncertainty)

    def curve(self, measure: Measure) -> Curve:
        """The bias of a step or a grid changes sign here and there, so each time also asks its neighbours."""
        value, uncertainty = self._combined(measure)
        if self.exact:
            nearby = np.lib.stride_tricks.sliding_window_view(np.pad(uncertainty, 3, mode="edge"), 7)
            uncertainty = np.maximum(uncertainty, nearby.mean(axis=1)).clip(
                _IRREGULAR * (np.ptp(value) + 1e-3 * np.abs(value).max())
            )
        return Curve(value, uncertainty)

    def _combined(self, measure: Measure) -> tuple[Any, Any]:
        values = [measure(record) for record in self.records]
        if self.exact:
            return richardson(*(each[..., 0] for each in values))
        value, uncertainty = combine_groups(*values)
        by_strays = (measure(self._with_strays) - values[0]).mean(axis=-1)
        return value, np.hypot(uncertainty, by_strays)

    @cached_property
    def _with_strays(self) -> Record:
        """The fine record, had walkers strayed after their first rest."""
        record, strays = self.records[0], self.strays
        record = record._replace(mean_a=record.mean_a + strays.mean_a)
        if record.heat is None:
            return record
        heat = strays.heat * self.time[:, None] / self.time[-1]
        return record._replace(mean_m=record.mean_m + strays.mean_m, heat=record.heat + heat)
