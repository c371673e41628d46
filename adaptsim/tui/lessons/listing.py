"""The page Lessons: the built-in ones, and any other that was named or that the student has begun.

Textual, the framework of the screen, calls `compose` for the widgets, `action_...` for a Binding, and
`on_option_list_option_selected` when an entry is picked. The application calls `enter` at each visit. The
`Desk` knows the student, and what that student has done so far.
"""

from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import OptionList, Static

from adaptsim.lab.homework.record_table import finished_without_a_name
from adaptsim.lab.homework.summary import FINISHED, NOT_BEGUN, Standing, standing
from adaptsim.lab.lessons.lesson import Lesson, built_in_lessons, load_lesson
from adaptsim.tui.lessons.desk import Desk

_WELCOME = "They need first-year physics, and no biology. Enter starts one, or resumes it."


class LessonList(Vertical):
    """The page that lists the lessons, and says how far the student has come with each."""

    BINDINGS = [Binding("n", "afresh", "Start afresh"), Binding("u", "change_student", "Other student")]

    def __init__(self, own: Lesson | None, desk: Desk) -> None:
        super().__init__(id="lessons", classes="page")
        self._desk = desk
        self._for_everyone = [load_lesson(name) for name in built_in_lessons()]
        if own and own not in self._for_everyone:
            self._for_everyone.append(own)
        self._lessons = self._for_everyone
        self._own = own
        self._status = Static(classes="status", markup=False)
        self._options = OptionList(compact=True)

    def compose(self) -> ComposeResult:
        yield self._status
        yield self._options

    def enter(self) -> None:
        """The list is written anew at each visit, since a lesson may have been finished meanwhile."""
        self._write()
        self._options.focus()
        self._desk.once_named(self._write)

    def _write(self) -> None:
        record = self._desk.record
        record.refresh()
        further = [lesson for lesson in record.lessons_begun() if lesson not in self._for_everyone]
        self._lessons = self._for_everyone + further
        self._status.update(f"{_WELCOME}\n{self._desk.where_progress_is()}")
        finished_titles = finished_without_a_name(folder=Path())
        entries = []
        for number, lesson in enumerate(self._lessons):
            entries.append(_entry(number, lesson, self._standing(lesson, finished_titles)))
        marked = self._options.highlighted
        is_new_list = len(entries) != self._options.option_count
        self._options.set_options(entries)
        self._options.highlighted = self._likely_wanted() if is_new_list else marked
        self.call_after_refresh(self._options.scroll_to_highlight)  # which needs to know its size

    def _likely_wanted(self) -> int:
        """The lesson that the lab was opened with, or else the student's latest homework, or the first."""
        if self._own:
            return self._lessons.index(self._own)
        has_homework = len(self._lessons) > len(self._for_everyone)
        return len(self._lessons) - 1 if has_homework else 0

    def _standing(self, lesson: Lesson, finished_titles: set[str]) -> Standing:
        work = self._desk.record.work(lesson)
        if work:
            return standing(work)
        return FINISHED if lesson.title in finished_titles else NOT_BEGUN

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._desk.open(self._lessons[event.option_index])

    def action_afresh(self) -> None:
        self._desk.open(self._lessons[self._options.highlighted or 0], afresh=True)

    def action_change_student(self) -> None:
        self._desk.ask_for_name(then=self._write)


def _entry(number: int, lesson: Lesson, so_far: Standing) -> Content:
    heading = f"{so_far.sign} {number}. {lesson.title}"
    remark = f"  ({so_far.words})" if so_far.words else ""
    return Content.assemble((heading, "bold"), (remark, "italic"), f"\n     {lesson.summary}")
