"""One file of a recording: it settles which column holds what, reads those, and says which it took."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.disk import FileName, as_path, harmless, read_text
from adaptsim.base.documents import located
from adaptsim.base.machine import shell_word
from adaptsim.base.sheet import Sheet
from adaptsim.model.stimuli.track import Track
from adaptsim.recordings.clocks import time_unit_of
from adaptsim.recordings.roles import ROLES, ColumnChoices, assign_roles, words_of

_MOST_LISTED = 12  # columns that a message names
_WORDS_FOR_LOGARITHM = {"log", "ln", "lg"}


@dataclass
class RecordingFile:
    """A sheet, and the roles of its columns. The `settle` methods give further roles to the spare ones."""

    path: Path
    sheet: Sheet
    roles: dict[str, list[int]]  # the indices of the columns, for each of ROLES
    spare: list[int]  # columns of numbers that have no role yet

    @classmethod
    def read(cls, name: FileName, choices: ColumnChoices) -> "RecordingFile":
        path = as_path(name)
        text, note_on_encoding = read_text(path)
        with located(path, "", note_on_encoding):
            sheet = Sheet.of(text)
            roles, spare = assign_roles(sheet, choices)
        return cls(path, sheet, roles, spare)

    def settle(self, role: str) -> int:
        """The one column of this role. If no name shows it, the first spare column gets the role."""
        if not self.roles[role] and self.spare:
            self.roles[role] = [self.spare.pop(0)]
        if len(self.roles[role]) != 1:
            raise self.unclear(role)
        return self.roles[role][0]

    def settle_without_guessing(self, role: str) -> int:
        """The same, where the order of several spare columns says nothing."""
        if not self.roles[role] and len(self.spare) > 1:
            raise self.unclear(role)
        return self.settle(role)

    def settle_for_fit(self, with_stimulus: bool) -> None:
        """Columns that no name explains count in the order time, stimulus, activity."""
        has_any_role = any(self.roles[role] for role in ROLES)
        self.settle("time")
        if with_stimulus and not self.roles["stimulus"]:
            self._settle_unnamed_stimulus()
        if self.roles["activity"]:
            return
        if not has_any_role and len(self.spare) != 1:
            raise self.unclear("activity")
        if self.spare:
            self.roles["activity"] = self.spare
            self.spare = []
        elif self.roles["cell"]:  # nothing else is left, so the column "cell" is that cell's activity
            self.roles["activity"] = self.roles["cell"]
            self.roles["cell"] = []
        else:
            raise self.unclear("activity")

    def _settle_unnamed_stimulus(self) -> None:
        """It takes a spare column, and must leave one for the activity unless a name shows that."""
        fewest_spare = 1 if self.roles["activity"] or self.roles["cell"] else 2
        most_spare = 1 if self.roles["activity"] else 2
        if len(self.spare) < fewest_spare:
            sibling = self.path.with_suffix(".stim")
            raise InputError(
                f"{self.path} has no column for the stimulus beside time and activity. Name the file that "
                f"has it, as in --stimulus-file {shell_word(sibling)} (stimulus_file=...)."
            )
        if len(self.spare) > most_spare:
            raise self.unclear("stimulus")
        self.settle("stimulus")

    def settle_uncertainties(self) -> None:
        """None, or one for each activity. If they are not as many, each takes the one that follows it."""
        activities = self.roles["activity"]
        found = self.roles["uncertainty"]
        if len(found) in (0, len(activities)):
            return
        following = [index + 1 for index in activities]
        if not set(following) <= set(found):
            raise InputError(
                f"{self.path} has {len(activities)} columns of activities and {len(found)} of uncertainties. "
                "Name as many with --activity-column as with --uncertainty-column, or give "
                "--uncertainty-column none."
            )
        self.roles["uncertainty"] = following

    def unclear(self, role: str) -> InputError:
        labels = [name or str(number) for number, name in enumerate(self.sheet.names, start=1)]
        if len(labels) > _MOST_LISTED:
            labels = [*labels[:_MOST_LISTED], "..."]
        return InputError(
            f"{self.path}: it is not clear which column holds the {role}. Give its name or number with "
            f"--{role}-column ({role}_column=...). The columns are: {harmless(', '.join(labels))}."
        )

    def tracks(self, indices: Sequence[int]) -> dict[int, Track]:
        """Each of these columns against the time, by its index."""
        clock = self.settle("time")
        with located(self.path, ""):
            time, *values = self.sheet.read([clock, *indices])
        lines = np.array(self.sheet.lines)
        time_unit = time_unit_of(self.sheet.columns[clock])
        tracks = {}
        for index, value in zip(indices, values, strict=True):
            if index in self.roles["stimulus"]:
                self._refuse_logarithms(index)
            unit = self.sheet.columns[index].unit
            tracks[index] = Track(str(self.path), time, value, lines, time_unit, unit)
        return tracks

    def _refuse_logarithms(self, index: int) -> None:
        column = self.sheet.columns[index]
        if _WORDS_FOR_LOGARITHM.intersection(words_of(f"{column.name} {column.unit}")):
            raise InputError(
                f"{self.path}: by its name or unit, {shown(self.sheet.label(index))} holds logarithms. Give "
                "the concentration itself, since the model takes the logarithm."
            )

    def account(self, roles: Iterable[str]) -> str:
        """A sentence that says where these roles were taken from."""
        parts = []
        for role in roles:
            indices = self.roles[role]
            if len(indices) == 1:
                parts.append(f"{role} from {self.sheet.label(indices[0])}")
            elif indices:
                parts.append(f"{role} from {len(indices)} columns")
        return f"{self.path.name}: {', '.join(parts)}."
