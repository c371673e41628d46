"""One-line controls for a setting, worked by keys or by the mouse.

    s        ━━━━●───────     20      a number: its name, a track with a knob, and its value
    walls    ‹       soft      ›      a choice of words

The keys and the mouse move from notch to notch. Any value in between can be typed.
"""

import math
from dataclasses import dataclass

from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.message import Message
from textual.widget import Widget

from adaptsim.base.setting import Choice, Setting, Value, WholeNumber
from adaptsim.base.typed_numbers import typed_number
from adaptsim.tui.dialogs import Prompt

_NAME_COLUMNS = 9
_VALUE_COLUMNS = 7
_BACK_ARROW_COLUMNS = 3  # a click this close to a choice's left arrow goes back, and any other goes on

_NUMBERS_OF_UNITS = (2, 3, 4, 6, 9, 12, 16, 25, 36, 49, 64, 100, 144, 256)  # mostly squares, to fill a grid
_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)  # nearly even on a logarithmic scale
_POWERS_OF_TEN = range(-13, 13)  # enough for any slider
_FIRST_AFTER_ZERO = 10  # on a logarithmic slider that starts at 0, as that of the stiffness k does
_FINE_SPACING = 0.05  # on an even slider that spans no more than 1
_COARSE_SPACING = 0.25  # on a longer one

_NOTICE_SECONDS = 2  # for the few words on how a number was read; they may cover the next box

# These keep a ratio and its logarithm finite.
_TINY = 1e-9
_HUGE = 1e99


def notches(setting: Setting) -> list[Value]:
    """The values at which a slider stops: round numbers, so that a setup is easy to repeat."""
    if isinstance(setting.accepts, Choice):
        return list(setting.accepts.options)
    assert setting.slider
    low, high = setting.slider
    if isinstance(setting.accepts, WholeNumber):
        return list(_NUMBERS_OF_UNITS) if setting.logarithmic else list(range(int(high)))
    return _logarithmic_notches(low, high) if setting.logarithmic else _even_notches(low, high)


def _even_notches(low: float, high: float) -> list[float]:
    spacing = _FINE_SPACING if high - low <= 1 else _COARSE_SPACING
    gaps = round((high - low) / spacing)
    return [round(low + spacing * index, 2) for index in range(gaps + 1)]


def _logarithmic_notches(low: float, high: float) -> list[float]:
    if low == 0:
        return [0.0, *_logarithmic_notches(_FIRST_AFTER_ZERO, high)]
    values = []
    for power in _POWERS_OF_TEN:
        # By way of text, since 3 * 0.1 is not quite the 0.3 that a user would type.
        values += [float(f"{digits}e{power}") for digits in _ROUND_NUMBERS]
    return [value for value in values if low <= value <= high]


def _short_number(value: float) -> str:
    """With as many digits as fit beside the track, and 1e6 for 1e+06."""
    if 1 <= value < 1e5:
        text = f"{value:.5g}"
    elif 1e-3 <= value < 1e10:
        text = f"{value:.3g}"
    else:
        text = f"{value:.2g}"
    return text.replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")


