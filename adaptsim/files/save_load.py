"""`save` and `load`, for every kind of file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_path, read_text, write_text
from adaptsim.base.documents import (
    holds_json,
    holds_toml,
    is_json,
    json_text,
    kind_of,
    located,
    parse_document,
)
from adaptsim.draw.svg import slide_svg
from adaptsim.files.saved_result import KINDS, saved_result
from adaptsim.files.setup import Setup, setup_values
from adaptsim.files.table_reader import is_table, parse_csv, table_from_document, table_of_claims
from adaptsim.fitting.result import Fit
from adaptsim.model.parameters import Model
from adaptsim.results.result import Result
from adaptsim.results.table import Table


def load(path: Any) -> Any:
    """A `Setup` from a setup file, a `Table` from a sweep or a CSV, or the dict of a result's JSON."""
    path = as_path(path)
    text, note = read_text(path)
    with located(path, text, note):
        if path.suffix.lower() == ".svg" and not holds_toml(text):
            raise InputError("This is a picture. Open it in a browser, or show the CSV beside it.")
        if not text.strip():
            raise InputError("This file is empty. Is it the right one?")
        tabular = is_table(text) or (path.suffix.lower() == ".csv" and not holds_json(text, path))
        if tabular and not (holds_toml(text) or text.lstrip().startswith("{")):
            table = parse_csv(text)
            return replace(table, note=f"{note} {table.note}".strip())
        document = parse_document(text, path)
        if "claims" in document:
            return table_of_claims(document["claims"])
        kind = kind_of(document, "discrete" if {"gamma", "mean_a"} <= document.keys() else "setup")
        if kind == "sweep":
            return replace(table_from_document(document), note=note)
        return saved_result(document, kind) if kind in KINDS else Setup.from_values(setup_values(document))


def save(
    result: Any, path: Path, overwrite: bool = False, rescue: bool = False, ys: Sequence[str] = ()
) -> None:
    """By the name's ending: a result as JSON or CSV, or its picture (of `ys`, if given) as SVG.

    A `Setup`, a `Model` or a fitted cell is saved as TOML.
    """
    if isinstance(result, Fit) and path.suffix.lower() == ".toml":
        if not result.model:
            raise InputError(f"{path} was not written, since this fit gives no model. Its warning says why.")
        result = Setup(result.model, stimulus=result.recording)
    write_text(path, _text_of(result, path, ys), overwrite, rescue)


def _text_of(result: object, path: Path, ys: Sequence[str]) -> str:
    ending = path.suffix.lower()
    if isinstance(result, Model):
        result = Setup(result)
    if isinstance(result, Setup):
        return json_text(result.to_dict()) if ending == ".json" else result.to_toml()
    if not isinstance(result, Result):
        raise InputError(
            f"A {type(result).__name__} cannot be saved. Give a result, a table, a Setup or a Model."
        )
    if ending == ".svg":
        return slide_svg(result.slide(ys))
    return json_text(result.to_dict()) if is_json(path) else result.to_csv()


def load_table(path: Any) -> Table:
    table = load(path)
    if not isinstance(table, Table):
        raise InputError(f"{path} is not the table of a sweep. Choose another file.")
    return table
