"""The widget that shows a canvas of coloured characters, and a filter that keeps the whole screen ASCII.

To Textual, the framework of the screen, a line is a `Strip` of `Segment`s, and a segment is a run of text in
one style. Textual calls the `on_...` methods for the events that they name, and `notify_style_update` when
the styles change. In a canvas, ink is the colour of a character and paper that of its background.
"""

from collections.abc import Callable
from functools import lru_cache

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.color import Color
from textual.filter import LineFilter
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from adaptsim.draw.canvas import Canvas, cell_style
from adaptsim.draw.palette import seven_bit

_NARROWEST = 8  # columns: in fewer there is nothing to see, and the picture stays blank
_CURSOR_INK = 0x000000  # black on pale yellow can be read in both themes
_CURSOR_PAPER = 0xFFE680


class Picture(Widget):
    """Shows whatever `draw(width, height)` returns, and calls it only when visible and out of date.

    It hands finished lines straight to the screen, which is fast, but leaves no room for padding or borders.

    Attributes:
        cursor: the column and row at which the mouse or the keys read a value off the picture, if any.
    """

    ALLOW_SELECT = False

    def __init__(
        self, draw: Callable[[int, int], Canvas], *, id: str | None = None, name: str | None = None
    ) -> None:
        super().__init__(id=id, name=name)
        self.cursor: tuple[int, int] | None = None
        self._draw = draw
        self._strips: list[Strip] = []  # empty while the picture is out of date

    def redraw(self) -> None:
        if self._strips:  # otherwise it is hidden, or already waits to be drawn
            self._strips = []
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
        """Textual calls this for the part of the picture that it wants to put on the screen."""
        if not self._is_drawn_as_far_as(crop):
            width = max(self.size.width, crop.right, 1)
            height = max(self.size.height, crop.bottom, 1)
            self._strips = self._as_strips(self._canvas(width, height), width)
        return [strip.crop(crop.x, crop.right) for strip in self._strips[crop.y : crop.bottom]]

    def _is_drawn_as_far_as(self, crop: Region) -> bool:
        if not self._strips:
            return False
        return len(self._strips) >= crop.bottom and self._strips[0].cell_length >= crop.right

    def _canvas(self, width: int, height: int) -> Canvas:
        canvas = self._draw(width, height) if width >= _NARROWEST else Canvas.blank(width, height)
        if self.cursor:
            self._draw_cursor(canvas, *self.cursor)
        return canvas

    def _draw_cursor(self, canvas: Canvas, column: int, row: int) -> None:
        """A cross, and the values of the plot under it. Outside a plot, the mouse gets no cross."""
        reading = canvas.read(column, row)
        if reading or self.has_focus:
            _highlight(canvas, column, row, "+")
        if reading:
            last_row = len(canvas.glyphs) - 1
            row_of_reading = last_row if row == 0 else 0  # out of the way of the cross
            canvas.glyphs[row_of_reading] = " "  # or a scrap of a title would seem to belong to it
            _highlight(canvas, 0, row_of_reading, f" {reading} ")

    def _as_strips(self, canvas: Canvas, width: int) -> list[Strip]:
        """One strip for each row. Textual leaves it to us to apply its filters, such as `SevenBit`."""
        base = self.rich_style
        _, background = self.background_colors
        line_filters = self.get_line_filters()
        strips = []
        for runs in canvas.runs():
            segments = [Segment(text, _style(base, ink, paper)) for text, ink, paper in runs]
            for line_filter in line_filters:
                segments = line_filter.apply(segments, background)
            strips.append(Strip(segments, width))
        return strips


@lru_cache(maxsize=4096)
def _style(base: Style, ink: int, paper: int) -> Style:
    """Cached, since every frame asks for the same styles again."""
    return base + cell_style(ink, paper)


def _highlight(canvas: Canvas, column: int, row: int, text: str) -> None:
    canvas.write(column, row, text, _CURSOR_INK)
    # Slices, since the cursor may lie outside a picture that has shrunk.
    canvas.paper[row : row + 1, column : column + len(text)] = _CURSOR_PAPER


class SevenBit(LineFilter):
    """Replaces each character that is not ASCII, also in borders, scroll bars and text from files."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(seven_bit(segment.text), segment.style) for segment in segments]
