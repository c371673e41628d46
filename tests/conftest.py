import gc
import os
import sys
from collections import Counter

import pytest

os.environ.setdefault("TEXTUAL_FPS", "240")  # as adaptsim-tui sets it
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and slow the worker processes
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of many workers would compile the package anew
sys.dont_write_bytecode = False  # and each run of pytest, the tests


def pytest_collection_modifyitems(items):
    """Of a test with many cases, the first few stay in the usual run."""
    seen = Counter()
    for item in items:
        marker = item.get_closest_marker("thorough_after")
        seen[item.path, item.originalname] += 1
        if marker and seen[item.path, item.originalname] > marker.kwargs["cases"]:
            item.add_marker("thorough")


def pytest_collection_finish():
    """Spare the garbage collector a search of every loaded module, again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def data_folder(tmp_path_factory, monkeypatch, request):
    """No test sees the progress of whoever runs it, or of another test."""
    folder = tmp_path_factory.getbasetemp() / f"data-{id(request.node)}"
    monkeypatch.setenv("ADAPTSIM_DATA", str(folder))
    return folder


@pytest.fixture(autouse=True)
def warm_workers(request, monkeypatch):
    """Tests share their worker processes, except the tests of sweeps and of other people's machines."""
    from warm_workers import WarmProcess

    if request.path.parent.name != "sweeps" and request.path.name != "test_machines.py":
        monkeypatch.setattr("adaptsim.sweeps.workers.WorkerProcess", WarmProcess)


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(here, capsys):
    """Runs `adaptsim WORDS`, and returns the exit code, stdout and stderr."""

    from adaptsim.cli.main import main  # only now, so that NumPy sees the setting above

    def run(words):
        code = main(words.split() if isinstance(words, str) else words)
        return code, *capsys.readouterr()

    return run
