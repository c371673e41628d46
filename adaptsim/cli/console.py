"""Talking to the terminal: messages, progress, and how a command ends."""

import errno
import os
import sys
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress

from adaptsim.base.checks import InputError
from adaptsim.base.disk import harmless
from adaptsim.results.result import ResultWarning


def guarded(command: Callable[[], None]) -> int:
    """Run a command, and turn each way that it can stop into one message and an exit code."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    if os.name == "nt" and sys.stdout.isatty():
        os.system("")  # turns on the console's handling of colour codes
    try:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", ResultWarning)
                warnings.showwarning = lambda message, *details, **more: say(f"warning: {message}")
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
        if reader_has_left(error):
            return 0
        remedy = "Free some space, or send" if error.errno == errno.ENOSPC else "Send"
        say(f"error: Cannot write the output: {error.strerror}. {remedy} it elsewhere.")
        return 2
    return 0


def reader_has_left(error: OSError) -> bool:
    """Whether printing failed only because a pipe was closed. Either way, later output goes nowhere."""
    with suppress(OSError):  # or Python would try the flush again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return error.errno in (errno.EPIPE, errno.EINVAL)  # Windows says the second


def say(message: str) -> None:
    with suppress(OSError):
        print(harmless(message), file=sys.stderr, flush=True)


def warn(doubts: Iterable[str]) -> None:
    with suppress(OSError):  # so that the warnings come after the results that they are about
        sys.stdout.flush()
    for warning in doubts:
        say(f"warning: {warning}")
