"""What a student has done in one step of a lesson. Times are seconds since 1970, as `time.time` has them."""

import math
import time
from dataclasses import dataclass, field

import numpy as np

from adaptsim.base.setting import Value
from adaptsim.lab.lessons.conditions import Facts


@dataclass(frozen=True)
class Answer:
    """A choice, a number, a sentence, or the settings with which a task was finished.

    Attributes:
        text: as the student gave it.
        right: None if it was not judged.
        seen: the lab's numbers at that moment, by name. With these it can be judged again.
        given_at: its time.
    """

    text: str
    right: bool | None
    seen: dict[str, Value] = field(default_factory=dict)
    given_at: float = field(default_factory=time.time)


@dataclass
class Attempt:
    """The work on one step. Going back to a step adds to it, and undoes nothing.

    Attributes:
        answers: in order.
        tries: the number of answers, or in a task, of changes made.
        hint: whether the student asked for one.
        show_me: whether the student asked for that before having given a right answer.
        skipped: whether the student ever went on before having finished the step.
        done: whether it was ever finished.
        visited_at: when the student last came to this step, or answered it; 0 for never.
        left_with: the lab's numbers as the student last left this step, with an answer or without.
    """

    answers: list[Answer] = field(default_factory=list)
    tries: int = 0
    hint: bool = False
    show_me: bool = False
    skipped: bool = False
    done: bool = False
    visited_at: float = 0.0
    left_with: dict[str, Value] = field(default_factory=dict)

    def visit(self) -> None:
        self.visited_at = time.time()

    def leave(self, facts: Facts) -> None:
        self.left_with = _fit_for_json(facts)
        self.visit()

    def note(self, text: str, right: bool | None, facts: Facts | None = None, is_try: bool = True) -> None:
        """Add an answer. That of a task is no try of its own, since each change was counted as one."""
        self.answers.append(Answer(text, right, _fit_for_json(facts or {})))
        if is_try:
            self.tries += 1
        self.visit()

    def absorb(self, other: "Attempt") -> None:
        """Add what was done on the same step in another lab. Doing so twice changes nothing."""
        new_answers = [answer for answer in other.answers if answer not in self.answers]
        self.answers = sorted(self.answers + new_answers, key=lambda answer: answer.given_at)
        self.tries = max(self.tries, other.tries, len(self.answers))
        self.hint |= other.hint
        self.show_me |= other.show_me
        self.skipped |= other.skipped
        self.done |= other.done
        if other.visited_at > self.visited_at:
            self.visited_at = other.visited_at
            self.left_with = other.left_with

    @property
    def was_right(self) -> bool:
        return any(answer.right for answer in self.answers)

    @property
    def is_worth_saving(self) -> bool:
        """Merely reading a step is nothing to hand in."""
        return bool(self.answers) or self.tries > 0 or self.skipped or self.show_me


def place_to_resume(attempts: list[Attempt]) -> int:
    """The index of the step that the student was at, or if that is answered, of the next that is open."""
    if all(attempt.done for attempt in attempts):
        return 0
    indices = range(len(attempts))
    latest = max(indices, key=lambda index: attempts[index].visited_at)
    is_only_read = attempts[latest].done and not attempts[latest].is_worth_saving
    if is_only_read and latest < indices[-1]:
        return latest
    from_there_round_again = [*indices[latest:], *indices[:latest]]
    return next(index for index in from_there_round_again if not attempts[index].done)


def _fit_for_json(facts: Facts) -> dict[str, Value]:
    """Python's own types in place of NumPy's, and nothing that is unknown or infinite."""
    kept = {}
    for name, fact in facts.items():
        value = fact.item() if isinstance(fact, np.generic) else fact
        is_no_number = isinstance(value, float) and not math.isfinite(value)
        if value is not None and not is_no_number:
            kept[name] = value
    return kept
