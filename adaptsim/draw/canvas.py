"""A rectangle of coloured characters, on which pictures for the terminal are drawn.

A *cell* is the place of one character. A `Palette` says which colours and characters a terminal can show.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from rich.color import Color, ColorSystem
from rich.style import Style

from adaptsim.draw.palette import DEFAULT, Palette, legible, seven_bit, visible


class Probe(NamedTuple):
    """A function that tells a cursor the values in one picture, whose top left cell is at (left, top)."""

    left: int
    top: int
    read: Callable[[int, int], str]  # from a column and a row of that picture; "" if there are no values


class Run(NamedTuple):
    """A stretch of one row that has the same colours throughout."""

    text: str
    ink: int
    paper: int


@dataclass(eq=False)
class Canvas:
    """Arrays of shape (rows, columns), with row 0 on top. Colours are 0xRRGGBB, or DEFAULT.

    Attributes:
        glyphs: the character in each cell.
        ink: its colour.
        paper: the colour behind it.
        probes: of all the pictures on the whole canvas. A part shares this list with the whole.
        left, top: where this canvas begins within the whole, if it is a part.
    """

    glyphs: np.ndarray
    ink: np.ndarray
    paper: np.ndarray
    probes: list[Probe] = field(default_factory=list)
    left: int = 0
    top: int = 0

    @classmethod
    def blank(cls, width: int, height: int) -> "Canvas":
        shape = (height, width)
        return cls(glyphs=np.full(shape, " "), ink=np.full(shape, DEFAULT), paper=np.full(shape, DEFAULT))

    def copy(self) -> "Canvas":
        return Canvas(self.glyphs.copy(), self.ink.copy(), self.paper.copy(), list(self.probes))

    def part(self, left: int, top: int, width: int, height: int) -> "Canvas":
        """A window that shares this canvas's cells."""
        window = np.s_[top : top + height, left : left + width]
        return Canvas(
            self.glyphs[window],
            self.ink[window],
            self.paper[window],
            self.probes,
            left=self.left + left,
            top=self.top + top,
        )

    def write(self, column: int, row: int, text: str, ink: int = DEFAULT) -> None:
        """Text that starts outside is left out, and text that runs over the edge is cut off."""
        height, width = self.glyphs.shape
        if not (text and 0 <= row < height and 0 <= column < width):
            return
        text = text[: width - column]
        end = column + len(text)
        self.glyphs[row, column:end] = list(text)
        self.ink[row, column:end] = ink

    def paste(self, other: "Canvas") -> None:
        """Replace every cell by that of a canvas of the same size."""
        self.glyphs[:] = other.glyphs
        self.ink[:] = other.ink
        self.paper[:] = other.paper
        self.probes += [Probe(self.left + left, self.top + top, read) for left, top, read in other.probes]

    def lay(self, layer: "Canvas") -> None:
        """Put a layer of the same size on top. Its spaces are transparent.

        A density is shaded with half blocks, whose colour is their ink. Where a line or an arrow covers one,
        that colour becomes the paper, so that the density still shows, and the ink turns lighter or darker if
        need be. A marker or a letter is put on the plain background instead, to look as it does in a legend.
        """
        drawn = layer.glyphs != " "
        on_a_density = drawn & np.isin(self.glyphs, ("▀", "▄"))
        self.paper[on_a_density] = self.ink[on_a_density]
        self.paper[drawn & ~_is_stroke(layer.glyphs)] = DEFAULT
        self.glyphs[drawn] = layer.glyphs[drawn]
        self.ink[drawn] = layer.ink[drawn]
        shaded = drawn & (self.paper != DEFAULT)
        self.ink[shaded] = legible(self.ink[shaded], self.paper[shaded])

    def lay_in_own_colours(self, layer: "Canvas") -> None:
        """Like `lay`, but lines, markers and letters keep their ink wherever it can be seen at all.

        The density keeps its colour behind all of them, since any other would look like a hole in it.
        """
        behind = np.where(np.isin(self.glyphs, ("▀", "▄")), self.ink, self.paper)
        self.lay(layer)
        keeps_ink = (layer.glyphs != " ") & (behind != DEFAULT) & ~_is_arrow(layer.glyphs)
        self.paper[keeps_ink] = behind[keeps_ink]
        self.ink[keeps_ink] = visible(layer.ink[keeps_ink], behind[keeps_ink])

    def read(self, column: int, row: int) -> str:
        """What a cursor in this cell points at."""
        for probe in self.probes:
            reading = probe.read(column - probe.left, row - probe.top)
            if reading:
                return reading
        return ""

    def runs(self) -> Iterator[list[Run]]:
        """For each row, its stretches of one colour."""
        height, width = self.glyphs.shape
        # Whether a run begins or ends just before each cell, and after the last.
        is_cut = np.ones((height, width + 1), bool)
        is_cut[:, 1:-1] = (self.ink[:, 1:] != self.ink[:, :-1]) | (self.paper[:, 1:] != self.paper[:, :-1])
        for row in range(height):
            text = "".join(self.glyphs[row].tolist())
            ink = self.ink[row].tolist()
            paper = self.paper[row].tolist()
            cuts = is_cut[row].nonzero()[0].tolist()
            yield [Run(text[start:end], ink[start], paper[start]) for start, end in pairwise(cuts)]

    def lines(self, palette: Palette) -> list[str]:
        """Text for a terminal: a string for each row, with colours and characters as the palette allows."""
        return [_line(runs, palette) for runs in self.runs()]


def _is_stroke(glyphs: np.ndarray) -> np.ndarray:
    """Whether each is a piece of a line, in braille dots, or an arrow."""
    is_braille = (glyphs >= "\u2800") & (glyphs <= "\u28ff")
    return is_braille | _is_arrow(glyphs)


def _is_arrow(glyphs: np.ndarray) -> np.ndarray:
    return (glyphs >= "←") & (glyphs <= "↙")


def _line(runs: list[Run], palette: Palette) -> str:
    line = "".join(_coloured(run) for run in runs) if palette.colour else "".join(run.text for run in runs)
    return seven_bit(line) if palette.ascii else line


def _coloured(run: Run) -> str:
    """With the escape codes for 256 colours, which nearly every terminal knows."""
    return cell_style(run.ink, run.paper).render(run.text, color_system=ColorSystem.EIGHT_BIT)


def cell_style(ink: int, paper: int) -> Style:
    """These colours as a style of Rich, the library that writes a terminal's escape codes."""
    return Style(color=_rich_colour(ink), bgcolor=_rich_colour(paper))


def _rich_colour(rgb: int) -> Color | None:
    if rgb == DEFAULT:
        return None
    red, green, blue = rgb.to_bytes(length=3)
    return Color.from_rgb(red, green, blue)
