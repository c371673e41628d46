"""Several panels side by side in the terminal."""

import math
import shutil
import sys
from collections.abc import Sequence

from adaptsim.base.machine import OLD_CONSOLE, in_old_console
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Chart, Network, stacked_heights
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot import Plot

_ONE_UNIT = """\
  s ──────┤ a ──────> output
           │ ^
           ┴ │
            m"""
_PAIR = {
    "activity": """\
   ┌────── s ──────┐
   ┴               ┴
  a1 <═══════════> a2
  │ ^             │ ^
  ┴ │             ┴ │
  m1               m2""",
    "methylation": """\
   ┌────── s ──────┐
   ┴               ┴
  a1               a2
  │ ^             │ ^
  ┴ │             ┴ │
  m1 <═══════════> m2""",
}
_KEY = "──┤ inhibits  ──> activates\ns stimulus, a activity (fast)\nm methylation (slow)"


def draw_panel(
    panel: Chart | Network, width: int, height: int, palette: Palette, live: bool = False
) -> Canvas:
    if isinstance(panel, Chart):
        return Plot(panel, width, height, palette, live=live).frame()
    canvas = Canvas.blank(width, height)
    text = f"{panel.title}\n\n{_PAIR.get(panel.coupling, _ONE_UNIT)}\n\n{_KEY}"
    for row, line in enumerate(text.splitlines()):
        canvas.write(0, row, line.replace("┴", "=").replace("┤", "|") if palette.ascii else line)
    return canvas


def arrangement(count: int, width: int, height: int) -> tuple[int, int, int]:
    """Panels to a row, and the width and height of each. They may need more than `height` in all."""
    across = min(count, max(1, (width + 2) // (40 if count > 3 else 50)), 2 if count == 4 else 3)
    each = (width + 2) // across - 2
    return across, each, max(15, min(height // math.ceil(count / across), each // 2))


def draw_panels(panels: Sequence[Chart | Network], width: int, height: int, palette: Palette) -> list[str]:
    across, each_width, each_height = arrangement(len(panels), width, height)
    lines: list[str] = []
    if heights := stacked_heights(panels, max(height, 32)):
        for chart, rows in zip(panels, heights, strict=True):
            assert isinstance(chart, Chart)
            drawn = Plot(chart, width, rows, palette, margin=7).frame()
            lines += map(str.rstrip, drawn.lines(palette))
        return [*lines, ""]
    for first in range(0, len(panels), across):
        row = [
            draw_panel(panel, each_width, each_height, palette).lines(palette)
            for panel in panels[first : first + across]
        ]
        text = "\n".join("  ".join(parts).rstrip() for parts in zip(*row, strict=True))
        lines += [*text.rstrip().split("\n"), ""]
    return lines


def print_panels(panels: Sequence[Chart | Network], palette: Palette) -> None:
    size = shutil.get_terminal_size((100, 30))
    print("\n".join(draw_panels(panels, min(max(size.columns, 40), 180), min(size.lines - 6, 36), palette)))
    if palette.ascii and sys.stdout.isatty() and in_old_console():
        print(OLD_CONSOLE)
