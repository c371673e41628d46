"""Running tasks on all cores.

Each worker is a fresh interpreter that receives pickled calls through a pipe. Unlike `multiprocessing`,
this never imports the user's script again, needs neither fork nor signals, and can be stopped at once.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import Any

from adaptsim.checks import InputError, Number, Setting

JOBS = Setting("jobs", "number of worker processes", Number(1, 1024, whole=True), automatic="all cores")
_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_IN_FLIGHT = 2048


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers(ThreadPoolExecutor):
    """An executor in which each thread hands its calls to a process of its own."""

    def __init__(self, jobs: int | None = None) -> None:
        super().__init__(JOBS.check(jobs) or cores())
        self._own = threading.local()
        self._processes: list[subprocess.Popen] = []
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
            with suppress(OSError), self._processes.pop() as process:  # leaving closes its pipes
                process.wait()

    def __exit__(self, kind: type[BaseException] | None, *details: Any) -> None:
        """After an error or Ctrl-C, nobody is left to want the results."""
        if kind is None:
            self.shutdown()
        else:
            self.terminate()

    def _call(self, *call: Any) -> Any:
        try:
            process = getattr(self._own, "process", None) or self._start()
            pickle.dump(call, process.stdin)
            process.stdin.flush()
            succeeded, outcome = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self._own.process = None
            raise InputError(
                "A worker process ended early, perhaps out of memory. Use fewer jobs or walkers."
            ) from None
        if not succeeded:
            raise outcome
        return outcome

    def _start(self) -> Any:
        with self._guard:
            if self._stopped:
                raise CancelledError("The workers have been stopped.")
            self._own.process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ
                | _ONE_THREAD
                | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            )
            self._processes.append(self._own.process)
        return self._own.process


def serve() -> None:
    """The life of a worker. It ends as soon as its pipe closes, even in the middle of a call."""
    calls: queue.SimpleQueue = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    if hasattr(os, "nice"):
        os.nice(5)  # whoever is at the keyboard comes first
    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments, options = calls.get()
        try:
            reply = True, function(*arguments, **options)
        except Exception as error:
            reply = False, error
        sys.stdout.buffer.write(pickle.dumps(reply))
        sys.stdout.buffer.flush()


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
