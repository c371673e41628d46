"""From files, or from the table of a program, to the cells that they record."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from adaptsim.base.disk import FileName, as_path, harmless
from adaptsim.base.sheet import Frame, Hints
from adaptsim.model.stimuli.track import Track
from adaptsim.recordings.clocks import at_times_of, on_clock_of, rows_of
from adaptsim.recordings.file import RecordingFile, as_share
from adaptsim.recordings.partners import files_named, partners_of
from adaptsim.recordings.recorded_cell import RecordedCell
from adaptsim.recordings.roles import ROLES, ColumnChoices, words_of

_RAW_RATIO = "A raw ratio gives a wrong hill: it must first be scaled from 0 (all off) to 1 (all on)."


@dataclass(frozen=True)
class Sources:
    """What the user has said about where each quantity is, and how it is written.

    For a batch, a file may also be an ending, a folder or a pattern: see `partners_of`.
    """

    columns: ColumnChoices
    stimulus_file: FileName | None = None
    uncertainty_file: FileName | None = None
    hints: Hints = Hints()

    def roles_of_main_file(self) -> list[str]:
        """Those that have no file of their own. Durations go with the stimulus."""
        own_files = {
            "stimulus": self.stimulus_file,
            "duration": self.stimulus_file,
            "uncertainty": self.uncertainty_file,
        }
        return [role for role in ROLES if not own_files.get(role)]

    def columns_of_main_file(self) -> ColumnChoices:
        return {role: self.columns.get(role) for role in self.roles_of_main_file()}


def cells_of_files(names: Sequence[FileName], sources: Sources) -> list[RecordedCell]:
    """Where several files hold several cells, a cell's name begins with that of its file."""
    paths = files_named(names)
    stimulus_files = partners_of(paths, sources.stimulus_file, "stimulus")
    uncertainty_files = partners_of(paths, sources.uncertainty_file, "uncertainty")
    namesakes = Counter(path.name for path in set(paths))
    cells = []
    for path, stimulus_file, uncertainty_file in zip(paths, stimulus_files, uncertainty_files, strict=True):
        own_sources = replace(sources, stimulus_file=stimulus_file, uncertainty_file=uncertainty_file)
        file = RecordingFile.read(path, sources.columns_of_main_file(), sources.hints)
        name = path.name if namesakes[path.name] == 1 else path.as_posix()
        in_file = _cells_in(file, harmless(name), own_sources)
        if len(paths) > 1 and len(in_file) > 1:
            in_file = [replace(cell, name=harmless(f"{name} {cell.name}")) for cell in in_file]
        cells += in_file
    return cells


def cells_of_frame(frame: Frame, sources: Sources) -> list[RecordedCell]:
    file = RecordingFile.of_frame(frame, sources.columns_of_main_file(), sources.hints)
    return _cells_in(file, "", sources)


def _cells_in(file: RecordingFile, name: str, sources: Sources) -> list[RecordedCell]:
    """One for each column of activities, and for each label in a column of cells. A lone one gets `name`."""
    file.settle_for_fit(with_stimulus=not sources.stimulus_file)
    by_column = _cells_of_columns(file, sources)
    if len(by_column) == 1:
        by_column = [replace(by_column[0], name=name)]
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
    """One for each column of activities, and named after it, with what the other files add to it."""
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
        other = _file_beside(sources.stimulus_file, "stimulus", sources)
        stimulus = _stimulus_in(other, activities[0])
        notes.append(other.account(["stimulus"]))
    else:
        stimulus = tracks[file.settle("stimulus")]
    if sources.uncertainty_file:
        other = _file_beside(sources.uncertainty_file, "uncertainty", sources)
        uncertainties = _uncertainties_in(other, activities)
        notes.append(other.account(["uncertainty"]))
    else:
        uncertainties = [tracks[index] for index in file.roles["uncertainty"]]

    cells = []
    for position, (index, activity) in enumerate(zip(file.roles["activity"], activities, strict=True)):
        uncertainty = as_share(uncertainties[position], activity.unit) if uncertainties else None
        name = harmless(file.sheet.label(index))
        note = harmless(" ".join(notes))
        cells.append(RecordedCell(name, stimulus, as_share(activity), uncertainty, [note]))
    return cells


def _notes_on(file: RecordingFile, sources: Sources) -> list[str]:
    notes = [file.account(sources.roles_of_main_file())]
    if any("ratio" in words_of(file.sheet.columns[index].name) for index in file.roles["activity"]):
        notes.append(_RAW_RATIO)
    return notes


def _file_beside(name: FileName, role: str, sources: Sources) -> RecordingFile:
    """A file that holds the time and this one role. It is named with its folder, as a namesake must be."""
    roles = [role, "duration"] if role == "stimulus" else [role]
    path = as_path(name)
    file = RecordingFile.read(path, {each: sources.columns.get(each) for each in roles}, sources.hints)
    file.name = Path(path.parent.name, path.name).as_posix()
    file.settle_time([role])
    return file


def _stimulus_in(file: RecordingFile, activity: Track) -> Track:
    index = file.settle_without_guessing("stimulus")
    return on_clock_of(activity, file.held_to_the_end(file.tracks([index])[index]))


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
