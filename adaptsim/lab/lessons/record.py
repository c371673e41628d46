"""What a student did in each step, as a table to hand in."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from adaptsim.base.checks import InputError
from adaptsim.files.save_load import load_table
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.step import Step
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import RecordTable

_USUAL_NAMES = "adaptsim-record*.csv"  # those that the lab offers when a record is saved
# Older records have these titles, which gave away what the lesson asks a student to predict.
_RENAMED = {
    "Response and adaptation": "A sudden change",
    "Why equilibrium cannot adapt": "Without fuel",
    "Running out of range": "A very strong stimulus",
}


@dataclass
class Attempt:
    """The work on one step. Going back to a step adds to it, and undoes nothing.

    Attributes:
        answers: every answer, in order.
        first_right: whether the first was right; None if there is none, or if it is not judged.
        tries: the number of answers, or in a task, of changes made.
        hint, show_me: whether the student asked for these.
        skipped: whether the student ever went on without finishing the step.
        done: whether it was ever finished.
    """

    answers: list[str] = field(default_factory=list)
    first_right: bool | None = None
    tries: int = 0
    hint: bool = False
    show_me: bool = False
    skipped: bool = False
    done: bool = False

    def note(self, answer: str, right: bool | None) -> None:
        """Add an answer. `right` is None for a sentence, which is not judged."""
        if not self.answers:
            self.first_right = right
        self.answers.append(answer)
        self.tries += 1

    @property
    def is_worth_saving(self) -> bool:
        """Merely reading a step is nothing to lose."""
        return self.tries > 0 or self.skipped or self.show_me


class _Begun(NamedTuple):
    """A lesson that was begun, with an attempt for each of its steps."""

    lesson: Lesson
    attempts: list[Attempt]


class _Row(NamedTuple):
    """One step, as it is saved. The fields are the columns of the file."""

    lesson: str
    step: int
    kind: str
    text: str
    answers: str
    first_right: str
    tries: int
    hint: str
    show_me: str
    skipped: str
    done: str


class StudentRecord:
    """The attempts in every lesson that was begun."""

    def __init__(self) -> None:
        self._begun: list[_Begun] = []
        self._work_when_saved: list[Attempt] = []

    def attempts(self, lesson: Lesson) -> list[Attempt]:
        """One for each step, to be filled in. A lesson that is begun again gets the same ones."""
        for begun in self._begun:
            if begun.lesson == lesson:
                return begun.attempts
        attempts = [Attempt() for _ in lesson.steps]
        self._begun.append(_Begun(lesson, attempts))
        return attempts

    @property
    def unsaved(self) -> bool:
        """Whether quitting now would lose any work."""
        return self._work() != self._work_when_saved

    def mark_saved(self) -> None:
        self._work_when_saved = deepcopy(self._work())

    def _work(self) -> list[Attempt]:
        work = []
        for begun in self._begun:
            work += [attempt for attempt in begun.attempts if attempt.is_worth_saving]
        return work

    def table(self) -> Table:
        rows = []
        for lesson, attempts in self._begun:
            for index, step in enumerate(lesson.steps):
                rows.append(_row(lesson.title, index + 1, step, attempts[index]))
        columns = {}
        for name in _Row._fields:
            columns[name] = [getattr(row, name) for row in rows]
        return RecordTable.of_columns(columns)

    def finished(self, folder: Path) -> set[str]:
        """The titles of the lessons with every step done, now or in a record saved under the usual name."""
        titles = _finished_in(self.table())
        for path in folder.glob(_USUAL_NAMES):
            with suppress(InputError):  # a damaged file is skipped, and its lessons are not ticked
                titles |= _finished_in(load_table(path))
        return titles


def _row(title: str, number: int, step: Step, attempt: Attempt) -> _Row:
    return _Row(
        lesson=title,
        step=number,
        kind=step.kind,
        text=step.text.replace("\n", " "),
        answers=" | ".join(attempt.answers),
        first_right=_yes_or_no(attempt.first_right),
        tries=attempt.tries,
        hint=_yes_or_no(attempt.hint),
        show_me=_yes_or_no(attempt.show_me),
        skipped=_yes_or_no(attempt.skipped),
        done=_yes_or_no(attempt.done),
    )


def _yes_or_no(flag: bool | None) -> str:
    if flag is None:
        return ""
    return "yes" if flag else "no"


def _finished_in(table: Table) -> set[str]:
    """The titles of the lessons all of whose rows say that the step is done."""
    begun = {row.get("lesson", "") for row in table}
    unfinished = {row.get("lesson", "") for row in table if row.get("done") != "yes"}
    finished = begun - unfinished
    return finished | {new for old, new in _RENAMED.items() if old in finished}
