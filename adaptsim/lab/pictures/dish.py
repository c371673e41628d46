"""The lab's dish: the crowd of cells, the food, and one cell, C. one_cell.py draws the panels beside it.

A place in the picture is given as `across` and `up`, which both run from 0 to 1.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from adaptsim.base.arrays import Alike
from adaptsim.base.digits import rounded
from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, STRONGEST, Series
from adaptsim.draw.lines import Path, draw_guides
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot_parts.legend import sample_of
from adaptsim.draw.scale import tick_label
from adaptsim.lab.live_dish import LiveDish
from adaptsim.lab.pictures import colours
from adaptsim.lab.pictures.formats import estimate_text
from adaptsim.lab.pictures.one_cell import draw_one_cell, last_runs, mark
from adaptsim.lab.pictures.readout import THEORY_COLUMN, VALUE_COLUMN, label_of, write_value
from adaptsim.model.stimuli.shapes import LARGEST_S
from adaptsim.model.swimming import Swimming

_CELL = colours.MARKED
_FOOD = colours.STIMULUS
_PATH = Series("", [], [], colour=_CELL)  # the styles of the lines
_RING = Series("", [], [], colour=_FOOD)
_MIDDLE = Series("", [], [], colour=STRONGEST)  # round the cells that count as gathered

_BRIGHTEST = 3  # times the even density. It is fixed, so that an even dish looks dull
_BLUR = 0.08  # radii; without it, a few cells to a pixel would only flicker

# The rings of equal food.
_FOLD = 3  # of s, from one to the next
_MOST_RINGS = 11
_FURTHEST_RING = 2.5  # radii from the source; no part of the dish lies further off
_FLATTEST = 1e-9  # keeps their spacing finite without a gradient
_TURN = np.linspace(0, 2 * math.pi, 90)
_LARGEST_EXPONENT = 300  # keeps the level at the source finite

# In characters.
_LEAST_ROWS = 4
_LEAST_TRACE_COLUMNS = 18
_LEGEND_ROWS = 3
_BEFORE_WIDTH = 16  # of an earlier value in the readout, with its gap

_TITLE = "Map of cells. "  # it comes first, or the colours of the crowd would be taken for food
_NOTICEABLY_SLOW = 0.2  # of the pace that was asked for
_REMARKS = {"gathering": "1 if even", "dissipation": "of one cell"}


def draw_dish(dish: LiveDish, width: int, height: int, palette: Palette) -> Canvas:
    """A title, the dish with the traces of one cell beside it, and a legend."""
    canvas = Canvas.blank(width, height)
    trace_columns = max(_LEAST_TRACE_COLUMNS, width // 3)
    rows = min(height - 1 - _LEGEND_ROWS, (width - trace_columns) // 2)
    if rows < _LEAST_ROWS:
        return canvas
    columns = 2 * rows  # a character is twice as high as it is wide
    area = canvas.part(0, 1, columns, rows)
    heatmap.paint(area, _crowding(dish, columns), palette)
    # The crowd is a dark background in either theme. Dark inks on it would hardly show.
    on_crowd = replace(palette, dark=True) if palette.blocks else palette
    _draw_rings(area, dish.swimming, on_crowd)
    _draw_lines(area, [_circle(_MIDDLE, dish.swimming, dish.near_distance / dish.swimming.radius)], palette)
    _draw_cell(area, dish, on_crowd)
    _draw_letters(area, dish, palette)
    canvas.write(0, 0, _TITLE)
    canvas.write(len(_TITLE), 0, _food_levels(dish), palette.ink(_FOOD))
    _draw_legend(canvas.part(0, rows + 1, width, _LEGEND_ROWS), dish.swimming, palette)
    draw_one_cell(canvas.part(columns + 1, 1, width - columns - 1, rows), dish, palette)
    return canvas


def draw_dish_readout(
    canvas: Canvas, dish: LiveDish, names: Sequence[str], palette: Palette, *, paused: bool
) -> None:
    grey = palette.ink(GREY)
    pace = "swimming" if dish.keeping_up > _NOTICEABLY_SLOW else "slowed down"
    if paused:
        pace = "PAUSED"
    if dish.swimming.is_off_working_point(dish.model):
        half_on = dish.swimming.motor_half
        canvas.write(1, 0, f"{pace}; steers poorly: the motor needs a0 near {half_on:g}", palette.ink(_CELL))
    else:
        canvas.write(1, 0, f"{pace}: {dish.elapsed:.1f} time units since the last change", grey)
    found = dish.estimates()
    for row, name in enumerate(names, start=1):
        value = estimate_text(found[name]) if name in found else "(not in a dish)"
        canvas.write(1, row, label_of(name), grey)
        canvas.write(1 + VALUE_COLUMN, row, value)
        _draw_remarks(canvas.part(1 + THEORY_COLUMN, row, canvas.glyphs.shape[1], 1), dish, name, palette)


def _draw_remarks(row: Canvas, dish: LiveDish, name: str, palette: Palette) -> None:
    """What to compare a value with: above all, what it was before the last change."""
    column = 0
    if name in dish.earlier:
        write_value(row, "before", dish.earlier[name].value, palette.ink(colours.GHOST))
        column = _BEFORE_WIDTH
    remark = _REMARKS.get(name, "")
    if column + len(remark) <= row.glyphs.shape[1]:
        row.write(column, 0, remark, palette.ink(GREY))


def _food_levels(dish: LiveDish) -> str:
    s = dish.model.s
    swimming = dish.swimming
    if swimming.gradient == 0:
        return f"Food s: {_level_text(s)} everywhere"
    at_source = s * math.exp(min(swimming.gradient * swimming.radius, _LARGEST_EXPONENT))
    is_central = swimming.source_x == 0 and swimming.source_y == 0
    further_off = "at the rim" if is_central else "a radius off"
    return f"Food s: {_level_text(at_source)} at F, {_level_text(s)} {further_off}"


def _level_text(s: float) -> str:
    return tick_label(rounded(min(s, LARGEST_S), digits=3))


def _has_rings(swimming: Swimming) -> bool:
    """Whether the food falls far enough between the source and the farthest part of the rim."""
    farthest = swimming.radius * (1 + math.hypot(swimming.source_x, swimming.source_y))
    return swimming.gradient * farthest > math.log(_FOLD)


def _draw_legend(canvas: Canvas, swimming: Swimming, palette: Palette) -> None:
    """A row each for the crowd, the food, and the one cell that is followed."""
    before_key = "cells: few "
    crowd = f"{before_key}{' ' * heatmap.KEY_WIDTH} many  "
    canvas.write(0, 0, crowd)
    heatmap.key(canvas, len(before_key), 0, palette)
    middle = {_sample(_MIDDLE, palette): "quarter of dish near F"}
    _draw_entries(canvas.part(len(crowd), 0, canvas.glyphs.shape[1], 1), 0, middle, palette.ink(STRONGEST))
    source = "food source" if swimming.gradient else "food source, switched off"
    food = {"F": source}
    if _has_rings(swimming):
        food[_sample(_RING, palette)] = f"food falls {_FOLD}-fold at each ring"
    cell = {
        "C": "one cell",
        _sample(_PATH, palette): "its last runs",
        palette.marker(_CELL): "a tumble (turn)",
    }
    _draw_entries(canvas, 1, food, palette.ink(_FOOD))
    _draw_entries(canvas, 2, cell, palette.ink(_CELL))


def _draw_entries(canvas: Canvas, row: int, meanings: dict[str, str], ink: int) -> None:
    column = 0
    for sample, meaning in meanings.items():
        entry = f"{sample} {meaning}  "
        canvas.write(column, row, entry)
        canvas.write(column, row, sample, ink)
        column += len(entry)


def _sample(style: Series, palette: Palette) -> str:
    """A piece of a line, as `_draw_lines` draws it."""
    return sample_of(style, palette) if palette.blocks else 3 * _pen(style)


def _pen(style: Series) -> str:
    """The character of a line where there are no fine dots. The usual pens are among the crowd's shades."""
    return {_PATH: "o", _RING: "'", _MIDDLE: ","}[style]


