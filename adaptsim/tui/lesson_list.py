"""The list of lessons."""

from dataclasses import dataclass
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.message import Message
from textual.widgets import OptionList, Static

from adaptsim.lab.lessons.lesson import Lesson, built_in_lessons, load_lesson
from adaptsim.lab.lessons.record import StudentRecord


class LessonList(Vertical):
    """The page that lists the lessons, and ticks those that are finished."""

    @dataclass
    class Chosen(Message):
        """A lesson is to start."""

        lesson: Lesson

    def __init__(self, own: Lesson | None, record: StudentRecord) -> None:
        super().__init__(id="lessons", classes="page")
        self._lessons, self._record = [load_lesson(name) for name in built_in_lessons()], record
        self._lessons += [own] if own and own not in self._lessons else []

    def compose(self) -> ComposeResult:
        welcome = "They need first-year physics, and no biology. Enter starts one; s saves your record."
        yield Static(welcome, classes="status")
        yield OptionList(compact=True)

    def enter(self) -> None:
        options, finished = self.query_one(OptionList), self._record.finished(Path())
        place = options.highlighted or 0
        options.set_options(
            Content.assemble(
                ("✓ " if lesson.title in finished else "  ", "bold"),
                (f"{number}. {lesson.title}", "bold"),
                f"\n     {lesson.summary}",
            )
            for number, lesson in enumerate(self._lessons)
        )
        options.highlighted = place
        options.focus()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.post_message(self.Chosen(self._lessons[event.option_index]))
