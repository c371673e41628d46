"""From each student's marks to the sheet of grades, and to the warnings that go with it.

A *remark* stands in one student's row. The warning of the same thing is given once, for the whole class.
work.py explains editions.
"""

from collections import Counter
from collections.abc import Sequence

from adaptsim.base.digits import EXACT_DIGITS, rounded
from adaptsim.base.documents import VERSION
from adaptsim.base.sheet import counted
from adaptsim.lab.lessons.draws import student_key, values_in_words
from adaptsim.lab.marking.judging import Doubt, Mark, has_wrong_draw
from adaptsim.lab.marking.students import Student
from adaptsim.lab.marking.work import Edition
from adaptsim.results.grades import Grades, one_line
from adaptsim.results.rows import Row

Marks = dict[Student, dict[int, Mark]]  # by the index of the step

_MOST_NAMED = 5  # students in one warning; the sheet has the others
_DOUBTS = {
    Doubt.DIFFERS: "not as the record's own verdict",
    Doubt.TRUSTED: "taken from the record's own verdict, since nothing could be worked out",
    Doubt.UNJUDGED: "left at 0, since nothing could be worked out",
    Doubt.NO_SUCH_CHOICE: "left at 0, since the answer is none of the lesson's choices",
    Doubt.MISSING: "left at 0, since the record has no such step",
}


def grades_of(marks: Marks, editions: list[Edition], on_files: list[str]) -> Grades:
    """`on_files` are the warnings of what was not marked."""
    used = [each for each in editions if any(student.counts.work.edition is each for student in marks)]
    prefixes = dict(zip(used, ("", "old_"), strict=False))
    warnings = [*on_files, *_on_students(list(marks)), *_on_marks(marks), *_on_editions(list(marks), used)]

    questions = {}
    explaining = []
    no_points: Row = {}  # for the steps of the edition that a student did not take
    for edition, prefix in prefixes.items():
        for number, step in enumerate(edition.lesson.steps, 1):
            if step.is_judged or step.kind == "sentence":
                questions[f"{prefix}step_{number}"] = one_line(_question(edition, number))
            if step.is_judged:
                no_points[f"{prefix}step_{number}"] = None
                explaining += [f"{prefix}answers_{number}", f"{prefix}mistake_{number}"]
    about = ["remarks", "file", "time", "drawn"]
    columns = ["student", "points", "out_of", *questions, *about, *explaining, "format_version"]

    empty = dict.fromkeys(columns, "") | no_points
    rows = [empty | _row(student, marks[student], prefixes[student.counts.work.edition]) for student in marks]
    title = used[0].lesson.title
    return Grades(columns, rows, lesson=title, questions=questions, warnings=list(map(one_line, warnings)))


def _question(edition: Edition, number: int) -> str:
    """As it is written, since the numbers that are filled in differ between students."""
    return str(edition.lesson.file.content["steps"][number - 1]["text"])


def _row(student: Student, marks: dict[int, Mark], prefix: str) -> Row:
    work = student.counts.work
    row: Row = {}
    points = 0.0
    out_of = 0.0
    for index, mark in marks.items():
        step = work.lesson.steps[index]
        answers = one_line(" | ".join(mark.answers))
        if step.is_judged:
            earned = float(step.points) if mark.earned else 0.0
            points += earned
            out_of += step.points
            row[f"{prefix}step_{index + 1}"] = earned
            row[f"{prefix}answers_{index + 1}"] = answers
            row[f"{prefix}mistake_{index + 1}"] = one_line(mark.mistake)
        else:
            row[f"{prefix}step_{index + 1}"] = answers
    return row | {
        "student": one_line(student.name),
        "points": rounded(points, EXACT_DIGITS),
        "out_of": rounded(out_of, EXACT_DIGITS),
        "remarks": one_line(" ".join(student.remarks)),
        "file": one_line(student.counts.file),
        "time": _time_text(student),
        "drawn": _values_in_words(student),
        "format_version": VERSION,
    }


