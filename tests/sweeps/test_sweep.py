import csv
import multiprocessing
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from support import DATA

import adaptsim as ad
from adaptsim.model.parameters import PARAMETERS
from adaptsim.sweeps.ranges import axis_values

PAIR = ad.Model(coupling="methylation")
PLAN = {"s": [100, 3000], "k": "0,200", "walkers": 64, "duration": 0.5}


@pytest.fixture(scope="module")
def table():
    return ad.sweep(PAIR, jobs=2, seed=5, **PLAN)


@pytest.fixture
def threads():
    with ThreadPoolExecutor(1) as executor:
        yield executor


def test_ranges():
    assert axis_values(PARAMETERS["s"], "0,1e2:1e4:log3") == [0, 100, 1000, 10000]
    assert axis_values(PARAMETERS["beta"], "0:0.3:4") == [0, 0.1, 0.2, 0.3]
    assert axis_values(PARAMETERS["units"], "1:4:log6") == [1, 2, 3, 4]


def test_rows_are_the_same_for_any_executor(table, threads):
    assert [(row["s"], row["k"]) for row in table] == [(100, 0), (100, 200), (3000, 0), (3000, 200)]
    assert ad.sweep(PAIR, executor=threads, seed=5, **PLAN) == table
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as spawned:
        assert ad.sweep(PAIR, executor=spawned, seed=5, **PLAN) == table


def test_rows_are_independent_even_for_equal_models(threads):
    table = ad.sweep(PAIR, s=[100] * 4, walkers=64, duration=0.2, seed=1, executor=threads)
    assert len(set(table["seed"])) == len(set(table["mean_a"])) == 4


def test_a_row_can_be_rerun_alone(table):
    row = table[3]
    model = ad.Model(**{name: row[name] for name in PARAMETERS})
    assert (
        ad.simulate(model, seed=row["seed"], walkers=row["walkers"], duration=row["duration"]).error.value
        == row["error"]
    )


def test_auto_solves_where_it_can_and_T_m_follows_T(threads):
    table = ad.sweep(ad.Model(), T=[0, 0.02], executor=threads)
    assert list(table["method"]) == ["simulate", "solve"] and list(table["T_m"]) == [0, 0.02]


def test_a_sweep_over_stimuli(threads):
    table = ad.sweep(ad.Model(T=0), stimulus="step", fold=[0.5, 2], duration=1.5, executor=threads)
    assert (
        table[0]["peak_response"] == pytest.approx(-table[1]["peak_response"])
        and table[0]["peak_response"] > 0.1
    )


def test_the_csv_is_plain(here, table):
    ad.save(table, "t.csv")
    with open("t.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["dissipation_uncertainty"]) for row in rows] == list(table["dissipation_uncertainty"])


@pytest.mark.parametrize("lost", [1, 5, 17, 200, 700])
def test_resume_completes_a_file_that_was_cut_anywhere(here, table, threads, lost):
    (here / "t.csv").write_text(table.to_csv()[:-lost], encoding="utf-8")
    assert ad.sweep(PAIR, out="t.csv", resume=True, executor=threads, **PLAN) == table == ad.load("t.csv")


def test_resume_keeps_finished_rows_and_added_columns(here, table, threads):
    ad.save(type(table)([*table.columns, "note"], [table[1] | {"error": 7.0, "note": "mine"}]), "t.csv")
    resumed = ad.sweep(PAIR, out="t.csv", resume=True, executor=threads, **PLAN)
    assert (len(resumed), resumed[1]["error"], resumed[1]["note"]) == (4, 7, "mine")


@pytest.mark.parametrize("change", [{"s": [100, 3001]}, {"walkers": 65}, {"seed": 6}, {"resume": False}])
def test_another_sweep_leaves_the_file_alone(here, table, change):
    ad.save(table, "t.csv")
    with pytest.raises(ad.InputError, match=r"different sweep|already exists"):
        ad.sweep(PAIR, **{"out": "t.csv", "resume": True} | PLAN | change)
    assert ad.load("t.csv") == table


def test_a_sweep_saved_by_version_1_can_be_resumed(here, threads):
    lines = (DATA / "version1" / "sweep.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    (here / "t.csv").write_text("".join(lines[:-1]), encoding="utf-8")
    plan = {"s": [100, 6000], "units": [1, 2], "walkers": 64, "duration": 1}
    assert len(ad.sweep(ad.Model(walls="soft"), out="t.csv", resume=True, executor=threads, **plan)) == 4


def test_a_killed_sweep_has_written_its_finished_rows(here):
    command = [sys.executable, "-m", "adaptsim", "sweep", "s=1:1e4:log200", "--jobs", "1", "--out", "t.csv"]
    with subprocess.Popen(command) as process:
        while process.poll() is None and not (
            (here / "t.csv").exists() and (here / "t.csv").read_bytes().count(b"\n") > 2
        ):
            time.sleep(0.02)
        process.kill()
    assert 2 <= len(ad.load("t.csv")) < 200
