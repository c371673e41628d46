"""The physics of sensory adaptation: simulated, solved exactly, and compared with theory."""

from adaptsim import theory
from adaptsim.checks import InputError
from adaptsim.exact.discrete import solve_discrete
from adaptsim.exact.fokker_planck import solve
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli import Stimulus
from adaptsim.results import Estimate
from adaptsim.simulation.course import time_course
from adaptsim.simulation.ensemble import Ensemble
from adaptsim.simulation.steady import simulate

__version__ = "0.1.0"
