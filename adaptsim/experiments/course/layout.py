"""Laying out a time course: which stimulus was meant, how long it runs, and when it reports."""

import math
import os
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.base.checks import InputError, check_limit, shown
from adaptsim.base.disk import FileName
from adaptsim.base.setting import Setting, WholeNumber
from adaptsim.base.sheet import Frame, Hints, is_frame
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.function import FunctionOfTime
from adaptsim.model.stimuli.protocol import TIMES, ChangingStimulus
from adaptsim.model.stimuli.schedule import MOST_SAMPLES, SAMPLES_PER_CYCLE, Schedule
from adaptsim.model.stimuli.shapes import SHAPES, Stimulus
from adaptsim.model.stimuli.track import as_times
from adaptsim.recordings.roles import ColumnChoices
from adaptsim.recordings.stimulus import read_recording, recording_of_arrays, recording_of_frame
from adaptsim.walkers.forecast.relaxation import recovery_time

SAMPLES = Setting(
    "samples", "points in time of a time course", WholeNumber(8, MOST_SAMPLES), automatic="400 or more"
)

_USUAL_SAMPLES = 400  # a smooth curve on any screen
_MOST_FOR_RESPONSES = 20_000  # a long run gets a sample for each response time of a, up to this many
_MOST_BRIEF_PIECES = 100  # with more pieces than this, nobody looks at a single one
_SAMPLES_IN_BRIEF_PIECE = 8
_BRIEF_RESPONSE_TIMES = 4  # a has not come to rest within this many
_CLEARED = 0.6  # of a brief piece, to each side of its middle: no even sample crowds its own
_ROUNDING = 1e-12  # of the duration

# A shape or its name, the name of a file, a function of time, a table, or the two arrays (time, s).
StimulusLike = ChangingStimulus | FileName | Callable[[float], float] | Sequence[ArrayLike] | Frame


def checked_stimulus(stimulus: StimulusLike, columns: ColumnChoices, hints: Hints) -> ChangingStimulus:
    """Whatever a user may give as a stimulus. From here on, its kind does not matter."""
    if isinstance(stimulus, os.PathLike) or (isinstance(stimulus, str) and _names_a_file(stimulus)):
        return read_recording(stimulus, columns, hints)
    is_two_rows = isinstance(stimulus, np.ndarray) and stimulus.ndim == 2 and len(stimulus) == 2
    if is_frame(stimulus) and not (is_two_rows and hints.along is None):
        return recording_of_frame(stimulus, columns, hints)
    if any(choice is not None for choice in columns.values()) or hints != Hints():
        raise InputError(
            "A column is that of a recording, and so is a way to read it. Give the name of its file as the "
            "stimulus."
        )
    if isinstance(stimulus, ChangingStimulus):
        return stimulus
    if isinstance(stimulus, str):
        return Stimulus(stimulus)
    if callable(stimulus):
        return FunctionOfTime(stimulus)
    if isinstance(stimulus, tuple | list | np.ndarray) and np.iterable(stimulus) and len(stimulus) == 2:
        time, s = stimulus
        return recording_of_arrays(time, s)
    raise InputError(
        f"stimulus = {shown(stimulus)} is not a stimulus. Use Stimulus('step'), a function of time, the name "
        "of a file, a table, or two arrays (time, s)."
    )


def _names_a_file(name: str) -> bool:
    """A misspelt shape is not taken for a file that is missing."""
    is_shape = name.strip().lower() in SHAPES
    return not is_shape and ("." in name or os.path.exists(name))


def laid_out(model: Model, stimulus: ChangingStimulus, duration: float | None) -> tuple[Model, Schedule]:
    """The model at the stimulus that it starts from, and what follows."""
    at_rest = model.replace(s=stimulus.resting_level(model.s))
    if duration is None:
        duration = stimulus.usual_duration(at_rest, recovery_time)
    return at_rest, stimulus.schedule(at_rest, duration)


def asks_for_recorded(times: ArrayLike | None) -> bool:
    return isinstance(times, str) and TIMES.check(times) == "recorded"


def reporting_times(
    model: Model, stimulus: ChangingStimulus, schedule: Schedule, samples: int | None, times: ArrayLike | None
) -> np.ndarray:
    """The times that the user wants, on the stimulus's own clock."""
    samples = SAMPLES.check(samples)
    wants_even = times is None or (isinstance(times, str) and not asks_for_recorded(times))
    if wants_even and samples:
        return stimulus.origin + np.linspace(0, schedule.duration, samples + 1)
    if wants_even:
        return stimulus.origin + _usual_times(model, schedule)
    if samples:
        raise InputError("samples and times both say when to report. Give only one of them.")
    if asks_for_recorded(times):
        recorded = stimulus.recorded_times()
        times = recorded[recorded - stimulus.origin <= schedule.duration]
    wanted = as_times("times", times)
    if wanted.zero:
        raise InputError("times are dates. Give the time since the first row of the stimulus, or 'recorded'.")
    return _checked_times(wanted.time, stimulus.origin, schedule.duration)


def _checked_times(times: np.ndarray, origin: float, duration: float) -> np.ndarray:
    is_list = times.ndim == 1 and times.size > 0
    inside = (times >= origin) & (times - origin <= duration * (1 + _ROUNDING))
    if not (is_list and inside.all() and (np.diff(times) > 0).all()):
        raise InputError(
            f"times must be a list that rises, from {origin:g} to {origin + duration:g} at most. "
            "Sort it, or use a longer duration."
        )
    check_limit("The number of times", len(times), MOST_SAMPLES + 1, "Ask for fewer, or for even times.")
    return times


def _usual_times(model: Model, schedule: Schedule) -> np.ndarray:
    """Even times, close enough to show each cycle and each fast response."""
    samples = max(_USUAL_SAMPLES, SAMPLES_PER_CYCLE * schedule.cycles)
    if schedule.shape not in ("sine", "ramp"):  # those have no jumps, and so no fast responses
        samples = max(samples, min(schedule.duration * model.omega_a, _MOST_FOR_RESPONSES))
    time = np.linspace(0, schedule.duration, math.ceil(samples) + 1)
    if schedule.cycles or len(schedule.breaks) >= _MOST_BRIEF_PIECES:
        return time
    return _with_brief_pieces(time, model, schedule)


def _with_brief_pieces(time: np.ndarray, model: Model, schedule: Schedule) -> np.ndarray:
    """A piece of the stimulus that would slip between the even times gets samples of its own."""
    spacing = time[1]
    brief = max(_SAMPLES_IN_BRIEF_PIECE * spacing, _BRIEF_RESPONSE_TIMES / model.omega_a)
    for start, end in pairwise(schedule.breaks[:-1]):
        length = end - start
        if end > schedule.onset and length < brief:
            is_clear = np.abs(time - (start + end) / 2) > _CLEARED * length
            time = np.union1d(time[is_clear], np.linspace(start, end, _SAMPLES_IN_BRIEF_PIECE + 1))
    return time
