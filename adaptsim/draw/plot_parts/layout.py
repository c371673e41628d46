"""Where the parts of a chart lie among the cells of the terminal.

    y label  title             the heading
      1┤
       │      the area
      0┤
       └┬───────┬── x label    the x axis
        0       1              the labels of its ticks
    ⠒⠒⠒ legend

A compact chart has only the area and the two axes, and carries its labels inside and on the x axis.

A *cell* is the place of one character. A `Scale` (scale.py) turns a value into a fraction of its axis.
"""

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Chart
from adaptsim.draw.plot_parts.ruling import RuledChart, ruled
from adaptsim.draw.scale import scales_of

OUTSIDE = (-1, -1)  # the cell of a point that is not in the area. A canvas ignores what is written there.

_LEAST_FULL_HEIGHT = 9  # a chart with fewer rows is compact
_LEGEND_SHARE = 4  # the legend gets at most one row in this many
_USUAL_MARGIN = 5  # columns beside the area, as a guess until the labels of the ticks are known
_FEWEST_TICKS = 3  # that an axis is allowed, however short it is
_ROWS_PER_TICK = 3
_COLUMNS_PER_TICK = 8


class Layout:
    """The place and size of a chart's area, and the cell in it of any point.

    Attributes:
        chart: what is laid out.
        x, y: the scales of its axes.
        is_compact: whether there are too few rows for a heading, a row of labels and a legend.
        left, top: the first column and the first row of the area.
        columns, rows: the size of the area.
        x_ticks, y_ticks: the ticks that there is room for.
    """

    def __init__(self, chart: Chart, width: int, height: int, margin: int, legend_rows: int) -> None:
        """`margin` is the least number of columns left of the area. The legend asks for `legend_rows`."""
        self.chart = chart
        self.x, self.y = scales_of(chart)
        self.is_compact = height < _LEAST_FULL_HEIGHT
        self.top = 0 if self.is_compact else 1
        self.rows = max(height - self.top - self._rows_below(height, legend_rows), 1)
        if chart.square:  # a cell is about twice as high as it is wide
            self.rows = max(min(self.rows, (width - _USUAL_MARGIN) // 2), 1)

        if isinstance(chart, RuledChart):
            self.y, self.y_ticks = ruled(self.y, self.rows, chart.anchor, chart.bounds)
        else:
            self.y_ticks = self.y.ticks(max(_FEWEST_TICKS, self.rows // _ROWS_PER_TICK + 1))
        labels_and_axis = max(len(tick.label) for tick in self.y_ticks) + 1
        self.left = min(max(margin, labels_and_axis), width - 1)
        right_wall = 1 if chart.walls else 0  # a column for the line that marks the upper bound of x
        self.columns = max(width - self.left - right_wall, 1)
        if chart.square:  # again, now that the true margin is known
            self.rows = max(min(self.rows, self.columns // 2), 1)
            self.columns = min(2 * self.rows, self.columns)
        self.x_ticks = self.x.ticks(max(_FEWEST_TICKS, self.columns // _COLUMNS_PER_TICK))

    def _rows_below(self, height: int, legend_rows: int) -> int:
        if self.is_compact:
            return 1  # the x axis
        return 2 + min(legend_rows, height // _LEGEND_SHARE)  # the x axis, its labels and the legend

    @property
    def right(self) -> int:
        """The column just after the area."""
        return self.left + self.columns

    @property
    def bottom(self) -> int:
        """The row just below the area, which holds the x axis."""
        return self.top + self.rows

    def area(self, canvas: Canvas) -> Canvas:
        return canvas.part(self.left, self.top, self.columns, self.rows)

    def pixel_edges(self) -> tuple[np.ndarray, np.ndarray]:
        """The values of x and of y at the edges of the pixels in which a density is shaded.

        A cell holds two pixels, one above the other.
        """
        x_edges = np.linspace(self.x.low, self.x.high, self.columns + 1)
        y_edges = np.linspace(self.y.low, self.y.high, 2 * self.rows + 1)
        return x_edges, y_edges

    def cell(self, x: float, y: float) -> tuple[int, int]:
        """The column and row of a point within the area, or OUTSIDE."""
        across = float(self.x.fraction(x))
        up = float(self.y.fraction(y))
        if not (0 <= across <= 1 and 0 <= up <= 1):
            return OUTSIDE
        return self.column_at(across), self.row_at(up)

    def column_at(self, fraction: float) -> int:
        """Within the area, for a fraction of the x axis."""
        return min(int(fraction * self.columns), self.columns - 1)

    def row_at(self, fraction: float) -> int:
        """Within the area, for a fraction of the y axis. Rows count downwards."""
        return max(self.rows - 1 - int(fraction * self.rows), 0)
