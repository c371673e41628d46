"""The keys of a lesson, as a row of buttons under it.

Textual, the framework of the screen, calls `on_mount` once they are in place. `Action` is our button.
"""

from collections.abc import Callable
from functools import partial

from textual.containers import Horizontal
from textual.widget import Widget
from textual.widgets import Input, Static

from adaptsim.lab.lessons.run import LessonRun
from adaptsim.tui.dialogs import Action


class _KeyButton(Action):
    """A button that does what a key does, and names that key."""

    def __init__(self, key: str, word: str, act: Callable[[], object]) -> None:
        super().__init__(f"{key} {word}", act)
        self.can_focus = False
        self._key = key
        self._word = word

    def show_key(self, shown: bool) -> None:
        self.label = f"{self._key} {self._word}" if shown else self._word
        self.refresh(layout=True)  # or it would keep the width of its old label


class LessonBar(Horizontal):
    """The keys of a lesson, as buttons."""

    def __init__(self, run_action: Callable[[str], object]) -> None:
        """`run_action` carries out one of the Lab's actions, by name."""
        self._hint = _KeyButton("i", "Hint", partial(run_action, "lesson('give_hint')"))
        self._show_me = _KeyButton("o", "Show me", partial(run_action, "lesson('show_me')"))
        self._confirm = _KeyButton("y", "Answer", partial(run_action, "lesson('confirm')"))
        self._skip = _KeyButton("k", "Skip", partial(run_action, "lesson('skip')"))
        self._way_out = Static(" Esc: keys ")
        self._way_out.styles.width = "auto"
        super().__init__(
            self._way_out,
            _KeyButton("b", "Back", partial(run_action, "lesson('go_back')")),
            self._hint,
            self._show_me,
            self._confirm,
            self._skip,
            _KeyButton("l", "Leave", partial(run_action, "lesson('leave')")),
            _KeyButton("f", "Full", partial(run_action, "app.maximise")),
            _KeyButton("x", "Cursor", partial(run_action, "cursor")),
            _KeyButton("s", "Save", partial(run_action, "app.save")),
        )

    def on_mount(self) -> None:
        self.watch(self.screen, "focused", self._name_keys)  # Textual calls it whenever the focus moves

    def _name_keys(self, focused: Widget | None) -> None:
        """While an answer is typed, letters are no keys, and the buttons do not name them."""
        is_typing = isinstance(focused, Input)
        self._way_out.display = is_typing
        for button in self.query(_KeyButton):
            button.show_key(not is_typing)

    def show(self, run: LessonRun | None) -> None:
        """Enable the buttons that apply."""
        self._hint.disabled = run is None or not run.can_hint
        self._show_me.disabled = run is None or not run.can_show
        self._show_me.display = run is None or run.step.show_me
        self._confirm.display = run is not None and run.step.confirm and not run.done
        self._skip.disabled = run is None or run.done
