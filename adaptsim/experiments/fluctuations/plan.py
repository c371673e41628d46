"""Choosing the size and the time step of a run of single paths, and refusing what cannot be done.

A *walker* is one simulated receptor, and gives one path. The *bias* of a time step is the relative error that
it is forecast to cause in the heat (walkers/forecast/step_size.py).
"""

import math
from dataclasses import dataclass

from adaptsim.base.checks import InputError
from adaptsim.base.digits import rounded
from adaptsim.base.documents import Document
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.exact.steady.solution import Solution
from adaptsim.experiments.driver import pieces
from adaptsim.experiments.extrapolation import RATIO, fine_step
from adaptsim.experiments.given import Given
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.forecast.step_size import STEP_BIAS, default_step, step_bias
from adaptsim.walkers.settings import check_size, check_steps

DURATION = 0.1  # at the paper's values the mean entropy is then about 1, where both signs are common
_WALKERS = 100_000  # they give that mean to 0.5%, and the exponential mean to 2%
# Long paths get fewer walkers, so that the steps of all of them together take only a second or two.
_MOST_STEPS_OF_ALL = 2e8
_FEWEST_WALKERS = 4000


@dataclass(frozen=True)
class PathPlan:
    """A run, with all its settings filled in. `dt` fits into the duration a whole number of times."""

    model: Model
    given: Given
    solution: Solution
    duration: float
    walkers: int
    dt: float

    @classmethod
    def make(cls, model: Model, given: Given, solution: Solution | None = None) -> "PathPlan":
        """`solution` is that of this model, if it is known already."""
        check_has_paths(model)
        duration = given.duration or DURATION
        longest_step = fine_step(model, given.dt) if given.dt else _step_for(model, given.walkers or _WALKERS)
        check_steps(duration, longest_step)
        steps = RATIO * pieces(duration, RATIO * longest_step)
        affordable = int(rounded(_MOST_STEPS_OF_ALL / steps, digits=1))
        walkers = given.walkers or min(max(affordable, _FEWEST_WALKERS), _WALKERS)
        check_size(model, walkers)
        return cls(model, given, solution or solve(model), duration, walkers, duration / steps)

    @property
    def exact_mean(self) -> Estimate:
        """The mean entropy of a path: its duration times the entropy production."""
        rate = self.solution.entropy_production
        return Estimate(self.duration * rate.value, self.duration * rate.uncertainty)

    @property
    def step_bias(self) -> float:
        return step_bias(self.model, self.dt)

    def settings(self) -> Document:
        return {
            "method": "fluctuations",
            "walkers": self.walkers,
            "dt": self.given.dt or self.dt,
            "duration": self.duration,
            "noise": self.given.noise,
            "seed": self.given.seed,
            "given": self.given.chosen_names(),
        }


def _step_for(model: Model, walkers: int) -> float:
    """More walkers have less noise, and so would show a smaller bias."""
    return default_step(model, STEP_BIAS * math.sqrt(min(_WALKERS / walkers, 1)))


def check_has_paths(model: Model) -> None:
    if model.units > 1:
        raise InputError(
            f"The entropy of a single path needs the exact density, which is known for one unit, and not for "
            f"units = {model.units}. Leave out the units and their coupling, or take the mean entropy "
            "production from `adaptsim run`."
        )
    if model.T == 0:
        raise InputError("At T = 0 nothing fluctuates, and a path has no entropy. Use a T above 0.")
