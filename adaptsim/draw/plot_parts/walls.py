"""The word "wall" on the heavy lines round a chart, which are bounds that its x and y cannot pass.

axes.py draws the lines, and names the right one. The others share their line with ticks and labels.
"""

import re

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.plot_parts.layout import Layout


def name_walls(canvas: Canvas, layout: Layout) -> None:
    """The top, bottom and left walls, each where it has a bare stretch that is long enough."""
    if layout.is_compact:
        return
    _write_on(canvas.glyphs[0], " wall ", bare="━")
    _write_on(canvas.glyphs[layout.bottom], " wall ", bare="━")
    _write_on(canvas.glyphs[layout.top : layout.bottom, layout.left - 1], "wall", bare="┃")


def _write_on(line: np.ndarray, text: str, bare: str) -> None:
    """In the middle of the longest stretch of the line that has nothing but the `bare` character."""
    stretches = [found.span() for found in re.finditer(f"{bare}+", "".join(line))]
    start, end = max(stretches, key=lambda span: span[1] - span[0], default=(0, 0))
    if end - start >= len(text):
        first = (start + end - len(text)) // 2
        line[first : first + len(text)] = list(text)
