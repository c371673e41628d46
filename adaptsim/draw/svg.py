"""A slide as SVG, for talks and lab reports: the title on top, the panels, and the text below them.

Lengths are in points, from the top left corner. The files in svg_parts/ draw the panels and their legends.

A panel is one chart or diagram. The text is the slide's `notice`, which says what to see in it, and then its
`small_print`. Charts that all have a weight are *stacked*, one above the other; other panels go in rows.
`tag` writes one SVG element, and `caption` one line of text.
"""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from adaptsim.draw.chart import Chart, Panel, Slide, stacked_heights
from adaptsim.draw.svg_parts.charts import chart_svg
from adaptsim.draw.svg_parts.diagrams import diagram_svg
from adaptsim.draw.svg_parts.legend import entries_of, legend_height, legend_svg, shared_entries
from adaptsim.draw.svg_parts.shapes import LETTER_WIDTH, caption, tag, typeset

# A 16:9 slide in points, so that a font's size here is its size there.
_SLIDE_WIDTH = 960
_SLIDE_HEIGHT = 540
_LONE_PANEL_WIDTH = 640  # of one panel without a title
_USUAL_ROOM = 340  # the height of a row of panels without a title
_LEAST_ROOM = 300  # if the text leaves the panels less, the slide grows taller
_MOST_IN_ONE_ROW = 3

_MARGIN = 20  # beside the title and the text
_TITLE_HEIGHT = 40
_GAP = 4  # between lines of text, and around the panels
_FOOT = 14  # below the text
_NOTICE_SIZE = 16
_SMALL_PRINT_SIZE = 12

# A line must not break within a formula: at the spaces around a sign, or before a bracket that holds a sum.
_WITHIN_A_FORMULA = re.compile(r" [=+/±-] | (?=\(\w+ [+-] )")
_UNBREAKABLE_SPACE = "\u00a0"


class _Line(NamedTuple):
    """A line of the text below the panels."""

    text: str
    size: int


class _Box(NamedTuple):
    """The place of a panel, from the top left corner of all the panels."""

    x: int
    y: int
    width: int
    height: int


def slide_svg(slide: Slide) -> str:
    width = _SLIDE_WIDTH if slide.title or len(slide.panels) > 1 else _LONE_PANEL_WIDTH
    lines = _wrapped(slide.notice, _NOTICE_SIZE, width)
    for note in slide.small_print:
        lines += _wrapped(note, _SMALL_PRINT_SIZE, width)
    above = _TITLE_HEIGHT if slide.title else _GAP
    below = _GAP + sum(line.size + _GAP for line in lines) + _FOOT
    room = _room_for_panels(slide, left_on_a_slide=_SLIDE_HEIGHT - above - below)
    height = above + room + below
    elements = [
        tag("rect", width=width, height=height, fill="white"),
        caption(_MARGIN, 30, slide.title, size=22, anchor="start", font_weight="bold"),
        *_panels(slide.panels, above, width, room),
        *_text(lines, top=above + room + _GAP),
    ]
    page = tag(
        "svg",
        "\n".join(elements),
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width} {height}",
        font_family="Helvetica, Arial, sans-serif",
    )
    return page + "\n"


def _wrapped(paragraph: str, size: int, page_width: int) -> list[_Line]:
    letters = int((page_width - 2 * _MARGIN) / (LETTER_WIDTH * size))
    glued = _WITHIN_A_FORMULA.sub(lambda found: found[0].replace(" ", _UNBREAKABLE_SPACE), typeset(paragraph))
    lines = textwrap.wrap(glued, letters, break_on_hyphens=False)
    return [_Line(text.replace(_UNBREAKABLE_SPACE, " "), size) for text in lines]


def _text(lines: list[_Line], top: int) -> Iterator[str]:
    y = top
    for line in lines:
        y += line.size + _GAP
        yield caption(_MARGIN, y, line.text, line.size, anchor="start")


def _room_for_panels(slide: Slide, left_on_a_slide: int) -> int:
    """The height of all the panels together."""
    stacked = stacked_heights(slide.panels, _SLIDE_HEIGHT)
    if stacked:
        return sum(stacked)
    if slide.title or len(slide.panels) > _MOST_IN_ONE_ROW:
        return max(left_on_a_slide, _LEAST_ROOM)
    return _USUAL_ROOM


def _panels(panels: Sequence[Panel], top: int, width: int, room: int) -> Iterator[str]:
    stacked = stacked_heights(panels, _SLIDE_HEIGHT)
    shared = [] if stacked else shared_entries(panels)
    room -= legend_height(shared, width)
    boxes = _stacked_boxes(stacked, width) if stacked else _boxes_in_rows(len(panels), width, room)
    legends = [entries_of(panel) for panel in panels]
    if shared:
        legends = [[] for _ in panels]
    heights = [legend_height(legend, box.width) for legend, box in zip(legends, boxes, strict=True)]
    if not stacked:  # side by side, all leave the same room, so that their axes line up
        heights = [max(heights)] * len(panels)
    for panel, box, legend, height in zip(panels, boxes, legends, heights, strict=True):
        if isinstance(panel, Chart):
            foot = box.height - height
            elements = [*chart_svg(panel, box.width, foot), *legend_svg(legend, box.width, top=foot)]
        else:
            elements = list(diagram_svg(panel, box.width, box.height))
        yield tag("svg", "\n".join(elements), x=box.x, y=top + box.y, width=box.width, height=box.height)
    yield from legend_svg(shared, width, top=top + room)


def _stacked_boxes(heights: list[int], width: int) -> list[_Box]:
    return [_Box(0, sum(heights[:row]), width, height) for row, height in enumerate(heights)]


def _boxes_in_rows(count: int, page_width: int, room: int) -> list[_Box]:
    """One row or two. If an odd number of panels fill two, the first spans both."""
    rows = 1 if count <= _MOST_IN_ONE_ROW else 2
    columns = math.ceil(count / rows)
    width = page_width // columns
    height = room // rows
    boxes = []
    first_column = 0
    if count % rows:  # two rows, and an odd number of panels
        boxes.append(_Box(0, 0, width, room))
        first_column = 1
    for row in range(rows):
        for column in range(first_column, columns):
            boxes.append(_Box(column * width, row * height, width, height))
    return boxes
