"""Showing a canvas, and keeping the whole screen 7-bit on request."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.filter import LineFilter
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from adaptsim.draw.canvas import Canvas, cell_style
from adaptsim.draw.palette import seven_bit


@lru_cache(maxsize=4096)
def _style(base: Style, ink: int, paper: int) -> Style:
    return base + cell_style(ink, paper)


class Picture(Widget):
    """Shows whatever `draw(width, height)` returns, and calls it only when visible and out of date.

    It hands finished lines straight to the screen, which is fast, but leaves no room for padding or borders.
    A cursor, such as the mouse, reads values off it.
    """

    ALLOW_SELECT = False

    def __init__(self, draw: Callable[[int, int], Canvas], **options: Any) -> None:
        super().__init__(**options)
        self._draw = draw
        self._strips: list[Strip] | None = None
        self.cursor: tuple[int, int] | None = None

    def redraw(self) -> None:
        if self._strips is not None:  # otherwise it is hidden, or already waits to be drawn
            self._strips = None
            self.refresh()

    def point_at(self, cursor: tuple[int, int] | None) -> None:
        self.cursor = cursor
        self.redraw()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        self.point_at((event.x, event.y))

    def on_leave(self) -> None:
        if not self.has_focus:
            self.point_at(None)

    def on_resize(self) -> None:
        self.redraw()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self.redraw()

    def render_lines(self, crop: Region) -> list[Strip]:
        if (
            self._strips is None
            or len(self._strips) < crop.bottom
            or self._strips[0].cell_length < crop.right
        ):
            self._strips = self._drawn(
                max(self.size.width, crop.right, 1), max(self.size.height, crop.bottom, 1)
            )
        return [strip.crop(crop.x, crop.right) for strip in self._strips[crop.y : crop.bottom]]

    def _drawn(self, width: int, height: int) -> list[Strip]:
        base, background = self.rich_style, self.background_colors[1]
        canvas = self._draw(width, height) if width >= 8 and height >= 1 else Canvas.blank(width, height)
        if self.cursor:
            _draw_cursor(canvas, *self.cursor, keep=self.has_focus)
        rows = [
            [Segment(text, _style(base, ink, paper)) for text, ink, paper in row] for row in canvas.runs()
        ]
        for line_filter in self.get_line_filters():
            rows = [line_filter.apply(row, background) for row in rows]
        return [Strip(row, width) for row in rows]


def _draw_cursor(canvas: Canvas, column: int, row: int, keep: bool) -> None:
    """A cross, and its reading in a far row. Off every plot the cross shows only if it is to be kept."""
    height, text = len(canvas.glyphs), canvas.read(column, row)
    for left, top, shown in (
        (column, row, "+" if text or keep else ""),
        (0, 0 if row else height - 1, text and f" {text} "),
    ):
        canvas.write(left, top, shown, 0x000000)
        canvas.paper[top : top + 1, left : left + len(shown)] = 0xFFE680


class SevenBit(LineFilter):
    """Replaces every other character, also in borders, scroll bars and text from files."""

    def apply(self, segments: list[Segment], background: Any) -> list[Segment]:
        return [Segment(seven_bit(segment.text), segment.style) for segment in segments]
