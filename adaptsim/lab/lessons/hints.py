"""Hints: the author's own, or else one that says which way to go without giving the number away.

A task's `check` is a list of conditions, such as "error < 0.02", on the facts: the lab's present numbers, by
name. "settled" means that the averages no longer drift, and "measured" that the response to a stimulus is
complete. An overlay is a switch for what is drawn. conditions.py has the lists of names.
"""

from collections.abc import Iterable

from adaptsim.lab.lessons.conditions import (
    CLOCKS,
    MODEL_AND_SCENES,
    OF_A_RESPONSE,
    OVERLAYS,
    Condition,
    Facts,
    unmet,
)
from adaptsim.lab.lessons.step import Step
from adaptsim.results.quantities import QUANTITIES, RESPONSES

NO_HINT = "This step has no hint."
_IN_WORDS = QUANTITIES | RESPONSES


def hint_for(step: Step, facts: Facts) -> str:
    return step.hint or way_to_go(step.check, facts) or NO_HINT


def way_to_go(conditions: Iterable[Condition], facts: Facts) -> str:
    """Empty if they all hold."""
    missing = unmet(conditions, facts)
    if not missing:
        return ""
    for condition in missing:
        if condition.name != "settled":  # waiting helps only once all else is right
            return _way_to_meet(condition, facts)
    return _way_to_meet(missing[0], facts)


def _way_to_meet(condition: Condition, facts: Facts) -> str:
    name = condition.name
    if name in OVERLAYS.options:
        return f"Switch on the overlay {name}."
    if name in OF_A_RESPONSE and "measured" not in facts:
        return "Once the lab has settled, change the stimulus once, and wait."
    if name in OF_A_RESPONSE and not facts["measured"]:
        return "Wait until the response is complete."
    if name == "settled" or name in CLOCKS or name not in facts:
        return "Wait a little longer."
    has_no_direction = isinstance(condition.value, str) or facts[name] == condition.value
    if has_no_direction:
        return f"{_subject(name)} is not right yet."
    direction = "high" if facts[name] > condition.value else "low"
    return f"{_subject(name)} is too {direction}."


def _subject(name: str) -> str:
    """A parameter goes by its symbol, as on its slider. A measured quantity is spelt out."""
    if name in MODEL_AND_SCENES:
        return name
    return "The " + _IN_WORDS.get(name, name.replace("_", " "))
