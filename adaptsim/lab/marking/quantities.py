"""Judging a typed number again.

Its *target* is a fixed number, or a quantity that is *live* (measured on the lab's walkers, with noise) or
*exact* (solved). The *facts* are what the record says that the lab showed at that moment, and the *reading*
is the target's value among them. The lesson's *own model* is the one that its steps lead to; it is known
without the facts as long as the student could not change it.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from adaptsim.base.checks import InputError
from adaptsim.exact.limits import solvable_unit_by_unit
from adaptsim.lab.lessons.answers import Target
from adaptsim.lab.lessons.conditions import SHAPES, Facts
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.step import Step
from adaptsim.lab.marking.true_values import Truth, solved_response
from adaptsim.lab.playback import level_after
from adaptsim.lab.scenes.cloud import CloudScene
from adaptsim.model.parameters import PARAMETERS, Model, changed
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.quantities import RESPONSES

_NOISY_TOLERANCE = 2  # times the usual: a reading may be off by one tolerance, and an answer by one from that


class Judged(NamedTuple):
    """Whether an answer is right, or None if that cannot be worked out; and about what it should be."""

    right: bool | None
    true_value: float | None = None


def own_model(lesson: Lesson, index: int) -> Model | None:
    """At this step. None if the student, or a stimulus, may have changed it by then."""
    model = lesson.model
    for step in lesson.steps[: index + 1]:
        may_change = step.free is None or step.free & {*PARAMETERS, *SHAPES}
        if may_change or step.stimulus or step.play or step.solution_plays:
            return None
        model = changed(model, {name: value for name, value in step.model.items() if name in PARAMETERS})
    return model


def judge_number(number: float, step: Step, own: Model | None, facts: Facts, called_right: bool) -> Judged:
    """`called_right` is the lab's verdict at the time. It matters only if the facts have no reading."""
    target = step.target
    assert target is not None
    if not isinstance(target.value, str):
        return Judged(target.accepts(number, target.value), target.value)
    seen_model = _model_in(facts)
    model = own or seen_model
    if seen_model not in (model, None):  # they are the readings of another model
        facts = {}
    reading = _reading(target.value, facts)
    quantity = target.value.split()[-1]
    if quantity in RESPONSES and reading is None:
        reading = _response(quantity, model, facts)
    by_reading = Judged(None) if reading is None else Judged(target.accepts(number, reading), reading)
    if model is None or not _is_solvable(quantity, step, model, target):
        return by_reading

    truth = Truth(model, quantity, stated=_reading(f"exact {quantity}", facts))
    is_live = not target.needs_solver
    if by_reading.right and is_live and not facts.get("settled"):
        return by_reading
    if by_reading.right and reading is not None and _accepts(target, reading, truth):
        return by_reading
    if reading is None and is_live and called_right:
        target = replace(target, tolerance=_NOISY_TOLERANCE * target.tolerance)
    right = _accepts(target, number, truth)
    return by_reading if right is None else Judged(right, truth.about())


def _accepts(target: Target, number: float, truth: Truth) -> bool | None:
    return truth.satisfies(lambda true_value: target.accepts(number, true_value), around=number)


def _is_solvable(quantity: str, step: Step, model: Model, target: Target) -> bool:
    """The solver knows nothing of swimming cells. Linear theory is too rough to overrule a live reading."""
    if quantity in RESPONSES or step.view not in CloudScene.views:
        return False
    return target.needs_solver or solvable_unit_by_unit(model)


def _reading(name: str, facts: Facts) -> float | None:
    value = facts.get(name)
    with suppress(OverflowError):
        if isinstance(value, int | float) and math.isfinite(value):
            return value
    return None


def _model_in(facts: Facts) -> Model | None:
    if not facts:
        return None
    try:
        return Model(**{name: value for name, value in facts.items() if name in PARAMETERS})
    except InputError:
        return None


def _response(quantity: str, model: Model | None, facts: Facts) -> float | None:
    """Solved, if the facts say which stimulus was played."""
    if model is None or not all(name in facts for name in SHAPES):
        return None
    try:
        shape = Stimulus(facts["stimulus"], facts["fold"], facts["period"], onset=0)
        has_moved_s = shape.shape == "step" or facts.get("measured")
        if has_moved_s:  # the facts have the s at which it has ended
            model = model.replace(s=model.s / level_after(shape, s=1))
    except InputError:
        return None
    return solved_response(model, shape, quantity)
