"""The limits of a trace's two axes, chosen so that they show what has just happened, and seldom move.

`live` is the lab's simulation, and its `history` has one sample for each frame. `live.response` is the
measurement of how it follows a stimulus, and `live.played` a recording from an experiment. 1 / omega_m sets
the time in which the methylation m adapts.
"""

import math

import numpy as np

from adaptsim.base.digits import rounded
from adaptsim.draw.chart import Span
from adaptsim.lab.history import MOST_SAMPLES
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.traces.kinds import TRACES
from adaptsim.model.stimuli.shapes import LARGEST_S

# The axis of time.
_FRAMES_IN_VIEW = 260  # 13 seconds
_FIRST_WIDTH = 30  # times 1 / omega_m, until there are that many frames
_LEAD_IN = 1 / 8  # of a response's duration: the rest before it that is shown too

# The upright axis. Its limits are whole multiples of a step, the notch.
_ROOM_ROUND_S = 1.5  # a factor, above and below
_MOST_NOTCHES = 6  # that the values may span
_CLEARANCE = 0.1  # notches, between a value and a limit
_TINY = 1e-300  # keeps a logarithm finite


def time_window(live: LiveRun) -> Span:
    """The span of time to show: the recent past.

    A recording or a measured response is shown whole, until its end is older than the middle of that span.
    """
    history = live.history
    start = history[max(len(history) - _FRAMES_IN_VIEW, 0)].time
    now = history[-1].time
    middle = (start + now) / 2

    recording = live.played
    if recording and (live.stimulus is recording or recording.time[-1] > middle):
        if len(history) == MOST_SAMPLES:  # its beginning has been forgotten
            return history[0].time, now
        return recording.time[0], max(now, recording.time[-1])

    response = live.response
    if response:
        end = response.began + response.duration
        if not response.finished or end > middle:
            return response.began - _LEAD_IN * response.duration, max(now, end)

    if len(history) < _FRAMES_IN_VIEW:
        return start, max(now, start + _FIRST_WIDTH / live.model.omega_m)
    return start, now


def limits_round(view: str, values: np.ndarray) -> Span:
    """Of the upright axis of a trace, which is a key of TRACES."""
    if view == "s":
        lowest = min(values.min(), LARGEST_S)
        highest = min(values.max(), LARGEST_S)
        if highest == 0:
            highest = 1
        return lowest / _ROOM_ROUND_S, highest * _ROOM_ROUND_S
    if view == "heat":
        values = np.append(values, 0)  # so that a rate can be seen to vanish
    low, high = _in_notches(values, TRACES[view].finest_notch)
    if view == "m":
        low = max(low, 0)  # it is drawn as a filled area, which must not reach below 0
    return low, high


def anchor_of(view: str, limits: Span, setpoint: float) -> float | None:
    """The value that is sure of a tick: the setpoint of a, or about the lowest s on a log axis."""
    low, _ = limits
    if view == "s" and low > 0:
        return rounded(low * _ROOM_ROUND_S, digits=1)
    return setpoint if view == "a" else None


def _in_notches(values: np.ndarray, finest_notch: float) -> Span:
    """Limits that hold every value. They are multiples of a power of two, so that they seldom move."""
    power = math.ceil(math.log2(np.ptp(values) / _MOST_NOTCHES + _TINY))
    notch = max(2.0**power, finest_notch)
    low = math.floor(values.min() / notch - _CLEARANCE)
    high = math.ceil(values.max() / notch + _CLEARANCE)
    return low * notch, high * notch
