"""Reading recordings: which column is what, and which files belong together."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, nearest, shown
from adaptsim.base.disk import as_path, harmless, read_text
from adaptsim.base.documents import located
from adaptsim.base.machine import shell_word
from adaptsim.base.sheet import Sheet
from adaptsim.fitting.data import Cell
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.track import Track

EXAMPLE = Path(__file__).with_name("example.csv")
# A name is tried against each in turn, so that "activity error" is an uncertainty, and "time s" a time.
_NAMES = {
    "uncertainty": r"\b(s ?d|s ?e ?m?|std\w*|stan\w* (dev|err)\w*|sigma|err|errors?|uncert\w*|fehler)\b",
    "ignored": r"^(frames?|index|rows?|unnamed.*|no?|nr|samples?|format version|fitted|residuals?)$",
    "time": r"^(t|times?|zeit|temps|tiempo|tempo|sec|seconds?|min|minutes?)\b|\b(time\w*|elapsed|clock)\b",
    "cell": r"^(cell|zelle|trace|roi)? ?(id|name|label)$|^(cell|zelle|trace|roi)( no| nr| number)?$",
    "activity": r"^(mean )?a\b|\b(a[ck]ti?v\w*|act|fret|response|signal|meas|measured|output)\b",
    "stimulus": r"^[slc]\b|\b(stim\w*|ligand|[ck]on[cz]\w*|attractant|input|dose|(me)?asp\w*|serine)\b",
}
ROLES = ("time", "stimulus", "activity", "uncertainty", "cell")
_SECONDS = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}
_TIME_UNITS = {
    "ms": "ms|msecs?|milliseconds?",
    "s": "s|secs?|seconds?",
    "min": "min(ute)?s?",
    "h": "h|hrs?|hours?",
}
Columns = dict[str, Any]  # for some of the ROLES, the name or the number (from 1) of a column


@dataclass(frozen=True)
class _File:
    """A sheet, and the roles that its columns have by their names or by the user's choice."""

    path: Path
    sheet: Sheet
    roles: dict[str, list[int]]
    spare: list[int]  # columns of numbers that have no role yet

    @classmethod
    def read(cls, path: Any, chosen: Columns) -> "_File":
        text, note = read_text(path := as_path(path))
        with located(path, "", note):
            sheet = Sheet.of(text)
            roles = {role: _chosen(sheet, role, names) for role, names in chosen.items() if names is not None}
            spare, taken = list[int](), {at for each in roles.values() for at in each}
            named: dict[str, list[int]] = {role: [] for role in _NAMES}
            for at, name in enumerate(sheet.names):
                role = next((role for role in _NAMES if re.search(_NAMES[role], _words(name))), None)
                if at in taken or not any(sheet.columns[at]):
                    continue
                if role in ("time", "cell") or sheet.holds_numbers(at):
                    (named[role] if role else spare).append(at)
        return cls(path, sheet, {role: _plainest(sheet, role, named[role]) for role in named} | roles, spare)

    def one(self, role: str) -> int:
        """The column of this role, or else the first that has none."""
        if not self.roles[role] and self.spare:
            self.roles[role] = [self.spare.pop(0)]
        if len(self.roles[role]) != 1:
            raise self.unclear(role)
        return self.roles[role][0]

    def only(self, role: str) -> int:
        """The same, where taking the first of several would be a guess."""
        if not self.roles[role] and len(self.spare) > 1:
            raise self.unclear(role)
        return self.one(role)

    def unclear(self, role: str) -> InputError:
        labels = [name or str(at) for at, name in enumerate(self.sheet.names, 1)]
        return InputError(
            f"{self.path}: it is not clear which column holds the {role}. Give its name or number with "
            f"--{role}-column ({role}_column=...). The columns are: {harmless(', '.join(labels[:12]))}"
            f"{', ...' if len(labels) > 12 else ''}."
        )

    def tracks(self, columns: Sequence[int]) -> list[Track]:
        sheet, clock = self.sheet, self.one("time")
        with located(self.path, ""):
            time, *values = sheet.read([clock, *columns])
        for at in set(columns) & set(self.roles["stimulus"]):
            if re.search(r"\b(log|ln|lg)\b", _words(f"{sheet.names[at]} {sheet.units[at]}")):
                raise InputError(
                    f"{self.path}: by its name or unit, {shown(sheet.label(at))} holds logarithms. Give the "
                    "concentration itself, since the model takes the logarithm."
                )
        lines, words = np.array(sheet.lines), _words(sheet.units[clock] or sheet.names[clock]).split()
        unit = next(
            (unit for unit, ways in _TIME_UNITS.items() if words and re.fullmatch(ways, words[-1])), None
        )
        return [
            Track(str(self.path), time, each, lines, unit or sheet.units[clock], sheet.units[at])
            for at, each in zip(columns, values, strict=True)
        ]

    def account(self, *roles: str) -> str:
        used = [
            f"{role} from {self.sheet.label(found[0]) if len(found) == 1 else f'{len(found)} columns'}"
            for role in roles
            if (found := self.roles[role])
        ]
        return f"{self.path.name}: {', '.join(used)}."


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower()))


