"""Keeping a student's work on the disk as it happens, so that no crash and no second lab can lose any.

Each student has a folder. A file in it holds the work on one lesson, and is never changed. To save, a lab
writes a new file with all that it knows, and only then deletes the files that it has read. So two labs need
no lock: what one has not yet seen, it does not delete.
"""

import hashlib
import os
import re
import secrets
import sys
from contextlib import suppress
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import WriteError, read_text, write_text, writing
from adaptsim.base.documents import json_text, parse_document
from adaptsim.lab.homework.work import Work
from adaptsim.lab.lessons.draws import student_key

_RESERVE = "reserve"  # a file that only holds space, to be given up when the disk is full
_RESERVE_BYTES = 400_000  # the work on a long lesson, several times over
_LONGEST_PART_OF_A_NAME = 40  # characters; in any script, a file's name then stays within 255 bytes


def data_folder() -> Path:
    """Where each system wants a program to keep what belongs to its user."""
    chosen = os.environ.get("ADAPTSIM_DATA")
    if chosen:
        return Path(os.path.expanduser(chosen))
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming") / "adaptsim"
    if sys.platform == "darwin":
        return home / "Library" / "Application Support" / "adaptsim"
    return Path(os.environ.get("XDG_DATA_HOME") or home / ".local" / "share") / "adaptsim"


def fit_for_a_file(name: str) -> str:
    """Its letters and digits, with hyphens between the words."""
    return "-".join(re.findall(r"\w+", name))[:_LONGEST_PART_OF_A_NAME]


class Progress:
    """The folder of one student.

    Attributes:
        folder: its name has a hash of the student's, since different names may have the same letters.
        complaints: about files in it that cannot be read. Those are left as they are.
    """

    def __init__(self, student: str) -> None:
        key = student_key(student)
        short_hash = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:6]
        self.folder = data_folder() / "students" / f"{fit_for_a_file(key)}-{short_hash}"
        self.complaints: list[str] = []
        self._known: dict[Path, str] = {}  # the fingerprint of the lesson in each file read or written

    def news(self) -> list[Work]:
        """What the files hold that this lab has not seen yet."""
        found: list[Work] = []
        for path in self._unknown_files():
            try:
                text, _ = read_text(path)
                work = Work.from_document(parse_document(text, path))
            except InputError as error:
                if not os.path.lexists(path):  # another lab has just replaced it by a newer one
                    return found + self.news()
                self.complaints.append(f"Some of your progress, in {path}, cannot be read. {error}")
                self._known[path] = ""
            else:
                found.append(work)
                self._known[path] = work.fingerprint
        return found

    def _unknown_files(self) -> list[Path]:
        try:
            return [path for path in sorted(self.folder.glob("L*.json")) if path not in self._known]
        except OSError:
            return []  # saving will fail too, and say why

    def save(self, work: Work) -> None:
        """`work` must have absorbed all the news so far. Raises a WriteError if it cannot be kept."""
        outdated = [path for path, fingerprint in self._known.items() if fingerprint == work.fingerprint]
        path = self.folder / f"{work.fingerprint}-{secrets.token_hex(nbytes=6)}.json"
        try:
            self._write(path, json_text(work.to_document()))
        except WriteError as error:  # the user has never heard of this file, but can find its folder
            raise WriteError(str(error).replace(str(path), f"to {self.folder}")) from None
        self._known[path] = work.fingerprint
        for old in outdated:
            with suppress(OSError):  # on Windows, another lab may be reading it; it goes next time
                old.unlink(missing_ok=True)
                del self._known[old]

    def _write(self, path: Path, text: str) -> None:
        reserve = self.folder / _RESERVE
        with writing(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
        try:
            write_text(path, text)
        except WriteError:
            with writing(reserve):
                reserve.unlink(missing_ok=True)
            write_text(path, text)
        else:
            _set_aside(reserve)


def _set_aside(reserve: Path) -> None:
    """Random letters, since a disk that compresses would keep no room for spaces."""
    if not reserve.exists():
        with suppress(InputError):
            write_text(reserve, secrets.token_urlsafe(_RESERVE_BYTES)[:_RESERVE_BYTES])
