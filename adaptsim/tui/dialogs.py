"""Two small widgets that every page uses: a button, and a window that asks for a line of text.

Textual, the framework of the screen, calls `compose` for the widgets of a window, `on_button_pressed` when a
button is pressed, and `on_input_submitted` at Enter in a text box. A ModalScreen lies over the page, and
takes all keys until it is dismissed.
"""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import Button, Input, Static
from textual.widgets.button import ButtonVariant

from adaptsim.base.checks import InputError

# For a widget with a row of buttons: the arrow keys move along it.
ARROWS_BETWEEN_BUTTONS = (
    Binding("left", "app.focus_previous", show=False),
    Binding("right", "app.focus_next", show=False),
)


class Action(Button):
    """A one-line button that calls a function, and ignores what that returns."""

    def __init__(
        self,
        label: str,
        act: Callable[[], object],
        *,
        id: str | None = None,
        variant: ButtonVariant = "default",
        tooltip: str | None = None,
    ) -> None:
        super().__init__(label, variant, id=id, tooltip=tooltip, compact=True)
        self._act = act
        self.active_effect_duration = 0  # while a button flashes, a second press would be lost

    def on_button_pressed(self, event: Button.Pressed) -> None:
        event.stop()
        self._act()


class Prompt(ModalScreen[None]):
    """Asks for a line of text, and stays open with the reason if `accept` raises an InputError."""

    BINDINGS = [Binding("escape", "dismiss", "Cancel")]

    def __init__(self, question: str, suggestion: str, accept: Callable[[str], None]) -> None:
        super().__init__()
        self._question = question
        self._suggestion = suggestion
        self._accept = accept

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(self._question, markup=False)
            yield Input(self._suggestion)
            yield Static(id="complaint", markup=False)
            with Horizontal(classes="buttons"):
                yield Action("OK", self.on_input_submitted, variant="primary")
                yield Action("Cancel", self.close)

    def close(self) -> None:
        if self.is_active:  # or a second press would close the window under it
            self.dismiss()

    def on_input_submitted(self) -> None:
        text = self.query_one(Input).value.strip()
        try:
            self._accept(text)
        except InputError as error:
            self.query_one("#complaint", Static).update(str(error))
        else:
            self.close()
