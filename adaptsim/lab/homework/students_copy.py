"""The copy of a lesson that students get: without answers, solutions, explanations or comments.

A task's `check` is a list of conditions. One on what the student sets, such as "beta < 0.35", is an answer
too. Such a task keeps only what is to be waited for, and the student has to `confirm` when the sliders are
right. So does a task with limited tries. Any other has a goal, such as "error < 0.02", which stays.
"""

import re
from collections.abc import Sequence

from adaptsim.base.checks import InputError
from adaptsim.base.documents import VERSION, Document, toml_value
from adaptsim.lab.lessons.conditions import CONTROLS, MEASURED, OF_A_RESPONSE, WAITS, Condition
from adaptsim.lab.lessons.file.steps import SECRET_KEYS
from adaptsim.lab.lessons.lesson import Lesson, fingerprint_of
from adaptsim.lab.lessons.step import Step

_NUMBER_IN_A_TEXT = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e-?\d+)?")
_SOME_STUDENTS = ("1", "2", "3", "4")


def students_copy(lesson: Lesson) -> str:
    """The text of its file."""
    content = _content_of_copy(lesson)
    steps = content.pop("steps")
    lines = _lines_of({"format": "adaptsim-lesson", "version": VERSION} | content)
    for step in steps:
        lines += ["", "[[steps]]", *_lines_of(step)]
    return "\n".join(lines) + "\n"


def fingerprint_of_copy(lesson: Lesson) -> str:
    return fingerprint_of(_content_of_copy(lesson))


def _lines_of(entries: Document) -> list[str]:
    return [f"{key} = {toml_value(entry)}" for key, entry in entries.items()]


def _content_of_copy(lesson: Lesson) -> Document:
    if lesson.is_students_copy:
        raise InputError(f"{lesson.file.path} is a students' copy already. Give the lesson with the answers.")
    content = lesson.file.content
    steps = [_without_secrets(*each) for each in zip(lesson.steps, content["steps"], strict=True)]
    # The title is written out, since it may have come from the name of the file, and the draws depend on it.
    return content | {"title": lesson.title, "students_copy": True, "steps": steps}


def _without_secrets(step: Step, entries: Document) -> Document:
    """`entries` are the step as it is written, with any formulas not yet filled in."""
    kept = {key: entry for key, entry in entries.items() if key not in SECRET_KEYS}
    if not step.is_task:
        return kept
    kept["evidence"] = _waits_among(step.evidence, entries.get("evidence", []))  # the rest tells the outcome
    if _needs_confirming(step):
        kept["check"] = _waits_among(step.check, entries["check"])
        kept["confirm"] = True
        if any(name in OF_A_RESPONSE for name in step.checked_names) and "measured" not in step.checked_names:
            kept["check"].append("measured")  # or the answer could be taken before there is any response
    return {key: entry for key, entry in kept.items() if entry != [] or key not in ("check", "evidence")}


def _needs_confirming(step: Step) -> bool:
    names = step.checked_names
    has_a_goal = any(name in MEASURED for name in names)
    return any(name in CONTROLS for name in names) or (has_a_goal and step.tries is not None)


def _waits_among(conditions: Sequence[Condition], written: list[str] | str) -> list[str]:
    """Those that time alone will meet, as they are written."""
    texts = written if isinstance(written, list) else [written]
    return [text for condition, text in zip(conditions, texts, strict=True) if condition.name in WAITS]


def giveaways(lesson: Lesson) -> list[str]:
    """Warnings of texts that stay in the copy, but state a number that would be accepted as an answer.

    With drawn numbers, that must be so for several students, or it is only chance.
    """
    first, *others = [_stated_answers(lesson.for_student(name)) for name in _SOME_STUDENTS]
    warnings = []
    for (telling, asking), number in first.items():
        if all((telling, asking) in other for other in others):
            warnings.append(
                f"step {telling} states {number}, which is a right answer to step {asking}. "
                "Students can skip ahead and go back, so reword it if that gives the answer away."
            )
    return warnings


def _stated_answers(lesson: Lesson) -> dict[tuple[int, int], str]:
    """By the numbers of the step that tells and of the one that asks."""
    found = {}
    for asking, step in enumerate(lesson.steps, 1):
        if step.target is None or isinstance(step.target.value, str):
            continue
        for telling, other in enumerate(lesson.steps, 1):
            for text in _NUMBER_IN_A_TEXT.findall(" ".join([other.text, other.hint, *other.choices])):
                if step.target.accepts(float(text), step.target.value):
                    found[telling, asking] = text
    return found
