"""Figures as SVG, for slides and lab reports."""

import math
import textwrap
from collections.abc import Iterator
from itertools import groupby
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from adaptsim.files.disk import harmless
from adaptsim.render.heatmap import brightness
from adaptsim.render.look import VIRIDIS, Look
from adaptsim.render.scale import scales_of
from adaptsim.study.chart import Arrows, Chart, Density, Network, Series
from adaptsim.study.figures.figure import Figure

_LOOK = Look(dark=False)
_LEFT, _TOP, _RIGHT, _BELOW = 78, 30, 24, 56  # the margins of a panel
_MARKERS = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m0-5.3l5.3 5.3-5.3 5.3-5.3-5.3z",
    "m-3.7-3.7h7.4v7.4h-7.4z",
    "m0-5.5l5 9h-10z",
    "m0 5.5l5-9h-10z",
)
_SYMBOLS = {
    "<a>": "⟨a⟩",
    "<m>": "⟨m⟩",
    "+/-": "±",
    "R^2": "R²",
    "^a": "ᵃ",
    "^e": "ᵉ",
    "^c": "ᶜ",
    "beta": "β",
    "lambda": "λ",
    "gamma": "γ",
    "a0": "a₀",
    "m0": "m₀",
    "s0": "s₀",
    " uM": " µM",
}
_INK = "#222"


def figure_svg(figure: Figure) -> str:
    count = len(figure.panels)
    across = min(count, 3)
    width, height = (720, 440) if count == 1 else (470, 340)
    legend = 22 * max(
        (len(_legend_rows(each, width)) for each in figure.panels if isinstance(each, Chart)), default=0
    )
    parts = [_text(20, 32, f"{figure.name}. {figure.title}", 20, "start", font_weight="bold")]
    for index, panel in enumerate(figure.panels):
        drawn = (
            _network(panel, width, height)
            if isinstance(panel, Network)
            else _Panel(panel, width, height).draw()
        )
        x, y = index % across * width, 44 + index // across * (height + legend)
        parts.append(_tag("svg", "\n".join(drawn), x=x, y=y, width=width, height=height + legend))
    y = 54 + math.ceil(count / across) * (height + legend)
    for size, paragraph in [(14, figure.notice), *((12, note) for note in figure.notes + figure.warnings)]:
        for line in textwrap.wrap(paragraph, int((across * width - 40) / (0.56 * size))):
            parts.append(_text(20, y := y + size + 5, line, size, "start"))
    total = across * width, y + 18
    body = "\n".join([_tag("rect", width=total[0], height=total[1], fill="white"), *parts])
    return (
        _tag(
            "svg",
            body,
            xmlns="http://www.w3.org/2000/svg",
            width=total[0],
            height=total[1],
            viewBox=f"0 0 {total[0]} {total[1]}",
            font_family="Helvetica, Arial, sans-serif",
        )
        + "\n"
    )


def _tag(name: str, body: str = "", /, **attributes: Any) -> str:
    pairs = (
        f'{key.replace("_", "-")}="{round(value, 2) if isinstance(value, float) else value}"'
        for key, value in attributes.items()
    )
    return f"<{name} {' '.join(pairs)}" + (f">{body}</{name}>" if body else "/>")


def _text(x: float, y: float, text: str, size: int = 13, anchor: str = "middle", **more: Any) -> str:
    for plain, symbol in _SYMBOLS.items():
        text = text.replace(plain, symbol)
    return _tag(
        "text", escape(harmless(text)), x=x, y=y, font_size=size, text_anchor=anchor, fill=_INK, **more
    )


def _stroke(path: str, colour: str = _INK, width: float = 1, **more: Any) -> str:
    return _tag(
        "path", d=path, fill="none", stroke=colour, stroke_width=width, stroke_linejoin="round", **more
    )


def _through(x: Any, y: Any) -> str:
    return "M" + "L".join(f"{i:.1f} {j:.1f}" for i, j in zip(x, y, strict=True) if math.isfinite(i + j))


def _arrow(start: complex, end: complex, head: float, blunt: bool = False) -> str:
    """Points of the plane are complex numbers here, so that turning is multiplying."""
    back = (start - end) / abs(start - end) * head
    left, right = (end + back * turn for turn in ((1j, -1j) if blunt else (1 + 0.5j, 1 - 0.5j)))
    return "".join(
        _through(np.real(points), np.imag(points)) for points in ([start, end], [left, end, right])
    )


def _legend_rows(chart: Chart, width: int) -> list[list[tuple[int, Series]]]:
    rows: list[list[tuple[int, Series]]] = []
    x = width
    extras = [
        Series(name, [], [], style)
        for name, style in (("density", "density"), ("force", "arrows"))
        if getattr(chart, style)
    ]
    for series in (each for each in chart.series + extras if each.label):
        size = 46 + 7 * len(series.label)
        if x + size > width:
            rows.append([])
            x = _LEFT - 20
        rows[-1].append((x, series))
        x += size
    return rows


