"""`adaptsim sweep`: a table over lists and ranges of values. Each NAME=VALUES is one of its axes."""

from argparse import Namespace
from collections.abc import Sequence

from adaptsim.base.checks import InputError, check_names, shown
from adaptsim.base.disk import WriteError
from adaptsim.base.documents import Document
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import say
from adaptsim.cli.given import given_values
from adaptsim.cli.tables import add_display_flags, chosen_names, print_chosen
from adaptsim.draw.progress import ProgressBar
from adaptsim.files.setup import INPUTS
from adaptsim.files.setup_document import swimming_part
from adaptsim.model.parameters import PARAMETERS, Model
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.quantities import INFORMATION, RESPONSES, SIMULATED, check_solved
from adaptsim.results.result import Interrupted
from adaptsim.results.table import Table
from adaptsim.sweeps import sweep as sweeping
from adaptsim.sweeps.plan import plan_sweep
from adaptsim.sweeps.point import METHOD, OF_A_SWIM, columns_of
from adaptsim.sweeps.workers import JOBS
from adaptsim.walkers.settings import SETTINGS

_DESCRIPTION = "Compute every combination of the given values, on all cores."
_EXAMPLES = [
    "adaptsim sweep s=1e2:1e6:log20",
    "adaptsim sweep s=1e2:1e4:log5 k=0,100,2000 --coupling activity --out pairs.csv",
    "adaptsim sweep beta=0:1:11 walls=reflect,soft --plot dissipation",
    "adaptsim sweep period=0.05:5:log5 --stimulus sine --fold 1.3",
    "adaptsim sweep s=1:1e5:log6 --place dish --gradient 3",
]


def sweep(words: Sequence[str]) -> None:
    arguments = _parser().read(words)
    if arguments.axes and arguments.axes[0].lower().endswith((".toml", ".json")):
        arguments.setup = arguments.axes.pop(0)
    axes = _axes(arguments)
    varies_swimming = any(name in SWIM_SETTINGS for name in axes)
    values = given_values(arguments, swimming_part) if varies_swimming else given_values(arguments)
    if "recording" in values:
        raise InputError(
            "A sweep cannot take a recorded stimulus. Use `adaptsim run` for each value, or Python."
        )
    model, inputs = _model_and_inputs(values, axes)
    _check_chosen(model, inputs, arguments)
    try:
        table = _compute(model, inputs, arguments)
    except Interrupted as stop:
        if arguments.out:
            say(f"{len(stop.result)} finished rows are in {arguments.out}. Add --resume to complete them.")
        elif stop.result:
            print_chosen(stop.result, arguments)
        raise
    except WriteError as error:
        if error.unsaved and not error.rescued:
            print(error.unsaved.to_csv(), end="")
            say("The table could not be saved, so it was printed as CSV instead.")
        raise
    print_chosen(table, arguments)


def _parser() -> Parser:
    parser = Parser("adaptsim sweep", _DESCRIPTION, _EXAMPLES)
    parser.usage = "%(prog)s [SETUP] NAME=VALUES [NAME=VALUES ...] [flags]"
    parser.set_defaults(setup=None)  # argparse cannot tell it from an axis
    parser.add_argument(
        "axes", nargs="*", metavar="NAME=VALUES", help="a list 1,2,5; a range 0:1:11 or 1:100:log5"
    )
    add_display_flags(parser)
    parser.add_output("write rows to this .csv or .json as they finish")
    parser.add_switch("--resume", "complete the table in --out")
    parser.add_settings("sweep", [METHOD, JOBS])
    parser.add_settings("model", PARAMETERS.values())
    parser.add_settings("simulation", SETTINGS.values())
    parser.add_settings("changing stimulus", STIMULUS_SETTINGS.values())
    parser.add_settings("swimming", SWIM_SETTINGS.values())
    return parser


def _axes(arguments: Namespace) -> dict[str, str]:
    """The values of each axis as they were typed, by its name."""
    if not arguments.axes:
        raise InputError(
            "There is nothing to sweep over. Add values, as in `adaptsim sweep s=1e2:1e6:log20`."
        )
    sweepable = [name for name in INPUTS if name not in SETTINGS]
    axes = {}
    for word in arguments.axes:
        name, equals, values = word.partition("=")
        name = name.replace("-", "_")
        if not equals:
            raise InputError(f"{shown(word)} is not NAME=VALUES. Write it with no spaces, as in s=100,1000.")
        if name in SETTINGS:
            raise InputError(f"{name} is the same for every row. Give one value, with {SETTINGS[name].flag}.")
        check_names([name], sweepable, "parameter")
        if name in axes or getattr(arguments, name) is not None:
            raise InputError(f"{name} is given twice. Give all its values in one list.")
        axes[name] = values
    return axes


def _check_chosen(model: Model, inputs: Document, arguments: Namespace) -> None:
    """Refuse a --plot that the table will not have, before the work is done."""
    chosen = chosen_names(arguments)
    if INFORMATION.keys() & chosen:
        axes = {name: value for name, value in inputs.items() if name not in SETTINGS}
        plan = plan_sweep(model, arguments.method or "auto", axes, settings={})
        check_solved(chosen, columns_of(plan.points))
    check_names(chosen, _quantities(list(inputs)), "quantity")


def _quantities(inputs: list[str]) -> Sequence[str]:
    """What a sweep with these inputs can measure."""
    if any(name in SWIM_SETTINGS for name in inputs):
        return OF_A_SWIM
    return tuple(RESPONSES) if "stimulus" in inputs else (*SIMULATED, *INFORMATION)


def _model_and_inputs(values: Document, axes: dict[str, str]) -> tuple[Model, Document]:
    # Fixed parameters go in as axes of one value: k can then be fixed while the coupling is swept.
    inputs = {name: value for name, value in values.items() if name not in axes}
    model = Model()
    if isinstance(values.get("topology"), dict | list):  # no axis can hold a graph of one's own
        model = Model(topology=values["topology"], coupling="activity")
        inputs.pop("topology", None)
    return model, inputs | axes


def _compute(model: Model, inputs: Document, arguments: Namespace) -> Table:
    with ProgressBar("sweeping", arguments.ascii) as bar:
        return sweeping.sweep(
            model,
            method=arguments.method or "auto",
            jobs=arguments.jobs,
            out=arguments.out,
            resume=arguments.resume,
            overwrite=arguments.overwrite,
            progress=bar,
            **inputs,
        )
