"""The axes of a chart in the terminal, with their ticks and labels.

A chart may have *walls*: bounds that its x and y cannot pass. Those in view are drawn as heavy lines. The
`Layout` (layout.py, which has a sketch) says where the area between the axes lies, and whether the chart is
*compact*: too low for a heading and a row of labels. An *ink* is a colour; DEFAULT is the terminal's own.
"""

from typing import NamedTuple

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.draw.palette import DEFAULT, Palette
from adaptsim.draw.plot_parts.layout import Layout

_WALL_WORD = "wall"  # written down the right wall
_ROWS_ABOVE_THE_WORD = 2  # so that it stands beside the strip of a key of colours, and not beside words


class _Walls(NamedTuple):
    """Which sides of the area are walls."""

    left: bool = False
    right: bool = False
    bottom: bool = False
    top: bool = False


class _Rule(NamedTuple):
    """How an axis is drawn: the characters of its line and of a tick, and their colour."""

    line: str
    tick: str
    ink: int


def draw_axes(canvas: Canvas, layout: Layout, palette: Palette) -> None:
    grey = palette.ink(GREY)
    walls = _walls_in_view(layout)
    if not layout.is_compact:
        _draw_heading(canvas, layout, walls, grey)
    if walls.right:
        _draw_right_wall(canvas, layout)
    _draw_y_axis(canvas, layout, walls, grey)
    _draw_x_axis(canvas, layout, walls, grey)


def _walls_in_view(layout: Layout) -> _Walls:
    if not layout.chart.walls:
        return _Walls()
    (left, right), (bottom, top) = layout.chart.walls
    return _Walls(
        left=layout.x.low <= left,
        right=layout.x.high >= right,
        bottom=layout.y.low <= bottom,
        top=layout.y.high >= top,
    )


def _draw_heading(canvas: Canvas, layout: Layout, walls: _Walls, grey: int) -> None:
    """The label of y and the title, over the top wall if there is one."""
    chart = layout.chart
    if walls.top:
        corner = "┓" if walls.right else ""
        canvas.write(layout.left, 0, "━" * layout.columns + corner)
    canvas.write(0, 0, f"{chart.y_label} ")
    if chart.title != chart.y_label:
        canvas.write(len(chart.y_label) + 2, 0, chart.title, grey)


def _draw_right_wall(canvas: Canvas, layout: Layout) -> None:
    word = _WALL_WORD if layout.rows >= len(_WALL_WORD) + 2 else ""
    above = min(_ROWS_ABOVE_THE_WORD, (layout.rows - len(word)) // 2)
    wall = ("┃" * above + word).ljust(layout.rows, "┃")
    for row, glyph in enumerate(wall, start=layout.top):
        canvas.write(layout.right, row, glyph)


def _draw_y_axis(canvas: Canvas, layout: Layout, walls: _Walls, grey: int) -> None:
    rule = _Rule("┃", "┫", DEFAULT) if walls.left else _Rule("│", "┤", grey)
    column = layout.left - 1
    for row in range(layout.top, layout.bottom):
        canvas.write(column, row, rule.line, rule.ink)
    for tick in layout.y_ticks:
        row = layout.top + layout.row_at(tick.fraction)
        canvas.write(0, row, tick.label.rjust(column), grey)
        canvas.write(column, row, rule.tick, rule.ink)


def _draw_x_axis(canvas: Canvas, layout: Layout, walls: _Walls, grey: int) -> None:
    rule = _Rule("━", "┳", DEFAULT) if walls.bottom else _Rule("─", "┬", grey)
    left_corner = "┗" if walls.bottom and walls.left else "└"
    right_corner = "┛" if walls.bottom and walls.right else ""
    canvas.write(
        layout.left - 1, layout.bottom, left_corner + rule.line * layout.columns + right_corner, rule.ink
    )
    name = f" {layout.chart.x_label} "
    name_start = max(layout.right - len(name), layout.left)
    _draw_x_ticks(canvas, layout, rule, grey, name_start)
    canvas.write(name_start, layout.bottom, name)


def _draw_x_ticks(canvas: Canvas, layout: Layout, rule: _Rule, grey: int, name_start: int) -> None:
    """A tick is left out if its label would run into the one before, or into the name of the axis."""
    if layout.is_compact:  # the labels lie on the axis itself
        row = layout.bottom
        room_start = layout.left
        room_end = name_start
    else:
        row = layout.bottom + 1
        room_start = 0
        room_end = layout.right
    first_free = room_start
    for tick in layout.x_ticks:
        column = layout.left + layout.column_at(tick.fraction)
        centred = column - len(tick.label) // 2
        start = min(max(centred, room_start), layout.right - len(tick.label))
        end = start + len(tick.label)
        if first_free <= start and end <= room_end:
            canvas.write(column, layout.bottom, rule.tick, rule.ink)
            canvas.write(start, row, tick.label, grey)
            first_free = end + 1
