"""Playing a lesson without a terminal, to find the steps that a class would get stuck on or walk through."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from adaptsim.base.checks import InputError
from adaptsim.lab.exact_values import carry_out
from adaptsim.lab.lessons.conditions import CONTROLS, WAITS
from adaptsim.lab.lessons.lesson import Lesson, Step
from adaptsim.lab.lessons.record import Attempt
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.state import FRAME, LabState

PATIENCE = 90  # seconds that a student is taken to wait, at the lesson's own pace
_READING = 6  # seconds before a student acts
_STRIDE = 4  # frames at a time
_COLUMNS, _ROWS = 26, 22  # of a lesson's panel on the smallest terminal


def play_through(lesson: Lesson, seed: int = 1) -> Iterator[tuple[int, str]]:
    """For each step, its number and its fault; "" if it has none."""
    lesson = replace(
        lesson, steps=tuple(replace(step, solution=step.solution or _guessed(step)) for step in lesson.steps)
    )
    settings = {"seed": seed} | ({"walkers": lesson.walkers} if lesson.walkers else {})
    run = LessonRun(lesson, LabState(LiveRun(lesson.model, settings)), [Attempt() for _ in lesson.steps])
    for index, step in enumerate(lesson.steps):
        try:
            fault = _task_fault(run) if step.check else _number_fault(run) if step.ask == "number" else ""
            fault = fault or _scene_fault(run)
            if step.choices:
                run.choose(step.answer)
            elif step.ask == "sentence":
                run.answer("A sentence.")
            if run.index == index:
                run.go_on()
        except InputError as error:
            yield index + 1, f"It cannot be set up. {error}"
            return
        yield index + 1, fault


def long_steps(lesson: Lesson) -> list[int]:
    """Those that a student would have to scroll at 80 x 24."""

    def rows(*texts: str) -> int:
        """Each paragraph is followed by an empty row."""
        return sum(len(textwrap.wrap(line, _COLUMNS)) + 1 for text in texts for line in text.splitlines())

    long, verdict = [], "Done."
    for number, step in enumerate(lesson.steps, 1):
        if step.choices:
            verdict = f"Not as you predicted. The answer: {step.choices[step.answer]}."
        asking = (
            rows(step.text, step.hint and f"Not yet. {step.hint}") + rows(*step.choices) - len(step.choices)
        )
        if (
            rows(f"1/1 {lesson.title}")
            + max(asking + 2 if step.check else asking, rows(verdict, step.explanation) - 1)
            > _ROWS
        ):
            long.append(number)
        verdict = verdict if step.choices else "Done."
    return long


def wait(run: LessonRun, seconds: float, until: Callable[[], Any]) -> bool:
    """Let the lab run. The step that a slow model takes does not hold this up for ever."""
    state = run.state
    end = state.shown.ensemble.time + seconds * state.speed
    for _ in range(round(seconds / FRAME)):
        if until() or state.shown.ensemble.time >= end:
            break
        state.advance(_STRIDE)
        state.collect()
        run.observe()
    return bool(until())


def _task_fault(run: LessonRun) -> str:
    step = run.step
    only_waits = all(each.name in WAITS for each in step.check) and not step.solution
    if not (only_waits or step.play):
        wait(run, PATIENCE / 3, lambda: run.passed or run.state.shown.settled)
        if wait(run, _READING, lambda: run.passed):
            return "Its check passes by itself. Add a condition on what the student is to change."
    if run.can_show:
        run.show_me()
    if wait(run, PATIENCE, lambda: run.done):
        return ""
    facts = run.state.facts()
    missing = [each for each in (step.evidence if run.passed else step.check) if not each.holds(facts)]
    found = "; ".join(f"{each} ({_value_in_words(facts.get(each.name))})" for each in missing)
    lead = "Its solution does not pass" if step.solution else "It has no solution, and does not pass"
    return f"{lead} within {PATIENCE} s. Still missing: {found or 'all conditions at one moment'}."


def _number_fault(run: LessonRun) -> str:
    exact, target = run.state.exact, run.step.answer
    if str(target.value).startswith("exact"):
        for job in exact.missing(curve=False):
            exact.keep(job, carry_out(job))
    if not wait(run, PATIENCE, lambda: target.true_value(run.state.facts()) is not None):
        return f"The lab has no {target.value} at this point. Ask for another quantity, or set a task before."
    read = target.true_value(run.state.facts())
    assert read is not None
    if target.accepts(read + 1, read) and target.accepts(10 * read, read):
        return f'Its tolerance accepts ten times the answer, {read:.3g}. For a percentage, write "5%".'
    if target.value in run.state.shown.estimates():
        wait(run, _READING, lambda: False)
        if not target.accepts(read, target.true_value(run.state.facts()) or 0):
            return (
                f"The live {target.value} moves by more than the tolerance while a student types. Widen it."
            )
    run.answer(str(read))
    return ""


def _scene_fault(run: LessonRun) -> str:
    of_pairs = [
        name for name in (run.step.view, *run.step.readout) if name.startswith(("pair", "correlation"))
    ]
    if of_pairs and run.state.live.model.units == 1:
        return f"It shows {of_pairs[0]}, which one unit does not have. Set a coupling in its model."
    return ""


def _value_in_words(value: Any) -> str:
    if value is None or value is False:
        return "it never came"
    return f"it is {value:.3g}" if isinstance(value, float) else f"it is {value}"


def _guessed(step: Step) -> dict[str, Any]:
    """For a task without a solution: values that meet its conditions on what the student may change."""
    guess: dict[str, Any] = {}
    for name in {
        each.name
        for each in step.check
        if each.name in CONTROLS and (step.free is None or each.name in step.free)
    }:
        conditions = [each for each in step.check if each.name == name]
        bounds = [each.value for each in conditions]
        if isinstance(bounds[0], str):
            candidates = [*bounds, *getattr(CONTROLS[name].accepts, "options", ())]
        else:
            middle = (min(bounds) + max(bounds)) / 2
            candidates = [middle, *(factor * middle for factor in (0.9, 1.1)), middle + 1, middle + 0.1]
        for value in candidates:
            if all(each.holds({name: value}) for each in conditions) and _is_valid(name, value):
                guess.setdefault(name, CONTROLS[name].check(value))
    return guess


def _is_valid(name: str, value: Any) -> bool:
    try:
        CONTROLS[name].check(value)
    except InputError:
        return False
    return True
