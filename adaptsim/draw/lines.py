"""Lines in the terminal, drawn as braille dots.

A *cell* is the place of one character. A braille character has 2 by 4 dots, and so draws finer lines. Where
those cannot be used (`palette.blocks` is False), a whole cell is one dot, drawn with the character that
`palette.pen` gives. An *ink* is the colour of a character.

There are two ways to draw. `draw_guides` sets the dots itself, and is fast enough for moving pictures.
`draw_lines` uses the plotting library plotext, which no other file calls. plotext keeps a global figure,
fails on NaN and hangs on far-away points. So it only ever sees finite points that are inside the picture, one
to a dot, and only under a lock.

`draw_guides` has more styles: "solid" is a line of half blocks, "filled" is the area under a line, "beads"
are markers strung along one, between which another line can be seen, and "rule" is an unbroken level line.
"""

import re
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotext

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Series
from adaptsim.draw.palette import Palette

# Lengths along a line are in widths of a cell. A cell is twice as high as it is wide.
_SAMPLES_PER_CELL = 4  # two for each dot, so that none is skipped
_MOST_SAMPLES = 200_000  # bounds the work for a line that scribbles
_DASH_PERIOD = 3.0  # from the start of one dash to that of the next
_DASH_SHARE = 0.6  # of that period: with much less, the dashes read as stray dots
_BEAD_PERIOD = 7  # columns: evenly across, or they would crowd a steep stretch and cut the line behind them

_HALF_BLOCKS = np.array(list(" ▄▀█"))  # by the sum of 1 for the lower half and 2 for the upper
_EIGHTHS = np.array(list(" ▁▂▃▄▅▆▇█"))
_BOLD_PEN = "#"  # in place of either, without blocks
_ROUND_MARKER = 0

# A braille character's code is that of the empty one, plus one bit for each of its dots.
_EMPTY_BRAILLE = 0x2800
_BRAILLE_BITS = np.array([[64, 4, 2, 1], [128, 32, 16, 8]], np.uint32)  # [column, row from the bottom]

_PLOTEXT_LOCK = threading.Lock()
_FIRST_CODE = 16  # plotext is given one colour code for each ink. They are only labels, to find it again.
# What plotext prints: an escape sequence that sets a colour code, any other one, or text.
_PIECES = re.compile(r"\x1b\[38;5;(\d+)m|\x1b\[[\d;]*m|([^\x1b]+)")


class Path(NamedTuple):
    """A line with the style and colour of `series`. x and y are fractions of the picture, with y upwards."""

    series: Series
    x: np.ndarray
    y: np.ndarray


