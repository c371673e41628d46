"""Small windows over the lab, and the buttons that every screen uses."""

from collections.abc import Callable
from typing import Any

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import Button, Input, Static

from adaptsim.base.checks import InputError


class Action(Button):
    """A one-line button that calls a function."""

    def __init__(self, label: str, act: Callable[[], Any], **options: Any) -> None:
        super().__init__(label, compact=True, **options)
        self._act, self.active_effect_duration = act, 0  # with an effect, a quick second press would be lost

    def on_button_pressed(self, event: Button.Pressed) -> None:
        event.stop()
        self._act()


class Prompt(ModalScreen[None]):
    """Asks for a line of text, and stays open with the reason if `accept` raises an InputError."""

    BINDINGS = [Binding("escape", "dismiss", "Cancel")]

    def __init__(self, question: str, suggestion: str, accept: Callable[[str], None]) -> None:
        super().__init__()
        self._question, self._suggestion, self._accept = question, suggestion, accept

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(self._question, markup=False)
            yield Input(self._suggestion)
            yield Static(id="complaint", markup=False)
            with Horizontal(classes="buttons"):
                yield Action("OK", self.on_input_submitted, variant="primary")
                yield Action("Cancel", self.close)

    def close(self) -> None:
        if self.is_active:
            self.dismiss()

    def on_input_submitted(self) -> None:
        try:
            self._accept(self.query_one(Input).value.strip())
        except InputError as error:
            self.query_one("#complaint", Static).update(str(error))
        else:
            self.close()
