"""`adaptsim figure`: compute the paper's figures, draw them, and save them in a folder."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import check_writable, writing
from adaptsim.base.setting import Choice
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import discard_output, reader_has_left, say, warn
from adaptsim.cli.effort import add_effort_flags, data_source
from adaptsim.draw.palette import Palette
from adaptsim.draw.panels import print_panels
from adaptsim.draw.progress import ProgressBar
from adaptsim.files.save_load import save
from adaptsim.paper.figures.catalogue import RECIPES
from adaptsim.paper.figures.making import draft_figure, make_figure
from adaptsim.results.figure import Figure
from adaptsim.results.report import aligned, wrapped
from adaptsim.sweeps.workers import executor_for

_DESCRIPTION = "Compute figures and draw them. With no name, list them."
_EXAMPLES = ["adaptsim figure", "adaptsim figure 3a", "adaptsim figure all --quick --out figures"]
_BYTES_PER_FIGURE = 400_000  # the room that must be free on the disk, as a rough allowance for its two files


def figure(words: Sequence[str]) -> None:
    parser = Parser("adaptsim figure", _DESCRIPTION, _EXAMPLES)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a figure, or all")
    parser.add_output("write NAME.csv and NAME.svg into this folder", "DIR")
    parser.add_ascii()
    add_effort_flags(parser)
    arguments = parser.read(words)
    names = []
    for word in arguments.names:
        names += _figures_named(word)
    names = list(dict.fromkeys(names))  # each once
    if names:
        _make(names, arguments)
    elif arguments.out:
        raise InputError("--out needs a figure to write. Name one, or all.")
    else:
        print(aligned([[name, recipe.title] for name, recipe in RECIPES.items()]))


def _figures_named(word: str) -> list[str]:
    """One figure, all of them, or all the parts of a number: 3 is 3a, 3b and so on."""
    parts = [name for name in RECIPES if word.isdigit() and name[:-1] == word]
    if parts:
        return parts
    name = Choice((*RECIPES, "all")).check("figure", word)
    return list(RECIPES) if name == "all" else [name]


def _make(names: list[str], arguments: Namespace) -> None:
    folder = _prepared_folder(names, arguments)
    with executor_for(arguments.jobs) as workers:
        source = data_source(workers, arguments)
        for name in names:  # all the work is ordered at once, so that no core waits for a figure to end
            draft_figure(name, source)
        for name in names:
            with ProgressBar(f"figure {name}", arguments.ascii, may_be_long=False) as bar:
                source.progress = bar
                made = make_figure(name, source)
            if folder:
                _print_and_save(made, folder, arguments)
            else:
                _print(made, arguments)
    if folder:
        say(f"Saved in {folder}.")


def _prepared_folder(names: list[str], arguments: Namespace) -> Path | None:
    """The folder of --out, made and checked before any work is done."""
    if arguments.out is None:
        return None
    folder = Path(arguments.out).expanduser()
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        for path in _files_of(name, folder):
            check_writable(path, arguments.overwrite, size=_BYTES_PER_FIGURE * len(names))
    return folder


def _files_of(name: str, folder: Path) -> list[Path]:
    return [folder / f"{name}.csv", folder / f"{name}.svg"]


def _print_and_save(made: Figure, folder: Path, arguments: Namespace) -> None:
    try:
        _print(made, arguments)
    except OSError as error:
        if not reader_has_left(error):
            raise
        discard_output()  # and go on, since the files of the other figures are still wanted
    finally:
        for path in _files_of(made.name, folder):
            save(made, path, arguments.overwrite, rescue=True)


def _print(made: Figure, arguments: Namespace) -> None:
    print(f"{made.name}. {made.title}\n")
    print_panels(made.panels, Palette.of(sys.stdout, arguments.ascii))
    for paragraph in (made.notice, *made.notes):
        print(wrapped(paragraph))
    print(flush=True)
    warn(made.warnings)
