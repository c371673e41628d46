"""The one adapter to plotext, which turns lines into braille dots.

plotext keeps a global figure, fails on NaN and hangs on far-away points. So it only ever sees finite
points that are inside the picture, one to a dot, and only under a lock.
"""

import re
import threading

import numpy as np
import plotext

from adaptsim.render.canvas import Canvas
from adaptsim.render.look import Look
from adaptsim.study.chart import Series

_LOCK = threading.Lock()
_PIECES = re.compile(r"\x1b\[(?:38;5;(\d+)|[\d;]*)m|([^\x1b]+)")
_DASH = 1.5  # in cells


def draw_lines(paths: list[tuple[Series, np.ndarray, np.ndarray]], width: int, height: int, look: Look) -> Canvas:
    """Each path comes with its x and y as fractions of the picture."""
    canvas, inks = Canvas.blank(width, height), list(dict.fromkeys(look.ink(series.colour) for series, _, _ in paths))
    dotted = [(series, _dots(x * width, y * height, series.style == "dashed", width, height)) for series, x, y in paths]
    if not any(dots.size for _, dots in dotted) or min(width, height) < 2:
        return canvas
    with _LOCK:
        plotext.clear_figure()
        plotext.limit_size(False, False)
        plotext.plot_size(width, height)
        plotext.theme("clear")
        plotext.frame(False)
        plotext.xticks([])
        plotext.yticks([])
        plotext.xlim(0.5, width - 0.5)  # plotext puts the limits in the middle of the outer cells
        plotext.ylim(0.5, height - 0.5)
        for series, (x, y) in dotted:
            if len(x):
                marker = "braille" if look.blocks else look.pen(series.colour)
                plotext.scatter(x.tolist(), y.tolist(), marker=marker, color=16 + inks.index(look.ink(series.colour)))
        picture = plotext.build()
    for row, line in enumerate(picture.splitlines()):
        column, ink = 0, inks[0]
        for code, text in _PIECES.findall(line):
            ink = inks[int(code) - 16] if code else ink
            if text.strip():
                canvas.write(column, row, text, ink)
            column += len(text)
    return canvas


def _dots(x: np.ndarray, y: np.ndarray, dashed: bool, width: int, height: int) -> np.ndarray:
    """The middles of the dots that a path covers, (2, dots). A cell is 2 dots wide and 4 high."""
    finite = np.isfinite(x + y)
    x, y = x[finite].clip(-width, 2 * width), y[finite].clip(-height, 2 * height)
    if len(x) == 0:
        return np.empty((2, 0))
    length = np.append(0, np.cumsum(np.hypot(np.diff(x), 2 * np.diff(y))))
    along = np.linspace(0, length[-1], min(int(3 * length[-1]) + 2, 200_000))
    if dashed:
        along = along[along % (2 * _DASH) < _DASH]
    x, y = np.interp(along, length, x), np.interp(along, length, y)
    inside = (x >= 0) & (x <= width) & (y >= 0) & (y <= height)
    column, row = np.minimum(2 * x[inside], 2 * width - 1), np.minimum(4 * y[inside], 4 * height - 1)
    column, row = np.divmod(np.unique(column.astype(int) * 4 * height + row.astype(int)), 4 * height)
    return np.array([(column + 0.5) / 2, (row + 0.5) / 4])
