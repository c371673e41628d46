"""What the commands run, solve and swim share: each takes one model, and delivers one result."""

import sys
from argparse import Namespace
from collections.abc import Container
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import say
from adaptsim.cli.given import given_values
from adaptsim.experiments.course.advice import notes_on_recording
from adaptsim.files.setup import Setup
from adaptsim.files.setup_document import resting_part
from adaptsim.model.parameters import PARAMETERS
from adaptsim.results.report import wrapped
from adaptsim.results.result import Result


def model_parser(command: str, description: str, examples: list[str]) -> Parser:
    parser = Parser(f"adaptsim {command}", description, examples)
    parser.usage = "%(prog)s [SETUP] [flags]"
    parser.add_argument(
        "setup", nargs="?", metavar="SETUP", help="a setup file or a saved result; flags override it"
    )
    parser.add_json()
    parser.add_output("also save the result, as .json or .csv, or its picture as .svg")
    parser.add_settings("model", PARAMETERS.values())
    return parser


def setup_at_rest(arguments: Namespace) -> Setup:
    """The given setup, which must not be one of swimming cells."""
    setup = Setup.from_values(given_values(arguments, resting_part))
    if setup.swimming:
        raise InputError(f"{arguments.setup} sets up swimming cells. Use `adaptsim swim`.")
    return setup


def destination(arguments: Namespace) -> Path | None:
    """The file of --out, checked."""
    return None if arguments.out is None else output.destination(arguments.out, arguments.overwrite)


def announce_recording(setup: Setup) -> list[str]:
    """Say how it was read before the run, which a misread time can make very long. Returns what was said."""
    assert setup.stimulus
    notes = notes_on_recording(setup.model, setup.stimulus)
    for note in notes:
        say(wrapped(note) + "\n")
    return notes


def deliver(
    result: Result,
    arguments: Namespace,
    out: Path | None,
    drawn: bool = True,
    note: str = "",
    announced: Container[str] = (),
) -> None:
    """Print and save. If either fails, the other still happens."""
    try:
        report = result.report()
        if sys.stdout.isatty() and sys.stderr.isatty():  # a report that goes to a file keeps all its notes
            report.notes[:] = [each for each in report.notes if each not in announced]
        if note:
            report.notes.append(note)
        charts = result.charts() if drawn else []
        output.present(result, report, charts, arguments)
    finally:
        if out:
            output.save(result, out, arguments)
