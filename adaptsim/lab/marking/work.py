"""A student's work on the lesson that is being marked, picked out of a record.

An *edition* is a lesson by which work can be marked. There is one, but a built-in lesson has a second: as
0.4.0 had it. matching.py explains sittings and fingerprints. The *students' copy* of a lesson has no answers,
and gives no feedback. The *draw* is a student's individual numbers.
"""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import FileName, as_path
from adaptsim.lab.homework.students_copy import fingerprint_of_copy
from adaptsim.lab.lessons.draws import draw, values_in_words
from adaptsim.lab.lessons.lesson import Lesson, built_in_lessons, load_lesson
from adaptsim.lab.marking.matching import Matched, Sitting, by_number, by_text, is_unchanged, sittings_of
from adaptsim.lab.marking.reading import Record, RecordRow

_BEFORE_ALL = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True, eq=False)
class Edition:
    """A lesson with its answers, and the fingerprints of itself and of its students' copy."""

    lesson: Lesson
    fingerprints: tuple[str, ...]
    is_earlier: bool = False


def editions_of(name_or_path: FileName) -> list[Edition]:
    """Today's comes first."""
    lesson = load_lesson(as_path(name_or_path))
    if lesson.is_students_copy:
        raise InputError(
            f"{name_or_path} is the students' copy, which has no answers. Name your own copy of the lesson."
        )
    editions = [Edition(lesson, (lesson.fingerprint, fingerprint_of_copy(lesson)))]
    for name, path in built_in_lessons().items():
        earlier = path.parent / "earlier" / f"{name}.toml"
        is_named = str(name_or_path).lower() == name or Path(name_or_path).resolve() == path.resolve()
        if is_named and earlier.exists():
            editions.append(Edition(load_lesson(earlier), (), is_earlier=True))
    return editions


@dataclass(frozen=True, eq=False)
class Work:
    """One sitting of the lesson.

    Attributes:
        edition: by which it is marked.
        lesson: that edition, with the draw of this student.
        student: the name in the record, or "".
        rows: by the index of their step.
        is_of_other_version: whether the lesson has been edited since.
    """

    edition: Edition
    lesson: Lesson
    student: str
    rows: Matched
    is_of_other_version: bool

    @property
    def time(self) -> datetime | None:
        """Of the last work on any step."""
        times = [row.time for row in self.rows.values()]
        return max(filter(None, times), default=None)

    @property
    def rank(self) -> tuple[bool, datetime, int, int]:
        """Of two works the later counts, or else the fuller. One without any answer never does."""
        steps = sum(row.has_work for row in self.rows.values())
        letters = sum(len(row["answers"]) for row in self.rows.values())
        return steps > 0, self.time or _BEFORE_ALL, steps, letters


def work_in(record: Record, editions: list[Edition]) -> Work:
    """An InputError says which lessons the record has, if this one is not among them."""
    sittings = sittings_of(record.rows)
    attempts = [_work_of(sitting, editions) for sitting in sittings]
    works = [work for work in attempts if work]
    if not works:
        titles = dict.fromkeys(repr(sitting[0]["lesson"]) for sitting in sittings)
        raise InputError(f"It is a record of another lesson: {', '.join(titles)}.")
    return max(works, key=lambda work: (work.rank[0], not work.is_of_other_version, work.rank))


def _work_of(sitting: Sitting, editions: list[Edition]) -> Work | None:
    first = sitting[0]
    student = next((row.student for row in sitting if row.student), "")
    edition = editions[-1] if first.is_of_old_release else editions[0]
    lesson = _with_draw(edition.lesson, student, first)
    if first["lesson_id"] in edition.fingerprints:
        return Work(edition, lesson, student, by_number(sitting, lesson), is_of_other_version=False)
    rows = by_text(sitting, lesson)
    if not rows:
        return None
    is_same = not first["lesson_id"] and is_unchanged(sitting, lesson)
    return Work(edition, lesson, student, rows, is_of_other_version=not is_same)


def _with_draw(lesson: Lesson, student: str, row: RecordRow) -> Lesson:
    """A draw depends on the title, which the lecturer may have mended since."""
    if not student:
        return lesson
    by_title_in_record = draw(lesson.ranges, student, row["lesson"])
    if values_in_words(by_title_in_record) == row["drawn"]:
        return lesson.with_numbers(by_title_in_record)
    return lesson.for_student(student)
