"""A bar that shows how far a computation is, in a terminal or a notebook."""

import sys
import time
from contextlib import suppress
from typing import Any

from adaptsim.draw.palette import Palette

_LONG = 30.0  # seconds
_CELLS = 24


def clock(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s"


class ProgressBar:
    """On a terminal it comes after a moment, and goes again. Elsewhere, one line announces a long wait.

    A bar that was `asked_for` is drawn anywhere and at once, and stays.
    """

    def __init__(
        self, label: str, ascii: bool = False, may_be_long: bool = True, asked_for: bool = False
    ) -> None:
        self._label, self._may_be_long, self._asked_for = label, may_be_long, asked_for
        self._glyphs = "#." if Palette.of(sys.stderr, ascii).ascii else "█░"
        self._start, self._announced, self._width = time.monotonic(), 0.0, 0
        self._due = 0.0 if asked_for else 0.3

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, kind: Any, *details: Any) -> None:
        if self._asked_for and kind is None:
            self._draw(1.0, clock(time.monotonic() - self._start))
        if self._width:
            _write("\n" if self._asked_for else f"\r{' ' * self._width}\r")

    def __call__(self, fraction: float) -> None:
        elapsed = time.monotonic() - self._start
        left = elapsed * (1 - fraction) / fraction if fraction > 0 else 0.0
        if self._asked_for or sys.stderr.isatty():
            if elapsed >= self._due:
                self._due = elapsed + 0.1
                self._draw(
                    fraction, f"about {clock(left)} left" if fraction > 0 else f"{clock(elapsed)} so far"
                )
        elif self._may_be_long and elapsed > 1.5 and left > max(_LONG, 3 * self._announced):
            _write(f"{self._label}: this will take about {clock(left)}. Ctrl-C stops it.\n")
            self._announced = left

    def _draw(self, fraction: float, estimate: str) -> None:
        bar = (self._glyphs[0] * round(_CELLS * fraction)).ljust(_CELLS, self._glyphs[1])
        line = f"{self._label} {bar} {fraction:4.0%} {estimate}"
        self._width = max(self._width, len(line))
        _write("\r" + line.ljust(self._width))


def _write(text: str) -> None:
    with suppress(OSError):
        print(text, end="", file=sys.stderr, flush=True)
