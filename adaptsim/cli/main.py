"""`adaptsim`: choose a command."""

import sys
from collections.abc import Sequence
from importlib import import_module

from adaptsim import __version__
from adaptsim.base.checks import check_names
from adaptsim.cli.console import guarded

# Each command is the function of that name in a module that is loaded only when it is needed.
COMMANDS = {
    "run": ("single_model", "simulate a steady state, or the response to a changing stimulus"),
    "solve": ("single_model", "solve either of those exactly, for one unit"),
    "swim": ("single_model", "let cells swim up a gradient, or to the source in a dish"),
    "fit": ("fit", "fit the model to recordings of real cells"),
    "discrete": ("single_model", "solve the ten-state receptor exactly"),
    "sweep": ("tables", "run over lists and ranges of parameters"),
    "show": ("tables", "print a saved setup, result or table"),
    "figure": ("paper", "draw the paper's figures, and more"),
    "claims": ("paper", "test the paper's quantitative statements"),
    "check-lesson": ("lessons", "play a lesson without a terminal, and name its faulty steps"),
    "manual": ("paper", "print a page of the manual"),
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
    return guarded(lambda: _dispatch(sys.argv[1:] if words is None else words))


def _dispatch(words: Sequence[str]) -> None:
    if not words or words[0] in ("-h", "--help", "help"):
        commands = "\n".join(f"  {name:14}{meaning}" for name, (_, meaning) in COMMANDS.items())
        print(_HELP.format(commands=commands))
    elif words[0] == "--version":
        print(f"adaptsim {__version__}")
    else:
        check_names(words[:1], COMMANDS, "command")
        module = import_module(f"adaptsim.cli.{COMMANDS[words[0]][0]}")
        getattr(module, words[0].replace("-", "_"))(words[1:])
