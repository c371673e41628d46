"""Colours and glyphs, for each kind of terminal. A colour is the number 0xRRGGBB.

A *glyph* is a character. Its *ink* is its colour, and its *paper* the colour behind it. A *series* is one
line or set of points in a chart, and its `colour` is only an index, which `Palette.ink` turns into a real
one. A *density* is shaded with the colours of a *ramp*.
"""

import os
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import TextIO

import numpy as np

from adaptsim.base.machine import in_old_console
from adaptsim.draw.chart import GREY, STRONGEST

DEFAULT = -1  # the terminal's own colour
_WHITE = 0xFFFFFF
_BLACK = 0x000000
_LEAST_CONTRAST = 3  # what the web's guidelines on accessibility ask of graphics
_FAINT_CONTRAST = 2  # less than that, so that more inks stay as they are in the legend
# White (1.05) and black (0.05) have the same contrast with this luminance: 1.05 / 0.23 = 0.23 / 0.05.
_MID_LUMINANCE = 0.23
_TINTS = np.linspace(0, 1, 11)  # the shares of white or black that may be mixed into an ink
_SHIFTS = np.array([16, 8, 0])  # the places of red, green and blue in a colour, in bits


@dataclass(frozen=True)
class _Scheme:
    """The colours for one kind of background."""

    inks: tuple[int, ...]  # of the series
    ramp: tuple[int, ...]  # of a density, from sparse to dense
    thin_ramp: tuple[int, ...]  # the part of it in which thin glyphs show on this background
    grey: int
    strongest: int


# The ramp is eleven steps of the colour map viridis, and the inks follow the set of Okabe and Ito. Both stay
# distinct for colour-blind readers.
_VIRIDIS_IN_HEX = "440154 482475 414487 355F8D 2A788E 21918C 22A884 44BF70 7AD151 BDDF26 FDE725"
VIRIDIS = tuple(int(rgb, base=16) for rgb in _VIRIDIS_IN_HEX.split())
_ON_DARK = _Scheme(
    inks=(0x56B4E9, 0xE69F00, 0x2FC79A, 0xFF6E9C, 0xF0E442, 0xD55E00, 0xB79CFF),
    ramp=VIRIDIS,
    thin_ramp=VIRIDIS[3:],
    grey=0x9A9A9A,
    strongest=_WHITE,
)
_ON_LIGHT = _Scheme(
    inks=(0x0072B2, 0xD55E00, 0x009E73, 0xCC2F7B, 0x8A7000, 0x2A8FC4, 0x6A3FC8),
    ramp=VIRIDIS,  # the same, so that a colour keeps its meaning when the theme changes
    thin_ramp=VIRIDIS[:6],
    grey=0x606060,
    strongest=_BLACK,
)
# A command cannot know the background. These 256-colour codes have a contrast of 3 on white and on black.
_VIOLET_TO_ORANGE = (0x5F5FAF, 0x5F5FD7, 0x875FD7, 0xAF5FAF, 0xD75F87, 0xFF5F00)
_ON_EITHER = _Scheme(
    inks=(0x0087D7, 0xD75F00, 0x00875F, 0xD75F87, 0x878700, 0x008787, 0x875FD7),
    ramp=_VIOLET_TO_ORANGE,
    thin_ramp=_VIOLET_TO_ORANGE,
    grey=0x808080,
    strongest=DEFAULT,
)

# One for each ink, so that series can be told apart without colour.
_MARKERS = "●◆■▲▼×+"
_ASCII_MARKERS = "oxs^v#@"
_PENS = ".~+*=:_"

