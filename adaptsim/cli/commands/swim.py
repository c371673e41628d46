"""`adaptsim swim`: cells that run and tumble."""

from collections.abc import Sequence

from adaptsim.base.disk import as_path
from adaptsim.cli.given import given_values
from adaptsim.cli.one_model import deliver, destination, model_parser
from adaptsim.draw.progress import ProgressBar
from adaptsim.experiments.swim import run as swimming
from adaptsim.files.setup import Setup, remarks_in
from adaptsim.files.setup_document import swimming_part
from adaptsim.model.swimming import DISH, SWIM_SETTINGS
from adaptsim.walkers.settings import SETTINGS

_DESCRIPTION = (
    "Let cells run and tumble, each steered by its own receptor. "
    f"The dish of the lab is --place dish --gradient {DISH.gradient:g}."
)
_EXAMPLES = [
    "adaptsim swim",
    "adaptsim swim --place dish --gradient 3",
    "adaptsim swim --place dish --gradient 3 --memory frozen",
    "adaptsim swim cell.toml --place open --gradient 2e-4",
]


def swim(words: Sequence[str]) -> None:
    parser = model_parser("swim", _DESCRIPTION, _EXAMPLES)
    parser.add_settings("swimming", SWIM_SETTINGS.values())
    parser.add_settings("simulation", [each for each in SETTINGS.values() if each.name != "precision"])
    parser.add_ascii()
    arguments = parser.read(words)
    values = given_values(arguments, swimming_part)
    values.setdefault("place", "open")  # any setting of swimming makes a setup that of a swim
    setup = Setup.from_values(values)
    out = destination(arguments)
    with ProgressBar("swimming", arguments.ascii) as bar:
        result = swimming.swim(setup.model, progress=bar, **setup.swimming, **setup.settings)
    deliver(result, arguments, out, note=_origins(arguments.setup))


def _origins(setup_file: str | None) -> str:
    """The setup of a fitted cell says in its comments what was fitted and assumed, and in which units."""
    if setup_file is None:
        return ""
    remarks = remarks_in(as_path(setup_file))
    return f"{setup_file} says: {remarks}" if remarks.startswith("Fitted:") else ""