def _plainest(sheet: Sheet, role: str, columns: list[int]) -> list[int]:
    """Elapsed is more surely the time than T is, and Activity the activity than FRET or Activity low."""
    words = {at: _words(sheet.names[at]) for at in columns}
    if role in ("time", "stimulus"):
        columns = [at for at in columns if len(words[at]) > 1] or columns
    if role != "uncertainty" and role in words.values():
        columns = [at for at in columns if re.fullmatch(rf"{role}( \d+)?", words[at])]
    return columns


def _chosen(sheet: Sheet, role: str, names: Any) -> list[int]:
    """A name wins over a number, since columns may be named by numbers."""
    known = [name.lower() for name in sheet.names]
    if isinstance(names, str):
        names = [names] if names.lower() in known else names.split(",")
    columns = []
    for name in names if isinstance(names, list | tuple) else [names]:
        bare = re.sub(r"\s*[(\[].*", "", str(name)).strip().lower()
        if bare and bare in known:
            columns.append(known.index(bare))
        elif re.fullmatch(r"\d{1,9}", bare) and 1 <= int(bare) <= len(known):
            columns.append(int(bare) - 1)
        elif bare != "none":
            advice = f" Or give its name. {nearest(name, filter(None, sheet.names))}" if any(known) else ""
            raise InputError(
                f"There is no column {shown(name)} for the {role}. Give a number from 1 to "
                f"{len(known)}.{advice}"
            )
    return columns


def read_recording(path: Any, columns: Columns) -> Recording:
    """A stimulus, with the activity beside it if the file names one."""
    file = _File.read(path, columns)
    file.one("time")
    in_order = not any(file.sheet.names) and len(file.spare) == 2  # time, stimulus, activity
    stimulus = file.one("stimulus") if in_order else file.only("stimulus")
    beside = file.roles["activity"] if len(file.roles["activity"]) == 1 else []
    given, *measured = file.tracks([stimulus, *beside])
    return Recording.of(given, _as_share(measured[0]) if measured else None, file.path.name)


def read_cells(path: Any, stimulus_file: Any, uncertainty_file: Any, columns: Columns) -> list[Cell]:
    """Every cell in a file: one for each column of activities, or for each label in a column of cells."""
    apart = {
        role: each for role, each in (("stimulus", stimulus_file), ("uncertainty", uncertainty_file)) if each
    }
    file = _File.read(path, {role: names for role, names in columns.items() if role not in apart})
    activities = _activity_columns(file, stimulus_apart="stimulus" in apart)
    doubts = [] if "uncertainty" in apart else _uncertainty_columns(file, activities)
    file.roles["uncertainty"] = doubts
    tracks = file.tracks([*activities, *doubts, *([] if stimulus_file else [file.one("stimulus")])])
    measured, stated = tracks[: len(activities)], tracks[len(activities) :][: len(doubts)]
    stimulus, notes = tracks[-1], [file.account(*(role for role in ROLES if role not in apart))]
    if any("ratio" in _words(file.sheet.names[at]).split() for at in activities):
        notes.append(
            "A raw ratio gives a wrong hill: it must first be scaled from 0 (all off) to 1 (all on)."
        )
    if stimulus_file:
        other = _beside(file, stimulus_file, "stimulus", columns)
        stimulus = _on_clock_of(measured[0], other.tracks([other.only("stimulus")])[0])
        notes.append(other.account("time", "stimulus"))
    if uncertainty_file:
        other = _beside(file, uncertainty_file, "uncertainty", columns)
        found = other.roles["uncertainty"] = (
            other.roles["uncertainty"] or other.roles["activity"] or other.spare
        )
        if len(found) != len(measured):
            raise other.unclear("uncertainty")
        stated = [_at_times_of(measured[0], track) for track in other.tracks(found)]
        notes.append(other.account("time", "uncertainty"))
    cells: list[Cell] = []
    for index, activity in enumerate(measured):
        name = file.path.name if len(measured) == 1 else file.sheet.label(activities[index])
        doubt = (
            _as_share(replace(stated[index], unit=stated[index].unit or activity.unit)) if stated else None
        )
        cell = Cell(harmless(name), stimulus, _as_share(activity), doubt, [harmless(" ".join(notes))])
        cells += (
            _by_label(file, cell, bool(stimulus_file), len(measured) > 1) if file.roles["cell"] else [cell]
        )
    return cells


