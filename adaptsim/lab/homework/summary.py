"""Telling a student how a lesson has gone: in a few words for the list, and in full at its end.

A lesson is *finished* once every step of a round is done, and *mastered* if that round has earned all its
points. A round is one go at the lesson (work.py).
"""

from typing import NamedTuple

from adaptsim.lab.homework.work import Outline, Work
from adaptsim.lab.lessons.attempt import Attempt


class Standing(NamedTuple):
    """How far a student has come with a lesson: a sign of one character, and what it means."""

    sign: str
    words: str


NOT_BEGUN = Standing(" ", "")
FINISHED = Standing("✓", "finished")
_MASTERED = Standing("*", "mastered")


class Weakness(NamedTuple):
    """A step to look at again: its number from 1, the reason, and its text."""

    number: int
    reason: str
    text: str


def standing(work: Work) -> Standing:
    finished_rounds = [each for each in work.rounds if all(attempt.done for attempt in each)]
    if not finished_rounds:
        done = sum(attempt.done for attempt in work.rounds[-1])
        return Standing(" ", f"begun, {done} of {len(work.steps)} steps done")
    if work.is_students_copy:
        return FINISHED._replace(words="finished, for your lecturer to mark")
    if work.out_of == 0:
        return FINISHED
    best = max(sum(work.points(each)) for each in finished_rounds)
    if best == work.out_of:
        return _MASTERED
    return FINISHED._replace(words=f"finished, {best:g} of {work.out_of:g} points")


def score_in_words(work: Work) -> str:
    if work.is_students_copy:
        asking = [each for each in _with_attempts(work) if each[0].kind != "reading"]
        answered = sum(attempt.done for _, attempt in asking)
        return f"You have answered {answered} of {len(asking)}. Your lecturer marks them from your record."
    if work.out_of == 0:
        return "This lesson has no points."
    points = sum(work.points(work.rounds[-1]))
    words = f"Your score: {points:g} of {work.out_of:g} points."
    if standing(work) == _MASTERED and points == work.out_of:
        words += " You have mastered this lesson."
    if len(work.rounds) > 1:
        handed_in = sum(work.points(work.to_hand_in()))
        words += f" Your record keeps your first answers, which have earned {handed_in:g}."
    return words


def weaknesses(work: Work) -> list[Weakness]:
    """Of the latest round."""
    points = work.points(work.rounds[-1])
    found = []
    for index, (step, attempt) in enumerate(_with_attempts(work)):
        has_lost_points = points[index] < step.points and not work.is_students_copy
        if has_lost_points or not attempt.done:
            found.append(Weakness(index + 1, _reason(step, attempt), step.text))
    return found


def _with_attempts(work: Work) -> list[tuple[Outline, Attempt]]:
    return list(zip(work.steps, work.rounds[-1], strict=True))


def _reason(step: Outline, attempt: Attempt) -> str:
    if attempt.show_me:
        return "shown to you"
    if not attempt.done:
        return "skipped"
    if step.kind == "prediction":
        return f"you chose '{attempt.answers[0].text}'"
    return "no try was right"
