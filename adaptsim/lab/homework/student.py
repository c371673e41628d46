"""Who is at the lab: a name or an ID, and the one that was given last on this account."""

from contextlib import suppress

from adaptsim.base.checks import InputError, check_limit
from adaptsim.base.disk import harmless, read_text, write_text
from adaptsim.lab.homework.progress import data_folder

_LONGEST_NAME = 80
_LAST_STUDENT = "last-student.txt"


def checked_name(typed: str) -> str:
    name = harmless(" ".join(typed.split()))
    if not any(character.isalnum() for character in name):
        raise InputError("A name or an ID needs a letter or a digit. Give the one that your lecturer knows.")
    check_limit("The length of a student's name", len(name), _LONGEST_NAME, "Shorten it.")
    return name


def last_student() -> str:
    """A suggestion, or ""."""
    try:
        text, _ = read_text(data_folder() / _LAST_STUDENT)
        return checked_name(text)
    except InputError:
        return ""


def remember_student(name: str) -> None:
    with suppress(InputError, OSError):  # then it has to be typed again, and no more is lost
        data_folder().mkdir(parents=True, exist_ok=True)
        write_text(data_folder() / _LAST_STUDENT, name, overwrite=True)