def _activity_columns(file: _File, stimulus_apart: bool) -> list[int]:
    """Columns that no name explains count in the order time, stimulus, activity."""
    roles, named = file.roles, any(file.roles[role] for role in ROLES)
    file.one("time")
    if not (stimulus_apart or roles["stimulus"]):
        if len(file.spare) + bool(roles["activity"] or roles["cell"]) < 2:
            sibling = file.path.with_suffix(".stim")
            raise InputError(
                f"{file.path} has no column for the stimulus beside time and activity. Name the file that "
                f"has it, as in --stimulus-file {shell_word(sibling)} (stimulus_file=...)."
            )
        if len(file.spare) + bool(roles["activity"]) > 2:
            raise file.unclear("stimulus")
        file.one("stimulus")
    if not roles["activity"]:
        if not (named or len(file.spare) == 1):
            raise file.unclear("activity")
        roles["activity"] = file.spare
        if not file.spare:  # so the column "cell" is no label
            roles["activity"], roles["cell"] = roles["cell"], []
    if not roles["activity"]:
        raise file.unclear("activity")
    return roles["activity"]


def _uncertainty_columns(file: _File, activities: list[int]) -> list[int]:
    """One for each activity: if they are not as many, the one that follows it."""
    found = file.roles["uncertainty"]
    if len(found) in (0, len(activities)):
        return found
    if all(at + 1 in found for at in activities):
        return [at + 1 for at in activities]
    raise InputError(
        f"{file.path} has {len(activities)} columns of activities and {len(found)} of uncertainties. Name as "
        "many with --activity-column as with --uncertainty-column, or give --uncertainty-column none."
    )


def _beside(file: _File, path: Any, role: str, columns: Columns) -> _File:
    """A bare ending, such as .stim, names the file that differs only in that."""
    if isinstance(path, str) and re.fullmatch(r"\.\w+", path):
        path = file.path.with_suffix(path)
    other = _File.read(path, {role: columns.get(role)})
    other.one("time")
    return other


def _as_share(track: Track) -> Track:
    return replace(track, value=track.value / 100) if track.unit == "%" else track


def _on_clock_of(activity: Track, other: Track) -> Track:
    ours, theirs = activity.time_unit, other.time_unit
    if ours == theirs or not (ours and theirs):
        return other
    if not {ours, theirs} <= _SECONDS.keys():
        raise InputError(
            f"{activity.source} counts time in {shown(ours)}, and {other.source} in {shown(theirs)}. Use "
            "one unit."
        )
    return replace(other, time=(other.time * _SECONDS[theirs] / _SECONDS[ours]).round(12))


def _at_times_of(activity: Track, stated: Track) -> Track:
    """The uncertainties, row for row with the activity."""
    stated = _on_clock_of(activity, stated)
    rows, samples = stated.known_rows("uncertainty"), activity.known_rows("activity")
    nearest_rows = rows[
        np.interp(np.nan_to_num(activity.time), stated.time[rows], range(len(rows))).round().astype(int)
    ]
    same = (
        np.abs(stated.time[nearest_rows] - activity.time)
        <= np.ptp(activity.time[samples]) / len(samples) / 20
    )
    if same[samples].mean() <= 0.5:
        raise InputError(
            f"{activity.place(samples[~same[samples]][0])}: {stated.source} has no row at this time, nor at "
            "most others. Give both files the same times."
        )
    assert stated.lines is not None
    values = np.where(same, stated.value[nearest_rows], np.nan)
    return replace(stated, time=activity.time, value=values, lines=stated.lines[nearest_rows])


def _by_label(file: _File, cell: Cell, stimulus_apart: bool, several: bool) -> Iterator[Cell]:
    """A label holds for the rows below it that have none."""
    rows: dict[str, list[int]] = {}
    last = ""
    for row, label in enumerate(file.sheet.columns[file.one("cell")]):
        rows.setdefault(last := label or last, []).append(row)

    def part(track: Any, chosen: list[int]) -> Any:
        return track and replace(
            track, time=track.time[chosen], value=track.value[chosen], lines=track.lines[chosen]
        )

    for label, chosen in rows.items():
        yield Cell(
            harmless(f"{label} {cell.name}" if several else label),
            cell.stimulus if stimulus_apart else part(cell.stimulus, chosen),
            part(cell.activity, chosen),
            part(cell.uncertainty, chosen),
            cell.notes,
        )
