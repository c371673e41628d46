"""Checking a lesson without a terminal, for steps that a class would get stuck on, walk through or scroll.

A fault is a sentence for the lesson's author, and "" means that there is none. Seconds are those that a
student would spend at the lesson's own pace; the check itself runs as fast as it can.

A step (step.py) is only read, or asks for a prediction, a number or a sentence, or sets a task. A task has

- a `check`: conditions such as "error < 0.02". Once they have all held, `run.passed` is True;
- `evidence`: further conditions to wait for after that. Once those hold too, `run.done` is True;
- a `solution`: the values that "Show me" sets, to meet the check.

The lab's facts are its present numbers, by name. `state.shown` is the simulation in view, and `state.live`
that of the resting receptors, whether in view or not. A simulation has settled once it no longer drifts.
"""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from adaptsim.base.checks import InputError
from adaptsim.base.setting import Value
from adaptsim.lab.exact_values import carry_out
from adaptsim.lab.lessons.answers import Target
from adaptsim.lab.lessons.attempt import Attempt
from adaptsim.lab.lessons.checking.guess import guessed_solution
from adaptsim.lab.lessons.conditions import WAITS, unmet
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.predictions import wrong_prediction
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.lessons.step import Step
from adaptsim.lab.lessons.task import NOT_YET, TASK_DONE
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pacing import FRAME
from adaptsim.lab.state import LabState

# What a student is taken to do, in seconds.
_PATIENCE = 90  # waits for an outcome
_IDLING = 30  # lets the lab settle, at most, before touching anything
_READING = 6  # reads the step, or types a number

# A look is one judging of the lab by the lesson. The screen looks every 2 frames; fewer looks save time.
_FRAMES_PER_LOOK = 4
_FAR_OFF = 10  # no tolerance can be meant to accept an answer this many times too large

# A lesson's panel on the smallest terminal, of 80 x 24.
_COLUMNS = 26
_ROWS = 22
_ROWS_FOR_CONTROLS = 2  # under a task


class TrueAnswer(NamedTuple):
    """The number that a step asked for, as it came out."""

    target: Target
    value: float


class Outcome(NamedTuple):
    """Of playing one step. Only one that asks for a number has an answer."""

    number: int
    fault: str
    answer: TrueAnswer | None = None


def play_through(lesson: Lesson, seed: int = 1) -> Iterator[Outcome]:
    """For each step in turn. One that cannot be set up ends the check."""
    if lesson.is_students_copy:
        raise InputError(f"{lesson.file.path} is a students' copy. Check the lesson with the answers.")
    run = None
    for number in range(1, len(lesson.steps) + 1):
        try:
            run = run or _begun(_with_solutions(lesson), seed)
            outcome = _play_step(run)
        except InputError as error:
            yield Outcome(number, f"It cannot be set up. {error}")
            return
        yield outcome


def wait(run: LessonRun, seconds: float, until: Callable[[], bool] = lambda: False) -> bool:
    """Let the lab run for so long, or until something has happened. Returns whether it has."""
    state = run.state
    end = state.shown.time + seconds * state.speed
    # The wait usually stops at `end`, a model time. A slow model may fall behind, since one `advance` does
    # at most one frame's work. It gets as many calls as the screen would make in these seconds.
    most_looks = round(seconds / FRAME)
    for _ in range(most_looks):
        if until() or state.shown.time >= end:
            break
        state.scene.solve_here()
        state.advance(_FRAMES_PER_LOOK)
        state.collect()  # keeps a settled state for the plot of cost and accuracy
        run.observe()  # the look
    return until()


def _with_solutions(lesson: Lesson) -> Lesson:
    """Whatever the lesson allows its students, the check may use "Show me"."""
    steps = []
    for step in lesson.steps:
        solution = step.solution or guessed_solution(step)
        steps.append(replace(step, solution=solution, show_me=True))
    return replace(lesson, steps=tuple(steps))


def _begun(lesson: Lesson, seed: int) -> LessonRun:
    settings = {"seed": seed}
    if lesson.walkers:
        settings["walkers"] = lesson.walkers
    state = LabState(LiveRun(lesson.model, settings))
    return LessonRun(lesson, state, [Attempt() for _ in lesson.steps])


def _play_step(run: LessonRun) -> Outcome:
    """Do the present step as a good student would, and go on to the next."""
    step = run.step
    index = run.index
    fault = ""
    answer = None
    if step.is_task:
        fault = _play_task(run)
    elif step.target:
        fault = _play_number(run, step.target)
        value = step.target.true_value(run.state.facts())
        answer = None if value is None else TrueAnswer(step.target, value)
    fault = fault or _fault_of_picture(run)
    if step.answer is not None:
        run.choose(step.answer)
    elif step.kind == "sentence":
        run.answer("A sentence.")
    if run.index == index:  # a prediction may have gone on by itself
        run.go_on()
    return Outcome(index + 1, fault, answer)


