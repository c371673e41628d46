"""Running tasks on all cores.

Each worker is a fresh interpreter that receives pickled calls through a pipe. Unlike `multiprocessing`,
this never imports the user's script again, needs neither fork nor signals, and can be stopped at once.
"""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import Any

from adaptsim.base.checks import InputError
from adaptsim.base.disk import harmless
from adaptsim.base.machine import ONE_THREAD, cores
from adaptsim.base.setting import Setting, WholeNumber

JOBS = Setting("jobs", "number of worker processes", WholeNumber(1, 1024), automatic="all cores")
_IN_FLIGHT = 2048
_READY = b"adaptsim worker ready\n"


class Workers(ThreadPoolExecutor):
    """An executor in which each thread hands its calls to a process of its own."""

    def __init__(self, jobs: int | None = None) -> None:
        super().__init__(JOBS.check(jobs) or cores())
        self._own = threading.local()
        self._processes: list[_Process] = []
        self._guard, self._stopped = threading.Lock(), False

    def submit(self, function: Callable, /, *arguments: Any, **options: Any) -> Future:
        return super().submit(self._call, function, arguments, options)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """As for any executor. Without `wait`, the processes stay until `terminate`, or until Python ends."""
        super().shutdown(wait, cancel_futures=cancel_futures)
        if wait:
            self.terminate()

    def terminate(self) -> None:
        """Stop now. Calls that are running fail, and those that wait are cancelled."""
        with self._guard:
            self._stopped = True
            for process in self._processes:
                process.kill()
        super().shutdown(cancel_futures=True)
        while self._processes:
            process = self._processes.pop()
            with suppress(OSError), process.said, process:  # leaving closes its pipes
                process.wait()

    def __exit__(self, kind: type[BaseException] | None, *details: Any) -> None:
        """After an error or Ctrl-C, nobody is left to want the results."""
        if kind is None:
            self.shutdown()
        else:
            self.terminate()

    def _call(self, *call: Any) -> Any:
        process = getattr(self._own, "process", None) or self._start()
        try:
            succeeded, outcome = process.ask(call)
        except (EOFError, OSError, pickle.UnpicklingError):
            self._own.process = None
            raise InputError(process.why_it_ended()) from None
        if not succeeded:
            raise outcome
        return outcome

    def _start(self) -> "_Process":
        with self._guard:
            if self._stopped:
                raise CancelledError("The workers have been stopped.")
            try:
                self._own.process = _Process()
            except OSError as error:
                raise InputError(
                    f"A worker process could not be started with {sys.executable!r}: {error.strerror}. "
                    "Use fewer jobs, or check that this Python can be run."
                ) from None
            self._processes.append(self._own.process)
        return self._own.process


class _Process(subprocess.Popen):
    """One worker. What it prints is kept, in case it has to explain its end."""

    def __init__(self) -> None:
        self.said: Any = tempfile.TemporaryFile()  # noqa: SIM115
        self._ready = False
        super().__init__(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.said,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )

    def ask(self, call: tuple) -> tuple[bool, Any]:
        assert self.stdin and self.stdout
        while not self._ready:  # an interpreter may print things of its own as it starts
            if not (line := self.stdout.readline()):
                raise EOFError
            self._ready = line.endswith(_READY)
        self.stdin.write(pickle.dumps(call))
        self.stdin.flush()
        return pickle.load(self.stdout)

    def why_it_ended(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self.wait(2)
        self.said.seek(0)
        last = harmless(self.said.read().decode(errors="replace").strip().rpartition("\n")[2].strip()[:300])
        if self.returncode == -9 or last.startswith("MemoryError"):
            return "A worker process was killed, perhaps for want of memory. Use fewer jobs or walkers."
        cause = f"with the code {self.returncode}" + (f", and said: {last.rstrip('.')}" if last else "")
        if self._ready:
            return f"A worker process ended early {cause}. Run that model alone to see more."
        return f"A worker process failed to start {cause}. Check that {sys.executable} can import adaptsim."


def serve() -> None:
    """The life of a worker. It ends as soon as its pipe closes, even in the middle of a call."""
    calls: queue.SimpleQueue = queue.SimpleQueue()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that no print can get among the replies

    def listen() -> None:
        try:
            while sys.stdin.buffer.peek():  # type: ignore[union-attr]
                calls.put(pickle.load(sys.stdin.buffer))
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(1)

    if hasattr(os, "nice"):
        os.nice(5)  # whoever is at the keyboard comes first
    threading.Thread(target=listen, daemon=True).start()
    reply = _READY
    while True:
        replies.write(reply)
        replies.flush()
        function, arguments, options = calls.get()
        try:
            reply = pickle.dumps((True, function(*arguments, **options)))
        except Exception as error:
            reply = pickle.dumps((False, error))


def as_finished(
    executor: Executor, function: Callable, tasks: Sequence, waiting: Callable[[], None]
) -> Iterator[Any]:
    """function(task) for every task, in the order of finishing. `waiting` is called ten times a second."""
    unsent, pending = iter(tasks), set[Future]()
    try:
        while True:
            pending |= {executor.submit(function, task) for task in islice(unsent, _IN_FLIGHT - len(pending))}
            if not pending:
                return
            done, pending = wait(pending, timeout=0.1, return_when=FIRST_COMPLETED)
            for future in sorted(done, key=lambda each: each.exception() is not None):  # failures last
                yield future.result()
            waiting()
    finally:
        for future in pending:
            future.cancel()
