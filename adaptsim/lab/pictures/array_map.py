"""One array of coupled units: its links, and the variable that they tie together."""

import math
from functools import lru_cache

import numpy as np

from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Series
from adaptsim.draw.lines import draw_guides
from adaptsim.draw.palette import Palette
from adaptsim.model.graph import Graph, grid_columns
from adaptsim.walkers.ensemble import Ensemble

_MOST_LINKS = 600  # more would only darken the picture


def draw_map(canvas: Canvas, ensemble: Ensemble, palette: Palette) -> None:
    """The units of the first walker, coloured from two widths below the mean to two above."""
    model, (height, width) = ensemble.model, canvas.glyphs.shape
    if height < 6 or width < 12:
        return
    name, values = ("m", ensemble.m) if model.coupling == "methylation" else ("a", ensemble.a)
    low, high = values.mean() + np.array([-2, 2]) * max(values.std(), 1e-9)
    topology = model.topology if isinstance(model.topology, str) else "custom"
    graph = model.graph if model.coupling != "none" else Graph(model.units, ())
    picture, cells = _wiring(graph, topology, width, height - 3, palette)
    area = canvas.part(0, 2, width, height - 3)
    area.paste(picture)
    levels = ((values[:, 0] - low) / (high - low)).clip(0, 1)
    for (column, row), level in zip(cells, levels, strict=True):
        heatmap.paint(area.part(column, row, 2, 1), np.full((2, 2), level), palette)
    canvas.write(2, 0, f"{name} in one array")
    canvas.write(2, 1, f"{topology}, {len(graph.links)} links", palette.ink(GREY))
    digits = max(2, 1 - math.floor(math.log10(high - low)))
    canvas.write(
        0, height - 1, (left := f"{low:.{digits}f} ") + f"{'':6} {high:.{digits}f}", palette.ink(GREY)
    )
    if len(left) + 6 <= width:
        heatmap.key(canvas, len(left), height - 1, palette)


@lru_cache(maxsize=4)
def _wiring(graph: Graph, topology: str, width: int, height: int, palette: Palette) -> tuple[Canvas, list]:
    """The links, and the cell of each unit: in rows for a grid, winding for a chain, and else in a circle."""
    columns, index = grid_columns(graph.units), np.arange(graph.units)
    row, column = np.divmod(index, columns)
    if topology == "chain":
        column = np.where(row % 2, columns - 1 - column, column)
    x, y = column / (columns - 1), row / max(row.max(), 1)
    if topology not in ("chain", "grid"):
        x, y = (0.5 + 0.5 * wave(2 * math.pi * index / graph.units) for wave in (np.sin, np.cos))
    tall = height - 1
    if topology in ("chain", "grid") and 0 < row.max() <= tall:  # or some rows would touch and others not
        tall -= tall % row.max()
    column, row = np.round(x * (width - 2)).astype(int), np.round(y * tall).astype(int)
    across, up = (column + 1) / width, 1 - (row + 0.5) / height
    links = graph.links[:: len(graph.links) // _MOST_LINKS + 1]
    paths = [(Series("", [], [], colour=GREY), across[[i, j]], up[[i, j]]) for i, j, _ in links]
    return draw_guides(paths, width, height, palette), np.transpose([column, row]).tolist()
