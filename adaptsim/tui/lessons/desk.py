"""The student's side of the application: who it is, keeping the record on the disk, and opening lessons.

The lab asks for a name once, when it is first needed. Without one, lessons work but nothing is kept.
Textual, the framework of the screen, shows a window with `push_screen` and a passing note with `notify`.
"""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from textual.app import App

from adaptsim.base.checks import InputError
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.homework.student import checked_name, last_student, remember_student
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.tui.dialogs import Prompt
from adaptsim.tui.lessons.score_dialog import ScoreDialog

_QUESTION = (
    "Your name or student ID, as your lecturer knows it. It goes into your record, and keeps your progress "
    "apart from others', so write it the same way each time. Esc goes on without, and keeps nothing."
)
_SECONDS_OF_A_WARNING = 20


class Desk:
    """One student at a time.

    Attributes:
        record: what that student has done in lessons.
    """

    def __init__(self, app: App[None], student: str | None, lead: Callable[[Lesson | None], object]) -> None:
        """With `student` None, the name is asked for. `lead` starts a lesson in the lab, or ends it."""
        self.record = StudentRecord(student or "")
        self._app = app
        self._lead = lead
        self._has_asked = student is not None
        self._warnings_given: set[str] = set()

    # Who it is.

    def once_named(self, then: Callable[[], None]) -> None:
        if self._has_asked:
            then()
        else:
            self.ask_for_name(then)

    def ask_for_name(self, then: Callable[[], None]) -> None:
        suggestion = "" if self._has_asked else last_student()
        self._has_asked = True
        self._app.push_screen(Prompt(_QUESTION, suggestion, self._seat), callback=lambda _: then())

    def _seat(self, typed: str) -> None:
        name = checked_name(typed)
        if self.record.would_be_lost:
            raise InputError("The work so far is not kept anywhere. Press Esc, and save its record with s.")
        self._lead(None)
        self.record = StudentRecord(name)
        remember_student(name)

    def where_progress_is(self) -> str:
        folder = self.record.folder
        if folder is None:
            return "No name was given, so no progress is kept. u asks for one."
        return f"{self.record.student}: your progress is kept in {_from_home(folder)}"

    # Lessons.

    def open(self, lesson: Lesson, afresh: bool = False) -> None:
        self.once_named(partial(self._open_as_named, lesson, afresh))

    def _open_as_named(self, lesson: Lesson, afresh: bool) -> None:
        try:
            own = lesson.for_student(self.record.student)
            self.record.refresh()
            if afresh:
                self.record.start_afresh(own)
        except InputError as error:
            self._app.notify(str(error), severity="warning", markup=False, timeout=_SECONDS_OF_A_WARNING)
        else:
            self._lead(own)

    def show_score(self, lesson: Lesson) -> None:
        work = self.record.work(lesson)
        if work:
            self._app.push_screen(ScoreDialog(work, self.record))

    def keep(self) -> None:
        """Put any new work on the disk, and warn once of each thing that goes wrong with that."""
        record = self.record
        record.keep()
        warnings = list(record.complaints)
        if record.trouble:
            warnings.append(f"Your progress is not being kept. {record.trouble} s saves your record.")
        for warning in warnings:
            if warning not in self._warnings_given:
                self._app.notify(warning, severity="error", markup=False, timeout=_SECONDS_OF_A_WARNING)
        self._warnings_given = set(warnings)


def _from_home(folder: Path) -> str:
    """Shorter, with ~ for the home folder."""
    home = Path(os.path.expanduser("~"))
    return str("~" / folder.relative_to(home)) if folder.is_relative_to(home) else str(folder)
