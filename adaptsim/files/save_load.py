"""`save` and `load`, for every kind of file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from adaptsim.checks import InputError
from adaptsim.experiments.fit_result import Fit
from adaptsim.files.disk import as_path, read_text, write_text
from adaptsim.files.documents import holds_json, holds_toml, json_text, kind_of, located, parse_document
from adaptsim.files.saved_result import KINDS, saved_result
from adaptsim.files.setup import Setup, setup_values
from adaptsim.files.table import Table, csv_text, is_json
from adaptsim.files.table_reader import is_table, parse_csv, table_from_document, table_of_claims
from adaptsim.model.parameters import Model
from adaptsim.results import Shown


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


def save(result: Any, path: Path, overwrite: bool = False, rescue: bool = False) -> None:
    """A result as JSON or CSV, by the name's ending; a `Setup`, a `Model` or a fitted cell as TOML."""
    if isinstance(result, Fit) and path.suffix.lower() == ".toml":
        if not result.model:
            raise InputError(f"{path} was not written, since this fit gives no model. Its warning says why.")
        result = Setup(result.model, stimulus=result.recording)
    if isinstance(result, Model | Setup):
        setup = result if isinstance(result, Setup) else Setup(result)
        text = json_text(setup.to_dict()) if path.suffix.lower() == ".json" else setup.to_toml()
    elif not (isinstance(result, Shown) and hasattr(result, "to_dict")):
        raise InputError(
            f"A {type(result).__name__} cannot be saved. Give a result, a table, a Setup or a Model."
        )
    elif is_json(path):
        text = json_text(result.to_dict())
    else:
        text = result.to_csv() if isinstance(result, Table) else csv_text(result.to_dict())
    write_text(path, text, overwrite, rescue)


def load_table(path: Any) -> Table:
    table = load(path)
    if not isinstance(table, Table):
        raise InputError(f"{path} is not the table of a sweep. Choose another file.")
    return table
