"""The lab's traces: plots against time of the stimulus s, the means <a> and <m>, and the heat rate.

The means of the activity a and the methylation m are over the walkers, the simulated copies of the model.
`live.history` has one `Sample` of them for each frame. Three things can be drawn with them: the ghost, an
earlier run that was pinned; the solver's exact response, unless the lab "is blind"; and the measured activity
of a recording (`live.played`). 1 / omega_a is the time in which a responds, and 1 / omega_m sets that in
which m adapts. The bench holds the lab's state.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Series, Span
from adaptsim.draw.plot import Plot
from adaptsim.experiments.course.result import TimeCourse
from adaptsim.lab.bench import Bench
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.history import MOST_SAMPLES, Sample
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures import colours
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import LARGEST_S


class Trace(NamedTuple):
    """What one trace shows."""

    field: str  # of a Sample
    label: str
    colour: int
    share: int  # of the height, when the traces are stacked
    finest_notch: float = 0.0  # of its axis; this keeps mere noise from filling the picture


TRACES = {
    "s": Trace("s", "s", colours.STIMULUS, share=2),
    "a": Trace("mean_a", "<a>", colours.ACTIVITY, share=5, finest_notch=0.02),
    "m": Trace("mean_m", "<m>", colours.METHYLATION, share=3, finest_notch=0.1),
    "heat": Trace("heat_rate", "heat", colours.HEAT, share=3, finest_notch=2e-15),
}

# The axis of time.
_FRAMES_IN_VIEW = 260  # 13 seconds
_FIRST_WIDTH = 30  # times 1 / omega_m, until there are that many frames
_LEAD_IN = 1 / 8  # of a response's duration: the rest before it that is shown too
_OVERHANG = 20  # a line begins one part in this many before the axis, so that it reaches the edge
_NOISY_START = 5  # times 1 / omega_a; the heat rates before that are mostly noise

# The upright axis. Its limits are whole multiples of a step, the notch.
_ROOM_ROUND_S = 1.5  # a factor, above and below
_MOST_NOTCHES = 6  # that the values may span
_CLEARANCE = 0.1  # notches, between a value and a limit
_TINY = 1e-300  # keeps a logarithm finite

_LABEL_COLUMNS = 6  # the same for all traces, so that their axes line up
_TOO_NARROW_FOR_THAT = 30  # columns
_TOO_LOW_FOR_HEAT = 28  # rows of a stack


def draw_trace(
    bench: Bench, view: str, width: int, height: int, *, live: bool = False, legend: bool = True
) -> Canvas:
    """`view` is a key of TRACES. A `live` picture is drawn in every frame, and so by the faster method."""
    exact = None if bench.is_blind else bench.exact.course
    chart = trace_chart(bench.live, view, bench.ghost, exact)
    if not legend:
        chart = replace(chart, series=[replace(each, label="") for each in chart.series])
    margin = _LABEL_COLUMNS if width > _TOO_NARROW_FOR_THAT else 0
    return Plot(chart, width, height, bench.palette, margin=margin, live=live).frame()


def draw_stacked_traces(bench: Bench, width: int, height: int) -> Canvas:
    canvas = Canvas.blank(width, height)
    views = [view for view in TRACES if view != "heat" or height > _TOO_LOW_FOR_HEAT]
    all_shares = sum(TRACES[view].share for view in views)
    top = 0
    for view in views:
        fair_rows = max(round(TRACES[view].share * height / all_shares), 2)
        rows_left = height - top
        rows = rows_left if view == views[-1] else min(fair_rows, rows_left)
        if rows > 1:
            picture = draw_trace(bench, view, width, rows, live=True, legend=view == "a")
            canvas.part(0, top, width, rows).paste(picture)
        top += rows
    return canvas


def trace_chart(live: LiveRun, view: str, ghost: Ghost | None, exact: TimeCourse | None) -> Chart:
    """`exact` is the course of the response that `live` is measuring."""
    trace = TRACES[view]
    window = _window(live)
    measured = live.played if view == "a" and live.played and live.played.activity else None
    series = []
    if view == "a":
        series.append(Series("setpoint", window, [live.ensemble.model.a0] * 2, "dashed", GREY))
    if ghost:
        series.append(_ghost_series(ghost, trace, live.changed_at))
    if measured:  # before the walkers, or the dots would hide their line
        series += _data_series(measured, window)

    samples = _samples_in(window, live, view)
    values = _column(samples, trace.field)
    source = "stimulus" if view == "s" else "walkers"
    legend = source if ghost or exact or measured else ""
    series.append(Series(legend, _column(samples, "time"), values, colour=trace.colour, name=trace.label))
    if exact and live.response and view in ("a", "m"):
        series.append(_exact_series(exact, trace, live.response.began))

    start, _ = window
    in_view = [np.asarray(each.y)[np.asarray(each.x) >= start] for each in series]
    limits = _limits(view, np.concatenate([*in_view, values[-1:]]))
    y_log = view == "s" and limits[0] > 0
    return Chart("", "t", trace.label, series, y_log=y_log, x_span=window, y_span=limits)


def _column(samples: list[Sample], field: str) -> np.ndarray:
    return np.array([getattr(sample, field) for sample in samples])


def _samples_in(window: Span, live: LiveRun, view: str) -> list[Sample]:
    """The samples to draw. The heat leaves out its noisy start, once there is something later to show."""
    start, end = window
    earliest = start - (end - start) / _OVERHANG
    samples = [sample for sample in live.history if sample.time >= earliest]
    calm_from = live.began + _NOISY_START / live.ensemble.model.omega_a
    if view == "heat" and samples[-1].time > calm_from:
        return [sample for sample in samples if sample.time > calm_from]
    return samples


def _ghost_series(ghost: Ghost, trace: Trace, changed_at: float) -> Series:
    """The ghost's trace, shifted in time so that its last change lines up with that of the live run."""
    time = _column(ghost.history, "time") - ghost.changed_at + changed_at
    return Series("ghost", time, _column(ghost.history, trace.field), "dashed", colours.GHOST)


def _data_series(recording: Recording, window: Span) -> list[Series]:
    """One series, or none if no measurement lies in the window."""
    start, end = window
    time, activity = recording.data
    inside = (start <= time) & (time <= end)
    if not inside.any():
        return []
    return [Series("data", time[inside], activity[inside], "dots", colours.MARKED)]


def _exact_series(exact: TimeCourse, trace: Trace, began: float) -> Series:
    """Dashed, so that the line of the walkers shows through."""
    values = exact.curves()[trace.field].value
    return Series("exact", exact.time + began, values, "dashed", colours.THEORY_OVER_A_TRACE, name="exact")


def _window(live: LiveRun) -> Span:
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


def _limits(view: str, values: np.ndarray) -> Span:
    if view == "s":
        lowest = min(values.min(), LARGEST_S)
        highest = min(values.max(), LARGEST_S)
        if highest == 0:
            highest = 1
        return lowest / _ROOM_ROUND_S, highest * _ROOM_ROUND_S
    if view == "heat":
        values = np.append(values, 0)  # so that a rate can be seen to vanish
    return _in_notches(values, TRACES[view].finest_notch)


def _in_notches(values: np.ndarray, finest_notch: float) -> Span:
    """Limits that hold every value. They are multiples of a power of two, so that they seldom move."""
    power = math.ceil(math.log2(np.ptp(values) / _MOST_NOTCHES + _TINY))
    notch = max(2.0**power, finest_notch)
    low = math.floor(values.min() / notch - _CLEARANCE)
    high = math.ceil(values.max() / notch + _CLEARANCE)
    return low * notch, high * notch
