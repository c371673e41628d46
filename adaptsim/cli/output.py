"""Printing a result, and saving it. `arguments` holds the flags --json, --ascii, --out and --overwrite."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_path, check_writable
from adaptsim.base.documents import json_text
from adaptsim.cli.console import say, warn
from adaptsim.draw.chart import Panel
from adaptsim.draw.palette import Palette
from adaptsim.files import save_load
from adaptsim.files.setup import Setup
from adaptsim.results.report import Report
from adaptsim.results.result import Result


def destination(name: str, overwrite: bool, endings: Sequence[str] = (".csv", ".json", ".svg")) -> Path:
    """The file to save in. Call this before any work is done, so that a bad name costs none."""
    path = as_path(name)
    if path.suffix.lower() not in endings:
        raise InputError(
            f"The name {path} does not say which format to write. End it in {' or '.join(endings)}."
        )
    check_writable(path, overwrite)
    return path


def present(result: Result, report: Report, charts: Sequence[Panel], arguments: Namespace) -> None:
    """Print the report and the charts, or with --json the result. The warnings follow."""
    if arguments.json:
        print(json_text(result.to_dict()), end="")
    else:
        print(report.text())
        if charts:
            print()
            draw(charts, arguments)
    warn(report.warnings)


def draw(charts: Sequence[Panel], arguments: Namespace) -> None:
    from adaptsim.draw.panels import print_panels  # only now, since plotext is slow to load

    print_panels(charts, Palette.of(sys.stdout, arguments.ascii))


def save(result: Result | Setup, path: Path, arguments: Namespace, ys: Sequence[str] = ()) -> None:
    """`ys` chooses what a picture shows. If the file has become unwritable, another one takes the result."""
    save_load.save(result, path, arguments.overwrite, rescue=True, ys=ys)
    if arguments.json:
        return
    if path.suffix.lower() == ".csv" and isinstance(result, Result) and _csv_loses_warnings(result):
        say(f"Saved {path}, with the curves alone: only .json keeps the warnings.")
    else:
        say(f"Saved {path}.")


def _csv_loses_warnings(result: Result) -> bool:
    return "curves" in result.to_dict() and bool(result.doubts())
