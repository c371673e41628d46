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
_WORDS_FOR_CELL = {"cell", "zelle", "trace", "roi"}
# Cells that are recorded together repeat half of the times or more. One cell does so only at its jumps.
_MOST_REPEATED_TIMES = 1 / 4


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
    columns = file.roles["activity"]
    file.pair_times()
    tracks = _tracks_in(file, sources)
    activities = [tracks[index] for index in columns]
    names = [file.sheet.names[index] for index in columns]
    _doubt_labels(file, activities[0].time)
    notes = _notes_on(file, sources)

    stimulus_file = file
    if sources.stimulus_file:
        stimulus_file = _file_beside(sources.stimulus_file, "stimulus", sources)
        partners, stimuli = _stimuli_in(stimulus_file, names, activities)
        notes.append(stimulus_file.account(["stimulus"]))
    else:
        partners = file.partners("stimulus", names, columns)
        align = on_clock_of if partners[0] in file.own_times else _in_rows_of
        stimuli = list(map(align, activities, [tracks[index] for index in partners]))
    if sources.uncertainty_file:
        other = _file_beside(sources.uncertainty_file, "uncertainty", sources)
        uncertainties = _uncertainties_in(other, activities)
        notes.append(other.account(["uncertainty"]))
    else:
        stated = [tracks[index] for index in file.roles["uncertainty"]]
        uncertainties = list(map(_in_rows_of, activities, stated))

    cells = []
    for position, (index, activity) in enumerate(zip(columns, activities, strict=True)):
        uncertainty = as_share(uncertainties[position], activity.unit) if uncertainties else None
        name = harmless(file.sheet.label(index))
        note = harmless(" ".join(notes + _pairing(file, index, stimulus_file, partners[position])))
        cells.append(RecordedCell(name, stimuli[position], as_share(activity), uncertainty, [note]))
    return cells


def _tracks_in(file: RecordingFile, sources: Sources) -> dict[int, Track]:
    """The activities, and whatever has no file of its own."""
    wanted = list(file.roles["activity"])
    if not sources.uncertainty_file:
        file.settle_uncertainties()
        wanted += file.roles["uncertainty"]
    if not sources.stimulus_file:
        wanted += file.roles["stimulus"]
    return file.tracks(wanted)


def _in_rows_of(activity: Track, other: Track) -> Track:
    """A column without times of its own has those of the activity in the same row."""
    return replace(other, time=activity.time, time_unit=activity.time_unit, zero=activity.zero)


def _pairing(file: RecordingFile, activity: int, stimulus_file: RecordingFile, stimulus: int) -> list[str]:
    """The note on which time and stimulus this activity got, if there was a choice."""
    if not file.own_times and len(stimulus_file.roles["stimulus"]) == 1:
        return []
    partner = stimulus_file.sheet.label(stimulus)
    if file.own_times:
        partner = f"{file.sheet.label(file.own_times[activity])} and {partner}"
    return [f"Paired: {file.sheet.label(activity)} with {partner}."]


def _doubt_labels(file: RecordingFile, time: np.ndarray) -> None:
    """Labels mark events or frames if each row has its own, or if time runs on and none is called a cell."""
    if not file.roles["cell"] or file.was_chosen("cell"):
        return
    intervals = np.diff(time[~np.isnan(time)])
    repeats = np.count_nonzero(intervals == 0)
    runs_on = (intervals >= 0).all() and repeats <= _MOST_REPEATED_TIMES * len(intervals)
    for index in list(file.roles["cell"]):
        column = file.sheet.columns[index]
        label_count = len(set(column.cells))
        says_cell = _WORDS_FOR_CELL.intersection(words_of(column.name))
        if label_count == len(column.cells) or (runs_on and label_count > 1 and not says_cell):
            file.roles["cell"].remove(index)
            file.sheet.notes.append(
                f"The labels in {file.sheet.label(index)} were not taken for cells (--cell-column)."
            )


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


def _stimuli_in(
    file: RecordingFile, names: list[str], activities: list[Track]
) -> tuple[list[int], list[Track]]:
    """For each activity of these names, the column of its stimulus, and that stimulus on its clock."""
    file.roles["stimulus"] = file.roles["stimulus"] or file.spare
    partners = file.partners("stimulus", names)
    tracks = file.tracks(file.roles["stimulus"])
    stimuli = [file.held_to_the_end(tracks[index]) for index in partners]
    return partners, list(map(on_clock_of, activities, stimuli))


def _uncertainties_in(file: RecordingFile, activities: list[Track]) -> list[Track]:
    """One for each activity. In a file of their own, they may bear the activities' names, or any others."""
    indices = file.roles["uncertainty"] or file.roles["activity"] or file.spare
    if len(indices) != len(activities):
        raise file.unclear("uncertainty")
    file.roles["uncertainty"] = indices
    tracks = file.tracks(indices)
    return list(map(at_times_of, activities, [tracks[index] for index in indices]))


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
