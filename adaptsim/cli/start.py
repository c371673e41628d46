"""The first moments of both programs, before NumPy has loaded. Its imports wait until they are safe."""

import os
import signal
from importlib import import_module
from types import FrameType

INTERRUPTED = 130  # the exit code that shells give for Ctrl-C
_STDERR = 2


def command() -> int:
    """`adaptsim` begins here."""
    return _start("adaptsim.cli.main")


def lab() -> int:
    """`adaptsim-tui` begins here."""
    return _start("adaptsim.cli.launch")


def _start(program: str) -> int:
    # An import that is interrupted can fail in any way. There is nothing to save yet, so Ctrl-C just leaves.
    usual_handler = signal.getsignal(signal.SIGINT)
    if usual_handler is signal.default_int_handler:  # not so in a background job, which ignores Ctrl-C
        signal.signal(signal.SIGINT, _leave)
    import_module("adaptsim.base.machine").use_one_thread()
    import_module("numpy.random")  # NumPy would put this import off until the first use
    module = import_module(program)
    signal.signal(signal.SIGINT, usual_handler)
    return module.main()


def _leave(signal_number: int, frame: FrameType | None) -> None:
    os.write(_STDERR, b"Interrupted.\n")
    os._exit(INTERRUPTED)
