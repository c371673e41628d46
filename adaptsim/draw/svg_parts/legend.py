"""The legend of a chart as SVG elements. Lengths are in points, from the top left corner.

An *entry* is a label and a *sample*: a small piece of what it stands for, drawn as charts.py draws that.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from adaptsim.draw.chart import GREY, Chart, Panel, Series
from adaptsim.draw.svg_parts.charts import ARROW_LENGTH, band, colour_of, grey_arrow, marks
from adaptsim.draw.svg_parts.shapes import legend_label

_ROW = 20
_INDENT = 20
_SAMPLE = 28  # the length of a line
_HALF_A_BAND = 4
_WITHOUT_LETTERS = 44  # the width of an entry: its sample and its gaps
_LETTER = 8


class Entry(NamedTuple):
    """A label, and the look of its sample."""

    label: str
    style: str  # that of a series, or "arrows"
    colour: int
    is_joined: bool = False  # whether a line runs through these points
    has_band: bool = False  # whether this line has its uncertainty shaded around it


def entries_of(panel: Panel) -> list[Entry]:
    if not isinstance(panel, Chart):
        return []
    # A line without a label belongs to the points of its colour.
    joined = {series.colour for series in panel.series if series.style == "line" and not series.label}
    entries = []
    for series in panel.series:
        if series.label:
            are_points = series.style == "points"
            is_joined = are_points and series.colour in joined
            has_band = not are_points and series.y_error is not None
            entries.append(Entry(series.label, series.style, series.colour, is_joined, has_band))
    if panel.arrows and panel.arrows.label:
        entries.append(Entry(panel.arrows.label, "arrows", GREY))
    return entries


def shared_entries(panels: Sequence[Panel]) -> list[Entry]:
    """One legend for all, if that of one panel holds every other's. Otherwise an empty list."""
    legends = [entries_of(panel) for panel in panels]
    if len(legends) < 2 or not all(legends):
        return []
    longest = max(legends, key=len)
    holds_all = all(set(legend) <= set(longest) for legend in legends)
    return longest if holds_all else []


def legend_height(entries: list[Entry], width: int) -> int:
    return _ROW * len(_rows(entries, width))


def legend_svg(entries: list[Entry], width: int, top: int) -> Iterator[str]:
    for number, row in enumerate(_rows(entries, width)):
        y = top + 8 + _ROW * number
        for x, entry in row:
            yield from _sample(entry, x, y)
            yield legend_label(x, y, entry.label)


def _rows(entries: list[Entry], width: int) -> list[list[tuple[int, Entry]]]:
    """For each row, its entries, each with its x."""
    rows: list[list[tuple[int, Entry]]] = []
    x = width  # so that the first entry begins a row
    for entry in entries:
        size = _WITHOUT_LETTERS + _LETTER * len(entry.label)
        if x + size > width:
            rows.append([])
            x = _INDENT
        rows[-1].append((x, entry))
        x += size
    return rows


def _sample(entry: Entry, x: int, y: int) -> Iterator[str]:
    middle = x + _SAMPLE / 2
    if entry.style == "arrows":
        yield grey_arrow(complex(middle - ARROW_LENGTH / 2, y), complex(middle + ARROW_LENGTH / 2, y))
        return
    xs = np.array([x, x + _SAMPLE])
    ys = np.array([y, y])
    look = Series("", xs, ys, entry.style, entry.colour)
    if entry.has_band or entry.style == "filled":
        yield band(xs, ys - _HALF_A_BAND, ys + _HALF_A_BAND, colour_of(look))
    if entry.is_joined:
        yield marks(Series("", xs, ys, "line", entry.colour), xs, ys)
    if entry.style in ("points", "dots"):
        yield marks(look, [middle], [y])
    else:
        yield marks(look, xs, ys)
