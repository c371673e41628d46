"""Worker processes that outlive a test, since each new one takes half a second to load NumPy.

They are real processes. The tests of how workers start and end get fresh ones: see conftest.py.
"""

import atexit

from adaptsim.sweeps.worker_process import WorkerProcess

_IDLE = []


class WarmProcess:
    """Stands in for a `WorkerProcess`. One that is idle when it is stopped is kept for the next test."""

    def __init__(self):
        try:
            self._process = _IDLE.pop()
        except IndexError:
            self._process = WorkerProcess()
        self._is_busy = False
        self._is_stopped = False
        self._is_killed = False

    def ask(self, call):
        self._is_busy = True
        if self._is_stopped:
            raise EOFError  # as from the pipe of one that was killed
        reply = self._process.ask(call)
        self._is_busy = False
        return reply

    def kill(self):
        self._is_stopped = True
        if self._is_busy:
            self._is_killed = True
            self._process.kill()

    def close(self):
        if self._is_killed:
            self._process.close()
        else:
            _IDLE.append(self._process)

    def why_it_ended(self):
        return "It was stopped." if self._is_stopped else self._process.why_it_ended()


@atexit.register
def _end_all():
    for process in _IDLE:
        process.kill()
        process.close()
