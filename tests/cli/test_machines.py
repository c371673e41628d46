"""Other people's computers: Windows, macOS, clusters and containers."""

import errno
import os
import shlex
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from unittest import mock

import numpy as np
import pytest

import adaptsim as ad
from adaptsim.base import disk, machine
from adaptsim.cli.console import guarded
from adaptsim.draw.chart import GREY
from adaptsim.draw.palette import Palette, luminance
from adaptsim.exact.limits import within_range
from adaptsim.sweeps import journal


def python(code, **environment):
    kept = {name: value for name, value in os.environ.items() if name not in machine.ONE_THREAD}
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, env=kept | environment
    )


ON_IMPORT = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts with it ignored
class Watch:
    def find_spec(self, name, *more):
        if name == "numpy":
            {}
sys.meta_path.insert(0, Watch())
from adaptsim.cli.start import {} as start
raise SystemExit(start())
"""


@pytest.mark.parametrize(("told", "found"), [({}, "1"), ({"OMP_NUM_THREADS": "2"}, "None")])
def test_numpy_loads_with_one_thread_unless_told_otherwise(told, found):
    code = ON_IMPORT.format("print(os.environ.get('OPENBLAS_NUM_THREADS'), flush=True); os._exit(0)", "lab")
    assert python(code, **told).stdout.strip() == found


def test_ctrl_c_during_start_up_prints_no_traceback():
    done = python(ON_IMPORT.format("signal.raise_signal(signal.SIGINT)", "command"))
    assert (done.returncode, done.stderr.strip()) == (130, "Interrupted.")


@pytest.fixture
def big_machine(here, monkeypatch):
    """One with 64 cores, whose file system starts in the working directory."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    return here


@pytest.mark.parametrize(("slurm", "expected"), [("", 64), ("3", 3), ("many", 64), ("100", 64), ("0", 1)])
def test_cores_honour_a_scheduler(big_machine, monkeypatch, slurm, expected):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", slurm)
    assert machine.cores(big_machine) == expected


V2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = "33 32 0:30 {top} /sys/fs/cgroup/{name} rw,relatime - cgroup cgroup rw,{name}"
V1_CPU = V1.format(top="/", name="cpu")


@pytest.mark.parametrize(
    ("groups", "mounts", "quotas", "expected"),
    [
        pytest.param("0::/", V2, {"": "max"}, 64, id="no quota"),
        pytest.param("0::/", V2, {"": 150_000}, 2, id="rounded up"),
        pytest.param("0::/job/step", V2, {"job": 400_000, "job/step": "max"}, 4, id="of a parent"),
        pytest.param("0::/job/step", V2, {"job": 400_000, "job/step": 300_000}, 3, id="the least"),
        pytest.param("0::/job", V2, {"other": 100_000, "job/step": 100_000}, 64, id="of others"),
        pytest.param("0::/../job", V2, {"": 100_000}, 64, id="outside the namespace"),
        pytest.param(
            "0::/job", V2.replace("cgroup ", r"cgroup/a\040b "), {"a b/job": 500_000}, 5, id="moved"
        ),
        pytest.param("1:cpu:/job/step", V1_CPU, {"cpu/job": 50_000, "cpu/job/step": -1}, 1, id="version 1"),
        pytest.param("1:cpu:/\n2:cpuset:/job", V1_CPU, {"cpu/job": 100_000}, 64, id="another resource"),
        pytest.param(
            "4:cpu,cpuacct:/docker/abc/job\n0::/",
            V1.format(top="/docker/abc", name="cpu,cpuacct"),
            {"cpu,cpuacct": 800_000, "cpu,cpuacct/job": 600_000},
            6,
            id="a container that is shown its own branch",
        ),
    ],
)
def test_cores_honour_the_quotas_of_this_process_and_no_others(big_machine, groups, mounts, quotas, expected):
    files = {
        "proc/self/cgroup": groups,
        "proc/self/mountinfo": "23 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + mounts,
    }
    for group, quota in quotas.items():
        folder = f"sys/fs/cgroup/{group}"
        if "cgroup2" in mounts:
            files[f"{folder}/cpu.max"] = f"{quota} 100000"
        else:
            files |= {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100_000}
    for name, text in files.items():
        (big_machine / name).parent.mkdir(parents=True, exist_ok=True)
        (big_machine / name).write_text(f"{text}\n")
    assert machine.cores(big_machine) == expected


