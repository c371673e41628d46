"""The one loop that moves walkers for an experiment, while observers watch them.

A *walker* is one simulated copy of the model, and an `Ensemble` is many of them, moved on in time steps.

Every experiment is done twice: by a *fine* ensemble with the step dt, and by a *coarse* one with a step that
is RATIO times as long. `extrapolation.py` takes the error of the step from their difference.

A run is made of *legs*. In each, both ensembles move on by the same time, and then every observer looks.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Generic, NamedTuple, Protocol, TypeVar

from adaptsim.experiments.extrapolation import RATIO, coarse_walkers
from adaptsim.experiments.given import Given
from adaptsim.model.parameters import Model
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.settings import child_seed

_ROUNDING = 1e-9  # so that 3.0000000001 pieces are three

Anything = TypeVar("Anything")
Walkers = TypeVar("Walkers", bound=Ensemble)


class Pair(NamedTuple, Generic[Anything]):
    """One thing for the fine ensemble, and the same for the coarse one."""

    fine: Anything
    coarse: Anything

    @classmethod
    def of_walkers(cls, walkers: int) -> "Pair[int]":
        """The usual sizes of the two ensembles."""
        return Pair(walkers, coarse_walkers(walkers))


class Observer(Protocol):
    """Whatever watches an ensemble. It is given that ensemble when it is made."""

    def look(self, interval: float) -> None:
        """The walkers have moved on by this time since the last look."""


def pieces(duration: float, longest: float) -> int:
    """Into how many equal pieces a duration must be cut, so that none is longer than `longest`."""
    return max(1, math.ceil(duration / longest - _ROUNDING))


class Driver(Generic[Walkers]):
    """A fine and a coarse ensemble, side by side. At first both take the coarse step."""

    def __init__(
        self,
        kind: type[Walkers],
        model: Model,
        walkers: Pair[int],
        dt: float,
        given: Given,
        report: Callable[[float], None],
    ) -> None:
        """`kind` is the class of the ensembles, and `dt` the fine step.

        `given` holds the user's seed and kind of random numbers. Each ensemble gets a seed of its own from
        that. After every leg, `report` is told the time that has `elapsed`.
        """
        self.dt = dt
        self.elapsed = 0.0
        self._report = report
        self.fine = kind(model, walkers.fine, RATIO * dt, child_seed(given.seed, 0), noise=given.noise)
        self.coarse = kind(model, walkers.coarse, RATIO * dt, child_seed(given.seed, 1), noise=given.noise)

    @property
    def both(self) -> Pair[Walkers]:
        return Pair(self.fine, self.coarse)

    def for_both(self, make: Callable[[Walkers], Anything]) -> Pair[Anything]:
        """Make one thing for each ensemble, such as an observer: `driver.for_both(MyObserver)`."""
        return Pair(make(self.fine), make(self.coarse))

    def use_steps(self, fine: float, coarse: float) -> None:
        self.fine.dt = fine
        self.coarse.dt = coarse

    def fit_steps_to(self, interval: float) -> None:
        """Shorten both steps until a whole number of them fills a leg. Only then is their RATIO exact."""
        coarse_step = interval / pieces(interval, RATIO * self.dt)
        self.use_steps(coarse_step / RATIO, coarse_step)

    def run(self, legs: int, interval: float, observers: Sequence[Observer] = ()) -> None:
        """Equal legs, in which the stimulus stays as it is."""
        for _ in range(legs):
            self._leg(self.both, interval, observers)

    def follow(
        self, times: Sequence[float], stimulus: Callable[[float], float], observers: Sequence[Observer]
    ) -> None:
        """A leg from each of these times to the next, under a stimulus that changes."""
        for start, end in pairwise(times):
            for ensemble in self.both:
                ensemble.time = start  # a sum of intervals would drift off the jumps of the stimulus
            self.fit_steps_to(end - start)
            self._leg(self.both, end - start, observers, stimulus)

    def run_fine_alone(self, legs: int, interval: float) -> None:
        """Where the step does not matter, one ensemble will do: the coarse walkers become copies of it."""
        for _ in range(legs):
            self._leg([self.fine], interval, observers=())
        self.coarse.a[:] = self.fine.a[:, : self.coarse.walkers]  # these arrays are [unit, walker]
        self.coarse.m[:] = self.fine.m[:, : self.coarse.walkers]

    def _leg(
        self,
        ensembles: Iterable[Walkers],
        interval: float,
        observers: Sequence[Observer],
        stimulus: Callable[[float], float] | None = None,
    ) -> None:
        for ensemble in ensembles:
            ensemble.advance(interval, stimulus)
        for observer in observers:
            observer.look(interval)
        self.elapsed += interval
        self._report(self.elapsed)
