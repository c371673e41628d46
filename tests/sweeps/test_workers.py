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
