"""Reading one entry of a section of a lesson's file, with its type checked. A missing entry is empty.

A section is a dictionary from the TOML file, and an entry is the value under one of its keys.
"""

import re

from adaptsim.base.checks import check_type
from adaptsim.base.disk import harmless
from adaptsim.base.documents import Document
from adaptsim.base.setting import Setting, Value
from adaptsim.files.setup_document import read_values
from adaptsim.lab.lessons.conditions import OVERLAYS, Condition

_EMPTY_LINE = re.compile(r"\n\s*\n")


def text_at(section: Document, key: str) -> str:
    return _in_paragraphs(key, section.get(key, ""))


def texts_at(section: Document, key: str) -> tuple[str, ...]:
    """A single text may stand for a list of one."""
    entry = section.get(key, [])
    items = entry if isinstance(entry, list) else [entry]
    return tuple(_in_paragraphs(key, item) for item in items)


def overlays_at(section: Document, key: str) -> tuple[str, ...]:
    """Names of switches for what the lab draws, such as "trail"."""
    return tuple(OVERLAYS.check(key, name) for name in texts_at(section, key))


def conditions_at(section: Document, key: str) -> tuple[Condition, ...]:
    """Texts such as "error < 0.02", parsed."""
    return tuple(Condition.parse(text) for text in texts_at(section, key))


def values_at(
    section: Document, key: str, allowed: dict[str, Setting], example: str = "{ s = 100 }"
) -> dict[str, Value]:
    """A table of `allowed` settings, by name. The message shows the `example` if the entry is no table."""
    entry = section.get(key, {})
    check_type(key, entry, dict, example)
    return read_values(entry, allowed)


def _in_paragraphs(key: str, entry: Value) -> str:
    """Each paragraph becomes one line, which the screen wraps anew.

    `harmless` replaces control characters, which a terminal would act on.
    """
    check_type(key, entry, str, '"some text"')
    paragraphs = _EMPTY_LINE.split(harmless(entry).strip())
    return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)
