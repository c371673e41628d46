"""Drawing traces one above the other, over one axis of time. One of them gets most of the room.

    stimulus s (log axis)
     60┤    ████████████
    activity <a>  ▄▄▄ simulated  ● exact           the heading, with the key of the curves
    0.5┤▀▀▀█      ▄▄▀▀▀▀
       │   █▄▄▀▀▀▀
       └───1───2───3── time

charts.py says what is in each. A `view` is a key of TRACES, and the bench holds the lab's state.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from adaptsim.base.digits import rounded
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Chart, Series
from adaptsim.draw.lines import Path, draw_guides
from adaptsim.draw.palette import DEFAULT, Palette
from adaptsim.draw.plot import Plot
from adaptsim.draw.plot_parts.layout import Layout
from adaptsim.draw.scale import tick_label
from adaptsim.lab.bench import Bench
from adaptsim.lab.traces.charts import trace_chart
from adaptsim.lab.traces.kinds import TRACES

LABEL_COLUMNS = 6  # the same for all traces, so that their axes line up
_TOO_NARROW_FOR_THAT = 30  # columns
_TOO_NARROW_FOR_EXACT = 40  # its beads would hide much of so short a line

# Rows, with the heading.
_TOO_LOW_FOR_HEAT = 28
_TOO_LOW_FOR_A_HEADING = 7
_LEAST_ROWS = 3  # of a trace in a stack
_SHARE_OF_A_MINOR_TRACE = 0.21  # so that beside two of them, the main one still has more than half
_SHARE_OF_ALL_MINOR_TRACES = 0.5
_ROWS_OF_A_FULL_AXIS = 2  # its line and its labels

_BLACK = 0x000000

# The key.
_SAMPLE_COLUMNS = 3
_LEVEL_OF_A_SAMPLE = 0.4  # of its cell: about the middle of the letters beside it
_GAP = 2


class _KeyEntry(NamedTuple):
    """A series, and where its sample stands in the heading."""

    series: Series
    column: int
    row: int


def usual_traces(height: int) -> list[str]:
    return ["a", "s", "m", "heat"] if height > _TOO_LOW_FOR_HEAT else ["a", "s", "m"]


def draw_small_trace(bench: Bench, view: str, width: int, height: int) -> Canvas:
    """One of those beside the large picture. The smallest have only their symbol for a heading."""
    if height > _TOO_LOW_FOR_A_HEADING:
        return draw_stack(bench, [view], width, height)
    chart = trace_chart(bench, view, with_exact=False)
    if chart.y_log:
        chart = replace(chart, y_label=f"{chart.y_label} (log)")
    if chart.x_label == "time":
        chart = replace(chart, x_label="t")
    return Plot(chart, width, height, bench.palette, margin=_margin(width), live=True).frame()


def draw_stack(bench: Bench, views: Sequence[str], width: int, height: int) -> Canvas:
    """The first of the `views` is the main one. Only that has other curves to be compared with."""
    main, *minor = views
    if height <= _LEAST_ROWS * len(views):
        minor = []
    share = min(_SHARE_OF_A_MINOR_TRACE, _SHARE_OF_ALL_MINOR_TRACES / max(len(minor), 1))
    rows_of = dict.fromkeys(minor, max(round(share * height), _LEAST_ROWS))
    rows_of[main] = height - 1 - sum(rows_of.values())  # a row is left for the axis of time

    canvas = Canvas.blank(width, height)
    stacked = [view for view in TRACES if view in rows_of]
    top = 0
    for view in stacked:
        with_exact = view == main and width > _TOO_NARROW_FOR_EXACT
        chart = trace_chart(bench, view, with_ghost=view == main, with_exact=with_exact)
        is_last = view == stacked[-1]
        rows = height - top if is_last else rows_of[view]
        heading = _heading(bench, view, chart)
        place = canvas.part(0, top, width, rows)
        draw_panel(place, chart, heading, TRACES[view].colour, bench.palette, with_x_axis=is_last)
        top += rows
    return canvas


def _heading(bench: Bench, view: str, chart: Chart) -> str:
    words = TRACES[view].words
    response = bench.live.response
    if view == "s" and response:
        words += f": a {response.shape.shape}"
        if response.shape.shape == "sine":
            words += f" of period {response.shape.period:g}"
    if chart.y_log:
        words += " (log axis)"
    return words


def draw_panel(
    place: Canvas, chart: Chart, heading: str, colour: int, palette: Palette, *, with_x_axis: bool = True
) -> None:
    """A chart under a heading in this colour, which the key of its series follows."""
    height, width = place.glyphs.shape
    key = _arranged_key(chart.series, len(heading) + _GAP, width)
    key_rows = key[-1].row + 1 if key else 1
    rows = height - key_rows
    if rows < 1:
        return
    plot = _bare_plot(chart, width, rows, palette, with_x_axis=with_x_axis)
    # A full plot begins with a row for its own heading, which gives way to ours.
    below = place.part(0, key_rows - plot.top, width, rows + plot.top)
    picture = plot.frame()
    if chart.y_label == TRACES["s"].symbol:
        _write_levels(plot.area(picture), plot, palette.ink(colour))
    below.paste(picture.part(0, 0, width, rows + plot.top))
    place.glyphs[:key_rows] = " "
    place.write(0, 0, heading, palette.ink(colour))
    for entry in key:
        _draw_key_entry(place, entry, palette)


def _write_levels(area: Canvas, plot: Plot, ink: int) -> None:
    """The value of s over each stretch in which it stands still, since a low plot cannot show a small one."""
    series = plot.chart.series[-1]
    columns = plot.x.fraction(series.x).clip(0, 1) * plot.columns
    for level, run in groupby(zip(series.y, columns, strict=True), key=lambda point: point[0]):
        covered = [column for _, column in run]
        if covered[-1] - covered[0] < 1:  # as all along a ramp or a sine
            continue
        number = tick_label(rounded(level, digits=3))
        fitting = [text for text in (f"s = {number}", number) if len(text) <= covered[-1] - covered[0]]
        if not fitting:
            continue
        text = fitting[0]
        left = round((covered[0] + covered[-1] - len(text)) / 2)
        row = plot.row_at(float(plot.y.fraction(level).clip(0, 1)))
        if row > 0:
            area.write(left, row - 1, text, ink)
        else:
            _write_on_colour(area.part(left, 1, len(text), 1), text, ink)


def _write_on_colour(place: Canvas, text: str, colour: int) -> None:
    """So that it cuts no hole in a filled area."""
    place.write(0, 0, text, colour)
    if colour != DEFAULT:
        place.paper[:] = colour
        place.ink[:] = _BLACK


def _bare_plot(chart: Chart, width: int, rows: int, palette: Palette, *, with_x_axis: bool) -> Plot:
    """Without a legend, and so high that its area fills these rows: with its x axis, or before that."""
    chart = replace(chart, series=[replace(each, label="") for each in chart.series])
    margin = _margin(width)
    full_height = 1 + rows if with_x_axis else 1 + rows + _ROWS_OF_A_FULL_AXIS
    if not Layout(chart, width, full_height, margin, legend_rows=0).is_compact:
        return Plot(chart, width, full_height, palette, margin=margin, live=True)
    compact_height = rows if with_x_axis else rows + 1
    return Plot(replace(chart, y_label=""), width, compact_height, palette, margin=margin, live=True)


def _margin(width: int) -> int:
    return LABEL_COLUMNS if width > _TOO_NARROW_FOR_THAT else 0


def _arranged_key(series: list[Series], column: int, width: int) -> list[_KeyEntry]:
    """From this column on, as words are set in a paragraph. The solid line comes first."""
    labelled = [each for each in reversed(series) if each.label]
    labelled.sort(key=lambda each: each.style != "solid")
    entries = []
    row = 0
    for each in labelled:
        sample_columns = 1 if each.style == "beads" else _SAMPLE_COLUMNS
        size = sample_columns + 1 + len(each.label)
        if column + size > width:
            column = 0
            row += 1
        entries.append(_KeyEntry(each, column, row))
        column += size + _GAP
    return entries


def _draw_key_entry(place: Canvas, entry: _KeyEntry, palette: Palette) -> None:
    """The sample is a short piece of the series' own line, so it cannot look different."""
    series, column, row = entry
    level = Path(series, np.linspace(0, 1, _SAMPLE_COLUMNS), np.full(_SAMPLE_COLUMNS, _LEVEL_OF_A_SAMPLE))
    sample = "".join(draw_guides([level], _SAMPLE_COLUMNS, 1, palette).glyphs[0]).strip()
    place.write(column, row, f"{sample} {series.label}", palette.ink(series.colour))
