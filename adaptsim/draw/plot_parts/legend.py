"""The legend below a chart in the terminal: a sample and a label for each thing that is drawn.

A *sample* is a few characters in the style of a line or a point, and its *ink* is their colour. A density,
which is drawn by shading, has a *key* instead: a strip of its shades from sparse to dense.
"""

from dataclasses import dataclass

from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Chart, Series
from adaptsim.draw.lines import filling_of
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot_parts.layout import Layout
from adaptsim.draw.plot_parts.marks import ink_of_arrows, marker_of

_GAP = 2  # columns between entries
_DENSITY_LABEL = "density 0 to {peak}"
# A density's peak depends on the size of the chart's pixels, and so on how many rows the legend leaves to the
# chart. While the legend is being arranged, this text reserves room for the number.
_WIDEST_PEAK = "9.9e-99"


@dataclass
class _Entry:
    """A sample and its label, at a column and a row of the legend."""

    sample: str
    ink: int
    label: str
    is_density: bool = False
    column: int = 0
    row: int = 0

    @property
    def size(self) -> int:
        return len(self.sample) + 1 + len(self.label)


class Legend:
    """The entries of a legend, arranged in rows.

    It is made before the rest of the chart, since its number of `rows` decides how many are left for that.
    """

    def __init__(self, chart: Chart, width: int, palette: Palette) -> None:
        self._palette = palette
        self._entries = _entries_of(chart, palette)
        _arrange(self._entries, width)
        self.rows = self._entries[-1].row + 1 if self._entries else 0

    def draw(self, canvas: Canvas, layout: Layout) -> None:
        """Below the chart that has this layout."""
        for entry in self._entries:
            if entry.is_density:
                entry.label = _density_label(layout)
        self.draw_from(canvas, top=layout.bottom + 2)  # below the x axis and its labels

    def draw_from(self, canvas: Canvas, top: int) -> None:
        """From this row down. Several charts may share such a legend."""
        for entry in self._entries:
            row = top + entry.row
            canvas.write(entry.column, row, entry.sample, entry.ink)
            if entry.is_density:
                self._draw_key(canvas, entry.column, row)
            canvas.write(entry.column + len(entry.sample) + 1, row, entry.label)

    def _draw_key(self, canvas: Canvas, column: int, row: int) -> None:
        height, width = canvas.glyphs.shape
        if row < height and column + heatmap.KEY_WIDTH <= width:
            heatmap.key(canvas, column, row, self._palette)


def _entries_of(chart: Chart, palette: Palette) -> list[_Entry]:
    labelled = [series for series in chart.series if series.label]
    entries = [_Entry(sample_of(each, palette), palette.ink(each.colour), each.label) for each in labelled]
    if chart.density:
        label = _DENSITY_LABEL.format(peak=_WIDEST_PEAK)
        entries.append(_Entry(" " * heatmap.KEY_WIDTH, palette.ink(0), label, is_density=True))
    if chart.arrows and chart.arrows.label:
        entries.append(_Entry("→", ink_of_arrows(chart.arrows, palette), chart.arrows.label))
    return entries


def sample_of(series: Series, palette: Palette) -> str:
    """With `palette.blocks`, lines are drawn in braille dots; otherwise each has a character, its pen."""
    pen = "⠒" if palette.blocks else palette.pen(series.colour)
    if series.style == "line":
        return pen + pen + pen
    if series.style == "bold":
        return "⠶⠶⠶" if palette.blocks else pen + pen + pen
    if series.style == "filled":
        return "██" if palette.blocks else 2 * filling_of(series)
    if series.style == "dashed":
        return pen + " " + pen
    if series.style == "dots":
        return "⠡⠂⠌" if palette.blocks else pen
    return marker_of(series, palette)


def _arrange(entries: list[_Entry], width: int) -> None:
    """Give each entry its place, as words are set in a paragraph."""
    column = 0
    row = 0
    for entry in entries:
        if column > 0 and column + entry.size > width:
            column = 0
            row += 1
        entry.column = column
        entry.row = row
        column += entry.size + _GAP


def _density_label(layout: Layout) -> str:
    """With the highest value that the density has on the pixels of this chart."""
    assert layout.chart.density
    peak = layout.chart.density.binned(*layout.pixel_edges()).max()
    return _DENSITY_LABEL.format(peak=heatmap.key_label(peak))
