"""A map of one array: a cluster of receptors ("units"), some pairs of which are linked by springs.

A link ties together either the activity a or the methylation m of its two units. Each unit is a square,
coloured by that variable, and each link a grey line. The topology, such as a chain or a ring, says which
units are linked. The ensemble holds many copies of the array ("walkers"), with a and m in the shape (units,
walkers).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Series, Span
from adaptsim.draw.lines import Path, draw_guides
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot_parts.legend import sample_of
from adaptsim.model.graph import Graph, grid_columns
from adaptsim.walkers.ensemble import Ensemble

_LINK = Series("", [], [], colour=GREY)  # the style of its line
_MOST_LINKS = 600  # more would only darken the picture
_LEAST_WIDTH_OF_SCALE = 1e-9  # for units that all agree

# In characters.
_LEAST_ROWS = 7
_LEAST_COLUMNS = 12
_TITLE_ROWS = 1
_LEGEND_ROWS = 3
_UNIT_COLUMNS = 2  # which makes a unit square


class _Wiring(NamedTuple):
    """The picture of the links, and the column and row of each unit in it."""

    links: Canvas
    places: list[tuple[int, int]]


def draw_map(canvas: Canvas, ensemble: Ensemble, palette: Palette) -> None:
    """Draw the first walker. The colours span two standard deviations to either side of the mean of all."""
    height, width = canvas.glyphs.shape
    if height < _LEAST_ROWS or width < _LEAST_COLUMNS:
        return
    model = ensemble.model
    name = "m" if model.coupling == "methylation" else "a"
    values = ensemble.m if name == "m" else ensemble.a
    reach = 2 * max(values.std(), _LEAST_WIDTH_OF_SCALE)
    low = values.mean() - reach
    high = values.mean() + reach
    topology = model.topology if isinstance(model.topology, str) else "custom"
    graph = Graph(model.units, ()) if model.coupling == "none" else model.graph

    rows = height - _TITLE_ROWS - _LEGEND_ROWS
    wiring = _wiring(graph, topology, width, rows, palette)
    area = canvas.part(0, _TITLE_ROWS, width, rows)
    area.paste(wiring.links)
    levels = ((values[:, 0] - low) / (high - low)).clip(0, 1)
    for (column, row), level in zip(wiring.places, levels, strict=True):
        pixels = np.full((_UNIT_COLUMNS, 2), level)  # a character is two pixels high
        heatmap.paint(area.part(column, row, _UNIT_COLUMNS, 1), pixels, palette)
    canvas.write(0, 0, f"one array: {topology}")
    _draw_legend(canvas.part(0, height - _LEGEND_ROWS, width, 2), name, graph, palette)
    _draw_key(canvas, (low, high), palette)


def _draw_legend(canvas: Canvas, name: str, graph: Graph, palette: Palette) -> None:
    """Two rows: what a line is, and what a square is. The second leads on to the key."""
    width = canvas.glyphs.shape[1]
    sample = sample_of(_LINK, palette)
    links = len(graph.links)
    canvas.write(0, 0, sample, palette.ink(GREY))
    drawn = f"{links} links" if links <= _MOST_LINKS else f"some of {links} links"
    canvas.write(len(sample) + 1, 0, drawn)
    heatmap.paint(canvas.part(0, 1, _UNIT_COLUMNS, 1), np.full((_UNIT_COLUMNS, 2), 0.5), palette)
    variable = "methylation m" if name == "m" else "activity a"
    text = f"a receptor, by its {variable}:"
    if _UNIT_COLUMNS + 1 + len(text) > width:
        text = f"a receptor's {name}:"
    canvas.write(_UNIT_COLUMNS + 1, 1, text)


def _draw_key(canvas: Canvas, scale: Span, palette: Palette) -> None:
    """In the last row: the ramp of colours between the values of its two ends."""
    height, width = canvas.glyphs.shape
    low, high = scale
    decimals = max(2, 1 - math.floor(math.log10(high - low)))
    left = f"{low:.{decimals}f} "
    right = f" {high:.{decimals}f}"
    canvas.write(0, height - 1, left + " " * heatmap.KEY_WIDTH + right, palette.ink(GREY))
    if len(left) + heatmap.KEY_WIDTH <= width:
        heatmap.key(canvas, len(left), height - 1, palette)


@lru_cache(maxsize=4)
def _wiring(graph: Graph, topology: str, width: int, height: int, palette: Palette) -> _Wiring:
    """Lay the units out, and draw their links. It is cached, since only the colours change between frames."""
    if topology in ("chain", "grid"):
        x, row = _in_rows(graph.units, height, winding=topology == "chain")
    else:
        x, row = _in_a_circle(graph.units, height)
    column = np.round(x * (width - _UNIT_COLUMNS)).astype(int)
    # The middle of each unit, as fractions of the picture.
    across = (column + 1) / width
    up = 1 - (row + 0.5) / height
    every_nth = max(math.ceil(len(graph.links) / _MOST_LINKS), 1)
    paths = []
    for one, other, _ in graph.links[::every_nth]:
        ends = [one, other]
        paths.append(Path(_LINK, across[ends], up[ends]))
    places = list(zip(column.tolist(), row.tolist(), strict=True))
    return _Wiring(draw_guides(paths, width, height, palette), places)


def _in_rows(units: int, height: int, *, winding: bool) -> tuple[np.ndarray, np.ndarray]:
    """For each unit, its place across from 0 to 1, and its row. If `winding`, every other line runs back."""
    per_line = grid_columns(units)
    line, position = np.divmod(np.arange(units), per_line)
    if winding:
        position = np.where(line % 2 == 1, per_line - 1 - position, position)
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
