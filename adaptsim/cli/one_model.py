"""What the commands run, solve and swim share: each takes one model, and delivers one result."""

from argparse import Namespace
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser
from adaptsim.cli.given import given_values
from adaptsim.files.setup import Setup
from adaptsim.files.setup_document import resting_part
from adaptsim.model.parameters import PARAMETERS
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


def deliver(
    result: Result, arguments: Namespace, out: Path | None, drawn: bool = True, note: str = ""
) -> None:
    """Print and save. If either fails, the other still happens."""
    try:
        report = result.report()
        if note:
            report.notes.append(note)
        charts = result.charts() if drawn else []
        output.present(result, report, charts, arguments)
    finally:
        if out:
            output.save(result, out, arguments)
