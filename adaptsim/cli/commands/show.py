"""`adaptsim show`: print a saved file, or save it again in another format."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import harmless
from adaptsim.base.documents import json_text
from adaptsim.base.sheet import counted
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import warn
from adaptsim.cli.tables import add_display_flags, chosen_names, print_chosen
from adaptsim.files.save_load import load
from adaptsim.files.setup import Setup
from adaptsim.results.table import Table

_DESCRIPTION = "Print a saved setup, result or table."
_EXAMPLES = ["adaptsim show pairs.csv --plot error", "adaptsim show step.json --out step.svg"]


def show(words: Sequence[str]) -> None:
    parser = Parser("adaptsim show", _DESCRIPTION, _EXAMPLES)
    parser.add_argument("file", metavar="FILE")
    add_display_flags(parser)
    parser.add_output("save the picture as .svg, or the numbers as .csv or .json")
    arguments = parser.read(words)
    saved = load(arguments.file)
    chosen = chosen_names(arguments)
    saves_picture = arguments.out is not None and arguments.out.lower().endswith(".svg")
    if isinstance(saved, Setup) and (chosen or saves_picture):
        raise InputError("A setup has no picture. Run it first, as in `adaptsim run FILE --out picture.svg`.")
    if arguments.out is not None:
        out = output.destination(arguments.out, arguments.overwrite)
        output.save(saved, out, arguments, chosen)
    if isinstance(saved, Setup):
        _print_setup(saved, arguments)
    elif isinstance(saved, Table):
        _print_table(saved, arguments)
    else:
        print_chosen(saved, arguments)


def _print_table(table: Table, arguments: Namespace) -> None:
    """With a sentence on what was read."""
    report, charts = table.printout(chosen_names(arguments))
    account = _account(table, Path(arguments.file).name)
    if arguments.json:
        print(json_text(table.to_dict() | {"notes": [account]}), end="")
        warn(report.warnings)
    else:
        output.present(table, replace(report, notes=[*report.notes, account]), charts, arguments)


def _account(table: Table, file_name: str) -> str:
    """Its size, and the span of each column that the rows run along."""
    parts = [f"{counted(len(table), 'row')} and {counted(len(table.columns), 'column')}"]
    for name in table.varied_inputs() or [table.across]:
        if name != "row" and table.is_numerical(name):
            values = [row[name] for row in table if row[name] is not None]
            if values:
                parts.append(f"{name} from {min(values):.6g} to {max(values):.6g}")
    return harmless(f"{file_name}: {', '.join(parts)}.")


def _print_setup(setup: Setup, arguments: Namespace) -> None:
    """As the command and the Python that run it."""
    if arguments.json:
        print(json_text(setup.values()), end="")
    else:
        print(setup.command(file=arguments.file))
        print()
        print(setup.python(arguments.file))