class _Grid:
    """The dots of a picture that is `width` by `height` cells. They count from the bottom left corner."""

    def __init__(self, width: int, height: int, palette: Palette) -> None:
        self.width = width
        self.height = height
        self.columns_per_cell = 2 if palette.blocks else 1
        self.rows_per_cell = 4 if palette.blocks else 1
        self.columns = self.columns_per_cell * width
        self.rows = self.rows_per_cell * height

    def dots(self, style: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The columns and the rows of the dots that a path covers, each dot once."""
        finite = np.isfinite(x + y)
        x = x[finite].clip(-1, 2)  # at most one picture away, which bounds the length of the line
        y = y[finite].clip(-1, 2)
        if style == "beads" and len(x) > 0:
            across = (np.arange(0, self.width, _BEAD_PERIOD) + 0.5) / self.width
            y = np.interp(across, x, y, left=np.nan, right=np.nan)
            x = across
        elif style != "dots" and len(x) > 0:
            x, y = self._along_the_line(x, y, dashed=style == "dashed")
        inside = (x >= 0) & (x <= 1) & (y >= 0) & (y <= 1)
        column = np.minimum(x[inside] * self.columns, self.columns - 1).astype(int)
        row = np.minimum(y[inside] * self.rows, self.rows - 1).astype(int)
        # With one number for each dot, `unique` can drop repeats. `divmod` gives column and row back.
        dot_numbers = np.unique(column * self.rows + row)
        return np.divmod(dot_numbers, self.rows)

    def _along_the_line(self, x: np.ndarray, y: np.ndarray, dashed: bool) -> tuple[np.ndarray, np.ndarray]:
        """Evenly spaced points on the straight pieces between the given ones."""
        pieces = np.hypot(self.width * np.diff(x), 2 * self.height * np.diff(y))
        distance = np.append(0, np.cumsum(pieces))
        count = min(int(_SAMPLES_PER_CELL * distance[-1]) + 2, _MOST_SAMPLES)
        samples = np.linspace(0, distance[-1], count)
        if dashed:
            samples = samples[samples % _DASH_PERIOD < _DASH_SHARE * _DASH_PERIOD]
        return np.interp(samples, distance, x), np.interp(samples, distance, y)


def draw_guides(
    paths: Sequence[tuple[Series, np.ndarray, np.ndarray]], width: int, height: int, palette: Palette
) -> Canvas:
    """Lines in a live picture. These move with every slider, and plotext would be too slow for that."""
    canvas = Canvas.blank(width, height)
    grid = _Grid(width, height, palette)
    bits = np.zeros((height, width), np.uint32)  # for each cell, the braille dots that are set so far
    for series, x, y in paths:
        ink = palette.ink(series.colour)
        if series.style == "filled":
            _fill_under(canvas, Path(series, x, y), palette)
            continue
        column, row = grid.dots(series.style, x, y)
        # The canvas's row and column of each dot. Rows of dots count up, but those of a canvas down.
        cells = (height - 1 - row // grid.rows_per_cell, column // grid.columns_per_cell)
        if series.style == "beads":
            canvas.glyphs[cells] = palette.marker(_ROUND_MARKER)
        elif series.style == "rule":
            canvas.glyphs[cells] = "─"
        elif not palette.blocks:
            canvas.glyphs[cells] = _BOLD_PEN if series.style == "solid" else palette.pen(series.colour)
        elif series.style == "solid":
            halves = np.zeros((height, width), int)
            is_upper = row % grid.rows_per_cell >= grid.rows_per_cell // 2
            np.bitwise_or.at(halves, cells, np.where(is_upper, 2, 1))
            canvas.glyphs[cells] = _HALF_BLOCKS[halves[cells]]
        else:
            bits[cells] = np.where(canvas.ink[cells] == ink, bits[cells], 0)  # a cell has but one colour
            new_bits = _BRAILLE_BITS[column % grid.columns_per_cell, row % grid.rows_per_cell]
            # Unlike |=, this keeps every dot where several share a cell.
            np.bitwise_or.at(bits, cells, new_bits)
            canvas.glyphs[cells] = (_EMPTY_BRAILLE + bits[cells]).view("U1")  # each code as its character
        canvas.ink[cells] = ink
    return canvas


def _fill_under(canvas: Canvas, path: Path, palette: Palette) -> None:
    """A bar in each column that the line crosses, to an eighth of a cell. x must not fall along the line."""
    series, x, y = path
    height, width = canvas.glyphs.shape
    edges = np.arange(width + 1) / width
    is_crossed = (edges[1:] > x[0]) & (edges[:-1] < x[-1])
    # At the end of each column, so that a jump shows in the same column as it does in a line.
    tops = np.where(is_crossed, np.interp(edges[1:], x, y), np.nan)
    eighths = np.round(8 * height * tops).clip(1, 8 * height)  # even the lowest value leaves a mark
    eighths = np.nan_to_num(eighths).astype(int)
    eighths_below = 8 * np.arange(height)[::-1, None]  # of each row
    in_each_cell = (eighths - eighths_below).clip(0, 8)
    filled = in_each_cell > 0
    canvas.glyphs[filled] = _EIGHTHS[in_each_cell[filled]] if palette.blocks else filling_of(series)
    canvas.ink[filled] = palette.ink(series.colour)


def filling_of(series: Series) -> str:
    """The character that fills an area, where there are no blocks."""
    return series.marker or _BOLD_PEN


def draw_lines(paths: Sequence[Path], width: int, height: int, palette: Palette) -> Canvas:
    """Lines in a still picture. plotext prints them as coloured text, which is read back into a canvas."""
    canvas = Canvas.blank(width, height)
    if not paths or min(width, height) < 2:
        return canvas
    inks = list(dict.fromkeys(palette.ink(path.series.colour) for path in paths))
    printed = _print_with_plotext(paths, _Grid(width, height, palette), inks, palette)
    for row, line in enumerate(printed.splitlines()):
        column = 0
        ink = inks[0]
        for code, text in _PIECES.findall(line):
            if code:
                ink = inks[int(code) - _FIRST_CODE]
            if text.strip():
                canvas.write(column, row, text, ink)
            column += len(text)
    return canvas


def _print_with_plotext(paths: Sequence[Path], grid: _Grid, inks: list[int], palette: Palette) -> str:
    dots = [grid.dots(path.series.style, path.x, path.y) for path in paths]
    if all(len(columns) == 0 for columns, _ in dots):
        return ""
    with _PLOTEXT_LOCK:
        _start_bare_figure(grid)
        for path, (columns, rows) in zip(paths, dots, strict=True):
            if len(columns) > 0:
                marker = "braille" if palette.blocks else palette.pen(path.series.colour)
                code = _FIRST_CODE + inks.index(palette.ink(path.series.colour))
                plotext.scatter(columns.tolist(), rows.tolist(), marker=marker, color=code)
        return plotext.build()


def _start_bare_figure(grid: _Grid) -> None:
    """Without frame or ticks, and with one unit to a dot."""
    plotext.clear_figure()
    plotext.limit_size(width=False, height=False)
    plotext.plot_size(grid.width, grid.height)
    plotext.theme("clear")
    plotext.frame(frame=False)
    plotext.xticks([])
    plotext.yticks([])
    plotext.xlim(0, grid.columns - 1)
    plotext.ylim(0, grid.rows - 1)
