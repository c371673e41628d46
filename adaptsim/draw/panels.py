"""Several panels in the terminal, side by side or stacked.

A panel is a `Chart`, with axes, or a `Diagram` of nodes and links. Charts that all have a weight are stacked,
one above the other. Sizes are in cells, each the place of one character. A `Palette` says which colours and
characters the terminal can show, and a `Canvas` is a rectangle of them.
"""

import math
import shutil
import sys
from collections.abc import Sequence
from typing import NamedTuple

from adaptsim.base.machine import OLD_CONSOLE, in_old_console
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Chart, Panel, stacked_heights
from adaptsim.draw.diagram import Diagram
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot import Plot

# The whole picture.
_USUAL_TERMINAL = (100, 30)  # columns and rows, where the output is no terminal
_NARROWEST = 40
_WIDEST = 180
_TALLEST = 36
_ROWS_FOR_TEXT = 6  # of the terminal, left for the words around the picture

# Panels side by side.
_GAP = 2
_MOST_ACROSS = 3
_ROOMY_WIDTH = 50  # the width that a panel needs, with its gap
_TIGHT_WIDTH = 40  # what it must make do with, if there are more than _MOST_ACROSS panels
_LEAST_HEIGHT = 15

# Stacked charts.
_LEAST_STACK_HEIGHT = 32
_STACK_MARGIN = 7  # left of the y axis: the same for all, so that their x axes line up

# For the legend of a diagram. A link that couples has two heads, and needs no entry.
_LINK_SAMPLES = {"inhibits": "──┤", "activates": "──>"}


class Arrangement(NamedTuple):
    """How many panels go in a row, and the size of each."""

    across: int
    width: int
    height: int


def print_panels(panels: Sequence[Panel], palette: Palette) -> None:
    terminal = shutil.get_terminal_size(_USUAL_TERMINAL)
    width = min(max(terminal.columns, _NARROWEST), _WIDEST)
    height = min(terminal.lines - _ROWS_FOR_TEXT, _TALLEST)
    print("\n".join(draw_panels(panels, width, height, palette)))
    if palette.ascii and sys.stdout.isatty() and in_old_console():
        print(OLD_CONSOLE)  # tells a user of Windows why the plots are coarse


def draw_panels(panels: Sequence[Panel], width: int, height: int, palette: Palette) -> list[str]:
    """Lines of text. There may be more than `height` of them."""
    heights = stacked_heights(panels, max(height, _LEAST_STACK_HEIGHT))
    if heights:
        charts = [panel for panel in panels if isinstance(panel, Chart)]
        return _stacked(charts, width, heights, palette)
    each = arrangement(len(panels), width, height)
    lines = []
    for first in range(0, len(panels), each.across):
        row = panels[first : first + each.across]
        canvases = [draw_panel(panel, each.width, each.height, palette) for panel in row]
        lines += _side_by_side(canvases, palette)
    return lines


def arrangement(count: int, width: int, height: int) -> Arrangement:
    """How to lay out this many panels. Their rows may need more than `height` in all."""
    needed_width = _TIGHT_WIDTH if count > _MOST_ACROSS else _ROOMY_WIDTH
    fitting = max(1, (width + _GAP) // needed_width)
    most_across = 2 if count == 4 else _MOST_ACROSS  # two and two, rather than three and one
    across = min(count, fitting, most_across)
    rows = math.ceil(count / across)
    each_width = (width + _GAP) // across - _GAP
    square_height = each_width // 2  # a cell is twice as high as it is wide
    each_height = max(_LEAST_HEIGHT, min(height // rows, square_height))
    return Arrangement(across, each_width, each_height)


def _stacked(charts: list[Chart], width: int, heights: list[int], palette: Palette) -> list[str]:
    lines = []
    for chart, height in zip(charts, heights, strict=True):
        canvas = Plot(chart, width, height, palette, margin=_STACK_MARGIN).frame()
        lines += [line.rstrip() for line in canvas.lines(palette)]
    return [*lines, ""]


def _side_by_side(canvases: list[Canvas], palette: Palette) -> list[str]:
    """Their lines, and one empty line after them."""
    texts = [canvas.lines(palette) for canvas in canvases]
    gap = " " * _GAP
    lines = [gap.join(parts).rstrip() for parts in zip(*texts, strict=True)]
    without_empty_end = "\n".join(lines).rstrip()
    return [*without_empty_end.split("\n"), ""]


def draw_panel(panel: Panel, width: int, height: int, palette: Palette, live: bool = False) -> Canvas:
    """One panel. A `live` one is redrawn as the user watches, so its lines are drawn the quicker way."""
    if isinstance(panel, Chart):
        return Plot(panel, width, height, palette, live=live).frame()
    return _draw_diagram(panel, width, height, palette)


def _draw_diagram(diagram: Diagram, width: int, height: int, palette: Palette) -> Canvas:
    legend = "  ".join(f"{_LINK_SAMPLES[kind]} {kind}" for kind in diagram.kinds() if kind in _LINK_SAMPLES)
    text = f"{diagram.title}\n\n{diagram.sketch}\n\n{legend}\n{diagram.glossary}"
    if palette.ascii:  # the bar of an inhibition would otherwise become a plus sign
        text = text.replace("┴", "=").replace("┤", "|")
    canvas = Canvas.blank(width, height)
    for row, line in enumerate(text.splitlines()):
        canvas.write(0, row, line)
    return canvas
