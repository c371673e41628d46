"""Guessing a solution for a task whose author gave none, so that the task can still be checked.

A task's check is a list of conditions, such as "s > 100". A solution gives values that meet them, here {"s":
110}. CONTROLS holds all that a student can ever set, and `step.free` those that this step allows (None for
all).
"""

from adaptsim.base.checks import InputError
from adaptsim.base.setting import Value
from adaptsim.lab.lessons.conditions import CONTROLS, Condition, all_hold, words_for
from adaptsim.lab.lessons.step import Step


def guessed_solution(step: Step) -> dict[str, Value]:
    """Values that meet its conditions on what the student may change. Other conditions are left to luck."""
    solution = {}
    for name in step.checked_names:
        is_free = step.free is None or name in step.free
        if name in CONTROLS and is_free:
            conditions = [condition for condition in step.check if condition.name == name]
            value = _value_that_meets(name, conditions)
            if value is not None:
                solution[name] = value
    return solution


def _value_that_meets(name: str, conditions: list[Condition]) -> Value | None:
    """The first candidate that meets the conditions and is a valid value of this control, if any."""
    for candidate in _candidates(name, conditions):
        if all_hold(conditions, {name: candidate}):
            try:
                return CONTROLS[name].check(candidate)
            except InputError:
                continue
    return None


def _candidates(name: str, conditions: list[Condition]) -> list[Value]:
    """The values to try, the most natural first."""
    words = words_for(name)
    if words is not None:
        named = [condition.value for condition in conditions]
        return [*named, *words.options]
    bounds = [float(condition.value) for condition in conditions]
    middle = (min(bounds) + max(bounds)) / 2
    return [
        middle,  # between two bounds, or on a single one that is included
        0.9 * middle,  # a little below a single bound
        1.1 * middle,  # a little above it
        middle + 1,  # above a bound of 0, or the next whole number
        middle + 0.1,  # the same for a parameter that must stay below 1
    ]
