"""Cells that swim on in a dish while their receptor and their surroundings change.

A cell runs straight, and now and then *tumbles* to a new heading: the more often, the higher its activity a.
The *gathering* is the share of the cells near the source of food, over what it would be by chance.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from adaptsim.experiments.swim.cells import Cells
from adaptsim.experiments.swim.step import swimming_step
from adaptsim.lab.history import HeatReading
from adaptsim.lab.pacing import steps_in_frame
from adaptsim.model.parameters import Model
from adaptsim.model.swimming import NEAR_SHARE, Swimming
from adaptsim.results.estimate import Estimate, mean_of

# These two times are counted in runs, from one tumble to the next, so that they suit any unit of time.
_RUNS_IN_WINDOW = 20  # the time over which the readouts are averaged, and the path is kept
_POINTS_PER_RUN = 4  # of the path
_MOST_STEPS_PER_POINT = 100  # or a single point could hold up a frame
_MOST_LOOKS = 60  # frames in that window; each holds a value for every cell
_COST_OF_SWIMMING = 3.5  # a step in a dish, over one at rest

# The receptors run for a moment before the cells are released: a few times 1 / omega_a, if that is quick.
_RESPONSE_TIMES_AT_REST = 5
_MOST_STEPS_AT_REST = 100

# In radius^2 / D. A cell that diffuses from the middle of a disc reaches the rim in 0.25 of that, on average.
_TIME_TO_CROSS = 0.3


class Moment(NamedTuple):
    """One point on the path of the first cell."""

    time: float
    x: float
    y: float
    a: float
    m: float
    tumbled: bool  # since the point before


class _Look(NamedTuple):
    """All cells at the end of a frame."""

    heat: HeatReading
    is_near_source: np.ndarray


class LiveDish:
    """The cells of the lab. They start adapted to the model's s, and evenly spread.

    ensemble: the cells.
    model, swimming: their receptor, and their way of swimming with their surroundings.
    path: the recent past of the first cell.
    near_distance: how far from the source a cell still counts as gathered.
    keeping_up: the share of the time asked for that the last `advance` managed.
    earlier: the estimates of the last state that had settled before a change, to compare with.
    """

    def __init__(self, model: Model, swimming: Swimming, walkers: int, seed: int) -> None:
        cells = Cells(model, walkers, seed=seed)
        cells.advance(min(_RESPONSE_TIMES_AT_REST / model.omega_a, _MOST_STEPS_AT_REST * cells.dt))
        cells.release(swimming)
        self.ensemble = cells
        self.path: deque[Moment] = deque()
        self.keeping_up = 1.0
        self.earlier: dict[str, Estimate] = {}
        self.near_distance = swimming.near_source()
        self._take_on(model, swimming)

    @property
    def window(self) -> float:
        """The recent past that the readouts and the path cover."""
        return _RUNS_IN_WINDOW / self.swimming.tumble_rate

    @property
    def _path_spacing(self) -> float:
        """The time from one point of the path to the next: less, if runs are very long."""
        return min(1 / (_POINTS_PER_RUN * self.swimming.tumble_rate), self._longest_spacing)

    @property
    def time(self) -> float:
        return self.ensemble.time

    @property
    def elapsed(self) -> float:
        """Since the last change."""
        return self.ensemble.time - self._changed_at

    @property
    def settled(self) -> bool:
        """Whether cells have had the time to diffuse from the rim to the middle."""
        return self.elapsed > _TIME_TO_CROSS * self.swimming.radius**2 / self.swimming.diffusion_constant

    def estimates(self) -> dict[str, Estimate]:
        """Each cell is averaged over the recent past first, since only the cells are independent."""
        share_of_time_near = np.mean([look.is_near_source for look in self._looks], axis=0)
        return {
            "gathering": mean_of(share_of_time_near / NEAR_SHARE),
            "dissipation": self._looks[-1].heat.rate_since(self._looks[0].heat),
            "mean_a": mean_of(self.ensemble.a.mean(axis=0)),
            "mean_m": mean_of(self.ensemble.m.mean(axis=0)),
        }

    def change(self, model: Model, swimming: Swimming) -> None:
        """The cells stay where they are, and keep their a and m. The number of units must not change."""
        if model == self.model and swimming == self.swimming:
            return
        if self.settled:
            self.earlier = self.estimates()
        if swimming != self.swimming:
            self.near_distance = swimming.near_source()
        self._take_on(model, swimming)

    def advance(self, duration: float) -> None:
        """One frame: move on by about `duration`, or by less if that would hold up the screen."""
        if duration == 0:
            return
        cells = self.ensemble
        wanted = max(round(duration / cells.dt), 1)
        steps = steps_in_frame(cells, wanted, _COST_OF_SWIMMING)
        self.keeping_up = steps / wanted
        steps_per_point = max(round(self._path_spacing / cells.dt), 1)
        for done in range(0, steps, steps_per_point):
            cells.advance(min(steps_per_point, steps - done) * cells.dt)
            self._extend_path()
        self._looks.append(self._look())
        self._forget_before(cells.time - self.window)

    def _take_on(self, model: Model, swimming: Swimming) -> None:
        self.model = model
        self.swimming = swimming
        cells = self.ensemble
        cells.dt = None  # the old step may be too long for the new model
        cells.model = swimming.receptor(model)
        longest_step = swimming_step(model, swimming)
        self._longest_spacing = _MOST_STEPS_PER_POINT * longest_step
        steps_per_point = math.ceil(self._path_spacing / longest_step)
        cells.dt = self._path_spacing / steps_per_point
        cells.move_to(swimming)
        self._changed_at = cells.time
        self._looks = deque([self._look()], maxlen=_MOST_LOOKS)
        self.advance(self._path_spacing)  # so that there is a heat rate to show

    def _extend_path(self) -> None:
        cells = self.ensemble
        x, y = cells.place[:, 0]
        a = float(cells.a[:, 0].mean())  # over the units of an array
        m = float(cells.m[:, 0].mean())
        self.path.append(Moment(cells.time, x, y, a, m, cells.tumbled[0]))
        cells.tumbled[0] = False

    def _look(self) -> _Look:
        x, y = self.ensemble.place
        return _Look(HeatReading.of(self.ensemble), self.swimming.distance(x, y) < self.near_distance)

    def _forget_before(self, time: float) -> None:
        while self.path[0].time < time:
            self.path.popleft()
        while len(self._looks) > 2 and self._looks[0].heat.time < time:  # a rate needs two
            self._looks.popleft()
