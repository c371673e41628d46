"""Cells that swim on in a dish while their receptor and their surroundings change."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from adaptsim.experiments.steady.plan import STEP_OVERHEAD
from adaptsim.experiments.swim.cells import Cells, swimming_step
from adaptsim.lab.live_run import WORK_PER_FRAME
from adaptsim.model.parameters import Model
from adaptsim.model.swimming import Swimming
from adaptsim.results.estimate import Estimate, mean_of

WINDOW = 2.0  # the time over which the readouts are averaged, and the path is kept
_LOOK = 0.025  # from one point of the path to the next: a quarter of a run
_COST_OF_SWIMMING = 3.5  # a step in a dish, over one at rest


class Moment(NamedTuple):
    """One point on the path of the first cell."""

    time: float
    x: float
    y: float
    a: float
    m: float
    tumbled: bool  # since the point before


class LiveDish:
    """The cells of the lab. They start adapted to the model's s, and evenly spread."""

    def __init__(self, model: Model, swimming: Swimming, walkers: int, seed: int) -> None:
        self.ensemble = cells = Cells(model, walkers, seed=seed)
        cells.advance(min(5 / model.omega_a, 100 * cells.dt))
        cells.release(swimming)
        self.path: deque[Moment] = deque()
        self.keeping_up = 1.0  # the share of the time asked for that the last `advance` managed
        self._near = swimming.near_source()
        self._take_on(model, swimming)

    def change(self, model: Model, swimming: Swimming) -> None:
        """The cells stay where they are, and keep their a and m. The number of units must not change."""
        if swimming != self.swimming:
            self._near = swimming.near_source()
        if (model, swimming) != (self.model, self.swimming):
            self._take_on(model, swimming)

    def advance(self, duration: float) -> None:
        """Move on by about `duration`, or by less if that would hold up a frame."""
        if duration == 0:
            return
        cells = self.ensemble
        affordable = max(WORK_PER_FRAME / (_COST_OF_SWIMMING * (cells.a.size + STEP_OVERHEAD)), 1)
        wanted = max(round(duration / cells.dt), 1)
        steps, between_looks = int(min(wanted, affordable)), max(round(_LOOK / cells.dt), 1)
        self.keeping_up = steps / wanted
        for done in range(0, steps, between_looks):
            cells.advance(min(between_looks, steps - done) * cells.dt)
            a, m = (float(each[:, 0].mean()) for each in (cells.a, cells.m))
            self.path.append(Moment(cells.time, cells.place[0, 0], cells.place[1, 0], a, m, cells.tumbled[0]))
            cells.tumbled[0] = False
        self._looks.append(self._look())
        while self.path[0].time < cells.time - WINDOW:
            self.path.popleft()
        while len(self._looks) > 2 and (self._looks[0][0] < cells.time - WINDOW or len(self._looks) > 60):
            self._looks.popleft()

    @property
    def elapsed(self) -> float:
        """Since the last change."""
        return self.ensemble.time - self._changed_at

    @property
    def settled(self) -> bool:
        """Whether cells have had the time to diffuse from the rim to the middle."""
        return self.elapsed > 0.3 * self.swimming.radius**2 / self.swimming.diffusion_constant

    def estimates(self) -> dict[str, Estimate]:
        """Each cell is averaged over the recent past first, since only the cells are independent."""
        (start, before, _), (end, now, _) = self._looks[0], self._looks[-1]
        return {
            "gathering": mean_of(4 * np.mean([near for *_, near in self._looks], axis=0)),
            "dissipation": mean_of((now - before) / (end - start)),
            "mean_a": mean_of(self.ensemble.a.mean(axis=0)),
            "mean_m": mean_of(self.ensemble.m.mean(axis=0)),
        }

    def _take_on(self, model: Model, swimming: Swimming) -> None:
        cells, self.model, self.swimming = self.ensemble, model, swimming
        cells.dt, cells.model = None, swimming.receptor(model)
        cells.dt = _LOOK / math.ceil(_LOOK / swimming_step(model, swimming))
        cells.move_to(swimming)
        self._changed_at = cells.time
        self._looks = deque([self._look()])
        self.advance(_LOOK)  # so that there is a heat rate to show

    def _look(self) -> tuple[float, np.ndarray, np.ndarray]:
        """The time, and for each cell its heat and whether it is near the source."""
        cells = self.ensemble
        return cells.time, cells.heat, self.swimming.distance(*cells.place) < self._near
