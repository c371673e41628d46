"""Whether the residuals hold a pattern that follows the stimulus, as noise would not.

There are two tests. One looks for the ways in which real cells are known to differ from the model, and suits
any stimulus. The other needs steps that repeat, and finds whatever the repeats have in common.
`fitted` is the model's activity at each sample. The numbers are held by the checks `alarms`, `walkers` and
`power` of tests/benchmarks/fits.py.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.fitting.cell.noiseless import response
from adaptsim.fitting.cell.verdict import Verdict
from adaptsim.fitting.repeats import Repeats, repeats_of
from adaptsim.fitting.uncertainty import leftover

# Noise should pass for a pattern one time in twenty at most. Two tests share that, and the spectrum of the
# noise is itself only an estimate.
_RARE = 0.01

_OTHER_RATES = (1 / 4, 4, 16)  # times omega_m

# One known difference is named if it makes up most of the pattern, and clearly more than any other does.
# These trade silence against a wrong name, and `test_the_difference_that_stands_out_is_named` holds them.
_MOST_OF_IT = 0.8  # of the pattern's root mean square
_AHEAD = 1.1  # times that of the next

# The mean over the repeats is tested in stretches. More of them see finer detail, but add more noise.
_STRETCH_GROWTH = 2.5  # from one to the next after a step, since the response slows down
_MOST_STRETCHES = 20
_SAMPLES_PER_STRETCH = 6  # at least, on average: the rest are needed to judge the noise


class Pattern(NamedTuple):
    """The outcome of the tests."""

    stands_out: bool  # from the noise
    share: float  # its root mean square, over the standard deviation of the model's response
    repeats: Repeats | None
    likeness: str = ""  # the known difference that it looks like, if one clearly leads


def pattern_in_residuals(verdict: Verdict, s: np.ndarray, fitted: np.ndarray) -> Pattern:
    """`s` is the stimulus at each sample. The verdict must have found a response."""
    data = verdict.search.data
    repeats = repeats_of(data.time, s)
    differences = _known_differences(verdict, s, fitted)
    sets_of_shapes = [np.hstack(list(differences.values()))]
    if repeats:
        sets_of_shapes.append(_stretches(repeats, len(s)))

    weights = data.weights
    residuals = (data.activity - fitted) * weights
    found = [leftover(shapes * weights[:, None], verdict.slopes, residuals) for shapes in sets_of_shapes]
    sizes = [each.size for each in found if each.chance < _RARE]
    if not sizes:
        return Pattern(stands_out=False, share=0.0, repeats=repeats)
    swing = (fitted - np.average(fitted, weights=weights**2)) * weights
    share = max(sizes) / math.sqrt(np.mean(swing**2))
    likeness = _leading_difference(differences, verdict, residuals, max(sizes))
    return Pattern(stands_out=True, share=share, repeats=repeats, likeness=likeness)


def _leading_difference(
    differences: dict[str, np.ndarray], verdict: Verdict, residuals: np.ndarray, whole_size: float
) -> str:
    """Each is tried alone on the weighted residuals. "" if none clearly leads."""
    weights = verdict.search.data.weights[:, None]
    found = {
        name: leftover(shapes * weights, verdict.slopes, residuals) for name, shapes in differences.items()
    }
    first, second, *_ = sorted(found, key=lambda name: found[name].size, reverse=True)
    needed = max(_MOST_OF_IT * whole_size, _AHEAD * found[second].size)
    return first if found[first].chance < _RARE and found[first].size > needed else ""


def _known_differences(verdict: Verdict, s: np.ndarray, fitted: np.ndarray) -> dict[str, np.ndarray]:
    """Shapes [sample, shape] that a real cell may add to the model's response, by what a warning says."""
    search = verdict.search
    hill, a0, omega_m = verdict.parameters
    slower, faster, much_faster = [
        response(search.steps, search.data.time, hill, a0, factor * omega_m) - a0 for factor in _OTHER_RATES
    ]
    is_above = fitted > a0
    imperfect_adaptation = [np.log(s / s[0])]
    second_time = [slower, faster]
    lag = [much_faster, np.diff(fitted, prepend=fitted[0])]
    rises_unlike_falls = [np.where(is_above, fitted - a0, 0), np.where(is_above, faster, 0)]
    return {
        "imperfect adaptation, which unequal rates up and down can mimic": np.column_stack(
            imperfect_adaptation
        ),
        "a second adaptation time": np.column_stack(second_time),
        "a response that lags behind the stimulus": np.column_stack(lag),
        "a cell that answers rises of the stimulus unlike falls": np.column_stack(rises_unlike_falls),
    }


def _stretches(repeats: Repeats, sample_count: int) -> np.ndarray:
    """Shapes [sample, stretch], each 1 during one stretch of time after one kind of step, in every repeat."""
    stretch_since_step = np.log1p(repeats.since_step) // math.log(_STRETCH_GROWTH)
    is_new = (np.diff(repeats.kind) != 0) | (np.diff(stretch_since_step) != 0)
    stretch = np.append(0, np.cumsum(is_new))  # for each place
    wanted = stretch[-1] + 1
    count = min(wanted, _MOST_STRETCHES, math.ceil(len(repeats.samples) / _SAMPLES_PER_STRETCH))
    merged = stretch * count // wanted
    shapes = np.zeros((sample_count, count))
    shapes[repeats.samples, merged[repeats.place]] = 1
    return shapes
