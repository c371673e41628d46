"""What differs from one computer to the next. Some of it must be settled before NumPy loads."""

import math
import os
import re
import shlex
import sys
import warnings
from contextlib import suppress
from pathlib import Path

ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Apple's library of linear algebra raises these flags on an M4 for harmless products.
FALSE_ALARM = r".* encountered in (matmul|dot|vecdot|matvec|vecmat)\b"
OLD_CONSOLE = "This console cannot draw fine dots, so the plots are in ASCII. Windows Terminal can draw them."


def use_one_thread() -> None:
    """Unless told otherwise. On a busy machine, threads with our small matrices only wait for each other."""
    if not any(map(os.environ.get, ONE_THREAD)):
        os.environ.update(ONE_THREAD)


def ignore_false_alarms() -> None:
    warnings.filterwarnings(
        "ignore", FALSE_ALARM, RuntimeWarning, r"adaptsim\.|numpy\.(linalg|polynomial|lib)"
    )


def cores(root: Path = Path("/")) -> int:
    """As many as the system, a batch scheduler and a container all allow."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    with suppress(KeyError, ValueError):
        limits.append(int(os.environ["SLURM_CPUS_PER_TASK"]))
    return max(min(limits + _quotas(root)), 1)


def _quotas(root: Path) -> list[int]:
    """Those of this process's control groups and of their parents, in either version of Linux's scheme."""
    groups, quotas = [Path()], []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text(errors="replace").splitlines():
            own = Path(line.split(":", 2)[-1].lstrip("/"))
            groups += [own, *own.parents]
    for group in groups:
        for mount, names in (("", ["cpu.max"]), ("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"])):
            with suppress(OSError, ValueError, ZeroDivisionError):
                folder = root / "sys/fs/cgroup" / mount / group
                quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                quotas += [math.ceil(quota / period)] if quota > 0 else []
    return quotas


def shell_word(path: object) -> str:
    """A file's name as this system's shells take it."""
    text = f".{os.sep}{path}" if str(path).startswith("-") else str(path)
    if os.name != "nt":
        return text if re.fullmatch(r"[\w./+-]+", text) else shlex.quote(text)
    return text if re.fullmatch(r"[\w./\\:+-]+", text) else f'"{text}"'


def in_old_console() -> bool:
    """Whether Windows draws this terminal itself, in a font without braille. Others hide its window."""
    if sys.platform != "win32" or os.environ.get("WT_SESSION") or os.environ.get("CONEMUPID"):
        return False
    import ctypes

    name, window = ctypes.create_unicode_buffer(64), ctypes.windll.kernel32.GetConsoleWindow()
    ctypes.windll.user32.GetClassNameW(window, name, len(name))
    return name.value == "ConsoleWindowClass" and bool(ctypes.windll.user32.IsWindowVisible(window))