def _draw_lines(area: Canvas, paths: list[Path], palette: Palette) -> None:
    """Paths of one style."""
    rows, columns = area.glyphs.shape
    layer = draw_guides(paths, columns, rows, palette)
    if paths and not palette.blocks:
        layer.glyphs[layer.glyphs != " "] = _pen(paths[0].series)
    area.lay_in_own_colours(layer)


def _in_picture(radii: Alike) -> Alike:
    """From x or y in radii, which runs from -1 to 1."""
    return (radii + 1) / 2


def _crowding(dish: LiveDish, pixels: int) -> np.ndarray:
    """The brightness of each pixel from 0 to 1, and NaN outside the rim. The shape is (pixels, pixels)."""
    places = _in_picture(dish.ensemble.place / dish.swimming.radius)
    column, row = (places * pixels).astype(int).clip(0, pixels - 1)
    counts = np.bincount(column * pixels + row, minlength=pixels**2).reshape(pixels, pixels)
    centres = (np.arange(pixels) + 0.5) * 2 / pixels - 1  # in radii
    inside = np.hypot(centres[:, None], centres) < 1
    # A product with `blur` from both sides smears along both axes. Near the rim, some of the smear falls
    # outside, which the division by the smeared dish makes up for.
    blur = np.exp(-((centres[:, None] - centres) ** 2) / (2 * _BLUR**2))
    cells_per_pixel = (blur @ counts @ blur) / (blur @ inside @ blur)
    over_even = cells_per_pixel * inside.sum() / counts.sum()
    return np.where(inside, (over_even / _BRIGHTEST).clip(0, 1), np.nan)


