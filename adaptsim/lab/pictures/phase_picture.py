"""The lab's histograms of the walkers. Each character holds two pixels, one above the other.

A walker is one simulated copy of the model: one receptor ("unit"), a pair, or an array of more. Each unit has
an activity a and a methylation m, which walls keep in range. A plane has two of these as its axes.
phase_layers.py draws the lines over it, such as the ghost, the outline of an earlier run. Two more switches
are handled here: "marginals" adds bars for the histogram of each axis alone, and "zoom" fits the axes to the
cloud of walkers. The key is the scale of colours.
"""

from typing import NamedTuple

import numpy as np

from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Span
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot import Plot
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures import colours
from adaptsim.lab.pictures.array_map import draw_map
from adaptsim.lab.pictures.phase_layers import (
    Backdrop,
    Layers,
    Plane,
    draw_trail,
    variable_of,
    walls_of,
    widths_text,
)
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import PAIR_PLANES, covering_span

_MOST_BINS = 2000  # that a histogram may have along one axis

# A zoomed view, in shares of the cloud's extent. It follows only a large move, so that the axes hold still.
_ZOOM_MARGIN = 0.08
_MOVE_TO_FOLLOW = 0.2

# In characters.
_KEY_COLUMNS = 5
_TALLEST_KEY = 12
_ROWS_ROUND_THE_KEY = 4
_LEAST_COLUMNS = 4
_TOO_NARROW_FOR_WIDTHS = 42
_ROWS_FOR_THICK_BARS = 14

# A character of a bar, filled by 0 to 8 eighths.
_EIGHTHS = 8
_RISING = " ▁▂▃▄▅▆▇█"
_RISING_ASCII = " ___--==#"
_LYING = " ▏▎▍▌▋▊▉█"
_LYING_ASCII = " ...::==#"


class _Margins(NamedTuple):
    """The rows above a plane, and the columns beside it, that the bars of its marginals take."""

    top: int
    right: int


class _Drawn(NamedTuple):
    """A plot, and the backdrop that it was made for."""

    backdrop: Backdrop
    plot: Plot


