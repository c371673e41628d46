"""The page Lessons: the built-in ones, and the user's own if the lab was opened with one.

Textual, the framework of the screen, calls `compose` for the widgets, and `on_option_list_option_selected`
when an entry is picked. The application calls `enter` at each visit, and starts the lesson when it gets the
message `Chosen`. The record holds what the student has done so far.
"""

from dataclasses import dataclass
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.message import Message
from textual.widgets import OptionList, Static

from adaptsim.lab.lessons.lesson import Lesson, built_in_lessons, load_lesson
from adaptsim.lab.lessons.record import StudentRecord

_WELCOME = "They need first-year physics, and no biology. Enter starts one; s saves your record."


class LessonList(Vertical):
    """The page that lists the lessons, and ticks those that are finished."""

    @dataclass
    class Chosen(Message):
        """A lesson is to start."""

        lesson: Lesson

    def __init__(self, own: Lesson | None, record: StudentRecord) -> None:
        super().__init__(id="lessons", classes="page")
        self._record = record
        self._lessons = [load_lesson(name) for name in built_in_lessons()]
        if own and own not in self._lessons:
            self._lessons.append(own)

    def compose(self) -> ComposeResult:
        yield Static(_WELCOME, classes="status")
        yield OptionList(compact=True)

    def enter(self) -> None:
        """The list is written anew at each visit, since a lesson may have been finished meanwhile."""
        finished = self._record.finished(folder=Path())  # also by records saved in the current folder
        options = self.query_one(OptionList)
        highlighted = options.highlighted or 0
        options.set_options(_entry(number, lesson, finished) for number, lesson in enumerate(self._lessons))
        options.highlighted = highlighted
        options.focus()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.post_message(self.Chosen(self._lessons[event.option_index]))


def _entry(number: int, lesson: Lesson, finished: set[str]) -> Content:
    tick = "✓ " if lesson.title in finished else "  "
    heading = f"{number}. {lesson.title}"
    return Content.assemble((tick, "bold"), (heading, "bold"), f"\n     {lesson.summary}")
