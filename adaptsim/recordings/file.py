"""One file of a recording: it settles which column holds what, reads those, and says which it took."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.disk import harmless
from adaptsim.base.documents import located
from adaptsim.base.machine import shell_word
from adaptsim.base.sheet import Frame, Hints, Sheet, counted, open_sheet, sheet_of_frame
from adaptsim.model.stimuli.track import Track
from adaptsim.recordings.pairing import are_namesakes, by_name, by_place
from adaptsim.recordings.roles import (
    ROLES,
    ColumnChoices,
    Roles,
    assign_roles,
    gives_times,
    numbers_steps,
    words_of,
)
from adaptsim.recordings.timing import Timeline, timeline_of
from adaptsim.recordings.unnamed_time import without_index

_MOST_LISTED = 12  # columns that a message names
_WORDS_FOR_LOGARITHM = {"log", "ln", "lg"}
_MOST_STEPS = 30  # rows of a protocol that was typed by hand; a longer table is rather one of samples
_PER_CENT = 100
_A_FRAME = "The table"  # what messages call one that has no file


@dataclass
class RecordingFile:
    """A sheet, and the roles of its columns. The `settle` methods give further roles to the spare ones."""

    source: str  # its path, for messages
    name: str  # a shorter one, for notes
    sheet: Sheet
    roles: Roles
    spare: list[int]  # columns that have no role yet
    choices: ColumnChoices
    timelines: dict[int, Timeline] = field(
        default_factory=dict
    )  # by their column, once `tracks` has read them
    own_times: dict[int, int] = field(default_factory=dict)  # for each column, if there are several of times

    @classmethod
    def read(cls, path: Path, choices: ColumnChoices, hints: Hints) -> "RecordingFile":
        sheet = open_sheet(path, hints)
        with located(path, ""):
            return cls(str(path), path.name, sheet, *assign_roles(sheet, choices), choices)

    @classmethod
    def of_frame(cls, frame: Frame, choices: ColumnChoices, hints: Hints) -> "RecordingFile":
        sheet = sheet_of_frame(frame, hints)
        return cls(_A_FRAME, _A_FRAME, sheet, *assign_roles(sheet, choices), choices)

    def was_chosen(self, role: str) -> bool:
        return self.choices.get(role) is not None

    def settle_time(self, needed: Sequence[str]) -> None:
        """This comes first. The roles that are `needed` besides tell how many columns must be left."""
        unnamed = [role for role in needed if not self.roles[role]]
        spare = without_index(self.sheet, self.roles, self.spare, unnamed)
        if spare is None:
            raise self.unclear("time")
        self.spare = spare
        if self.roles["time"] or not gives_times(self.roles):
            may_be_several = "activity" in needed and self.roles["time"]  # see `pair_times`
            index = self.roles["time"][0] if may_be_several else self.settle("time")
            is_clock = self.sheet.columns[index].holds_moments()
            if not is_clock or self.roles["date"] == [index]:
                self.roles["date"] = []
        else:
            self.roles["date"] = []
            stand_in = "duration" if self.roles["duration"] else "end"
            self.settle(stand_in)
        self.spare = [index for index in self.spare if self.sheet.columns[index].holds_numbers()]
        is_sampled = self.roles["activity"] or "activity" in needed
        if self.roles["time"] and is_sampled:  # a sample has only one time; its duration is an exposure
            self.roles |= {"duration": [], "end": []}
        elif self.roles["time"] and not self.was_chosen("time"):
            self._doubt_times_of_steps()

    def _doubt_times_of_steps(self) -> None:
        """In a list of steps, a "time" that does not begin at 0 may be how long each one lasts."""
        times = self.sheet.columns[self.roles["time"][0]]
        has_steps = any(map(numbers_steps, self.sheet.columns))
        has_ends = self.roles["duration"] or self.roles["end"]
        is_list = has_steps or len(times.sample) <= _MOST_STEPS
        if not is_list or has_ends or not times.holds_numbers() or times.begins_at_zero():
            return
        if not times.is_like_times() and (has_steps or len(set(times.sample)) == 1 < len(times.sample)):
            raise self.unclear("time")
        self.sheet.notes.append("The times were taken for beginnings, not for durations (--duration-column).")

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
        needed = ["stimulus", "activity"] if with_stimulus else ["activity"]
        self.settle_time(needed)
        if with_stimulus and not self.roles["stimulus"]:
            self._settle_unnamed_stimulus()
        if self.roles["activity"]:
            return
        if not has_any_role and len(self.spare) != 1:
            raise self.unclear("activity")
        if self.spare:
            self.roles["activity"] = self.spare
            self.spare = []
        elif self.roles["cell"] and self.sheet.columns[self.roles["cell"][0]].holds_numbers():
            # Nothing else is left, so the column "cell" is that cell's activity.
            self.roles["activity"] = self.roles["cell"]
            self.roles["cell"] = []
        else:
            raise self.unclear("activity")

    def _settle_unnamed_stimulus(self) -> None:
        """It takes a spare column, and must leave one for the activity unless a name shows that."""
        fewest_spare = 1 if self.roles["activity"] or self.roles["cell"] else 2
        most_spare = 1 if self.roles["activity"] else 2
        if len(self.spare) < fewest_spare:
            sibling = Path(self.source).with_suffix(".stim")
            raise InputError(
                f"{self.source} has no column for the stimulus beside time and activity. Name the file that "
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
                f"{self.source} has {len(activities)} columns of activities and {len(found)} of "
                "uncertainties. Name as many with --activity-column as with --uncertainty-column, or give "
                "--uncertainty-column none."
            )
        self.roles["uncertainty"] = following

    def partners(self, role: str, names: list[str], columns: list[int] | None = None) -> list[int]:
        """For each activity of these names, its column of this role. `columns` are theirs, if here."""
        found = self.roles[role]
        if len(found) == 1:
            return found * len(names)
        own_names = {index: self.sheet.names[index] for index in found}
        is_one_each = len(found) == len(names)
        if is_one_each and self.was_chosen(role):
            return found
        paired = by_name(names, own_names) if found else None
        if paired is None and columns and found:
            paired = by_place(columns, found)
        if paired is None and is_one_each and len(set(own_names.values())) == 1:
            paired = found
        if paired:
            return paired
        if len(names) == 1:
            raise self.unclear(role)
        raise InputError(
            f"{self.unclear(role)} If each of the {len(names)} activities has its own, give as many, in "
            "their order and with commas between them."
        )

    def pair_times(self) -> None:
        """Several columns of times: one for each activity, or one before each stimulus and each activity."""
        times = self.roles["time"]
        if len(times) < 2:
            return
        activities = self.roles["activity"]
        quantities = self.roles["stimulus"] + activities
        paired = None
        if len(times) > len(activities) and are_namesakes([self.sheet.names[index] for index in times]):
            paired = by_place(quantities, times)
        if paired:
            self.own_times = dict(zip(quantities, paired, strict=True))
        else:
            names = [self.sheet.names[index] for index in activities]
            self.own_times = dict(zip(activities, self.partners("time", names, activities), strict=True))

    def unclear(self, role: str) -> InputError:
        labels = [name or str(number) for number, name in enumerate(self.sheet.names, start=1)]
        if len(labels) > _MOST_LISTED:
            labels = [*labels[:_MOST_LISTED], "..."]
        flag = "time" if role == "end" else role
        message = (
            f"{self.source}: it is not clear which column holds the {role}. Give its name or number with "
            f"--{flag}-column ({flag}_column=...). The columns are: {harmless(', '.join(labels))}."
        )
        if role == "time":
            message += " If a column says how long each row lasts, give that with --duration-column."
        if self.sheet.counts == "column":
            message += " These were read along the rows of the file; --along columns changes that."
        elif len(self.sheet.columns) > len(self.sheet.lines):
            message += " If each quantity runs along a row, give --along rows."
        return InputError(harmless(message))

    def tracks(self, indices: Sequence[int]) -> dict[int, Track]:
        """Each of these columns against the time, by its index."""
        of_time = self.roles["time"] + self.roles["end"] + self.roles["duration"]
        numerical = [index for index in of_time if not self.sheet.columns[index].holds_moments()]
        numerical += indices
        with located(Path(self.source), ""):
            numbers = dict(zip(numerical, self.sheet.read(numerical), strict=True))
            for index in self.roles["time"] or of_time:
                roles = self.roles | {"time": [index]} if self.roles["time"] else self.roles
                self.timelines[index] = timeline_of(self.sheet, roles, numbers)
        lines = np.array(self.sheet.lines)
        tracks = {}
        for index in indices:
            if index in self.roles["stimulus"]:
                self._refuse_logarithms(index)
            timeline = self.timelines[self.own_times.get(index, of_time[0])]
            tracks[index] = Track(
                self.source,
                timeline.time,
                numbers[index],
                lines,
                timeline.unit,
                unit=self.sheet.columns[index].unit,
                counts=self.sheet.counts,
                zero=timeline.zero,
            )
        return tracks

    def held_to_the_end(self, stimulus: Track) -> Track:
        """With one more row, if the table says when its last one ends."""
        assert stimulus.lines is not None
        end = next(iter(self.timelines.values())).end
        if end is None:
            return stimulus
        return replace(
            stimulus,
            time=np.append(stimulus.time, end),
            value=np.append(stimulus.value, stimulus.value[-1]),
            lines=np.append(stimulus.lines, stimulus.lines[-1]),
        )

    def _refuse_logarithms(self, index: int) -> None:
        column = self.sheet.columns[index]
        if _WORDS_FOR_LOGARITHM.intersection(words_of(f"{column.name} {column.unit}")):
            raise InputError(
                f"{self.source}: by its name or unit, {shown(self.sheet.label(index))} holds logarithms. "
                "Give the concentration itself, since the model takes the logarithm."
            )

    def account(self, roles: Iterable[str]) -> str:
        """Sentences on what `tracks` took: the columns of these roles, the rows, and what was guessed."""
        parts = []
        used = set()
        for role in dict.fromkeys(["date", "time", "duration", "end", *roles]):
            indices = self.roles[role]
            used.update(indices)
            if len(indices) == 1:
                parts.append(f"{role} from {self.sheet.label(indices[0])}")
            elif indices:
                parts.append(f"{role} from {len(indices)} columns")
        extents = dict.fromkeys(map(_extent, self.timelines.values()))
        sentences = [
            f"{self.name}: {', '.join(parts)}; {'; '.join(extents)}.",
            *dict.fromkeys(self.sheet.notes),
        ]
        for index in self.roles["time"]:
            if (
                not self.sheet.names[index]
                and any(self.sheet.names)
                and self.sheet.columns[index].counts_rows()
            ):
                sentences.append("These times may only number the rows (--time-column, --duration-column).")
        untimed = max(np.count_nonzero(np.isnan(timeline.time)) for timeline in self.timelines.values())
        if untimed:
            sentences.append(f"Left out for lack of a time: {counted(int(untimed), 'row')}.")
        return " ".join([*sentences, *self._unused(used)])

    def _unused(self, used: set[int]) -> list[str]:
        """The note on the other columns of numbers, if there are any."""
        others = [index for index in range(len(self.sheet.columns)) if index not in used]
        unused = [self.sheet.label(index) for index in others if self.sheet.columns[index].holds_numbers()]
        if not unused:
            return []
        more = f", and {len(unused) - _MOST_LISTED} more" if len(unused) > _MOST_LISTED else ""
        return [f"Not used: {', '.join(unused[:_MOST_LISTED])}{more}."]


def _extent(timeline: Timeline) -> str:
    times = timeline.time[~np.isnan(timeline.time)]
    if len(times) == 0:
        return "no row with a time"
    last = times.max() if timeline.end is None else timeline.end
    span = f"from {times.min():.12g} to {last:.12g} {timeline.unit}".rstrip()
    return f"{counted(len(times), 'row')}, {span}"


def as_share(track: Track, assumed_unit: str = "") -> Track:
    """Percentages become shares of 1. The assumed unit counts if the track states none."""
    if (track.unit or assumed_unit) == "%":
        return replace(track, value=track.value / _PER_CENT)
    return track
