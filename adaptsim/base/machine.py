"""What differs from one computer to the next. Some of it must be settled before NumPy loads."""

import errno
import os
import re
import shlex
import shutil
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import IO

from adaptsim.base.cpu_quota import cpu_quotas

# The variables that NumPy's libraries of linear algebra read as they load.
ONE_THREAD = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
# On Apple's M4 chip, NumPy gives warnings like "overflow encountered in matmul" for products of matrices that
# are perfectly sound. This pattern matches them.
FALSE_ALARM = r".* encountered in (matmul|dot|vecdot|matvec|vecmat)\b"
_NOT_OFFERED = (errno.ENOSYS, errno.ENOTSUP, errno.EINVAL)  # how a system says that it lacks a service
OLD_CONSOLE = "This console cannot draw fine dots, so the plots are in ASCII. Windows Terminal can draw them."


def use_one_thread() -> None:
    """Keep NumPy's linear algebra to one thread, unless the user has set one of those variables.

    Our matrices are small, so on a busy machine several threads would only wait for each other.
    """
    if not any(os.environ.get(name) for name in ONE_THREAD):
        os.environ.update(ONE_THREAD)


def ignore_false_alarms() -> None:
    """Silence FALSE_ALARM in our code and the parts of NumPy that it calls. A user's products still warn."""
    our_modules = r"adaptsim\.|numpy\.(linalg|polynomial|lib)"
    warnings.filterwarnings("ignore", message=FALSE_ALARM, category=RuntimeWarning, module=our_modules)


def cores(root: Path = Path("/")) -> int:
    """The number of cores to use: as many as the system, a container and the batch scheduler Slurm allow."""
    limits = [_cores_of_the_system(), *cpu_quotas(root)]
    with suppress(KeyError, ValueError):
        limits.append(int(os.environ["SLURM_CPUS_PER_TASK"]))
    return max(min(limits), 1)


def _cores_of_the_system() -> int:
    if hasattr(os, "sched_getaffinity"):  # Linux can tie a process to some of the cores
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def flush_to_disk(file: IO[str] | IO[bytes]) -> None:
    """Wait until all that was written is really on the disk. A browser or a network drive may not tell."""
    file.flush()
    if not hasattr(os, "fsync"):
        return
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in _NOT_OFFERED:
            raise


def lacks_room(folder: Path, size: int) -> bool:
    """Whether fewer than `size` bytes are known to be free there. Not every system can tell."""
    try:
        return shutil.disk_usage(folder).free < size
    except (AttributeError, OSError):
        return False


def shell_word(path: str | Path) -> str:
    """A file's name as it must be typed in this system's shells, with quotes if it needs them."""
    text = str(path)
    if text.startswith("-"):  # it would be taken for a flag
        text = f".{os.sep}{text}"
    if os.name == "nt":
        return text if re.fullmatch(r"[\w./\\:+-]+", text) else f'"{text}"'
    return text if re.fullmatch(r"[\w./+-]+", text) else shlex.quote(text)


def in_old_console() -> bool:
    """Whether this is the old console of Windows, whose font lacks the braille dots that our plots use.

    Other terminals on Windows may have such a console behind them too, but they keep its window hidden.
    """
    if sys.platform != "win32":
        return False
    if os.environ.get("WT_SESSION") or os.environ.get("CONEMUPID"):  # Windows Terminal and ConEmu set these
        return False
    import ctypes  # calls the functions of Windows

    window = ctypes.windll.kernel32.GetConsoleWindow()
    kind = ctypes.create_unicode_buffer(64)  # room for the name of the window's class
    ctypes.windll.user32.GetClassNameW(window, kind, len(kind))
    return kind.value == "ConsoleWindowClass" and bool(ctypes.windll.user32.IsWindowVisible(window))
