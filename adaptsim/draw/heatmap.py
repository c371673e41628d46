"""Densities as coloured half blocks, or as ASCII shades.

A cell of the terminal shows one character, or *glyph*, in a colour (its *ink*) on a background (its *paper*).
So it can hold two pixels, one above the other: "▀" shows the upper in its ink and the lower in its paper.
Where that cannot be used (`palette.blocks` is False), a cell gets one of the _SHADES instead.

A pixel's *level* lies between 0 and 1, and picks its colour from the *ramp*, which runs from sparse to dense.
A *key* is a strip of the ramp, for a legend. DEFAULT is the terminal's own colour.
"""

import numpy as np

from adaptsim.base.digits import rounded
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.palette import DEFAULT, Palette
from adaptsim.draw.scale import tick_label

KEY_WIDTH = 6  # in cells

# Less than this share of the peak is left empty, or the far tails would tint the whole picture.
_FAINTEST = 5e-4
_TINY = 1e-300  # keeps the peak of an empty density above 0
_EMPTY = -1  # the level of a pixel with nothing in it
_SHADES = np.array(list(".:-=+*#%@"))


def brightness(density: np.ndarray) -> np.ndarray:
    """From 0 to 1, as the square root, so that the tails show too. NaN where there is next to nothing."""
    share = density / max(density.max(initial=0), _TINY)
    return np.sqrt(np.where(share > _FAINTEST, share, np.nan))


def paint(canvas: Canvas, values: np.ndarray, palette: Palette) -> None:
    """Shade a canvas. `values` are levels, or NaN for empty, in the shape (columns, 2 * rows) with y up."""
    levels = np.nan_to_num(values, nan=_EMPTY)
    pixels = levels.T[::-1]  # the shape is now (2 * rows, columns), from the top down as on a canvas
    upper = pixels[::2]
    lower = pixels[1::2]
    if palette.blocks:
        _paint_blocks(canvas, upper, lower, palette.ramp)
    else:
        _paint_shades(canvas, np.maximum(upper, lower), palette)


def _paint_blocks(canvas: Canvas, upper: np.ndarray, lower: np.ndarray, ramp: np.ndarray) -> None:
    """An empty pixel keeps the terminal's own background, so a lone lower one is drawn as "▄"."""
    has_upper = upper >= 0
    without_upper = np.where(lower >= 0, "▄", " ")
    canvas.glyphs[:] = np.where(has_upper, "▀", without_upper)
    canvas.ink[:] = _colours(np.where(has_upper, upper, lower), ramp)
    canvas.paper[:] = np.where(has_upper, _colours(lower, ramp), DEFAULT)


def _paint_shades(canvas: Canvas, levels: np.ndarray, palette: Palette) -> None:
    is_empty = levels < 0
    canvas.glyphs[:] = np.where(is_empty, " ", _step_of(_SHADES, levels))
    canvas.ink[:] = _colours(levels, palette.thin_ramp) if palette.colour else DEFAULT


def _colours(levels: np.ndarray, ramp: np.ndarray) -> np.ndarray:
    return np.where(levels < 0, DEFAULT, _step_of(ramp, levels))


def _step_of(steps: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """For each level, one of the steps, which share the range from 0 to 1 equally."""
    index = (levels * len(steps)).astype(int)
    return steps[index.clip(0, len(steps) - 1)]


def key(canvas: Canvas, column: int, row: int, palette: Palette) -> None:
    """The ramp from sparse to dense, along a row."""
    levels = np.linspace(0.05, 1, KEY_WIDTH)  # from nearly empty to the peak
    paint(canvas.part(column, row, KEY_WIDTH, height=1), np.column_stack([levels, levels]), palette)


def upright_key(canvas: Canvas, lowest: str, highest: str, palette: Palette) -> None:
    """The ramp down a narrow canvas, with the value of each end."""
    rows = len(canvas.glyphs) - 2  # between the two values
    if rows <= 0 or canvas.glyphs.shape[1] < 2:
        return
    levels = np.linspace(0.03, 1, 2 * rows)
    paint(canvas.part(left=0, top=1, width=2, height=rows), np.array([levels, levels]), palette)
    canvas.write(0, 0, highest)
    canvas.write(0, rows + 1, lowest)


def key_label(density: float) -> str:
    """Two digits are all that a shade can tell."""
    return tick_label(rounded(density, digits=2))
