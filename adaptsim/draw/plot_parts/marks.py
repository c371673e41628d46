"""What lies in the area of a chart in the terminal, apart from a density: arrows, lines, points and tags.

The *area* is the part between the axes, and `layout.cell(x, y)` gives the column and row of a point in it. A
*tag* is a word beside a point. A *glyph* is a character, and its *ink* its colour.
"""

import math
from itertools import product

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Arrows, Series
from adaptsim.draw.lines import Path, draw_guides, draw_lines
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot_parts.layout import OUTSIDE, Layout

# Anticlockwise, from the right.
_ARROWS = "→↗↑↖←↙↓↘"
_ASCII_ARROWS = ">^<v"
# Arrows below this share of the strongest are left out. All are drawn at one size, so they would mislead.
_WEAKEST_ARROW = 0.02
_BACKGROUND_ARROWS = "force"  # arrows with this label are grey, so that the lines over them stand out

_SHORTEST_BAR = 2  # in cells: a shorter error bar would show only the rounding of its ends
_SAMPLES_PER_BAR = 40


def draw_marks(layout: Layout, palette: Palette, live: bool) -> Canvas:
    """A canvas of the size of the area. What is drawn later covers what was drawn before.

    A `live` chart is redrawn as the user watches, so its lines are drawn the quicker way.
    """
    chart = layout.chart
    canvas = Canvas.blank(layout.columns, layout.rows)
    if chart.arrows:
        _draw_arrows(canvas, chart.arrows, layout, palette)
    canvas.lay(_lines(layout, palette, live))
    for series in chart.series:
        if series.style == "points":
            _draw_points(canvas, series, layout, palette)
    for series in chart.series:
        _draw_tags(canvas, series, layout, palette)
    if layout.is_compact:
        _write_in_a_free_corner(canvas, chart.y_label)
    return canvas


def marker_of(series: Series, palette: Palette) -> str:
    return series.marker or palette.marker(series.colour)


def with_bold_lines(paths: list[Path], columns: int, rows: int, palette: Palette) -> list[Path]:
    """A "bold" line is drawn four times, a braille dot apart, so that it is two dots thick."""
    half_across = 0.5 / (2 * columns)  # a cell has 2 by 4 dots
    half_up = 0.5 / (4 * rows)
    drawn = []
    for path in paths:
        if path.series.style != "bold" or not palette.blocks:
            drawn.append(path)
            continue
        for across, up in product((-half_across, half_across), (-half_up, half_up)):
            drawn.append(Path(path.series, path.x + across, path.y + up))
    return drawn


def ink_of_arrows(arrows: Arrows, palette: Palette) -> int:
    return palette.ink(GREY) if arrows.label == _BACKGROUND_ARROWS else palette.strongest


def _draw_arrows(canvas: Canvas, arrows: Arrows, layout: Layout, palette: Palette) -> None:
    # As they look on the screen, in widths of a cell. A cell is twice as high as it is wide.
    dx = arrows.dx / (layout.x.high - layout.x.low) * layout.columns
    dy = arrows.dy / (layout.y.high - layout.y.low) * 2 * layout.rows
    length = np.hypot(dx, dy)
    glyphs = _ASCII_ARROWS if palette.ascii else _ARROWS
    ink = ink_of_arrows(arrows, palette)
    for i, j in np.argwhere(length > _WEAKEST_ARROW * length.max()):
        turns = math.atan2(dy[i, j], dx[i, j]) / (2 * math.pi)  # the direction, as a share of a circle
        glyph = glyphs[round(turns * len(glyphs)) % len(glyphs)]
        canvas.write(*layout.cell(arrows.x[i], arrows.y[j]), glyph, ink)


def _lines(layout: Layout, palette: Palette, live: bool) -> Canvas:
    lines = [series for series in layout.chart.series if series.style != "points"]
    paths = [Path(series, layout.x.fraction(series.x), layout.y.fraction(series.y)) for series in lines]
    paths = with_bold_lines(paths, layout.columns, layout.rows, palette)
    if live:
        return draw_guides(paths, layout.columns, layout.rows, palette)
    areas = [path for path in paths if path.series.style == "filled"]  # which plotext cannot draw
    canvas = draw_guides(areas, layout.columns, layout.rows, palette)
    others = [path for path in paths if path.series.style != "filled"]
    canvas.lay(draw_lines(others, layout.columns, layout.rows, palette))
    return canvas


