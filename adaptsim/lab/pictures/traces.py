"""The lab's traces against time."""

import math

import numpy as np

from adaptsim.draw.chart import GREY, Chart, Series, Span
from adaptsim.experiments.course.result import TimeCourse
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.live_run import LiveRun, Sample

# For each view: the field of a sample, its label and its colour.
TRACES = {
    "s": ("s", "s", 1),
    "a": ("mean_a", "<a>", 0),
    "m": ("mean_m", "<m>", 2),
    "heat": ("heat_rate", "heat", 3),
}
_SAMPLES = 260


def trace_chart(live: LiveRun, view: str, ghost: Ghost | None, exact: TimeCourse | None) -> Chart:
    """`exact` is the course of the response that `live` is measuring."""
    (name, label, colour), model, history = TRACES[view], live.ensemble.model, live.history
    column, (start, end) = Sample._fields.index(name), _window(live)
    recent = np.array([sample for sample in history if sample.time >= start - (end - start) / 20])
    if view == "heat" and recent[-1, 0] > (
        start_up := live.began + 5 / model.omega_a
    ):  # the first rates are mostly noise
        recent = recent[recent[:, 0] > start_up]
    series, time, values = [], recent[:, 0], recent[:, column]
    if view == "a":
        series.append(Series("setpoint", (start, end), [model.a0] * 2, "dashed", GREY))
    if ghost:  # its last change is lined up with this run's
        pinned = np.array(ghost.history)
        series.append(
            Series("ghost", pinned[:, 0] - ghost.changed_at + live.changed_at, pinned[:, column], "dashed", 4)
        )
    measured = live.played.data if view == "a" and live.played and live.played.activity else None
    if measured is not None and (in_view := measured[:, (measured[0] >= start) & (measured[0] <= end)]).size:
        series.append(Series("data", in_view[0], in_view[1], "dots", 3))  # first, or they hide the line
    source = "stimulus" if view == "s" else "walkers"
    series.append(
        Series(
            source if ghost or exact or measured is not None else "", time, values, colour=colour, name=label
        )
    )
    if exact and live.response and view in ("a", "m"):  # dashed, so that the walkers' line shows through
        when = exact.time + live.response.began
        series.append(Series("exact", when, exact.curves()[name].value, "dashed", 1, name="exact"))
    drawn = np.concatenate(
        [np.asarray(each.y)[np.asarray(each.x) >= start] for each in series] + [values[-1:]]
    )
    if view == "s":
        span: Span = min(drawn.min(), 1e300) / 1.5, (min(drawn.max(), 1e300) or 1) * 1.5
    else:
        span = _in_notches(
            np.append(drawn, 0) if view == "heat" else drawn, {"a": 0.01, "m": 0.05}.get(view, 1e-15)
        )
    return Chart("", "t", label, series, y_log=view == "s" and span[0] > 0, x_span=(start, end), y_span=span)


def _window(live: LiveRun) -> Span:
    """The recent past. A recording or a measured response gets the whole width, and then shrinks."""
    history, response = live.history, live.response
    start, now = history[max(len(history) - _SAMPLES, 0)].time, history[-1].time
    if (played := live.played) and (live.stimulus is played or played.time[-1] > (start + now) / 2):
        begin = played.time[0] if len(history) < (history.maxlen or 0) else history[0].time
        return begin, max(now, played.time[-1] if begin == played.time[0] else now)
    if response and (not response.finished or response.began + response.duration > (start + now) / 2):
        return response.began - response.duration / 8, max(now, response.began + response.duration)
    return start, max(now, start + 30 / live.model.omega_m) if len(history) < _SAMPLES else now


def _in_notches(values: np.ndarray, least: float) -> Span:
    """Limits that hold every value, and move only now and then, so that the axes hold still."""
    notch = max(2.0 ** math.ceil(math.log2(np.ptp(values) / 6 + 1e-300)), 2 * least)
    return (math.floor(values.min() / notch - 0.1) * notch, math.ceil(values.max() / notch + 0.1) * notch)
