"""The work that has been handed to the worker processes. No job is done twice.

An `Executor` runs jobs in the background. For each it hands back a `Future`, which will hold the answer.
"""

from collections.abc import Sequence
from concurrent.futures import Executor, Future
from functools import partial
from typing import TypeVar

from adaptsim.base.progress import Progress
from adaptsim.sweeps.workers import wait_a_little

Answer = TypeVar("Answer")
Job = partial[Answer]  # a function that a worker can import, with its arguments


class Orders:
    """Remembers each job that it has ordered by its text, which names the function and every argument."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._futures: dict[str, Future] = {}

    def place(self, job: Job[Answer]) -> Future[Answer]:
        """Order this job, unless that has been done before."""
        text = repr(job)
        if text not in self._futures:
            self._futures[text] = self._executor.submit(job)
        return self._futures[text]

    def answer_if_ready(self, job: Job[Answer]) -> Answer | None:
        """The answer if this job is finished, and else None. This neither orders nor waits."""
        future = self._futures.get(repr(job))
        return future.result() if future and future.done() else None

    def cancel(self) -> None:
        """Withdraw and forget the jobs that have not begun."""
        for text, future in list(self._futures.items()):
            if future.cancel():
                del self._futures[text]


def wait_for(futures: Sequence[Future], progress: Progress) -> None:
    """Return when all are done, and meanwhile report the share that is."""
    while True:
        unfinished = [future for future in futures if not future.done()]
        if not unfinished:
            return
        progress(1 - len(unfinished) / len(futures))
        wait_a_little(unfinished)
