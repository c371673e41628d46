"""The physics of sensory adaptation: simulated, solved exactly, and compared with theory.

The names listed here are the public interface. The modules behind them may change.
"""

from typing import Any

from adaptsim import theory
from adaptsim.checks import InputError
from adaptsim.exact.discrete import solve_discrete
from adaptsim.exact.fokker_planck import solve
from adaptsim.experiments.steady_state import simulate
from adaptsim.experiments.swim import swim
from adaptsim.files.fitting import fit
from adaptsim.files.save_load import load, save
from adaptsim.files.setup import Setup
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli import Stimulus
from adaptsim.public import time_course
from adaptsim.results import Estimate
from adaptsim.sweeps.sweep import sweep
from adaptsim.walkers.ensemble import Ensemble

__version__ = "0.3.0"
__all__ = [
    "Ensemble",
    "Estimate",
    "InputError",
    "Model",
    "Setup",
    "Stimulus",
    "fit",
    "load",
    "plot",
    "save",
    "simulate",
    "solve",
    "solve_discrete",
    "sweep",
    "swim",
    "theory",
    "time_course",
]


def plot(result: Any, y: str = "dissipation", x: str | None = None) -> None:
    """Draw a time course, a swim, or the column y of a sweep against x, in the terminal."""
    from adaptsim.render import panels  # here, so that plotext is loaded only by those who plot

    panels.plot(result, y, x)
