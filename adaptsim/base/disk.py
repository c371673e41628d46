"""Reading text however it was saved, and writing it without ever leaving half a file."""

import codecs
import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from adaptsim.base.checks import InputError, check_limit, check_type, shown
from adaptsim.base.machine import flush_to_disk, lacks_room

FileName = str | os.PathLike[str]

MAX_FILE_BYTES = 200_000_000  # a file is read whole, so a wrong one must not fill the memory
_TRIAL_BYTES = 100_000  # written to see whether a place can be written to

# A mark at the start of a file tells its encoding. UTF-32 is first, since its mark begins like UTF-16's.
_ENCODING_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Without a mark, UTF-16 shows in this: every other byte is zero, as long as the characters are Latin.
_BYTES_INSPECTED = 200
_LEAST_SHARE_OF_ZEROS = 0.7

_DOS_END_OF_FILE = "\x1a"
# All control characters but the tab and the new line, and the halves of characters that cannot be encoded.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


class Unsaved(Protocol):
    """Results that can still be printed when no file will take them."""

    def to_csv(self) -> str: ...


class WriteError(InputError):
    """A file that could not be written.

    Attributes:
        unsaved: the results, if there are any yet.
        rescued: whether they are in a spare file.
    """

    unsaved: Unsaved | None = None
    rescued = False


def as_path(path: FileName) -> Path:
    """A name that a user has given, checked, and with ~ for the home folder."""
    if not isinstance(path, str | os.PathLike) or not Path(path).name or "\0" in str(path):
        raise InputError(f"{shown(path)} is not a file name. Use something like 'results.csv'.")
    return Path(os.path.expanduser(path))


def harmless(text: str) -> str:
    """Text without the control characters that a terminal or an XML reader would act on."""
    return _CONTROLS.sub("?", text)


def read_text(path: Path) -> tuple[str, str]:
    """The text with Unix line ends, and a note if its encoding had to be guessed."""
    return as_text(read_bytes(path), path)


def as_text(data: bytes, path: Path) -> tuple[str, str]:
    """The same for bytes that have been read from `path`."""
    text, note = _decoded(data, path)
    if "\0" in text:
        raise InputError(
            f"{path} is not a text file. From a spreadsheet, save as CSV; from an editor, as plain text."
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.rstrip(_DOS_END_OF_FILE), note


def read_bytes(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        check_limit(f"The size of {path} in bytes", size, MAX_FILE_BYTES, "Is it the right file?")
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES)  # a device has no size, and may have no end
    except OSError as error:
        remedy = "Check the name and the folder"
        if isinstance(error, PermissionError) and path.is_file() and os.access(path, os.R_OK):
            remedy = "If another program has it open, close it there"
        raise InputError(f"Cannot read {path}: {error.strerror}. {remedy}.") from None


def _decoded(data: bytes, path: Path) -> tuple[str, str]:
    """The text, and a note or "". What is not Unicode is read as Windows in Western Europe writes it."""
    encoding = _encoding(data)
    try:
        return data.decode(encoding), ""
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
    if encoding != "utf-8":
        raise InputError(f"{path}, line {line}: this is not valid {encoding}. Save it as UTF-8.")
    note = (
        f"{path.name}, line {line}, is not UTF-8 and was read as Windows-1252. "
        "If letters look wrong, save it as UTF-8."
    )
    return data.decode("cp1252", errors="replace"), note


def _encoding(data: bytes) -> str:
    for mark, encoding in _ENCODING_BY_MARK.items():
        if data.startswith(mark):
            return encoding
    head = data[:_BYTES_INSPECTED]
    if _mostly_zeros(head[1::2]):
        return "utf-16-le"
    if _mostly_zeros(head[::2]):
        return "utf-16-be"
    return "utf-8"


def _mostly_zeros(data: bytes) -> bool:
    return data.count(0) > _LEAST_SHARE_OF_ZEROS * len(data)


def write_text(path: Path, text: str, overwrite: bool = False, rescue: bool = False) -> None:
    """Write UTF-8. Whatever happens, the file is either the old one or the whole new one.

    With `rescue`, text that cannot go there goes under a spare name, which the error then gives.
    """
    try:
        _check_free(path, overwrite)
        target = path.resolve() if path.is_symlink() else path
        with _draft(target, text.encode("utf-8", errors="replace")) as draft:
            if target.exists():
                shutil.copymode(target, draft)  # keeps who may read it
            os.replace(draft, target)  # the system does this in one step
    except InputError as error:
        if rescue:
            _rescue(path, text, error)
        raise


def _rescue(path: Path, text: str, error: InputError) -> None:
    """Try a spare name. If that works, add it to the message of the error."""
    spare = spare_name(path)
    with suppress(InputError):
        write_text(spare, text)
        error.args = (f"{error} Nothing is lost: it was saved as {spare} instead.",)


def spare_name(path: Path) -> Path:
    """A free name beside a file that cannot be written."""
    spare = path.with_stem(f"{path.stem}-rescued")
    number = 1
    while os.path.lexists(spare):
        number += 1
        spare = path.with_stem(f"{path.stem}-rescued-{number}")
    return spare


def check_writable(path: Path, overwrite: bool, size: int = _TRIAL_BYTES) -> None:
    """Find out before a long computation whether about `size` bytes could be saved there."""
    _check_free(path, overwrite)
    with _draft(path, bytes(min(size, _TRIAL_BYTES))):
        if lacks_room(path.parent, size):
            raise WriteError(
                f"Cannot write {path}: the disk is too full. Choose another place, or free some space."
            )


def _check_free(path: Path, overwrite: bool) -> None:
    """Refuse a name that holds something which must not or cannot be replaced."""
    check_type("overwrite", overwrite, bool, "True or False")
    with writing(path):
        if not path.exists():
            return
        if not path.is_file():
            raise WriteError(f"Cannot write {path}: it is a folder or a device. Give the name of a file.")
        if not overwrite:
            raise InputError(
                f"{path} already exists. Choose another name, or use --overwrite (overwrite=True)."
            )
        if not os.access(path, os.W_OK):
            raise WriteError(f"Cannot write {path}: it is read-only. Choose another name.")
        # Windows shows that a file is open elsewhere only to those who try to write or to rename it.
        open(path, "r+b").close()
        if os.name == "nt":
            os.rename(path, path)


@contextmanager
def _draft(path: Path, data: bytes) -> Iterator[Path]:
    """A hidden file beside `path` that holds the data, until the `with` block ends."""
    draft = path.with_name(f".{secrets.token_hex(nbytes=6)}.tmp")
    try:
        with writing(path):
            with open(draft, "xb") as file:
                file.write(data)
                flush_to_disk(file)
            yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure of the disk into a message."""
    try:
        yield
    except OSError as error:
        cause = error.strerror
        remedy = "Free some space" if error.errno == errno.ENOSPC else "Check the folder"
        if (
            isinstance(error, PermissionError)
            and os.access(path, os.W_OK)
            and os.access(path.parent, os.W_OK)
        ):
            cause = "another program, such as Excel, has it open"
            remedy = "Close the file there"
        raise WriteError(f"Cannot write {path}: {cause}. {remedy}, or choose another place.") from None
