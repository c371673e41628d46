"""Talking to the terminal: messages, progress, and how a command ends."""

import os
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import cached_property
from typing import TYPE_CHECKING

from adaptsim.checks import InputError
from adaptsim.files.disk import harmless

if TYPE_CHECKING:
    from rich.progress import Progress

_LONG = 30.0  # seconds


def guarded(command: Callable[[], None]) -> int:
    """Run a command, and turn each way that it can stop into one message and an exit code."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    if os.name == "nt" and sys.stdout.isatty():
        os.system("")  # turns on the console's handling of colour codes
    try:
        try:
            command()
        finally:
            sys.stdout.flush()
    except InputError as error:
        say(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        say("Interrupted.")
        return 130
    except MemoryError:
        say("error: This needs more memory than is free. Use fewer walkers or units.")
        return 2
    except OSError as error:
        with suppress(OSError):  # or Python would try the flush again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):  # the reader has seen enough
            return 0
        say(f"error: Cannot write the output: {error.strerror}. Send it elsewhere, or free some space.")
        return 2
    return 0


def say(message: str) -> None:
    with suppress(OSError):
        print(harmless(message), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    with suppress(OSError):  # so that the warnings come after the results that they are about
        sys.stdout.flush()
    for warning in warnings:
        say(f"warning: {warning}")


def wrapped(text: str, first: str = "", rest: str = "") -> str:
    width = min(max(shutil.get_terminal_size((100, 30)).columns, 40), 110)
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=rest)


def print_wrapped(text: str) -> None:
    """Paragraphs are wrapped; the lines of a table stay as they are."""
    print("\n\n".join(part if "   " in part else wrapped(part) for part in text.split("\n\n")))


def clock(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s"


class ProgressBar(ExitStack):
    """A bar with a time estimate on a terminal. Elsewhere, one line if the wait is going to be long."""

    def __init__(self, label: str, ascii: bool = False, may_be_long: bool = True) -> None:
        super().__init__()
        self._label, self._ascii, self._may_be_long = label, ascii, may_be_long
        self._start, self._announced = time.monotonic(), 0.0

    def __call__(self, fraction: float) -> None:
        elapsed = time.monotonic() - self._start
        left = elapsed * (1 - fraction) / fraction if fraction > 0 else 0.0
        if sys.stderr.isatty():
            if elapsed > 0.3:
                estimate = f"about {clock(left)} left" if fraction > 0 else f"{clock(elapsed)} so far"
                self._bar.update(self._bar.task_ids[0], completed=fraction, estimate=estimate)
        elif self._may_be_long and elapsed > 1.5 and left > max(_LONG, 3 * self._announced):
            say(f"{self._label}: this will take about {clock(left)}. Ctrl-C stops it.")
            self._announced = left

    @cached_property
    def _bar(self) -> "Progress":
        from rich.console import Console  # only now, so that a quick command never waits for Rich to load
        from rich.progress import BarColumn, Progress

        columns = self._label, "" if self._ascii else BarColumn(24), "{task.completed:4.0%}"
        bar = Progress(*columns, "{task.fields[estimate]}", console=Console(stderr=True), transient=True)
        bar.add_task("", total=1, estimate="")
        return self.enter_context(bar)
