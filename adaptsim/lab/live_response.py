"""Measuring the response to a stimulus while the lab runs on.

The response is the course of <a>, the mean activity of the walkers, which are simulated copies of the
receptor. They are split into groups, whose scatter gives the uncertainties. A *look* holds <a> of each group
at one moment, and a *stride* is the time from one look to the next.

The looks are analysed by the code of the time course, the same experiment outside the lab
(experiments/course). Its schedule says when the stimulus jumps or bends (the breaks), and when a look is due
(the stops).
"""

import math
from dataclasses import replace

import numpy as np

from adaptsim.experiments.course.observations import WalkerRecords
from adaptsim.experiments.course.plan import longest_gap
from adaptsim.experiments.course.record import Record
from adaptsim.experiments.course.strays import Reach, strays
from adaptsim.experiments.course.summaries.summarise import summarise
from adaptsim.experiments.groups import group_means
from adaptsim.lab.playback import time_past_the_peak, time_to_watch
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.estimate import Estimate, widened
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.step_size import STEP_BIAS

_GROUPS = 32
_ROUNDING_OF_A_STRIDE = 1.001  # a stride that ends this close to a stop has reached it

# A summary goes through all the looks so far. So it is made only every few looks, and less often later on.
_LOOKS_BETWEEN_SUMMARIES = 8
_LOOKS_PER_EXTRA_WAIT = 50


def look_at(ensemble: Ensemble) -> np.ndarray:
    return group_means(ensemble.a.mean(axis=0), min(_GROUPS, ensemble.walkers))


class LiveResponse:
    """The course of <a> since a stimulus met walkers at rest.

    model, shape: the model at rest, and the stimulus, with its onset at 0.
    began: the ensemble's time at that onset. All other times here count from then.
    duration: for how long the response is watched.
    found: its summaries so far, such as "peak_response".
    """

    def __init__(self, ensemble: Ensemble, shape: Stimulus, looks_at_rest: list[np.ndarray]) -> None:
        self.model = ensemble.model
        self.shape = replace(shape, onset=0)
        self.began = ensemble.time
        self.duration = time_to_watch(shape, self.model)
        self.found: dict[str, Estimate] = {}
        self._schedule = self.shape.schedule(self.model, self.duration)
        # Strays are rare walkers far from the rest, which a sample may lack; the uncertainties allow for
        # them. Here the walkers are taken to reach every methylation, from 0 to m0, and to have rested for
        # ever.
        anywhere = [Reach(s, 0, self.model.m0) for s in self._schedule.levels]
        self._strays = strays(self.model, self._schedule, ensemble.walkers, math.inf, anywhere)
        self._resting = np.mean(looks_at_rest, axis=0)
        self._times = [0.0]
        self._looks = [looks_at_rest[-1]]

    @property
    def finished(self) -> bool:
        return self._now >= self.duration

    def stride(self, wanted: float) -> float:
        """How far the walkers may go before the next look."""
        return min(wanted, self._next_stop() - self._now)

    def add(self, stride: float, look: np.ndarray) -> None:
        """The walkers have gone on by this stride."""
        stop = self._next_stop()
        has_reached_stop = self._now + _ROUNDING_OF_A_STRIDE * stride >= stop
        time = stop if has_reached_stop else self._now + stride
        self._times.append(time)
        self._looks.append(look)
        if self.finished or self._early_summary_is_due():
            self._summarise()

    @property
    def _now(self) -> float:
        return self._times[-1]

    def _next_stop(self) -> float:
        """The latest time for the next look: where a time course would have it."""
        now = self._now
        next_break = next(time for time in self._schedule.breaks if time > now)
        return self._schedule.next_stop(now, next_break, longest_gap(self.model, self._schedule, now))

    def _early_summary_is_due(self) -> bool:
        """The peak and the adaptation time are shown as soon as they are known."""
        if "adaptation_time" in self.found or self._now <= time_past_the_peak(self.shape, self.model):
            return False
        looks = len(self._looks)
        interval = max(_LOOKS_BETWEEN_SUMMARIES, looks // _LOOKS_PER_EXTRA_WAIT)
        return looks % interval == 0

    def _summarise(self) -> None:
        """Find the peak, the adaptation time and so on from the looks so far.

        A time course runs two ensembles, with a fine and a coarse time step, to cancel the bias of the step.
        The lab has only one, which stands in for both. So the uncertainties are widened by STEP_BIAS, the
        relative bias that the default step aims at.
        """
        record = Record(np.array(self._looks), self._resting)
        observations = WalkerRecords(np.array(self._times), [record, record], self._strays)
        so_far = self.shape.schedule(self.model, self._now)
        found = summarise(observations, so_far).found
        self.found = {name: widened(each, STEP_BIAS * each.value) for name, each in found.items()}