# Each ASCII character, and the glyphs that it stands in for.
_STAND_INS = {
    "-": "─━═╌╍┄▁▔–—╴╶╸╺⎯−",
    "|": "│┃║╎▏▕▎▊▌▐▍▋▉╵╷",
    "#": "█■▀▄▂▃▅▆▇▓",
    ">": "→▶►▸❯›",
    "<": "←◀◄‹",
    "^": "↑▲△",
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


@dataclass(frozen=True)
class Palette:
    """The colours and glyphs that one terminal can show."""

    ascii: bool = False  # whether it is limited to ASCII characters
    colour: bool = True  # whether it shows colours at all
    dark: bool | None = True  # whether its background is dark; None if that is unknown

    @classmethod
    def of(cls, stream: TextIO, ascii: bool = False) -> "Palette":
        """What this stream can show."""
        encoding = getattr(stream, "encoding", None) or "ascii"
        is_unicode = encoding.lower().startswith("utf")
        lacks_braille = stream.isatty() and in_old_console()
        colour_is_unwanted = bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM") == "dumb"
        return cls(
            ascii=ascii or not is_unicode or lacks_braille,
            colour=stream.isatty() and not colour_is_unwanted,
            dark=None,
        )

    @property
    def _scheme(self) -> _Scheme:
        if self.dark is None:
            return _ON_EITHER
        return _ON_DARK if self.dark else _ON_LIGHT

    @property
    def blocks(self) -> bool:
        """Whether a density can be shown in coloured half blocks, and a line in braille dots."""
        return self.colour and not self.ascii

    @property
    def ramp(self) -> np.ndarray:
        """The colours of a density, from sparse to dense."""
        return np.array(self._scheme.ramp)

    @property
    def thin_ramp(self) -> np.ndarray:
        """The same for a density that is shaded with characters such as ":" and "#"."""
        return np.array(self._scheme.thin_ramp)

    @property
    def strongest(self) -> int:
        """The ink that stands out most from the background."""
        return self._scheme.strongest

    def ink(self, colour: int) -> int:
        """For the colour of a series, which is GREY, STRONGEST or a number from 0 up."""
        if not self.colour:
            return DEFAULT
        if colour == GREY:
            return self._scheme.grey
        if colour == STRONGEST:
            return self.strongest
        inks = self._scheme.inks
        return inks[colour % len(inks)]

    def marker(self, colour: int) -> str:
        """The character of a point."""
        markers = _ASCII_MARKERS if self.ascii else _MARKERS
        return markers[colour % len(markers)]

    def pen(self, colour: int) -> str:
        """The character of a line, where fine dots could not be shown or told apart."""
        return "-" if colour in (GREY, STRONGEST) else _PENS[colour % len(_PENS)]


def luminance(rgb: np.ndarray) -> np.ndarray:
    """Brightness to the eye: from 0 to 1, plus the 0.05 that makes the ratio of two their contrast."""
    red = (rgb >> 16) & 0xFF
    green = (rgb >> 8) & 0xFF
    blue = rgb & 0xFF
    # The weights say how sensitive the eye is to each. They and the 0.05 are from the web's guidelines.
    return 0.05 + 0.2126 * _light(red) + 0.7152 * _light(green) + 0.0722 * _light(blue)


def _light(byte: np.ndarray) -> np.ndarray:
    """How much light a screen gives for one channel of a colour, from 0 to 1."""
    return (byte / 255) ** 2.2


def legible(ink: np.ndarray, paper: np.ndarray) -> np.ndarray:
    """Each ink, made just so much lighter or darker that it can be read on its paper. It keeps its hue."""
    pairs = zip(ink.tolist(), paper.tolist(), strict=True)
    return np.array([_legible_tint(*pair, _LEAST_CONTRAST) for pair in pairs], dtype=int)


def visible(ink: np.ndarray, paper: np.ndarray) -> np.ndarray:
    """Like `legible`, but an ink is changed only where it would be lost."""
    pairs = zip(ink.tolist(), paper.tolist(), strict=True)
    return np.array([_legible_tint(*pair, _FAINT_CONTRAST) for pair in pairs], dtype=int)


@lru_cache(maxsize=4096)
def _legible_tint(ink: int, paper: int, contrast: float) -> int:
    """The first colour, mixed with white if the second is dark and else with black, to reach the contrast."""
    behind = luminance(np.array(paper))
    extreme = _WHITE if behind < _MID_LUMINANCE else _BLACK
    if ink == DEFAULT:
        return extreme
    share = _TINTS[:, None]
    channels = (1 - share) * _channels(ink) + share * _channels(extreme)  # shape (tints, 3)
    tints = (channels.round().astype(int) << _SHIFTS).sum(axis=1)
    stands_out = np.abs(np.log(luminance(tints) / behind)) >= np.log(contrast)
    if ink in (_WHITE, _BLACK) and not stands_out[0]:  # it has no hue to keep
        return extreme
    return int(tints[stands_out][0])  # the extreme itself always does


def _channels(rgb: int) -> np.ndarray:
    """Red, green and blue, each from 0 to 255."""
    return (rgb >> _SHIFTS) & 0xFF


def seven_bit(text: str) -> str:
    """The text in ASCII alone. Each stand-in takes as many columns as the character that it replaces."""
    return text if text.isascii() else "".join(map(_stand_in, text))


@lru_cache(maxsize=4096)
def _stand_in(glyph: str) -> str:
    for plain, glyphs in _STAND_INS.items():
        if glyph in glyphs:
            return plain
    if glyph == "🔎":  # the prompt of the lab's command palette
        return "> "
    if unicodedata.east_asian_width(glyph) in ("W", "F"):  # wide or full-width: it takes two cells
        return "??"
    if "\u2500" <= glyph <= "\u259f":  # the other corners, lines and blocks
        return "+"
    without_accent = unicodedata.normalize("NFKD", glyph)[0]
    if without_accent.isascii():
        return without_accent
    return "" if unicodedata.combining(glyph) else "?"  # an accent on its own takes no cell
