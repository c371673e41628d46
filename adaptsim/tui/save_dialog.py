"""The windows for saving: one that offers all there is to save, and one that asks before the lab quits.

A setup is a model with the settings that repeat its run (files/setup.py). The record holds a student's
answers in the lessons. Textual, the framework of the screen, calls `compose` for the widgets of a window, and
puts the focus on the first that AUTO_FOCUS names: an `Action`, which is our button.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from adaptsim.base.disk import as_path, write_text
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.scenes.scene import Scene
from adaptsim.results.table import Table
from adaptsim.tui.dialogs import ARROWS_BETWEEN_BUTTONS, Action, Prompt


class _Code(NamedTuple):
    """A command or a script, under its heading.

    A command is kept on one line, since shells differ in how a line is continued.
    """

    heading: str
    text: str


class SaveDialog(ModalScreen[None]):
    """Offers the files to save, and shows the commands that repeat the run."""

    BINDINGS = [
        Binding("escape,s", "dismiss", "Close"),
        Binding("q", "app.quit", "Quit"),
        *ARROWS_BETWEEN_BUTTONS,
    ]
    AUTO_FOCUS = "Action"

    def __init__(
        self, subject: Scene | str, data: Table | None, screenshot: str, record: StudentRecord
    ) -> None:
        """`subject` is the lab's scene, or the name of a figure. An unfinished figure has no data."""
        super().__init__()
        self._setup = subject.setup() if isinstance(subject, Scene) else None
        self._codes = _codes_for(subject)
        self._data = data
        self._screenshot = screenshot
        self._record = record

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            with VerticalScroll():
                yield from self._texts()
            with Horizontal(classes="buttons"):
                yield from self._buttons()

    def _texts(self) -> ComposeResult:
        for code in self._codes:
            yield Static(code.heading, classes="heading")
            yield Static(code.text, markup=False, classes="code")
        if self._data is None:
            yield Static("Its data can be saved here once it is finished.")

    def _buttons(self) -> ComposeResult:
        if len(self._record.table()) > 0:
            yield record_button(self._record)
        if self._setup:
            yield _SaveButton("setup", "toml", self._setup.to_toml)
        if self._data is not None:
            yield _SaveButton("data", "csv", self._data.to_csv)
        yield _SaveButton("screen", "svg", lambda: self._screenshot)
        yield Action("Copy", self._copy)
        yield Action("Close", self.dismiss)

    def _copy(self) -> None:
        """The script, with the command as a comment above it."""
        *_, command, script = self._codes
        self.app.copy_to_clipboard(f"# {command.text}\n{script.text}")
        self.notify("Copied, if this terminal allows it.")


def _codes_for(subject: Scene | str) -> list[_Code]:
    """The last two are the command and the script."""
    if isinstance(subject, str):
        return [
            _Code("To save it at full precision", f"adaptsim figure {subject} --out figures"),
            _Code("In Python", f'import adaptsim as ad\n\nad.plot(ad.figure("{subject}"))'),
        ]
    directions = subject.directions()
    then = f" (then {directions.then})" if directions.then else ""
    return [
        _Code(f"To open this lab again{then}", directions.reopening),
        _Code("To measure it", directions.command),
        _Code("In Python", directions.python),
    ]


class QuitDialog(ModalScreen[None]):
    """Asks whether to save the student's record before `leave` quits the application."""

    BINDINGS = [Binding("escape", "dismiss", "Stay"), *ARROWS_BETWEEN_BUTTONS]
    AUTO_FOCUS = "Action"

    def __init__(self, record: StudentRecord, leave: Callable[[], None]) -> None:
        super().__init__()
        self._record = record
        self._leave = leave

    def compose(self) -> ComposeResult:
        save = record_button(self._record, then=self._leave)
        save.label = "Save it"
        with Vertical(classes="dialog"):
            yield Static(self._what_is_at_stake())
            with Horizontal(classes="buttons"):
                yield save
                yield Action("Quit without it", self._leave, id="discard")
                yield Action("Stay", self.dismiss)

    def _what_is_at_stake(self) -> str:
        if self._record.would_be_lost:
            return "The record of your lessons has not been saved, and your progress is not kept.\n"
        return "Your progress is kept. But the record to hand in has not been saved since your last answer.\n"


class _SaveButton(Action):
    """Asks for the name of a file, writes `text()` to it, and calls `then` if that has worked."""

    def __init__(
        self, what: str, ending: str, text: Callable[[], str], then: Callable[[], None] | None = None
    ) -> None:
        label = f"{what.title()} ({ending.upper()})"
        super().__init__(label, self._ask_for_name, id=f"save-{what}", variant="primary")
        self._what = what
        self._ending = ending
        self._text = text
        self._then = then
        self.usual_name = f"adaptsim-{what}"

    def _ask_for_name(self) -> None:
        suggestion = _unused_name(self.usual_name, self._ending)
        self.app.push_screen(Prompt(f"Save the {self._what} as", suggestion, self._write))

    def _write(self, name: str) -> None:
        path = as_path(name)
        write_text(path, self._text())
        self.notify(f"Saved {path.resolve()}", markup=False)
        if self._then:
            self._then()


def record_button(record: StudentRecord, then: Callable[[], None] | None = None) -> _SaveButton:
    def after_saving() -> None:
        record.mark_saved()
        if then:
            then()

    button = _SaveButton("record", "csv", lambda: record.table().to_csv(), after_saving)
    button.usual_name = record.usual_name
    return button


def _unused_name(stem: str, ending: str) -> str:
    """The first of stem.csv, stem-2.csv, stem-3.csv and so on that is not in the current folder."""
    name = f"{stem}.{ending}"
    number = 1
    while Path(name).exists():
        number += 1
        name = f"{stem}-{number}.{ending}"
    return name
