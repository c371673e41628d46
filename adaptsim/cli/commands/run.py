"""`adaptsim run`: simulate a steady state or a time course, and show the exact values beside it."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.cli.one_model import announce_recording, deliver, destination, model_parser, setup_at_rest
from adaptsim.draw.progress import ProgressBar
from adaptsim.exact.prediction import predict
from adaptsim.experiments.course.result import CourseBesideExact
from adaptsim.experiments.course.time_course import exact_course, time_course
from adaptsim.experiments.steady.result import Run, RunBesideTheory
from adaptsim.experiments.steady.simulate import simulate
from adaptsim.files.setup import Setup
from adaptsim.model.stimuli.protocol import TIMES
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.results.result import Interrupted, Result
from adaptsim.walkers.settings import SETTINGS

_DESCRIPTION = "Simulate the steady state, or with --stimulus the response to a change."
_EXAMPLES = [
    "adaptsim run --s 6000 --seed 1",
    "adaptsim run --s 100 --coupling methylation --k 2000 --json",
    "adaptsim run --coupling activity --units 16 --topology grid --precision 0.005",
    "adaptsim run --stimulus step --fold 10 --out step.csv",
    "adaptsim run --stimulus-file protocol.csv --omega-m 0.5 --times recorded",
]


def run(words: Sequence[str]) -> None:
    parser = model_parser("run", _DESCRIPTION, _EXAMPLES)
    parser.add_settings("simulation", SETTINGS.values())
    parser.add_settings("changing stimulus", [*STIMULUS_SETTINGS.values(), TIMES])
    parser.add_stimulus_file()
    parser.add_ascii()
    arguments = parser.read(words)
    setup = setup_at_rest(arguments)
    out = destination(arguments)
    if setup.stimulus:
        _run_course(setup, arguments, out)
    else:
        _run_steady(setup, arguments, out)


def _run_steady(setup: Setup, arguments: Namespace, out: Path | None) -> None:
    try:
        with ProgressBar("simulating", arguments.ascii) as bar:
            result = simulate(setup.model, progress=bar, **setup.settings)
    except Interrupted as stop:  # Ctrl-C keeps the averages so far
        _deliver_steady(stop.result, arguments, out)
        raise
    _deliver_steady(result, arguments, out)


def _deliver_steady(result: Run, arguments: Namespace, out: Path | None) -> None:
    shown = result if arguments.json else RunBesideTheory(result, predict(result.model))
    deliver(shown, arguments, out, drawn=False)


def _run_course(setup: Setup, arguments: Namespace, out: Path | None) -> None:
    assert setup.stimulus
    announced = announce_recording(setup)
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
        deliver(shown, arguments, out, note=note, announced=announced)
