"""The panels beside the lab's dish, on the one cell that is followed, C: its a, its m, and its path close up.

A cell runs straight, and now and then *tumbles* to a new heading: the more often, the higher its activity a.
Its methylation m lies between 0 and the limit m0. `dish.path` holds the moments of its recent past.
"""

import math

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Series, Span
from adaptsim.draw.lines import Path, draw_guides
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot import Plot
from adaptsim.draw.plot_parts.ruling import RuledChart
from adaptsim.lab.live_dish import LiveDish, Moment
from adaptsim.lab.pictures import colours

_CELL = colours.MARKED
_RUNS_DRAWN = 4  # more would tangle
_FLATTEST_M_AXIS = 0.01

# In characters.
_ROWS_FOR_THREE_PANELS = 27
_ROWS_ABOVE_A = 3  # its heading, and the tumbles with theirs
_LABEL_COLUMNS = 4
_LEAST_SIDE = 3  # of a close-up


def draw_one_cell(canvas: Canvas, dish: LiveDish, palette: Palette) -> None:
    """With room for only two panels, the second is m, or in even food, where m is idle, the path."""
    height, width = canvas.glyphs.shape
    if height >= _ROWS_FOR_THREE_PANELS:
        lower_panels = [_draw_methylation, _draw_close_up]
    elif dish.swimming.gradient == 0:
        lower_panels = [_draw_close_up]
    else:
        lower_panels = [_draw_methylation]
    rows = (height - 1) // (len(lower_panels) + 1)
    top = height - rows * len(lower_panels)
    _draw_activity(canvas.part(0, 0, width, top), dish, palette)
    for index, draw in enumerate(lower_panels):
        draw(canvas.part(0, top + index * rows, width, rows), dish, palette)


def last_runs(dish: LiveDish) -> list[Moment]:
    """The end of the path, from a tumble on."""
    path = list(dish.path)
    tumbles = [index for index, moment in enumerate(path) if moment.tumbled]
    if len(tumbles) < _RUNS_DRAWN:
        return path
    return path[tumbles[-_RUNS_DRAWN] :]


def mark(layer: Canvas, across: float, up: float, glyph: str, ink: int) -> None:
    """`across` and `up` run from 0 to 1."""
    rows, columns = layer.glyphs.shape
    column = min(int(across * columns), columns - 1)
    row = rows - 1 - int(up * rows)
    layer.write(column, min(max(row, 0), rows - 1), glyph, ink)


def _draw_close_up(canvas: Canvas, dish: LiveDish, palette: Palette) -> None:
    """The last runs, as large as they fit, and with their true angles."""
    ink = palette.ink(_CELL)
    canvas.write(1, 0, "path of C, zoomed", ink)
    height, width = canvas.glyphs.shape
    area = canvas.part(1, 1, width - 1, height)
    rows, columns = area.glyphs.shape
    if min(rows, columns) < _LEAST_SIDE:
        return
    moments = last_runs(dish)
    places = np.array([(moment.x, moment.y) for moment in moments])  # shape (moments, 2)
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    size = np.array([columns, 2 * rows])  # in widths of a character, which is twice as high as it is wide
    usual_run = dish.swimming.swim_speed / dish.swimming.tumble_rate
    extent = np.maximum(np.ptp(places, axis=0), min(usual_run, dish.swimming.radius))
    magnification = ((size - 1) / extent).min()
    across, up = (0.5 + (places - middle) * magnification / size).T
    area.paste(draw_guides([Path(Series("", [], [], colour=_CELL), across, up)], columns, rows, palette))
    for index, moment in enumerate(moments):
        if moment.tumbled:
            mark(area, across[index], up[index], palette.marker(_CELL), ink)
    mark(area, across[-1], up[-1], "C", ink)


def _times(dish: LiveDish) -> np.ndarray:
    """Of the moments of the path, with 0 for now."""
    return np.array([moment.time for moment in dish.path]) - dish.path[-1].time


def _draw_activity(canvas: Canvas, dish: LiveDish, palette: Palette) -> None:
    """Under a row of the tumbles, which shares its axis of time."""
    height, width = canvas.glyphs.shape
    time = _times(dish)
    of_a = Series("", time, [moment.a for moment in dish.path], colour=colours.ACTIVITY)
    canvas.write(1, 0, "tumbles of C", palette.ink(_CELL))
    canvas.write(1, 2, "activity of C", palette.ink(colours.ACTIVITY))
    plot = _draw_trace(canvas.part(0, _ROWS_ABOVE_A, width, height), [of_a], (0, 1), dish.window, palette)
    if plot is None:
        return
    for tumble_time in time[[moment.tumbled for moment in dish.path]]:
        column = plot.left + plot.column_at(float(plot.x.fraction(tumble_time)))
        canvas.write(column, 1, palette.marker(_CELL), palette.ink(_CELL))


def _draw_methylation(canvas: Canvas, dish: LiveDish, palette: Palette) -> None:
    height, width = canvas.glyphs.shape
    m = np.array([moment.m for moment in dish.path])
    wall = dish.model.m0
    span = _m_span(m, wall)
    series = [Series("", _times(dish), m, colour=colours.METHYLATION)]
    title = "methylation of C"
    if span[1] >= wall:
        series.insert(0, Series("", [-dish.window, 0], [wall, wall], "dashed", GREY))
        title = f"m of C, limit {wall:g}"
    canvas.write(1, 0, title, palette.ink(colours.METHYLATION))
    _draw_trace(canvas.part(0, 1, width, height), series, span, dish.window, palette)


def _draw_trace(
    canvas: Canvas, series: list[Series], span: Span, window: float, palette: Palette
) -> Plot | None:
    """Against the time until now. The top of the span lies level with its label. None if there is no room."""
    height, width = canvas.glyphs.shape
    if height < 2:
        return None
    _, high = span
    chart = RuledChart("", "now", "", series, x_span=(-window, 0), y_span=span, anchor=high, bounds=span)
    plot = Plot(chart, width, height, palette, margin=_LABEL_COLUMNS, live=True)
    canvas.paste(plot.frame())
    return plot


def _m_span(m: np.ndarray, wall: float) -> Span:
    """Limits in halves, so that they seldom move. They are 1 apart or more, where the walls allow it."""
    half_above = math.ceil(2 * m.max()) / 2
    half_below = math.floor(2 * m.min()) / 2
    high = min(half_above, max(wall, m.max()))
    low = min(half_below, max(high - 1, 0))
    return low, max(high, low + _FLATTEST_M_AXIS)
