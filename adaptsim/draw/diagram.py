"""A panel without axes: labelled nodes, and links that say how one acts on another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

# A link ends in a bar if it inhibits, and in an arrowhead if it activates. One that couples has two heads.
LinkKind = Literal["inhibits", "activates", "couples"]


class Link(NamedTuple):
    """From one node to another, by their names."""

    source: str
    target: str
    kind: LinkKind


@dataclass(frozen=True)
class Node:
    """A circle with a name in it, and a word beside it.

    Attributes:
        name: one or two characters.
        x, y: its centre, as fractions of the panel, from the top left corner.
        role: the word beside it, such as "stimulus".
        role_offset: from the centre to the word, in points to the right and down. Choose a free side.
    """

    name: str
    x: float
    y: float
    role: str
    role_offset: tuple[float, float]


@dataclass(frozen=True)
class Diagram:
    """Nodes and links. The legend of the kinds of link is added when it is drawn.

    Attributes:
        title: what it shows.
        nodes, links: what SVG draws.
        sketch: the same as lines of text. A terminal is too coarse to route links, so these are laid by hand.
        glossary: what the names in the sketch stand for.
    """

    title: str
    nodes: Sequence[Node]
    links: Sequence[Link]
    sketch: str
    glossary: str = ""

    def kinds(self) -> list[LinkKind]:
        """The kinds of link, in the order in which they first occur."""
        return list(dict.fromkeys(link.kind for link in self.links))
