"""What the commands sweep and show share: the flag --plot, and printing a result with it."""

from argparse import Namespace

from adaptsim.cli import output
from adaptsim.cli.arguments import Parser
from adaptsim.results.result import Result


def add_display_flags(parser: Parser) -> None:
    parser.add_json()
    parser.add_argument(
        "--plot", metavar="NAMES", help="the quantities to show, such as mean_a,entropy_production"
    )
    parser.add_ascii()


def chosen_names(arguments: Namespace) -> list[str]:
    """Those of --plot."""
    return arguments.plot.split(",") if arguments.plot else []


def print_chosen(result: Result, arguments: Namespace) -> None:
    report, charts = result.printout(chosen_names(arguments))
    output.present(result, report, charts, arguments)
