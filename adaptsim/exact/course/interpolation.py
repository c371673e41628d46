"""Reading a curve between its samples."""

from collections.abc import Sequence

import numpy as np

from adaptsim.base.cubics import POINTS, cubic_weights


def interpolated(
    time: np.ndarray, values: np.ndarray, wanted: np.ndarray, breaks: Sequence[float]
) -> np.ndarray:
    """The values at the wanted times, from cubics through the four nearest samples.

    `time` holds the times of the samples, and is the first axis of `values`. `breaks` are the times at which
    the stimulus jumps or bends. A curve may have a kink there, so no cubic reaches across one.
    The breaks include both ends. Each is among the samples, and at least two more lie between two breaks.
    """
    first = _first_samples(time, wanted, breaks)
    total = np.zeros((len(wanted), *values.shape[1:]))
    for offset, weight in enumerate(cubic_weights(time, first, wanted)):
        total += (values[first + offset].T * weight).T  # the transposes let the weights multiply along time
    return total


def _first_samples(time: np.ndarray, wanted: np.ndarray, breaks: Sequence[float]) -> np.ndarray:
    """For each wanted time, the first of its four samples: two lie before it, if the breaks allow."""
    sample_of_break = np.searchsorted(time, breaks)
    next_break = np.searchsorted(breaks, wanted, side="right").clip(1, len(breaks) - 1)
    earliest = sample_of_break[next_break - 1]
    latest = sample_of_break[next_break] - (POINTS - 1)
    centred = np.searchsorted(time, wanted) - POINTS // 2
    return np.clip(centred, earliest, latest)
