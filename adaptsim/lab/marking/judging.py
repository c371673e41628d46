"""Marking one student's work again, step by step.

*Work* is the rows of a record that belong to the lesson. The *facts* of an answer are what the record says
that the lab showed at that moment. The *draw* is a student's individual numbers. homework/score.py has the
rule of which answers count; here each is only found right or wrong.
"""

from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from adaptsim.lab.homework.score import counted, is_earned
from adaptsim.lab.lessons.attempt import Answer, Attempt
from adaptsim.lab.lessons.conditions import all_hold
from adaptsim.lab.lessons.draws import values_in_words
from adaptsim.lab.lessons.step import Step
from adaptsim.lab.marking.given import answers_in, choice_named
from adaptsim.lab.marking.quantities import judge_number, own_model
from adaptsim.lab.marking.reading import RecordRow, Seen
from adaptsim.lab.marking.spoilt import number_in
from adaptsim.lab.marking.work import Work

_NO_ANSWER = "(no answer)"


class Doubt(Enum):
    """Why a mark may deserve a look."""

    TRUSTED = auto()  # nothing could be worked out, so it is the record's own verdict
    DIFFERS = auto()  # the record's own verdict is another
    UNJUDGED = auto()  # nothing could be worked out, and the record has no verdict either
    NO_SUCH_CHOICE = auto()
    MISSING = auto()  # the record has no row for the step


class Mark(NamedTuple):
    """The outcome of one step. `mistake` says why it was not earned, in words that fit every student."""

    earned: bool
    answers: list[str]
    mistake: str = ""
    doubt: Doubt | None = None


def has_wrong_draw(work: Work) -> bool:
    """So has a friend's record under another name. One of 0.4.0 has no draw at all."""
    own = values_in_words(work.lesson.drawn)
    return any("drawn" in row.cells and row["drawn"] != own for row in work.rows.values())


def marks_of(work: Work) -> dict[int, Mark]:
    """By the index of each step that is judged, or that asks for a sentence."""
    is_believed = not has_wrong_draw(work)
    marks = {}
    for index, step in enumerate(work.lesson.steps):
        row = work.rows.get(index)
        if step.is_judged and row:
            marks[index] = _StepJudge(work, index, is_believed).mark()
        elif step.is_judged:
            marks[index] = Mark(False, [], _NO_ANSWER, Doubt.MISSING)
        elif step.kind == "sentence":
            sentences = answers_in(row, step) if row else []
            marks[index] = Mark(False, [sentence.text for sentence in sentences])
    return marks


class _StepJudge:
    """The marking of one row. Unless the record `is_believed`, its facts and verdicts count for nothing."""

    def __init__(self, work: Work, index: int, is_believed: bool) -> None:
        self._work = work
        self._index = index
        self._step: Step = work.lesson.steps[index]
        self._row: RecordRow = work.rows[index]
        self._is_believed = is_believed
        self._given = answers_in(self._row, self._step)
        self._true_value: float | None = None
        is_of_copy = self._row["lesson_id"] in work.edition.fingerprints[1:]
        self._with_feedback = not (is_of_copy or self._row.says("students_copy"))

    def mark(self) -> Mark:
        texts = [answer.text for answer in self._given]
        show_me = self._row.says("show_me")
        attempt = Attempt([Answer(text, None) for text in texts], len(texts), show_me=show_me)
        counting = counted(self._step, attempt, self._with_feedback)
        if show_me:
            return Mark(False, texts, "(Show me)", self._difference(earned=False))
        if not counting:
            return Mark(False, texts, _NO_ANSWER, self._difference(earned=False))

        doubt = None
        for position, answer in enumerate(attempt.answers):
            if any(answer is each for each in counting):
                right, doubt = self._verdict(position)
                attempt.answers[position] = replace(answer, right=right)
                if right:
                    break
        earned = is_earned(self._step, attempt, self._with_feedback)
        mistake = "" if earned else self._comparable(counting[-1].text)
        return Mark(earned, texts, mistake, doubt or self._difference(earned))

    def _verdict(self, position: int) -> tuple[bool, Doubt | None]:
        answer = self._given[position]
        if not self._is_believed:
            answer = Seen(answer.text, {})
        if self._step.choices:
            choice = choice_named(answer.text, self._step, self._work.is_of_other_version)
            doubt = Doubt.NO_SUCH_CHOICE if choice is None else None
            return choice == self._step.answer, doubt
        called_right = self._is_believed and self._was_called_right(position)
        right = self._task_is_met(answer) if self._step.is_task else self._is_near(answer, called_right)
        if right is not None:
            return right, None
        if self._is_believed and self._with_feedback:
            return called_right, Doubt.TRUSTED
        return False, Doubt.UNJUDGED

    def _task_is_met(self, answer: Seen) -> bool | None:
        with suppress(TypeError):  # a fact that is no number
            if answer.facts:
                return all_hold(self._step.check, answer.facts)
        return None

    def _is_near(self, answer: Seen, called_right: bool) -> bool | None:
        number = number_in(answer.text)
        if number is None:
            return False
        lesson = self._work.lesson
        is_draw_unknown = lesson.drawn and not self._work.student
        if is_draw_unknown and self._is_individual():
            return None
        model = own_model(lesson, self._index)
        judged = judge_number(number, self._step, model, answer.facts, called_right)
        self._true_value = judged.true_value
        return judged.right

    # What the lab said at the time.

    def _was_called_right(self, position: int) -> bool:
        """A record gives the verdict on the first answer. A later one was right if it ended the step."""
        row = self._row
        if not self._with_feedback:
            return False
        if self._step.is_task:
            return row.says("done")
        if position == 0:
            return row.says("first_right")
        is_last = position == len(self._given) - 1
        had_tries_left = self._step.tries is None or len(self._given) < self._step.tries
        return is_last and had_tries_left and row.says("done") and not row.says("first_right")

    def _difference(self, earned: bool) -> Doubt | None:
        row = self._row
        stated_points = number_in(row["points"])
        if not self._with_feedback:
            return None
        if stated_points is not None and number_in(row["out_of"]):
            said_earned = stated_points > 0
        elif row.is_of_old_release:
            column = "first_right" if self._step.choices else "done"
            said_earned = row.says(column) and not row.says("show_me")
        else:
            return None
        return Doubt.DIFFERS if said_earned != earned else None

    # Wrong answers, in a form that can be counted over a class.

    def _is_individual(self) -> bool:
        """Whether the right answer, or the wording of the choices, may depend on the draw."""
        lesson = self._work.lesson
        if not lesson.drawn:
            return False
        target = self._step.target
        if self._step.is_task or (target and isinstance(target.value, str)):
            return True
        written = lesson.file.content["steps"][self._index]
        return "{" in str(written.get("choices", written["answer"]))

    def _comparable(self, text: str) -> str:
        is_individual = self._is_individual()
        if self._step.choices:
            choice = choice_named(text, self._step, self._work.is_of_other_version)
            if choice is None:
                return text
            return f"choice {choice + 1}" if is_individual else self._step.choices[choice]
        if self._step.is_task:
            return "(other settings)" if is_individual else text
        number = number_in(text)
        if number is None:
            return text
        if not is_individual:
            return f"{number:.3g}"
        if not self._true_value:
            return "(another number)"
        return f"about {number / self._true_value:.2g} times the right value"
