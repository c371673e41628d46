"""Lines as braille dots, and the one adapter to plotext.

plotext keeps a global figure, fails on NaN and hangs on far-away points. So it only ever sees finite
points that are inside the picture, one to a dot, and only under a lock.
"""

import re
import threading

import numpy as np
import plotext

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Series
from adaptsim.draw.palette import Palette

Path = tuple[Series, np.ndarray, np.ndarray]  # with x and y as fractions of the picture

_LOCK = threading.Lock()
_PIECES = re.compile(r"\x1b\[(?:38;5;(\d+)|[\d;]*)m|([^\x1b]+)")
_BRAILLE_BITS = np.array([[64, 4, 2, 1], [128, 32, 16, 8]])  # [column, row from the bottom]
_DASH = 3.0  # from one to the next, in cells


def draw_lines(paths: list[Path], width: int, height: int, palette: Palette) -> Canvas:
    canvas, (across, up) = Canvas.blank(width, height), _dots_per_cell(palette)
    inks = list(dict.fromkeys(palette.ink(series.colour) for series, _, _ in paths))
    dotted = [(path[0], dots) for path in paths if (dots := _dots(path, width, height, palette)).size]
    if not dotted or min(width, height) < 2:
        return canvas
    with _LOCK:
        plotext.clear_figure()
        plotext.limit_size(False, False)
        plotext.plot_size(width, height)
        plotext.theme("clear")
        plotext.frame(False)
        plotext.xticks([])
        plotext.yticks([])
        plotext.xlim(0, across * width - 1)
        plotext.ylim(0, up * height - 1)
        for series, (x, y) in dotted:
            marker = "braille" if palette.blocks else palette.pen(series.colour)
            code = 16 + inks.index(palette.ink(series.colour))  # only a label, to find the ink again
            plotext.scatter(x.tolist(), y.tolist(), marker=marker, color=code)
        picture = plotext.build()
    for row, line in enumerate(picture.splitlines()):
        column, ink = 0, inks[0]
        for found, text in _PIECES.findall(line):
            ink = inks[int(found) - 16] if found else ink
            if text.strip():
                canvas.write(column, row, text, ink)
            column += len(text)
    return canvas


def draw_guides(paths: list[Path], width: int, height: int, palette: Palette) -> Canvas:
    """Lines over a live histogram. They move with every slider, and plotext would take a whole frame."""
    canvas, (across, up) = Canvas.blank(width, height), _dots_per_cell(palette)
    bits = np.zeros((height, width), np.uint32)
    for path in paths:
        (x, y), colour = _dots(path, width, height, palette), path[0].colour
        cells, ink = (height - 1 - y // up, x // across), palette.ink(colour)
        bits[cells] = np.where(canvas.ink[cells] == ink, bits[cells], 0)  # a cell has but one colour
        np.bitwise_or.at(bits, cells, _BRAILLE_BITS[x % 2, y % 4].astype(np.uint32))
        canvas.glyphs[cells] = (0x2800 + bits[cells]).view("U1") if palette.blocks else palette.pen(colour)
        canvas.ink[cells] = ink
    return canvas


def _dots_per_cell(palette: Palette) -> tuple[int, int]:
    return (2, 4) if palette.blocks else (1, 1)


def _dots(path: Path, width: int, height: int, palette: Palette) -> np.ndarray:
    """The column and row of every dot that a path covers, as an array of shape (2, count)."""
    series, x, y = path
    finite = np.isfinite(x + y)
    x, y = x[finite].clip(-1, 2), y[finite].clip(-1, 2)
    if len(x) == 0:
        return np.empty((2, 0), int)
    if series.style != "dots":
        length = np.append(0, np.cumsum(np.hypot(width * np.diff(x), 2 * height * np.diff(y))))
        along = np.linspace(0, length[-1], min(int(4 * length[-1]) + 2, 200_000))
        if series.style == "dashed":
            along = along[along % _DASH < 0.35 * _DASH]
        x, y = np.interp(along, length, x), np.interp(along, length, y)
    inside = (x >= 0) & (x <= 1) & (y >= 0) & (y <= 1)
    columns, rows = np.multiply(_dots_per_cell(palette), (width, height))
    column = np.minimum(x[inside] * columns, columns - 1).astype(int)
    row = np.minimum(y[inside] * rows, rows - 1).astype(int)
    return np.array(np.divmod(np.unique(column * rows + row), rows))
