"""The window at the end of a lesson: the score, what to look at again, and saving the record to hand in.

Textual, the framework of the screen, calls `compose` for the widgets. A ModalScreen lies over the page.
"""

import textwrap

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Static

from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.homework.summary import score_in_words, weaknesses
from adaptsim.lab.homework.work import Work
from adaptsim.tui.dialogs import ARROWS_BETWEEN_BUTTONS, Action
from adaptsim.tui.save_dialog import record_button

_LONGEST_REMINDER = 135  # characters of a step's text: two lines


class ScoreDialog(ModalScreen[None]):
    """How the latest round of a lesson has gone."""

    BINDINGS = [
        Binding("escape", "dismiss", "Close"),
        Binding("q", "app.quit", "Quit"),
        Binding("s", "save", "Save"),
        Binding("up", "scroll(-1)", show=False),
        Binding("down", "scroll(1)", show=False),
        *ARROWS_BETWEEN_BUTTONS,
    ]
    AUTO_FOCUS = "Action"

    def __init__(self, work: Work, record: StudentRecord) -> None:
        super().__init__()
        self._work = work
        self._close = Action("Close", self.dismiss)
        self._save = record_button(record, then=self._move_to_close)
        self._save.label = "Save the record, to hand in"

    def compose(self) -> ComposeResult:
        buttons = [self._close, self._save]
        if self._work.is_students_copy:  # the first has the focus, and homework is there to be handed in
            buttons.reverse()
        with Vertical(classes="dialog"):
            with VerticalScroll():
                yield Static(self._work.title, markup=False, classes="heading")
                yield Static(score_in_words(self._work) + "\n", markup=False)
                yield from self._what_to_look_at()
            yield Horizontal(*buttons, classes="buttons")

    def _what_to_look_at(self) -> ComposeResult:
        weak_steps = weaknesses(self._work)
        if not weak_steps:
            return
        yield Static("To look at again", classes="heading")
        for number, reason, text in weak_steps:
            reminder = textwrap.shorten(text, _LONGEST_REMINDER, placeholder=" ...")
            yield Static(Content.assemble((f"Step {number}: {reason}.", "bold"), f"\n{reminder}"))
        advice = "\nIn the list, Enter opens the lesson again."
        if not self._work.is_homework:
            advice += " n starts it afresh, to master it."
        yield Static(advice + "\n")

    def _move_to_close(self) -> None:
        """Or the next Enter would save a second file."""
        self.set_focus(self._close)

    def action_save(self) -> None:
        self._save.press()

    def action_scroll(self, rows: int) -> None:
        self.query_one(VerticalScroll).scroll_relative(y=rows, animate=False)