class _Panel:
    def __init__(self, chart: Chart, width: int, height: int) -> None:
        self._chart, self._outer = chart, (width, height)
        self._width, self._height = width - _LEFT - _RIGHT, height - _TOP - _BELOW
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
        yield _tag("svg", "\n".join(inside), **box)  # a nested svg clips its content
        yield _tag("rect", fill="none", stroke=_INK, **box)
        yield from self._axes()
        for row, entries in enumerate(_legend_rows(chart, width)):
            for x, series in entries:
                yield from _legend_entry(x, height + 6 + 22 * row, series)

    def _axes(self) -> Iterator[str]:
        chart, bottom, middle = self._chart, _TOP + self._height, _LEFT + self._width / 2
        for fraction, text in self._x_scale.ticks(self._width // 52):
            x = _LEFT + fraction * self._width
            yield _stroke(f"M{x:.1f} {bottom}v5") + _text(x, bottom + 20, text)
        for fraction, text in self._y_scale.ticks(self._height // 36):
            y = bottom - fraction * self._height
            yield _stroke(f"M{_LEFT} {y:.1f}h-5") + _text(_LEFT - 8, y + 4.5, text, anchor="end")
        yield _text(middle, _TOP - 9, chart.title, 14) + _text(middle, bottom + 41, chart.x_label, 15)
        yield _text(0, 0, chart.y_label, 15, transform=f"translate(24 {_TOP + self._height / 2}) rotate(-90)")

    def _density(self, density: Density) -> Iterator[str]:
        x, y = self._x(density.x_edges), self._y(density.y_edges)
        for j, levels in enumerate(np.nan_to_num(brightness(density.values) * 40, nan=-1).astype(int).T):
            i = 0
            for level, run in groupby(levels):
                first, i = i, i + len(list(run))
                if level >= 0:
                    yield _tag(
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
                yield _stroke(_arrow(centre - half, centre + half, 5), "#b5b5b5")

    def _error_bars(self, series: Series) -> Iterator[str]:
        colour, x, y = _colour(series), np.asarray(series.x), np.asarray(series.y)
        if series.y_error is not None:
            low, high = self._y(y - series.y_error), self._y(y + series.y_error)
            if series.style != "points":
                band = _through(np.append(self._x(x), self._x(x)[::-1]), np.append(low, high[::-1]))
                yield _tag("path", d=band, fill=colour, opacity=0.3)
                return
            bars = np.column_stack([self._x(x), low, high])
            yield _stroke(
                "".join(
                    f"M{i - 5:.1f} {a:.1f}h10h-5V{b:.1f}h-5h10"
                    for i, a, b in bars
                    if math.isfinite(i + a + b)
                ),
                colour,
            )
        if series.x_error is not None:
            bars = np.column_stack([self._y(y), self._x(x - series.x_error), self._x(x + series.x_error)])
            yield _stroke(
                "".join(
                    f"M{a:.1f} {j - 5:.1f}v10v-5H{b:.1f}v-5v10"
                    for j, a, b in bars
                    if math.isfinite(j + a + b)
                ),
                colour,
            )


def _colour(series: Series) -> str:
    return f"#{_LOOK.ink(series.colour):06x}"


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
        yield _tag("path", d=path, fill=_colour(series), stroke="white", stroke_width=0.7)
    else:
        yield _stroke(
            _through(x, y),
            _colour(series),
            1.8,
            stroke_dasharray="6 4" if series.style == "dashed" else "none",
        )


def _legend_entry(x: float, y: float, series: Series) -> Iterator[str]:
    if series.style == "density":
        for step in range(8):
            yield _tag("rect", x=x + 3.5 * step, y=y - 6, width=4, height=12, fill=_shade((step + 1) / 8))
    elif series.style == "arrows":
        yield _stroke(_arrow(complex(x + 6, y), complex(x + 22, y), 5), "#b5b5b5")
    else:
        yield from _marks(series, *(([x + 14], [y]) if series.style == "points" else ([x, x + 28], [y, y])))
    yield _text(x + 33, y + 4.5, series.label, anchor="start")


def _network(network: Network, width: int, height: int) -> Iterator[str]:
    places = {"s": 0.25 + 0.3j, "a": 0.62 + 0.3j, "m": 0.62 + 0.7j}
    if network.coupling != "none":
        places = {
            "s": 0.5 + 0.2j,
            "a1": 0.28 + 0.45j,
            "a2": 0.72 + 0.45j,
            "m1": 0.28 + 0.8j,
            "m2": 0.72 + 0.8j,
        }
    at = {name: complex(place.real * width, place.imag * height) for name, place in places.items()}
    colours = {"inhibits": "#d55e00", "activates": "#0072b2", "couples": "#009e73"}
    yield _text(width / 2, _TOP - 9, network.title, 14)
    for source, target, kind in network.links():
        along = (at[target] - at[source]) / abs(at[target] - at[source])
        aside = 12j * along if source[0] + target[0] in ("am", "ma") else 0
        start, end = at[source] + 30 * along + aside, at[target] - 30 * along + aside
        path = _arrow(start, end, 9, blunt=kind == "inhibits") + (
            _arrow(end, start, 9) if kind == "couples" else ""
        )
        yield _stroke(path, colours[kind], 2.5)
    roles = {"s": "stimulus", "a": "activity", "m": "methylation"}
    for name, place in at.items():
        side = -1 if place.real < width / 2 else 1
        yield _tag(
            "circle", cx=place.real, cy=place.imag, r=24, fill="#f2f2f2", stroke=_INK, stroke_width=1.5
        )
        yield _text(place.real, place.imag + 6, name, 20, font_style="italic")
        yield _text(
            place.real + 32 * side, place.imag + 4, roles[name[0]], anchor="start" if side > 0 else "end"
        )
    for index, kind in enumerate(dict.fromkeys(kind for _, _, kind in network.links())):
        x, y = width / 2 - 150 + 110 * index, height - 10
        yield _stroke(
            _arrow(complex(x, y), complex(x + 26, y), 6, blunt=kind == "inhibits"), colours[kind], 2.5
        )
        yield _text(x + 33, y + 4.5, kind, anchor="start")
