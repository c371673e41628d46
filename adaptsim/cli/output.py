"""Printing a result, and saving it."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_path, check_writable
from adaptsim.base.documents import json_text
from adaptsim.cli.console import say, warn
from adaptsim.draw.chart import Chart, Network, Panel
from adaptsim.draw.palette import Palette
from adaptsim.files import save_load
from adaptsim.results.report import Report
from adaptsim.results.result import Result


def destination(name: str, overwrite: bool, endings: Sequence[str] = (".csv", ".json", ".svg")) -> Path:
    """Checked before any work is done."""
    path = as_path(name)
    if path.suffix.lower() not in endings:
        raise InputError(
            f"The name {path} does not say which format to write. End it in {' or '.join(endings)}."
        )
    check_writable(path, overwrite)
    return path


def present(result: Result, report: Report, charts: Sequence[Panel], arguments: Namespace) -> None:
    print(json_text(result.to_dict()).rstrip() if arguments.json else report.text())
    if charts and not arguments.json:
        print()
        draw(charts, arguments)
    warn(report.warnings)


def draw(charts: Sequence[Chart | Network], arguments: Namespace) -> None:
    from adaptsim.draw.panels import print_panels  # plotext is slow to load

    print_panels(charts, Palette.of(sys.stdout, arguments.ascii))


def save(result: Result, path: Path, arguments: Namespace, ys: Sequence[str] = ()) -> None:
    """If the file has become unwritable during the work, another one takes the result."""
    save_load.save(result, path, arguments.overwrite, rescue=True, ys=ys)
    if not getattr(arguments, "json", False):
        bare = path.suffix.lower() == ".csv" and "curves" in result.to_dict() and result.doubts()
        say(f"Saved {path}{', with the curves alone: only .json keeps the warnings' if bare else ''}.")
