"""A rectangle of coloured characters."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from adaptsim.render.palette import DEFAULT, Palette, seven_bit


@dataclass(eq=False)
class Canvas:
    """Arrays of shape (rows, columns), with row 0 on top. Colours are 0xRRGGBB, or DEFAULT."""

    glyphs: np.ndarray
    ink: np.ndarray
    paper: np.ndarray

    @classmethod
    def blank(cls, width: int, height: int) -> "Canvas":
        return cls(
            np.full((height, width), " "),
            np.full((height, width), DEFAULT),
            np.full((height, width), DEFAULT),
        )

    def copy(self) -> "Canvas":
        return Canvas(self.glyphs.copy(), self.ink.copy(), self.paper.copy())

    def part(self, left: int, top: int, width: int, height: int) -> "Canvas":
        """A window that shares this canvas's cells."""
        window = slice(top, top + height), slice(left, left + width)
        return Canvas(self.glyphs[window], self.ink[window], self.paper[window])

    def write(self, column: int, row: int, text: str, ink: int = DEFAULT) -> None:
        """Whatever does not fit is cut off."""
        height, width = self.glyphs.shape
        if 0 <= row < height and 0 <= column < width and (text := text[: width - column]):
            self.glyphs[row, column : column + len(text)] = list(text)
            self.ink[row, column : column + len(text)] = ink

    def paste(self, other: "Canvas") -> None:
        self.glyphs[:], self.ink[:], self.paper[:] = other.glyphs, other.ink, other.paper

    def lay(self, layer: "Canvas") -> None:
        """Put a layer of the same size on top; its blanks are transparent."""
        drawn = layer.glyphs != " "
        self.glyphs[drawn], self.ink[drawn] = layer.glyphs[drawn], layer.ink[drawn]

    def runs(self) -> Iterator[list[tuple[str, int, int]]]:
        """For each row, its stretches of one colour: (text, ink, paper)."""
        for glyphs, ink, paper in zip(self.glyphs.tolist(), self.ink, self.paper, strict=True):
            cuts = [
                0,
                *(np.flatnonzero((ink[1:] != ink[:-1]) | (paper[1:] != paper[:-1])) + 1).tolist(),
                len(ink),
            ]
            text, inks, papers = "".join(glyphs), ink.tolist(), paper.tolist()
            yield [(text[a:b], inks[a], papers[a]) for a, b in zip(cuts, cuts[1:], strict=False) if a < b]

    def lines(self, palette: Palette) -> list[str]:
        """Text for a terminal, with 256-colour escape codes, which nearly every terminal knows."""
        lines = ["".join(_coloured(*run) if palette.colour else run[0] for run in row) for row in self.runs()]
        return [seven_bit(line) if palette.ascii else line for line in lines]


def _coloured(text: str, ink: int, paper: int) -> str:
    codes = [f"{layer};5;{_nearest_256(rgb)}" for layer, rgb in ((38, ink), (48, paper)) if rgb != DEFAULT]
    return f"\x1b[{';'.join(codes)}m{text}\x1b[0m" if codes else text


def _nearest_256(rgb: int) -> int:
    red, green, blue = (0 if value < 48 else max(1, round((value - 55) / 40)) for value in rgb.to_bytes(3))
    return 16 + 36 * red + 6 * green + blue
