"""One chart as SVG elements. Lengths are in points, from the top left corner, so y runs down.

A `Chart` (chart.py) has series of points, and perhaps a density, which is shaded, and a field of arrows. Each
function here gives pieces of SVG text. svg_shapes.py has the helpers: `tag` writes any element, `caption` a
text, and `stroke` a line along a path. It also explains the commands of a path, such as "M10 20h5".
"""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from adaptsim.draw.chart import Arrows, Chart, Density, Series, Values
from adaptsim.draw.heatmap import brightness, key_label
from adaptsim.draw.palette import VIRIDIS, Palette
from adaptsim.draw.scale import scales_of
from adaptsim.draw.svg_shapes import (
    HALF_A_LETTER,
    INK,
    TITLE_SIZE,
    arrow,
    caption,
    finite_points,
    legend_label,
    stroke,
    tag,
    through,
)

# The margins around the area between the axes.
_LEFT = 80
_TOP = 26
_RIGHT = 14
_BELOW = 46
_KEY_WIDTH = 62  # more on the right, for the colour bar of a density

_ROOM_PER_X_TICK = 50
_ROOM_PER_Y_TICK = 30

_LEGEND_ROW = 20
_LEGEND_INDENT = 20
_LEGEND_SAMPLE = 44  # the width of an entry without its letters
_LEGEND_LETTER = 8

_ON_PAPER = Palette(dark=False)
_SHADES = 40  # of a density. Neighbours of one shade share a rectangle, so fewer make a smaller file.
# The colours from sparse to dense: white, and then the colour map viridis from yellow to purple. The array
# has a row for each, with its red, green and blue from 0 to 255.
_SHADE_COLOURS = np.array([list(rgb.to_bytes(3)) for rgb in (0xFFFFFF, *VIRIDIS[::-1])])
_OVERLAP = 0.3  # of neighbouring rectangles, so that no white seam shows between them
_ARROW_LENGTH = 16
_MANY_DOTS = 3000  # from here on they are drawn smaller
# The outline of each marker, as a path that starts from the point to be marked.
_MARKERS = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",  # circle
    "m0-5.3l5.3 5.3-5.3 5.3-5.3-5.3z",  # diamond
    "m-3.7-3.7h7.4v7.4h-7.4z",  # square
    "m0-5.5l5 9h-10z",  # triangle, pointing up
    "m0 5.5l5-9h-10z",  # triangle, pointing down
)


class _Area:
    """The rectangle between the axes, and the place of a value within it."""

    def __init__(self, chart: Chart, panel_width: int, panel_height: int) -> None:
        self.width = panel_width - _LEFT - _RIGHT
        self.height = panel_height - _TOP - _BELOW
        if chart.density:
            self.width -= _KEY_WIDTH
        if chart.square:
            self.width = min(self.width, self.height)
            self.height = self.width
        self.bottom = _TOP + self.height  # within the panel
        self.x_scale, self.y_scale = scales_of(chart)

    def x(self, values: Values) -> np.ndarray:
        return self.x_scale.fraction(values) * self.width

    def y(self, values: Values) -> np.ndarray:
        return (1 - self.y_scale.fraction(values)) * self.height


def chart_svg(chart: Chart, width: int, height: int) -> Iterator[str]:
    """All the elements of a chart. The legend hangs below `height`: leave `legend_height` for it."""
    area = _Area(chart, width, height)
    content = "\n".join(_content(chart, area))
    yield tag("svg", content, x=_LEFT, y=_TOP, width=area.width, height=area.height)  # this clips its content
    yield tag("rect", fill="none", stroke=INK, x=_LEFT, y=_TOP, width=area.width, height=area.height)
    yield from _ticks(area)
    yield from _labels(chart, area)
    if chart.density:
        yield from _colour_bar(area, peak=chart.density.values.max())
    for row, entries in enumerate(_legend_rows(chart, width)):
        for x, entry in entries:
            yield from _legend_entry(entry, x, y=height + 8 + _LEGEND_ROW * row)


