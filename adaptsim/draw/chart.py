"""What a picture shows, with nothing about how it is drawn.

A `Slide` holds panels. A panel is a `Chart`, with axes, or a `Diagram` of nodes and links.
panels.py draws them as text, and svg.py as SVG.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from adaptsim.draw.diagram import Diagram

Span = tuple[float, float]  # (low, high)
Values = Sequence[float] | np.ndarray  # one for each point
GREY = -1  # the colour of lines that only guide the eye; the other colours count up from 0
STRONGEST = -2  # in the terminal, for such a line over a density, where grey would be lost
EXACT_COLOUR = 6  # kept for whatever is calculated and not measured, so that it looks the same everywhere
_FULLEST_STACK = 3.2  # the sum of the weights that one height has room for


@dataclass(frozen=True, eq=False)
class Series:
    """Points that belong together.

    Attributes:
        label: its entry in the legend, which leaves out a series without one.
        x, y: where the points are. One with a NaN is skipped.
        style: "line", "dashed", "filled" below, "points", or "dots" for points too many to mark. In the
            terminal, a line may also be "bold", and in a live picture "solid", or a string of "beads".
        colour: GREY, or a number from 0 up. Series of one colour belong together.
        x_error, y_error: how far the error bars reach to either side.
        name: in a CSV file or at the cursor, if the label is not enough.
        tags: a word beside each point, in the terminal.
        marker: in the terminal, the character of its points or of its filling, if not the usual one.
    """

    label: str
    x: Values
    y: Values
    style: str = "line"
    colour: int = 0
    x_error: Values | None = None
    y_error: Values | None = None
    name: str = ""
    tags: tuple[str, ...] = ()
    marker: str = ""


@dataclass(frozen=True, eq=False)
class Density:
    """A quantity that is shaded over a grid of cells, such as a probability density.

    values[i, j] belongs to the cell from x_edges[i] to x_edges[i + 1], and from y_edges[j] to y_edges[j + 1].
    """

    x_edges: np.ndarray
    y_edges: np.ndarray
    values: np.ndarray

    def centres(self) -> list[np.ndarray]:
        """Of the cells, along x and along y."""
        return [(edges[1:] + edges[:-1]) / 2 for edges in (self.x_edges, self.y_edges)]

    def binned(self, x_edges: np.ndarray, y_edges: np.ndarray) -> np.ndarray:
        """The mean density on other cells. No probability is lost, however thin a layer is."""
        along_x = _overlaps(x_edges, self.x_edges)
        along_y = _overlaps(y_edges, self.y_edges)
        # The shapes are (new x, old x) @ (old x, old y) @ (old y, new y).
        return along_x @ self.values @ along_y.T


def _overlaps(new_edges: np.ndarray, old_edges: np.ndarray) -> np.ndarray:
    """Entry [i, j] is the share of new cell i that lies in old cell j."""
    # A column of new edges meets a row of old ones, so these two have the shape (new cells, old cells).
    start = np.maximum(new_edges[:-1, None], old_edges[None, :-1])
    end = np.minimum(new_edges[1:, None], old_edges[None, 1:])
    shared_length = (end - start).clip(0)  # 0 for cells that do not meet
    return shared_length / np.diff(new_edges)[:, None]


@dataclass(frozen=True, eq=False)
class Arrows:
    """A vector field, at the points of a grid: dx and dy have the shape (len(x), len(y))."""

    label: str
    x: np.ndarray
    y: np.ndarray
    dx: np.ndarray
    dy: np.ndarray


@dataclass(frozen=True, eq=False)
class Chart:
    """One pair of axes, with what lies between them.

    Attributes:
        title, x_label, y_label: its words.
        series: its lines and points.
        x_log, y_log: whether that axis is logarithmic.
        x_span, y_span: the limits of that axis. Without them, it takes in all that is drawn.
        density: shaded behind everything else.
        arrows: drawn between the density and the series.
        walls: the bounds that x and y cannot pass. The terminal draws those that are in view.
        square: for two like quantities, so that a round cloud looks round.
        weight: charts that all have one are stacked, and share the height in proportion.
    """

    title: str
    x_label: str
    y_label: str
    series: list[Series] = field(default_factory=list)
    x_log: bool = False
    y_log: bool = False
    x_span: Span | None = None
    y_span: Span | None = None
    density: Density | None = None
    arrows: Arrows | None = None
    walls: tuple[Span, Span] | None = None
    square: bool = False
    weight: float = 0


Panel = Chart | Diagram


@dataclass(frozen=True, eq=False)
class Slide:
    """Panels with what a picture on its own must say: a title, a sentence to notice, and the small print."""

    panels: Sequence[Panel]
    title: str = ""
    notice: str = ""
    small_print: Sequence[str] = ()


def stacked_heights(panels: Sequence[Panel], height: int) -> list[int]:
    """Each panel's share of the height if they are to be stacked, and else an empty list.

    Panels are stacked if all are charts with a weight. Many charts take more than `height`.
    """
    weights = [panel.weight for panel in panels if isinstance(panel, Chart) and panel.weight]
    if len(weights) < len(panels):
        return []
    filling = min(sum(weights), _FULLEST_STACK)
    return [round(height * weight / filling) for weight in weights]
