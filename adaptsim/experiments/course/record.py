"""What one ensemble, or one grid of the solver, has shown in a time course.

A *time course* is a receptor's response to a changing stimulus. It comes from an *ensemble* of simulated
copies (*walkers*), or from the *solver*, which follows their probability on a grid. a is the activity, <a>
its mean, and m the methylation.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

NOT_RECORDED = np.empty(0)


class Record(NamedTuple):
    """The last axis of each array is that of independent groups of walkers. A grid is a single group."""

    mean_a: np.ndarray  # [time, group]
    resting_a: np.ndarray  # [group], before the stimulus
    # The lab, the interactive screen, records none of the following.
    mean_m: np.ndarray = NOT_RECORDED  # [time, group]
    heat: np.ndarray = NOT_RECORDED  # [time, group], since time 0
    first_heat_rate: np.ndarray = NOT_RECORDED  # [group], at rest before the stimulus
    last_heat_rate: np.ndarray = NOT_RECORDED  # [group], at rest after it
    last_m: np.ndarray = NOT_RECORDED  # [group], the mean of m at rest after it
    # Only the solver knows these two.
    entropy: np.ndarray = NOT_RECORDED  # [time, group], of the receptor and its surroundings together
    first_entropy_rate: np.ndarray = NOT_RECORDED  # [group], its production at rest before the stimulus


# A way to read something from a record, for each group. It must be linear, so that it can be averaged.
Measure = Callable[[Record], np.ndarray]


def response(record: Record) -> np.ndarray:
    """How far <a> lies from where it rested, as [time, group]."""
    return record.mean_a - record.resting_a
