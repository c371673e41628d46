"""A pytest plugin that shares the files of tests with a second process, and reports its tests like any other.

One process works from the first file on, the other from the last. Each takes the files that are still free.
"""

import json
import os
import subprocess
import sys
import tempfile
from itertools import groupby, pairwise
from pathlib import Path

import pytest

from adaptsim.machine import cores

_FOLDER = "ADAPTSIM_TEST_FOLDER"  # set in the second process: where both note their files, and it reports
_REPORTS = "reports.jsonl"


def pytest_runtestloop(session):
    """Only a plain `pytest` is split. With any argument, such as `pytest tests`, all runs in one process."""
    config, files = (
        session.config,
        [list(items) for _, items in groupby(session.items, lambda item: item.path)],
    )
    if folder := os.environ.get(_FOLDER):
        _run_free(reversed(files), folder)
        return True
    if config.invocation_params.args or cores() < 2 or Path.cwd() != config.rootpath or session.testsfailed:
        return None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, _REPORTS).touch()
        command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider"]
        with subprocess.Popen(command, env=os.environ | {_FOLDER: folder}, stdout=subprocess.DEVNULL):
            left = _run_free(files, folder)
        lines = Path(folder, _REPORTS).read_text(encoding="utf-8").splitlines()
    for line in lines:
        report = config.hook.pytest_report_from_serializable(config=config, data=json.loads(line))
        config.hook.pytest_runtest_logreport(report=report)
        if report.when == "teardown":
            left.discard(report.nodeid)
    if left:
        raise session.Failed(f"The second process never finished {min(left)}. Run `pytest tests` to see why.")
    return True


def _run_free(files, folder):
    """Returns the names of the tests that the other process has taken."""
    left = set()
    for items in files:
        try:
            Path(folder, items[0].nodeid.partition("::")[0].replace("/", " ")).mkdir()
        except FileExistsError:
            left.update(item.nodeid for item in items)
            continue
        for item, following in pairwise([*items, None]):
            item.config.hook.pytest_runtest_protocol(item=item, nextitem=following)
    return left


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report, config = (yield), item.config
    if folder := os.environ.get(_FOLDER):
        with open(Path(folder, _REPORTS), "a", encoding="utf-8") as file:
            entry = config.hook.pytest_report_to_serializable(config=config, report=report)
            print(json.dumps(entry), file=file)
    return report
