import os
import sys
import time

import pytest

import adaptsim as ad
from adaptsim.sweeps.workers import Workers


def test_shutting_down_waits_for_running_and_queued_calls():
    with Workers(1) as workers:
        futures = [workers.submit(time.sleep, 0.1), workers.submit(pow, 2, 5)]
    assert [future.result(timeout=0) for future in futures] == [None, 32]


def test_an_interruption_stops_them_at_once():
    with pytest.raises(KeyboardInterrupt), Workers(1) as workers:
        workers.submit(pow, 2, 5).result()
        running, queued = workers.submit(time.sleep, 1000), workers.submit(pow, 2, 5)
        while not running.running():
            time.sleep(0.01)
        raise KeyboardInterrupt
    assert running.done() and isinstance(running.exception(), ad.InputError) and queued.cancelled()


def test_stray_prints_do_no_harm_and_an_end_names_its_cause(here, monkeypatch):
    (here / "sitecustomize.py").write_text("print('Welcome to the cluster', end='', flush=True)")
    monkeypatch.syspath_prepend(here)
    with Workers(1) as workers:
        assert workers.submit(os.write, 1, b"out of paper").result() == 12
        with pytest.raises(ad.InputError, match="code 3, and said: out of paper"):
            workers.submit(os._exit, 3).result()
        (here / "sitecustomize.py").write_text("import sys; sys.modules['numpy'] = None")
        with pytest.raises(ad.InputError, match="failed to start.*import of numpy halted"):
            workers.submit(pow, 2, 5).result()
        monkeypatch.setattr(sys, "executable", str(here / "gone"))
        with pytest.raises(ad.InputError, match="could not be started with .*gone"):
            workers.submit(pow, 2, 5).result()