def failing(error):
    """A command that prints a line, and then fails."""

    def command():
        print("a result")
        raise error

    return command


@pytest.mark.parametrize(
    ("platform", "error", "is_closed_pipe"),
    [
        ("linux", OSError(errno.EPIPE, "Broken pipe"), True),
        ("win32", OSError(errno.EPIPE, "Broken pipe"), True),
        ("win32", OSError(errno.EINVAL, "Invalid argument"), True),
        ("win32", OSError(errno.EINVAL, "Invalid argument", "what?.csv"), False),
        ("linux", OSError(errno.EINVAL, "Invalid argument"), False),
        ("darwin", OSError(errno.EINVAL, "Invalid argument"), False),
    ],
)
def test_only_windows_calls_a_closed_pipe_an_invalid_argument(capsys, platform, error, is_closed_pipe):
    with mock.patch.object(sys, "platform", platform):
        code = guarded(failing(error))
    said = capsys.readouterr().err
    if is_closed_pipe:
        assert (code, said) == (0, "")
    else:
        assert code == 2 and "Invalid argument" in said


def test_an_error_elsewhere_leaves_a_working_stdout_alone(here):
    with open("out.txt", "w") as file, redirect_stdout(file):
        assert guarded(failing(OSError(errno.EMFILE, "Too many open files"))) == 2
        print("and more")
    assert (here / "out.txt").read_text() == "a result\nand more\n"


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [(ad.InputError("Mend it."), 2, "error: Mend it.\n"), (KeyboardInterrupt(), 130, "Interrupted.\n")],
)
def test_a_closed_pipe_hides_neither_an_error_nor_ctrl_c(capsys, error, code, message):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, redirect_stdout(pipe):  # closing it fails if the line is still waiting
        assert guarded(failing(error)) == code
    assert capsys.readouterr().err == message


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs the device that is always full")
def test_a_full_disk_under_stdout_gets_one_message(capsys):
    with open("/dev/full", "w") as full, redirect_stdout(full):
        assert guarded(lambda: print("a result")) == 2
    assert "Free some space" in capsys.readouterr().err


@pytest.fixture
def in_excel(monkeypatch):
    """A set of names. Those files can be read but not written or replaced, as on Windows."""
    names, replace = set(), os.replace

    def refuse(path):
        if os.path.basename(path) in names:
            raise PermissionError(errno.EACCES, "Permission denied")

    def opened(path, mode, **options):
        return open(path if mode == "rb" else refuse(path) or path, mode, **options)

    for module in (disk, journal):
        monkeypatch.setattr(module, "open", opened, raising=False)
    monkeypatch.setattr(os, "replace", lambda source, target: refuse(target) or replace(source, target))
    return names


@pytest.mark.parametrize("command", ["run --precision 1e-5", "sweep s=1,2"])
def test_a_file_that_is_open_elsewhere_is_found_before_the_work(here, cli, in_excel, command):
    (here / "t.csv").write_text("mine")
    in_excel.add("t.csv")
    code, out, err = cli(f"{command} --out t.csv --overwrite")
    assert (code, out) == (2, "") and "Close the file" in err and (here / "t.csv").read_text() == "mine"


@pytest.mark.skipif(os.name != "nt", reason="only Windows locks an open file")
def test_a_file_that_is_really_open_on_windows(here, cli):
    with open("t.csv", "w"):
        code, out, err = cli("solve --out t.csv --overwrite")
    assert (code, out) == (2, "") and "Close the file" in err


