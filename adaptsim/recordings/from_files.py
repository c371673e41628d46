"""From files to the cells that they record, or to a stimulus that can be played."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from adaptsim.base.disk import FileName, harmless
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.track import Track
from adaptsim.recordings.clocks import at_times_of, on_clock_of, rows_of
from adaptsim.recordings.file import RecordingFile
from adaptsim.recordings.recorded_cell import RecordedCell
from adaptsim.recordings.roles import ROLES, ColumnChoices, words_of

_BARE_ENDING = re.compile(r"\.\w+")
_PER_CENT = 100
_RAW_RATIO = "A raw ratio gives a wrong hill: it must first be scaled from 0 (all off) to 1 (all on)."


@dataclass(frozen=True)
class Sources:
    """What the user has said about where each quantity is.

    A file may be a bare ending, such as ".stim". It then names the activity's file with that ending.
    """

    columns: ColumnChoices
    stimulus_file: FileName | None = None
    uncertainty_file: FileName | None = None

    def roles_of_main_file(self) -> list[str]:
        """Those that have no file of their own."""
        own_files = {"stimulus": self.stimulus_file, "uncertainty": self.uncertainty_file}
        return [role for role in ROLES if not own_files.get(role)]


def read_recording(path: FileName, columns: ColumnChoices) -> Recording:
    """A stimulus, with the activity beside it if the file names one."""
    file = RecordingFile.read(path, columns)
    file.settle("time")
    in_usual_order = not any(file.sheet.names) and len(file.spare) == 2  # time, stimulus, activity
    stimulus = file.settle("stimulus") if in_usual_order else file.settle_without_guessing("stimulus")
    if len(file.roles["activity"]) != 1:
        return Recording.of(file.tracks([stimulus])[stimulus], name=file.path.name)
    activity = file.settle("activity")
    tracks = file.tracks([stimulus, activity])
    return Recording.of(tracks[stimulus], _as_share(tracks[activity]), file.path.name)


def cells_of_files(paths: Sequence[FileName], sources: Sources) -> list[RecordedCell]:
    """Where several files hold several cells, a cell's name begins with that of its file."""
    cells = []
    for path in paths:
        in_file = _cells_of_file(path, sources)
        if len(paths) > 1 and len(in_file) > 1:
            in_file = [replace(cell, name=f"{os.path.basename(path)} {cell.name}") for cell in in_file]
        cells += in_file
    return cells


def _cells_of_file(path: FileName, sources: Sources) -> list[RecordedCell]:
    """One for each column of activities, and for each label in a column of cells."""
    choices = {role: sources.columns.get(role) for role in sources.roles_of_main_file()}
    file = RecordingFile.read(path, choices)
    file.settle_for_fit(with_stimulus=not sources.stimulus_file)
    by_column = _cells_of_columns(file, sources)
    if not file.roles["cell"]:
        return by_column
    labelled_rows = _rows_of_each_label(file)
    cells = []
    for cell in by_column:
        for label, rows in labelled_rows.items():
            name = label if len(by_column) == 1 else f"{label} {cell.name}"
            cells.append(_part_of(cell, rows, harmless(name), shares_stimulus=bool(sources.stimulus_file)))
    return cells


def _cells_of_columns(file: RecordingFile, sources: Sources) -> list[RecordedCell]:
    """One for each column of activities, with what the other files add to it."""
    wanted = list(file.roles["activity"])
    if not sources.uncertainty_file:
        file.settle_uncertainties()
        wanted += file.roles["uncertainty"]
    if not sources.stimulus_file:
        wanted.append(file.settle("stimulus"))
    tracks = file.tracks(wanted)
    activities = [tracks[index] for index in file.roles["activity"]]
    notes = _notes_on(file, sources)

    if sources.stimulus_file:
        other = _file_beside(file, sources.stimulus_file, "stimulus", sources.columns)
        stimulus = _stimulus_in(other, activities[0])
        notes.append(other.account(["time", "stimulus"]))
    else:
        stimulus = tracks[file.settle("stimulus")]
    if sources.uncertainty_file:
        other = _file_beside(file, sources.uncertainty_file, "uncertainty", sources.columns)
        uncertainties = _uncertainties_in(other, activities)
        notes.append(other.account(["time", "uncertainty"]))
    else:
        uncertainties = [tracks[index] for index in file.roles["uncertainty"]]

    cells = []
    for position, (name, activity) in enumerate(zip(_names_of_cells(file), activities, strict=True)):
        uncertainty = _as_share(uncertainties[position], activity.unit) if uncertainties else None
        note = harmless(" ".join(notes))
        cells.append(RecordedCell(name, stimulus, _as_share(activity), uncertainty, [note]))
    return cells


def _names_of_cells(file: RecordingFile) -> list[str]:
    """A cell is named after its column, or after its file if it has that to itself."""
    indices = file.roles["activity"]
    if len(indices) == 1:
        return [harmless(file.path.name)]
    return [harmless(file.sheet.label(index)) for index in indices]


def _notes_on(file: RecordingFile, sources: Sources) -> list[str]:
    notes = [file.account(sources.roles_of_main_file())]
    if any("ratio" in words_of(file.sheet.columns[index].name) for index in file.roles["activity"]):
        notes.append(_RAW_RATIO)
    return notes


def _as_share(track: Track, assumed_unit: str = "") -> Track:
    """Percentages become shares of 1. The assumed unit counts if the track states none."""
    if (track.unit or assumed_unit) == "%":
        return replace(track, value=track.value / _PER_CENT)
    return track


def _file_beside(main: RecordingFile, path: FileName, role: str, columns: ColumnChoices) -> RecordingFile:
    """A file that holds the time and this one role."""
    if isinstance(path, str) and _BARE_ENDING.fullmatch(path):
        path = main.path.with_suffix(path)
    file = RecordingFile.read(path, {role: columns.get(role)})
    file.settle("time")
    return file


def _stimulus_in(file: RecordingFile, activity: Track) -> Track:
    index = file.settle_without_guessing("stimulus")
    return on_clock_of(activity, file.tracks([index])[index])


def _uncertainties_in(file: RecordingFile, activities: list[Track]) -> list[Track]:
    """One for each activity. In a file of their own, they may bear the activities' names, or any others."""
    indices = file.roles["uncertainty"] or file.roles["activity"] or file.spare
    if len(indices) != len(activities):
        raise file.unclear("uncertainty")
    file.roles["uncertainty"] = indices
    tracks = file.tracks(indices)
    return [at_times_of(activities[0], tracks[index]) for index in indices]


def _rows_of_each_label(file: RecordingFile) -> dict[str, np.ndarray]:
    """A label holds for the rows below it that have none."""
    rows: dict[str, list[int]] = {}
    label = ""
    for row, written in enumerate(file.sheet.columns[file.settle("cell")].cells):
        label = written or label
        rows.setdefault(label, []).append(row)
    return {label: np.array(rows[label]) for label in rows}


def _part_of(cell: RecordedCell, rows: np.ndarray, name: str, shares_stimulus: bool) -> RecordedCell:
    """The cell that these rows record. A shared stimulus, from a file of its own, stays whole."""
    stimulus = cell.stimulus if shares_stimulus else rows_of(cell.stimulus, rows)
    uncertainty = None if cell.uncertainty is None else rows_of(cell.uncertainty, rows)
    return RecordedCell(name, stimulus, rows_of(cell.activity, rows), uncertainty, cell.notes)
