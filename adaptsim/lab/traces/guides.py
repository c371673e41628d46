"""Lines that help to read the trace of the mean activity <a>. Each comes as a list of one series, or none.

`response` is the lab's measurement of how <a> follows a stimulus s. G is the activity that a aims for at a
given s and methylation m, and 1 / omega_a is the time that a takes to get there.
"""

import math
from collections.abc import Sequence

import numpy as np

from adaptsim.draw.chart import Series
from adaptsim.exact.formulas.closed_forms import is_stable, m_star
from adaptsim.lab.history import Sample
from adaptsim.lab.live_response import LiveResponse
from adaptsim.lab.pictures import colours
from adaptsim.lab.traces.kinds import column_of
from adaptsim.model.forces import G
from adaptsim.model.parameters import Model

_CLEAR_OF_A_WALL = 0.5  # in m: about three widths of the paper's cloud
_SLOW_PERIOD = 50  # times 1 / omega_a: from here on, a swings to within 1% as far as G


def rests_at_fixed_point(model: Model) -> bool:
    """Whether the walkers gather there, clear of the walls, as the simple theories suppose."""
    if model.s == 0 or not is_stable(model):
        return False
    return _CLEAR_OF_A_WALL < m_star(model) < model.m0 - _CLEAR_OF_A_WALL


def adaptation_time_mark(response: LiveResponse, samples: Sequence[Sample]) -> list[Series]:
    """A rule across the dip, from the step until <a> is back at 1/e of its peak."""
    found = response.found
    if "adaptation_time" not in found or samples[0].time > response.began:
        return []
    at_rest = np.interp(response.began, column_of(samples, "time"), column_of(samples, "mean_a"))
    level = float(at_rest) + found["peak_response"].value / math.e
    times = [response.began + found["adaptation_time"].value, response.began]
    return [
        Series(
            "",
            times,
            [level, level],
            "rule",
            colours.MARKED,
            name="1/e of the peak",
            tags=("adaptation time",),
        )
    ]


def without_adaptation(response: LiveResponse, samples: Sequence[Sample]) -> list[Series]:
    """How a slow sine would move a, if m stayed where it rested: a would simply follow G."""
    model = response.model
    is_slow_sine = response.shape.shape == "sine" and response.shape.period * model.omega_a >= _SLOW_PERIOD
    if not (is_slow_sine and rests_at_fixed_point(model)):
        return []
    since_onset = [sample for sample in samples if sample.time >= response.began]
    resting_m = m_star(model)
    activity = [G(sample.s, resting_m, model.hill) for sample in since_onset]
    return [Series("if m stood still", column_of(since_onset, "time"), activity, "line", colours.EXACT)]
