"""All that one student has done in lessons: kept on the disk as it happens, and handed in as a table."""

import os
from contextlib import suppress
from copy import deepcopy
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.lab.homework.progress import Progress, fit_for_a_file
from adaptsim.lab.homework.record_table import USUAL_NAME, record_table
from adaptsim.lab.homework.work import Work
from adaptsim.lab.lessons.attempt import Attempt
from adaptsim.lab.lessons.lesson import Lesson, load_lesson
from adaptsim.results.table import Table


class StudentRecord:
    """The work on every lesson that was begun.

    Attributes:
        student: a name or an ID. Without one, nothing is kept on the disk.
        trouble: why the latest work could not be kept there, or "".
    """

    def __init__(self, student: str = "") -> None:
        self.student = student
        self.trouble = ""
        self._progress = Progress(student) if student else None
        self._works: dict[str, Work] = {}  # by the lesson's fingerprint
        self._on_disk: dict[str, Work] = {}
        self.refresh()
        self._when_handed_in = self._worth_handing_in()

    def work(self, lesson: Lesson) -> Work | None:
        return self._works.get(lesson.fingerprint)

    def attempts(self, lesson: Lesson) -> list[Attempt]:
        """One for each step, to be filled in. A lesson that is begun again gets the same ones."""
        work = self._works.setdefault(lesson.fingerprint, Work.begun(lesson))
        work.path = os.path.abspath(lesson.file.path)
        return work.rounds[-1]

    def lessons_begun(self) -> list[Lesson]:
        """Those whose files are still where they were, and unchanged."""
        lessons = []
        for work in self._works.values():
            with suppress(InputError):
                lesson = load_lesson(work.path)
                if lesson.fingerprint == work.fingerprint:
                    lessons.append(lesson)
        return lessons

    def start_afresh(self, lesson: Lesson) -> None:
        """Begin a new round, for practice. What is handed in keeps the first answers."""
        work = self.work(lesson)
        if work is None:
            return
        if work.is_homework:
            raise InputError("This is homework, and your answers stay. Enter opens it, and b goes back.")
        work.add_round()

    # On the disk.

    @property
    def folder(self) -> Path | None:
        return self._progress.folder if self._progress else None

    @property
    def complaints(self) -> list[str]:
        return self._progress.complaints if self._progress else []

    def refresh(self) -> None:
        """Take in what earlier labs, or others that are open now, have kept."""
        if self._progress is None:
            return
        for found in self._progress.news():
            for works in (self._works, self._on_disk):
                works.setdefault(found.fingerprint, deepcopy(found)).absorb(found)

    def keep(self) -> None:
        """Save whatever is new. It costs little if nothing is, and what fails is tried again next time."""
        if self._progress is None:
            return
        try:
            for fingerprint, work in self._works.items():
                if work != self._on_disk.get(fingerprint):
                    self._progress.save(work)
                    self._on_disk[fingerprint] = deepcopy(work)
        except InputError as error:
            self.trouble = str(error)
        else:
            self.trouble = ""

    # Handing it in.

    @property
    def usual_name(self) -> str:
        """Of its file, without the ending."""
        return f"{USUAL_NAME}-{fit_for_a_file(self.student)}".removesuffix("-")

    def table(self) -> Table:
        self.refresh()
        return record_table(self.student, list(self._works.values()))

    @property
    def unsaved(self) -> bool:
        """Whether this lab has work that is in no saved table."""
        return self._worth_handing_in() != self._when_handed_in

    @property
    def would_be_lost(self) -> bool:
        """Whether that work is not on the disk either."""
        return self.unsaved and (self._progress is None or bool(self.trouble))

    def mark_saved(self) -> None:
        self._when_handed_in = self._worth_handing_in()

    def _worth_handing_in(self) -> list[Attempt]:
        attempts = []
        for work in self._works.values():
            attempts += [attempt for attempt in work.to_hand_in() if attempt.is_worth_saving]
        return attempts
