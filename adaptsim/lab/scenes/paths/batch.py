"""Some paths that are followed together, a few steps in each frame of the lab.

A *path* is where one walker, a simulated receptor, goes in a given time. Every path has a walker of its own,
drawn from the exact density, so that no two are correlated. As in `fluctuations`, there is a *fine* ensemble,
whose paths count, and a *coarse* one with a longer time step, which shows the error of the step.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adaptsim.experiments.driver import Driver, Pair
from adaptsim.experiments.extrapolation import RATIO
from adaptsim.experiments.fluctuations.density import SteadyDensity
from adaptsim.experiments.fluctuations.paths import Paths, place_in_steady_state
from adaptsim.experiments.fluctuations.plan import PathPlan
from adaptsim.lab.pacing import steps_in_frame
from adaptsim.walkers.ensemble import Ensemble

_COST_OF_A_COARSE_STEP = RATIO + 1  # the fine ensemble takes RATIO steps meanwhile


class Finished(NamedTuple):
    """Paths that have come to their end. Each array has an entry for each path."""

    entropy: np.ndarray
    coarse_entropy: np.ndarray
    # The extrapolated part of ln P, which tells the error of the solver's grid.
    correction_at_start: np.ndarray
    correction_at_end: np.ndarray

    @classmethod
    def none(cls) -> "Finished":
        return cls(*(np.empty(0) for _ in cls._fields))

    def joined_by(self, later: "Finished") -> "Finished":
        return Finished(*map(np.append, self, later))


class Batch:
    """`size` paths of this plan."""

    def __init__(self, plan: PathPlan, density: SteadyDensity, size: int, seed: int) -> None:
        given = replace(plan.given, seed=seed)
        self._driver = Driver(Ensemble, plan.model, Pair.of_walkers(size), plan.dt, given, lambda time: None)
        for walkers in self._driver.both:
            place_in_steady_state(walkers, density)
        self._paths = self._driver.for_both(lambda walkers: Paths(walkers, density))
        self._coarse_step = RATIO * plan.dt
        self._driver.use_steps(plan.dt, self._coarse_step)
        self._steps = round(plan.duration / self._coarse_step)
        self._steps_taken = 0

    @property
    def share_done(self) -> float:
        return self._steps_taken / self._steps

    def advance(self) -> Finished | None:
        """As far as one frame can afford. None while the paths have further to go."""
        steps_left = self._steps - self._steps_taken
        steps = steps_in_frame(self._driver.fine, steps_left, _COST_OF_A_COARSE_STEP)
        self._driver.run(legs=1, interval=steps * self._coarse_step)
        self._steps_taken += steps
        if steps < steps_left:
            return None
        fine, coarse = self._paths
        return Finished(fine.entropy(), coarse.entropy(), *fine.corrections())
