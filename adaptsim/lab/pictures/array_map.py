"""One array: a cluster of receptors ("units"), some pairs of which are linked by springs.

A link ties together either the activity a or the methylation m of its two units. That variable is plotted
against the number of the unit. In a chain or a ring, the number is the place along it, so waves show as
waves. Any other pattern of links (the topology) is sketched above the plot. The ensemble holds many copies of
the array ("walkers"), with a and m in the shape (units, walkers).
"""

import math
import textwrap
from functools import lru_cache

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Series, Span
from adaptsim.draw.lines import Path, draw_guides
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot import Plot
from adaptsim.lab.pictures import colours
from adaptsim.model.graph import Graph, grid_columns
from adaptsim.model.parameters import Model
from adaptsim.walkers.ensemble import Ensemble

_LINK = Series("", [], [], colour=GREY)  # the style of its line
_UNIT = "●"
_MOST_LINKS_PER_UNIT = 2  # as in a grid; more would merge, so then those of one unit are drawn
_IN_A_LINE = ("chain", "ring")
_TITLES = {"all": "all linked to all", "random": "random links", "custom": "your own links"}

# In characters.
_LEAST_ROWS = 7
_LEAST_COLUMNS = 12
_COLUMNS_PER_DOT = 2  # with fewer for each unit, their dots would merge
_LABEL_COLUMNS = 5
_LEAST_ROWS_OF_SKETCH = 5


def linked_variable(model: Model) -> str:
    return "m" if model.coupling == "methylation" else "a"


def draw_map(canvas: Canvas, ensemble: Ensemble, span: Span, palette: Palette) -> None:
    """Draw the first walker. `span` is the range of the axis of the linked variable."""
    height, width = canvas.glyphs.shape
    if height < _LEAST_ROWS or width < _LEAST_COLUMNS:
        return
    model = ensemble.model
    topology = model.topology if isinstance(model.topology, str) else "custom"
    if model.coupling == "none":
        canvas.write(0, 0, "one array, no links")
        _draw_profile(canvas.part(0, 1, width, height - 1), ensemble, span, palette)
        return
    canvas.write(0, 0, _TITLES.get(topology, f"one {topology} of {model.units}"))
    links = f"{len(model.graph.links)} links between the\N{NO-BREAK SPACE}{linked_variable(model)}"
    caption = textwrap.wrap(links, width)
    of_sketch = caption
    if len(_links_to_draw(model.graph)) < len(model.graph.links):
        of_sketch = textwrap.wrap(f"{links}; drawn: the links of one receptor", width)
    sketch_rows = (height - 1 - len(of_sketch)) // 2
    if topology in _IN_A_LINE or sketch_rows < _LEAST_ROWS_OF_SKETCH:
        sketch_rows = 0
    else:
        caption = of_sketch
        sketch = _sketch(model.graph, topology, width, sketch_rows, palette)
        canvas.part(0, 1 + len(caption), width, sketch_rows).paste(sketch)
    for row, line in enumerate(caption, start=1):
        canvas.write(0, row, line, palette.ink(GREY))
    top = 1 + len(caption) + sketch_rows
    _draw_profile(canvas.part(0, top, width, height - top), ensemble, span, palette)


def _draw_profile(canvas: Canvas, ensemble: Ensemble, span: Span, palette: Palette) -> None:
    """The linked variable of each unit, under a heading."""
    height, width = canvas.glyphs.shape
    name = linked_variable(ensemble.model)
    values = getattr(ensemble, name)[:, 0]
    colour = colours.METHYLATION if name == "m" else colours.ACTIVITY
    canvas.write(0, 0, f"{name} of each receptor", palette.ink(colour))
    numbers = np.arange(1, len(values) + 1)
    series = [Series("", numbers, values, "bold", colour)]
    if _COLUMNS_PER_DOT * len(values) <= width - _LABEL_COLUMNS:
        series = [Series("", numbers, values, "points", colour, marker=_UNIT)]
        if ensemble.model.topology in _IN_A_LINE:
            series.append(Series("", numbers, values, colour=colour))
    chart = Chart("", "receptor", "", series, x_span=(0.5, len(values) + 0.5), y_span=span)
    canvas.part(0, 1, width, height - 1).paste(Plot(chart, width, height - 1, palette, live=True).frame())


def _links_to_draw(graph: Graph) -> list[list[int]]:
    """The two ends of each."""
    links = [[one, other] for one, other, _ in graph.links]
    if len(links) <= _MOST_LINKS_PER_UNIT * graph.units:
        return links
    chosen_unit = links[0][0]
    return [ends for ends in links if chosen_unit in ends]


@lru_cache(maxsize=4)
def _sketch(graph: Graph, topology: str, width: int, height: int, palette: Palette) -> Canvas:
    """The units and their links. It is cached, since it does not change between frames."""
    if topology == "grid":
        x, rows = _in_rows(graph.units, height)
    else:
        x, rows = _in_a_circle(graph.units, height)
    columns = np.round(x * (width - 2)).astype(int)
    # The middle of each unit, as fractions of the picture.
    across = (columns + 0.5) / width
    up = 1 - (rows + 0.5) / height
    paths = [Path(_LINK, across[ends], up[ends]) for ends in _links_to_draw(graph)]
    sketch = draw_guides(paths, width, height, palette)
    for column, row in zip(columns, rows, strict=True):
        sketch.write(column, row, _UNIT)
    return sketch


def _in_rows(units: int, height: int) -> tuple[np.ndarray, np.ndarray]:
    """For each unit, its place across from 0 to 1, and its row."""
    per_line = grid_columns(units)
    line, position = np.divmod(np.arange(units), per_line)
    gaps = max(line.max(), 1)
    last_row = height - 1
    if gaps <= last_row:
        last_row -= last_row % gaps  # equal gaps, or some lines would touch and others not
    return position / (per_line - 1), np.round(line / gaps * last_row).astype(int)


def _in_a_circle(units: int, height: int) -> tuple[np.ndarray, np.ndarray]:
    """For each unit, its place across from 0 to 1, and its row."""
    angle = 2 * math.pi * np.arange(units) / units
    across = 0.5 + 0.5 * np.sin(angle)
    down = 0.5 + 0.5 * np.cos(angle)
    return across, np.round(down * (height - 1)).astype(int)