def _time_text(student: Student) -> str:
    time = student.counts.work.time
    return time.isoformat() if time else ""


def _values_in_words(student: Student) -> str:
    work = student.counts.work
    return values_in_words(work.lesson.drawn) if work.student else ""


def _on_students(students: list[Student]) -> list[str]:
    """Each of these is also added to the student's remarks."""
    warnings = []
    namesakes = Counter(student_key(student.name) for student in students)
    first_with_digest: dict[bytes, Student] = {}
    for student in students:
        remarks = _on_record(student)
        if namesakes[student_key(student.name)] > 1:
            remarks.append("Another student has handed in under the same name. Each has a row.")
        first = first_with_digest.setdefault(student.counts.digest, student)
        if first is not student:
            remarks.append(f"It is identical to {first.counts.file}. Both were marked.")
            first.remarks.append(f"It is identical to {student.counts.file}.")
        student.remarks += remarks
        warnings += [f"{student.counts.file} ({student.name}): {remark}" for remark in remarks]
        for other in student.duplicates:
            student.remarks.append(f"The earlier or duplicate {other.file} was not marked.")
            in_its_place = f"For {student.name}, {student.counts.file} counts."
            warnings.append(f"{other.file}: It is a duplicate, or an earlier version. {in_its_place}")
    return warnings


def _on_record(student: Student) -> list[str]:
    work = student.counts.work
    remarks = []
    if student.counts.damaged_lines:
        lines = counted(student.counts.damaged_lines, "line")
        remarks.append(f"It is damaged or cut off, and {lines} could not be read.")
    names = {row.first_student for row in work.rows.values() if row.first_student}
    others = [name for name in names if student_key(name) != student_key(student.name)]
    if others:
        remarks.append(f"The work in it was done under the name {min(others)}.")
    if has_wrong_draw(work):
        remarks.append(
            "Its individual numbers are not those of this student, so its readings were not believed. "
            "Either [draw] was changed after the homework was set, or the record was made under another name."
        )
    return remarks


def _on_marks(marks: Marks) -> list[str]:
    warnings = []
    for doubt, words in _DOUBTS.items():
        count = 0
        places = []
        for student, of_student in marks.items():
            numbers = [str(index + 1) for index, mark in of_student.items() if mark.doubt is doubt]
            if numbers:
                count += len(numbers)
                steps = "step" if len(numbers) == 1 else "steps"
                student.remarks.append(f"{steps.capitalize()} {', '.join(numbers)}: {words}.")
                places.append(f"{student.name} ({steps} {', '.join(numbers)})")
        if places:
            verb = "is" if count == 1 else "are"
            warnings.append(f"{counted(count, 'mark')} {verb} {words}: {_some_of(places)}.")
    return warnings


def _on_editions(students: list[Student], used: list[Edition]) -> list[str]:
    warnings = [edition.lesson.note for edition in used if edition.lesson.note]
    of_other_version = [student for student in students if student.counts.work.is_of_other_version]
    for student in of_other_version:
        student.remarks.append("It is of another version of the lesson.")
    if of_other_version:
        warnings.append(
            f"The lesson is not quite the one that was played in {counted(len(of_other_version), 'record')}. "
            "Steps were matched by their texts, and marked by the lesson as it is now."
        )
    earlier = [student for student in students if student.counts.work.edition.is_earlier]
    if earlier:
        where = ", in the columns old_step_..." if len(used) > 1 else ""
        warnings.append(
            f"The lesson as adaptsim 0.4.0 had it was used for {counted(len(earlier), 'record')}{where}."
        )
    for edition in used:
        for number, step in enumerate(edition.lesson.steps, 1):
            if step.points and not step.is_judged:
                warnings.append(
                    f"Step {number} is to be marked by hand, out of {step.points:g}. That is in neither "
                    "points nor out_of."
                )
    return warnings


def _some_of(names: Sequence[str]) -> str:
    others = len(names) - _MOST_NAMED
    rest = f", and {others} more in the column remarks" if others > 0 else ""
    return ", ".join(names[:_MOST_NAMED]) + rest
