"""From a file, a table or two arrays to a stimulus that can be played, with a note on how it was read."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.base.disk import FileName, as_path, harmless
from adaptsim.base.sheet import Frame, Hints
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.track import Track
from adaptsim.recordings.file import RecordingFile, as_share
from adaptsim.recordings.from_arrays import notes_on_times
from adaptsim.recordings.roles import ColumnChoices


def read_recording(path: FileName, columns: ColumnChoices, hints: Hints) -> Recording:
    path = as_path(path)
    return _recording_in(RecordingFile.read(path, columns, hints), path.name)


def recording_of_frame(frame: Frame, columns: ColumnChoices, hints: Hints) -> Recording:
    return _recording_in(RecordingFile.of_frame(frame, columns, hints), name="")


def recording_of_arrays(time: ArrayLike, s: ArrayLike) -> Recording:
    stimulus = Track.of_arrays("stimulus", time, s)
    reading = " ".join([*notes_on_times(stimulus), *_notes_on_gaps(stimulus, None)])
    return replace(Recording.of(stimulus), reading=reading)


def _recording_in(file: RecordingFile, name: str) -> Recording:
    """With the activity beside the stimulus, if the file names one."""
    file.settle_time(["stimulus"])
    in_usual_order = not any(file.sheet.names) and len(file.spare) == 2  # time, stimulus, activity
    index = file.settle("stimulus") if in_usual_order else file.settle_without_guessing("stimulus")
    if len(file.roles["activity"]) != 1:
        file.roles["activity"] = []
    tracks = file.tracks([index, *file.roles["activity"]])
    stimulus = file.held_to_the_end(tracks[index])
    activity = as_share(tracks[file.settle("activity")]) if file.roles["activity"] else None
    notes = [file.account(["stimulus", "activity"]), *_notes_on_gaps(tracks[index], activity)]
    return replace(Recording.of(stimulus, activity, name), reading=harmless(" ".join(notes)))


def _notes_on_gaps(stimulus: Track, activity: Track | None) -> list[str]:
    is_timed = ~np.isnan(stimulus.time)
    is_known = ~np.isnan(stimulus.value)
    has_begun = np.logical_or.accumulate(is_known)
    counts = {
        "Rows before the first stimulus were left out": np.sum(is_timed & ~has_begun),
        "Rows without a stimulus keep its last value": np.sum(is_timed & has_begun & ~is_known),
    }
    if activity is not None:
        counts["Rows without an activity"] = np.sum(is_timed & np.isnan(activity.value))
    return [f"{what}: {count}." for what, count in counts.items() if count]
