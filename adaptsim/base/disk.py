"""Reading text however it was saved, and writing it without ever leaving half a file."""

import codecs
import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from adaptsim.base.checks import InputError, check_limit, check_type, shown

MAX_FILE_BYTES = 200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


class WriteError(InputError):
    """A file that could not be written. `unsaved` holds the results, if there are any yet."""

    unsaved: Any = None
    rescued = False  # whether they are in a spare file


def as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike) or not Path(path).name or "\0" in str(path):
        raise InputError(f"{shown(path)} is not a file name. Use something like 'results.csv'.")
    return Path(os.path.expanduser(path))


def harmless(text: str) -> str:
    """Text without the control characters that a terminal or an XML reader would act on."""
    return _CONTROLS.sub("?", text)


def read_text(path: Path) -> tuple[str, str]:
    """The text with Unix line ends, and a note if its encoding had to be guessed."""
    try:
        check_limit(
            f"The size of {path} in bytes", path.stat().st_size, MAX_FILE_BYTES, "Is it the right file?"
        )
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES)
    except OSError as error:
        locked = isinstance(error, PermissionError) and path.is_file() and os.access(path, os.R_OK)
        remedy = (
            "If another program has it open, close it there" if locked else "Check the name and the folder"
        )
        raise InputError(f"Cannot read {path}: {error.strerror}. {remedy}.") from None
    encoding, note = _encoding(data), ""
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        if encoding != "utf-8":
            raise InputError(
                f"{path}, line {line}: this is not valid {encoding}. Save it as UTF-8."
            ) from None
        text = data.decode("cp1252", errors="replace")
        note = (
            f"{path.name}, line {line}, is not UTF-8 and was read as Windows-1252. "
            "If letters look wrong, save it as UTF-8."
        )
    if "\0" in text:
        raise InputError(
            f"{path} is not a text file. From a spreadsheet, save as CSV; from an editor, as plain text."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"), note


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):  # UTF-16 without a mark
            return encoding
    return "utf-8"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure of the disk into a message."""
    try:
        yield
    except OSError as error:
        cause, remedy = (
            error.strerror,
            "Free some space" if error.errno == errno.ENOSPC else "Check the folder",
        )
        if isinstance(error, PermissionError) and all(
            os.access(each, os.W_OK) for each in (path, path.parent)
        ):
            cause, remedy = "another program, such as Excel, has it open", "Close the file there"
        raise WriteError(f"Cannot write {path}: {cause}. {remedy}, or choose another place.") from None


@contextmanager
def _draft(path: Path, data: bytes) -> Iterator[Path]:
    """A hidden file beside `path` that holds the data."""
    draft = path.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with writing(path):
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_free(path: Path, overwrite: bool) -> None:
    check_type("overwrite", overwrite, bool, "True or False")
    with writing(path):
        if path.exists() and not path.is_file():
            raise WriteError(f"Cannot write {path}: it is a folder or a device. Give the name of a file.")
        if path.exists() and not overwrite:
            raise InputError(
                f"{path} already exists. Choose another name, or use --overwrite (overwrite=True)."
            )
        if path.exists() and not os.access(path, os.W_OK):
            raise WriteError(f"Cannot write {path}: it is read-only. Choose another name.")
        if path.exists():  # Windows shows that a file is open elsewhere only to those who try it
            open(path, "r+b").close()
            if os.name == "nt":
                os.rename(path, path)


def check_writable(path: Path, overwrite: bool, size: int = 100_000) -> None:
    """Find out before a long computation whether about `size` bytes could be saved there."""
    _check_free(path, overwrite)
    with _draft(path, bytes(min(size, 100_000))):
        if shutil.disk_usage(path.parent).free < size:
            raise WriteError(
                f"Cannot write {path}: the disk is too full. Choose another place, or free some space."
            )


def spare_name(path: Path) -> Path:
    """A free name beside a file that cannot be written."""
    names = (path.with_stem(f"{path.stem}-rescued{f'-{at}' if at > 1 else ''}") for at in count(1))
    return next(name for name in names if not os.path.lexists(name))


def write_text(path: Path, text: str, overwrite: bool = False, rescue: bool = False) -> None:
    """Write UTF-8. Whatever happens, the file is either the old one or the whole new one.

    With `rescue`, text that cannot go there goes under a spare name, which the error then gives.
    """
    try:
        _check_free(path, overwrite)
        target = path.resolve() if path.is_symlink() else path
        with _draft(target, text.encode("utf-8", errors="replace")) as draft:
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except InputError as error:
        if rescue:
            with suppress(InputError):
                write_text(spare := spare_name(path), text)
                error.args = (f"{error} Nothing is lost: it was saved as {spare} instead.",)
        raise
