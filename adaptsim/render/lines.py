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


def draw_lines(
    paths: list[tuple[Series, np.ndarray, np.ndarray]], width: int, height: int, look: Look
) -> Canvas:
    """Each path comes with its x and y as fractions of the picture."""
    canvas, inks = (
        Canvas.blank(width, height),
        list(dict.fromkeys(look.ink(series.colour) for series, _, _ in paths)),
    )
    across, up = (
        (2 * width, 4 * height) if look.blocks else (width, height)
    )  # a braille cell holds 2 x 4 dots
    dotted = [
        (series, _dots(x, y, series.style == "dashed", (width, height), (across, up)))
        for series, x, y in paths
    ]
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
        plotext.xlim(0, across - 1)
        plotext.ylim(0, up - 1)
        for series, (x, y) in dotted:
            if len(x):
                marker = "braille" if look.blocks else look.pen(series.colour)
                plotext.scatter(
                    x.tolist(), y.tolist(), marker=marker, color=16 + inks.index(look.ink(series.colour))
                )
        picture = plotext.build()
    for row, line in enumerate(picture.splitlines()):
        column, ink = 0, inks[0]
        for code, text in _PIECES.findall(line):
            ink = inks[int(code) - 16] if code else ink
            if text.strip():
                canvas.write(column, row, text, ink)
            column += len(text)
    return canvas


def _dots(
    x: np.ndarray, y: np.ndarray, dashed: bool, cells: tuple[int, int], dots: tuple[int, int]
) -> np.ndarray:
    """The column and row of every dot that a path covers, as an array of shape (2, count)."""
    finite = np.isfinite(x + y)
    x, y = x[finite].clip(-1, 2), y[finite].clip(-1, 2)
    if len(x) == 0:
        return np.empty((2, 0))
    length = np.append(0, np.cumsum(np.hypot(cells[0] * np.diff(x), 2 * cells[1] * np.diff(y))))
    along = np.linspace(0, length[-1], min(int(4 * length[-1]) + 2, 200_000))
    if dashed:
        along = along[along % (2 * _DASH) < 0.7 * _DASH]
    x, y = np.interp(along, length, x), np.interp(along, length, y)
    inside = (x >= 0) & (x <= 1) & (y >= 0) & (y <= 1)
    column, row = (
        np.minimum(v[inside] * count, count - 1).astype(int) for v, count in zip((x, y), dots, strict=True)
    )
    return np.array(np.divmod(np.unique(column * dots[1] + row), dots[1]))
