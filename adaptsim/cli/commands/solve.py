"""`adaptsim solve`: the exact steady state or time course of one unit."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from adaptsim.base.checks import InputError
from adaptsim.cli.one_model import announce_recording, deliver, destination, model_parser, setup_at_rest
from adaptsim.draw.progress import ProgressBar
from adaptsim.exact.steady import fokker_planck
from adaptsim.experiments.course.time_course import time_course
from adaptsim.files.setup import Setup
from adaptsim.model.stimuli.protocol import TIMES
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.results.result import Result
from adaptsim.walkers.settings import SETTINGS

_DESCRIPTION = (
    "Solve the Fokker-Planck equation of one unit: its steady state, or with --stimulus its response."
)
_EXAMPLES = [
    "adaptsim solve --s 6000",
    "adaptsim solve --beta 0.2 --walls soft --json",
    "adaptsim solve --stimulus step --fold 10 --out step.csv",
]
_DURATION = replace(SETTINGS["duration"], meaning="length of the time course, from time 0")


def solve(words: Sequence[str]) -> None:
    parser = model_parser("solve", _DESCRIPTION, _EXAMPLES)
    parser.add_settings("solver", [fokker_planck.RESOLUTION])
    parser.add_settings("changing stimulus", [*STIMULUS_SETTINGS.values(), _DURATION, TIMES])
    parser.add_stimulus_file()
    parser.add_ascii()
    arguments = parser.read(words)
    setup = setup_at_rest(arguments)
    out = destination(arguments)
    if setup.stimulus:
        announced = announce_recording(setup)
        deliver(_solve_course(setup, arguments), arguments, out, announced=announced)
    elif arguments.duration:
        raise InputError("A steady state has no duration. Leave it out, or add a stimulus: --stimulus step.")
    else:
        solution = fokker_planck.solve(setup.model, resolution=arguments.resolution)
        deliver(solution, arguments, out, drawn=False)


def _solve_course(setup: Setup, arguments: Namespace) -> Result:
    assert setup.stimulus
    with ProgressBar("solving", arguments.ascii) as bar:
        return time_course(
            setup.model,
            setup.stimulus,
            method="solve",
            duration=setup.settings.get("duration"),
            times=setup.settings.get("times"),
            resolution=arguments.resolution,
            progress=bar,
        )
