"""One chart as SVG elements. Lengths are in points, from the top left corner, so y runs down.

A `Chart` (draw/chart.py) has series of points, and perhaps a shaded density and a field of arrows. Each
function here gives pieces of SVG text. shapes.py has the helpers: `tag` writes any element, `caption` a
text, and `stroke` a line along a path. It also explains the commands of a path, such as "M10 20h5".
"""

from collections.abc import Iterator

import numpy as np

from adaptsim.draw.chart import Arrows, Chart, Density, Series, Values
from adaptsim.draw.heatmap import key_label
from adaptsim.draw.palette import Palette
from adaptsim.draw.scale import scales_of
from adaptsim.draw.svg_parts.shading import SHADES, cells_svg, shades_of
from adaptsim.draw.svg_parts.shapes import (
    HALF_A_LETTER,
    INK,
    LETTER_WIDTH,
    TITLE_SIZE,
    arrow,
    caption,
    finite_points,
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

_LABEL_SIZE = 16
_SMALLEST_SIZE = 10

_ON_PAPER = Palette(dark=False)
_MOST_STRIPS = 2000  # of a density whose cells are unequal: finer than any screen
ARROW_LENGTH = 16
_ARROW_HEAD = 5
_ARROW_GREY = "#b5b5b5"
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
    """All the elements of a chart, but for its legend."""
    area = _Area(chart, width, height)
    content = "\n".join(_content(chart, area))
    yield tag("svg", content, x=_LEFT, y=_TOP, width=area.width, height=area.height)  # this clips its content
    yield tag("rect", fill="none", stroke=INK, x=_LEFT, y=_TOP, width=area.width, height=area.height)
    yield from _ticks(area)
    yield from _labels(chart, area, width, height)
    if chart.density:
        yield from _colour_bar(area, peak=chart.density.values.max())


def _content(chart: Chart, area: _Area) -> Iterator[str]:
    """What lies between the axes, from the back to the front."""
    if chart.density:
        yield _density(chart.density, area)
    if chart.arrows:
        yield _arrows(chart.arrows, area)
    points_last = sorted(chart.series, key=lambda series: series.style == "points")
    for series in points_last:
        yield from _errors(series, area)
        xs = area.x(series.x)
        ys = area.y(series.y)
        if chart.density and series.style in ("line", "dashed"):  # a white edge, to show on any shade
            yield stroke(through(xs, ys), "white", width=3.6)
        if series.style == "filled":
            yield band(xs, ys, np.full(len(xs), area.bottom), colour_of(series))
        yield marks(series, xs, ys)


def _ticks(area: _Area) -> Iterator[str]:
    for fraction, text in area.x_scale.ticks(area.width // _ROOM_PER_X_TICK):
        x = _LEFT + fraction * area.width
        yield stroke(f"M{x:.1f} {area.bottom}v5") + caption(x, area.bottom + 19, text)
    for fraction, text in area.y_scale.ticks(area.height // _ROOM_PER_Y_TICK):
        y = area.bottom - fraction * area.height
        yield stroke(f"M{_LEFT} {y:.1f}h-5") + caption(_LEFT - 8, y + HALF_A_LETTER, text, anchor="end")


def _labels(chart: Chart, area: _Area, panel_width: int, panel_height: int) -> Iterator[str]:
    """Each is centred on the area, so the nearer edge of the panel limits its length."""
    across = _LEFT + area.width / 2
    down = _TOP + area.height / 2
    width = 2 * min(across, panel_width - across)
    height = 2 * min(down, panel_height - down)
    x_label = _with_its_scale(chart.x_label, log=chart.x_log)
    y_label = _with_its_scale(chart.y_label, log=chart.y_log)
    yield caption(across, _TOP - 9, chart.title, _size_to_fit(chart.title, width, TITLE_SIZE))
    yield caption(across, area.bottom + 38, x_label, _size_to_fit(x_label, width, _LABEL_SIZE))
    upright = f"translate(15 {down}) rotate(-90)"
    yield caption(0, 0, y_label, _size_to_fit(y_label, height, _LABEL_SIZE), transform=upright)


def _with_its_scale(label: str, log: bool) -> str:
    is_unannounced = log and "log axis" not in label
    return f"{label} (log axis)" if is_unannounced else label


def _size_to_fit(text: str, room: float, usual: int) -> int:
    """The usual size of font, or a smaller one if the text would be cut off."""
    fitting = int(room / (LETTER_WIDTH * max(len(text), 1)))
    return min(usual, max(fitting, _SMALLEST_SIZE))


def _density(density: Density, area: _Area) -> str:
    x = area.x(density.x_edges)
    y = area.y(density.y_edges)
    shades = shades_of(density.values)
    equal_cells = shades[np.ix_(_evenly_picked(x), _evenly_picked(-y))]  # -y rises, as x does
    return cells_svg(equal_cells, left=x[0], right=x[-1], bottom=y[0], top=y[-1])


def _evenly_picked(edges: np.ndarray) -> np.ndarray:
    """The cell in the middle of each of some equal strips. Cells that are equal get one strip each."""
    length = edges[-1] - edges[0]
    narrowest = max(np.diff(edges).min(), length / _MOST_STRIPS)
    strips = round(length / narrowest)
    middles = edges[0] + (np.arange(strips) + 0.5) * length / strips
    return np.searchsorted(edges[1:-1], middles)


def _colour_bar(area: _Area, peak: float) -> Iterator[str]:
    left = _LEFT + area.width + 10
    width = 12
    one_column = np.arange(SHADES)[None, :]
    yield cells_svg(one_column, left, left + width, area.bottom, _TOP)
    yield tag("rect", x=left, y=_TOP, width=width, height=area.height, fill="none", stroke=INK)
    yield caption(left, _TOP - 9, "density", anchor="start")
    for level in (0, 0.5, 1):
        y = area.bottom - level * area.height
        density = level**2 * peak  # the shade is the square root of the density
        tick = stroke(f"M{left + width} {y:.1f}h4")
        yield tick + caption(left + width + 7, y + 6, key_label(density), anchor="start")


def _arrows(arrows: Arrows, area: _Area) -> str:
    """All of one length, so they show only the direction. Places and vectors are complex numbers, x + iy."""
    # Here x is a column and y a row, so together they make a grid of the same shape as dx and dy.
    x = area.x(arrows.x)[:, None]
    y = area.y(arrows.y)
    dx = area.x(arrows.x[:, None] + arrows.dx) - x
    dy = area.y(arrows.y + arrows.dy) - y
    path = ""
    for centre, vector in np.broadcast(x + 1j * y, dx + 1j * dy):
        if vector != 0:
            half = ARROW_LENGTH / 2 * vector / abs(vector)
            path += arrow(centre - half, centre + half, _ARROW_HEAD)
    return stroke(path, _ARROW_GREY)


def grey_arrow(start: complex, end: complex) -> str:
    return stroke(arrow(start, end, _ARROW_HEAD), _ARROW_GREY)


def _errors(series: Series, area: _Area) -> Iterator[str]:
    """The uncertainties of a series. Points get error bars with caps, and a line gets a band."""
    x = np.asarray(series.x)
    y = np.asarray(series.y)
    if series.y_error is not None:
        low = area.y(y - series.y_error)
        high = area.y(y + series.y_error)
        if series.style != "points":
            yield band(area.x(x), low, high, colour_of(series))
            return
        upright_bar = "M{place:.1f} {start:.1f}m-5 0h10h-5V{end:.1f}h-5h10"
        yield stroke(_bars(upright_bar, area.x(x), low, high), colour_of(series))
    if series.x_error is not None:
        left = area.x(x - series.x_error)
        right = area.x(x + series.x_error)
        level_bar = "M{start:.1f} {place:.1f}m0-5v10v-5H{end:.1f}v-5v10"
        yield stroke(_bars(level_bar, area.y(y), left, right), colour_of(series))


def band(x: np.ndarray, low: np.ndarray, high: np.ndarray, colour: str) -> str:
    there_and_back = through(np.append(x, x[::-1]), np.append(low, high[::-1]))
    return tag("path", d=there_and_back, fill=colour, opacity=0.3)


def _bars(pattern: str, places: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> str:
    """One path, with the pattern filled in for each bar that can be shown."""
    bars = np.column_stack([places, starts, ends])
    finite_bars = bars[np.isfinite(bars).all(axis=1)]
    return "".join(pattern.format(place=place, start=start, end=end) for place, start, end in finite_bars)


def colour_of(series: Series) -> str:
    return f"#{_ON_PAPER.ink(series.colour):06x}"


def marks(series: Series, xs: Values, ys: Values) -> str:
    """These places, in the style and colour of the series."""
    colour = colour_of(series)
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
