"""Saving: the setup, the data, the screen, and the commands that repeat it."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from adaptsim.base.disk import as_path, write_text
from adaptsim.files.setup import Setup
from adaptsim.lab.lessons.record import StudentRecord
from adaptsim.results.table import Table
from adaptsim.tui.dialogs import Action, Prompt


class SaveDialog(ModalScreen[None]):
    """Offers the files to save, and shows the commands that repeat the run."""

    BINDINGS = [
        Binding("escape,s", "dismiss", "Close"),
        Binding("q", "app.quit", "Quit"),
        Binding("left", "app.focus_previous", show=False),
        Binding("right", "app.focus_next", show=False),
    ]
    AUTO_FOCUS = "Action"

    def __init__(
        self, subject: Setup | str, data: Table | None, screenshot: str, record: StudentRecord
    ) -> None:
        """`subject` is the lab's setup, or the name of a figure. An unfinished one has no data."""
        super().__init__()
        self._subject, self._data, self._screenshot, self._record = subject, data, screenshot, record
        self._commands = _commands(subject)

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            with VerticalScroll():
                for title, text in self._commands.items():
                    yield Static(title, classes="heading")
                    yield Static(text, markup=False, classes="code")
                if self._data is None:
                    yield Static("Its data can be saved here once it is finished.")
            with Horizontal(classes="buttons"):
                if self._record.table():
                    yield record_button(self._record)
                if isinstance(self._subject, Setup):
                    yield save_button("setup", "toml", self._subject.to_toml)
                if self._data is not None:
                    yield save_button("data", "csv", self._data.to_csv)
                yield save_button("screen", "svg", lambda: self._screenshot)
                yield Action("Copy", self._copy)
                yield Action("Close", self.dismiss)

    def _copy(self) -> None:
        *_, command, python = self._commands.values()
        self.app.copy_to_clipboard(f"# {command}\n{python}")
        self.notify("Copied, if this terminal allows it.")


def _commands(subject: Setup | str) -> dict[str, str]:
    """Each command is one line, since no two shells continue one alike."""
    if isinstance(subject, str):
        return {
            "To save it at full precision": f"adaptsim figure {subject} --out figures",
            "In Python": f'import adaptsim as ad\n\nad.plot(ad.figure("{subject}"))',
        }
    endless = sorted(subject.settings.keys() - {"duration", "burn_in", "precision"})
    lab = Setup(
        subject.model, {key: subject.settings[key] for key in endless}, subject.stimulus, subject.swimming
    )
    return {
        "To open this lab again": lab.command("adaptsim-tui"),
        "To measure it": subject.command(),
        "In Python": subject.python(),
    }


class QuitDialog(ModalScreen[None]):
    """Stands between a student and the loss of their record."""

    BINDINGS = [
        Binding("escape", "dismiss", "Stay"),
        Binding("left", "app.focus_previous", show=False),
        Binding("right", "app.focus_next", show=False),
    ]
    AUTO_FOCUS = "Action"

    def __init__(self, record: StudentRecord, leave: Callable[[], None]) -> None:
        super().__init__()
        self._record, self._leave = record, leave

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static("The record of your lessons has not been saved.\n")
            with Horizontal(classes="buttons"):
                save = record_button(self._record, then=self._leave)
                save.label = "Save it"
                yield save
                yield Action("Quit without it", self._leave, id="discard")
                yield Action("Stay", self.dismiss)


def record_button(record: StudentRecord, then: Callable[[], None] = lambda: None) -> Action:
    def saved() -> None:
        record.mark_saved()
        then()

    return save_button("record", "csv", lambda: record.table().to_csv(), saved)


def save_button(
    what: str, ending: str, text: Callable[[], str], then: Callable[[], None] = lambda: None
) -> Action:
    """It asks for a name, and offers one that is still free."""

    def write(name: str) -> None:
        path = as_path(name)
        write_text(path, text())
        button.notify(f"Saved {path.resolve()}", markup=False)
        then()

    def ask() -> None:
        names = (f"adaptsim-{what}{f'-{number}' if number > 1 else ''}.{ending}" for number in count(1))
        free = next(name for name in names if not Path(name).exists())
        button.app.push_screen(Prompt(f"Save the {what} as", free, write))

    button = Action(f"{what.title()} ({ending.upper()})", ask, id=f"save-{what}", variant="primary")
    return button