class PhasePicture:
    """The histogram of one unit, the planes of a pair, or an array's pooled histogram beside its map.

    From one frame to the next it keeps the axes and overlays of each plane, and the zoom.
    """

    def __init__(self) -> None:
        self._drawn: dict[Plane, _Drawn] = {}
        self._zoom: dict[str, Span] = {}  # of "a" and of "m"

    def draw(self, live: LiveRun, width: int, height: int, layers: Layers, like_only: bool = False) -> Canvas:
        """With `like_only`, a pair gets only the planes of like against like: a1-a2 and m1-m2."""
        canvas = Canvas.blank(width, height)
        ensemble = live.ensemble
        units = ensemble.model.units
        is_array = units > 2
        map_width = min(2 * width // 5, 2 * height) + 1 if is_array else 0  # square, or two fifths of all
        planes_width = max(width - map_width - _KEY_COLUMNS, _LEAST_COLUMNS)
        planes = canvas.part(0, 0, planes_width, height)

        if units == 2:
            for plane, place in _places_of_pair(planes, like_only).items():
                self._draw_plane(place, live, plane, layers)
            _draw_key(canvas, planes_width, "few", "many", layers.palette)  # each plane has its own peak
        else:
            counts = self._draw_plane(planes, live, Plane("m", "a"), layers)
            _draw_key(canvas, planes_width, "1", str(int(counts.max())), layers.palette)

        if is_array:
            draw_map(canvas.part(width - map_width + 1, 0, map_width - 1, height), ensemble, layers.palette)
        elif planes_width > _TOO_NARROW_FOR_WIDTHS:
            text = f" {widths_text(ensemble.a.std(), ensemble.m.std())} "
            if units == 2:
                canvas.write(0, 0, text)
            else:
                canvas.write(planes_width - len(text) - 2, _margins(layers, height).top, text)
        return canvas

    def _draw_plane(self, place: Canvas, live: LiveRun, plane: Plane, layers: Layers) -> np.ndarray:
        """Returns the counts of walkers, indexed by the pixels across and up."""
        ensemble = live.ensemble
        rows, columns = place.glyphs.shape
        margins = _margins(layers, rows)
        x_span = self._span(ensemble, variable_of(plane.x), layers)
        y_span = self._span(ensemble, variable_of(plane.y), layers)
        plot = self._plot(Backdrop(ensemble.model, plane, x_span, y_span, columns, rows, layers), margins)
        bins = (min(plot.columns, _MOST_BINS), min(2 * plot.rows, _MOST_BINS))
        counts = ensemble.histogram(plane.x, plane.y, bins, (x_span, y_span)).counts
        picture = plot.frame(counts)
        if "trail" in layers.overlays and live.trail:
            draw_trail(picture, plot, plane, live.trail)
        height, width = picture.glyphs.shape
        window = place.part(0, margins.top, width, height)
        if window.glyphs.shape == picture.glyphs.shape:  # else the place is too small for any plot
            window.paste(picture)
        if "marginals" in layers.overlays:
            _draw_marginals(place, plot, counts, margins)
        return counts

    def _plot(self, backdrop: Backdrop, margins: _Margins) -> Plot:
        """The axes and lines of a plane. Those of the frame before are used again if nothing has changed."""
        drawn = self._drawn.get(backdrop.plane)
        if drawn and drawn.backdrop == backdrop:
            return drawn.plot
        width = max(backdrop.columns - margins.right, 2)
        height = max(backdrop.rows - margins.top, 1)
        plot = Plot(backdrop.chart(), width, height, backdrop.layers.palette, live=True)
        self._drawn[backdrop.plane] = _Drawn(backdrop, plot)
        return plot

    def _span(self, ensemble: Ensemble, variable: str, layers: Layers) -> Span:
        """The range of the axis of "a" or "m": from wall to wall, or zoomed to the cloud and the ghost."""
        lower_wall, upper_wall = walls_of(variable, ensemble.model)
        if "zoom" not in layers.overlays:
            return lower_wall, upper_wall
        values = getattr(ensemble, variable).ravel()
        if layers.ghost:
            values = np.append(values, getattr(layers.ghost, variable))
        low, high = covering_span(values.clip(lower_wall, upper_wall), _ZOOM_MARGIN)
        old_low, old_high = self._zoom.get(variable, (0, 0))
        move = max(abs(low - old_low), abs(high - old_high))
        if move > _MOVE_TO_FOLLOW * (high - low):
            self._zoom[variable] = (low, high)
        low, high = self._zoom[variable]
        return max(low, lower_wall), min(high, upper_wall)


def _places_of_pair(canvas: Canvas, like_only: bool) -> dict[Plane, Canvas]:
    """Two planes to a row, under one line of text."""
    height, width = canvas.glyphs.shape
    planes = [Plane(x, y) for x, y in PAIR_PLANES]
    if like_only:
        planes = [plane for plane in planes if plane.compares_units]
    each_width = width // 2
    each_height = max((height - 1) // (len(planes) // 2), 1)
    places = {}
    for index, plane in enumerate(planes):
        row, column = divmod(index, 2)
        left = column * each_width
        top = 1 + row * each_height
        places[plane] = canvas.part(left, top, max(each_width - 1, 2), each_height)
    return places


def _draw_key(canvas: Canvas, left: int, lowest: str, highest: str, palette: Palette) -> None:
    height = min(len(canvas.glyphs) - _ROWS_ROUND_THE_KEY, _TALLEST_KEY)
    heatmap.upright_key(canvas.part(left + 1, 1, _KEY_COLUMNS - 1, height), lowest, highest, palette)
    canvas.write(left, 0, "count", palette.ink(GREY))


def _margins(layers: Layers, rows: int) -> _Margins:
    if "marginals" not in layers.overlays:
        return _Margins(top=0, right=0)
    if rows < _ROWS_FOR_THICK_BARS:
        return _Margins(top=1, right=3)
    return _Margins(top=2, right=6)


def _draw_marginals(place: Canvas, plot: Plot, counts: np.ndarray, margins: _Margins) -> None:
    """A bar above each column of the plot, and one beside each row."""
    palette = plot.palette
    above = place.part(plot.left, 0, plot.columns, margins.top)
    rising = _RISING_ASCII if palette.ascii else _RISING
    upright_bars = above.glyphs[::-1].T  # the same characters, indexed by [column, row from the bottom]
    _fill_bars(upright_bars, counts.sum(axis=1), rising)
    above.ink[:] = palette.ink(colours.MARGINALS)

    beside = place.part(plot.left + plot.columns + 1, margins.top + plot.top, margins.right, plot.rows)
    lying = _LYING_ASCII if palette.ascii else _LYING
    at_each_height = counts.sum(axis=0)  # one count for each pixel upwards
    in_each_row = at_each_height.reshape(-1, 2).sum(axis=1)  # two pixels to a row
    _fill_bars(beside.glyphs, in_each_row[::-1], lying)  # the rows of a canvas count downwards
    beside.ink[:] = palette.ink(colours.MARGINALS)


def _fill_bars(bars: np.ndarray, values: np.ndarray, glyphs: str) -> None:
    """bars[i] holds the characters of bar i, from its foot on. The largest value fills its bar."""
    count, length = bars.shape
    eighths = np.round(values / max(values.max(), 1) * _EIGHTHS * length).astype(int)
    eighths_before = _EIGHTHS * np.arange(length)
    # Shape (bars, characters): a character shows what is left of its bar after the characters before it.
    in_each_character = (eighths[:count, None] - eighths_before).clip(0, _EIGHTHS)
    bars[:] = np.array(list(glyphs))[in_each_character]
