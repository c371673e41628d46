"""What a student did in each step, as a table to hand in."""

from contextlib import suppress
from dataclasses import astuple, dataclass, field, fields
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.files.save_load import load_table
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import RecordTable


@dataclass
class Attempt:
    """The work on one step. Going back to a step adds to it, and undoes nothing."""

    answers: list[str] = field(default_factory=list)
    first_right: bool | None = None
    tries: int = 0
    hint: bool = False
    show_me: bool = False
    skipped: bool = False
    done: bool = False

    def note(self, answer: str, right: bool | None) -> None:
        self.first_right = self.first_right if self.answers else right
        self.answers.append(answer)
        self.tries += 1


class StudentRecord:
    """The attempts in every lesson that was begun."""

    def __init__(self) -> None:
        self._lessons: list[tuple[Lesson, list[Attempt]]] = []
        self._saved = self._work()

    def attempts(self, lesson: Lesson) -> list[Attempt]:
        if all(known != lesson for known, _ in self._lessons):
            self._lessons.append((lesson, [Attempt() for _ in lesson.steps]))
        return next(attempts for known, attempts in self._lessons if known == lesson)

    @property
    def unsaved(self) -> bool:
        return self._work() != self._saved

    def mark_saved(self) -> None:
        self._saved = self._work()

    def table(self) -> Table:
        names = ["lesson", "step", "kind", "text", *(each.name for each in fields(Attempt))]
        rows = [
            [lesson.title, number, step.kind, step.text.replace("\n", " "), *map(_cell, astuple(attempt))]
            for lesson, attempts in self._lessons
            for number, (step, attempt) in enumerate(zip(lesson.steps, attempts, strict=True), 1)
        ]
        return RecordTable.of_columns({name: [row[at] for row in rows] for at, name in enumerate(names)})

    def finished(self, folder: Path) -> set[str]:
        """The titles of the lessons with every step done, now or in a record saved under the usual name."""
        tables = [self.table()]
        for path in folder.glob("adaptsim-record*.csv"):
            with suppress(InputError):
                tables.append(load_table(path))
        titles: set[str] = set()
        for table in tables:
            begun = {row.get("lesson", "") for row in table}
            titles |= begun - {row.get("lesson", "") for row in table if row.get("done") != "yes"}
        return titles

    def _work(self) -> list[tuple]:
        """Merely reading a step is nothing to lose."""
        every = (attempt for _, attempts in self._lessons for attempt in attempts)
        return [astuple(each) for each in every if each.tries or each.skipped or each.show_me]


def _cell(value: object) -> object:
    if value is None or isinstance(value, list):
        return " | ".join(value or [])
    return ("yes" if value else "no") if isinstance(value, bool) else value
