import csv
import inspect
import multiprocessing
import shutil
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from support import DATA

import adaptsim as ad
from adaptsim.base.setting import Choice, Number, WholeNumber
from adaptsim.files.setup import INPUTS
from adaptsim.model.parameters import PARAMETERS
from adaptsim.sweeps.axes import Axes, NumberAxis, WholeAxis, WordAxis
from adaptsim.sweeps.ranges import axis_values
from adaptsim.walkers.settings import SETTINGS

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


def test_the_signature_of_sweep_has_every_declared_input():
    of_kind = {Number: NumberAxis, WholeNumber: WholeAxis, Choice: WordAxis}
    declared = {name: of_kind[type(each.accepts)] for name, each in INPUTS.items() if name not in SETTINGS}
    assert Axes.__annotations__ == declared | {"stimulus": ad.Stimulus | WordAxis}
    assert SETTINGS.keys() <= inspect.signature(ad.sweep).parameters.keys()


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


@pytest.mark.parametrize("name", ["half_sweep.csv", "half_sweep.json"])
def test_a_sweep_that_release_0_4_0_left_half_done_is_completed(here, threads, name):
    shutil.copy(DATA / "version1" / name, name)
    begun = ad.load(name)
    plan = {"s": [100, 3000], "units": [1, 2], "walkers": 64, "duration": 0.2}
    table = ad.sweep(ad.Model(hill=2), out=name, resume=True, executor=threads, **plan)
    assert len(begun) == 2 and table[:2] == begun.rows
    assert [(row["s"], row["units"]) for row in table[2:]] == [(3000, 1), (3000, 2)]
    assert table[3]["seed"] == 1369464516  # the one that 0.4.0 would have used
    assert ad.load(name) == table


@pytest.mark.parametrize(
    ("fingerprint", "plan"),
    [
        (
            "ide43a3cf91b6c",
            {"stimulus": ad.Stimulus("sine", 1.3), "period": [1, 2], "walkers": 64, "noise": "table"},
        ),
        (
            "id1453329633c5",
            {"stimulus": "step", "fold": [2, 5], "method": "solve", "duration": 1, "walkers": 9},
        ),
        ("idcb794e2ea482", {"place": "dish", "gradient": [1, 3]}),
        ("id2115d1237f6c", {"coupling": "activity", "k": "0,100", "precision": 0.01}),
    ],
)
def test_every_kind_of_sweep_has_the_fingerprint_that_release_0_4_0_gave_it(fingerprint, plan):
    class Lazy(Executor):
        def submit(self, compute, point):
            future = Future()
            future.set_result({"row": point.index})
            return future

    assert set(ad.sweep(ad.Model(), executor=Lazy(), **plan)["sweep_id"]) == {fingerprint}


def test_a_killed_sweep_has_written_its_finished_rows(here):
    command = [sys.executable, "-m", "adaptsim", "sweep", "s=1:1e4:log200", "--jobs", "1", "--out", "t.csv"]
    with subprocess.Popen(command) as process:
        while process.poll() is None and not (
            (here / "t.csv").exists() and (here / "t.csv").read_bytes().count(b"\n") > 2
        ):
            time.sleep(0.02)
        process.kill()
    assert 2 <= len(ad.load("t.csv")) < 200
