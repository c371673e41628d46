"""`save` and `load`, for every kind of file.

`save` chooses the format by the ending of the name. `load` goes by what the file holds, as far as it can.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_path, read_text, write_text
from adaptsim.base.documents import (
    Document,
    holds_toml,
    is_json,
    json_text,
    kind_of,
    located,
    parse_document,
)
from adaptsim.draw.svg import slide_svg
from adaptsim.files.saved_result import KINDS, saved_result
from adaptsim.files.setup import Setup
from adaptsim.files.setup_document import setup_values
from adaptsim.files.table_reader import has_our_header, table_from_csv, table_from_document, table_of_claims
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.recording import Recording
from adaptsim.results.result import Result, Saved
from adaptsim.results.table import Table


@runtime_checkable
class _FittedCell(Protocol):
    """Any result that has all this can also be saved as a setup."""

    @property
    def model(self) -> Model | None: ...

    @property
    def recording(self) -> Recording: ...

    @property
    def swimming(self) -> Document: ...

    def origins(self) -> list[str]:
        """Which of its values were fitted, and which assumed."""


def load(path: str | os.PathLike[str]) -> Any:  # only the file knows which of the three it is
    """A `Setup` from a setup file, a `Table` from a sweep or a CSV, or the dict of a result's JSON."""
    path = as_path(path)
    text, note_on_encoding = read_text(path)
    with located(path, text, note_on_encoding):
        if path.suffix.lower() == ".svg" and not holds_toml(text):
            raise InputError("This is a picture. Open it in a browser, or show the CSV beside it.")
        if not text.strip():
            raise InputError("This file is empty. Is it the right one?")
        if _holds_csv(text, path):
            table = table_from_csv(text)
            return replace(table, note=f"{note_on_encoding} {table.note}".strip())
        return _from_document(parse_document(text, path), note_on_encoding)


def _holds_csv(text: str, path: Path) -> bool:
    if holds_toml(text) or text.lstrip().startswith("{"):
        return False
    return has_our_header(text) or path.suffix.lower() == ".csv"


def _from_document(document: Document, note_on_encoding: str) -> Setup | Table | Saved:
    if "claims" in document:
        return table_of_claims(document["claims"])
    # A setup may be written without a header, and early releases wrote none for the ten-state receptor.
    is_of_ten_states = "gamma" in document and "mean_a" in document
    assumed = "discrete" if is_of_ten_states else "setup"
    kind = kind_of(document, assumed)
    if kind == "sweep":
        return replace(table_from_document(document), note=note_on_encoding)
    if kind in KINDS:
        return saved_result(document, kind)
    return Setup.from_values(setup_values(document))


def load_table(path: str | os.PathLike[str]) -> Table:
    """`load`, where nothing but a table will do."""
    table = load(path)
    if not isinstance(table, Table):
        raise InputError(f"{path} is not the table of a sweep. Choose another file.")
    return table


def save(
    result: Result | Setup | Model,
    path: str | os.PathLike[str],
    overwrite: bool = False,
    rescue: bool = False,
    ys: Sequence[str] = (),
) -> None:
    """A result as .json or .csv, or its picture as .svg. A `Setup`, a `Model` or a fitted cell as .toml.

    The picture shows the columns or curves `ys`, if there are any. With `rescue`, what cannot be written
    to `path` goes under a spare name beside it.
    """
    path = as_path(path)
    write_text(path, _text_of(result, path, ys), overwrite, rescue)


def _text_of(result: Result | Setup | Model, path: Path, ys: Sequence[str]) -> str:
    ending = path.suffix.lower()
    if isinstance(result, Model):
        result = Setup(result)
    if isinstance(result, Setup):
        return json_text(result.to_dict()) if ending == ".json" else result.to_toml()
    if not isinstance(result, Result):
        raise InputError(
            f"A {type(result).__name__} cannot be saved. Give a result, a table, a Setup or a Model."
        )
    if ending == ".toml" and isinstance(result, _FittedCell):
        return _setup_text(result, path)
    if ending == ".svg":
        return slide_svg(result.slide(ys))
    if is_json(path):  # which refuses any ending but .json and .csv
        return json_text(result.to_dict())
    return result.to_csv()


def _setup_text(cell: _FittedCell, path: Path) -> str:
    if cell.model is None:
        raise InputError(f"{path} was not written, since this fit gives no model. Its warning says why.")
    return Setup(cell.model, stimulus=cell.recording, swimming=cell.swimming).to_toml(cell.origins())