def _content(chart: Chart, area: _Area) -> Iterator[str]:
    """What lies between the axes, from the back to the front."""
    if chart.density:
        yield from _density(chart.density, area)
    if chart.arrows:
        yield from _arrows(chart.arrows, area)
    points_last = sorted(chart.series, key=lambda series: series.style == "points")
    for series in points_last:
        yield from _errors(series, area)
        yield _marks(series, area.x(series.x), area.y(series.y))


def _ticks(area: _Area) -> Iterator[str]:
    for fraction, text in area.x_scale.ticks(area.width // _ROOM_PER_X_TICK):
        x = _LEFT + fraction * area.width
        yield stroke(f"M{x:.1f} {area.bottom}v5") + caption(x, area.bottom + 19, text)
    for fraction, text in area.y_scale.ticks(area.height // _ROOM_PER_Y_TICK):
        y = area.bottom - fraction * area.height
        yield stroke(f"M{_LEFT} {y:.1f}h-5") + caption(_LEFT - 8, y + HALF_A_LETTER, text, anchor="end")


def _labels(chart: Chart, area: _Area) -> Iterator[str]:
    middle = _LEFT + area.width / 2
    title = caption(middle, _TOP - 9, chart.title, TITLE_SIZE)
    x_label = caption(middle, area.bottom + 38, chart.x_label, size=16)
    yield title + x_label
    upright = f"translate(15 {_TOP + area.height / 2}) rotate(-90)"
    yield caption(0, 0, chart.y_label, size=16, transform=upright)


def _density(density: Density, area: _Area) -> Iterator[str]:
    """Row by row, a rectangle for each stretch of cells that have the same shade."""
    x = area.x(density.x_edges)
    y = area.y(density.y_edges)
    empty = -1
    levels = brightness(density.values)  # from 0 to 1, or NaN if empty; the shape is (along x, along y)
    shades = np.nan_to_num(levels * _SHADES, nan=empty).astype(int)
    for row, shades_in_row in enumerate(shades.T):
        start = 0
        for shade, stretch in groupby(shades_in_row):
            end = start + len(list(stretch))
            if shade != empty:
                yield tag(
                    "rect",
                    x=x[start],
                    y=y[row + 1],
                    width=x[end] - x[start] + _OVERLAP,
                    height=y[row] - y[row + 1] + _OVERLAP,
                    fill=_shade_colour(shade),
                    shape_rendering="crispEdges",
                )
            start = end


def _shade_colour(shade: int) -> str:
    """As "#rrggbb", for a shade from 0 to _SHADES. It is interpolated between the _SHADE_COLOURS."""
    stops = np.linspace(0, 1, len(_SHADE_COLOURS))
    red_green_blue = [round(np.interp(shade / _SHADES, stops, channel)) for channel in _SHADE_COLOURS.T]
    return "#" + bytes(red_green_blue).hex()


def _colour_bar(area: _Area, peak: float) -> Iterator[str]:
    left = _LEFT + area.width + 10
    width = 12
    band = area.height / _SHADES
    for shade in range(_SHADES):
        y = area.bottom - (shade + 1) * band
        yield tag("rect", x=left, y=y, width=width, height=band + 0.5, fill=_shade_colour(shade))
    yield tag("rect", x=left, y=_TOP, width=width, height=area.height, fill="none", stroke=INK)
    yield caption(left, _TOP - 9, "density", anchor="start")
    for level in (0, 0.5, 1):
        y = area.bottom - level * area.height
        density = level**2 * peak  # the shade is the square root of the density
        tick = stroke(f"M{left + width} {y:.1f}h4")
        yield tick + caption(left + width + 7, y + 6, key_label(density), anchor="start")


def _arrows(arrows: Arrows, area: _Area) -> Iterator[str]:
    """All of one length, so they show only the direction. Places and vectors are complex numbers, x + iy."""
    # Here x is a column and y a row, so together they make a grid of the same shape as dx and dy.
    x = area.x(arrows.x)[:, None]
    y = area.y(arrows.y)
    dx = area.x(arrows.x[:, None] + arrows.dx) - x
    dy = area.y(arrows.y + arrows.dy) - y
    for centre, vector in np.broadcast(x + 1j * y, dx + 1j * dy):
        if vector != 0:
            half = _ARROW_LENGTH / 2 * vector / abs(vector)
            yield _grey_arrow(centre - half, centre + half)


def _grey_arrow(start: complex, end: complex) -> str:
    return stroke(arrow(start, end, head=5), "#b5b5b5")


def _errors(series: Series, area: _Area) -> Iterator[str]:
    """The uncertainties of a series. Points get error bars with caps, and a line gets a band."""
    x = np.asarray(series.x)
    y = np.asarray(series.y)
    if series.y_error is not None:
        low = area.y(y - series.y_error)
        high = area.y(y + series.y_error)
        if series.style != "points":
            yield _band(area.x(x), low, high, _colour(series))
            return
        upright_bar = "M{place:.1f} {start:.1f}m-5 0h10h-5V{end:.1f}h-5h10"
        yield stroke(_bars(upright_bar, area.x(x), low, high), _colour(series))
    if series.x_error is not None:
        left = area.x(x - series.x_error)
        right = area.x(x + series.x_error)
        level_bar = "M{start:.1f} {place:.1f}m0-5v10v-5H{end:.1f}v-5v10"
        yield stroke(_bars(level_bar, area.y(y), left, right), _colour(series))


def _band(x: np.ndarray, low: np.ndarray, high: np.ndarray, colour: str) -> str:
    there_and_back = through(np.append(x, x[::-1]), np.append(low, high[::-1]))
    return tag("path", d=there_and_back, fill=colour, opacity=0.3)


def _bars(pattern: str, places: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> str:
    """One path, with the pattern filled in for each bar that can be shown."""
    bars = np.column_stack([places, starts, ends])
    finite_bars = bars[np.isfinite(bars).all(axis=1)]
    return "".join(pattern.format(place=place, start=start, end=end) for place, start, end in finite_bars)


def _colour(series: Series) -> str:
    return f"#{_ON_PAPER.ink(series.colour):06x}"


def _marks(series: Series, xs: Values, ys: Values) -> str:
    """These places, in the style and colour of the series."""
    colour = _colour(series)
    if series.style == "points":
        marker = _MARKERS[series.colour % len(_MARKERS)]
        path = "".join(f"M{x:.1f} {y:.1f}{marker}" for x, y in finite_points(xs, ys))
        return tag("path", d=path, fill=colour, stroke="white", stroke_width=0.7)
    if series.style == "dots":
        # A dot is a line of no length with round ends. Those that coincide are written once.
        dots = dict.fromkeys(f"M{x:.0f} {y:.0f}h0" for x, y in finite_points(xs, ys))
        size = 4 if len(xs) < _MANY_DOTS else 2
        return stroke("".join(dots), colour, size, stroke_linecap="round")
    dashes = "6 4" if series.style == "dashed" else "none"
    return stroke(through(xs, ys), colour, width=1.8, stroke_dasharray=dashes)


def legend_height(chart: Chart, width: int) -> int:
    return _LEGEND_ROW * len(_legend_rows(chart, width))


def _legend_rows(chart: Chart, width: int) -> list[list[tuple[int, Series | Arrows]]]:
    """For each row, its entries, each with its x."""
    rows: list[list[tuple[int, Series | Arrows]]] = []
    x = width  # so that the first entry begins a row
    for entry in (*chart.series, chart.arrows):
        if entry is None or not entry.label:
            continue
        size = _LEGEND_SAMPLE + _LEGEND_LETTER * len(entry.label)
        if x + size > width:
            rows.append([])
            x = _LEGEND_INDENT
        rows[-1].append((x, entry))
        x += size
    return rows


def _legend_entry(entry: Series | Arrows, x: int, y: int) -> Iterator[str]:
    middle = x + 14
    if isinstance(entry, Arrows):
        yield _grey_arrow(complex(middle - _ARROW_LENGTH / 2, y), complex(middle + _ARROW_LENGTH / 2, y))
    elif entry.style in ("points", "dots"):
        yield _marks(entry, [middle], [y])
    else:
        yield _marks(entry, [x, x + 28], [y, y])
    yield legend_label(x, y, entry.label)
