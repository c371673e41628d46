"""Reading a curve between its samples."""

from collections.abc import Sequence

import numpy as np

_POINTS = 4  # samples, which is as many as determine a cubic


def interpolated(
    time: np.ndarray, values: np.ndarray, wanted: np.ndarray, breaks: Sequence[float]
) -> np.ndarray:
    """The values at the wanted times, from cubics through the four nearest samples.

    `time` holds the times of the samples, and is the first axis of `values`. `breaks` are the times at which
    the stimulus jumps or bends. A curve may have a kink there, so no cubic reaches across one.
    The breaks include both ends. Each is among the samples, and at least two more lie between two breaks.
    """
    first = _first_samples(time, wanted, breaks)
    samples = [first + place for place in range(_POINTS)]  # four arrays of indices, each [wanted]
    total = np.zeros((len(wanted), *values.shape[1:]))
    for place, own in enumerate(samples):
        # Lagrange's formula: a sample's weight is the cubic that is 1 there, and 0 at the other three.
        weight = np.ones(len(wanted))
        for other in samples[:place] + samples[place + 1 :]:
            weight *= (wanted - time[other]) / (time[own] - time[other])
        total += (values[own].T * weight).T  # the transposes let the weights multiply along time
    return total


def _first_samples(time: np.ndarray, wanted: np.ndarray, breaks: Sequence[float]) -> np.ndarray:
    """For each wanted time, the first of its four samples: two lie before it, if the breaks allow."""
    sample_of_break = np.searchsorted(time, breaks)
    next_break = np.searchsorted(breaks, wanted, side="right").clip(1, len(breaks) - 1)
    earliest = sample_of_break[next_break - 1]
    latest = sample_of_break[next_break] - (_POINTS - 1)
    centred = np.searchsorted(time, wanted) - _POINTS // 2
    return np.clip(centred, earliest, latest)
