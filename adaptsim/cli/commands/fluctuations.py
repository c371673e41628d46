"""`adaptsim fluctuations`: the entropy of single paths."""

from collections.abc import Sequence
from dataclasses import replace

from adaptsim.base.checks import InputError
from adaptsim.cli.one_model import deliver, destination, model_parser, setup_at_rest
from adaptsim.draw.progress import ProgressBar
from adaptsim.experiments.fluctuations import run as single_paths
from adaptsim.experiments.fluctuations.plan import DURATION
from adaptsim.walkers.settings import SETTINGS

_DESCRIPTION = "The entropy that one unit produces on single paths: positive on average, but not on each."
_EXAMPLES = [
    "adaptsim fluctuations",
    "adaptsim fluctuations --duration 0.02 --beta 0.5 --json",
    "adaptsim fluctuations --s 3000 --walls soft --out paths.svg",
]
_SETTINGS = [
    replace(SETTINGS["duration"], meaning="length of each path", default=DURATION, automatic=""),
    replace(SETTINGS["walkers"], meaning="number of paths", automatic="100000, or fewer if they are long"),
    SETTINGS["dt"],
    SETTINGS["seed"],
    SETTINGS["noise"],
]


def fluctuations(words: Sequence[str]) -> None:
    parser = model_parser("fluctuations", _DESCRIPTION, _EXAMPLES)
    parser.add_settings("simulation", _SETTINGS)
    parser.add_ascii()
    arguments = parser.read(words)
    setup = setup_at_rest(arguments)
    if setup.stimulus:
        raise InputError(f"{arguments.setup} has a changing stimulus, but these paths need a steady state.")
    # The paths start in the steady state and have a fixed length, so a setup's other settings mean nothing.
    names = [setting.name for setting in _SETTINGS]
    settings = {name: value for name, value in setup.settings.items() if name in names}
    out = destination(arguments)
    with ProgressBar("following paths", arguments.ascii) as bar:
        result = single_paths.fluctuations(setup.model, progress=bar, **settings)
    deliver(result, arguments, out)
