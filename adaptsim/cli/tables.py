"""The commands that make and show tables: sweep and show."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from adaptsim.base.checks import InputError, check_names, shown
from adaptsim.base.disk import WriteError
from adaptsim.base.documents import json_text
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser, given_values
from adaptsim.cli.console import say
from adaptsim.draw.chart import Chart
from adaptsim.draw.progress import ProgressBar
from adaptsim.files.save_load import load
from adaptsim.files.setup import INPUTS, Setup
from adaptsim.model.parameters import PARAMETERS, Model
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.quantities import RESPONSES, SIMULATED
from adaptsim.results.result import Interrupted, Result
from adaptsim.results.table import Table
from adaptsim.sweeps import sweep as sweeping
from adaptsim.sweeps.point import METHOD, OF_A_SWIM
from adaptsim.sweeps.workers import JOBS
from adaptsim.walkers.settings import SETTINGS


def _add_display(parser: Parser) -> None:
    parser.add_switch("--json", "print one JSON object")
    parser.add_argument(
        "--plot", metavar="NAMES", help="the quantities to show, such as mean_a,entropy_production"
    )
    parser.add_ascii()


def sweep(words: Sequence[str]) -> None:
    parser = Parser(
        "adaptsim sweep",
        "Compute every combination of the given values, on all cores.",
        [
            "adaptsim sweep s=1e2:1e6:log20",
            "adaptsim sweep s=1e2:1e4:log5 k=0,100,2000 --coupling activity --out pairs.csv",
            "adaptsim sweep beta=0:1:11 walls=reflect,soft --plot dissipation",
            "adaptsim sweep period=0.05:5:log5 --stimulus sine --fold 1.3",
            "adaptsim sweep s=1:1e5:log6 --place dish --gradient 3",
        ],
    )
    parser.usage = "%(prog)s [SETUP] NAME=VALUES [NAME=VALUES ...] [flags]"
    parser.add_argument(
        "axes", nargs="*", metavar="NAME=VALUES", help="a list 1,2,5; a range 0:1:11 or 1:100:log5"
    )
    _add_display(parser)
    parser.add_output("write rows to this .csv or .json as they finish")
    parser.add_switch("--resume", "complete the table in --out")
    parser.add_settings("sweep", [METHOD, JOBS])
    for title, settings in (
        ("model", PARAMETERS),
        ("simulation", SETTINGS),
        ("changing stimulus", STIMULUS_SETTINGS),
        ("swimming", SWIM_SETTINGS),
    ):
        parser.add_settings(title, settings.values())
    arguments = parser.read(words)
    axes = _axes(arguments)
    values = given_values(arguments)
    if "recording" in values:
        raise InputError(
            "A sweep cannot take a recorded stimulus. Use `adaptsim run` for each value, or Python."
        )
    if arguments.plot:
        quantities = tuple(RESPONSES) if "stimulus" in values | axes else SIMULATED
        if SWIM_SETTINGS.keys() & (values | axes):
            quantities = OF_A_SWIM
        check_names(arguments.plot.split(","), quantities, "quantity")
    # Fixed parameters go in as axes of one value: k can then be fixed while the coupling is swept.
    model = (
        Model(topology=values.pop("topology"), coupling="activity")
        if isinstance(values.get("topology"), dict | list)
        else Model()
    )
    options = {name: getattr(arguments, name) for name in ("jobs", "out", "resume", "overwrite")}
    fixed = {name: value for name, value in values.items() if name not in axes}
    try:
        with ProgressBar("sweeping", arguments.ascii) as bar:
            table = sweeping.sweep(
                model, method=arguments.method or "auto", progress=bar, **options, **fixed, **axes
            )
    except Interrupted as stop:
        if arguments.out:
            say(f"{len(stop.result)} finished rows are in {arguments.out}. Add --resume to complete them.")
        elif stop.result:
            _print_table(stop.result, arguments)
        raise
    except WriteError as error:
        if error.unsaved and not error.rescued:
            print(error.unsaved.to_csv(), end="")
            say("The table could not be saved, so it was printed as CSV instead.")
        raise
    _print_table(table, arguments)


def _axes(arguments: Namespace) -> dict[str, Any]:
    words = list(arguments.axes)
    arguments.setup = words.pop(0) if words and words[0].lower().endswith((".toml", ".json")) else None
    axes = {}
    for word in words:
        name, equals, values = word.partition("=")
        name = name.replace("-", "_")
        if not equals:
            raise InputError(f"{shown(word)} is not NAME=VALUES. Write it with no spaces, as in s=100,1000.")
        if name in SETTINGS:
            raise InputError(f"{name} is the same for every row. Give one value, with {SETTINGS[name].flag}.")
        check_names([name], [name for name in INPUTS if name not in SETTINGS], "parameter")
        if name in axes or getattr(arguments, name) is not None:
            raise InputError(f"{name} is given twice. Give all its values in one list.")
        axes[name] = values
    if not axes:
        raise InputError(
            "There is nothing to sweep over. Add values, as in `adaptsim sweep s=1e2:1e6:log20`."
        )
    return axes


def show(words: Sequence[str]) -> None:
    examples = ["adaptsim show pairs.csv --plot error", "adaptsim show step.json --out step.svg"]
    parser = Parser("adaptsim show", "Print a saved setup, result or table.", examples)
    parser.add_argument("file", metavar="FILE")
    _add_display(parser)
    parser.add_output("save the picture as .svg, or the numbers as .csv or .json")
    arguments = parser.read(words)
    saved, chosen = load(arguments.file), arguments.plot.split(",") if arguments.plot else []
    wants_picture = chosen or (arguments.out or "").lower().endswith(".svg")
    if isinstance(saved, Setup) and wants_picture:
        raise InputError("A setup has no picture. Run it first, as in `adaptsim run FILE --out picture.svg`.")
    if arguments.out is not None:
        out = output.destination(arguments.out, arguments.overwrite)
        output.save(saved, out, arguments, chosen)
    if isinstance(saved, Table):
        _print_table(saved, arguments)
    elif isinstance(saved, Result):
        charts = saved.chosen_charts(chosen, None) if chosen else saved.charts()
        output.present(saved, saved.report(), charts, arguments)
    elif arguments.json:
        print(json_text(saved.values()), end="")
    else:
        print(f"{saved.command(file=arguments.file)}\n\n{saved.python(arguments.file)}")


def _print_table(table: Table, arguments: Namespace) -> None:
    chosen = arguments.plot.split(",") if arguments.plot else []
    check_names(chosen, table.columns, "column")
    drawn = [name for name in chosen if table.is_numerical(name)]  # text is only listed
    charts = []
    if drawn and not arguments.json:
        charts = table.chosen_charts(drawn, None)
    elif not chosen and not arguments.json:
        charts = table.charts()
    if table.kind == "sweep":  # a single point, or points with no number to order them by, make no picture
        charts = [
            chart
            for chart in charts
            if isinstance(chart, Chart)
            and chart.x_label != "row"
            and any(len(each.x) > 1 for each in chart.series)
        ]
    output.present(table, table.report(chosen), charts, arguments)
