"""Running calls one after another, with neither threads nor processes. Python in a browser has neither.

An *executor* takes a call, and at once returns a `Future`, which will hold its result. Those of workers.py
compute in the background. `OneJob` has no background, so it puts each call off until someone waits for it.
Between two calls, whoever waits can then report progress or save a row.
"""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


class PutOff(Future[Returned]):
    """A future whose call is made by whoever first needs its result."""

    def __init__(self, call: Callable[[], Returned]) -> None:
        super().__init__()
        self._call = call

    def compute(self) -> None:
        """Make the call now, unless it has been made or cancelled."""
        if self.done():
            return
        try:
            self.set_result(self._call())
        except KeyboardInterrupt:  # it may carry half a run, which is not what the user asked for
            raise KeyboardInterrupt from None
        except Exception as error:
            self.set_exception(error)

    def result(self, timeout: float | None = None) -> Returned:
        self.compute()
        return super().result(timeout)


class OneJob(Executor):
    """Wait for its futures with `wait_a_little` of workers.py. Python's own `wait` would wait for ever."""

    def submit(
        self,
        function: Callable[Arguments, Returned],
        /,
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> Future[Returned]:
        return PutOff(partial(function, *arguments, **options))
