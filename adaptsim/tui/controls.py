"""The lab's side bar: its sliders and buttons, and which of them are shown."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Grid, Horizontal, Vertical, VerticalScroll
from textual.widget import Widget
from textual.widgets import Collapsible, Static

from adaptsim.base.setting import Setting, Value
from adaptsim.lab.lessons.file.steps import PACE
from adaptsim.lab.scenes.catalogue import SCENE_SETTINGS
from adaptsim.lab.state import LabState
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.tui.dialogs import Action
from adaptsim.tui.sliders import Slider


class Overlay(NamedTuple):
    """The key that switches an overlay, and what it shows."""

    key: str
    meaning: str


OVERLAY_KEYS = {
    "nullclines": Overlay("n", "where the forces vanish, and the fixed point"),
    "current": Overlay("j", "arrows of the exact probability current"),
    "trail": Overlay("t", "the path of one walker"),
    "exact": Overlay("e", "contours of the exact distribution"),
    "marginals": Overlay("m", "the distributions of a and of m alone"),
    "zoom": Overlay("z", "fit the axes to the cloud"),
    "blind": Overlay("h", "hide the exact values, until the class has guessed"),
}
_BASIC = ("coupling", "s", "beta", "a0", "m0", "T", "k", "units", "topology")
_ADVANCED = ("hill", "omega_a", "omega_m", "T_m", "walls", "sigma", "V0", "topology_seed")
_STIMULUS = (
    STIMULUS_SETTINGS["stimulus"],
    replace(STIMULUS_SETTINGS["fold"], slider=(0.1, 100), logarithmic=True),
    replace(STIMULUS_SETTINGS["period"], slider=(0.05, 20), logarithmic=True),
)

# A slider that is stretched to reach a value goes on beyond it by these factors, so that it can be explored.
_ROOM_BELOW = 5
_ROOM_ABOVE = 3


class _Layout(NamedTuple):
    """All that decides which groups and buttons are shown."""

    free: frozenset[str] | None
    view: str
    shape: str
    idle_sliders: set[str]


class _Scroll(VerticalScroll, can_focus=False, inherit_bindings=False):
    """Leaves the arrow keys to the controls; it scrolls by following the focus."""


class Controls(Vertical):
    """The sliders and buttons beside the picture. The stylesheet hides those of class "extra" in a lesson."""

    BINDINGS = [
        Binding("up", "app.focus_previous", show=False),
        Binding("down", "app.focus_next", show=False),
    ]

    def __init__(self, state: LabState, run: Callable[[str], None]) -> None:
        """`run` carries out one of the lab's actions, by name."""
        super().__init__()
        self._state = state
        self._run = run
        self._laid_out_for: _Layout | None = None

    def compose(self) -> ComposeResult:
        with _Scroll():
            yield from self._parameter_sliders(_BASIC)
            for scene in self._state.scenes.values():
                yield from map(Slider, scene.sliders())
            yield Slider(_reaching(PACE, self._state.speed))
            with Horizontal(classes="buttons extra"):
                yield self._button("pause", "Pause", "stop or continue (space)")
                yield self._button("step", "Step", "move on by one frame (.)")
                yield self._button("reset", "Reset", "start again near the steady state (r)")
                pin = "keep this run as a ghost to compare with (g)"
                yield self._button("ghost", "Pin", pin, action="overlay('ghost')")
            with Horizontal(classes="buttons"):
                yield self._button("raise", "s up", "multiply s by the fold (+)")
                yield self._button("lower", "s down", "divide s by the fold (-)", action="raise(-1)")
                yield self._button("play", "Play", "start or stop the changing stimulus (w)")
            with Collapsible(title="Overlays", id="overlays", classes="extra"), Grid():
                for name, (key, meaning) in OVERLAY_KEYS.items():
                    yield self._button(name, name, f"{meaning} ({key})", action=f"overlay('{name}')")
            with Collapsible(title="Changing stimulus"):
                yield from map(Slider, _STIMULUS)
            with Collapsible(title="More parameters", collapsed=not self._state.recording):
                yield from self._parameter_sliders(_ADVANCED)
            with Horizontal(classes="buttons extra"):
                yield self._button("defaults", "Reset everything", "every setting as when the lab opens (R)")
        yield Static(id="hint", markup=False)

    def _parameter_sliders(self, names: Iterable[str]) -> list[Slider]:
        model = self._state.live.model
        return [Slider(_reaching(PARAMETERS[name], getattr(model, name))) for name in names]

    def _button(self, name: str, label: str, meaning: str, action: str = "") -> Action:
        """It runs the lab's action of its own name, unless another is given."""
        return Action(label, partial(self._run, action or name), id=f"do-{name}", tooltip=meaning)

    def on_mount(self) -> None:
        self._sliders = list(self.query(Slider))  # searching for them would hold up every key
        self.sync()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        hint = event.widget.tooltip or "Enter opens and closes this group"
        self.query_one("#hint", Static).update(str(hint), layout=False)

    def focus_slider(self, names: list[str], or_else: Widget) -> None:
        """The first of these that is on the screen, or any other. Outside a lesson, a focus in here stays."""
        focused = self.app.focused
        if self._state.free is None and self.has_focus_within and focused and focused.display:
            return
        preferred = [self.query_one(f"#slider-{name}") for name in names]
        usable = (each for each in [*preferred, *self.query(Slider)] if each.display and each.focusable)
        next(usable, or_else).focus()

    def sync(self) -> None:
        """Show the state as it is now."""
        state = self._state
        values = state.values() | {"speed": state.speed}
        if not isinstance(values["topology"], str):
            values["topology"] = "custom"
        idle = _idle_sliders(state)
        for slider in self._sliders:
            name = slider.setting.name
            slider.show(values[name])
            slider.display = name not in idle and state.allows(name)
        layout = _Layout(state.free, state.view, state.stimulus.shape, idle)
        if layout != self._laid_out_for:
            self._laid_out_for = layout
            self._show_only_what_is_free()
        for name, label in _button_labels(state).items():
            button = self.query_one(f"#do-{name}", Action)
            if button.label != label:
                button.label = label

    def _show_only_what_is_free(self) -> None:
        state = self._state
        is_restricted = state.free is not None
        self.set_class(is_restricted, "-restricted")
        for group in self.query(Collapsible).exclude(".extra"):
            group.display = any(slider.display for slider in group.query(Slider))
            if is_restricted:
                group.collapsed = False
        self.query_one("#do-raise").display = state.allows("s") or state.plus_plays_step
        self.query_one("#do-ghost").display = state.scene.shows_ghost
        self.query_one("#do-lower").display = state.allows("s")
        self.query_one("#do-play").display = state.scene.plays_stimuli and state.may_play