@pytest.mark.parametrize("closed_in_time", [False, True])
def test_a_file_that_is_opened_during_a_sweep_loses_no_row(here, in_excel, closed_in_time):
    class Opening(ThreadPoolExecutor):
        def submit(self, *call):
            in_excel.add("t.csv")
            return super().submit(*call)

    def progress(done):
        if done == 1 and closed_in_time:
            assert len(ad.load("t-rescued.csv")) == 3
            in_excel.clear()

    plan = {"s": [1, 2, 3], "T": 0, "duration": 0.1, "out": "t.csv", "progress": progress}
    with Opening(1) as executor, pytest.warns(ad.ResultWarning) as said:
        try:
            ad.sweep(ad.Model(), executor=executor, **plan)
        except ad.InputError as error:
            assert "every row is in t-rescued.csv" in str(error) and not closed_in_time
    assert "Close the file" in str(said[0].message)
    assert len(ad.load("t.csv" if closed_in_time else "t-rescued.csv")) == 3
    assert (here / "t-rescued.csv").exists() != closed_in_time


def test_a_result_whose_file_has_been_opened_meanwhile_goes_under_another_name(here, in_excel):
    (here / "r.json").write_text("mine")
    in_excel.add("r.json")
    with pytest.raises(ad.InputError, match="saved as .*r-rescued.json"):
        disk.write_text(here / "r.json", "ours", overwrite=True, rescue=True)
    assert (here / "r-rescued.json").read_text() == "ours"


def test_a_printed_command_quotes_its_file(cli):
    ad.save(ad.Model(coupling="activity", topology=[[0, 1], [1, 0]]), "my setup.toml")
    assert shlex.split(cli(["show", "my setup.toml"])[1].split("\n")[0]) == [
        "adaptsim",
        "run",
        "my setup.toml",
    ]


def test_the_colours_of_commands_read_on_white_and_on_black():
    palette = Palette(colour=True, dark=Palette.of(sys.stdout).dark)
    inks = luminance(np.array([*map(palette.ink, (GREY, *range(7))), *palette.ramp]))
    assert (inks / luminance(0)).min() > 3 and (luminance(0xFFFFFF) / inks).min() > 3


def test_the_old_console_gets_ascii(monkeypatch):
    terminal = type("Terminal", (), {"encoding": "utf-8", "isatty": lambda self: True})()
    for old in (False, True):
        monkeypatch.setattr("adaptsim.draw.palette.in_old_console", lambda old=old: old)
        assert Palette.of(terminal).ascii == old


@pytest.mark.parametrize(
    ("platform", "variables", "window_class", "visible", "expected"),
    [
        ("win32", {}, "ConsoleWindowClass", 1, True),
        ("win32", {}, "ConsoleWindowClass", 0, False),  # another terminal draws it
        ("win32", {}, "PseudoConsoleWindow", 1, False),
        ("win32", {"WT_SESSION": "1"}, "ConsoleWindowClass", 1, False),
        ("win32", {"CONEMUPID": "1"}, "ConsoleWindowClass", 1, False),
        ("linux", {}, "ConsoleWindowClass", 1, False),
    ],
)
def test_the_old_console_is_known_by_its_window(platform, variables, window_class, visible, expected):
    windows = mock.Mock()
    console = windows.kernel32.GetConsoleWindow()

    def write_class_name(window, buffer, size):
        buffer.value = window_class[: size - 1] if window is console else ""

    windows.user32.GetClassNameW = write_class_name
    windows.user32.IsWindowVisible = {console: visible}.get
    with (
        mock.patch("ctypes.windll", windows, create=True),
        mock.patch.dict(os.environ, variables, clear=True),
        mock.patch.object(sys, "platform", platform),
    ):
        assert machine.in_old_console() is expected


def test_false_alarms_of_matrix_products_reach_nobody_and_true_ones_do():
    huge = np.full((2, 2), 1e300)  # raises the same flag as an M4 does without cause
    with within_range():
        huge @ huge
    with pytest.raises(ad.InputError, match="too far apart"), within_range():
        huge * huge
    huge @ huge  # and the suite does not fail on it
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        machine.ignore_false_alarms()
        for module in ("adaptsim.exact.formulas.linear", "users_own"):
            eval("huge @ huge", {"huge": huge, "__name__": module})
    assert len(seen) == 1
