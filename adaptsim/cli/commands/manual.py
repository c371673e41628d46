"""`adaptsim manual`: print a page of the manual."""

from collections.abc import Sequence

from adaptsim.cli.arguments import Parser
from adaptsim.manual import PAGES, page, title
from adaptsim.results.report import aligned

_DESCRIPTION = "Print a page of the manual. With no name, list them."
_EXAMPLES = ["adaptsim manual tour"]


def manual(words: Sequence[str]) -> None:
    parser = Parser("adaptsim manual", _DESCRIPTION, _EXAMPLES)
    parser.add_argument("page", nargs="?", metavar="PAGE")
    arguments = parser.read(words)
    if arguments.page:
        print(page(arguments.page), end="")
    else:
        print(aligned([[name, title(name)] for name in PAGES.options]))
