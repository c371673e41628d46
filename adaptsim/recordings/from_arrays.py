"""Cells from the arrays that a program gives to `fit`."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Protocol

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.sheet import counted
from adaptsim.model.stimuli.track import Track, as_numbers
from adaptsim.recordings.recorded_cell import RecordedCell


class _Array(Protocol):
    """A NumPy array, or anything that can become one, such as a column of pandas."""

    def __array__(self) -> np.ndarray: ...


Samples = _Array | Sequence[float | None]  # a value for each time; None or NaN is a gap
SampleTimes = Samples | Sequence[datetime] | Sequence[timedelta]
Uncertainty = float | Samples | Sequence[Samples]


def cells_of_arrays(
    time: SampleTimes | None,
    stimulus: Samples | None,
    activity: Samples | Sequence[Samples] | None,
    uncertainty: Uncertainty | None,
) -> list[RecordedCell]:
    """`activity` has the shape [time] for one cell, or [cell, time] for several under the same stimulus."""
    if time is None or stimulus is None or activity is None:
        raise InputError("There is nothing to fit. Give a file, or all of time=, stimulus= and activity=.")
    shared_stimulus = Track.of_arrays("stimulus", time, stimulus)
    activities = as_numbers("activity", activity)
    uncertainties = None if uncertainty is None else _for_each_sample(uncertainty, activities.shape)

    def cell(name: str, source: str, values: np.ndarray, doubts: np.ndarray | None) -> RecordedCell:
        measured = shared_stimulus.with_values(source, values)
        stated = None if doubts is None else shared_stimulus.with_values("uncertainty", doubts)
        return RecordedCell(name, shared_stimulus, measured, stated, notes_on_times(measured))

    if activities.ndim != 2:
        return [cell("", "activity", activities, uncertainties)]
    cells = []
    for row, values in enumerate(activities):
        doubts = None if uncertainties is None else uncertainties[row]
        cells.append(cell(f"cell {row + 1}", f"activity[{row}]", values, doubts))
    return cells


def notes_on_times(track: Track) -> list[str]:
    """If they were given as dates or as lengths of time, and not as numbers."""
    times = track.time[~np.isnan(track.time)]
    if not track.time_unit or len(times) == 0:
        return []
    span = f"{counted(len(times), 'row')}, from {times.min():.12g} to {times.max():.12g} s"
    since = " since the first" if track.zero else ""
    return [f"The times were turned into seconds{since}: {span}."]


def _for_each_sample(uncertainty: Uncertainty, shape: tuple[int, ...]) -> np.ndarray:
    """One number serves for all samples, and one row for all cells."""
    given = as_numbers("uncertainty", uncertainty)
    last_axes = shape[len(shape) - given.ndim :]
    if given.shape != last_axes:
        raise InputError("uncertainty does not fit the activity. Give one number, or one for each sample.")
    return np.broadcast_to(given, shape)
