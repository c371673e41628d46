"""Reading a curve between its samples."""

from collections.abc import Sequence

import numpy as np


def interpolated(
    time: np.ndarray, values: np.ndarray, wanted: np.ndarray, breaks: Sequence[float]
) -> np.ndarray:
    """Cubics through the four nearest samples, but never across a break. Time is the first axis of `values`.

    Each break is among the samples, and at least two more lie between one break and the next.
    """
    ends = np.searchsorted(time, breaks)
    piece = np.searchsorted(breaks, wanted, "right").clip(1, len(breaks) - 1)
    first = np.clip(np.searchsorted(time, wanted) - 2, ends[piece - 1], ends[piece] - 3)
    total = np.zeros((len(wanted), *values.shape[1:]))
    for one in range(4):
        others = [time[first + other] for other in range(4) if other != one]
        weight = np.prod([(wanted - other) / (time[first + one] - other) for other in others], axis=0)
        total += (values[first + one].T * weight).T
    return total
