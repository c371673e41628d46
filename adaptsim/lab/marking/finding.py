"""Listing the files that were handed in: in folders to any depth, and in zip archives.

A *place* is the whole path of a file or folder, as the tuple of its names. An archive counts as a folder.
"""

import glob
import io
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

from adaptsim.base.checks import InputError, shown
from adaptsim.base.disk import FileName

Place = tuple[str, ...]

# What zipfile raises for an archive that is damaged, has a password, or is packed in an unknown way.
ZIP_FAULTS = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)

_LARGEST_FILE = 20_000_000  # bytes: a hundred times a record of all the built-in lessons
_DEEPEST_ARCHIVE = 2  # that of the class, and in it a student's own
_TOO_LARGE = "It is too large to be a record."
# No student has handed these in.
_CLUTTER = re.compile(
    r"""(?ix)
      \..* | __MACOSX | Thumbs\.db | desktop\.ini | ~\$.*                   # of macOS, Windows and Excel
    | timestamp\.txt | comments\.txt | feedbackText\.html | Feedback\ Attachment\(s\)   # of Sakai
    | .*_attempt_[\d-]+\.txt                                                # Blackboard's receipt
    """
)


class Found(NamedTuple):
    """A file with its `data`, or with the `fault` that kept it from being read; or else a folder."""

    place: Place
    data: bytes = b""
    fault: str = ""
    is_folder: bool = False


def named_paths(names: Sequence[FileName]) -> list[Path]:
    """The paths that these names stand for. Windows leaves it to a program to expand a wildcard."""
    paths = []
    for name in names:
        if not isinstance(name, str | os.PathLike) or not str(name) or "\0" in str(name):
            raise InputError(f"{shown(name)} is not the name of a record or a folder. Use one like 'class'.")
        path = os.path.expanduser(name)
        matches = [path] if os.path.lexists(path) else sorted(glob.glob(path, recursive=True))
        if not matches:
            raise InputError(f"There is no file or folder {path}. Check the name.")
        paths += [Path(os.path.abspath(match)) for match in matches]
    return paths


def found_in(paths: Sequence[Path]) -> Iterator[Found]:
    """Everything in and below these paths, each only once."""
    visited: set[str] = set()
    for path in paths:
        is_from_wildcard = len(paths) > 1
        if not (is_from_wildcard and _CLUTTER.fullmatch(path.name)):
            yield from _on_disk(path, visited)


def _on_disk(path: Path, visited: set[str]) -> Iterator[Found]:
    real_path = os.path.realpath(path)
    if real_path in visited:  # it was named twice, or a link leads back to it
        return
    visited.add(real_path)
    try:
        if path.is_dir():
            yield Found(path.parts, is_folder=True)
            for inner in sorted(path.iterdir()):
                if not _CLUTTER.fullmatch(inner.name):
                    yield from _on_disk(inner, visited)
        elif not path.is_file():
            yield Found(path.parts, fault="It is no ordinary file.")
        elif _is_archive(path.name):
            yield from _in_archive(path, path.parts, depth=1)
        elif path.stat().st_size > _LARGEST_FILE:
            yield Found(path.parts, fault=_TOO_LARGE)
        else:
            yield Found(path.parts, path.read_bytes())
    except OSError as error:
        yield Found(path.parts, fault=f"It cannot be read: {error.strerror}.")


def _is_archive(name: str) -> bool:
    return name.lower().endswith(".zip")


def _in_archive(source: Path | io.BytesIO, place: Place, depth: int) -> Iterator[Found]:
    """Nothing is unpacked onto the disk."""
    try:
        archive = ZipFile(source)
    except ZIP_FAULTS:
        yield Found(place, fault="This archive is damaged. Download it again.")
        return
    yield Found(place, is_folder=True)
    with archive:
        for entry in sorted(archive.namelist()):
            names = [name for name in re.split(r"[/\\]", entry) if name not in ("", ".")]
            if not any(map(_CLUTTER.fullmatch, names)):
                yield from _entry(archive, entry, (*place, *names), depth)


def _entry(archive: ZipFile, entry: str, place: Place, depth: int) -> Iterator[Found]:
    if entry.endswith(("/", "\\")):
        yield Found(place, is_folder=True)
        return
    if archive.getinfo(entry).file_size > _LARGEST_FILE:
        yield Found(place, fault=_TOO_LARGE)
        return
    try:
        data = archive.read(entry)
    except ZIP_FAULTS:
        yield Found(place, fault="It is damaged, or has a password. Unpack the archive yourself.")
        return
    if _is_archive(entry) and depth < _DEEPEST_ARCHIVE:
        yield from _in_archive(io.BytesIO(data), place, depth + 1)
    else:
        yield Found(place, data)


def top_of(paths: Sequence[Path]) -> Place:
    """The deepest folder that holds all that was named."""
    folders = []
    for path in paths:
        is_folder = os.path.isdir(path) or _is_archive(path.name)
        folder = path if is_folder else path.parent
        folders.append(folder.parts)
    return tuple(os.path.commonprefix(folders))


def path_below(top: Place, place: Place) -> str:
    """What a message calls this place."""
    return "/".join(place[len(top) :] or place[-1:])
