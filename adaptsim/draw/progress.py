"""A bar that shows how far a computation is, in a terminal or a notebook. Times are in seconds."""

import sys
import time
from contextlib import suppress
from types import TracebackType

from adaptsim.draw.palette import Palette

_SECONDS_IN = {"days": 86400, "h": 3600, "min": 60}

# The bar.
_CELLS = 24  # its width, in characters
_DELAY = 0.3  # so that quick work shows no bar at all
_BETWEEN_DRAWINGS = 0.1

# Output that goes to a file gets no bar, but one line that announces a long wait.
_LONG_WAIT = 30.0  # a shorter wait is not announced
_TOO_EARLY_TO_TELL = 1.5  # nor is any wait before the work has run this long
_WORTH_CORRECTING = 3  # the wait is announced again if the estimate grows by this factor


def clock(seconds: float) -> str:
    """A duration as text, such as "90 s" or "5 min": in the largest unit of which there are at least two."""
    for unit, size in _SECONDS_IN.items():
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s"


class ProgressBar:
    """Use it in a `with` block, and call it with the fraction that is done.

    On a terminal the bar appears after a moment, and is erased at the end. Elsewhere one line announces a
    long wait, if the work `may_be_long`. A bar that the user has `asked_for` is drawn anywhere and at once,
    and is not erased. With `ascii`, or where the terminal needs it, the bar is made of plain characters.
    """

    def __init__(
        self, label: str, ascii: bool = False, may_be_long: bool = True, asked_for: bool = False
    ) -> None:
        self._label = label
        self._may_be_long = may_be_long
        self._asked_for = asked_for
        self._ascii = Palette.of(sys.stderr, ascii).ascii
        self._start = time.monotonic()
        self._next_drawing = 0.0 if asked_for else _DELAY  # since the start
        self._announced_wait = 0.0
        self._widest_line = 0  # so far: each line must cover the one before

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if self._asked_for and error is None:
            self._draw(1.0, clock(time.monotonic() - self._start))
        if self._widest_line == 0:
            return
        if self._asked_for:
            _write("\n")
        else:
            _write("\r" + " " * self._widest_line + "\r")

    def __call__(self, fraction: float) -> None:
        elapsed = time.monotonic() - self._start
        left = elapsed * (1 - fraction) / fraction if fraction > 0 else 0.0
        if self._asked_for or sys.stderr.isatty():
            if elapsed >= self._next_drawing:
                self._next_drawing = elapsed + _BETWEEN_DRAWINGS
                timing = f"about {clock(left)} left" if fraction > 0 else f"{clock(elapsed)} so far"
                self._draw(fraction, timing)
        elif self._may_be_long and elapsed > _TOO_EARLY_TO_TELL:
            self._announce(left)

    def _draw(self, fraction: float, timing: str) -> None:
        full, empty = "#." if self._ascii else "█░"
        bar = (full * round(_CELLS * fraction)).ljust(_CELLS, empty)
        line = f"{self._label} {bar} {fraction:4.0%} {timing}"
        self._widest_line = max(self._widest_line, len(line))
        _write("\r" + line.ljust(self._widest_line))  # "\r" goes back to the start of the line

    def _announce(self, wait: float) -> None:
        if wait > max(_LONG_WAIT, _WORTH_CORRECTING * self._announced_wait):
            _write(f"{self._label}: this will take about {clock(wait)}. Ctrl-C stops it.\n")
            self._announced_wait = wait


def _write(text: str) -> None:
    with suppress(OSError):  # the work matters more than its bar
        print(text, end="", file=sys.stderr, flush=True)