def _reaching(setting: Setting, value: Value) -> Setting:
    """A logarithmic slider that is stretched, if need be, to beyond the value that the lab opens with."""
    if not (setting.slider and setting.logarithmic and isinstance(value, float)):
        return setting
    low, high = setting.slider
    if low == 0 or value == 0:  # no factor leads to 0, or away from it
        return setting
    if value < low:
        low = value / _ROOM_BELOW
    if value > high:
        high = value * _ROOM_ABOVE
    return replace(setting, slider=(low, high))


def _idle_sliders(state: LabState) -> set[str]:
    """The names of those that would have no effect."""
    model = state.live.model
    is_coupled = model.coupling != "none"
    idle = SCENE_SETTINGS.keys() - state.scene.settings.keys()
    if model.units == 1 and not is_coupled:
        idle.add("units")
    if model.units <= 2 or not is_coupled:
        idle.add("topology")
    if model.topology != "random":
        idle.add("topology_seed")
    if model.walls != "soft":
        idle |= {"sigma", "V0"}
    if state.recording or not state.scene.plays_stimuli:
        idle |= {setting.name for setting in _STIMULUS}
    return idle


def _button_labels(state: LabState) -> dict[str, str]:
    """Of the buttons whose label changes, by their names."""
    labels = {}
    labels["pause"] = "Run" if state.paused else "Pause"
    labels["ghost"] = "Unpin" if state.ghost else "Pin"
    play = "Play" if state.recording else f"Play {state.stimulus.shape}"
    labels["play"] = "Stop" if state.live.stimulus else play
    for name in OVERLAY_KEYS:
        dot = "●" if name in state.overlays else "○"
        labels[name] = f"{dot} {name.title()}"
    return labels
