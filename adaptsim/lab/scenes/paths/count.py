"""A count: the run of `fluctuations`, spread over many frames so that one can watch the paths come in.

A *path* is where one simulated receptor goes in a given duration, and ds the entropy that it produces. The
paths of one count all have the same model and duration. They start from the exact density, which a *job* of
the solver must find first (exact_values.py), and are followed in *batches* (batch.py). The count ends when it
has as many as `fluctuations` takes, so its memory is bounded.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.exact.limits import within_range
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.exact.steady.solution import Solution
from adaptsim.experiments.driver import Pair
from adaptsim.experiments.fluctuations.density import SteadyDensity, steady_density
from adaptsim.experiments.fluctuations.plan import PathPlan
from adaptsim.experiments.fluctuations.verdict import Verdict, verdict_on
from adaptsim.experiments.given import Given
from adaptsim.lab.exact_values import Answer, Job
from adaptsim.lab.scenes.paths.batch import Batch, Finished
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.settings import child_seed

COUNTING_TIME = 6.0  # on the lab's clock. Batches set out at even intervals within it, however long they are.
FIRST_PATHS = 1000  # the least size of a batch. They are enough to choose the axes by.
_LARGEST_BATCH = 4000  # a larger one would hold up a frame while it is drawn from the density
_GROWTH = 1.15  # of the count, before it is judged again: that takes too long for every frame

_NOT_FOR_ARRAYS = (
    "The entropy of a path needs the exact density, which is known for one receptor alone. "
    "Set the coupling to none, and units to 1."
)
_NOT_WITHOUT_NOISE = "At T = 0 nothing fluctuates, and a path has no entropy. Raise T."
_SOLVER_FAILED = "The solver has found no density for this model. Change a parameter to try another."


class SteadyState(NamedTuple):
    """All that paths need from the solver."""

    solution: Solution
    density: SteadyDensity


def steady_state_of(model: Model) -> SteadyState | str:
    """Or else a sentence that says why there is none."""
    try:
        solution = solve(model)
        with within_range():
            return SteadyState(solution, steady_density(solution))
    except InputError as error:
        return str(error)


class Count:
    """The paths of one model, with the duration and the seed that are `given`. It begins at the `time`.

    obstacle: a sentence that says why there can be no paths, or else "".
    plan: the size and the time step; None until the solver has answered.
    elapsed: the time on the lab's clock since then.
    """

    def __init__(self, model: Model, given: Given, time: float) -> None:
        self.model = model
        self.given = given
        self.time = time
        self.elapsed = 0.0
        self.obstacle = _obstacle_in(model)
        self.plan: PathPlan | None = None
        self._density: SteadyDensity | None = None
        self._batch: Batch | None = None
        self._finished = Finished.none()
        self._verdict = Verdict({}, warnings=[], notes=[])
        self._paths_judged = 0

    # What can be read off it.

    @property
    def entropy(self) -> np.ndarray:
        """ds of each path that has finished, the earliest first."""
        return self._finished.entropy

    @property
    def paths(self) -> int:
        return len(self.entropy)

    @property
    def planned_paths(self) -> int:
        return self.plan.walkers if self.plan else 0

    @property
    def settled(self) -> bool:
        """Whether it is complete."""
        return 0 < self.paths == self.planned_paths

    @property
    def share_of_batch(self) -> float:
        """How far the paths that are under way have come."""
        return self._batch.share_done if self._batch else 0.0

    def verdict(self) -> Verdict:
        """That of `fluctuations`, on all the paths but perhaps the latest."""
        is_due = self.settled or self.paths >= _GROWTH * self._paths_judged
        if self.plan and self.paths > self._paths_judged and is_due:
            found = self._finished
            corrections = (found.correction_at_start, found.correction_at_end)
            so_far = replace(self.plan, walkers=self.paths)
            self._verdict = verdict_on(so_far, corrections, Pair(found.entropy, found.coarse_entropy))
            self._paths_judged = self.paths
        return self._verdict

    def estimates(self) -> dict[str, Estimate]:
        return self.verdict().estimates

    def exact_values(self) -> dict[str, float]:
        if self.plan is None:
            return {}
        return {"mean_entropy": self.plan.exact_mean.value, "exponential_mean": 1.0}

    # Running it.

    @property
    def awaited_job(self) -> Job | None:
        """The one whose answer it needs in order to `begin`."""
        return None if self.plan or self.obstacle else Job(steady_state_of, (self.model,))

    def begin(self, answer: Answer) -> None:
        if not isinstance(answer, SteadyState):
            self.obstacle = str(answer or _SOLVER_FAILED)
            return
        self._density = answer.density
        try:
            self.plan = PathPlan.make(self.model, self.given, answer.solution)
        except InputError as error:  # such as too many steps
            self.obstacle = str(error)

    def advance(self, duration: float) -> None:
        """One frame: start the paths that are due by now, or follow those that are under way."""
        self.time += duration
        if self.plan is None or duration == 0:
            return
        self.elapsed += duration
        self._batch = self._batch or self._next_batch()
        finished = self._batch.advance() if self._batch else None
        if finished is not None:
            self._finished = self._finished.joined_by(finished)
            self._batch = None

    def _next_batch(self) -> Batch | None:
        """None if too few paths are due. The first batch is due at once."""
        assert self.plan and self._density
        due = FIRST_PATHS + self.planned_paths * self.elapsed / COUNTING_TIME
        size = int(min(min(due, self.planned_paths) - self.paths, _LARGEST_BATCH))
        size -= size % FIRST_PATHS  # a plan has whole thousands of paths
        if size == 0:
            return None
        return Batch(self.plan, self._density, size, child_seed(self.given.seed, self.paths))


def _obstacle_in(model: Model) -> str:
    if model.units > 1:
        return _NOT_FOR_ARRAYS
    return _NOT_WITHOUT_NOISE if model.T == 0 else ""
