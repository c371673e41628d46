"""The recent past of a live run: its means in every frame, its heat rate, and the way of one walker.

A live run is the lab's simulation. Its ensemble holds many walkers, which are copies of the model with one or
more receptors ("units") each. The activity a and the methylation m have the shape (units, walkers), and s is
the stimulus. The heat rate is the heat that a walker gives off per unit of time.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from adaptsim.results.estimate import Estimate, mean_of
from adaptsim.walkers.ensemble import Ensemble

MOST_SAMPLES = 2400  # two minutes of frames
_TRAIL_LENGTH = 32  # frames; a longer trail would cover the cloud
_FRAMES_OF_A_RATE = 4  # more would give a calmer heat rate, but flatten its peaks


class Sample(NamedTuple):
    """One moment in the history of a live run."""

    time: float
    s: float
    mean_a: float
    mean_a_uncertainty: float
    mean_m: float
    mean_m_uncertainty: float
    heat_rate: float
    heat_rate_uncertainty: float


class Footprint(NamedTuple):
    """Where the first walker was. Both arrays have the shape (units, 1)."""

    a: np.ndarray
    m: np.ndarray


class HeatReading(NamedTuple):
    """The heat that each walker has given off up to this time."""

    time: float
    heat: np.ndarray

    @classmethod
    def of(cls, ensemble: Ensemble) -> "HeatReading":
        return cls(ensemble.time, ensemble.heat)

    def rate_since(self, earlier: "HeatReading") -> Estimate:
        return mean_of((self.heat - earlier.heat) / (self.time - earlier.time))


class Recorder:
    """Keeps the `samples` of an ensemble, and the `trail` of its first walker. The oldest come first."""

    def __init__(self) -> None:
        self.samples: deque[Sample] = deque(maxlen=MOST_SAMPLES)
        self.trail: deque[Footprint] = deque(maxlen=_TRAIL_LENGTH)
        self._heats: deque[HeatReading] = deque(maxlen=_FRAMES_OF_A_RATE + 1)

    def note_change(self, ensemble: Ensemble) -> None:
        """The heat rate and the trail begin anew with every model. The samples go on."""
        self.trail.clear()
        self._heats.clear()
        self._heats.append(HeatReading.of(ensemble))

    def record(self, ensemble: Ensemble, *, s_may_jump: bool) -> None:
        """Add the present moment. With `s_may_jump`, a new s restarts the heat rate from the last frame."""
        if s_may_jump and ensemble.model.s != self.samples[-1].s:
            while len(self._heats) > 1:  # the calm before a jump would flatten its peak of heat
                self._heats.popleft()
        self._heats.append(HeatReading.of(ensemble))
        # The units of a walker are averaged first, since only walkers are independent.
        a = mean_of(ensemble.a.mean(axis=0))
        m = mean_of(ensemble.m.mean(axis=0))
        rate = self.heat_rate()
        sample = Sample(
            time=ensemble.time,
            s=ensemble.model.s,
            mean_a=a.value,
            mean_a_uncertainty=a.uncertainty,
            mean_m=m.value,
            mean_m_uncertainty=m.uncertainty,
            heat_rate=rate.value,
            heat_rate_uncertainty=rate.uncertainty,
        )
        self.samples.append(sample)
        self.trail.append(Footprint(ensemble.a[:, :1].copy(), ensemble.m[:, :1].copy()))

    def heat_rate(self) -> Estimate:
        """Over the last few frames. If no time has passed since a change, the last rate that was known."""
        oldest = self._heats[0]
        newest = self._heats[-1]
        if newest.time > oldest.time:
            return newest.rate_since(oldest)
        last = self.samples[-1]
        return Estimate(last.heat_rate, last.heat_rate_uncertainty)