def _draw_points(canvas: Canvas, series: Series, layout: Layout, palette: Palette) -> None:
    ink = palette.ink(series.colour)
    points = list(zip(series.x, series.y, strict=True))
    if series.x_error is not None:
        for (x, y), error in zip(points, series.x_error, strict=False):
            for cell in _cells_of_bar(layout, x, y, x_error=error):
                canvas.write(*cell, "─", ink)
    if series.y_error is not None:
        for (x, y), error in zip(points, series.y_error, strict=False):
            for cell in _cells_of_bar(layout, x, y, y_error=error):
                canvas.write(*cell, "│", ink)
    for x, y in points:
        canvas.write(*layout.cell(x, y), marker_of(series, palette), ink)


def _cells_of_bar(
    layout: Layout, x: float, y: float, x_error: float = 0, y_error: float = 0
) -> list[tuple[int, int]]:
    """The cells that an error bar about (x, y) covers; none if it is too short to draw."""
    start = layout.cell(x - x_error, y - y_error)
    end = layout.cell(x + x_error, y + y_error)
    if math.dist(start, end) < _SHORTEST_BAR:
        return []
    x_offsets = np.linspace(-x_error, x_error, _SAMPLES_PER_BAR)
    y_offsets = np.linspace(-y_error, y_error, _SAMPLES_PER_BAR)
    return [layout.cell(x + dx, y + dy) for dx, dy in zip(x_offsets, y_offsets, strict=True)]


def _draw_tags(canvas: Canvas, series: Series, layout: Layout, palette: Palette) -> None:
    markers = [marker_of(each, palette) for each in layout.chart.series if each.style == "points"]
    for x, y, tag in zip(series.x, series.y, series.tags, strict=False):
        cell = layout.cell(x, y)
        if cell == OUTSIDE:
            continue
        column, row = cell
        shares_its_row = np.isin(canvas.glyphs[row], markers).sum() > 1
        places = _places_for_tag(column, row, len(tag), shares_its_row=shares_its_row)
        free = [place for place in places if _is_free(canvas, *place, len(tag))]
        if free:
            hidden = [np.sum(canvas.glyphs[top, left : left + len(tag)] != " ") for left, top in free]
            left, top = free[np.argmin(hidden)]  # the best of those that hide the least of a line
            canvas.write(left, top, tag, palette.ink(series.colour))


def _places_for_tag(column: int, row: int, length: int, *, shares_its_row: bool) -> list[tuple[int, int]]:
    """The columns and rows at which the tag of a point may start, the best first.

    Between two points of one row, a tag could belong to either. So it is then better above or below.
    """
    centred = max(column - length // 2, 0)
    over_or_under = [(centred, row - 1), (centred, row + 1)]
    beside = []
    for top in (row, row - 1, row + 1):
        beside += [(column + 2, top), (column - length - 1, top)]
    return over_or_under + beside if shares_its_row else beside + over_or_under


def _is_free(canvas: Canvas, left: int, row: int, length: int) -> bool:
    """Whether text fits here, with a cell to spare on each side. It may cover a line, but no point or tag."""
    height, width = canvas.glyphs.shape
    if not (0 <= left <= width - length and 0 <= row < height):
        return False
    covered = canvas.glyphs[row, max(left - 1, 0) : left + length + 1]
    return all(glyph in " -" or _is_braille(glyph) for glyph in covered)


def _is_braille(glyph: str) -> bool:
    return "\u2800" <= glyph <= "\u28ff"


def _write_in_a_free_corner(canvas: Canvas, text: str) -> None:
    """Write the text in the corner where it hides the least of the curves."""
    height, width = canvas.glyphs.shape
    right = max(width - len(text), 0)
    corners = [(0, 0), (right, 0), (0, height - 1), (right, height - 1)]
    hidden = [np.sum(canvas.glyphs[row, column : column + len(text)] != " ") for column, row in corners]
    column, row = corners[np.argmin(hidden)]
    canvas.write(column, row, text)
