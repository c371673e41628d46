"""Figures as SVG, for slides and lab reports."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import Any

import numpy as np

from adaptsim.draw.chart import Arrows, Chart, Density, Network, Series, Slide, stacked_heights
from adaptsim.draw.heatmap import brightness, key_label
from adaptsim.draw.palette import VIRIDIS, Palette
from adaptsim.draw.scale import scales_of
from adaptsim.draw.svg_network import network_svg
from adaptsim.draw.svg_shapes import INK, arrow, caption, stroke, tag, through

_PALETTE = Palette(dark=False)
_WIDTH, _HEIGHT = 960, 540  # a 16:9 slide in points, so that a font's size here is its size there
_LEFT, _TOP, _RIGHT, _BELOW = 80, 26, 14, 46  # the margins of a panel
_KEY_WIDTH = 62  # of the colour bar beside a density
_LEGEND_ROW = 20
_LEAST_HEIGHT = 340  # of the panels; many warnings make the figure taller instead
_MARKERS = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m0-5.3l5.3 5.3-5.3 5.3-5.3-5.3z",
    "m-3.7-3.7h7.4v7.4h-7.4z",
    "m0-5.5l5 9h-10z",
    "m0 5.5l5-9h-10z",
)


def slide_svg(slide: Slide) -> str:
    page_width = _WIDTH if slide.title or len(slide.panels) > 1 else 2 * _WIDTH // 3
    lines = [
        (size, line)
        for size, paragraph in [(16, slide.notice), *((12, note) for note in slide.small_print)]
        for line in textwrap.wrap(paragraph, int((page_width - 40) / (0.56 * size)))
    ]
    top = 40 if slide.title else 4
    frame = top + 18 + sum(size + 4 for size, _ in lines)  # the title and the text
    stacked = stacked_heights(slide.panels, _HEIGHT)
    room = sum(stacked) or max(_HEIGHT - frame if slide.title or len(slide.panels) > 3 else 0, _LEAST_HEIGHT)
    heading = slide.title
    parts = [caption(20, 30, heading, 22, "start", font_weight="bold")]
    boxes = _boxes(slide.panels, page_width, room)
    charts = [
        (each, box[2]) for each, box in zip(slide.panels, boxes, strict=True) if isinstance(each, Chart)
    ]
    legend = _LEGEND_ROW * max((len(_legend_rows(*each)) for each in charts), default=0)
    for panel, (x, y, width, height) in zip(slide.panels, boxes, strict=True):
        if stacked and isinstance(panel, Chart):
            legend = _LEGEND_ROW * len(_legend_rows(panel, width))
        drawn = (
            network_svg(panel, width, height)
            if isinstance(panel, Network)
            else _Panel(panel, width, height - legend).draw()
        )
        parts.append(tag("svg", "\n".join(drawn), x=x, y=top + y, width=width, height=height))
    y = top + 4 + room
    for size, line in lines:
        parts.append(caption(20, y := y + size + 4, line, size, "start"))
    body = "\n".join([tag("rect", width=page_width, height=frame + room, fill="white"), *parts])
    page = {"width": page_width, "height": frame + room, "viewBox": f"0 0 {page_width} {frame + room}"}
    font = "Helvetica, Arial, sans-serif"
    return tag("svg", body, xmlns="http://www.w3.org/2000/svg", **page, font_family=font) + "\n"


def _boxes(panels: Sequence[Chart | Network], page_width: int, room: int) -> list[tuple[int, int, int, int]]:
    """(x, y, width, height) of each panel. Four or more fill two rows; an odd first one spans both."""
    if heights := stacked_heights(panels, room):
        return [(0, sum(heights[:row]), page_width, height) for row, height in enumerate(heights)]
    rows = 1 if len(panels) <= 3 else 2
    tall = len(panels) % rows
    across = math.ceil(len(panels) / rows)
    width, height = page_width // across, room // rows
    cells = product(range(rows), range(tall, across))
    return [(0, 0, width, room)] * tall + [
        (column * width, row * height, width, height) for row, column in cells
    ]


def _legend_rows(chart: Chart, width: int) -> list[list[tuple[int, Series]]]:
    rows: list[list[tuple[int, Series]]] = []
    x = width
    extras = [Series(chart.arrows.label, [], [], "arrows")] if chart.arrows else []
    for series in (each for each in chart.series + extras if each.label):
        size = 44 + 8 * len(series.label)
        if x + size > width:
            rows.append([])
            x = 20
        rows[-1].append((x, series))
        x += size
    return rows


class _Panel:
    """One chart, as SVG elements."""

    def __init__(self, chart: Chart, width: int, height: int) -> None:
        self._chart, self._outer = chart, (width, height)
        self._width, self._height = width - _LEFT - _RIGHT, height - _TOP - _BELOW
        if chart.density:
            self._width -= _KEY_WIDTH
        if chart.square:
            self._width = self._height = min(self._width, self._height)
        self._x_scale, self._y_scale = scales_of(chart)

    def _x(self, values: Any) -> np.ndarray:
        return self._x_scale.fraction(values) * self._width

    def _y(self, values: Any) -> np.ndarray:
        return (1 - self._y_scale.fraction(values)) * self._height

    def draw(self) -> Iterator[str]:
        chart, (width, height) = self._chart, self._outer
        inside = [
            *(self._density(chart.density) if chart.density else []),
            *(self._arrows(chart.arrows) if chart.arrows else []),
        ]
        for series in sorted(chart.series, key=lambda each: each.style == "points"):
            inside += [*self._error_bars(series), *_marks(series, self._x(series.x), self._y(series.y))]
        box = {"x": _LEFT, "y": _TOP, "width": self._width, "height": self._height}
        yield tag("svg", "\n".join(inside), **box)  # a nested svg clips its content
        yield tag("rect", fill="none", stroke=INK, **box)
        yield from self._axes()
        if chart.density:
            yield from self._colour_bar(chart.density.values.max())
        for row, entries in enumerate(_legend_rows(chart, width)):
            for x, series in entries:
                yield from _legend_entry(x, height + 8 + _LEGEND_ROW * row, series)

    def _axes(self) -> Iterator[str]:
        chart, bottom, middle = self._chart, _TOP + self._height, _LEFT + self._width / 2
        for fraction, text in self._x_scale.ticks(self._width // 50):
            x = _LEFT + fraction * self._width
            yield stroke(f"M{x:.1f} {bottom}v5") + caption(x, bottom + 19, text)
        for fraction, text in self._y_scale.ticks(self._height // 30):
            y = bottom - fraction * self._height
            yield stroke(f"M{_LEFT} {y:.1f}h-5") + caption(_LEFT - 8, y + 4.5, text, anchor="end")
        yield caption(middle, _TOP - 9, chart.title, 15) + caption(middle, bottom + 38, chart.x_label, 16)
        yield caption(
            0, 0, chart.y_label, 16, transform=f"translate(15 {_TOP + self._height / 2}) rotate(-90)"
        )

    def _colour_bar(self, peak: float) -> Iterator[str]:
        x, bottom, step = _LEFT + self._width + 10, _TOP + self._height, self._height / 40
        for band in range(40):
            y = bottom - (band + 1) * step
            yield tag("rect", x=x, y=y, width=12, height=step + 0.5, fill=_shade(band / 40))
        yield tag("rect", x=x, y=_TOP, width=12, height=self._height, fill="none", stroke=INK)
        yield caption(x, _TOP - 9, "density", anchor="start")
        for level in (0, 0.5, 1):  # the shade is the square root of the density
            y = bottom - level * self._height
            yield stroke(f"M{x + 12} {y:.1f}h4") + caption(
                x + 19, y + 6, key_label(level**2 * peak), anchor="start"
            )

    def _density(self, density: Density) -> Iterator[str]:
        x, y = self._x(density.x_edges), self._y(density.y_edges)
        for j, levels in enumerate(np.nan_to_num(brightness(density.values) * 40, nan=-1).astype(int).T):
            i = 0
            for level, run in groupby(levels):
                first, i = i, i + len(list(run))
                if level >= 0:
                    yield tag(
                        "rect",
                        x=x[first],
                        y=y[j + 1],
                        width=x[i] - x[first] + 0.3,
                        height=y[j] - y[j + 1] + 0.3,
                        fill=_shade(level / 40),
                        shape_rendering="crispEdges",
                    )

    def _arrows(self, arrows: Arrows) -> Iterator[str]:
        x, y = self._x(arrows.x)[:, None], self._y(arrows.y)
        field = (self._x(arrows.x[:, None] + arrows.dx) - x) + 1j * (self._y(arrows.y + arrows.dy) - y)
        for centre, vector in np.broadcast(x + 1j * y, field):
            if vector:
                half = 8 * vector / abs(vector)
                yield stroke(arrow(centre - half, centre + half, 5), "#b5b5b5")

    def _error_bars(self, series: Series) -> Iterator[str]:
        colour, x, y = _colour(series), np.asarray(series.x), np.asarray(series.y)
        if series.y_error is not None:
            low, high = self._y(y - series.y_error), self._y(y + series.y_error)
            if series.style != "points":
                band = through(np.append(self._x(x), self._x(x)[::-1]), np.append(low, high[::-1]))
                yield tag("path", d=band, fill=colour, opacity=0.3)
                return
            yield _bars("M{0:.1f} {1:.1f}m-5 0h10h-5V{2:.1f}h-5h10", colour, self._x(x), low, high)
        if series.x_error is not None:
            left, right = self._x(x - series.x_error), self._x(x + series.x_error)
            yield _bars("M{1:.1f} {0:.1f}m0-5v10v-5H{2:.1f}v-5v10", colour, self._y(y), left, right)


def _bars(pattern: str, colour: str, *places_and_ends: np.ndarray) -> str:
    bars = np.column_stack(places_and_ends)
    return stroke("".join(pattern.format(*bar) for bar in bars if np.isfinite(bar).all()), colour)


def _colour(series: Series) -> str:
    return f"#{_PALETTE.ink(series.colour):06x}"


def _shade(level: float) -> str:
    """From nearly white, through viridis in reverse."""
    stops = np.array([list(rgb.to_bytes(3)) for rgb in (0xFFFFFF, *VIRIDIS[::-1])])
    return (
        "#"
        + bytes(round(np.interp(level, np.linspace(0, 1, len(stops)), channel)) for channel in stops.T).hex()
    )


def _marks(series: Series, x: Any, y: Any) -> Iterator[str]:
    if series.style == "points":
        marker = _MARKERS[series.colour % len(_MARKERS)]
        path = "".join(f"M{i:.1f} {j:.1f}{marker}" for i, j in zip(x, y, strict=True) if math.isfinite(i + j))
        yield tag("path", d=path, fill=_colour(series), stroke="white", stroke_width=0.7)
    elif series.style == "dots":
        spots = dict.fromkeys(
            f"M{i:.0f} {j:.0f}h0" for i, j in zip(x, y, strict=True) if math.isfinite(i + j)
        )
        yield stroke("".join(spots), _colour(series), 4 if len(x) < 3000 else 2, stroke_linecap="round")
    else:
        yield stroke(
            through(x, y),
            _colour(series),
            1.8,
            stroke_dasharray="6 4" if series.style == "dashed" else "none",
        )


def _legend_entry(x: float, y: float, series: Series) -> Iterator[str]:
    if series.style == "arrows":
        yield stroke(arrow(complex(x + 6, y), complex(x + 22, y), 5), "#b5b5b5")
    else:
        yield from _marks(
            series, *(([x + 14], [y]) if series.style in ("points", "dots") else ([x, x + 28], [y, y]))
        )
    yield caption(x + 33, y + 4.5, series.label, anchor="start")
