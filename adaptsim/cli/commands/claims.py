"""`adaptsim claims`: test the paper's statements, and print the verdicts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

from adaptsim.base.documents import json_text
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import warn
from adaptsim.cli.effort import add_effort_flags, data_source
from adaptsim.draw.progress import ProgressBar
from adaptsim.paper.claims import CLAIMS, Outcome, check_claims
from adaptsim.results.report import wrapped
from adaptsim.sweeps.workers import executor_for

_DESCRIPTION = "Test each quantitative statement of the paper."
_EXAMPLES = ["adaptsim claims --json"]
_HEADING = "Statements of Kharbanda and Sabass (arXiv:2401.11341), in our words. The criteria are ours."


def claims(words: Sequence[str]) -> None:
    parser = Parser("adaptsim claims", _DESCRIPTION, _EXAMPLES)
    parser.add_json()
    add_effort_flags(parser)
    arguments = parser.read(words)
    outcomes: list[Outcome] = []
    try:
        with executor_for(arguments.jobs) as workers, ProgressBar("testing", may_be_long=False) as bar:
            source = data_source(workers, arguments)
            source.progress = lambda _: bar(len(outcomes) / len(CLAIMS))  # the bar counts whole claims
            for outcome in check_claims(source):
                outcomes.append(outcome)
    finally:  # Ctrl-C keeps the finished ones
        if arguments.json:
            print(json_text({"claims": [asdict(outcome) for outcome in outcomes]}), end="")
        else:
            _print_outcomes(outcomes)
        for outcome in outcomes:
            warn(outcome.warnings)


def _print_outcomes(outcomes: list[Outcome]) -> None:
    print(_HEADING)
    print()
    for number, outcome in enumerate(outcomes, start=1):
        _print_item(f"{number:2}. ", outcome.statement)
        _print_item("    found:     ", outcome.found)
        _print_item("    criterion: ", outcome.criterion)
        _print_item("    verdict:   ", outcome.verdict)
        print()
    counts = Counter(outcome.verdict for outcome in outcomes)
    print("; ".join(f"{verdict}: {count}" for verdict, count in counts.items()))


def _print_item(label: str, text: str) -> None:
    """Further lines of the text begin below its first."""
    print(wrapped(text, label, " " * len(label)))
