"""Deciding who the students are, and which of a student's records counts.

Records are of one student if they carry the same name, unless they lie in the folders of two students. A
record without a name is its owner's: folders.py tells that from where it lies. *Work* is what a record holds
of the lesson.
"""

from dataclasses import dataclass, field

from adaptsim.lab.lessons.draws import student_key
from adaptsim.lab.marking.finding import Place
from adaptsim.lab.marking.folders import Owner
from adaptsim.lab.marking.work import Work


@dataclass(frozen=True, eq=False)
class HandedIn:
    """A record of the lesson. `file` is what messages call it, and `digest` is a hash of its bytes."""

    file: str
    digest: bytes
    damaged_lines: int
    work: Work


@dataclass(eq=False)
class Student:
    """One row of the sheet: the record that `counts`, and the student's others."""

    name: str
    counts: HandedIn
    duplicates: list[HandedIn]
    remarks: list[str] = field(default_factory=list)


def students_of(records: dict[Place, HandedIn], owners: dict[Place, Owner]) -> list[Student]:
    """In the order of their names."""
    keys = {place: student_key(each.work.student) for place, each in records.items() if each.work.student}
    keys_of_owner: dict[Place, set[str]] = {}
    folders_of_key: dict[str, set[Place]] = {}
    for place, key in keys.items():
        keys_of_owner.setdefault(owners[place].key, set()).add(key)
        if owners[place].is_sure:
            folders_of_key.setdefault(key, set()).add(owners[place].key)

    places_of: dict[tuple[str, Place], list[Place]] = {}
    for place in records:
        owner = owners[place]
        beside_it = keys_of_owner.get(owner.key, set())
        key = keys.get(place, "")
        if not key and len(beside_it) == 1:  # a student's record of 0.4.0, beside a newer one
            key = min(beside_it)
        is_told_by_name = key and len(folders_of_key.get(key, ())) <= 1
        folder = () if is_told_by_name else owner.key
        places_of.setdefault((key, folder), []).append(place)

    students = []
    for places in places_of.values():
        best, *others = sorted(places, key=lambda place: _precedence(records[place]), reverse=True)
        names = [records[place].work.student for place in (best, *others)]
        name = next(filter(None, names), owners[best].name)
        students.append(Student(name, records[best], [records[place] for place in others]))
    return sorted(students, key=lambda student: (student.name.casefold(), student.counts.file))


def _precedence(record: HandedIn) -> tuple[object, ...]:
    """Of two that are alike, the shorter name is the original's."""
    return *record.work.rank, -len(record.file)
