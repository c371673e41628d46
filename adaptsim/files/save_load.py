"""`save` and `load`, for every kind of file."""

from dataclasses import replace
from typing import Any

from adaptsim.checks import NON_NEGATIVE, REAL, InputError, check_type
from adaptsim.experiments.course_result import TimeCourse
from adaptsim.experiments.fit_result import Fit
from adaptsim.experiments.swim import Swim
from adaptsim.files.disk import as_path, read_text, write_text
from adaptsim.files.documents import holds_json, json_text, kind_of, located, parse_document, without_header
from adaptsim.files.setup import RESULT_KINDS, Setup, setup_values
from adaptsim.files.table import Table, csv_text, is_json
from adaptsim.files.table_reader import is_table, parse_csv, table_from_document
from adaptsim.model.parameters import Model
from adaptsim.results import FITS, QUANTITIES, RESPONSES, SWIMS, SteadyState


def load(path: Any) -> Any:
    """A `Setup` from a setup file, a `Table` from a sweep or a CSV, or the dict of a result's JSON."""
    path = as_path(path)
    text, note = read_text(path)
    with located(path, text, note):
        if path.suffix.lower() == ".svg":
            raise InputError("This is a picture. Open it in a browser, or show the CSV beside it.")
        if not text.strip():
            raise InputError("This file is empty. Is it the right one?")
        if not holds_json(text, path) and (is_table(text) or path.suffix.lower() == ".csv"):
            return replace(parse_csv(text), note=note)
        document = parse_document(text, path)
        kind = kind_of(document)
        if kind == "sweep":
            return replace(table_from_document(document), note=note)
        if kind in RESULT_KINDS:
            return _checked_result(document | {"format": f"adaptsim-{kind}"})
        return Setup.from_values(setup_values(document))


def save(result: Any, path: Any, *, overwrite: bool = False) -> None:
    """Save a result or a table as JSON or CSV, by the name's ending, or a `Setup` or `Model` as TOML."""
    path = as_path(path)
    if isinstance(result, Fit) and path.suffix.lower() == ".toml":
        if not result.model:
            raise InputError(f"{path} was not written, since this fit gives no model. Its warning says why.")
        result = Setup(result.model, stimulus=result.recording)
    if isinstance(result, Model | Setup):
        text = (result if isinstance(result, Setup) else Setup(result)).to_toml()
    elif not isinstance(result, Table | SteadyState | TimeCourse | Swim | Fit):
        raise InputError(
            f"A {type(result).__name__} cannot be saved. Give a result, a table, a Setup or a Model."
        )
    elif is_json(path):
        text = json_text(result.to_dict())
    else:
        text = result.to_csv() if isinstance(result, Table) else csv_text(result.to_dict())
    write_text(path, text, overwrite)


def load_table(path: Any) -> Table:
    table = load(path)
    if not isinstance(table, Table):
        raise InputError(f"{path} is not the table of a sweep. Choose another file.")
    return table


def _checked_result(document: dict[str, Any]) -> dict[str, Any]:
    content = without_header(document, *RESULT_KINDS)
    steady = document["format"] == "adaptsim-result"
    try:
        for name in QUANTITIES if steady else (QUANTITIES | RESPONSES | SWIMS | FITS).keys() & content:
            if (entry := content[name]) is None and name in FITS:
                continue
            entry["value"] = REAL.parse(name, str(entry["value"]))
            entry["uncertainty"] = NON_NEGATIVE.parse(f"{name} uncertainty", str(entry["uncertainty"]))
        if content["model"] is not None or document["format"] != "adaptsim-fit":
            Setup.from_values(setup_values({"model": content["model"]}))
        check_type("settings", content["settings"], dict, '{"seed": 1}')
        for name, texts in (("warnings", content["warnings"]), ("notes", content.get("notes", []))):
            check_type(name, texts, list, "[]")
            for text in texts:
                check_type(name, text, str, '["some text"]')
    except (KeyError, TypeError) as error:
        raise InputError(
            f"This result is incomplete or damaged ({error}). Restore the file, or run it again."
        ) from None
    return document
