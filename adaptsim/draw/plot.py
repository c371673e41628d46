"""A chart as terminal text, put together from the parts in plot_parts/.

A `Canvas` is a rectangle of coloured characters, its *glyphs*. A `Palette` says which colours and glyphs the
terminal can show. The *area* is the part between the axes; `Layout` works out where it lies. In it are the
*marks* (lines, points and arrows) and perhaps, behind them, a *density* that is shown by shading.
"""

from functools import partial

import numpy as np

from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas, Probe
from adaptsim.draw.chart import Chart
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot_parts.axes import draw_axes
from adaptsim.draw.plot_parts.cursor import reading
from adaptsim.draw.plot_parts.layout import Layout
from adaptsim.draw.plot_parts.legend import Legend
from adaptsim.draw.plot_parts.marks import draw_marks, marker_of
from adaptsim.draw.plot_parts.walls import name_walls

_MOST_HIDDEN = 0.15  # the share of a density that a marker may cover


class Plot(Layout):
    """The parts of a chart that stay put are drawn once; `frame` adds a density to them.

    `margin` is the least number of columns left of the area. A `live` plot is one that is redrawn as the user
    watches, so its lines are drawn by the quicker of the two ways in lines.py. They also keep their
    colours over a density, as far as they can.
    """

    def __init__(
        self, chart: Chart, width: int, height: int, palette: Palette, margin: int = 0, live: bool = False
    ) -> None:
        legend = Legend(chart, width, palette)
        super().__init__(chart, width, height, margin, legend.rows)
        self.palette = palette
        self._surroundings = Canvas.blank(width, height)
        draw_axes(self._surroundings, self, palette)
        self._is_live = live
        if live and chart.walls:
            name_walls(self._surroundings, self)
        if not self.is_compact:
            legend.draw(self._surroundings, self)
        self._marks = draw_marks(self, palette, live)

    def frame(self, density: np.ndarray | None = None) -> Canvas:
        """The finished picture.

        `density` has a value for each pixel, of which a cell holds two, one above the other. So its shape is
        (columns, 2 * rows) of the area. It defaults to the chart's own.
        """
        canvas = self._surroundings.copy()
        area = self.area(canvas)
        if area.glyphs.shape != self._marks.glyphs.shape:  # no room for anything
            return canvas
        if density is None and self.chart.density:
            density = self.chart.density.binned(*self.pixel_edges())
        marks = self._marks
        if density is not None:
            heatmap.paint(area, heatmap.brightness(density), self.palette)
            marks = self._marks_that_show(area, density)
        if self._is_live and density is not None:
            area.lay_in_own_colours(marks)
        else:
            area.lay(marks)
        # A probe lets a cursor ask for the values at a cell.
        canvas.probes.append(Probe(self.left, self.top, partial(reading, self, density)))
        return canvas

    def _marks_that_show(self, shades: Canvas, density: np.ndarray) -> Canvas:
        """The marks, without those that would hide too much of the density. These pass behind it.

        A marker covers its whole cell, and so could cover all of a small cloud. On a terminal that shades
        with characters such as "#", a line, which is drawn with its `pen` character, covers its cells too.
        """
        marks = self._marks.copy()
        in_each_cell = density.reshape(self.columns, self.rows, 2).sum(axis=2).T[::-1]  # as on a canvas
        holds_much = in_each_cell > _MOST_HIDDEN * density.sum()
        markers = [marker_of(series, self.palette) for series in self.chart.series]
        marks.glyphs[holds_much & np.isin(marks.glyphs, markers)] = " "
        if not self.palette.blocks:
            pens = [self.palette.pen(series.colour) for series in self.chart.series]
            marks.glyphs[np.isin(marks.glyphs, pens) & (shades.glyphs != " ")] = " "
        return marks
