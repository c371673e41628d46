"""What a picture shows, with nothing about how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Span = tuple[float, float]  # (low, high)
GREY = -1  # the colour of guides; the others count up from 0


@dataclass(frozen=True, eq=False)
class Series:
    """Series of one colour belong together. One without a label is left out of the legend."""

    label: str
    x: Any
    y: Any
    style: str = "line"  # "line", "dashed", "points", or "dots" for points too many to mark
    colour: int = 0
    x_error: Any = None
    y_error: Any = None
    name: str = ""  # in a CSV file, if the label is not enough
    tags: tuple[str, ...] = ()  # a word beside each point


@dataclass(frozen=True, eq=False)
class Density:
    """values[i, j] on the cell between x_edges[i : i + 2] and y_edges[j : j + 2]."""

    x_edges: np.ndarray
    y_edges: np.ndarray
    values: np.ndarray

    def centres(self) -> list[np.ndarray]:
        """Of the cells, along x and along y."""
        return [(edges[1:] + edges[:-1]) / 2 for edges in (self.x_edges, self.y_edges)]

    def binned(self, x_edges: np.ndarray, y_edges: np.ndarray) -> np.ndarray:
        """The mean density on other cells. No probability is lost, however thin a layer is."""
        return _overlaps(x_edges, self.x_edges) @ self.values @ _overlaps(y_edges, self.y_edges).T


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
    """One pair of axes, with what lies between them."""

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
    walls: tuple[Span, Span] | None = None  # of x and of y; drawn where the picture reaches them
    square: bool = False  # for two like quantities, so that a round cloud looks round
    weight: float = 0  # charts that have one are stacked, and share the height in proportion


@dataclass(frozen=True)
class Network:
    """The wiring diagram of one unit, or of a coupled pair."""

    title: str
    coupling: str = "none"

    def links(self) -> list[tuple[str, str, str]]:
        """(source, target, kind) for every arrow."""
        loop = [("s", "a{}", "inhibits"), ("a{}", "m{}", "inhibits"), ("m{}", "a{}", "activates")]
        if self.coupling == "none":
            return [(source.format(""), target.format(""), kind) for source, target, kind in loop]
        units = [
            (source.format(unit), target.format(unit), kind) for unit in "12" for source, target, kind in loop
        ]
        return [*units, (f"{self.coupling[0]}1", f"{self.coupling[0]}2", "couples")]


Panel = Chart | Network


@dataclass(frozen=True, eq=False)
class Slide:
    """Panels with what a picture on its own must say: a title, a sentence to notice, and the small print."""

    panels: Sequence[Panel]
    title: str = ""
    notice: str = ""
    small_print: Sequence[str] = ()


def _overlaps(new: np.ndarray, old: np.ndarray) -> np.ndarray:
    shared = np.minimum(new[1:, None], old[None, 1:]) - np.maximum(new[:-1, None], old[None, :-1])
    return shared.clip(0) / np.diff(new)[:, None]


def stacked_heights(panels: Sequence[Chart | Network], height: int) -> list[int]:
    """Nothing, unless these are charts to be stacked."""
    weights = [getattr(panel, "weight", 0) for panel in panels]
    return [round(height * each / sum(weights)) for each in weights] if all(weights) else []
