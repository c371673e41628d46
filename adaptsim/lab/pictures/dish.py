"""The lab's dish: the cloud of cells, the attractant, and one cell with its own a and m."""

import math

import numpy as np

from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Series
from adaptsim.draw.lines import draw_guides
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot import Plot
from adaptsim.draw.scale import tick_label
from adaptsim.lab.live_dish import WINDOW, LiveDish
from adaptsim.lab.pictures.readout import NAMES, rounded

_BRIGHTEST = 3  # times the even density. It is fixed, so that an even dish looks dull
_FOLD = 3  # of s, from one ring to the next
_CELL, _FOOD = 3, 1  # colours
_TURN = np.linspace(0, 2 * math.pi, 90)


def draw_dish(dish: LiveDish, width: int, height: int, palette: Palette) -> Canvas:
    canvas = Canvas.blank(width, height)
    if (rows := min(height - 2, (width - max(17, width // 3)) // 2)) < 4:
        return canvas
    area = canvas.part(0, 1, 2 * rows, rows)
    heatmap.paint(area, _crowding(dish, 2 * rows), palette)
    _draw_marks(area, dish, palette)
    swimming, grey = dish.swimming, palette.ink(GREY)
    at_source = dish.model.s * math.exp(min(swimming.gradient * swimming.radius, 300))
    levels = f"{_label(at_source)} at F, and s = {_label(dish.model.s)} one radius away"
    levels = levels if swimming.gradient else f"s = {_label(dish.model.s)} everywhere"
    canvas.write(0, 0, f"Food: {levels}", palette.ink(_FOOD))
    canvas.write(0, rows + 1, f"crowd 0 {'':6} {_BRIGHTEST}", grey)
    heatmap.key(canvas, 8, rows + 1, palette)
    canvas.write(18, rows + 1, "C one cell  x tumble", palette.ink(_CELL))
    canvas.write(40, rows + 1, f"{_ring(palette)} food / {_FOLD}", palette.ink(_FOOD))
    _draw_own_traces(canvas.part(2 * rows + 1, 1, width - 2 * rows - 1, rows), dish, palette)
    return canvas


def dish_readout(dish: LiveDish, names: list[str], paused: bool, canvas: Canvas, palette: Palette) -> None:
    found, pace = (
        dish.estimates(),
        "PAUSED" if paused else "swimming" if dish.keeping_up > 0.2 else "slowed down",
    )
    canvas.write(1, 0, f"{pace}, time since the last change: {dish.elapsed:.1f}", palette.ink(GREY))
    remarks = {"gathering": "(even = 1)", "dissipation": "of one cell"}
    for row, name in enumerate(names, 1):
        canvas.write(1, row, NAMES[name], palette.ink(GREY))
        canvas.write(15, row, rounded(found[name]) if name in found else "(not in a dish)")
        canvas.write(37, row, remarks.get(name, ""), palette.ink(GREY))


def _ring(palette: Palette) -> str:
    """Unlike the dots of a path, and unlike any shade."""
    return "°" if palette.blocks else "'"


def _label(s: float) -> str:
    return tick_label(float(f"{min(s, 1e300):.3g}"))


def _crowding(dish: LiveDish, pixels: int) -> np.ndarray:
    """From 0 to 1, and NaN outside the rim. It is blurred, or a few cells to a pixel would only flicker."""
    centres = (np.arange(pixels) + 0.5) * 2 / pixels - 1
    column, row = (
        ((dish.ensemble.place / dish.swimming.radius + 1) / 2 * pixels).astype(int).clip(0, pixels - 1)
    )
    counts = np.bincount(column * pixels + row, minlength=pixels**2).reshape(pixels, pixels)
    inside = np.hypot(centres[:, None], centres) < 1
    blur = np.exp(-((centres[:, None] - centres) ** 2) / (2 * 0.08**2))
    density = (blur @ counts @ blur) / (blur @ inside @ blur) * inside.sum() / counts.sum()
    return np.where(inside, (density / _BRIGHTEST).clip(0, 1), np.nan)


def _draw_marks(area: Canvas, dish: LiveDish, palette: Palette) -> None:
    (rows, columns), swimming, paths = area.glyphs.shape, dish.swimming, []
    source = np.array([swimming.source_x, swimming.source_y])
    spacing = math.log(_FOLD) / max(swimming.gradient * swimming.radius, 1e-9)
    for distance in spacing * np.arange(1, min(2.5 / spacing, 12)):
        ring = source[:, None] + distance * np.array([np.cos(_TURN), np.sin(_TURN)])
        x, y = (np.where(np.hypot(*ring) < 1, ring, np.nan) + 1) / 2
        paths.append((Series("", [], [], "dashed", _FOOD), x, y))
    x, y = (np.array([[each.x, each.y] for each in dish.path]).T / swimming.radius + 1) / 2
    rings = draw_guides(paths, columns, rows, palette)
    rings.glyphs[rings.glyphs != " "] = _ring(palette)
    area.lay(rings)
    layer = draw_guides([(Series("", [], [], colour=_CELL), x, y)], columns, rows, palette)
    if not palette.blocks:  # the usual pen is one of the shades
        layer.glyphs[layer.glyphs == palette.pen(_CELL)] = "o"

    def mark(across: float, up: float, glyph: str, colour: int) -> None:
        column, row = min(int(across * columns), columns - 1), max(rows - 1 - int(up * rows), 0)
        layer.write(column, min(row, rows - 1), glyph, palette.ink(colour))

    for at in [at for at, each in enumerate(dish.path) if each.tumbled][-4:]:  # more would hide the runs
        mark(x[at], y[at], "x", _CELL)
    mark((source[0] + 1) / 2, (source[1] + 1) / 2, "F", _FOOD)
    mark(x[-1], y[-1], "C", _CELL)
    area.lay(layer)
    if palette.colour:  # on a background of its own, the cell is easy to find
        area.paper[layer.glyphs == "C"], area.ink[layer.glyphs == "C"] = palette.ink(_CELL), 0


def _draw_own_traces(canvas: Canvas, dish: LiveDish, palette: Palette) -> None:
    (height, width), (time, _, _, a, m, tumbled) = canvas.glyphs.shape, np.array(dish.path).T
    high = min(math.ceil(2 * m.max()) / 2, max(dish.model.m0, m.max()))
    ago, low = time - time[-1], min(math.floor(2 * m.min()) / 2, max(high - 1, 0))
    tumbles = Series("", ago[tumbled > 0], np.ones(int(tumbled.sum())), "points", _CELL)
    canvas.write(7, 0, "▲ tumble", palette.ink(_CELL))
    for top, name, series, span in (
        (0, "its a", [Series("", ago, a), tumbles], (0, 1)),
        (
            height // 2,
            "its m",
            [Series("", ago, m, colour=2)],
            (low, max(high, low + 0.01)),
        ),
    ):
        canvas.write(1, top, name, palette.ink(series[0].colour))
        chart = Chart("", "t", "", series, x_span=(-WINDOW, 0), y_span=span)
        if (rows := height // 2 - 1) > 1:
            canvas.part(0, top + 1, width, rows).paste(
                Plot(chart, width, rows, palette, 4, live=True).frame()
            )
