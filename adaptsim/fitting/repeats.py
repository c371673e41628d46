"""Steps that repeat, and the mean of a curve over their repeats.

Two steps are of one kind if they lead from the same level of the stimulus to the same level. The kinds are
laid end to end, in the order in which they first come. For a periodic stimulus, that gives one cycle.
Only the samples' times and stimuli are needed, so this also works for a fit that was saved.
"""

from dataclasses import dataclass

import numpy as np

from adaptsim.results.curves import Curve

# These three are shares of the whole range of ln s.
_SAME_SET_LEVEL = 0.002  # allows for rounding
_SAME_MEASURED_LEVEL = 0.05  # allows for the jitter of a stimulus that differs in most samples
_WIDEST_LEVEL = 0.25  # values that chain up to more are a ramp or a wave, and no level

_LEAST_COVER = 0.5  # of the samples from the first step on: a mean over fewer would not speak for the fit


@dataclass(frozen=True, eq=False)
class Repeats:
    """A "place" is one kind of step and one time since it, at which two or more repeats have a sample."""

    samples: np.ndarray  # the indices of the samples that have a place
    place: np.ndarray  # for each of those samples
    kind: np.ndarray  # for each place, counted from 0
    since_step: np.ndarray  # for each place, in intervals from the first sample after the step
    interval: float  # the usual time between two samples
    counts: np.ndarray  # for each kind, how often it comes

    @property
    def time(self) -> np.ndarray:
        """Of each place, with the kinds laid end to end."""
        lengths = np.zeros(len(self.counts))
        np.maximum.at(lengths, self.kind, self.since_step + 1)
        begins = np.cumsum(lengths) - lengths
        return (begins[self.kind] + self.since_step) * self.interval

    def mean(self, values: np.ndarray) -> Curve:
        """At each place, from a value for every sample. The uncertainty is from the repeats' scatter."""
        placed = values[self.samples]
        count = np.bincount(self.place)
        mean = np.bincount(self.place, placed) / count
        variance = np.bincount(self.place, (placed - mean[self.place]) ** 2) / (count - 1)
        return Curve(mean, np.sqrt(variance / count))

    def how_often(self) -> str:
        """Such as "6 repeats", or "5 to 6 repeats"."""
        fewest = self.counts.min()
        most = self.counts.max()
        return f"{most} repeats" if fewest == most else f"{fewest} to {most} repeats"


def repeats_of(time: np.ndarray, s: np.ndarray) -> Repeats | None:
    """`s` is the stimulus at each sample. None if too little of the recording repeats."""
    if not (np.all(s > 0) and np.all(np.diff(time) > 0)):  # as in a table that a user has edited
        return None
    level = _levels(np.log(s))
    firsts = np.flatnonzero(np.diff(level)) + 1  # the first sample after each step
    if len(firsts) == 0:
        return None
    kind_of_step = _numbered_as_they_come(level[firsts - 1] * len(level) + level[firsts])

    samples = np.arange(firsts[0], len(time))
    step = np.searchsorted(firsts, samples, side="right") - 1
    interval = float(np.median(np.diff(time)))
    since_step = np.rint((time[samples] - time[firsts][step]) / interval).astype(int)
    stride = since_step.max() + 1
    address = kind_of_step[step] * stride + since_step  # one number for each kind and time

    is_repeated = _is_shared_between_steps(address, step)
    if is_repeated.mean() < _LEAST_COVER:
        return None
    addresses, place = np.unique(address[is_repeated], return_inverse=True)
    kinds, kind = np.unique(addresses // stride, return_inverse=True)
    counts = np.bincount(kind_of_step)[kinds]
    return Repeats(samples[is_repeated], place, kind, addresses % stride, interval, counts)


def _levels(ln_s: np.ndarray) -> np.ndarray:
    """For each sample, the number of its level. A stimulus without distinct levels gets 0 throughout."""
    values, value_of_sample = np.unique(ln_s, return_inverse=True)
    whole_range = np.ptp(values)
    is_measured = np.mean(np.diff(ln_s) != 0) > 0.5
    same = _SAME_MEASURED_LEVEL if is_measured else _SAME_SET_LEVEL
    level_of_value = np.cumsum(np.diff(values, prepend=values[0]) > same * whole_range)
    lowest_of_level = values[np.searchsorted(level_of_value, level_of_value)]
    if np.any(values - lowest_of_level > _WIDEST_LEVEL * whole_range):
        return np.zeros(len(ln_s), int)
    return level_of_value[value_of_sample]


def _numbered_as_they_come(labels: np.ndarray) -> np.ndarray:
    """[7, 3, 7, 5] gives [0, 1, 0, 2]."""
    numbers: dict[int, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels.tolist()])


def _is_shared_between_steps(address: np.ndarray, step: np.ndarray) -> np.ndarray:
    """For each sample, whether its address also comes after another step."""
    _, first_sample, which = np.unique(address, return_index=True, return_inverse=True)
    is_later_step = step != step[first_sample][which]
    return np.bincount(which, is_later_step)[which] > 0
