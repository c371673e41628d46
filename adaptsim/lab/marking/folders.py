"""Telling from the place of a record who has handed it in.

A *place* is a path, as the tuple of its names, and `top` is the folder that holds all that was named. A
folder is either a *student's folder*, or a *group* that holds the files or folders of several students. A
name is *telling* if it may be that of a person, as "ann" may and "adaptsim-record (2)" may not.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from adaptsim.lab.homework.record_table import USUAL_NAME
from adaptsim.lab.marking.finding import Place

# The names that course platforms give. The group `who` is the same for all the files of one student.
_OF_PLATFORMS = (
    re.compile(r"(?P<who>.+_\d+)_assignsubmission_.*"),  # Moodle
    re.compile(r"(?P<who>.+)_attempt_\d{4}(-\d\d){5}.*"),  # Blackboard
    re.compile(r"(?P<who>[^_]+_(LATE_)?\d+)_\d+_adaptsim.*"),  # Canvas
)
_INSIDE_SAKAIS_FOLDER = "Submission attachment(s)"

_ENDING = re.compile(r"(?i)\.(csv|tsv|txt|xlsx|zip)$")
_MARK_OF_A_COPY = re.compile(r"(?i)(\s*\(\d+\)|[-_ ]+copy( \d+)?)+$")
_COMMON_WORDS = re.compile(
    r"adaptsim|records?|lessons?|homework|hw|answers?|submissions?|attachments?|files?|uploads?|downloads?"
    r"|copy|of|my|old|new|first|second|final|draft|earlier|later|attempt|try|version|v|week|rescued"
)
_SHORTEST_ID = 3  # digits; a shorter number counts copies or weeks


class Owner(NamedTuple):
    """Who has handed in a file.

    Attributes:
        name: for a record that has none of its own.
        key: the same for all the files of this owner.
        is_sure: whether a student's folder or a platform says so, and not just the name of a loose file.
    """

    name: str
    key: Place
    is_sure: bool


class Folders:
    """The owner of each record, and the students' folders that have none.

    Attributes:
        owners: by the place of the record.
        without_record: the folders beside those of students that hold no record.
    """

    def __init__(self, top: Place, students: dict[Place, str], others: Iterable[Place]) -> None:
        """`students` has the name in each record, or "". `others` are all the folders that were found."""
        self.owners: dict[Place, Owner] = {}
        self.without_record: list[Place] = []
        self._students = students
        self._folders = sorted(set(others))
        self._share_out(top, list(students))
        for place in students:
            self.owners[place] = _owner_by_platform(place) or self.owners[place]

    def _share_out(self, group: Place, places: list[Place]) -> None:
        inner: dict[Place, list[Place]] = {}
        for place in places:
            if place[:-1] == group:
                self.owners[place] = _owner_of_loose_file(place, is_alone=len(places) == 1)
            else:
                inner.setdefault(place[: len(group) + 1], []).append(place)
        empty = [folder for folder in self._folders if folder[:-1] == group and folder not in inner]
        self.without_record += empty
        groups = self._groups_among(inner, has_neighbours=bool(empty) or len(inner) > 1)
        for folder, inside in inner.items():
            if folder in groups:
                self._share_out(folder, inside)
            else:
                owner = Owner(_ENDING.sub("", folder[-1]), folder, is_sure=True)
                self.owners |= dict.fromkeys(inside, owner)

    def _groups_among(self, inner: dict[Place, list[Place]], has_neighbours: bool) -> set[Place]:
        """Folders side by side are of one sort: if most hold one student's work, all are students'."""
        people = {folder: self._people_in(folder, inside) for folder, inside in inner.items()}
        shared = [folder for folder in inner if len(people[folder]) > 1]
        if 2 * len(shared) >= len(inner):
            return {folder for folder in inner if people[folder]}
        if has_neighbours:
            return set()
        # A lone folder may be a wrapper round the class, as unpacking an archive makes one.
        [(lone, inside)] = inner.items()
        is_wrapper = len(inside) > 1 or (people[lone] and inside[0][:-1] != lone)
        return {lone} if is_wrapper else set()

    def _people_in(self, folder: Place, places: list[Place]) -> set[str]:
        """The names in its records; for a record without one, the first telling name on the way to it."""
        people = set()
        for place in places:
            telling = [_bare(name) for name in place[len(folder) :] if _is_telling(name)]
            names = [self._students[place], *telling]
            people.update([name for name in names if name][:1])
        return people


def _owner_by_platform(place: Place) -> Owner | None:
    for depth, name in enumerate(place):
        if name == _INSIDE_SAKAIS_FOLDER:
            return Owner(place[depth - 1], (place[depth - 1],), is_sure=True)
        for pattern in _OF_PLATFORMS:
            found = pattern.fullmatch(name)
            if found:
                return Owner(_ENDING.sub("", name), (found["who"].replace("_LATE_", "_"),), is_sure=True)
    return None


def _owner_of_loose_file(place: Place, is_alone: bool) -> Owner:
    """The file "ann (1).csv" is Ann's, as "ann.csv" is. But "adaptsim-record (1).csv" may be anybody's."""
    if _is_telling(place[-1]):
        name = _bare(place[-1])
        return Owner(name, (*place[:-1], name), is_sure=False)
    folders = [name for name in place[1:-1] if _is_telling(name)]
    has_usual_name = place[-1].startswith(USUAL_NAME)
    name = folders[-1] if is_alone and has_usual_name and folders else place[-1]
    return Owner(_ENDING.sub("", name), place, is_sure=False)


def _bare(name: str) -> str:
    return _MARK_OF_A_COPY.sub("", _ENDING.sub("", name))


def _is_telling(name: str) -> bool:
    if name == _INSIDE_SAKAIS_FOLDER:
        return False
    bare = _bare(name).lower()
    words = re.findall(r"[^\W\d_]+", bare)
    if not words:
        return bool(bare)
    has_id = any(len(digits) >= _SHORTEST_ID for digits in re.findall(r"\d+", bare))
    return has_id or not all(map(_COMMON_WORDS.fullmatch, words))
