"""Leading a student through a lesson: moving between its steps, and taking the answers.

A step (step.py) is only read, or asks for a prediction, a number or a sentence, or sets a task. A task's
`check` and `evidence` are conditions on the facts: the lab's present numbers, by name. Its `solution` holds
the values that "Show me" sets. A prediction is judged after the task that tests it. A task that only pins a
ghost, a copy of the run to compare with, tests nothing.
"""

from adaptsim.lab.ghost import Ghost
from adaptsim.lab.lessons import setting_up
from adaptsim.lab.lessons.attempt import Attempt, place_to_resume
from adaptsim.lab.lessons.changes import Settings, changes_since
from adaptsim.lab.lessons.conditions import CONTROLS, Facts, all_hold
from adaptsim.lab.lessons.hints import hint_for
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.predictions import Prediction, awaiting_test, index_of_test
from adaptsim.lab.lessons.replies import NOT_MEASURED, Reply, quoted, reply_to_number, rule_for_answers
from adaptsim.lab.lessons.step import Step
from adaptsim.lab.lessons.task import Task
from adaptsim.lab.live_response import LiveResponse
from adaptsim.lab.state import LabState


class LessonRun:
    """A pass through a lesson, from where the student last was.

    It has no screen: a panel shows its attributes, and calls its methods.

    Attributes:
        lesson: what is being taken.
        state: the lab in which it takes place.
        attempts: the student's record, with one attempt for each step.
        index: the number of the present step, from 0.
        done: whether that step is finished. One that is only to be read is finished at once.
        verdict: what is said first of a finished step, such as "You predicted right."
        paragraphs: the step's text, and once it is finished, the explanations.
        advice: how it is going, such as a hint.
    """

    def __init__(self, lesson: Lesson, state: LabState, attempts: list[Attempt]) -> None:
        self.lesson = lesson
        self.state = state
        self.attempts = attempts
        self._task: Task | None = None
        self._prediction: Prediction | None = None
        self._paused_for: LiveResponse | None = None
        self._ghosts: dict[int, Ghost] = {}  # by the index of the step that has pinned it
        state.gains = {}  # the student is to measure them
        self._resume(place_to_resume(attempts))

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]

    @property
    def attempt(self) -> Attempt:
        return self.attempts[self.index]

    @property
    def at_last_step(self) -> bool:
        return self.index + 1 == len(self.lesson.steps)

    @property
    def at_open_task(self) -> bool:
        return self.step.is_task and not self.done

    @property
    def passed(self) -> bool:
        """Whether a task's check has held. The task is done once its evidence has come too."""
        return self._task is not None and self._task.passed

    @property
    def changes(self) -> list[str]:
        """How the lab differs from the end of the step before, such as "temperature T: 0.01 → 0.0025"."""
        return changes_since(self._before, self.state, self.step)

    @property
    def can_hint(self) -> bool:
        return not self.done and self.step.kind in ("task", "number")

    @property
    def can_show(self) -> bool:
        """Whether "Show me" has something to show: a solution, a switch to turn on, or a number."""
        step = self.step
        if self.done or not step.show_me:
            return False
        if step.is_task:
            only_switches = step.checked_names == step.checked_overlays
            return only_switches or bool(step.solution)
        return step.kind == "number"

    # Moving between steps

    def _resume(self, index: int) -> None:
        """With any help that was on the screen, and any prediction that was still to be judged."""
        self._begin_afresh(index)
        self._prediction = awaiting_test(self.lesson.steps, self.attempts, index)
        if self.attempt.done:
            return
        if self.attempt.show_me and self.can_show:
            self.show_me()
        if self.attempt.hint:
            self.give_hint()

    def go_on(self) -> bool:
        """To the next step, skipping this one if it is not done. False at the end of the lesson."""
        if not self.done:
            self.attempt.skipped |= not self.attempt.done
            self._prediction = None
        keeps_earlier_answer = self.at_open_task and self.attempt.done and not self._has_tried()
        if not keeps_earlier_answer:
            self._keep_own_solution()
        if self.at_last_step:
            return False
        has_known_outcome = self.step.solution or self.step.checked_overlays or keeps_earlier_answer
        if self.at_open_task and has_known_outcome:  # what follows may count on that
            self._begin_afresh(self.index + 1)
            return True
        self._begin_next()
        if self._is_solved_already():
            self.start_over()
        return True

    def _has_tried(self) -> bool:
        """Whether the student has changed anything since this task was set up."""
        return self._task is not None and self._task.has_tried

    def _keep_own_solution(self) -> None:
        """If the lesson has none, later steps are set up from how the student has left this task."""
        if self.step.is_task and not self.step.solution:
            self.attempt.leave(self._facts())

    def go_back(self) -> None:
        """To the step before; from an explanation, to the beginning of its own step."""
        at_explanation = self.done and self.step.kind != "reading"
        index = self.index if at_explanation else max(self.index - 1, 0)
        self._begin_afresh(index)
        if self._prediction and self._prediction.step is self.step:
            self._prediction = None  # it is open again, and no earlier step may give its answer away

    def start_over(self) -> None:
        self._begin_afresh(self.index)

    def _begin_next(self) -> None:
        """With the lab as it is."""
        self._begin(self.index + 1, Settings.of(self.state))
        if "ghost" in self.step.show and self.state.ghost:
            self._ghosts[self.index] = self.state.ghost

    def _begin_afresh(self, index: int) -> None:
        """Whatever the student has done to the lab is undone, but the run to compare with stays."""
        lesson = setting_up.with_own_solutions(self.lesson, self.attempts)
        pinning = setting_up.step_that_pins(lesson, index)
        if pinning is not None and pinning not in self._ghosts:
            self._ghosts[pinning] = setting_up.ghost_for(self.state, lesson, pinning)
        self._begin(index, setting_up.catch_up(self.state, lesson, index))
        if pinning is not None:
            self.state.ghost = self._ghosts[pinning]

    def _begin(self, index: int, before: Settings) -> None:
        self.index = index
        step = self.step
        self.done = step.kind == "reading"
        self.verdict = ""
        self.paragraphs = [step.text]
        self.advice = rule_for_answers(step, self.attempt)
        self.attempt.visit()
        if self.done:
            self.attempt.done = True
            self.paragraphs.append(step.explanation)
        self._task = Task(step, self.state, self.attempt) if step.is_task else None
        setting_up.begin(self.state, step)
        self._before = before if index > 0 else Settings.of(self.state)
        if self._task:
            self._task.overlook_changes()

    def _is_solved_already(self) -> bool:
        """Whether the student's earlier changes have left the sliders where this step asks for them."""
        facts = self._facts()
        on_sliders = [condition for condition in self.step.check if condition.name in CONTROLS]
        if not (on_sliders and self.step.solution):
            return False
        return all_hold(on_sliders, facts)

    # Answers

    def choose(self, choice: int) -> None:
        """Take the student's prediction. It is judged only after the experiment that tests it, if any."""
        text = self.step.choices[choice]
        counts = not self.attempt.answers or self.attempt.answers[0].text == text
        prediction = Prediction(self.step, choice, counts)
        self.attempt.note(text, prediction.is_right)
        self.attempt.done = True
        self._prediction = prediction
        if self.lesson.is_students_copy or index_of_test(self.lesson.steps, self.index) is None:
            self._finish(prediction.verdict)
        else:
            self._begin_next()

    def answer(self, text: str) -> None:
        """Take a typed number or sentence."""
        text = text.strip()
        if not text:
            self.advice = "Type your answer, then press Enter."
        elif self.step.ask == "number":
            self._say(reply_to_number(text, self.step, self.attempt, self._facts()))
        else:
            self.attempt.note(text, right=None)
            self._finish("Your answer is in the record.")

    def confirm(self) -> None:
        """Take the present settings as the answer to a task, as soon as the lab is ready."""
        if self._task:
            self._task.ask_to_confirm()
            self._judge_task(self._task)

    def _say(self, reply: Reply) -> None:
        if reply.ends_step:
            self._finish(reply.text)
        else:
            self.advice = reply.text

    def _finish(self, verdict: str) -> None:
        """End the step. If it has tested a prediction, the verdict on that replaces the step's own."""
        self.done = True
        self.attempt.done = True
        self.verdict = verdict
        self.paragraphs = [self.step.explanation]
        self.advice = ""
        prediction = self._prediction
        if prediction and not (self.step.only_pins_a_ghost or self.lesson.is_students_copy):
            self._prediction = None
            self.verdict = prediction.verdict
            if prediction.step is not self.step:
                self.paragraphs.append(prediction.step.explanation)

    # Help

    def give_hint(self) -> None:
        if not self.done:
            self.attempt.hint = True
            self.advice = hint_for(self.step, self._facts())

    def show_me(self) -> None:
        """It costs the step's points, unless those are earned already or there is nothing to show yet."""
        target = self.step.target
        true_value = target.true_value(self._facts()) if target else None
        if target and true_value is None:
            self.advice = NOT_MEASURED
            return
        if not self.attempt.was_right:
            self.attempt.show_me = True
        if true_value is None:
            self._show_task()
        else:
            self._finish(f"It is {quoted(self.step, true_value)}.")

    def _show_task(self) -> None:
        """Set the step up again and solve it, so that no change of the student's can spoil the solution."""
        self.start_over()
        setting_up.solve(self.state, self.step)
        if self._task:
            self._task.overlook_changes()

    # Watching the lab

    def observe(self) -> None:
        """Look at the lab. To be called ten times a second."""
        if self._task and not self.done:
            self._judge_task(self._task)
        if not self.at_open_task:
            self._pause_after_response()

    def _judge_task(self, task: Task) -> None:
        facts = task.facts()
        task.look(facts)
        if task.is_done(facts):
            self._finish(task.conclude())
            self._keep_own_solution()
        else:
            self.advice = task.advice(facts) or self.advice

    def _pause_after_response(self) -> None:
        """Pause a plot against time once the response to a stimulus is complete, or it would scroll away.

        Each response pauses the lab only once, so that the student can go on with the space bar.
        """
        response = self.state.live.response
        if response and response.finished and response is not self._paused_for:
            self._paused_for = response
            if self.state.view in setting_up.TRACE_VIEWS:
                self.state.paused = True

    def _facts(self) -> Facts:
        return self._task.facts() if self._task else self.state.facts()