def _draw_rings(area: Canvas, swimming: Swimming, palette: Palette) -> None:
    spacing = math.log(_FOLD) / max(swimming.gradient * swimming.radius, _FLATTEST)
    distances = spacing * np.arange(1, min(_FURTHEST_RING / spacing, _MOST_RINGS + 1))
    _draw_lines(area, [_circle(_RING, swimming, distance) for distance in distances], palette)


def _circle(style: Series, swimming: Swimming, radii: float) -> Path:
    """The part within the dish of a circle round the source."""
    source = np.array([[swimming.source_x], [swimming.source_y]])
    turn = _TURN + math.atan2(swimming.source_y, swimming.source_x)  # its ends are where it leaves the dish
    ring = source + radii * np.array([np.cos(turn), np.sin(turn)])
    is_in_dish = np.hypot(ring[0], ring[1]) < 1
    across, up = _in_picture(np.where(is_in_dish, ring, np.nan))
    return Path(style, across, up)


def _draw_cell(area: Canvas, dish: LiveDish, palette: Palette) -> None:
    """Without marks for the tumbles: at this scale, each would hide a whole run."""
    places = np.array([(moment.x, moment.y) for moment in last_runs(dish)])
    across, up = _in_picture(places.T / dish.swimming.radius)
    _draw_lines(area, [Path(_PATH, across, up)], palette)


def _draw_letters(area: Canvas, dish: LiveDish, palette: Palette) -> None:
    """F for the source, and C for the cell."""
    rows, columns = area.glyphs.shape
    swimming = dish.swimming
    now = dish.path[-1]
    across, up = _in_picture(np.array([now.x, now.y]) / swimming.radius)
    letters = Canvas.blank(columns, rows)
    mark(letters, _in_picture(swimming.source_x), _in_picture(swimming.source_y), "F", palette.ink(_FOOD))
    mark(letters, across, up, "C", palette.ink(_CELL))
    area.lay(letters)
