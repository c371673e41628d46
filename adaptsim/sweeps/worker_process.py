"""One worker process, and both ends of the conversation with it.

`WorkerProcess` is our end, and `serve` runs at the other. The worker first says that it is ready. Then, again
and again, it reads a pickled call from its standard input, and writes a pickled reply to its standard output.

To *pickle* is to turn a Python object into bytes, from which another process can rebuild it. A call is a
function with its arguments. workers.py keeps several such processes, to compute on all cores.
"""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, NoReturn, TypeVar

from adaptsim.base.disk import harmless
from adaptsim.base.machine import ONE_THREAD

_READY = b"adaptsim worker ready\n"
_STDIN = 0  # the numbers by which the system knows these three streams
_STDOUT = 1
_STDERR = 2
_NICENESS = 5  # a lower priority: whoever is at the keyboard comes first
_KILLED = -9  # the return code after SIGKILL, which is how Linux ends a process when memory runs out
_SECONDS_TO_END = 2  # a worker whose pipe has closed is about to end, and only then has a return code
_LONGEST_QUOTE = 300  # characters of the last line that a dead worker printed: enough to name an error

Returned = TypeVar("Returned")


@dataclass(frozen=True)
class Success(Generic[Returned]):
    """The reply to a call that returned."""

    value: Returned

    def result(self) -> Returned:
        return self.value


@dataclass(frozen=True)
class Failure:
    """The reply to a call that raised an error."""

    error: Exception

    def result(self) -> NoReturn:
        raise self.error


class WorkerProcess:
    """A fresh interpreter that runs `serve`. What it prints is kept, in case it has to explain its end."""

    def __init__(self) -> None:
        self._printed = tempfile.TemporaryFile()  # noqa: SIM115 (it stays open until `close`)
        self._is_ready = False
        # The worker must import the same code as we do. So it gets our search path, and Python's flag -P
        # keeps the current folder out of that. ONE_THREAD stops NumPy from starting threads of its own there.
        our_path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._printed,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": our_path},
        )

    def ask(self, call: Callable[[], Returned]) -> Success[Returned] | Failure:
        """Have it make the call, and wait for the reply."""
        calls = self._process.stdin
        replies = self._process.stdout
        assert calls and replies  # both were opened as pipes
        while not self._is_ready:  # an interpreter may print things of its own as it starts
            line = replies.readline()
            if not line:
                raise EOFError
            self._is_ready = line.endswith(_READY)
        calls.write(pickle.dumps(call))
        calls.flush()
        return pickle.load(replies)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        """Wait for its end. Leaving the `with` closes its pipes and its file."""
        with suppress(OSError), self._printed, self._process:
            self._process.wait()

    def why_it_ended(self) -> str:
        """A message for the user, once it has stopped answering."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_TO_END)
        code = self._process.returncode
        last_words = self._last_line_printed()
        if code == _KILLED or last_words.startswith("MemoryError"):
            return "A worker process was killed, perhaps for want of memory. Use fewer jobs or walkers."
        cause = f"with the code {code}"
        if last_words:
            cause += f", and said: {last_words.rstrip('.')}"
        if self._is_ready:
            return f"A worker process ended early {cause}. Run that model alone to see more."
        return f"A worker process failed to start {cause}. Check that {sys.executable} can import adaptsim."

    def _last_line_printed(self) -> str:
        self._printed.seek(0)
        text = self._printed.read().decode(errors="replace")
        last_line = text.strip().split("\n")[-1].strip()
        return harmless(last_line[:_LONGEST_QUOTE])  # without control characters that a terminal would obey


def serve() -> NoReturn:
    """The life of a worker. It ends as soon as its pipe closes, even in the middle of a call."""
    replies = os.fdopen(os.dup(_STDOUT), "wb")  # a private copy of the pipe to the main process
    os.dup2(_STDERR, _STDOUT)  # from now on a print goes to stderr, and cannot get among the replies
    if hasattr(os, "nice"):  # Windows has none
        os.nice(_NICENESS)

    calls: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[calls], daemon=True).start()
    replies.write(_READY)
    replies.flush()
    while True:
        call = calls.get()
        replies.write(_pickled_reply(call))
        replies.flush()


def _listen(calls: queue.SimpleQueue[Callable[[], object]]) -> None:
    """Pass on each call that arrives. This has a thread of its own, to see at once if the pipe closes."""
    try:
        with open(_STDIN, "rb", closefd=False) as pipe:
            while pipe.peek():  # this waits, and is empty only once the pipe has closed
                calls.put(pickle.load(pipe))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)  # ends the whole process; sys.exit would end only this thread


def _pickled_reply(call: Callable[[], object]) -> bytes:
    try:
        return pickle.dumps(Success(call()))
    except Exception as error:
        return pickle.dumps(Failure(error))
