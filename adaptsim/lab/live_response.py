"""Measuring the response to a stimulus while the lab runs on."""

import math

import numpy as np

from adaptsim.experiments.course.observations import Observations, Record
from adaptsim.experiments.course.simulation import longest_gap
from adaptsim.experiments.course.strays import Reach, strays
from adaptsim.experiments.course.summaries import Summaries
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.relaxation import recovery_time
from adaptsim.walkers.forecast.step_size import STEP_BIAS


class LiveResponse:
    """The course of <a> since a stimulus met walkers at rest, and in `found` its summaries so far."""

    def __init__(self, ensemble: Ensemble, shape: Stimulus, resting_a: list[np.ndarray]) -> None:
        """`resting_a` holds the last few looks before the stimulus, each with the means of the groups."""
        self.model = model = ensemble.model
        self.shape = Stimulus(shape.shape, shape.fold, shape.period, 0)
        self.began = ensemble.time
        recovery = 0.6 * recovery_time(model, min(model.s * shape.fold, 1e300))
        self.duration = {"step": recovery, "pulse": shape.period + recovery}.get(
            shape.shape, 3.98 * shape.period
        )
        if shape.shape == "sine":
            self.duration = 4 * shape.period
        self.found: dict[str, Estimate] = {}
        self._schedule = self.shape.schedule(model, self.duration)
        anywhere = [Reach(s, 0, model.m0) for s in self._schedule.levels]
        self._strays = strays(model, self._schedule, ensemble.walkers, math.inf, anywhere)
        self._resting, self._time, self._a = np.mean(resting_a, axis=0), [0.0], resting_a[-1:]

    @property
    def finished(self) -> bool:
        return self._time[-1] >= self.duration

    def stride(self, wanted: float) -> float:
        """How far the walkers may go before the next look."""
        return min(wanted, self._next_stop() - self._time[-1])

    def add(self, stride: float, mean_a: np.ndarray) -> None:
        time, stop = self._time, self._next_stop()
        time.append(stop if time[-1] + 1.001 * stride >= stop else time[-1] + stride)
        self._a.append(mean_a)
        peaked = time[-1] > {"step": 8 / self.model.omega_a, "pulse": self.shape.period}.get(
            self.shape.shape, math.inf
        )
        due = len(time) % max(8, len(time) // 50) == 0 and "adaptation_time" not in self.found
        if self.finished or (peaked and due):
            self._summarise()

    def _next_stop(self) -> float:
        now, schedule = self._time[-1], self._schedule
        jump = next(time for time in schedule.breaks if time > now)
        return schedule.next_stop(now, jump, longest_gap(self.model, schedule, now))

    def _summarise(self) -> None:
        """One ensemble stands in for both steps of a time course, so the bias of its step is forecast."""
        record = Record(np.array(self._a), self._resting)
        so_far = self.shape.schedule(self.model, self._time[-1])
        summaries = Summaries(Observations(np.array(self._time), [record, record], self._strays), so_far)
        self.found = {
            name: Estimate(each.value, math.hypot(each.uncertainty, STEP_BIAS * each.value))
            for name, each in summaries.found.items()
        }
