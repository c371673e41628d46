"""Running calls on all cores.

Each worker is a fresh interpreter that receives pickled calls through a pipe: see worker_process.py. Unlike
`multiprocessing`, this never imports the user's script again, needs neither fork nor signals, and can be
stopped at once.

To be pickled is to be turned into bytes. An *executor* is Python's interface for background work: `submit`
takes a call, and at once returns a `Future`, which will hold its result.
With one job, or where no worker can be started, the executor is that of one_job.py.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import islice
from types import TracebackType
from typing import ParamSpec, TypeVar

from adaptsim.base.checks import InputError
from adaptsim.base.machine import cores
from adaptsim.base.setting import Setting, WholeNumber
from adaptsim.sweeps.one_job import OneJob, PutOff
from adaptsim.sweeps.worker_process import WorkerProcess

_MOST_JOBS = 1024
JOBS = Setting("jobs", "number of worker processes", WholeNumber(1, _MOST_JOBS), automatic="all cores")
_SECONDS_BETWEEN_REPORTS = 0.1  # of progress: as often as a progress bar is redrawn
# The most calls that are submitted at a time: enough that every worker has its next call waiting. More would
# only make each `wait` slower.
_MOST_PENDING = 2 * _MOST_JOBS

Arguments = ParamSpec("Arguments")
Task = TypeVar("Task")
Returned = TypeVar("Returned")


class Workers(ThreadPoolExecutor):
    """An executor in which each thread hands its calls to a process of its own.

    The threads only wait for replies. The processes do the computing, and each starts with its thread's first
    call.
    """

    def __init__(self, jobs: int | None = None) -> None:
        super().__init__(JOBS.check(jobs) or cores())
        self._of_this_thread = threading.local()  # each thread sees its own `process` in this object
        self._processes: list[WorkerProcess] = []
        self._is_stopped = False
        self._guard = threading.Lock()  # so that no process is started while the others are being stopped

    def submit(
        self,
        function: Callable[Arguments, Returned],
        /,
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> Future[Returned]:
        return super().submit(self._call, partial(function, *arguments, **options))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """As for any executor. Without `wait`, the processes stay until `terminate`, or until Python ends."""
        super().shutdown(wait, cancel_futures=cancel_futures)
        if wait:
            self.terminate()

    def terminate(self) -> None:
        """Stop now. Calls that are running fail, and those that wait are cancelled."""
        with self._guard:
            self._is_stopped = True
            for process in self._processes:
                process.kill()
        super().shutdown(cancel_futures=True)
        while self._processes:
            self._processes.pop().close()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        """Python calls this at the end of a `with` block. After an error or Ctrl-C, the work is dropped."""
        if kind is None:
            self.shutdown()
        else:
            self.terminate()

    def _call(self, call: Callable[[], Returned]) -> Returned:
        """This runs in one of the threads."""
        if getattr(self._of_this_thread, "process", None) is None:
            self._of_this_thread.process = self._start_process()
        process: WorkerProcess = self._of_this_thread.process
        try:
            reply = process.ask(call)
        except (EOFError, OSError, pickle.UnpicklingError):
            self._of_this_thread.process = None  # the next call gets a new one
            raise InputError(process.why_it_ended()) from None
        return reply.result()

    def _start_process(self) -> WorkerProcess:
        with self._guard:
            if self._is_stopped:
                raise CancelledError("The workers have been stopped.")
            try:
                process = WorkerProcess()
            except OSError as error:
                raise InputError(
                    f"A worker process could not be started with {sys.executable!r}: {error.strerror}. "
                    "Use fewer jobs, or check that this Python can be run."
                ) from None
            self._processes.append(process)
        return process


def executor_for(jobs: int | None, calls: int = _MOST_JOBS) -> Executor:
    """Running workers, but no more than there will be `calls`. Or one job, if that will do or has to."""
    count = min(JOBS.check(jobs) or cores(), calls)
    if count <= 1:
        return OneJob()
    workers = Workers(count)
    try:
        greetings = [workers.submit(os.getpid) for _ in range(count)]  # any call starts a worker
        for greeting in greetings:
            greeting.result()
    except Exception:  # each system has its own way to refuse a thread or a process
        workers.terminate()
        return OneJob()
    except KeyboardInterrupt:
        workers.terminate()
        raise
    return workers


def wait_a_little(futures: Sequence[Future[Returned]]) -> None:
    """Until one of these unfinished futures is done, or a report of progress is due.

    With one job, nothing happens in the background. To wait is then to compute the first of them.
    """
    first = futures[0]
    if isinstance(first, PutOff):
        first.compute()
    else:
        wait(futures, timeout=_SECONDS_BETWEEN_REPORTS, return_when=FIRST_COMPLETED)


def as_finished(
    executor: Executor,
    function: Callable[[Task], Returned],
    tasks: Sequence[Task],
    waiting: Callable[[], None],
) -> Iterator[Returned]:
    """function(task) for every task, in the order of finishing. `waiting` is called in between."""
    unsent = iter(tasks)
    pending: list[Future[Returned]] = []
    try:
        while True:
            room = _MOST_PENDING - len(pending)
            pending += [executor.submit(function, task) for task in islice(unsent, room)]
            if not pending:
                return
            wait_a_little(pending)
            done = [future for future in pending if future.done()]
            for future in sorted(done, key=_has_failed):  # a failure raises, so it must come after the others
                pending.remove(future)
                yield future.result()
            waiting()
    finally:
        for future in pending:
            future.cancel()


def _has_failed(future: Future[Returned]) -> bool:
    return future.exception() is not None
