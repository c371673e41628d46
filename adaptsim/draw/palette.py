"""Colours and glyphs, for each kind of terminal."""

import os
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from adaptsim.base.machine import in_old_console
from adaptsim.draw.chart import GREY

DEFAULT = -1  # the terminal's own colour
# Okabe and Ito's palette and eleven steps of viridis: both stay distinct for colour-blind readers.
_ON_DARK = (0x56B4E9, 0xE69F00, 0x2FC79A, 0xFF6E9C, 0xF0E442, 0xD55E00, 0xB79CFF)
_ON_LIGHT = (0x0072B2, 0xD55E00, 0x009E73, 0xCC2F7B, 0x8A7000, 0x2A8FC4, 0x6A3FC8)
# A command cannot know the background. These 256-colour codes have a contrast of 3 on white and on black.
_ON_EITHER = (0x0087D7, 0xD75F00, 0x00875F, 0xD75F87, 0x878700, 0x008787, 0x875FD7)
_RAMP_ON_EITHER = (0x5F5FAF, 0x5F5FD7, 0x875FD7, 0xAF5FAF, 0xD75F87, 0xFF5F00)
_VIRIDIS = "440154 482475 414487 355F8D 2A788E 21918C 22A884 44BF70 7AD151 BDDF26 FDE725"
VIRIDIS = tuple(int(rgb, 16) for rgb in _VIRIDIS.split())
SHADES = " .:-=+*#%@"
_STAND_INS = {
    "-": "─━═╌╍┄▁▔–—╴╶╸╺⎯−",
    "|": "│┃║╎▏▕▎▊▌▐▍▋▉╵╷",
    "#": "█■▀▄▂▃▅▆▇▓",
    ">": "→▶►▸❯›",
    "<": "←◀◄‹",
    "^": "↑▲",
    "v": "↓▼▾",
    "/": "↗↙╱",
    "\\": "↖↘╲",
    "o": "○◯⭘",
    "*": "●•◆✓▪‣⭑◦",
    ".": "·…░",
    "'": "‘’",
    '"': "“”",
    "x": "×✗",
}
_STAND_IN = {glyph: plain for plain, glyphs in _STAND_INS.items() for glyph in glyphs}


@dataclass(frozen=True)
class Palette:
    """The colours and glyphs that one terminal can show."""

    ascii: bool = False
    colour: bool = True
    dark: bool | None = True  # of the background; None if it is unknown

    @classmethod
    def of(cls, stream: Any, ascii: bool = False) -> "Palette":
        """What this stream can show."""
        unicode = (getattr(stream, "encoding", None) or "ascii").lower().replace("-", "").startswith("utf")
        colour = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        return cls(ascii or not unicode or (stream.isatty() and in_old_console()), colour, None)

    @property
    def blocks(self) -> bool:
        """Whether a density can be shown in coloured half blocks."""
        return self.colour and not self.ascii

    @property
    def ramp(self) -> np.ndarray:
        """From sparse to dense. Sparse is the end that fades into the background."""
        return np.array({True: VIRIDIS, False: VIRIDIS[::-1], None: _RAMP_ON_EITHER}[self.dark])

    @property
    def strongest(self) -> int:
        """The ink that stands out most from the background."""
        return {True: 0xFFFFFF, False: 0x000000, None: DEFAULT}[self.dark]

    def ink(self, colour: int) -> int:
        if not self.colour:
            return DEFAULT
        if colour == GREY:
            return {True: 0x9A9A9A, False: 0x606060, None: 0x808080}[self.dark]
        palette = {True: _ON_DARK, False: _ON_LIGHT, None: _ON_EITHER}[self.dark]
        return palette[colour % len(palette)]

    def marker(self, colour: int) -> str:
        return ("oxs^v#@" if self.ascii else "●◆■▲▼×+")[colour % 7]

    def pen(self, colour: int) -> str:
        """The character of a line, where fine dots could not be shown or told apart."""
        return "-" if colour == GREY else ".~+*=:_"[colour % 7]


def luminance(rgb: Any) -> Any:
    """From 0 to 1, plus the 0.05 that makes the ratio of two of these their contrast."""
    red, green, blue = ((rgb >> shift & 255) / 255 for shift in (16, 8, 0))
    return 0.05 + 0.2126 * red**2.2 + 0.7152 * green**2.2 + 0.0722 * blue**2.2


def legible(ink: np.ndarray, paper: np.ndarray) -> np.ndarray:
    """Each ink, or else white or black, whichever stands out from its paper."""
    lost = (np.abs(np.log(luminance(ink) / luminance(paper))) < np.log(3)) | (ink == DEFAULT)
    return np.where(lost, np.where(luminance(paper) < 0.23, 0xFFFFFF, 0x000000), ink)


@lru_cache(maxsize=4096)
def _seven_bit(glyph: str) -> str:
    if glyph in _STAND_IN:
        return _STAND_IN[glyph]
    if unicodedata.east_asian_width(glyph) in "WF":
        return "> " if glyph == "🔎" else "??"
    if "\u2500" <= glyph <= "\u259f":
        return "+"
    base = unicodedata.normalize("NFKD", glyph)[0]
    return base if base.isascii() else "" if unicodedata.combining(glyph) else "?"


def seven_bit(text: str) -> str:
    """ASCII of the same width."""
    return text if text.isascii() else "".join(map(_seven_bit, text))
