"""A grid of coloured cells as SVG: a density, or its colour bar.

A *shade* is a whole number, from 0 for sparse to SHADES for dense. A *run* is a row's neighbouring cells of
one shade. Each run is drawn as a line that is as thick as the row, and all runs of one shade share a path.
Places are counted in cells, and then scaled. So a run takes only a few letters, such as "M12 30h4".
"""

from collections import defaultdict
from itertools import groupby

import numpy as np

from adaptsim.draw.heatmap import brightness
from adaptsim.draw.palette import VIRIDIS
from adaptsim.draw.svg_parts.shapes import tag

SHADES = 40  # fewer would make longer runs, and so a smaller file, but their steps would show
_EMPTY = -1
# The colours from sparse to dense, as in the terminal. The array has a row for each, with its red, green and
# blue from 0 to 255.
_COLOURS = np.array([list(rgb.to_bytes(3)) for rgb in VIRIDIS])
_OVERLAP = 0.3  # of neighbouring rows, in points, so that no white seam shows between them


def shades_of(density: np.ndarray) -> np.ndarray:
    levels = brightness(density)  # from 0 to 1, or NaN if empty
    return np.nan_to_num(levels * SHADES, nan=_EMPTY).astype(int)


def cells_svg(shades: np.ndarray, left: float, right: float, bottom: float, top: float) -> str:
    """Equal cells that fill this rectangle. `shades` has the shape (along x, along y), with y upwards."""
    columns, rows = shades.shape
    cell_width = (right - left) / columns
    cell_height = (bottom - top) / rows
    runs = _runs(shades)
    paths = [tag("path", d=runs[shade], stroke=_colour(shade)) for shade in sorted(runs)]
    middle_of_first_row = bottom - cell_height / 2
    return tag(
        "g",
        "".join(paths),
        transform=f"translate({left:.2f} {middle_of_first_row:.2f}) scale({cell_width:g} {-cell_height:g})",
        fill="none",
        stroke_width=1 + _OVERLAP / max(cell_height, 1),
        shape_rendering="crispEdges",
    )


def _runs(shades: np.ndarray) -> dict[int, str]:
    """For each shade, the path of its runs."""
    paths: dict[int, str] = defaultdict(str)
    for row, cells in enumerate(shades.T.tolist()):
        end = 0
        for shade, run in groupby(cells):
            start = end
            end = start + len(list(run))
            if shade == _EMPTY:
                continue
            # Denser cells are painted later. A run reaches under such a neighbour, so that no seam shows.
            if start > 0 and cells[start - 1] > shade:
                start -= 1
            length = end - start
            if end < len(cells) and cells[end] > shade:
                length += 1
            paths[shade] += f"M{start} {row}h{length}"
    return paths


def _colour(shade: int) -> str:
    """As "#rrggbb". It is interpolated between the _COLOURS."""
    stops = np.linspace(0, 1, len(_COLOURS))
    red_green_blue = [round(np.interp(shade / SHADES, stops, channel)) for channel in _COLOURS.T]
    return "#" + bytes(red_green_blue).hex()
