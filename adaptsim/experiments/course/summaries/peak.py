"""The peak response: the largest change of <a> after the onset of a stimulus.

<a> is the receptors' mean activity, and its *response* is its distance from where it rested. `seen` holds the
records of that, for independent *groups* of simulated receptors. `seen.groups(f)` gives f of each group, and
`seen.curve(f)` and `seen.estimate(f)` their mean with its uncertainty (observations.py).

A stimulus that goes up and comes down again swings <a> equally far both ways, and noise would pick the sign.
So the peak is on the side where the response first comes near its largest size.

The highest sample of a noisy curve is too high. So the height is built from three parts:

    held_out    half of the groups choose the time, and the other half give the height then
    missed      a little more, since a time that is chosen from noisy data is not quite that of the top
    between     how much higher the curve rises between two samples
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from adaptsim.experiments.course.observations import CourseRecords
from adaptsim.experiments.course.record import Record, response
from adaptsim.experiments.course.summaries.findings import Findings
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.results.curves import Curve
from adaptsim.results.estimate import Estimate

_SPLITS = 32  # ways of halving the groups
# A rule of thumb: the true top lies about 1/6 of the way from the held-out height to the highest sample.
_MISSED_PART = 6
# A peak must be this many times the noise. The largest of some hundred samples of pure noise is about 3
# times.
_STANDS_OUT = 6
# A swing this share of the largest is near it. Any share has close calls, but few stimuli give just this one.
_NEARLY = 0.9
# A call is close within this many uncertainties: four of those of a difference between two swings.
_CLOSE = 4 * math.sqrt(2)
_LEAST_CLOSE = 0.01  # of the largest swing, since the true tops lie between the samples
_MOST_CLOSE = 0.4  # of it, so that the noise round a faint response is not taken for a swing
_ROUNDING = 1e-12  # a smaller response is none, even without noise
_POINTS_BETWEEN = 401  # at which a polynomial is searched for its top, across two intervals


class Peak(NamedTuple):
    """A peak that stands out from the noise."""

    height: Estimate  # negative if <a> dips
    sample: int  # the one at which the curve is highest
    doubt_between: float  # the part of the uncertainty that comes from reading between the samples
    curve: Curve  # the whole response


def sample_at(seen: CourseRecords, time: float) -> int:
    """The sample that is nearest to this time."""
    return int(np.abs(seen.time - time).argmin())


def add_peak(findings: Findings, seen: CourseRecords, schedule: Schedule) -> Peak | None:
    """Adds "peak_response". Returns the peak, unless it is lost in the noise."""
    curve = seen.curve(response)
    driven = _driven_samples(seen, schedule)
    swings = curve.value[driven]
    near_largest = _NEARLY * np.abs(swings).max()
    sign = math.copysign(1, swings[_first_to_reach(near_largest, np.abs(swings))])
    top = int(driven[(sign * swings).argmax()])

    weights = _held_out_choice(sign * seen.groups(response)[driven])

    def at_chosen_times(record: Record) -> np.ndarray:
        return (weights * response(record)[driven]).sum(axis=0)

    held_out = seen.estimate(at_chosen_times).value
    missed = float(curve.value[top] - held_out) / _MISSED_PART
    between = _rise_between_samples(seen.time, sign * curve.value, top, schedule.breaks)
    uncertainty = math.hypot(curve.uncertainty[top], between.uncertainty, missed)
    height = Estimate(held_out + missed + sign * between.value, uncertainty)
    findings.found["peak_response"] = height

    noise = float(np.median(curve.uncertainty[driven]))
    if abs(held_out) <= max(_STANDS_OUT * noise, _ROUNDING):
        findings.warnings.append(f"The response hardly stands out from the noise. {seen.against_noise}")
        return None
    _remark_on_other_side(findings, sign * swings, curve.uncertainty[driven])
    return Peak(height, top, between.uncertainty, curve)


def _first_to_reach(level: float, values: np.ndarray) -> int:
    """The index of the first value that does, or one beyond the last if none does."""
    reaching = np.flatnonzero(values >= level)
    return int(reaching[0]) if len(reaching) > 0 else len(values)


def _remark_on_other_side(findings: Findings, swings: np.ndarray, uncertainty: np.ndarray) -> None:
    """If <a> goes about as far the other way. `swings` are positive on the side of the peak."""
    largest = np.abs(swings).max()
    near_largest = _NEARLY * largest
    noise = max(uncertainty[swings.argmax()], uncertainty[swings.argmin()])
    margin = np.clip(_CLOSE * noise, _LEAST_CLOSE * largest, _MOST_CLOSE * largest)
    peak_surely_there = _first_to_reach(near_largest + margin, swings)
    other_may_be_there = _first_to_reach(near_largest - margin, -swings)
    if other_may_be_there < peak_surely_there:
        findings.warnings.append(
            "<a> swings about as far the other way, so the sign of the peak is in doubt. "
            "Take it from the curve of <a>, or use a stimulus with one change."
        )
    elif -swings.min() >= near_largest:
        findings.notes.append(
            "Later, <a> swings about as far the other way. The peak is on the earlier side."
        )


def _driven_samples(seen: CourseRecords, schedule: Schedule) -> np.ndarray:
    """Where the peak is sought. The rebound after a pulse is as large as the response, so it is left out."""
    end = seen.time[-1]
    if schedule.shape == "pulse":
        end = min(schedule.onset + schedule.period, end)
    return np.arange(sample_at(seen, schedule.onset), sample_at(seen, end) + 1)


def _held_out_choice(values: np.ndarray) -> np.ndarray:
    """Weights [time, group] that read each group where the *other* half of the groups is highest.

    The maximum of a noisy curve is too high, since it is partly that of the noise. Here no group has a say
    in where it is read, so its noise averages out.
    """
    groups = values.shape[1]
    weights = np.zeros(values.shape)
    if groups == 1:  # a grid, which has no noise
        weights[values.argmax()] = 1
        return weights
    in_order = np.tile(np.arange(groups), (_SPLITS, 1))  # [split, group]; each row is then shuffled
    for shuffled in np.random.default_rng(0).permuted(in_order, axis=1):
        one_half, other_half = np.split(shuffled, [groups // 2])
        for choosing, read in ((one_half, other_half), (other_half, one_half)):
            chosen_time = values[:, choosing].sum(axis=1).argmax()
            weights[chosen_time, read] += 1 / _SPLITS
    return weights


def _rise_between_samples(time: np.ndarray, values: np.ndarray, top: int, breaks: list[float]) -> Estimate:
    """How much higher the curve goes beside its highest sample, by polynomials through 3 and 5 samples."""
    if time[top] in breaks:  # the stimulus jumps or bends here, or the run ends: the top is a corner
        return Estimate(0.0, 0.0)
    next_break = np.searchsorted(breaks, time[top])
    first, last = np.searchsorted(time, breaks[next_break - 1 : next_break + 1])  # the curve is smooth here
    beside_the_top = np.linspace(time[top - 1], time[top + 1], _POINTS_BETWEEN)

    def rise(samples_each_side: int) -> float:
        near = slice(max(top - samples_each_side, first), min(top + samples_each_side, last) + 1)
        polynomial = Polynomial.fit(time[near], values[near], deg=len(time[near]) - 1)
        return float(polynomial(beside_the_top).max() - polynomial(time[top]))

    rough = rise(1)
    better = rise(2)
    return Estimate(better, abs(better - rough) / 2)
