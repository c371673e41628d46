"""The first moments of both programs, before NumPy has loaded."""

import os
import signal
from importlib import import_module


def command() -> int:
    return _start("adaptsim.cli.main")


def lab() -> int:
    return _start("adaptsim.cli.launch")


def _start(program: str) -> int:
    # An import that is interrupted can fail in any way, and there is nothing to save yet.
    usual = signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:
        signal.signal(signal.SIGINT, _leave)
    import_module("adaptsim.base.machine").use_one_thread()
    import_module("numpy.random")
    main = import_module(program).main
    signal.signal(signal.SIGINT, usual)
    return main()


def _leave(*signal_and_frame: object) -> None:
    os.write(2, b"Interrupted.\n")
    os._exit(130)
