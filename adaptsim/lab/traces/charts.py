"""What the chart of one trace holds: a quantity against time, and the curves to compare it with.

`bench.live` is the lab's simulation of many walkers, which are copies of the model. Its curve is thick and
solid. Three things can be drawn with it: the ghost, an earlier run that was pinned, as a thin line; the
solver's exact response, as beads, unless the bench "is blind"; and the measured activity of a recording
(`live.played`), as dots. A `view` is a key of TRACES. 1 / omega_a is the time in which the activity responds.
"""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from adaptsim.draw.chart import GREY, Chart, Series, Span
from adaptsim.draw.plot_parts.ruling import RuledChart
from adaptsim.lab.bench import Bench
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.history import Sample
from adaptsim.lab.live_response import LiveResponse
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures import colours
from adaptsim.lab.traces.guides import adaptation_time_mark, without_adaptation
from adaptsim.lab.traces.kinds import TRACES, Trace, column_of
from adaptsim.lab.traces.limits import anchor_of, limits_round, time_window

_NOISY_START = 5  # times 1 / omega_a; the heat rates before that are mostly noise
_AMOUNTS = ("s", "m")  # alone, these are drawn as filled areas, whose edge is finer than a solid line


def trace_chart(bench: Bench, view: str, *, with_ghost: bool = True, with_exact: bool = True) -> Chart:
    """Its series are in the order of drawing, so that each covers those before it."""
    live = bench.live
    trace = TRACES[view]
    window = time_window(live)
    samples = _samples_in(window, live, view)
    ghost = bench.ghost if with_ghost else None
    behind = []
    if view == "a":
        behind.append(Series("setpoint", window, [live.ensemble.model.a0] * 2, "rule", GREY))
        behind += _data_series(live, window)
    if ghost:
        behind.append(_ghost_series(ghost, live, trace))
    elif view == "a" and with_exact:
        behind += _guides(bench, samples)
    in_front = _exact_series(bench, view) if with_exact else []

    values = column_of(samples, trace.field)
    is_alone = not (behind or in_front)
    style = "filled" if is_alone and view in _AMOUNTS else "solid"
    label = "" if is_alone else "simulated"
    if ghost:
        label = ghost.contrast(live).now
    own = Series(label, column_of(samples, "time"), values, style, trace.colour, name=trace.symbol)
    series = [*behind, own, *in_front]

    start, _ = window
    in_view = [np.asarray(each.y)[np.asarray(each.x) >= start] for each in series]
    limits = bench.held_axes.get(view) or limits_round(view, np.concatenate([*in_view, values[-1:]]))
    y_log = view == "s" and limits[0] > 0
    anchor = anchor_of(view, limits, live.ensemble.model.a0)
    chart = RuledChart(
        "", "time", trace.symbol, series, y_log=y_log, x_span=window, y_span=limits, anchor=anchor
    )
    if live.response and bench.ghost and _stretch(bench.ghost, live) != 1:
        return _in_cycles(chart, window, live.response)
    return chart


def _samples_in(window: Span, live: LiveRun, view: str) -> list[Sample]:
    """The samples to draw. The heat leaves out its noisy start, once there is something later to show."""
    start, _ = window
    history = list(live.history)
    first_inside = bisect_left(history, start, key=lambda sample: sample.time)
    samples = history[max(first_inside - 1, 0) :]  # with one more, so that the line reaches the edge
    calm_from = live.began + _NOISY_START / live.ensemble.model.omega_a
    if view == "heat" and samples[-1].time > calm_from:
        return [sample for sample in samples if sample.time > calm_from]
    return samples


def _guides(bench: Bench, samples: list[Sample]) -> list[Series]:
    """What m does to a sine is shown only where a lesson plots m beside a."""
    response = bench.live.response
    if response is None:
        return []
    guides = adaptation_time_mark(response, samples)
    if bench.traces and "m" in bench.traces:
        guides += without_adaptation(response, samples)
    return guides


def _ghost_series(ghost: Ghost, live: LiveRun, trace: Trace) -> Series:
    """The ghost's trace, shifted in time so that its stimulus or last change lines up with the live run's."""
    since_onset = column_of(ghost.history, "time") - ghost.onset
    time = live.onset + _stretch(ghost, live) * since_onset
    label = ghost.contrast(live).before
    return Series(label, time, column_of(ghost.history, trace.field), "line", colours.GHOST)


def _stretch(ghost: Ghost, live: LiveRun) -> float:
    """The factor on the ghost's times. Two sines are compared cycle by cycle, whatever their periods."""
    if ghost.stimulus and live.response and ghost.stimulus.shape == live.response.shape.shape == "sine":
        return live.response.shape.period / ghost.stimulus.period
    return 1.0


def _in_cycles(chart: Chart, window: Span, response: LiveResponse) -> Chart:
    """The same chart, with time counted in periods of the stimulus."""
    period = response.shape.period
    series = [replace(each, x=(np.asarray(each.x) - response.began) / period) for each in chart.series]
    start, end = window
    span = ((start - response.began) / period, (end - response.began) / period)
    return replace(chart, x_label="time in cycles", series=series, x_span=span)


def _data_series(live: LiveRun, window: Span) -> list[Series]:
    """The measured activity of a recording: one series, or none if no measurement lies in the window."""
    if not (live.played and live.played.activity):
        return []
    start, end = window
    time, activity = live.played.data
    inside = (start <= time) & (time <= end)
    if not inside.any():
        return []
    return [Series("data", time[inside], activity[inside], "dots", colours.MARKED)]


def _exact_series(bench: Bench, view: str) -> list[Series]:
    """One series, or none if the solver has no course of this quantity."""
    course = bench.exact.course
    response = bench.live.response
    if bench.is_blind or course is None or response is None or view not in ("a", "m"):
        return []
    values = course.curves()[TRACES[view].field].value
    return [Series("exact", course.time + response.began, values, "beads", colours.EXACT, name="exact")]
