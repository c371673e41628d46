"""A pytest plugin that runs some folders in a second process, and reports their tests like any other."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from adaptsim.machine import cores

_ASIDE = ("tests/tui", "tests/teaching", "tests/exact", "tests/paper")  # about half of the time
_REPORTS = "ADAPTSIM_TEST_REPORTS"  # set in the second process: the file that it reports to


@pytest.hookimpl(wrapper=True)
def pytest_runtestloop(session):
    """Only a plain `pytest` is split. With any argument, such as `pytest tests`, all runs in one process."""
    config = session.config
    if config.invocation_params.args or cores() < 2 or Path.cwd() != config.rootpath or session.testsfailed:
        return (yield)
    aside = {item.nodeid for item in session.items if item.nodeid.startswith(_ASIDE)}
    session.items = [item for item in session.items if item.nodeid not in aside]
    with tempfile.TemporaryDirectory() as folder:
        reports = Path(folder, "reports.jsonl")
        reports.touch()
        with subprocess.Popen(
            [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *_ASIDE],
            env=os.environ | {_REPORTS: str(reports)},
            stdout=subprocess.DEVNULL,
        ):
            result = yield
        lines = reports.read_text(encoding="utf-8").splitlines()
    for line in lines:
        report = config.hook.pytest_report_from_serializable(config=config, data=json.loads(line))
        config.hook.pytest_runtest_logreport(report=report)
        if report.when == "teardown":
            aside.discard(report.nodeid)
    if aside:
        raise session.Failed(
            f"The second process never finished {min(aside)}. Run `pytest tests` to see why."
        )
    return result


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report, config = (yield), item.config
    if path := os.environ.get(_REPORTS):
        with open(path, "a", encoding="utf-8") as file:
            print(
                json.dumps(config.hook.pytest_report_to_serializable(config=config, report=report)), file=file
            )
    return report
