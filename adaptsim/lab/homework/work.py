"""One student's work on one lesson, in a form that needs no lesson file to be read again.

A student who starts a lesson afresh begins a new *round*. The lab shows the latest. What is handed in has,
for each step, the rounds up to the first in which it was done: so practice is free, and erases nothing.
"""

from dataclasses import asdict, dataclass, field
from typing import NamedTuple

from adaptsim.base.checks import InputError
from adaptsim.base.documents import VERSION, Document, without_header
from adaptsim.lab.homework.score import is_earned
from adaptsim.lab.lessons.attempt import Answer, Attempt
from adaptsim.lab.lessons.draws import values_in_words
from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.lessons.step import Step


class Outline(NamedTuple):
    """What must be known of a step to describe and to score the work on it."""

    kind: str
    text: str
    points: float
    tries: int | None

    @classmethod
    def of(cls, step: Step) -> "Outline":
        points = step.points if step.is_judged else 0.0
        return cls(step.kind, step.text, points, step.tries)


@dataclass
class Work:
    """All the rounds of one lesson.

    Attributes:
        fingerprint, title, file_name, is_students_copy: of the lesson.
        drawn: the student's own numbers, as text.
        steps: an outline of each.
        rounds: each is a list with an attempt for every step.
        path: where the lesson's file was last seen, so that the list can offer it again.
    """

    fingerprint: str
    title: str
    file_name: str
    is_students_copy: bool
    drawn: str
    steps: list[Outline]
    rounds: list[list[Attempt]]
    path: str = field(default="", compare=False)

    @classmethod
    def begun(cls, lesson: Lesson) -> "Work":
        work = cls(
            fingerprint=lesson.fingerprint,
            title=lesson.title,
            file_name=lesson.file.path.name,
            is_students_copy=lesson.is_students_copy,
            drawn=values_in_words(lesson.drawn),
            steps=[Outline.of(step) for step in lesson.steps],
            rounds=[],
        )
        work.add_round()
        return work

    @property
    def is_homework(self) -> bool:
        """Then it has only one round. In a second, answers would seem to count, and would not."""
        return self.is_students_copy or any(step.tries for step in self.steps)

    def add_round(self) -> None:
        self.rounds.append([Attempt() for _ in self.steps])

    def absorb(self, other: "Work") -> None:
        """Add what another lab has done on the same lesson. The attempts stay the same objects."""
        while len(self.rounds) < len(other.rounds):
            self.add_round()
        for own_round, other_round in zip(self.rounds, other.rounds, strict=False):
            for own, others in zip(own_round, other_round, strict=True):
                own.absorb(others)

    def to_hand_in(self) -> list[Attempt]:
        attempts = []
        for in_each_round in zip(*self.rounds, strict=True):
            total = Attempt()
            for attempt in in_each_round:
                if not total.done:
                    total.absorb(attempt)
            attempts.append(total)
        return attempts

    # Scores. They mean nothing for a students' copy, whose answers the lab cannot judge.

    @property
    def out_of(self) -> float:
        return sum(step.points for step in self.steps)

    def points(self, attempts: list[Attempt]) -> list[float]:
        """Those that each step has earned."""
        earned = []
        for step, attempt in zip(self.steps, attempts, strict=True):
            is_right = is_earned(step, attempt, with_feedback=True)
            points = step.points if is_right else 0.0
            earned.append(points)
        return earned

    # In a file.

    def to_document(self) -> Document:
        return {"format": "adaptsim-progress", "version": VERSION} | asdict(self)

    @classmethod
    def from_document(cls, document: Document) -> "Work":
        content = without_header(document, "progress")
        try:
            work = cls(**content)
            work.steps = [Outline(*step) for step in content["steps"]]
            work.rounds = [list(map(_attempt_from, each)) for each in content["rounds"]]
            work.points(work.to_hand_in())  # which fails if a part is missing or of the wrong type
        except (TypeError, ValueError, KeyError, AttributeError):
            raise InputError("It is damaged.") from None
        return work


def _attempt_from(entries: Document) -> Attempt:
    attempt = Attempt(**entries)
    attempt.answers = [Answer(**answer) for answer in entries["answers"]]
    return attempt
