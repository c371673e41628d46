"""Saying what has changed since the step before, so that no picture jumps without a word.

It may be the lesson's doing or the student's. Overlays are the switches for what is drawn, and a scene, such
as the dish, has settings of its own beside the parameters of the model.
"""

from typing import NamedTuple

from adaptsim.base.setting import Value
from adaptsim.draw.chart import Span
from adaptsim.lab.ghost import setting_text
from adaptsim.lab.lessons.step import Step
from adaptsim.lab.state import LabState

# What goes before a symbol. Other settings are named by a word anyway.
_WORDS = {
    "s": "stimulus",
    "beta": "driving",
    "a0": "setpoint",
    "m0": "wall",
    "T": "temperature",
    "T_m": "temperature",
    "k": "stiffness",
    "omega_a": "rate",
    "omega_m": "rate",
}


class _Switch(NamedTuple):
    """What is said of an overlay when it comes on, and when it goes off."""

    on: str
    off: str


# Only those that move the axes or uncover a curve. What the others draw is named in a legend.
_SWITCHES = {
    "zoom": _Switch("zoomed in", "zoomed out"),
    "log": _Switch("error on a log axis", "error on a linear axis"),
    "blind": _Switch("theory hidden", "theory shown"),
}


class Settings(NamedTuple):
    """The parameters and the scenes' own settings, the overlays that are on, and the axes that are held."""

    values: dict[str, Value]
    overlays: frozenset[str]
    axes: dict[str, Span]

    @classmethod
    def of(cls, state: LabState) -> "Settings":
        return cls(state.live.model.to_dict() | state.scene_values(), state.overlays, state.held_axes)


def changes_since(before: Settings, state: LabState, step: Step) -> list[str]:
    """A phrase for each, such as "temperature T 0.01 → 0.0025"."""
    now = Settings.of(state)
    phrases = []
    for name in _names_to_watch(state, step):
        old = before.values.get(name)
        new = now.values.get(name)
        subject = f"{_WORDS[name]} {name}" if name in _WORDS else name
        if name == "s" and step.stimulus and not state.allows("s"):  # it moves on as the stimulus plays
            if state.starting_s != old:
                phrases.append(f"{subject} restarts at {setting_text(state.starting_s)}")
        elif old is not None and old != new:
            phrases.append(f"{subject} {setting_text(old)} → {setting_text(new)}")
    for name, switch in _SWITCHES.items():
        is_on = name in now.overlays
        if is_on != (name in before.overlays):
            phrase = switch.on if is_on else switch.off
            phrases.append(phrase)
    moved = [name for name, span in now.axes.items() if span != before.axes.get(name, span)]
    if moved:
        phrases.append(f"new scale for {', '.join(moved)}")
    return phrases


def _names_to_watch(state: LabState, step: Step) -> list[str]:
    """What the step sets or leaves free. Other values only follow from these, or from a playing stimulus."""
    settable = state.live.model.given() | state.scene_values()
    return [name for name in settable if name in step.model or state.allows(name)]
