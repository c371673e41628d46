"""A student's choice among predictions, which is judged only after the experiment that tests it.

That experiment is the next task, unless another question comes first. A task that only pins a ghost, a copy
of the run to compare with, tests nothing.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from adaptsim.lab.lessons.attempt import Attempt
from adaptsim.lab.lessons.step import Step


class Prediction(NamedTuple):
    """A choice that is still to be judged. `counts` is False if the student has chosen otherwise before."""

    step: Step
    choice: int
    counts: bool = True

    @property
    def is_right(self) -> bool | None:
        """None in a students' copy, which does not know."""
        return None if self.step.answer is None else self.choice == self.step.answer

    @property
    def verdict(self) -> str:
        if self.step.answer is None:
            return "Your choice is in the record." if self.counts else "Your first choice stays."
        if not self.is_right:
            return wrong_prediction(self.step)
        if not self.counts:
            return "Right, but your first choice counts."
        return "You predicted right." if self.step.is_tested else "Right."


def wrong_prediction(step: Step) -> str:
    if step.answer is None:
        return ""
    opening = "Not as you predicted." if step.is_tested else "Not right."
    return f"{opening} The answer: {step.choices[step.answer]}."


def index_of_test(steps: Sequence[Step], index: int) -> int | None:
    """The index of the experiment that tests the prediction of this step, if there is one."""
    for later in range(index + 1, len(steps)):
        step = steps[later]
        if step.is_question:
            return None
        if step.is_task and not step.only_pins_a_ghost:
            return later
    return None


def with_tests_noted(steps: Sequence[Step]) -> tuple[Step, ...]:
    """The same steps, each of which now knows whether an experiment tests its choices."""
    noted = []
    for index, step in enumerate(steps):
        is_tested = bool(step.choices) and index_of_test(steps, index) is not None
        noted.append(replace(step, is_tested=is_tested))
    return tuple(noted)


def awaiting_test(steps: Sequence[Step], attempts: Sequence[Attempt], index: int) -> Prediction | None:
    """A choice that was made before this step, and whose experiment is this step or still to come."""
    for earlier, step in enumerate(steps[:index]):
        choices_made = [each.text for each in attempts[earlier].answers if each.text in step.choices]
        test = index_of_test(steps, earlier)
        if choices_made and test is not None and test >= index:
            return Prediction(step, step.choices.index(choices_made[0]))
    return None
