"""A student's record as the table that is handed in. docs/lessons.md explains its columns."""

import json
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from adaptsim import __version__
from adaptsim.base.checks import InputError
from adaptsim.files.save_load import load_table
from adaptsim.lab.homework.work import Work
from adaptsim.lab.lessons.attempt import Attempt
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import RecordTable

USUAL_NAME = "adaptsim-record"
_MOST_FACTS = 15  # answers of one step that keep the lab's numbers: a cell in Excel holds 32,767 characters
# Records without a student have these titles, which gave away what the lesson asks a student to predict.
_RENAMED = {
    "Response and adaptation": "A sudden change",
    "Why equilibrium cannot adapt": "Without fuel",
    "Running out of range": "A very strong stimulus",
}


class _Row(NamedTuple):
    """One step, as it is saved. The fields are the columns of the file."""

    lesson: str
    step: int
    kind: str
    text: str
    answers: str
    first_right: str
    tries: int
    hint: str
    show_me: str
    skipped: str
    done: str
    points: float | None
    out_of: float
    student: str
    time: str
    version: str
    lesson_file: str
    lesson_id: str
    students_copy: str
    drawn: str
    rounds: int
    seen: str


def record_table(student: str, works: list[Work]) -> Table:
    rows = []
    for work in works:
        rows += _rows(student, work)
    columns = {}
    for name in _Row._fields:
        columns[name] = [getattr(row, name) for row in rows]
    return RecordTable.of_columns(columns)


def _rows(student: str, work: Work) -> list[_Row]:
    attempts = work.to_hand_in()
    points = work.points(attempts)
    rows = []
    for index, step in enumerate(work.steps):
        attempt = attempts[index]
        has_first_answer = attempt.answers and step.kind != "task"  # a task is noted only once it is done
        first_right = attempt.answers[0].right if has_first_answer else None
        earned = None if work.is_students_copy else points[index]
        row = _Row(
            lesson=work.title,
            step=index + 1,
            kind=step.kind,
            text=step.text.replace("\n", " "),
            answers=" | ".join(answer.text for answer in attempt.answers),
            first_right=_yes_or_no(first_right),
            tries=attempt.tries,
            hint=_yes_or_no(attempt.hint),
            show_me=_yes_or_no(attempt.show_me),
            skipped=_yes_or_no(attempt.skipped),
            done=_yes_or_no(attempt.done),
            points=earned,
            out_of=step.points,
            student=student,
            time=_clock_time(attempt.visited_at),
            version=f"adaptsim {__version__}",  # a spreadsheet would take the bare numbers for a date
            lesson_file=work.file_name,
            lesson_id=work.fingerprint,
            students_copy=_yes_or_no(work.is_students_copy),
            drawn=work.drawn,
            rounds=len(work.rounds),
            seen=_seen(student, attempt),
        )
        rows.append(row)
    return rows


def _yes_or_no(flag: bool | None) -> str:
    if flag is None:
        return ""
    return "yes" if flag else "no"


def _clock_time(seconds: float) -> str:
    """On the student's clock, with its zone. Empty for a step that was never reached."""
    if seconds == 0:
        return ""
    return datetime.fromtimestamp(seconds).astimezone().isoformat(timespec="seconds")


def _seen(student: str, attempt: Attempt) -> str:
    """What the lab showed at each answer. The name and the texts are repeated, safe from a spreadsheet."""
    answers = [{"text": answer.text, "facts": answer.seen} for answer in attempt.answers]
    for early in answers[:-_MOST_FACTS]:
        early["facts"] = {}
    return json.dumps({"student": student, "answers": answers}, separators=(",", ":"))


def finished_without_a_name(folder: Path) -> set[str]:
    """The titles of the lessons that are done in a record here that names no student.

    Such a record is the only trace of that work, since no progress was kept for it.
    """
    titles = set()
    for path in folder.glob(f"{USUAL_NAME}*.csv"):
        with suppress(InputError):  # a damaged file is skipped, and its lessons are not ticked
            titles |= _finished_in(load_table(path))
    return titles | {new for old, new in _RENAMED.items() if old in titles}


def _finished_in(table: Table) -> set[str]:
    rows = [row for row in table if not row.get("student")]
    begun = {row.get("lesson", "") for row in rows}
    unfinished = {row.get("lesson", "") for row in rows if row.get("done") != "yes"}
    return begun - unfinished
