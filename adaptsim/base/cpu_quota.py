"""How many cores' worth of time Linux allows this process, as in a container or a batch job.

Linux keeps processes in a tree of control groups, each of which is a folder. A group may have a quota, which
binds all the groups below it too. Version 2 of the scheme has one tree. Version 1 has one for each resource,
and only that of "cpu" matters here. See `man 7 cgroups` and `man 5 proc_pid_mountinfo`.
"""

import math
import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple


class _Mount(NamedTuple):
    """Where a tree of groups can be read."""

    version: int
    top_group: PurePosixPath  # a container is often shown only its own branch
    folder: str  # of that group


def cpu_quotas(root: Path) -> list[int]:
    """The quotas of this process's group and of those above it, in cores, rounded up.

    `root` is the root of the file system, which is normally "/".
    """
    own_groups = _own_groups(root)
    quotas = []
    for mount in _mounts(root):
        own_group = own_groups.get(mount.version)
        if own_group is None or not own_group.is_relative_to(mount.top_group):
            continue
        below_top = own_group.relative_to(mount.top_group)
        if ".." in below_top.parts:  # our group lies outside the branch that we are shown
            continue
        for group in (below_top, *below_top.parents):
            quotas.append(_quota(root / mount.folder.lstrip("/") / group, mount.version))
    return [quota for quota in quotas if quota is not None]


def _own_groups(root: Path) -> dict[int, PurePosixPath]:
    """The group that this process is in, for each version of the scheme.

    A line of the file is like "4:cpu,cpuacct:/job/step" in version 1, and "0::/job/step" in version 2.
    """
    groups = {}
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, _, rest = line.partition(":")
        resources, _, group = rest.partition(":")
        if line.startswith("0::"):
            groups[2] = PurePosixPath(group)
        elif "cpu" in resources.split(","):
            groups[1] = PurePosixPath(group)
    return groups


def _mounts(root: Path) -> list[_Mount]:
    """The trees of groups that can limit the CPU, from the system's list of all that is mounted.

    A line is like "33 32 0:30 /top/group /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct". Its fourth
    and fifth words are the top group and its folder. After the dash come the kind of mount and, last, its
    options.
    """
    mounts = []
    for line in _read(root / "proc/self/mountinfo").splitlines():
        where, _, what = line.partition(" - ")
        options = what.rpartition(" ")[2].split(",")
        if what.startswith("cgroup2 "):
            version = 2
        elif what.startswith("cgroup ") and "cpu" in options:
            version = 1
        else:
            continue
        top_group, folder = _unescaped(where.split()[3:5])
        mounts.append(_Mount(version, PurePosixPath(top_group), folder))
    return mounts


def _unescaped(paths: list[str]) -> list[str]:
    """The list of mounts writes a space or a backslash as a backslash and three octal digits."""
    return [re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], base=8)), path) for path in paths]


def _quota(folder: Path, version: int) -> int | None:
    """One group's quota in cores, rounded up, or None if it has none.

    It may compute for `allowed` microseconds in each `period`. Without a quota, `allowed` is "max" or -1.
    """
    if version == 2:
        allowed, _, period = _read(folder / "cpu.max").partition(" ")
    else:
        allowed = _read(folder / "cpu.cfs_quota_us")
        period = _read(folder / "cpu.cfs_period_us")
    try:
        cores = int(allowed) / int(period)
    except (ValueError, ZeroDivisionError):
        return None
    return math.ceil(cores) if cores > 0 else None


def _read(file: Path) -> str:
    """Empty if there is no such file, as on other systems."""
    try:
        return file.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