def _play_task(run: LessonRun) -> str:
    """A task must not pass while the student does nothing, and must pass with its solution.

    The first rule is waived if the step starts a stimulus by itself (`step.play`), or if it has no solution
    and asks only for WAITS: conditions that time alone meets, such as "settled".
    """
    step = run.step
    only_waits = all(name in WAITS for name in step.checked_names) and not step.solution
    may_pass_by_itself = only_waits or step.play
    if not may_pass_by_itself and _passes_by_itself(run):
        return "Its check passes by itself. Add a condition on what the student is to change."
    if run.can_show:
        run.show_me()
    if wait(run, _PATIENCE, until=lambda: run.done):
        return ""
    failure = "Its solution does not pass" if step.solution else "It has no solution, and does not pass"
    return f"{failure} within {_PATIENCE} s. Still missing: {_still_missing(run)}."


def _passes_by_itself(run: LessonRun) -> bool:
    wait(run, _IDLING, until=lambda: run.passed or run.state.shown.settled)
    return wait(run, _READING, until=lambda: run.passed)


def _still_missing(run: LessonRun) -> str:
    facts = run.state.facts()
    awaited = run.step.evidence if run.passed else run.step.check
    missing = [f"{condition} ({_in_words(facts.get(condition.name))})" for condition in unmet(awaited, facts)]
    return "; ".join(missing) or "all conditions at one moment"


def _in_words(value: Value) -> str:
    if value is None or value is False:
        return "it never came"
    return f"it is {value:.3g}" if isinstance(value, float) else f"it is {value}"


def _play_number(run: LessonRun, target: Target) -> str:
    """The number asked for must exist, and its tolerance must be neither too wide nor too narrow.

    `target.value` is a fixed number, or the name of a quantity such as "gain" or "exact gain". An exact one
    comes from the solver, whose jobs are done here and now.
    """
    state = run.state
    if target.needs_solver:
        for job in state.exact.missing(curve=False):
            state.exact.keep(job, carry_out(job))
    wait(run, _PATIENCE, until=lambda: target.true_value(state.facts()) is not None)
    answer = target.true_value(state.facts())
    if answer is None:
        return f"The lab has no {target.value} at this point. Ask for another quantity, or set a task before."
    if _accepts_anything(target, answer):
        return f'Its tolerance accepts ten times the answer, {answer:.3g}. For a percentage, write "5%".'
    is_live = target.value in state.shown.estimates()  # simulated, and so it fluctuates
    if is_live and not _is_still_right_when_typed(run, target, answer):
        return f"The live {target.value} moves by more than the tolerance while a student types. Widen it."
    run.answer(str(answer))
    return ""


def _accepts_anything(target: Target, true_value: float) -> bool:
    """Whether the tolerance accepts both ten times the answer and the answer plus 1.

    The first test alone would condemn a fair tolerance round an answer near 0, such as 0.001 +/- 0.02.
    """
    return target.accepts(_FAR_OFF * true_value, true_value) and target.accepts(true_value + 1, true_value)


def _is_still_right_when_typed(run: LessonRun, target: Target, answer: float) -> bool:
    wait(run, _READING)
    value_by_now = target.true_value(run.state.facts()) or 0
    return target.accepts(answer, value_by_now)


def _fault_of_picture(run: LessonRun) -> str:
    """The view "pair" and the correlations compare receptors ("units"), so they need more than one."""
    if run.state.live.model.units == 1:
        for name in (run.step.view, *run.step.readout):
            if name.startswith(("pair", "correlation")):
                return f"It shows {name}, which one unit does not have. Set a coupling in its model."
    return ""


def long_steps(lesson: Lesson) -> list[int]:
    """The numbers of the steps that a student would have to scroll at 80 x 24."""
    too_long = []
    for index, step in enumerate(lesson.steps):
        room = _ROWS - _rows(lesson.heading(index))
        verdict = _longest_verdict(lesson, index)
        rows_when_done = _rows(verdict) + _rows(step.explanation) - 1  # the last empty row is not needed
        if max(_rows_while_asking(step), rows_when_done) > room:
            too_long.append(index + 1)
    return too_long


def _rows_while_asking(step: Step) -> int:
    rows = _rows(step.text)
    if step.hint:
        rows += _rows(f"{NOT_YET} {step.hint}")
    for choice in step.choices:
        rows += _rows(choice) - 1  # there is no empty row between choices
    if step.is_task:
        rows += _ROWS_FOR_CONTROLS
    return rows


def _longest_verdict(lesson: Lesson, index: int) -> str:
    """The longest remark that can stand above this step's explanation.

    That is the reply to a wrong prediction, if this step or the one before asks for a prediction.
    """
    step = lesson.steps[index]
    if step.choices:
        return wrong_prediction(step)
    if index > 0 and lesson.steps[index - 1].choices:
        return wrong_prediction(lesson.steps[index - 1])
    return TASK_DONE


def _rows(text: str) -> int:
    """The rows that this text takes. Each paragraph is wrapped, and followed by an empty row."""
    return sum(len(textwrap.wrap(paragraph, _COLUMNS)) + 1 for paragraph in text.splitlines())
