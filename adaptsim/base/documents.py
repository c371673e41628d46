"""TOML and JSON documents, and the header that each carries: its `format` and its `version`.

A *document* is the content of such a file, as a dict. Its `format`, such as "adaptsim-sweep", names its
*kind*. A *setup* is the kind that holds the inputs of an experiment, and is the one that users type
themselves.
"""

import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from adaptsim.base.checks import InputError, check_type, shown
from adaptsim.base.disk import harmless
from adaptsim.base.setting import Value, WholeNumber

VERSION = 1  # of every saved format
_DEEPEST = 12  # levels of nesting: more than our files have, and far too few to exhaust Python's recursion
_LARGEST_TOML_INTEGER = 2**63 - 1

# What JSON and TOML hold. Only here, where they come in and go out, may a value be of any type.
Document = dict[str, Any]

# How a complaint about a key begins: "Unknown key 'bta'..." or "beta = 7 is...".
_KEY_IN_COMPLAINT = re.compile(r"Unknown [\w ]+ '(?P<unknown>[^']+)'|(?P<refused>\w+) = ")


def check_version(version: Value) -> None:
    number = WholeNumber(1).parse("format version", str(version))
    if number > VERSION:
        raise InputError(
            f"This file has format version {number}, from a newer adaptsim; this one reads up to version "
            f"{VERSION}. Upgrade adaptsim to open it."
        )


def kind_of(document: Document, assumed: str = "setup") -> str:
    """Such as "sweep", for format = "adaptsim-sweep". A document that was typed may leave its header out."""
    name = str(document.get("format", assumed))
    return name.strip().lower().removeprefix("adaptsim-")


def without_header(document: Document, *kinds: str) -> Document:
    """The content of a document of one of these kinds, of which the first is the usual one."""
    usual = kinds[0]
    if kind_of(document, assumed=usual) not in kinds:
        raise InputError(
            f"format = {shown(document['format'])}, but a {usual} is needed. Is it the right file?"
        )
    check_version(document.get("version", VERSION))
    return {key: value for key, value in document.items() if key not in ("format", "version")}


def holds_toml(text: str) -> bool:
    """Whether this is a setup as we write it, whatever the file's name."""
    return text.lstrip().startswith('format = "adaptsim-')


def holds_json(text: str, path: Path) -> bool:
    """Whether a file is to be read as JSON. Its content decides if it can, and otherwise its name."""
    if text.lstrip().startswith("{"):
        return True
    return path.suffix.lower() == ".json" and not holds_toml(text)


def parse_document(text: str, path: Path) -> Document:
    parse = json.loads if holds_json(text, path) else tomllib.loads
    try:
        document = parse(text.replace("\N{NO-BREAK SPACE}", " "))  # it looks like a space, so let it be one
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not valid JSON at line {error.lineno}: {error.msg}. Mend that line."
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'This is not valid TOML: {error}. Write lines like s = 0.5 or walls = "soft".'
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "This holds a number too long, or lists too deep, to read. Is it the right file?"
        ) from None
    check_type("The content", document, dict, '{"s": 100}')
    _check_depth(document, depth=1)
    return document


def _check_depth(container: Document | list[Value], depth: int) -> None:
    if depth > _DEEPEST:
        raise InputError(f"This nests tables or lists more than {_DEEPEST} deep. Is it the right file?")
    items = container.values() if isinstance(container, dict) else container
    for item in items:
        if isinstance(item, (dict, list)):
            _check_depth(item, depth + 1)


@contextmanager
def located(path: Path, text: str, note: str = "") -> Iterator[None]:
    """In this `with` block, an InputError gets the file's name put before its message, and `note` after.

    If the message names a key, the number of the line in `text` that sets it is added too.
    """
    try:
        yield
    except InputError as error:
        line = _line_of_complaint(str(error), text)
        place = f"{path}, line {line}" if line else str(path)
        raise InputError(f"{place}: {error} {note}".strip()) from None


def _line_of_complaint(complaint: str, text: str) -> int | None:
    """The number of the line that sets the key in question, if exactly one line does."""
    named = _KEY_IN_COMPLAINT.match(complaint)
    if not named:
        return None
    key = re.escape(named["unknown"] or named["refused"])
    sets_the_key = rf'^[ \t]*"?{key}"?[ \t]*[=:]'  # key = in TOML, and "key": in JSON
    matches = list(re.finditer(sets_the_key, text, re.MULTILINE))
    if len(matches) != 1:
        return None
    before = text[: matches[0].start()]
    return before.count("\n") + 1


def toml_value(value: Value) -> str:
    """A value as TOML text. Python has no writer of TOML, but numbers and texts are as in JSON."""
    if isinstance(value, dict):
        pairs = [f"{key} = {toml_value(item)}" for key, item in value.items()]
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, str):  # `harmless` replaces control characters
        return json.dumps(harmless(value), ensure_ascii=False)
    if isinstance(value, int) and value > _LARGEST_TOML_INTEGER:  # such as a long random seed
        return f'"{value}"'
    return json.dumps(value)


def json_text(document: Document) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def plain(value: Value) -> str:
    """A value as one would type it, with every digit kept."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")  # `float` drops the name of a NumPy type
    return str(value)


def is_json(path: Path) -> bool:
    """Whether a file of this name is to be written as JSON, and not as CSV."""
    ending = path.suffix.lower()
    if ending not in (".csv", ".json"):
        raise InputError(f"The name {path} does not say which format to write. End it in .csv or .json.")
    return ending == ".json"
