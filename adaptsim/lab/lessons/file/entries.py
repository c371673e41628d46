"""Reading the entries of one section of a lesson's file. A missing entry is empty.

A section is a dictionary from the TOML file, and an entry is the value under one of its keys. A faulty entry
is noted and then counts as missing, so that reading goes on and the author learns of all faults at once.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.disk import harmless
from adaptsim.base.documents import Document
from adaptsim.base.setting import Setting, Value
from adaptsim.files.setup_document import read_values
from adaptsim.lab.lessons.file.formulas import filled_in

_EMPTY_LINE = re.compile(r"\n\s*\n")

Read = TypeVar("Read")


@dataclass
class Section:
    """The top of the file, or one step. Within `placed()`, an InputError is told where in the file it is."""

    entries: Document
    placed: Callable[[], AbstractContextManager[None]]
    faults: list[str] = field(default_factory=list)

    def __contains__(self, key: str) -> bool:
        return key in self.entries

    @contextmanager
    def noting(self) -> Iterator[None]:
        """An InputError ends this block, and is added to `faults`."""
        try:
            with self.placed():
                yield
        except InputError as error:
            self.faults.append(str(error))

    def check_keys(self, known: Iterable[str]) -> None:
        for key in self.entries:
            with self.noting():
                check_names([key], known, "key")

    def one(self, key: str, read: Callable[[Value], Read], otherwise: Read) -> Read:
        """The entry, as `read` takes it."""
        if key in self.entries:
            with self.noting():
                return read(self.entries[key])
        return otherwise

    def fill_in(self, numbers: Mapping[str, float], keys: Iterable[str]) -> None:
        """Replace the formulas in these entries by their values. The file's own entries stay as they are."""
        self.entries = dict(self.entries)
        for key in keys:
            if key in self.entries:
                with self.noting():
                    entry = self.entries.pop(key)
                    self.entries[key] = filled_in(key, entry, numbers)

    def switch(self, key: str, otherwise: bool) -> bool:
        def checked(entry: Value) -> bool:
            check_type(key, entry, bool, "true or false, without quotes")
            return entry

        return self.one(key, checked, otherwise)

    def text(self, key: str) -> str:
        return self.one(key, lambda entry: _in_paragraphs(key, entry), otherwise="")

    def each(self, key: str, read: Callable[[str], Read]) -> tuple[Read, ...]:
        """A list of texts, each as `read` takes it. A single text may stand for a list of one."""
        entry = self.entries.get(key, [])
        items = entry if isinstance(entry, list) else [entry]
        found = []
        for item in items:
            with self.noting():
                found.append(read(_in_paragraphs(key, item)))
        return tuple(found)

    def names(self, key: str, known: Iterable[str], kind: str) -> tuple[str, ...]:
        """A list of names from among the `known` ones. `kind` says what they name, for a message."""

        def checked(name: str) -> str:
            check_names([name], known, kind)
            return name

        return self.each(key, checked)

    def values(self, key: str, allowed: dict[str, Setting], example: str = "{ s = 100 }") -> dict[str, Value]:
        """A table of `allowed` settings, by name. A message shows the `example` if the entry is no table."""
        table = self.entries.get(key, {})
        found: dict[str, Value] = {}
        with self.noting():
            check_type(key, table, dict, example)
            for name, value in table.items():
                with self.noting():
                    found |= read_values({name: value}, allowed)
        return found


def _in_paragraphs(key: str, entry: Value) -> str:
    """Each paragraph becomes one line, which the screen wraps anew.

    `harmless` replaces control characters, which a terminal would act on.
    """
    check_type(key, entry, str, '"some text"')
    paragraphs = _EMPTY_LINE.split(harmless(entry).strip())
    return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)