class Slider(Widget, can_focus=True):
    """A slider for a number, or a switch for a choice. It only asks for a value; `show` sets it."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES = {"slider--filled", "slider--faint"}
    BINDINGS = [
        Binding("left", "nudge(-1)", "Less", show=False),
        Binding("right", "nudge(1)", "More", show=False),
        Binding("shift+left,pagedown", "nudge(-10)", "Much less", show=False),
        Binding("shift+right,pageup", "nudge(10)", "Much more", show=False),
        Binding("home", "nudge(-999)", "Least", show=False),
        Binding("end", "nudge(999)", "Most", show=False),
        Binding("enter", "type", "Type a value", show=False),
    ]

    @dataclass
    class Moved(Message):
        """The user asks for this value."""

        name: str
        value: Value

    def __init__(self, setting: Setting) -> None:
        super().__init__(id=f"slider-{setting.name}")
        self.setting = setting
        self.tooltip = setting.meaning
        self._is_choice = isinstance(setting.accepts, Choice)
        self._notches = notches(setting)
        self.value = self._notches[0]

    def show(self, value: Value) -> None:
        if value != self.value:
            self.value = value
            self.refresh()

    def _ask_for(self, value: Value) -> None:
        self.show(value)  # at once, so that the next key press starts from here
        self.post_message(self.Moved(self.setting.name, value))

    # Drawing

    def render(self) -> Text:
        """The control, and under it its meaning, which the stylesheet shows where there is room."""
        filled = self.get_component_rich_style("slider--filled", partial=True)
        faint = self.get_component_rich_style("slider--faint", partial=True)
        name = self.setting.name
        if len(name) >= _NAME_COLUMNS:  # such as topology_seed, whose last word must do
            name = name.rpartition("_")[2]
        control = self._switch(filled) if self._is_choice else self._track(filled, faint)
        return Text.assemble(name.ljust(_NAME_COLUMNS), control, (f"\n{self.setting.meaning}", faint))

    def _switch(self, filled: Style) -> Text:
        between_arrows = self._track_length() + _VALUE_COLUMNS - 2
        return Text.assemble(("‹", filled), str(self.value).center(between_arrows), ("›", filled))

    def _track(self, filled: Style, faint: Style) -> Text:
        last_column = self._track_length() - 1
        fraction = self._nearest_notch() / (len(self._notches) - 1)
        knob = round(fraction * last_column)
        up_to_knob = "━" * knob + "●"
        beyond_knob = "─" * (last_column - knob)
        number = _short_number(self.value).rjust(_VALUE_COLUMNS)
        return Text.assemble((up_to_knob, filled), (beyond_knob, faint), number)

    def _track_length(self) -> int:
        return max(self.size.width - _NAME_COLUMNS - _VALUE_COLUMNS, 2)

    def _nearest_notch(self) -> int:
        """Its index. A word that is not among the choices, as a custom topology, counts as the first."""
        if self._is_choice:
            return self._notches.index(self.value) if self.value in self._notches else 0
        distances = [self._distance_to(notch) for notch in self._notches]
        return distances.index(min(distances))

    def _distance_to(self, notch: float) -> float:
        """By ratio, except on a slider with negative values."""
        if self._notches[0] < 0:
            return abs(notch - self.value)
        ratio = (notch + _TINY) / (min(self.value, _HUGE) + _TINY)
        return abs(math.log(ratio))

    # Keys

    def action_nudge(self, steps: int) -> None:
        """So many notches up or down, or as far as there are any. A choice goes round, one at a time."""
        if self._is_choice:
            direction = 1 if steps > 0 else -1
            index = (self._nearest_notch() + direction) % len(self._notches)
            self._ask_for(self._notches[index])
            return
        if steps > 0:
            ahead = [notch for notch in self._notches if notch > self.value]
        else:
            ahead = [notch for notch in reversed(self._notches) if notch < self.value]
        passed = ahead[: abs(steps)]
        if passed:
            self._ask_for(passed[-1])

    def action_type(self) -> None:
        if self._is_choice:
            self.action_nudge(1)
        else:
            question = f"{self.setting.name}: {self.setting.meaning}"
            self.app.push_screen(Prompt(question, f"{self.value:g}", self._accept_typed))

    def _accept_typed(self, text: str) -> None:
        typed = typed_number(text)
        self._ask_for(self.setting.check(typed.value))
        if not typed.is_plain:
            self.notify(f"{text} was read as {typed.value:.6g}.", markup=False, timeout=_NOTICE_SECONDS)

    # The mouse

    def on_mouse_down(self, event: events.MouseDown) -> None:
        column = event.x - _NAME_COLUMNS
        on_name_or_meaning = column < 0 or event.y > 0
        if on_name_or_meaning:
            return
        if self._is_choice:
            direction = -1 if column < _BACK_ARROW_COLUMNS else 1
            self.action_nudge(direction)
        elif column <= self._track_length():
            self.capture_mouse()
            self._drag_to(column)
        else:  # on the number
            self.action_type()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self.app.mouse_captured is self:
            self._drag_to(event.x - _NAME_COLUMNS)

    def on_mouse_up(self) -> None:
        self.release_mouse()

    def _drag_to(self, column: int) -> None:
        last_column = self._track_length() - 1
        fraction = min(max(column / last_column, 0), 1)
        index = round(fraction * (len(self._notches) - 1))
        self._ask_for(self._notches[index])
