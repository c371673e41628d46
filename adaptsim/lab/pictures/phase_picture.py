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
from adaptsim.draw.plot_parts.legend import Legend
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures import colours
from adaptsim.lab.pictures.array_map import draw_map, linked_variable
from adaptsim.lab.pictures.phase_layers import (
    Backdrop,
    Layers,
    Plane,
    draw_trail,
    in_words,
    legend_of,
    unlabelled,
    variable_of,
    walls_of,
    width_text,
)
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import PAIR_PLANES, covering_span

_MOST_BINS = 2000  # that a histogram may have along one axis

# A zoomed view, in shares of the cloud's extent. It follows only a large move, so that the axes hold still.
_ZOOM_MARGIN = 0.08
_MOVE_TO_FOLLOW = 0.2

# In characters.
_KEY_COLUMNS = 9
_TALLEST_KEY = 12
_ROWS_OF_WIDTHS = 4  # under the key, with a gap
_LOWEST_KEY = 3
_ROWS_OF_FOOTER = 2
_LEAST_COLUMNS = 4
_LEAST_ROWS = 4  # that the planes keep, however long the legend is
_ROWS_FOR_THICK_BARS = 14

# A character of a bar, filled by 0 to 8 eighths.
_EIGHTHS = 8
_RISING = " ▁▂▃▄▅▆▇█"
_RISING_ASCII = " ___--==#"
_LYING = " ▏▎▍▌▋▊▉█"
_LYING_ASCII = " ...::==#"

_COLOUR_OF = {"a": colours.ACTIVITY, "m": colours.METHYLATION}
_TITLE_OF_PAIR = "activity a, methylation m of receptors 1 and 2"


class _Margins(NamedTuple):
    """The rows above a plane, and the columns beside it, that the bars of its marginals take."""

    top: int
    right: int


class _Drawn(NamedTuple):
    """A plot, and the backdrop that it was made for."""

    backdrop: Backdrop
    plot: Plot


class _Explained(NamedTuple):
    """A legend, and the backdrop that it was made for."""

    backdrop: Backdrop
    legend: Legend


