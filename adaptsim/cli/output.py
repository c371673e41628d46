"""Printing a result, and saving it."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from adaptsim.checks import InputError
from adaptsim.cli.console import say, warn
from adaptsim.files.disk import as_path, check_writable
from adaptsim.files.documents import json_text
from adaptsim.render import display
from adaptsim.render.chart import Chart, Network
from adaptsim.render.palette import Palette
from adaptsim.render.report import Report


def destination(name: str, overwrite: bool, endings: Sequence[str] = (".csv", ".json", ".svg")) -> Path:
    """Checked before any work is done."""
    path = as_path(name)
    if path.suffix.lower() not in endings:
        raise InputError(
            f"The name {path} does not say which format to write. End it in {' or '.join(endings)}."
        )
    check_writable(path, overwrite)
    return path


def present(result: Any, report: Report, charts: Sequence[Chart | Network], arguments: Namespace) -> None:
    print(json_text(result.to_dict()).rstrip() if arguments.json else report.text())
    if charts and not arguments.json:
        print()
        draw(charts, arguments)
    warn(report.warnings)


def draw(charts: Sequence[Chart | Network], arguments: Namespace) -> None:
    from adaptsim.render.panels import print_panels  # plotext is slow to load

    print_panels(charts, Palette.of(sys.stdout, arguments.ascii))


def save(result: Any, path: Path, arguments: Namespace) -> None:
    """If the file has become unwritable during the work, another one takes the result."""
    display.save(result, path, arguments.overwrite, rescue=True)
    if not getattr(arguments, "json", False):
        bare = path.suffix.lower() == ".csv" and display.warnings_of(result) and "curves" in result.to_dict()
        say(f"Saved {path}{', with the curves alone: only .json keeps the warnings' if bare else ''}.")
