"""Talking to the terminal: messages, warnings, and how a command ends."""

import errno
import os
import sys
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress

from adaptsim.base.checks import InputError
from adaptsim.base.disk import harmless
from adaptsim.cli.start import INTERRUPTED
from adaptsim.results.result import ResultWarning

_SUCCESS = 0
_FAILURE = 2  # the exit code that argparse gives for bad input


def guarded(command: Callable[[], None]) -> int:
    """Run a command, and turn each way that it can stop into one message and an exit code."""
    _prepare_streams()
    try:
        _run(command)
    except InputError as error:
        say(f"error: {error}")
        return _FAILURE
    except KeyboardInterrupt:
        say("Interrupted.")
        return INTERRUPTED
    except MemoryError:
        say("error: This needs more memory than is free. Use fewer walkers or units.")
        return _FAILURE
    except OSError as error:
        if reader_has_left(error):
            return _SUCCESS
        remedy = "Free some space, or send" if error.errno == errno.ENOSPC else "Send"
        say(f"error: Cannot write the output: {error.strerror}. {remedy} it elsewhere.")
        return _FAILURE
    return _SUCCESS


def _prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a character that cannot be shown becomes "?"
    if os.name == "nt" and sys.stdout.isatty():
        os.system("")  # turns on the console's handling of colour codes


def _run(command: Callable[[], None]) -> None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ResultWarning)
            warnings.showwarning = lambda message, *details, **more: say(f"warning: {message}")
            command()
    finally:
        _finish_output()


def _finish_output() -> None:
    """Write what is still waiting. A closed pipe is no error, and must not hide one, or a Ctrl-C."""
    try:
        sys.stdout.flush()
    except OSError as error:
        discard_output()  # or Python would try again as it exits, complain, and change the exit code
        if not reader_has_left(error):
            raise


def reader_has_left(error: OSError) -> bool:
    """Whether printing failed only because a pipe was closed, as `| head` does."""
    if isinstance(error, BrokenPipeError):
        return True
    # Windows calls that an invalid argument. It says so of a bad file name too, but then gives the name.
    return sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None


def discard_output() -> None:
    """From now on, whatever is printed goes nowhere."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


def say(message: str) -> None:
    """On stderr, so that it stays out of results that go to a file."""
    with suppress(OSError):
        print(harmless(message), file=sys.stderr, flush=True)


def warn(doubts: Iterable[str]) -> None:
    with suppress(OSError):
        sys.stdout.flush()  # so that the warnings come after the results that they are about
    for warning in doubts:
        say(f"warning: {warning}")
