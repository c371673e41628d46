"""The commands that work on one model: run, solve, swim and discrete."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from adaptsim.checks import NON_NEGATIVE, InputError, Setting
from adaptsim.cli.arguments import Parser, given_values
from adaptsim.cli.console import ProgressBar, warn
from adaptsim.exact import fokker_planck
from adaptsim.exact.discrete import GAMMA, solve_discrete
from adaptsim.exact.prediction import Prediction, predict
from adaptsim.experiments import swim as swimming
from adaptsim.experiments.course_result import TimeCourse
from adaptsim.experiments.steady_result import Run
from adaptsim.experiments.steady_state import simulate
from adaptsim.experiments.time_course import exact_course, time_course
from adaptsim.files.disk import as_path, check_writable
from adaptsim.files.documents import json_text
from adaptsim.files.save_load import save
from adaptsim.files.setup import Setup
from adaptsim.files.table import is_json
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.recording import TIMES
from adaptsim.model.stimuli import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.render.palette import Palette
from adaptsim.render.report import aligned, result_report
from adaptsim.render.table_charts import course_charts, swim_charts
from adaptsim.results import QUANTITIES, RESPONSES, Interrupted
from adaptsim.walkers.settings import SETTINGS


def _parser(name: str, description: str, examples: list[str]) -> Parser:
    parser = Parser(f"adaptsim {name}", description, examples)
    parser.usage = "%(prog)s [SETUP] [flags]"
    parser.add_argument(
        "setup", nargs="?", metavar="SETUP", help="a setup file or a saved result; flags override it"
    )
    parser.add_switch("--json", "print one JSON object")
    parser.add_output("also save the result, as .json or .csv")
    parser.add_settings("model", PARAMETERS.values())
    return parser


def run(words: Sequence[str]) -> None:
    parser = _parser(
        "run",
        "Simulate the steady state, or with --stimulus the response to a change.",
        [
            "adaptsim run --s 6000 --seed 1",
            "adaptsim run --s 100 --coupling methylation --k 2000 --json",
            "adaptsim run --coupling activity --units 16 --topology grid --precision 0.005",
            "adaptsim run --stimulus step --fold 10 --out step.csv",
            "adaptsim run --stimulus-file protocol.csv --omega-m 0.5 --times recorded",
        ],
    )
    parser.add_settings("simulation", SETTINGS.values())
    parser.add_settings("changing stimulus", [*STIMULUS_SETTINGS.values(), TIMES])
    parser.add_stimulus_file()
    parser.add_ascii()
    arguments = parser.read(words)
    setup, out = _setup_at_rest(arguments), _destination(arguments)
    result: Any
    try:
        with ProgressBar("simulating", arguments.ascii) as bar:
            if setup.stimulus:
                result = time_course(setup.model, setup.stimulus, progress=bar, **setup.settings)
            else:
                result = simulate(setup.model, progress=bar, **setup.settings)
    except Interrupted as stop:
        _deliver(stop.result, arguments, out)
        raise
    exact, note = None, ""
    try:
        if setup.stimulus and not arguments.json:
            with ProgressBar("solving", arguments.ascii) as bar:
                exact = exact_course(setup.model, setup.stimulus, result.settings["duration"], bar)
    except InputError as error:
        note = f"No exact course is shown. {error}"
    finally:  # Ctrl-C costs only the exact course
        _deliver(result, arguments, out, exact, note)


def solve(words: Sequence[str]) -> None:
    parser = _parser(
        "solve",
        "Solve the Fokker-Planck equation of one unit: its steady state, or with --stimulus its response.",
        [
            "adaptsim solve --s 6000",
            "adaptsim solve --beta 0.2 --walls soft --json",
            "adaptsim solve --stimulus step --fold 10 --out step.csv",
        ],
    )
    parser.add_settings("solver", [fokker_planck.RESOLUTION])
    duration = replace(SETTINGS["duration"], meaning="length of the time course, from time 0")
    parser.add_settings("changing stimulus", [*STIMULUS_SETTINGS.values(), duration, TIMES])
    parser.add_stimulus_file()
    parser.add_ascii()
    arguments = parser.read(words)
    setup, out = _setup_at_rest(arguments), _destination(arguments)
    result: Any
    if setup.stimulus:
        options: dict[str, Any] = {name: setup.settings.get(name) for name in ("duration", "times")}
        options["resolution"] = arguments.resolution
        with ProgressBar("solving", arguments.ascii) as bar:
            result = time_course(setup.model, setup.stimulus, method="solve", progress=bar, **options)
    elif arguments.duration:
        raise InputError("A steady state has no duration. Leave it out, or add a stimulus: --stimulus step.")
    else:
        result = fokker_planck.solve(setup.model, resolution=arguments.resolution)
    _deliver(result, arguments, out)


def swim(words: Sequence[str]) -> None:
    parser = _parser(
        "swim",
        "Let cells run and tumble, each steered by its own receptor.",
        [
            "adaptsim swim",
            "adaptsim swim --place dish --gradient 3",
            "adaptsim swim --place dish --gradient 3 --memory frozen",
        ],
    )
    parser.add_settings("swimming", SWIM_SETTINGS.values())
    parser.add_settings("simulation", (each for name, each in SETTINGS.items() if name != "precision"))
    parser.add_ascii()
    arguments = parser.read(words)
    setup, out = Setup.from_values({"place": "open"} | given_values(arguments)), _destination(arguments)
    with ProgressBar("swimming", arguments.ascii) as bar:
        result = swimming.swim(setup.model, progress=bar, **setup.swimming, **setup.settings)
    _deliver(result, arguments, out)


def _setup_at_rest(arguments: Namespace) -> Setup:
    if (setup := Setup.from_values(given_values(arguments))).swimming:
        raise InputError(f"{arguments.setup} sets up swimming cells. Use `adaptsim swim`.")
    return setup


def discrete(words: Sequence[str]) -> None:
    examples = ["adaptsim discrete --s 10000 --gamma 0.01"]
    parser = Parser("adaptsim discrete", "Solve the ten-state receptor of Lan et al. exactly.", examples)
    parser.add_settings("receptor", [Setting("s", "stimulus, in micromolar", NON_NEGATIVE, 182.0), GAMMA])
    parser.add_switch("--json", "print one JSON object")
    arguments = parser.read(words)
    state = solve_discrete(
        **{name: value for name in ("s", "gamma") if (value := getattr(arguments, name)) is not None}
    )
    values = {name: value for name, value in vars(state).items() if name != "P"}
    rows = [[QUANTITIES.get(name, name), f"{value:.6g}"] for name, value in values.items()]
    print(json_text(values).rstrip() if arguments.json else aligned(rows))


def _destination(arguments: Namespace) -> Path | None:
    if arguments.out is None:
        return None
    path = as_path(arguments.out)
    is_json(path)
    check_writable(path, arguments.overwrite)
    return path


def _deliver(
    result: Any, arguments: Namespace, out: Path | None, exact: TimeCourse | None = None, note: str = ""
) -> None:
    """Print and save. If either fails, the other still happens."""
    document = result.to_dict()
    try:
        prediction = Prediction("no theory", {}, note)
        if exact:
            found = {name: each for name in RESPONSES if (each := getattr(exact, name))}
            values, doubts = (
                {name: getattr(found[name], part) for name in found} for part in ("value", "uncertainty")
            )
            prediction = Prediction("exact", values, uncertainties=doubts)
        elif isinstance(result, Run) and not arguments.json:
            prediction = predict(result.model)
        print(json_text(document).rstrip() if arguments.json else result_report(document, prediction))
        if isinstance(result, TimeCourse | swimming.Swim) and not arguments.json:
            from adaptsim.render.panels import print_panels  # plotext is slow to load

            print()
            charts = course_charts(result, exact) if isinstance(result, TimeCourse) else swim_charts(result)
            print_panels(charts, Palette.of(sys.stdout, arguments.ascii))
        warn(result.warnings)
        warn(
            f"the exact course: {text}"
            for text in (exact.warnings if exact else [])
            if text not in result.warnings
        )
    finally:
        if out:
            save(result, out, overwrite=arguments.overwrite)
