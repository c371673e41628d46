"""The word "wall" on the heavy lines round a chart, which are bounds that its x and y cannot pass.

axes.py draws the lines, and names the right one. The others share their line with ticks and labels.
"""

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.plot_parts.layout import Layout


def name_walls(canvas: Canvas, layout: Layout) -> None:
    """The top, bottom and left walls, each where it has a bare stretch that is long enough."""
    if layout.is_compact:
        return
    _write_on(canvas.glyphs[0], "━━━ wall ━", bare="━")
    _write_on(canvas.glyphs[layout.bottom], "━ wall ", bare="━")
    _write_on(canvas.glyphs[layout.top : layout.bottom, layout.left - 1], "wall", bare="┃")


def _write_on(line: np.ndarray, text: str, bare: str) -> None:
    """On the first stretch of the line that has nothing but the `bare` character."""
    start = "".join(line).find(bare * len(text))
    if start >= 0:
        line[start : start + len(text)] = list(text)
