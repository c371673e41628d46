"""Showing a canvas, and keeping the whole screen 7-bit on request."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from rich.color import Color
from rich.segment import Segment
from rich.style import Style
from textual.filter import LineFilter
from textual.strip import Strip
from textual.widget import Widget

from adaptsim.render.canvas import Canvas
from adaptsim.render.look import DEFAULT, seven_bit


@lru_cache(maxsize=4096)
def _style(base: Style, ink: int, paper: int) -> Style:
    colour, background = (
        None if rgb == DEFAULT else Color.from_rgb(*rgb.to_bytes(3)) for rgb in (ink, paper)
    )
    return base + Style(color=colour, bgcolor=background)


class Picture(Widget):
    """Shows whatever `draw(width, height)` returns. It draws only when it is visible and has been asked to."""

    ALLOW_SELECT = False

    def __init__(self, draw: Callable[[int, int], Canvas], **options: Any) -> None:
        super().__init__(**options)
        self._draw = draw
        self._drawn: tuple[Any, list[Strip]] | None = None

    def redraw(self) -> None:
        self._drawn = None
        self.refresh()

    def render_line(self, y: int) -> Strip:
        (width, height), base = self.size, self.rich_style
        if self._drawn is None or self._drawn[0] != (width, height, base):
            rows = self._draw(width, height).runs() if width >= 8 and height >= 2 else iter([])
            strips = [
                Strip([Segment(text, _style(base, ink, paper)) for text, ink, paper in row], width)
                for row in rows
            ]
            self._drawn = (width, height, base), strips
        return self._drawn[1][y] if y < len(self._drawn[1]) else Strip.blank(width, base)


class SevenBit(LineFilter):
    """Replaces every other character, also in borders, scroll bars and text from files."""

    def apply(self, segments: list[Segment], background: Any) -> list[Segment]:
        return [Segment(seven_bit(segment.text), segment.style) for segment in segments]
