"""A rectangle of coloured characters."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from rich.color import Color, ColorSystem
from rich.style import Style

from adaptsim.draw.palette import DEFAULT, Palette, legible, seven_bit

Probe = Callable[[int, int], str]  # from a column and a row to the values there; "" if there are none


@dataclass(eq=False)
class Canvas:
    """Arrays of shape (rows, columns), with row 0 on top. Colours are 0xRRGGBB, or DEFAULT."""

    glyphs: np.ndarray
    ink: np.ndarray
    paper: np.ndarray
    probes: list[tuple[int, int, Probe]] = field(default_factory=list)  # each with its column and row
    origin: tuple[int, int] = (0, 0)  # within the canvas that this is a part of

    @classmethod
    def blank(cls, width: int, height: int) -> "Canvas":
        return cls(
            np.full((height, width), " "),
            np.full((height, width), DEFAULT),
            np.full((height, width), DEFAULT),
        )

    def copy(self) -> "Canvas":
        return Canvas(self.glyphs.copy(), self.ink.copy(), self.paper.copy(), list(self.probes))

    def part(self, left: int, top: int, width: int, height: int) -> "Canvas":
        """A window that shares this canvas's cells."""
        window = slice(top, top + height), slice(left, left + width)
        origin = self.origin[0] + left, self.origin[1] + top
        return Canvas(self.glyphs[window], self.ink[window], self.paper[window], self.probes, origin)

    def write(self, column: int, row: int, text: str, ink: int = DEFAULT) -> None:
        """Whatever does not fit is cut off."""
        height, width = self.glyphs.shape
        if 0 <= row < height and 0 <= column < width and (text := text[: width - column]):
            self.glyphs[row, column : column + len(text)] = list(text)
            self.ink[row, column : column + len(text)] = ink

    def paste(self, other: "Canvas") -> None:
        self.glyphs[:], self.ink[:], self.paper[:] = other.glyphs, other.ink, other.paper
        self.probes += [
            (left + self.origin[0], top + self.origin[1], probe) for left, top, probe in other.probes
        ]

    def read(self, column: int, row: int) -> str:
        """What a cursor in this cell points at."""
        return next(filter(None, (probe(column - left, row - top) for left, top, probe in self.probes)), "")

    def lay(self, layer: "Canvas") -> None:
        """Put a layer of the same size on top. A density shows through, and the ink gives way if need be."""
        drawn = layer.glyphs != " "
        blocks = drawn & np.isin(self.glyphs, ("▀", "▄"))
        self.paper[blocks] = self.ink[blocks]
        self.glyphs[drawn], self.ink[drawn] = layer.glyphs[drawn], layer.ink[drawn]
        shaded = drawn & (self.paper != DEFAULT)
        self.ink[shaded] = legible(self.ink[shaded], self.paper[shaded])

    def runs(self) -> Iterator[list[tuple[str, int, int]]]:
        """For each row, its stretches of one colour: (text, ink, paper)."""
        for glyphs, ink, paper in zip(self.glyphs.tolist(), self.ink, self.paper, strict=True):
            changes = (ink[1:] != ink[:-1]) | (paper[1:] != paper[:-1])
            cuts = [0, *(np.flatnonzero(changes) + 1).tolist(), len(ink)]
            text, inks, papers = "".join(glyphs), ink.tolist(), paper.tolist()
            yield [(text[a:b], inks[a], papers[a]) for a, b in pairwise(cuts) if a < b]

    def lines(self, palette: Palette) -> list[str]:
        """Text for a terminal, with 256-colour escape codes, which nearly every terminal knows."""
        lines = ["".join(_coloured(*run) if palette.colour else run[0] for run in row) for row in self.runs()]
        return [seven_bit(line) if palette.ascii else line for line in lines]


def cell_style(ink: int, paper: int) -> Style:
    colour, background = (
        None if rgb == DEFAULT else Color.from_rgb(*rgb.to_bytes(3)) for rgb in (ink, paper)
    )
    return Style(color=colour, bgcolor=background)


def _coloured(text: str, ink: int, paper: int) -> str:
    return cell_style(ink, paper).render(text, color_system=ColorSystem.EIGHT_BIT)
