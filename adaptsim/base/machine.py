"""What differs from one computer to the next. Some of it must be settled before NumPy loads."""

import os
import re
import shlex
import sys
import warnings
from contextlib import suppress
from pathlib import Path

from adaptsim.base.cpu_quota import cpu_quotas

# The variables that NumPy's libraries of linear algebra read as they load.
ONE_THREAD = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
# Apple's library of linear algebra raises these flags on an M4 for harmless products.
FALSE_ALARM = r".* encountered in (matmul|dot|vecdot|matvec|vecmat)\b"
OLD_CONSOLE = "This console cannot draw fine dots, so the plots are in ASCII. Windows Terminal can draw them."


def use_one_thread() -> None:
    """Unless told otherwise. On a busy machine, threads with our small matrices only wait for each other."""
    if not any(os.environ.get(name) for name in ONE_THREAD):
        os.environ.update(ONE_THREAD)


def ignore_false_alarms() -> None:
    """Only in our own code and in the parts of NumPy that it calls. A user's products still warn."""
    our_modules = r"adaptsim\.|numpy\.(linalg|polynomial|lib)"
    warnings.filterwarnings("ignore", message=FALSE_ALARM, category=RuntimeWarning, module=our_modules)


def cores(root: Path = Path("/")) -> int:
    """As many as the system, a batch scheduler and a container all allow."""
    limits = [_cores_of_the_system(), *cpu_quotas(root)]
    with suppress(KeyError, ValueError):
        limits.append(int(os.environ["SLURM_CPUS_PER_TASK"]))
    return max(min(limits), 1)


def _cores_of_the_system() -> int:
    if hasattr(os, "sched_getaffinity"):  # Linux can tie a process to some of the cores
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def shell_word(path: str | Path) -> str:
    """A file's name as this system's shells take it."""
    text = str(path)
    if text.startswith("-"):  # it would be taken for a flag
        text = f".{os.sep}{text}"
    if os.name == "nt":
        return text if re.fullmatch(r"[\w./\\:+-]+", text) else f'"{text}"'
    return text if re.fullmatch(r"[\w./+-]+", text) else shlex.quote(text)


def in_old_console() -> bool:
    """Whether Windows draws this terminal itself, in a font without braille. Others hide its window."""
    if sys.platform != "win32":
        return False
    if os.environ.get("WT_SESSION") or os.environ.get("CONEMUPID"):  # Windows Terminal and ConEmu set these
        return False
    import ctypes  # calls the functions of Windows

    window = ctypes.windll.kernel32.GetConsoleWindow()
    kind = ctypes.create_unicode_buffer(64)  # room for the name of the window's class
    ctypes.windll.user32.GetClassNameW(window, kind, len(kind))
    return kind.value == "ConsoleWindowClass" and bool(ctypes.windll.user32.IsWindowVisible(window))
