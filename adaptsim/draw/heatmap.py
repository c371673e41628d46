"""Densities as coloured half blocks, two pixels to a cell, or as ASCII shades."""

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.palette import DEFAULT, SHADES, Palette
from adaptsim.draw.scale import tick_label

_FAINTEST = 5e-4  # of the peak


def brightness(density: np.ndarray) -> np.ndarray:
    """From 0 to 1, as the square root, so that the tails show too. NaN where there is next to nothing."""
    share = density / max(density.max(initial=0), 1e-300)
    return np.sqrt(np.where(share > _FAINTEST, share, np.nan))


def paint(canvas: Canvas, values: np.ndarray, palette: Palette) -> None:
    """`values` lie in [0, 1], NaN for empty, with shape (columns, 2 * rows) and y upwards."""
    pixels = np.nan_to_num(values, nan=-1).T[::-1]
    top, bottom = pixels[::2], pixels[1::2]
    ramp = palette.ramp

    def colours(part: np.ndarray) -> np.ndarray:
        return np.where(part < 0, DEFAULT, ramp[(part * len(ramp)).astype(int).clip(0, len(ramp) - 1)])

    if palette.blocks:
        canvas.glyphs[:] = np.where(top >= 0, "▀", np.where(bottom >= 0, "▄", " "))
        canvas.ink[:] = colours(np.where(top >= 0, top, bottom))
        canvas.paper[:] = np.where(top >= 0, colours(bottom), DEFAULT)
    else:
        level = np.maximum(top, bottom)
        shade = np.where(level < 0, 0, 1 + (level * (len(SHADES) - 1)).astype(int).clip(0, len(SHADES) - 2))
        canvas.glyphs[:] = np.array(list(SHADES))[shade]
        bright = np.where(level < 0, level, 0.3 + 0.7 * level)  # thin glyphs need bright ink
        canvas.ink[:] = colours(bright) if palette.colour else DEFAULT


def key(canvas: Canvas, column: int, row: int, palette: Palette) -> None:
    """The ramp from sparse to dense, in six cells."""
    paint(canvas.part(column, row, 6, 1), np.linspace(0.05, 1, 6)[:, None].repeat(2, axis=1), palette)


def upright_key(canvas: Canvas, lowest: str, highest: str, palette: Palette) -> None:
    """The ramp down a narrow canvas, with the value of each end."""
    rows = len(canvas.glyphs) - 2
    if rows > 0:
        paint(canvas.part(0, 1, 2, rows), np.tile(np.linspace(0.03, 1, 2 * rows), (2, 1)), palette)
        canvas.write(0, 0, highest)
        canvas.write(0, rows + 1, lowest)


def key_label(density: float) -> str:
    """Two digits are all that a shade can tell."""
    return tick_label(float(f"{density:.2g}"))
