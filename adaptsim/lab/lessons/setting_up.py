"""Setting the lab up for a step of a lesson.

Usually a step follows the one before, and `begin` changes only what that step names. When a student goes
back, skips a task or starts again, `catch_up` first brings the lab to where the steps before would leave it.

step.py explains the fields of a step; `step.play` says that its stimulus starts by itself. `state.live` is
the running simulation, and s the level of its stimulus. To come to rest is to start that afresh, and run it
until its averages no longer drift. Each model that gets so far leaves a point in `state.settled_states`, for
the plot of error against cost. Traces are plots against time, and overlays are switches for what is drawn.
"""

from dataclasses import replace

from adaptsim.base.setting import Value
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.lessons.attempt import Attempt
from adaptsim.lab.lessons.changes import Settings
from adaptsim.lab.lessons.conditions import MODEL_AND_SCENES, SHAPES, Facts
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.step import Step
from adaptsim.lab.playback import level_after
from adaptsim.lab.state import LabState
from adaptsim.lab.traces.kinds import TRACES

TRACE_VIEWS = ("traces", "gain", *TRACES)  # those that scroll as time passes

# Running a skipped experiment unseen. The limit keeps the wait to a few seconds.
_FRAMES_AT_ONCE = 2
_MOST_ADVANCES = 300


def begin(state: LabState, step: Step) -> None:
    """Make the changes that this step names, and start its stimulus if it says so."""
    _arrange(state, step)
    if step.play or _student_plays(step):
        state.start_from_rest()
    if step.play:
        state.live.play(state.stimulus)
    # A step that only talks about the traces leaves them paused, with the response on the screen.
    if _is_experiment(step) or step.view not in TRACE_VIEWS:
        state.paused = False


def solve(state: LabState, step: Step) -> None:
    """Do what the step asks of the student."""
    state.collect()  # the point from which the student would have set out
    _set_solution(state, step)
    if step.solution_plays:
        state.start_from_rest()  # the solution may have changed the model too
        state.live.play(state.stimulus)


def with_own_solutions(lesson: Lesson, attempts: list[Attempt]) -> Lesson:
    """Where a task has no solution, as in a students' copy, the student's own settings take its place."""
    steps = []
    for step, attempt in zip(lesson.steps, attempts, strict=True):
        if attempt.left_with and not step.solution:
            step = replace(step, solution=_settings_among(attempt.left_with, step))
        steps.append(step)
    return replace(lesson, steps=tuple(steps))


def _settings_among(facts: Facts, step: Step) -> dict[str, Value]:
    names = MODEL_AND_SCENES.keys() if step.free is None else MODEL_AND_SCENES.keys() & step.free
    has_played = bool(step.stimulus) and "stimulus" in facts
    if has_played:
        names = (names - {"s"}) | SHAPES.keys()  # playing it again will move s again
    return {name: facts[name] for name in names if name in facts}


def catch_up(state: LabState, lesson: Lesson, index: int) -> Settings:
    """Leave the lab as if every step before this one had been solved.

    If this step is no experiment itself, the last experiment before it runs again, to be talked about.
    Returns the settings with which the step before ends.
    """
    first = _last_experiment(lesson, index)
    before_first = _rest_before(state, lesson, first)
    _start_solved(state, lesson.steps[first:index])
    return before_first if first == index else Settings.of(state)


def step_that_pins(lesson: Lesson, index: int) -> int | None:
    """The index of the step whose ghost is in view at this one. None if there is none, or a student's."""
    pinning = None
    for earlier, step in enumerate(lesson.steps[: index + 1]):
        if "ghost" in step.show:
            pinning = earlier
        elif "ghost" in step.hide or "ghost" in step.checked_overlays:
            pinning = None
    return pinning


def ghost_for(state: LabState, lesson: Lesson, index: int) -> Ghost:
    """What this step would have pinned, had the student done the experiment before it. That is run unseen."""
    first = _last_experiment(lesson, max(index - 1, 0))
    _rest_before(state, lesson, first)
    _start_solved(state, lesson.steps[first:index])
    response = state.live.response
    if response and lesson.steps[index].view in TRACE_VIEWS:
        for _ in range(_MOST_ADVANCES):
            if not response.finished:
                state.advance(_FRAMES_AT_ONCE)
    else:
        state.scene.settle_unseen()
    state.collect()
    return state.as_ghost()


def _last_experiment(lesson: Lesson, index: int) -> int:
    """The index of the last one up to this step, or else 0."""
    while index > 0 and not _is_experiment(lesson.steps[index]):
        index -= 1
    return index


def _start_solved(state: LabState, steps: tuple[Step, ...]) -> None:
    for step in steps:
        _arrange(state, step)
        solve(state, step)
        if step.play:
            state.live.play(state.stimulus)


def _rest_before(state: LabState, lesson: Lesson, index: int) -> Settings:
    """Start afresh, and come to rest with the model that this step begins with. No earlier step is run.

    Returns the settings with which the step before ends.
    """
    pinned = state.ghost
    points_of_cost = dict(state.settled_states) if index > 0 else {}
    state.restart(lesson.model)
    state.exact.varied = "s"
    for step in lesson.steps[:index]:
        _jump_to_end(state, step)
    before = Settings.of(state)
    state.set(lesson.steps[index].model)
    state.come_to_rest()

    # A ghost is a run that was pinned for comparison. One that was pinned in passing just now has had no
    # time to settle, so the student's own is better.
    if pinned and state.ghost:
        state.ghost = pinned
    state.settled_states = points_of_cost
    state.collect()
    return before


def _is_experiment(step: Step) -> bool:
    """Whether something happens to the receptors in this step."""
    return step.is_task or step.play or bool(step.model)


def _student_plays(step: Step) -> bool:
    """Whether the step is a task with a stimulus for the student to start."""
    return step.is_task and bool(step.stimulus)


def _arrange(state: LabState, step: Step) -> None:
    """Set the overlays, the parameters, the view, the pace, and what the student may change."""
    state.switch(on=step.show, off=step.hide)
    if step.model or step.stimulus:
        state.live.stop()
    state.set(step.model | step.stimulus)
    # Settled states are points on the exact curve of cost and accuracy, along which one parameter is varied.
    # Any other parameter moves the curve away from them.
    if any(name != state.exact.varied for name in step.model):
        state.settled_states.clear()
    state.starting_s = state.live.model.s
    state.view = step.view
    state.traces = step.traces
    if step.axes is not None:
        state.held_axes = step.axes
    if step.speed is not None:
        state.speed = step.speed
    state.free = step.free
    if step.free is not None and _student_plays(step):
        state.free = step.free | {"play"}


def _set_solution(state: LabState, step: Step) -> None:
    state.switch(on=step.checked_overlays)
    state.set(step.solution)


def _jump_to_end(state: LabState, step: Step) -> None:
    """The settings as this step leaves them, with no time passing."""
    _arrange(state, step)
    _set_solution(state, step)
    if step.play or step.solution_plays:
        state.set({"s": level_after(state.stimulus, state.live.model.s)})
