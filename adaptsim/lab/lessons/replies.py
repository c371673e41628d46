"""Taking a number that a student has typed: noting it, judging it, and counting the tries.

`facts` holds the lab's present numbers, by name. The `attempt` goes into the student's record. What cannot be
read or judged costs no try. In a students' copy a step has no `target`, and its answer is only noted.
"""

import textwrap
from typing import NamedTuple

from adaptsim.base.checks import InputError
from adaptsim.base.typed_numbers import Typed, typed_number
from adaptsim.lab.lessons.attempt import Attempt
from adaptsim.lab.lessons.conditions import Facts
from adaptsim.lab.lessons.step import Step

NOT_MEASURED = "That is not measured yet. Wait, or press Esc and r to set the scene again."
_LONGEST_REMINDER = 75  # characters of an earlier answer: three rows of the narrowest panel


class Reply(NamedTuple):
    """What the lab says to an answer, and whether the step ends with it."""

    text: str
    ends_step: bool = False


def tries_left(step: Step, attempt: Attempt) -> int | None:
    """None if there is no limit, or if it no longer matters."""
    if step.tries is None or attempt.was_right:
        return None
    return max(step.tries - len(attempt.answers), 0)


def rule_for_answers(step: Step, attempt: Attempt) -> str:
    """What a student should know before answering, or ""."""
    remarks = []
    if attempt.done and attempt.answers:
        answer = attempt.answers[0] if step.choices else attempt.answers[-1]
        remarks.append(f"You answered: {textwrap.shorten(answer.text, _LONGEST_REMINDER)}. Skip keeps that.")
    if step.choices and (step.answer is None or attempt.answers):
        remarks.append("Your first choice counts.")
    if step.ask == "number" or step.confirm:
        remarks.append(_tries_in_words(step, attempt))
    return " ".join(remarks).strip()


def _tries_in_words(step: Step, attempt: Attempt) -> str:
    left = tries_left(step, attempt)
    return "" if left is None else f"Tries left: {left}."


def reply_to_number(text: str, step: Step, attempt: Attempt, facts: Facts) -> Reply:
    try:
        typed = typed_number(text)
    except InputError as error:
        return Reply(str(error))
    if step.target is None:
        return noted_unjudged(text, f"{typed.value:.6g}", step, attempt, facts)
    true_value = step.target.true_value(facts)
    if true_value is None:
        return Reply(NOT_MEASURED)
    if tries_left(step, attempt) == 0:
        return _out_of_tries(step, true_value)

    right = step.target.accepts(typed.value, true_value)
    is_wrong_again = _is_repeat(text, attempt) and not right
    if not (attempt.was_right or is_wrong_again):
        attempt.note(text, right, facts)
    if right:
        return _praise(typed, quoted(step, true_value))
    if tries_left(step, attempt) == 0:
        return _out_of_tries(step, true_value)
    how_read = "" if typed.is_plain else f"{text} was read as {typed.value:.6g}. "
    advice = f"{how_read}Not {typed.value:.6g}. {step.hint or 'Try again.'} {_tries_in_words(step, attempt)}"
    return Reply(advice.strip())


def noted_unjudged(text: str, as_read: str, step: Step, attempt: Attempt, facts: Facts) -> Reply:
    """An answer in a students' copy. Only the last within the tries will be marked."""
    if tries_left(step, attempt) == 0:
        return Reply(f"No tries are left. Your answer stays {attempt.answers[-1].text}.", ends_step=True)
    attempt.note(text, None, facts, is_try=not step.is_task)
    reply = f"Your answer is in the record: {as_read}."
    if tries_left(step, attempt) != 0:
        reply += " To replace it, go back with b."
    return Reply(reply, ends_step=True)


def _is_repeat(text: str, attempt: Attempt) -> bool:
    """As when Enter is pressed twice."""
    return bool(attempt.answers) and attempt.answers[-1].text == text


def quoted(step: Step, true_value: float) -> str:
    """A fixed answer with a tolerance need not be just what the screen shows."""
    is_rough = step.target and not isinstance(step.target.value, str) and step.target.tolerance > 0
    return f"about {true_value:.3g}" if is_rough else f"{true_value:.3g}"


def _praise(typed: Typed, answer: str) -> Reply:
    how_read = "" if typed.is_plain else f" Yours was read as {typed.value:.6g}."
    return Reply(f"Right: it is {answer}.{how_read}", ends_step=True)


def _out_of_tries(step: Step, true_value: float) -> Reply:
    solution = f" It is {quoted(step, true_value)}." if step.show_me else ""
    return Reply(f"Not right, and no tries are left.{solution}", ends_step=True)
