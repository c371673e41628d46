"""TOML and JSON documents, and the format version that each carries."""

import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from adaptsim.base.checks import InputError, check_type, shown
from adaptsim.base.disk import harmless
from adaptsim.base.setting import WholeNumber

VERSION = 1  # of every saved format
_DEEPEST = 12

# What JSON and TOML hold. Only here, where they come in and go out, may a value be of any type.
Document = dict[str, Any]


def check_version(version: Any) -> None:
    number = WholeNumber(1).parse("format version", str(version))
    if number > VERSION:
        raise InputError(
            f"This file has format version {number}, from a newer adaptsim; this one reads up to version "
            f"{VERSION}. Upgrade adaptsim to open it."
        )


def kind_of(document: dict[str, Any], assumed: str = "setup") -> str:
    """A document that was written by hand may leave its header out."""
    return str(document.get("format", assumed)).strip().lower().removeprefix("adaptsim-")


def without_header(document: dict[str, Any], *kinds: str) -> dict[str, Any]:
    """The content of a document of one of these kinds."""
    if kind_of(document, kinds[0]) not in kinds:
        raise InputError(
            f"format = {shown(document['format'])}, but a {kinds[0]} is needed. Is it the right file?"
        )
    check_version(document.get("version", VERSION))
    return {key: value for key, value in document.items() if key not in ("format", "version")}


def holds_toml(text: str) -> bool:
    """Whether this is a setup as we write it, whatever the file's name."""
    return text.lstrip().startswith('format = "adaptsim-')


def holds_json(text: str, path: Path) -> bool:
    return text.lstrip().startswith("{") or (path.suffix.lower() == ".json" and not holds_toml(text))


def parse_document(text: str, path: Path) -> dict[str, Any]:
    parse = json.loads if holds_json(text, path) else tomllib.loads
    try:
        document = parse(text.replace("\N{NO-BREAK SPACE}", " "))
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
    level: list[Any] = [document]
    for _ in range(_DEEPEST):
        inside = (each.values() if isinstance(each, dict) else each for each in level)
        level = [each for items in inside for each in items if isinstance(each, dict | list)]
    if level:
        raise InputError(f"This nests tables or lists more than {_DEEPEST} deep. Is it the right file?")
    return document


@contextmanager
def located(path: Path, text: str, note: str = "") -> Iterator[None]:
    """Put the file's name before any complaint, and the line too if the complaint names a key."""
    try:
        yield
    except InputError as error:
        key = re.match(r"Unknown [\w ]+ '([^']+)'|(\w+) = ", str(error))
        lines = key and list(re.finditer(rf'(?m)^[ \t]*"?{re.escape(key[1] or key[2])}"?[ \t]*[=:]', text))
        line = f", line {text.count(chr(10), 0, lines[0].start()) + 1}" if lines and len(lines) == 1 else ""
        raise InputError(f"{path}{line}: {error} {note}".strip()) from None


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, str):
        return json.dumps(harmless(value), ensure_ascii=False)
    return json.dumps(str(value) if isinstance(value, int) and value >= 2**63 else value)


def json_text(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def plain(value: Any) -> str:
    """A value as one would type it, with every digit kept."""
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def is_json(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".json"):
        raise InputError(f"The name {path} does not say which format to write. End it in .csv or .json.")
    return path.suffix.lower() == ".json"
