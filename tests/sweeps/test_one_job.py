import errno
import os
import subprocess
import threading

import pytest

import adaptsim as ad
from adaptsim.paper.orders import wait_for
from adaptsim.results.result import Interrupted
from adaptsim.sweeps import sweep as sweeping
from adaptsim.sweeps.one_job import OneJob
from adaptsim.sweeps.workers import executor_for

PLAN = {"s": [10, 20, 30], "method": "simulate", "walkers": 64, "duration": 0.05, "burn_in": 0, "seed": 1}
pytestmark = pytest.mark.filterwarnings("ignore::adaptsim.ResultWarning")  # such runs are far too short


def refusing(error):
    def refuse(*arguments, **options):
        raise error

    return refuse


def test_one_job_starts_neither_a_thread_nor_a_process(cli, monkeypatch):
    never = refusing(SystemExit("No fallback catches this."))
    monkeypatch.setattr(threading.Thread, "start", never)
    monkeypatch.setattr(subprocess, "Popen", never)
    monkeypatch.setattr("adaptsim.paper.claims.CLAIMS", [])
    shares = []
    assert len(ad.sweep(ad.Model(), jobs=1, progress=shares.append, **PLAN)) == 3
    assert shares == [0, 1 / 3, 2 / 3, 1]
    assert ad.figure("1a", jobs=1, progress=True).panels
    assert cli("figure 1a --jobs 1")[0] == cli("claims --jobs 1")[0] == 0


@pytest.mark.parametrize(
    ("owner", "name", "error"),
    [
        (threading.Thread, "start", RuntimeError("can't start new thread")),
        (subprocess, "Popen", OSError(errno.ENOTSUP, "emscripten does not support processes.")),
    ],
)
def test_jobs_that_cannot_be_started_become_one(owner, name, error, monkeypatch):
    expected = ad.sweep(ad.Model(), jobs=1, **PLAN)
    monkeypatch.setattr(owner, name, refusing(error))
    assert ad.sweep(ad.Model(), jobs=2, **PLAN) == expected
    assert executor_for(2).submit(os.getpid).result() == os.getpid()


def test_ctrl_c_keeps_the_finished_rows_and_resuming_adds_the_rest(here, monkeypatch):
    compute_row = sweeping.compute_row

    def interrupted_at_the_last(point):
        if point.index == 2:
            assert len(ad.load("t.csv")) == 2  # written already
            raise Interrupted("half a run")
        return compute_row(point)

    with monkeypatch.context() as patch, pytest.raises(Interrupted) as stop:
        patch.setattr(sweeping, "compute_row", interrupted_at_the_last)
        ad.sweep(ad.Model(), jobs=1, out="t.csv", **PLAN)
    assert len(stop.value.result) == 2
    assert ad.sweep(ad.Model(), out="t.csv", resume=True, **PLAN) == ad.sweep(ad.Model(), jobs=1, **PLAN)


def test_a_call_is_made_once_and_only_if_it_is_waited_for():
    log = []
    first, unwanted, last = (OneJob().submit(log.append, word) for word in ("first", "unwanted", "last"))
    wait_for([first, last], progress=log.append)
    first.result()
    assert log == [0, "first", 0.5, "last"] and unwanted.cancel()


def test_files_are_written_where_the_system_tells_nothing_of_its_disk(here, monkeypatch):
    monkeypatch.delattr("shutil.disk_usage")
    monkeypatch.delattr(os, "fsync")
    assert ad.sweep(ad.Model(), jobs=1, out="t.csv", **PLAN) == ad.load("t.csv")
    monkeypatch.setattr(os, "fsync", refusing(OSError(errno.ENOSYS, "Not implemented")), raising=False)
    ad.save(ad.Model(), "m.toml")
    monkeypatch.setattr(os, "fsync", refusing(OSError(errno.EIO, "Input/output error")))
    with pytest.raises(ad.InputError, match="Input/output error"):
        ad.save(ad.Model(), "lost.toml")
