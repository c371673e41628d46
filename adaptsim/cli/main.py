"""`adaptsim`: choose a command."""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from adaptsim import __version__
from adaptsim.base.checks import check_names
from adaptsim.cli.console import guarded


class Command(NamedTuple):
    """A command is the function of its name in a module of cli/, which is loaded only when it is needed."""

    module: str
    meaning: str


COMMANDS = {
    "run": Command("commands.run", "simulate a steady state, or the response to a changing stimulus"),
    "solve": Command("commands.solve", "solve either of those exactly, for one unit"),
    "swim": Command("commands.swim", "let cells swim up a gradient, or to the source in a dish"),
    "fluctuations": Command("commands.fluctuations", "the entropy of single paths, which can be negative"),
    "fit": Command("commands.fit", "fit the model to recordings of real cells"),
    "discrete": Command("commands.discrete", "solve the ten-state receptor exactly"),
    "sweep": Command("commands.sweep", "run over lists and ranges of parameters"),
    "show": Command("commands.show", "print a saved setup, result or table"),
    "figure": Command("commands.figure", "draw the paper's figures, and more"),
    "claims": Command("commands.claims", "test the paper's quantitative statements"),
    "check-lesson": Command(
        "commands.check_lesson", "play a lesson without a terminal, and name its faulty steps"
    ),
    "students-copy": Command("commands.students_copy", "write a lesson without its answers, to hand out"),
    "mark": Command("commands.mark", "mark the records of a class, and write a sheet of grades"),
    "manual": Command("commands.manual", "print a page of the manual"),
}
_HELP = """\
usage: adaptsim COMMAND [flags]

The physics of sensory adaptation. For the live lab, run adaptsim-tui.

commands:
{commands}

examples:
  adaptsim run --s 6000
  adaptsim sweep s=1e2:1e6:log20
  adaptsim figure 3a

`adaptsim COMMAND --help` lists the flags of a command."""


def main(words: Sequence[str] | None = None) -> int:
    """Run the command in `words`, or else that of the command line. Returns the exit code."""
    given = sys.argv[1:] if words is None else words
    return guarded(lambda: _dispatch(given))


def _dispatch(words: Sequence[str]) -> None:
    name = words[0] if words else "help"
    if name in ("-h", "--help", "help"):
        lines = [f"  {each:15}{command.meaning}" for each, command in COMMANDS.items()]
        print(_HELP.format(commands="\n".join(lines)))
    elif name == "--version":
        print(f"adaptsim {__version__}")
    else:
        check_names([name], COMMANDS, "command")
        module = import_module(f"adaptsim.cli.{COMMANDS[name].module}")
        function = getattr(module, name.replace("-", "_"))
        function(words[1:])
