"""The commands for reading along with the paper: figure, claims and manual."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import check_writable, writing
from adaptsim.base.documents import json_text
from adaptsim.base.setting import Choice
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import reader_has_left, say, warn
from adaptsim.draw.palette import Palette
from adaptsim.draw.panels import print_panels
from adaptsim.draw.progress import ProgressBar
from adaptsim.files.save_load import save
from adaptsim.manual import PAGES, page, title
from adaptsim.paper.claims import CLAIMS, Outcome, check_claims
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures import DEFAULT_SEED, RECIPES, draft_figure, make_figure
from adaptsim.results.figure import Figure
from adaptsim.results.report import aligned, wrapped
from adaptsim.sweeps.workers import JOBS, Workers
from adaptsim.walkers.settings import SETTINGS


def _add_effort(parser: Parser) -> None:
    parser.add_switch("--quick", "fewer points and larger error bars")
    parser.add_settings("computation", [JOBS, replace(SETTINGS["seed"], default=DEFAULT_SEED, automatic="")])


def _data_source(workers: Workers, arguments: Namespace) -> DataSource:
    return DataSource(workers, arguments.quick, DEFAULT_SEED if arguments.seed is None else arguments.seed)


def figure(words: Sequence[str]) -> None:
    examples = ["adaptsim figure", "adaptsim figure 3a", "adaptsim figure all --quick --out figures"]
    parser = Parser("adaptsim figure", "Compute figures and draw them. With no name, list them.", examples)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a figure, or all")
    parser.add_output("write NAME.csv and NAME.svg into this folder", "DIR")
    parser.add_ascii()
    _add_effort(parser)
    arguments = parser.read(words)
    names = list(dict.fromkeys(name for word in arguments.names for name in _figures_named(word)))
    if not names:
        if arguments.out:
            raise InputError("--out needs a figure to write. Name one, or all.")
        print(aligned([[name, recipe.title] for name, recipe in RECIPES.items()]))
        return
    folder = _folder(arguments, names)
    with Workers(arguments.jobs) as workers:
        source = _data_source(workers, arguments)
        for name in names:  # all the work is ordered at once, so that no core waits for a figure to end
            draft_figure(name, source)
        for name in names:
            with ProgressBar(f"figure {name}", arguments.ascii, may_be_long=False) as bar:
                source.progress = bar
                made = make_figure(name, source)
            try:
                _print_figure(made, Palette.of(sys.stdout, arguments.ascii))
            except OSError as error:
                if not (folder and reader_has_left(error)):  # the other files are still wanted
                    raise
            finally:
                if folder:
                    for ending in ("csv", "svg"):
                        save(made, folder / f"{name}.{ending}", arguments.overwrite, rescue=True)
    if folder:
        say(f"Saved in {folder}.")


def _figures_named(word: str) -> list[str]:
    """One figure, all of them, or all the parts of one number."""
    if parts := [name for name in RECIPES if word.isdigit() and name[:-1] == word]:
        return parts
    name = Choice((*RECIPES, "all")).check("figure", word)
    return list(RECIPES) if name == "all" else [name]


def _folder(arguments: Namespace, names: list[str]) -> Path | None:
    if arguments.out is None:
        return None
    folder = Path(arguments.out).expanduser()
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        for ending in ("csv", "svg"):
            check_writable(folder / f"{name}.{ending}", arguments.overwrite, 400_000 * len(names))
    return folder


def _print_figure(made: Figure, palette: Palette) -> None:
    print(f"{made.name}. {made.title}\n")
    print_panels(made.panels, palette)
    print(*map(wrapped, [made.notice, *made.notes]), "", sep="\n", flush=True)
    warn(made.warnings)


def claims(words: Sequence[str]) -> None:
    parser = Parser(
        "adaptsim claims", "Test each quantitative statement of the paper.", ["adaptsim claims --json"]
    )
    parser.add_switch("--json", "print one JSON object")
    _add_effort(parser)
    arguments = parser.read(words)
    outcomes: list[Outcome] = []
    try:
        with Workers(arguments.jobs) as workers, ProgressBar("testing", may_be_long=False) as bar:
            source = _data_source(workers, arguments)
            source.progress = lambda _: bar(len(outcomes) / len(CLAIMS))
            for outcome in check_claims(source):
                outcomes.append(outcome)
    finally:  # Ctrl-C keeps the finished ones
        if arguments.json:
            print(json_text({"claims": [asdict(outcome) for outcome in outcomes]}), end="")
        else:
            print(
                "Statements of Kharbanda and Sabass (arXiv:2401.11341), in our words. "
                "The criteria are ours.\n"
            )
            for number, outcome in enumerate(outcomes, 1):
                print(wrapped(outcome.statement, f"{number:2}. ", " " * 4))
                for name in ("found", "criterion", "verdict"):
                    print(wrapped(getattr(outcome, name), f"    {name + ':':11}", " " * 15))
                print()
            counts = Counter(each.verdict for each in outcomes)
            print("; ".join(f"{verdict}: {count}" for verdict, count in counts.items()))
        warn(warning for outcome in outcomes for warning in outcome.warnings)


def manual(words: Sequence[str]) -> None:
    parser = Parser(
        "adaptsim manual", "Print a page of the manual. With no name, list them.", ["adaptsim manual tour"]
    )
    parser.add_argument("page", nargs="?", metavar="PAGE")
    if name := parser.read(words).page:
        print(page(name), end="")
    else:
        print(aligned([[name, title(name)] for name in PAGES.options]))
