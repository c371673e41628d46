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

# What a setting is called, unless the scene has a word for it. The others go by their own names.
_WORDS = {
    "s": "stimulus s",
    "beta": "driving by fuel, beta",
    "a0": "setpoint a0",
    "m0": "upper limit of m, m0",
    "T": "temperature T",
    "T_m": "temperature of m, T_m",
    "k": "stiffness of the spring, k",
    "omega_a": "speed of a, omega_a",
    "omega_m": "speed of m, omega_m",
    "coupling": "what is joined",
    "units": "number of receptors",
    "topology": "pattern of links",
    "period": "period of s",
    "fold": "factor by which s changes",
}


class _Switch(NamedTuple):
    """What is said of an overlay when it comes on, and when it goes off."""

    on: str
    off: str


# Only those that move the axes or uncover a curve. What the others draw is named in a legend.
_SWITCHES = {
    "zoom": _Switch("zoomed in", "zoomed out"),
    "log": _Switch("error on a log axis", "error on a linear axis"),
    "blind": _Switch("exact values hidden", "exact values shown"),
}


class Settings(NamedTuple):
    """The settings of model, scenes and stimulus, the overlays that are on, the held axes and the view."""

    values: dict[str, Value]
    overlays: frozenset[str]
    axes: dict[str, Span]
    view: str

    @classmethod
    def of(cls, state: LabState) -> "Settings":
        values = state.live.model.to_dict() | state.scene_values() | state.stimulus.to_dict()
        return cls(values, state.overlays, state.held_axes, state.view)


def changes_since(before: Settings, state: LabState, step: Step) -> list[str]:
    """A phrase for each, such as "temperature T: 0.01 → 0.0025"."""
    now = Settings.of(state)
    compared = _with_ghost(before, state)
    words = _WORDS | state.scene.words
    phrases = []
    if now.view != before.view and now.view in state.scene.words:
        phrases.append(f"plot, to {words[now.view]}")
    for name in _names_to_watch(before, state, step):
        old = compared.get(name)
        new = now.values.get(name)
        subject = words.get(name, name)
        if name == "s" and step.stimulus and not state.allows("s"):  # it moves on as the stimulus plays
            if state.starting_s != before.values["s"]:
                phrases.append(f"{subject} restarts at {setting_text(state.starting_s)}")
        elif old is not None and old != new:
            phrases.append(f"{subject}: {setting_text(old)} → {setting_text(new)}")
        elif before.values.get(name) not in (None, new):
            phrases.append(f"{subject}: back at {setting_text(new)}")
    for name, switch in _SWITCHES.items():
        is_on = name in now.overlays
        if is_on != (name in before.overlays):
            phrase = switch.on if is_on else switch.off
            phrases.append(phrase)
    moved = [name for name, span in now.axes.items() if span != before.axes.get(name, span)]
    if moved:
        phrases.append(_new_scales(moved))
    return phrases


def _new_scales(axes: list[str]) -> str:
    *others, last = axes
    if not others:
        return f"scale of the {last} axis"
    return f"scales of the {', '.join(others)} and {last} axes"


def _with_ghost(before: Settings, state: LabState) -> dict[str, Value]:
    """The values to compare with. A ghost in view is what the picture calls "before", so they are its."""
    if state.ghost and state.scene.shows_ghost:
        return before.values | state.ghost.model.to_dict() | state.ghost.scene_values
    return before.values


def _names_to_watch(before: Settings, state: LabState, step: Step) -> list[str]:
    """What the step sets or leaves free. Other values only follow from these, or from a playing stimulus."""
    settable = list(state.live.model.given() | state.scene_values())
    if before.values["stimulus"] == state.stimulus.shape:  # two shapes have nothing to compare
        settable += ["period", "fold"]
    return [name for name in settable if name in step.model | step.stimulus or state.allows(name)]
