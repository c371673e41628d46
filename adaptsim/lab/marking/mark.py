"""Marking a class, from the paths that the lecturer names to the grades.

A *place* is a path as the tuple of its names, and `top` the folder that holds all that was named.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field

from adaptsim.base.checks import InputError
from adaptsim.base.disk import FileName
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.lab.marking.finding import Found, Place, found_in, named_paths, path_below, top_of
from adaptsim.lab.marking.folders import Folders
from adaptsim.lab.marking.judging import marks_of
from adaptsim.lab.marking.reading import read_record
from adaptsim.lab.marking.sheet import Marks, grades_of
from adaptsim.lab.marking.students import HandedIn, students_of
from adaptsim.lab.marking.work import Edition, editions_of, work_in
from adaptsim.results.grades import Grades, one_line

_MOST_FAULTS = 5  # that an error lists


@dataclass
class _Pile:
    """All that was handed in, sorted into records of the lesson, other files, and folders."""

    top: Place
    editions: list[Edition]
    records: dict[Place, HandedIn] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    folders: list[Place] = field(default_factory=list)

    def add(self, found: Found) -> None:
        file = path_below(self.top, found.place)
        self.folders += [found.place[:depth] for depth in range(len(self.top) + 1, len(found.place))]
        if found.is_folder:
            self.folders.append(found.place)
        elif found.fault:
            self.faults.append(f"{file}: {found.fault}")
        else:
            try:
                record = read_record(found.data)
                work = work_in(record, self.editions)
            except InputError as error:
                self.faults.append(f"{file}: {error}")
            else:
                digest = hashlib.sha256(found.data).digest()
                self.records[found.place] = HandedIn(file, digest, record.damaged_lines, work)


def mark_class(lesson: FileName, names: Sequence[FileName], progress: Progress | None = None) -> Grades:
    report = checked_progress(progress)
    editions = editions_of(lesson)
    paths = named_paths(names)
    pile = _Pile(top_of(paths), editions)
    for found in found_in(paths):
        pile.add(found)
    if not pile.records:
        raise _nothing_to_mark(editions[0].lesson.title, pile.faults)

    names_in_records = {place: record.work.student for place, record in pile.records.items()}
    folders = Folders(pile.top, names_in_records, pile.folders)
    students = students_of(pile.records, folders.owners)
    marks: Marks = {}
    for student in students:
        report(len(marks) / len(students))
        marks[student] = marks_of(student.counts.work)
    empty = [path_below(pile.top, folder) for folder in folders.without_record]
    on_folders = [f"{folder}: This folder has no record of the lesson, and gets no row." for folder in empty]
    return grades_of(marks, editions, pile.faults + on_folders)


def _nothing_to_mark(title: str, faults: list[str]) -> InputError:
    lines = [
        f"No record of the lesson {title!r} was found. Name the lesson, and then the folder with the "
        "students' files, such as adaptsim-record-ann.csv.",
        *map(one_line, faults[:_MOST_FAULTS]),
    ]
    if len(faults) > _MOST_FAULTS:
        lines.append(f"... and {len(faults) - _MOST_FAULTS} more.")
    return InputError("\n".join(lines))
