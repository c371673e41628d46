"""The gain and the phase: how strongly, and how early, <a> follows a stimulus that swings as a sine.

<a> is the receptors' mean activity. The logarithm of the stimulus s swings with the amplitude ln(fold). The
*first harmonic* of a curve is the part that swings with the same period, written as a complex number. That of
<a> over that of -ln s has the gain as its size and the phase as its angle. (More s lowers a, hence the sign.)

`seen` holds the records of the response, for independent *groups* of simulated receptors. `seen.groups(f)`
gives f of each group, and `seen.estimate(f)` their mean with its uncertainty (observations.py).
"""

import math

import numpy as np

from adaptsim.experiments.course.observations import CourseRecords
from adaptsim.experiments.course.record import Record, response
from adaptsim.experiments.course.summaries.findings import Findings
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.results.estimate import Estimate, differ

_FEWEST_PERIODS = 1.5  # one to measure, and half of one for the transient
_HARMONICS = 5  # so many are fitted, or higher ones would leak into the first where the samples are uneven
_BEYOND_CHANCE = 4  # uncertainties
_SETTLED = 0.01  # a smaller relative change from one cycle to the next is tolerated
_ROUNDING = 1e-12  # a smaller gain is none, even without noise


def add_gain(findings: Findings, seen: CourseRecords, sine: Schedule) -> None:
    """Adds "gain" and "phase", from whole cycles in the later half, when the transient has passed."""
    if sine.fold == 1:
        findings.warnings.append(
            "With fold = 1 the stimulus does not swing, so there is no gain. Use another fold."
        )
        return
    periods = (seen.time[-1] - sine.onset) / sine.period
    if periods < _FEWEST_PERIODS:
        findings.warnings.append(f"The run is too short for a gain. Use {findings.longer_run}.")
        return
    cycles = max(1, int(periods / 2))
    latest = _first_harmonic(seen.time, sine, cycles, until=periods)
    # The same measurement up to one period sooner, which shows whether the response has settled.
    earlier = _first_harmonic(seen.time, sine, cycles, until=periods - min(1, periods - 1))
    complex_gain = complex(seen.groups(lambda record: latest @ response(record)).mean())
    size = abs(complex_gain)

    def relative(weights: np.ndarray, record: Record) -> np.ndarray:
        """Each group's harmonic over that of all. Its real part changes the size, and the other the angle."""
        return weights @ response(record) / (complex_gain or 1)

    gain = seen.estimate(lambda record: size * relative(latest, record).real)
    # Only the uncertainty of `turn` is used. `estimate` adds some doubts as a share of the value, and the 1
    # makes those the same share of a radian.
    turn = seen.estimate(lambda record: 1 + relative(latest, record).imag)
    findings.found["gain"] = gain
    findings.found["phase"] = Estimate(float(np.angle(complex_gain)), turn.uncertainty)

    change_of_size = seen.estimate(lambda record: relative(latest - earlier, record).real)
    change_of_angle = seen.estimate(lambda record: relative(latest - earlier, record).imag)
    if size < _BEYOND_CHANCE * gain.uncertainty + _ROUNDING:
        findings.warnings.append(f"The response hardly stands out from the noise. {seen.against_noise}")
    elif _is_significant(change_of_size) or _is_significant(change_of_angle):
        findings.warnings.append(
            f"The response still changes from cycle to cycle. Use {findings.longer_run}."
        )


def _is_significant(change: Estimate) -> bool:
    """Whether a relative change is beyond both chance and what is tolerated."""
    return differ(change, Estimate(0, _SETTLED / _BEYOND_CHANCE), margin=_BEYOND_CHANCE)


def _first_harmonic(time: np.ndarray, sine: Schedule, cycles: int, until: float) -> np.ndarray:
    """Weights for the samples that give the complex gain, over the cycles that end `until` periods in."""
    turns = (time - sine.onset) / sine.period
    midpoints = (turns[1:] + turns[:-1]) / 2
    edges = np.concatenate([turns[:1], midpoints, turns[-1:]])
    lasts_for = np.diff(edges.clip(until - cycles, until))  # each sample counts for as long as it lasts

    waves = []
    for order in range(1, _HARMONICS + 1):
        angle = 2 * math.pi * order * turns
        waves += [np.sin(angle), np.cos(angle)]
    shapes = np.column_stack([*waves, np.ones_like(turns)])  # [sample, shape]: sin, cos, ..., a constant

    root = np.sqrt(lasts_for)  # weighted least squares: row k of `fit` gives the amplitude of shape k
    fit = np.linalg.pinv(shapes * root[:, None]) * root
    # The first sine and cosine make the complex number, which is divided by the amplitude of -ln s.
    return -(fit[0] + 1j * fit[1]) / math.log(sine.fold)
