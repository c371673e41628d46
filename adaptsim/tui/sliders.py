"""One-line controls for a setting, worked by keys or by the mouse."""

import math
from dataclasses import dataclass
from typing import Any

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.message import Message
from textual.widget import Widget

from adaptsim.base.setting import Choice, Number, Setting, WholeNumber
from adaptsim.tui.dialogs import Prompt

_NAME, _VALUE = 9, 7  # columns
_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def notches(setting: Setting) -> list[Any]:
    """The values at which a slider stops: round numbers, so that a setup is easy to repeat."""
    if isinstance(setting.accepts, Choice):
        return list(setting.accepts.options)
    assert setting.slider
    low, high = setting.slider
    if isinstance(setting.accepts, WholeNumber):  # mostly squares, which fill a grid
        return (
            [2, 3, 4, 6, 9, 12, 16, 25, 36, 49, 64, 100, 144, 256]
            if setting.logarithmic
            else [*range(int(high))]
        )
    if not setting.logarithmic:
        step = 0.05 if high - low <= 1 else 0.25
        return [round(low + step * i, 2) for i in range(round((high - low) / step) + 1)]
    values = (float(f"{digits}e{power}") for power in range(-13, 13) for digits in _ROUND_NUMBERS)
    return ([0.0] if low == 0 else []) + [value for value in values if (low or 10) <= value <= high]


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
        value: Any

    def __init__(self, setting: Setting) -> None:
        super().__init__(id=f"slider-{setting.name}")
        self.setting, self._notches = setting, notches(setting)
        self.value = self._notches[0]
        self.tooltip = setting.meaning

    def show(self, value: Any) -> None:
        if value != self.value:
            self.value = value
            self.refresh()

    def render(self) -> Text:
        """The control, and under it its meaning, which the stylesheet shows where there is room."""
        filled, faint = (
            self.get_component_rich_style(name, partial=True) for name in ("slider--filled", "slider--faint")
        )
        text, room = Text(self.setting.name.removeprefix("topology_").ljust(_NAME)), self._track_length()
        if isinstance(self.setting.accepts, Choice):
            text.append("‹", filled).append(str(self.value).center(room + _VALUE - 2)).append("›", filled)
        else:
            knob = round(self._nearest() / (len(self._notches) - 1) * (room - 1))
            text.append("━" * knob + "●", filled).append("─" * (room - knob - 1), faint)
            number = f"{self.value:.{5 if 1 <= self.value < 1e5 else 3 if 1e-3 <= self.value < 1e10 else 2}g}"
            text.append(number.replace("e+0", "e").replace("e-0", "e-").replace("e+", "e").rjust(_VALUE))
        return text.append(f"\n{self.setting.meaning}", faint)

    def action_nudge(self, steps: int) -> None:
        stops = self._notches
        if isinstance(self.setting.accepts, Choice):
            self._ask(stops[(self._nearest() + (1 if steps > 0 else -1)) % len(stops)])
        elif ahead := [stop for stop in stops[:: 1 if steps > 0 else -1] if (stop - self.value) * steps > 0]:
            self._ask(ahead[min(abs(steps), len(ahead)) - 1])

    def action_type(self) -> None:
        if isinstance(self.setting.accepts, Number):
            question = f"{self.setting.name}: {self.setting.meaning}"
            self.app.push_screen(
                Prompt(question, f"{self.value:g}", lambda text: self._ask(self.setting.parse(text)))
            )
        else:
            self.action_nudge(1)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        column = event.x - _NAME
        if column < 0 or event.y > 0:
            return
        if isinstance(self.setting.accepts, Choice):
            self.action_nudge(-1 if column < 3 else 1)
        elif column <= self._track_length():
            self.capture_mouse()
            self._drag(column)
        else:
            self.action_type()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self.app.mouse_captured is self:
            self._drag(event.x - _NAME)

    def on_mouse_up(self) -> None:
        self.release_mouse()

    def _drag(self, column: int) -> None:
        fraction = min(max(column / (self._track_length() - 1), 0), 1)
        self._ask(self._notches[round(fraction * (len(self._notches) - 1))])

    def _ask(self, value: Any) -> None:
        self.show(value)  # at once, so that the next key press starts from here
        self.post_message(self.Moved(self.setting.name, value))

    def _track_length(self) -> int:
        return max(self.size.width - _NAME - _VALUE, 2)

    def _nearest(self) -> int:
        if isinstance(self.value, str):
            return self._notches.index(self.value) if self.value in self._notches else 0
        if self._notches[0] < 0:  # the others are compared by their ratio
            return min(range(len(self._notches)), key=lambda i: abs(self._notches[i] - self.value))
        return min(
            range(len(self._notches)),
            key=lambda i: abs(math.log((self._notches[i] + 1e-9) / (min(self.value, 1e99) + 1e-9))),
        )
