"""Saving: the setup, the data, the screen, and the commands that repeat it."""

import re
from collections.abc import Callable
from itertools import count
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from adaptsim.files.disk import as_path, write_text
from adaptsim.files.setup import Setup
from adaptsim.files.table import Table
from adaptsim.tui.dialogs import Action, Prompt


def _continued(command: str) -> str:
    """A long command on several lines, in the form that a shell joins again."""
    lines = [""]
    for part in re.split(r"(?= --)", command):
        if len(lines[-1] + part) > 66:
            lines.append(" ")
        lines[-1] += part
    return " \\\n".join(lines)


class SaveDialog(ModalScreen[None]):
    """Offers the files to save, and shows the commands that repeat the run."""

    BINDINGS = [
        Binding("escape,s", "dismiss", "Close"),
        Binding("q", "app.quit", "Quit"),
        Binding("left", "app.focus_previous", show=False),
        Binding("right", "app.focus_next", show=False),
    ]
    AUTO_FOCUS = "#save-setup"

    def __init__(self, setup: Setup, data: Table, screenshot: str) -> None:
        super().__init__()
        self._setup, self._data, self._screenshot = setup, data, screenshot

    def compose(self) -> ComposeResult:
        setup = self._setup
        endless = setup.settings.keys() - {"duration", "burn_in", "precision"}
        lab = Setup(setup.model, {key: setup.settings[key] for key in sorted(endless)}, setup.stimulus)
        with Vertical(classes="dialog"):
            with VerticalScroll():
                for title, text in (
                    ("To open this lab again", _continued(lab.command("adaptsim-tui"))),
                    ("To measure it", _continued(setup.command())),
                    ("In Python", setup.python()),
                ):
                    yield Static(title, classes="heading")
                    yield Static(text, markup=False, classes="code")
            with Horizontal(classes="buttons"):
                yield self._save_button("setup", "toml", setup.to_toml)
                yield self._save_button("data", "csv", self._data.to_csv)
                yield self._save_button("screen", "svg", lambda: self._screenshot)
                yield Action("Copy text", self._copy)
                yield Action("Close", self.dismiss)

    def _copy(self) -> None:
        self.app.copy_to_clipboard(f"# {self._setup.command()}\n{self._setup.python()}")
        self.notify("Copied, if this terminal allows it.")

    def _save_button(self, what: str, ending: str, text: Callable[[], str]) -> Action:
        def write(name: str) -> None:
            path = as_path(name)
            write_text(path, text())
            self.notify(f"Saved {path.resolve()}", markup=False)

        def ask() -> None:
            names = (f"adaptsim-{what}{f'-{number}' if number > 1 else ''}.{ending}" for number in count(1))
            self.app.push_screen(
                Prompt(f"Save the {what} as", next(name for name in names if not Path(name).exists()), write)
            )

        return Action(f"{what.title()} ({ending.upper()})", ask, id=f"save-{what}", variant="primary")
