"""The commands that work on one model: run, solve, swim and discrete."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from adaptsim.base.checks import InputError
from adaptsim.base.documents import json_text
from adaptsim.base.setting import NON_NEGATIVE, Setting
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser, given_values
from adaptsim.draw.progress import ProgressBar
from adaptsim.exact.discrete import GAMMA, solve_discrete
from adaptsim.exact.prediction import predict
from adaptsim.exact.steady import fokker_planck
from adaptsim.experiments.course.result import CourseBesideExact
from adaptsim.experiments.course.time_course import exact_course, time_course
from adaptsim.experiments.steady.result import Run, RunBesideTheory
from adaptsim.experiments.steady.simulate import simulate
from adaptsim.experiments.swim import run as swimming
from adaptsim.files.setup import Setup
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.protocol import TIMES
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.result import Interrupted, Result
from adaptsim.walkers.settings import SETTINGS


def _parser(name: str, description: str, examples: list[str]) -> Parser:
    parser = Parser(f"adaptsim {name}", description, examples)
    parser.usage = "%(prog)s [SETUP] [flags]"
    parser.add_argument(
        "setup", nargs="?", metavar="SETUP", help="a setup file or a saved result; flags override it"
    )
    parser.add_switch("--json", "print one JSON object")
    parser.add_output("also save the result, as .json or .csv, or its picture as .svg")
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
    if setup.stimulus:
        _run_course(setup, arguments, out)
    else:
        _run_steady(setup, arguments, out)


def _run_steady(setup: Setup, arguments: Namespace, out: Path | None) -> None:
    def deliver(run: Run) -> None:
        shown = run if arguments.json else RunBesideTheory(run, predict(run.model))
        _deliver(shown, arguments, out, drawn=False)

    try:
        with ProgressBar("simulating", arguments.ascii) as bar:
            run = simulate(setup.model, progress=bar, **setup.settings)
    except Interrupted as stop:
        deliver(stop.result)
        raise
    deliver(run)


def _run_course(setup: Setup, arguments: Namespace, out: Path | None) -> None:
    assert setup.stimulus
    with ProgressBar("simulating", arguments.ascii) as bar:
        course = time_course(setup.model, setup.stimulus, progress=bar, **setup.settings)
    shown: Result = course
    note = ""
    try:
        if not arguments.json:
            with ProgressBar("solving", arguments.ascii) as bar:
                exact = exact_course(setup.model, setup.stimulus, course.settings["duration"], bar)
            shown = CourseBesideExact(course, exact)
    except InputError as error:
        note = f"No exact course is shown. {error}"
    finally:  # Ctrl-C costs only the exact course
        _deliver(shown, arguments, out, note=note)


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
    result: Result
    if setup.stimulus:
        options: dict[str, Any] = {name: setup.settings.get(name) for name in ("duration", "times")}
        options["resolution"] = arguments.resolution
        with ProgressBar("solving", arguments.ascii) as bar:
            result = time_course(setup.model, setup.stimulus, method="solve", progress=bar, **options)
    elif arguments.duration:
        raise InputError("A steady state has no duration. Leave it out, or add a stimulus: --stimulus step.")
    else:
        result = fokker_planck.solve(setup.model, resolution=arguments.resolution)
    _deliver(result, arguments, out, drawn=bool(setup.stimulus))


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
    print(json_text(state.to_dict()).rstrip() if arguments.json else state)


def _destination(arguments: Namespace) -> Path | None:
    return None if arguments.out is None else output.destination(arguments.out, arguments.overwrite)


def _deliver(
    result: Result, arguments: Namespace, out: Path | None, drawn: bool = True, note: str = ""
) -> None:
    """Print and save. If either fails, the other still happens."""
    try:
        report = result.report()
        if note:
            report.notes.append(note)
        output.present(result, report, result.charts() if drawn else [], arguments)
    finally:
        if out:
            output.save(result, out, arguments)
