"""One cell's recording, checked and made ready for a fit."""

from dataclasses import dataclass, field, replace

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.setting import NON_NEGATIVE, Choice, Setting
from adaptsim.fitting.noiseless import Steps
from adaptsim.model.stimuli.track import NEGATIVE, Track

_LEAST_SAMPLES = 8
# How far back towards the row before. A sample that shares its time with a change would show it.
_BACK = {"midway": 0.5, "earlier": 1 - 1e-6, "later": 0.0}
CHANGE_AT = Setting(
    "change_at",
    "where the stimulus changes: between two samples, or at one of them",
    Choice(tuple(_BACK)),
    automatic="midway; later for a list of changes",
)
OFFSET = Setting("offset", "added to the stimulus, as for a background", NON_NEGATIVE, 0.0)


@dataclass(frozen=True, eq=False)
class Cell:
    """A recording as it was given. `uncertainty` has the rows of `activity`."""

    name: str
    stimulus: Track
    activity: Track
    uncertainty: Track | None = None
    notes: list[str] = field(default_factory=list)  # on how it was read

    def within(self, file: str) -> "Cell":
        return replace(self, name=f"{file} {self.name}")


@dataclass(frozen=True, eq=False)
class FitData:
    """The samples without their gaps, and the rows of the stimulus."""

    time: np.ndarray
    activity: np.ndarray
    uncertainty: np.ndarray | None
    stimulus_time: np.ndarray
    stimulus: np.ndarray
    listed: bool  # the rows are a list of the changes, not samples
    notes: list[str]

    @classmethod
    def of(cls, cell: Cell, offset: float) -> "FitData":
        given, activity, notes = cell.stimulus, cell.activity, list(cell.notes)
        rows, samples = given.known_rows("stimulus", repeats=True), activity.known_rows("activity")
        given.refuse(given.value < 0, NEGATIVE)
        given.refuse(
            given.value + offset <= 0,
            "the stimulus is {value}, but the model senses its logarithm. Add the level below which the "
            "receptor is blind, with --offset (offset=...): about 18 uM for E. coli and methylaspartate.",
        )
        # A row with a time and no stimulus keeps the last value, as in a sheet that names only the changes.
        timed = np.flatnonzero((np.arange(len(given.time)) >= rows[0]) & ~np.isnan(given.time))
        when = np.maximum.accumulate(given.time[timed])
        s = given.value[rows[np.searchsorted(rows, timed, side="right") - 1]] + offset
        listed = _is_list_of_changes(when, s, activity.time[samples])
        if gaps := len(timed) - len(rows):
            notes.append(f"Rows without a stimulus keep its last value: {gaps}.")
        if gaps := int(np.sum(~np.isnan(activity.time))) - len(samples):
            notes.append(f"Rows without an activity were left out: {gaps}.")
        samples = _overlapping(cell, samples, when, timed[[0, -1]], listed, notes)
        doubts = None
        if stated := cell.uncertainty:
            stated.refuse(
                np.isin(np.arange(len(stated.value)), samples)
                & ((stated.value <= 0) | (stated.value > 1e100)),
                "the uncertainty {value} cannot serve as a weight. Mend it, or fit without uncertainties "
                "(--uncertainty-column none).",
            )
            if gaps := int(np.isnan(stated.value[samples]).sum()):
                notes.append(f"Rows without an uncertainty were left out: {gaps}.")
            samples = samples[~np.isnan(stated.value[samples])]
            doubts = stated.value[samples]
        _check_activity(activity, samples)
        return cls(activity.time[samples], activity.value[samples], doubts, when, s, listed, notes)

    def levels(self, change_at: str) -> tuple[np.ndarray, np.ndarray]:
        """When each level of the stimulus begins, up to the last sample, and those levels."""
        when, s = self.stimulus_time, self.stimulus
        begins = when - _BACK[change_at] * np.diff(when, prepend=when[0])
        new = (np.diff(s, prepend=0) != 0) & (begins <= self.time[-1])
        return begins[new], s[new]

    def steps(self, change_at: str) -> Steps:
        begins, s = self.levels(change_at)
        return Steps(begins[1:], np.diff(np.log(s)))

    @property
    def weights(self) -> np.ndarray:
        return np.ones(len(self.time)) if self.uncertainty is None else 1 / self.uncertainty

    @property
    def interval(self) -> float:
        """The usual time between two samples."""
        return float(np.median(np.diff(self.time)))


def _is_list_of_changes(when: np.ndarray, s: np.ndarray, time: np.ndarray) -> bool:
    """Such a list is much sparser than the samples, and does not repeat a level row after row."""
    sparse = len(when) < 3 or len(time) < 2 or np.ptp(when) / (len(when) - 1) > 3 * np.median(np.diff(time))
    return bool(sparse and np.mean(np.append(np.diff(s)[:-1], 1) != 0) > 0.6)


def _overlapping(
    cell: Cell, samples: np.ndarray, when: np.ndarray, ends: np.ndarray, listed: bool, notes: list[str]
) -> np.ndarray:
    """The samples whose stimulus is known. The last level of a list of changes lasts for ever."""
    time, slack = cell.activity.time[samples], np.ptp(when) / max(len(when) - 1, 1)
    inside = (time >= when[0]) & (listed or time <= when[-1] + 1.001 * slack)
    if 2 * inside.sum() <= len(time) or (listed and len(when) > 2 and time[0] > when[-1]):
        raise InputError(
            f"The stimulus runs from {when[0]:g} ({cell.stimulus.place(ends[0])}) to {when[-1]:g}, and the "
            f"activity from {time[0]:g} ({cell.activity.place(samples[0])}) to {time[-1]:g}, so they "
            f"{'hardly' if inside.any() else 'do not'} overlap. Give both the same clock and unit of time."
        )
    if outside := int(np.sum(~inside)):
        notes.append(f"Samples from before or after the record of the stimulus were left out: {outside}.")
    return samples[inside]


def _check_activity(activity: Track, samples: np.ndarray) -> None:
    if len(samples) < _LEAST_SAMPLES:
        raise InputError(
            f"{activity.source} has {len(samples)} usable samples. A fit needs {_LEAST_SAMPLES} or more."
        )
    values = activity.value[samples]
    if not 0 < (usual := np.median(values)) < 1:
        raise InputError(
            f"{activity.place(samples[np.abs(values - usual).argmin()])}: the activity is typically "
            f"{usual:.3g}, but it must run from about 0 (all off) to 1 (all on). Scale it so, and not by its "
            "baseline. For percentages, add (%) to the column's name. If this is another quantity, name the "
            "right one with --activity-column."
        )
    wild = np.zeros(len(activity.value), bool)
    wild[samples] = np.abs(values - 0.5) > 3 + 10 * np.median(np.abs(values - usual))
    activity.refuse(
        wild | (activity.value == -1),
        "the activity {value} is far outside 0 to 1. If it marks a gap, leave the cell empty.",
    )
