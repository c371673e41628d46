"""One cell's recording, checked and made ready for a fit.

A "row" is an index into a track as it was given. The "samples" are those rows of the activity that we use.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.fitting.cell.noiseless import Steps
from adaptsim.fitting.settings import CHANGE_POINTS
from adaptsim.model.stimuli.track import NEGATIVE, Track
from adaptsim.recordings.recorded_cell import RecordedCell

_FEWEST_SAMPLES = 8  # three parameters, and a few more to judge the noise by
_LARGEST_UNCERTAINTY = 1e100  # beyond this, the square of its weight may round to 0

# A list of changes is much sparser than the samples, and does not repeat a level row after row.
_SPARSER = 3
_SHARE_OF_NEW_LEVELS = 0.6  # of its rows; two samples of each level would give a half

_ONE_MORE_ROW = 1.001  # a sampled stimulus lasts one interval beyond its last row; with room for rounding

# An activity this far from 0.5 marks a gap, as -999 does. Noise may take a real one well outside 0 to 1.
_WILD_DISTANCE = 3
_WILD_DEVIATIONS = 10  # added to that: this many times the median distance from the median
_MARK_OF_A_GAP = -1  # which is too near for that rule


class Levels(NamedTuple):
    """The stimulus is s[i] from begins[i] on."""

    begins: np.ndarray
    s: np.ndarray

    def at(self, time: np.ndarray) -> np.ndarray:
        return self.s[np.searchsorted(self.begins, time, side="right") - 1]


@dataclass(frozen=True, eq=False)
class FitData:
    """The samples without their gaps, and the stimulus at times of its own."""

    time: np.ndarray
    activity: np.ndarray
    uncertainty: np.ndarray | None
    stimulus_time: np.ndarray
    stimulus: np.ndarray  # with the offset
    is_list_of_changes: bool  # the stimulus has a row for each change, and was not sampled
    notes: list[str]  # on how it was read, and on what was left out

    @classmethod
    def of(cls, cell: RecordedCell, offset: float) -> "FitData":
        known_rows = cell.stimulus.known_rows("stimulus", repeats=True)
        samples = cell.activity.known_rows("activity")
        stimulus = _filled_stimulus(cell.stimulus, known_rows, offset)
        is_list = _is_list_of_changes(stimulus, cell.activity.time[samples])
        covered = _covered_by_stimulus(cell, samples, stimulus, is_list)
        usable = covered if cell.uncertainty is None else _with_uncertainty(cell.uncertainty, covered)
        _check_activity(cell.activity, usable)

        timed_rows = np.count_nonzero(~np.isnan(cell.activity.time))
        counts = {
            "Rows without a stimulus keep its last value": len(stimulus.rows) - len(known_rows),
            "Rows without an activity were left out": timed_rows - len(samples),
            "Samples from before or after the record of the stimulus were left out": len(samples)
            - len(covered),
            "Rows without an uncertainty were left out": len(covered) - len(usable),
        }
        notes = [f"{what}: {count}." for what, count in counts.items() if count]
        uncertainty = None if cell.uncertainty is None else cell.uncertainty.value[usable]
        return cls(
            time=cell.activity.time[usable],
            activity=cell.activity.value[usable],
            uncertainty=uncertainty,
            stimulus_time=stimulus.time,
            stimulus=stimulus.s,
            is_list_of_changes=is_list,
            notes=cell.notes + notes,
        )

    def levels(self, change_at: str) -> Levels:
        """Up to the last sample. `change_at` is one of CHANGE_POINTS."""
        since_row_before = np.diff(self.stimulus_time, prepend=self.stimulus_time[0])
        begins = self.stimulus_time - CHANGE_POINTS[change_at].way_back * since_row_before
        is_new = np.diff(self.stimulus, prepend=0) != 0
        kept = is_new & (begins <= self.time[-1])
        return Levels(begins[kept], self.stimulus[kept])

    def steps(self, change_at: str) -> Steps:
        levels = self.levels(change_at)
        return Steps(time=levels.begins[1:], size=np.diff(np.log(levels.s)))

    @cached_property
    def weights(self) -> np.ndarray:
        """By which the residuals are multiplied."""
        return np.ones(len(self.time)) if self.uncertainty is None else 1 / self.uncertainty

    @cached_property
    def interval(self) -> float:
        """The usual time between two samples."""
        return float(np.median(np.diff(self.time)))


class _FilledStimulus(NamedTuple):
    """A stimulus without gaps."""

    rows: np.ndarray
    time: np.ndarray
    s: np.ndarray

    @property
    def mean_interval(self) -> float:
        return float(np.ptp(self.time)) / max(len(self.time) - 1, 1)


def _filled_stimulus(given: Track, known_rows: np.ndarray, offset: float) -> _FilledStimulus:
    """A row with a time and no stimulus keeps the last value, as in a sheet that names only the changes."""
    given.refuse(given.value < 0, NEGATIVE)
    given.refuse(
        given.value + offset <= 0,
        "the stimulus is {value}, but the model senses its logarithm. Add the level below which the "
        "receptor is blind, with --offset (offset=...): about 18 uM for E. coli and methylaspartate.",
    )
    timed_rows = np.flatnonzero(~np.isnan(given.time))
    rows = timed_rows[timed_rows >= known_rows[0]]
    last_known = known_rows[np.searchsorted(known_rows, rows, side="right") - 1]
    time = np.maximum.accumulate(given.time[rows])  # only the known rows have been checked for their order
    return _FilledStimulus(rows, time, given.value[last_known] + offset)


def _is_list_of_changes(stimulus: _FilledStimulus, sample_time: np.ndarray) -> bool:
    too_few_to_compare = len(stimulus.time) <= 2 or len(sample_time) < 2
    is_sparse = too_few_to_compare or stimulus.mean_interval > _SPARSER * np.median(np.diff(sample_time))
    is_new = np.diff(stimulus.s) != 0
    is_new = np.append(is_new[:-1], True)  # the last row may repeat its level, to say when the record ends
    return bool(is_sparse and is_new.mean() > _SHARE_OF_NEW_LEVELS)


def _covered_by_stimulus(
    cell: RecordedCell, samples: np.ndarray, stimulus: _FilledStimulus, is_list: bool
) -> np.ndarray:
    """The samples whose stimulus is known. The last level of a list of changes lasts for ever."""
    time = cell.activity.time[samples]
    first = stimulus.time[0]
    last = stimulus.time[-1]
    known_until = np.inf if is_list else last + _ONE_MORE_ROW * stimulus.mean_interval
    covered = samples[(first <= time) & (time <= known_until)]
    all_changes_missed = is_list and len(stimulus.time) > 2 and time[0] > last
    if len(covered) <= len(samples) / 2 or all_changes_missed:
        how = "hardly" if len(covered) else "do not"
        raise InputError(
            f"The stimulus runs from {first:g} ({cell.stimulus.place(stimulus.rows[0])}) to {last:g}, and "
            f"the activity from {time[0]:g} ({cell.activity.place(samples[0])}) to {time[-1]:g}, so they "
            f"{how} overlap. Give both the same clock and unit of time."
        )
    return covered


def _with_uncertainty(uncertainty: Track, samples: np.ndarray) -> np.ndarray:
    """The samples that have one."""
    stated = uncertainty.value[samples]
    _refuse_samples(
        uncertainty,
        samples[(stated <= 0) | (stated > _LARGEST_UNCERTAINTY)],
        "the uncertainty {value} cannot serve as a weight. Mend it, or fit without uncertainties "
        "(--uncertainty-column none).",
    )
    return samples[~np.isnan(stated)]


def _check_activity(activity: Track, samples: np.ndarray) -> None:
    if len(samples) < _FEWEST_SAMPLES:
        raise InputError(
            f"{activity.source} has {len(samples)} usable samples. A fit needs {_FEWEST_SAMPLES} or more."
        )
    values = activity.value[samples]
    usual = np.median(values)
    deviations = np.abs(values - usual)
    if not 0 < usual < 1:
        raise InputError(
            f"{activity.place(samples[deviations.argmin()])}: the activity is typically "
            f"{usual:.3g}, but it must run from about 0 (all off) to 1 (all on). Scale it so, and not by its "
            "baseline. For percentages, add (%) to the column's name. If this is another quantity, name the "
            "right one with --activity-column."
        )
    is_wild = np.abs(values - 0.5) > _WILD_DISTANCE + _WILD_DEVIATIONS * np.median(deviations)
    _refuse_samples(
        activity,
        np.union1d(samples[is_wild], np.flatnonzero(activity.value == _MARK_OF_A_GAP)),
        "the activity {value} is far outside 0 to 1. If it marks a gap, leave the cell empty.",
    )


def _refuse_samples(track: Track, faulty_rows: np.ndarray, complaint: str) -> None:
    is_faulty = np.zeros(len(track.value), bool)
    is_faulty[faulty_rows] = True
    track.refuse(is_faulty, complaint)
