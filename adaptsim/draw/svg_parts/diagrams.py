"""A diagram as SVG elements. Lengths are in points, and a place is the complex number x + iy, with y down.

A diagram has nodes, drawn as circles, and links that say how one acts on another: see diagram.py. Each
function gives pieces of SVG text. Of the helpers from shapes.py, `tag` writes any element, `caption` a
text, `arrow` the path of an arrow, and `stroke` a line along a path.
"""

from collections.abc import Iterator

from adaptsim.draw.diagram import Diagram, Link, LinkKind, Node
from adaptsim.draw.svg_parts.shapes import INK, TITLE_SIZE, arrow, caption, legend_label, stroke, tag

_COLOURS = {"inhibits": "#d55e00", "activates": "#0072b2", "couples": "#009e73"}
_NODE_RADIUS = 24
_CLEARANCE = 30  # from the centre of a node to the end of a link
_SIDESTEP = 12  # two nodes may have a link each way; each is then moved aside by this much
_LINK_WIDTH = 2.5
_LEGEND_ENTRY_WIDTH = 106


def diagram_svg(diagram: Diagram, width: int, height: int) -> Iterator[str]:
    places = {node.name: complex(node.x * width, node.y * height) for node in diagram.nodes}
    yield caption(width / 2, 17, diagram.title, TITLE_SIZE)
    linked = {(link.source, link.target) for link in diagram.links}
    for link in diagram.links:
        has_reverse = (link.target, link.source) in linked
        yield _link(link, places, has_reverse)
    for node in diagram.nodes:
        yield from _node(node, places[node.name])
    yield from _legend(diagram.kinds(), middle=width / 2, y=height - 10)


def _link(link: Link, places: dict[str, complex], has_reverse: bool) -> str:
    source = places[link.source]
    target = places[link.target]
    along = (target - source) / abs(target - source)  # the direction of the link, with the length 1
    aside = _SIDESTEP * 1j * along if has_reverse else 0  # multiplying by i turns by a right angle
    start = source + _CLEARANCE * along + aside
    end = target - _CLEARANCE * along + aside
    path = arrow(start, end, head=9, blunt=link.kind == "inhibits")
    if link.kind == "couples":
        path += arrow(end, start, head=9)
    return stroke(path, _COLOURS[link.kind], _LINK_WIDTH)


def _node(node: Node, centre: complex) -> Iterator[str]:
    x = centre.real
    y = centre.imag
    yield tag("circle", cx=x, cy=y, r=_NODE_RADIUS, fill="#f2f2f2", stroke=INK, stroke_width=1.5)
    yield caption(x, y + 6, node.name, size=20, font_style="italic")
    right, down = node.role_offset
    yield caption(x + right, y + down, node.role, size=16)


def _legend(kinds: list[LinkKind], middle: float, y: float) -> Iterator[str]:
    """A short link of each kind, in one centred row."""
    for index, kind in enumerate(kinds):
        x = middle + _LEGEND_ENTRY_WIDTH * (index - len(kinds) / 2) + 8
        sample = arrow(complex(x, y), complex(x + 26, y), head=6, blunt=kind == "inhibits")
        yield stroke(sample, _COLOURS[kind], _LINK_WIDTH)
        yield legend_label(x, y, kind)