class PhasePicture:
    """The histogram of one unit, the planes of a pair, or an array's pooled histogram beside one array.

    From one frame to the next it keeps the axes and overlays of each plane, and the zoom.
    """

    def __init__(self) -> None:
        self._drawn: dict[Plane, _Drawn] = {}
        self._legend: _Explained | None = None
        self._zoom: dict[str, Span] = {}  # of "a" and of "m"

    def draw(self, live: LiveRun, width: int, height: int, layers: Layers, like_only: bool = False) -> Canvas:
        """With `like_only`, a pair gets only the planes of like against like: a1-a2 and m1-m2."""
        canvas = Canvas.blank(width, height)
        ensemble = live.ensemble
        units = ensemble.model.units
        is_array = units > 2
        map_width = min(2 * width // 5, 2 * height) + 1 if is_array else 0  # square, or two fifths of all
        first_plane = Plane("a1", "a2") if units == 2 and like_only else Plane("m", "a")
        has_footer = first_plane.compares_units  # two squares side by side are short of width, not of height
        key_width = 0 if has_footer else _KEY_COLUMNS
        planes_width = max(width - map_width - key_width, _LEAST_COLUMNS)
        legend_width = planes_width + key_width - 1
        legend = self._legend_of(self._backdrop(ensemble, first_plane, legend_width, height, layers))
        footer_height = _ROWS_OF_FOOTER if has_footer else 0
        planes_height = max(height - legend.rows - footer_height, _LEAST_ROWS)
        planes = canvas.part(0, 0, planes_width, planes_height)

        if units == 2:
            for plane, place in _places_of_pair(planes, like_only).items():
                self._draw_plane(place, live, plane, layers)
            canvas.write(0, 0, _TITLE_OF_PAIR)
        else:
            self._draw_plane(planes, live, first_plane, layers)
        if has_footer:
            _draw_footer(canvas.part(0, planes_height, width, footer_height), live, layers.palette)
        else:
            _draw_key(canvas.part(planes_width, 1, key_width, planes_height - 1), live, layers.palette)
        legend.draw_from(canvas.part(0, 0, legend_width, height), top=planes_height + footer_height)
        if is_array:
            span = self._close_span(ensemble, linked_variable(ensemble.model), layers)
            beside = canvas.part(width - map_width + 1, 0, map_width - 1, height)
            draw_map(beside, ensemble, span, layers.palette)
        return canvas

    def _backdrop(
        self, ensemble: Ensemble, plane: Plane, columns: int, rows: int, layers: Layers
    ) -> Backdrop:
        x_span = self._span(ensemble, variable_of(plane.x), layers)
        y_span = self._span(ensemble, variable_of(plane.y), layers)
        return Backdrop(ensemble.model, plane, x_span, y_span, columns, rows, layers)

    def _legend_of(self, backdrop: Backdrop) -> Legend:
        """That of the frame before is used again if nothing has changed."""
        if not self._legend or self._legend.backdrop != backdrop:
            legend = legend_of(backdrop.chart(), backdrop.layers, backdrop.columns, backdrop.rows)
            self._legend = _Explained(backdrop, legend)
        return self._legend.legend

    def _draw_plane(self, place: Canvas, live: LiveRun, plane: Plane, layers: Layers) -> None:
        ensemble = live.ensemble
        rows, columns = place.glyphs.shape
        margins = _margins(layers, rows)
        backdrop = self._backdrop(ensemble, plane, columns, rows, layers)
        plot = self._plot(backdrop, margins)
        bins = (min(plot.columns, _MOST_BINS), min(2 * plot.rows, _MOST_BINS))
        counts = ensemble.histogram(plane.x, plane.y, bins, (backdrop.x_span, backdrop.y_span)).counts
        picture = plot.frame(counts)
        if "trail" in layers.overlays and live.trail:
            draw_trail(picture, plot, plane, live.trail)
        height, width = picture.glyphs.shape
        window = place.part(0, margins.top, width, height)
        if window.glyphs.shape == picture.glyphs.shape:  # else the place is too small for any plot
            window.paste(picture)
        if backdrop.has_caption:
            caption = in_words(plane.x).center(plot.columns)
            place.write(plot.left, margins.top + plot.bottom + 2, caption)  # under the labels of the ticks
        if "marginals" in layers.overlays:
            _draw_marginals(place, plot, plane, counts, margins)

    def _plot(self, backdrop: Backdrop, margins: _Margins) -> Plot:
        """The axes and lines of a plane. Those of the frame before are used again if nothing has changed."""
        drawn = self._drawn.get(backdrop.plane)
        if drawn and drawn.backdrop == backdrop:
            return drawn.plot
        width = max(backdrop.columns - margins.right, 2)
        caption_rows = 1 if backdrop.has_caption else 0
        height = max(backdrop.rows - margins.top - caption_rows, 1)
        plot = Plot(unlabelled(backdrop.chart()), width, height, backdrop.layers.palette, live=True)
        self._drawn[backdrop.plane] = _Drawn(backdrop, plot)
        return plot

    def _span(self, ensemble: Ensemble, variable: str, layers: Layers) -> Span:
        """The range of the axis of "a" or "m": from wall to wall, unless it is zoomed or held."""
        if "zoom" in layers.overlays or variable in layers.held_axes:
            return self._close_span(ensemble, variable, layers)
        return walls_of(variable, ensemble.model)

    def _close_span(self, ensemble: Ensemble, variable: str, layers: Layers) -> Span:
        """The range that a lesson holds, or else one that fits the cloud and the ghost."""
        if variable in layers.held_axes:
            return layers.held_axes[variable]
        lower_wall, upper_wall = walls_of(variable, ensemble.model)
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


def _widths(live: LiveRun) -> list[str]:
    """In a and in m. They are the readout's estimates, so that the two agree."""
    found = live.estimates()
    return [f"{variable} {width_text(found[f'width_{variable}'])}" for variable in ("a", "m")]


def _draw_key(canvas: Canvas, live: LiveRun, palette: Palette) -> None:
    """The colours, and under them the cloud's widths if they fit.

    Each plane has its own peak, so the key has words and no numbers. The cursor reads the counts.
    """
    counted = {1: "walkers", 2: "pairs"}.get(live.model.units, "units")
    canvas.write(1, 0, counted, palette.ink(GREY))
    room = len(canvas.glyphs) - 1
    has_widths = room >= _LOWEST_KEY + _ROWS_OF_WIDTHS
    if has_widths:
        room -= _ROWS_OF_WIDTHS
    height = min(max(room, 0), _TALLEST_KEY)
    heatmap.upright_key(canvas.part(1, 1, _KEY_COLUMNS - 1, height), "few", "many", palette)
    if has_widths:
        canvas.write(1, height + 2, "widths", palette.ink(GREY))
        for row, text in enumerate(_widths(live), start=height + 3):
            canvas.write(1, row, text)


def _draw_footer(canvas: Canvas, live: LiveRun, palette: Palette) -> None:
    """What `_draw_key` says, in two rows under the planes of a pair."""
    before_key = "simulated pairs in each spot: few "
    canvas.write(0, 0, before_key + " " * heatmap.KEY_WIDTH + " many")
    height, width = canvas.glyphs.shape
    if height > 0 and len(before_key) + heatmap.KEY_WIDTH <= width:
        heatmap.key(canvas, len(before_key), 0, palette)
    canvas.write(0, 1, "cloud width in " + ", in ".join(_widths(live)))


def _margins(layers: Layers, rows: int) -> _Margins:
    if "marginals" not in layers.overlays:
        return _Margins(top=0, right=0)
    if rows < _ROWS_FOR_THICK_BARS:
        return _Margins(top=1, right=5)
    return _Margins(top=2, right=6)


def _draw_marginals(place: Canvas, plot: Plot, plane: Plane, counts: np.ndarray, margins: _Margins) -> None:
    """A bar above each column of the plot, and one beside each row, with a word on what they count."""
    palette = plot.palette
    above = place.part(plot.left, 0, plot.columns, margins.top)
    rising = _RISING_ASCII if palette.ascii else _RISING
    upright_bars = above.glyphs[::-1].T  # the same characters, indexed by [column, row from the bottom]
    _fill_bars(upright_bars, counts.sum(axis=1), rising)
    ink = palette.ink(_COLOUR_OF[variable_of(plane.x)])
    above.ink[:] = ink
    _write_in_a_gap(place.part(0, 0, plot.right, 1), f"{plane.x} alone", ink)

    beside = place.part(plot.left + plot.columns + 1, margins.top + plot.top, margins.right, plot.rows)
    lying = _LYING_ASCII if palette.ascii else _LYING
    at_each_height = counts.sum(axis=0)  # one count for each pixel upwards
    in_each_row = at_each_height.reshape(-1, 2).sum(axis=1)  # two pixels to a row
    _fill_bars(beside.glyphs, in_each_row[::-1], lying)  # the rows of a canvas count downwards
    ink = palette.ink(_COLOUR_OF[variable_of(plane.y)])
    beside.ink[:] = ink
    place.write(plot.right + 1, margins.top + plot.bottom, plane.y, ink)
    place.write(plot.right + 1, margins.top + plot.bottom + 1, "alone", ink)


def _write_in_a_gap(bars: Canvas, text: str, ink: int) -> None:
    """In a canvas of one row, at the first place where no bar reaches it."""
    gap = "".join(bars.glyphs.ravel()).find(" " * (len(text) + 1))
    bars.write(gap, 0, text, ink)  # without a gap that is -1, and nothing is written


def _fill_bars(bars: np.ndarray, values: np.ndarray, glyphs: str) -> None:
    """bars[i] holds the characters of bar i, from its foot on. The largest value fills its bar."""
    count, length = bars.shape
    eighths = np.round(values / max(values.max(), 1) * _EIGHTHS * length).astype(int)
    eighths_before = _EIGHTHS * np.arange(length)
    # Shape (bars, characters): a character shows what is left of its bar after the characters before it.
    in_each_character = (eighths[:count, None] - eighths_before).clip(0, _EIGHTHS)
    bars[:] = np.array(list(glyphs))[in_each_character]
