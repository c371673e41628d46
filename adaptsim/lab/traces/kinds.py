"""What can be plotted against time: the stimulus s, the means <a> and <m>, and the heat rate.

The means of the activity a and the methylation m are over the walkers, the simulated copies of the model.
The history of a run has one `Sample` of all four for each frame.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from adaptsim.lab.history import Sample
from adaptsim.lab.pictures import colours


class Trace(NamedTuple):
    """What one trace shows."""

    field: str  # of a Sample
    symbol: str
    words: str
    colour: int
    finest_notch: float = 0.0  # of its axis; this keeps mere noise from filling the picture


# In the order in which they are stacked: from cause to effect.
TRACES = {
    "s": Trace("s", "s", "stimulus s", colours.STIMULUS),
    "a": Trace("mean_a", "<a>", "activity <a>", colours.ACTIVITY, finest_notch=0.02),
    "m": Trace("mean_m", "<m>", "methylation <m>", colours.METHYLATION, finest_notch=0.1),
    "heat": Trace("heat_rate", "heat", "heat given off per time", colours.HEAT, finest_notch=2e-15),
}


def column_of(samples: Sequence[Sample], field: str) -> np.ndarray:
    return np.array([getattr(sample, field) for sample in samples])
