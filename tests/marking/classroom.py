"""Lessons and records for the tests of marking. These records are written without playing the lab."""

import csv
import io
from pathlib import Path

from adaptsim.lab.homework.record_table import record_table
from adaptsim.lab.homework.students_copy import students_copy
from adaptsim.lab.homework.work import Work
from adaptsim.lab.lessons.lesson import load_lesson

QUIZ = """
title = "Quiz"
free = []

[[steps]]
text = "Does a come back to its setpoint after a step in the stimulus?"
choices = ["Yes", "No", "0.50", "a | m"]
answer = 1
points = 2

[[steps]]
text = "Where is the setpoint of the activity?"
ask = "number"
answer = 0.5

[[steps]]
text = "Say why."
ask = "sentence"
"""


def lesson_file(text=QUIZ, name="quiz.toml"):
    Path(name).write_text(text, encoding="utf-8")
    return load_lesson(name)


def copy_of(lesson):
    return lesson_file(students_copy(lesson), "copy.toml")


def record_text(lesson, student, *answers, time=1.7e9):
    """For each step None, or a text, or a list of texts or of (text, facts). The lab judged none of them."""
    work = Work.begun(lesson.for_student(student))
    for attempt, given in zip(work.rounds[0], answers, strict=False):
        for answer in [given] if isinstance(given, str) else given or []:
            text, facts = (answer, {}) if isinstance(answer, str) else answer
            attempt.note(text, None, facts)
            attempt.done, attempt.visited_at = True, time
    return record_table(student, [work]).to_csv()


def hand_in(path, content):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)


def edited(text, step=None, delimiter=",", **cells):
    """The record with these cells changed, in one step or in all."""
    rows = list(csv.DictReader(io.StringIO(text)))
    out = io.StringIO()
    writer = csv.DictWriter(out, rows[0], delimiter=delimiter)
    writer.writeheader()
    writer.writerows(row | cells if step in (None, int(row["step"])) else row for row in rows)
    return out.getvalue()


def points(grades):
    return {row["student"]: row["points"] for row in grades}
