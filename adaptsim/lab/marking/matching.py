"""Finding the rows of a record that belong to a lesson, and the step of each.

A record holds every lesson that its student has begun. A *sitting* is the rows of one of them. It names its
lesson by a *fingerprint*, which changes when the lesson is edited, and which 0.4.0 did not write. Without the
right one, a sitting is known by its title and by the texts of its steps.
"""

import re
import unicodedata
from difflib import SequenceMatcher
from itertools import product

from adaptsim.lab.lessons.lesson import Lesson
from adaptsim.lab.marking.reading import RecordRow
from adaptsim.lab.marking.spoilt import is_form_of

Sitting = list[RecordRow]
Matched = dict[int, RecordRow]  # by the index of the lesson's step

_MENDED = 0.6  # a text that keeps this share of its words is the same one, mended
_RENAMED = 0.75  # a lesson that keeps this share of its texts is the same one, under a new title


def sittings_of(rows: list[RecordRow]) -> list[Sitting]:
    """Two lessons of 0.4.0 may share a title, so a step that comes again begins a new sitting."""
    sittings = []
    latest: dict[tuple[str, ...], Sitting] = {}
    for row in rows:
        lesson = tuple(_words(row["lesson_id"] or row["lesson"]))
        if lesson not in latest or any(row.number == earlier.number for earlier in latest[lesson]):
            latest[lesson] = []
            sittings.append(latest[lesson])
        latest[lesson].append(row)
    return sittings


def by_number(sitting: Sitting, lesson: Lesson) -> Matched:
    return {row.number - 1: row for row in sitting if row.number <= len(lesson.steps)}


def by_text(sitting: Sitting, lesson: Lesson) -> Matched:
    """Empty if the sitting is of another lesson."""
    matched = _with_same_text(sitting, lesson)
    if not is_form_of(sitting[0]["lesson"], lesson.title):
        is_renamed = len(matched) >= _RENAMED * max(len(sitting), len(lesson.steps))
        if not is_renamed:
            return {}
    matched |= _with_mended_text(sitting, lesson, matched)
    has_same_kinds = [_kind(row) for row in sitting] == [step.kind for step in lesson.steps]
    is_in_same_order = all(row.number == index + 1 for index, row in matched.items())
    if has_same_kinds and is_in_same_order:  # what is left has been put in other words
        return by_number(sitting, lesson)
    return matched


def is_unchanged(sitting: Sitting, lesson: Lesson) -> bool:
    """As far as the texts can tell."""
    matched = _with_same_text(sitting, lesson)
    return len(matched) == len(sitting) == len(lesson.steps)


def _with_same_text(sitting: Sitting, lesson: Lesson) -> Matched:
    """Steps that share a text keep their order."""
    waiting: dict[tuple[str, ...], list[RecordRow]] = {}
    for row in sorted(sitting, key=lambda row: row.number):
        waiting.setdefault((_kind(row), *_words(row["text"])), []).append(row)
    matched = {}
    for index, step in enumerate(lesson.steps):
        rows = waiting.get((step.kind, *_words(step.text)))
        if rows:
            matched[index] = rows.pop(0)
    return matched


def _with_mended_text(sitting: Sitting, lesson: Lesson, taken: Matched) -> Matched:
    """Of the steps and rows that are left, the most alike are paired first."""
    indices = [index for index in range(len(lesson.steps)) if index not in taken]
    rows = [row for row in sitting if row not in taken.values()]
    pairs = []
    for index, row in product(indices, rows):
        step = lesson.steps[index]
        if step.kind == _kind(row):
            likeness = SequenceMatcher(None, _words(step.text), _words(row["text"])).ratio()
            pairs.append((likeness, index, row))
    matched: Matched = {}
    for likeness, index, row in sorted(pairs, key=lambda pair: pair[0], reverse=True):
        if likeness >= _MENDED and index not in matched and row not in matched.values():
            matched[index] = row
    return matched


def _kind(row: RecordRow) -> str:
    return "".join(_words(row["kind"]))


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", unicodedata.normalize("NFKC", text).lower())
