"""Which answers earn a step's points. The lab and the lecturer's marking both go by these rules.

A lesson is played `with_feedback` if the lab says at once what is right, which a students' copy does not.
"""

from typing import Protocol

from adaptsim.lab.lessons.attempt import Answer, Attempt


class Question(Protocol):
    """A step of a lesson, or its outline."""

    @property
    def kind(self) -> str: ...

    @property
    def tries(self) -> int | None: ...


def counted(step: Question, attempt: Attempt, with_feedback: bool) -> list[Answer]:
    if step.kind == "prediction":
        return attempt.answers[:1]  # a later one may come after the experiment
    within_tries = attempt.answers[: step.tries]
    if with_feedback:
        return within_tries
    return within_tries[-1:]  # or one could name many numbers, and hope that one is right


def is_earned(step: Question, attempt: Attempt, with_feedback: bool) -> bool:
    """A hint costs nothing, and "Show me" all."""
    has_right_answer = any(answer.right for answer in counted(step, attempt, with_feedback))
    return has_right_answer and not attempt.show_me
