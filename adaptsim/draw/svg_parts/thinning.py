"""Leaving out those points of a line that nobody could see, so that a long curve makes a small file.

Lengths are in points, the printer's unit, which on a screen are pixels. A line is an array with a row (x, y)
for each of its corners. No peak is lost, however narrow it is.
"""

from itertools import pairwise

import numpy as np

_COLUMN = 1.0  # lines are wider than this, so zigzags within such a column merge into one upright stroke
_UNSEEN = 0.1  # a line may move by this much: its places are written no more finely anyway


def thinned(line: np.ndarray) -> np.ndarray:
    """A line that looks the same, with fewer corners."""
    if len(line) <= 2:
        return line
    return _straightened(_outline_of_columns(line))


def _outline_of_columns(line: np.ndarray) -> np.ndarray:
    """Of each visit to a column, keep where the line enters, is highest, is lowest, and leaves."""
    columns = line[:, 0] // _COLUMN
    entries = np.flatnonzero(np.diff(columns)) + 1
    keep = np.zeros(len(line), dtype=bool)
    for start, end in pairwise([0, *entries, len(line)]):
        heights = line[start:end, 1]
        for corner in (0, heights.argmin(), heights.argmax(), len(heights) - 1):
            keep[start + corner] = True
    return line[keep]


def _straightened(line: np.ndarray) -> np.ndarray:
    """Douglas and Peucker's method: join the ends, and split at the farthest corner while that would show."""
    places = line[:, 0] + 1j * line[:, 1]
    keep = np.ones(len(line), dtype=bool)
    stretches = [(0, len(line) - 1)]
    while stretches:
        first, last = stretches.pop()
        if last - first < 2:
            continue
        between = slice(first + 1, last)
        distances = _distances(places[between], places[first], places[last])
        if distances.max() <= _UNSEEN:
            keep[between] = False
        else:
            farthest = first + 1 + int(distances.argmax())
            stretches += [(first, farthest), (farthest, last)]
    return line[keep]


def _distances(places: np.ndarray, start: complex, end: complex) -> np.ndarray:
    """From each place to the straight piece between start and end. All are complex numbers, x + iy."""
    if start == end:
        return abs(places - start)
    share_of_the_way = ((places - start) / (end - start)).real.clip(0, 1)
    nearest = start + share_of_the_way * (end - start)
    return abs(places - nearest)
