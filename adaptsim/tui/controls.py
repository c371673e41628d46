"""The lab's side bar."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Grid, Horizontal, Vertical, VerticalScroll
from textual.widget import Widget
from textual.widgets import Collapsible, Static

from adaptsim.base.setting import Setting
from adaptsim.lab.lessons.lesson import PACE
from adaptsim.lab.state import LabState
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import DISH_SETTINGS
from adaptsim.tui.dialogs import Action
from adaptsim.tui.sliders import Slider

OVERLAY_KEYS = {
    "nullclines": ("n", "where the forces vanish, and the fixed point"),
    "current": ("j", "arrows of the exact probability current"),
    "trail": ("t", "the path of one walker"),
    "exact": ("e", "contours of the exact distribution"),
    "marginals": ("m", "the distributions of a and of m alone"),
    "zoom": ("z", "fit the axes to the cloud"),
    "blind": ("h", "hide the exact values, until the class has guessed"),
}
_BASIC = ("coupling", "s", "beta", "a0", "m0", "T", "k", "units", "topology")
_ADVANCED = ("hill", "omega_a", "omega_m", "T_m", "walls", "sigma", "V0", "topology_seed")
_STIMULUS = (
    STIMULUS_SETTINGS["stimulus"],
    replace(STIMULUS_SETTINGS["fold"], slider=(0.1, 100), logarithmic=True),
    replace(STIMULUS_SETTINGS["period"], slider=(0.05, 20), logarithmic=True),
)


def _reaching(setting: Setting, value: Any) -> Setting:
    """A slider that is stretched, if need be, to beyond the value that the lab opens with."""
    if not (
        setting.slider and setting.logarithmic and isinstance(value, float) and setting.slider[0] and value
    ):
        return setting
    low, high = setting.slider
    return replace(setting, slider=(low if value >= low else value / 5, high if value <= high else value * 3))


class _Scroll(VerticalScroll, can_focus=False, inherit_bindings=False):
    """Leaves the arrow keys to the controls; it scrolls by following the focus."""


class Controls(Vertical):
    """The sliders and buttons beside the cloud."""

    BINDINGS = [
        Binding("up", "app.focus_previous", show=False),
        Binding("down", "app.focus_next", show=False),
    ]

    def __init__(self, state: LabState, run: Callable[[str], Any]) -> None:
        """`run` carries out one of the lab's actions, by name."""
        super().__init__()
        self._state, self._run = state, run
        self._laid_out_for: tuple = ()

    def compose(self) -> ComposeResult:
        model = self._state.live.model
        with _Scroll():
            yield from (Slider(_reaching(PARAMETERS[name], getattr(model, name))) for name in _BASIC)
            yield from map(Slider, DISH_SETTINGS.values())
            yield Slider(_reaching(PACE, self._state.speed))
            with Horizontal(classes="buttons extra"):
                yield self._button("Pause", "pause", "stop or continue (space)")
                yield self._button("Step", "step", "move on by one frame (.)")
                yield self._button("Reset", "reset", "start again near the steady state (r)")
                yield self._button(
                    "Pin", "overlay('ghost')", "keep this run as a ghost to compare with (g)", "ghost"
                )
            with Horizontal(classes="buttons"):
                yield self._button("s up", "raise", "multiply s by the fold (+)")
                yield self._button("s down", "raise(-1)", "divide s by the fold (-)", "lower")
                yield self._button("Play", "play", "start or stop the changing stimulus (w)")
            with Collapsible(title="Overlays", id="overlays", classes="extra"), Grid():
                for name, (key, meaning) in OVERLAY_KEYS.items():
                    yield self._button(name, f"overlay('{name}')", f"{meaning} ({key})", name)
            with Collapsible(title="Changing stimulus"):
                yield from map(Slider, _STIMULUS)
            with Collapsible(title="More parameters", collapsed=not self._state.recording):
                yield from (Slider(_reaching(PARAMETERS[name], getattr(model, name))) for name in _ADVANCED)
            with Horizontal(classes="buttons extra"):
                yield self._button("Reset everything", "defaults", "every setting as when the lab opens (R)")
        yield Static(id="hint", markup=False)

    def _button(self, label: str, action: str, meaning: str, name: str = "") -> Action:
        return Action(label, lambda: self._run(action), id=f"do-{name or action}", tooltip=meaning)

    def on_mount(self) -> None:
        self._sliders = list(self.query(Slider))  # searching for them would hold up every key
        self.sync()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        self.query_one("#hint", Static).update(
            str(event.widget.tooltip or "Enter opens and closes this group"), layout=False
        )

    def focus_slider(self, names: list[str], or_else: Widget) -> None:
        """The first of these that is on the screen, or any other. Focus that is in here already stays."""
        if not (
            self.has_focus_within
            and self.app.focused
            and self.app.focused.display
            and self._state.free is None
        ):
            sliders = [self.query_one(f"#slider-{name}") for name in names] + list(self.query(Slider))
            next((each for each in sliders if each.display and each.focusable), or_else).focus()

    def _show_only_what_is_free(self) -> None:
        state = self._state
        self.set_class(state.free is not None, "-restricted")
        for group in self.query(Collapsible).exclude(".extra"):
            group.display = any(slider.display for slider in group.query(Slider))
            group.collapsed = group.collapsed and state.free is None
        armed = state.view != "swim" and (state.allows("play") or state.allows("stimulus"))
        steps = state.allows("s") or (state.allows("play") and state.stimulus.shape == "step")
        for name, shown in (("raise", steps), ("lower", state.allows("s")), ("play", armed)):
            self.query_one(f"#do-{name}").display = shown

    def sync(self) -> None:
        """Show the state as it is now."""
        state, model = self._state, self._state.live.model
        values = (
            {name: getattr(model, name) for name in PARAMETERS}
            | state.stimulus.to_dict()
            | state.swimming.to_dict()
            | {"speed": state.speed}
        )
        if not isinstance(model.topology, str):
            values["topology"] = "custom"
        soft, coupled = model.walls == "soft", model.coupling != "none"
        relevant = {
            "units": model.units > 1 or coupled,
            "topology": coupled and model.units > 2,
            "sigma": soft,
            "V0": soft,
            "topology_seed": model.topology == "random",
        } | dict.fromkeys(DISH_SETTINGS, state.view == "swim")
        relevant |= {setting.name: state.view != "swim" and not state.recording for setting in _STIMULUS}
        for slider in self._sliders:
            slider.show(values[slider.setting.name])
            slider.display = relevant.get(slider.setting.name, True) and state.allows(slider.setting.name)
        if self._laid_out_for != (layout := (state.free, state.view, state.stimulus.shape, relevant)):
            self._laid_out_for = layout
            self._show_only_what_is_free()
        labels = {
            "pause": "Run" if state.paused else "Pause",
            "ghost": "Unpin" if state.ghost else "Pin",
            "play": "Stop"
            if state.live.stimulus
            else "Play"
            if state.recording
            else f"Play {state.stimulus.shape}",
        }
        labels |= {name: f"{'●' if name in state.overlays else '○'} {name.title()}" for name in OVERLAY_KEYS}
        for name, label in labels.items():
            if (button := self.query_one(f"#do-{name}", Action)).label != label:
                button.label = label
