"""Which of its many versions to try, when a lesson draws numbers for each student from ranges.

Playing a version takes seconds, so only some are played, and the ends of the ranges come first: faults lurk
there. Reading one is quick, so as many are read as a large class would meet.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations, product

from adaptsim.lab.lessons.checking.play import TrueAnswer
from adaptsim.lab.lessons.draws import draw
from adaptsim.lab.lessons.lesson import Lesson

_LARGE_CLASS = 200
_MOST_CORNERS = 64  # all those of six ranges
_TOO_OFTEN = 0.5  # the share of neighbours whose answer one could copy


def versions_to_play(lesson: Lesson, count: int) -> list[Lesson]:
    """The middle of the ranges, their ends, and then what students get. A fault in any raises an error."""
    if not lesson.ranges:
        return [lesson]
    corners = list(islice(_corners(lesson), _MOST_CORNERS))
    of_students = [draw(lesson.ranges, f"student {number}", lesson.title) for number in range(_LARGE_CLASS)]
    distinct = []
    for drawn in [lesson.drawn, *corners, *of_students]:
        if drawn not in distinct:
            distinct.append(drawn)
    versions = [lesson.with_numbers(drawn) for drawn in distinct]
    return versions[:count]


def _corners(lesson: Lesson) -> Iterator[dict[str, float]]:
    """Every number at one end of its range. Each corner is followed by the opposite one."""
    for shares in product((0, 1), repeat=len(lesson.ranges)):
        opposite = [1 - share for share in shares]
        yield _at(lesson, shares)
        yield _at(lesson, opposite)


def _at(lesson: Lesson, shares: Sequence[float]) -> dict[str, float]:
    return {name: span.at(share) for (name, span), share in zip(lesson.ranges.items(), shares, strict=True)}


def can_be_copied(answers: Sequence[TrueAnswer]) -> bool:
    """Whether the answer of one version of a step would mostly pass in another."""
    passes = [own.target.accepts(other.value, own.value) for own, other in permutations(answers, 2)]
    return sum(passes) > _TOO_OFTEN * len(passes)
