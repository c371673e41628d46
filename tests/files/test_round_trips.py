"""Whatever we write, we read back with its types, show and plot."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from xml.etree import ElementTree

import pytest
from support import DATA

import adaptsim as ad
from adaptsim.exact.prediction import predict
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.lessons.lesson import load_lesson
from adaptsim.lab.live_run import Sample
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures.making import make_figure
from adaptsim.results.table import Table
from adaptsim.results.table_kinds import CellTable, CurveTable

QUICK = {"walkers": 64, "duration": 0.6, "seed": 1}
RECORDING = DATA / "recordings" / "population.csv"
SWEEP = (DATA / "version1" / "sweep.csv").read_text(encoding="utf-8")


def figure(name):
    with ThreadPoolExecutor(1) as executor:
        return make_figure(name, DataSource(executor, quick=True, seed=0))


def record():
    student = StudentRecord()
    student.attempts(load_lesson("response"))[0].note("-3", False)
    return student.table()


MAKERS = {
    "run": lambda: ad.simulate(ad.Model(coupling="activity"), **QUICK),
    "solution": lambda: ad.solve(ad.Model(s=6000), resolution=0.25),
    "course": lambda: ad.time_course(ad.Model(), **QUICK),
    "recorded course": lambda: ad.time_course(ad.Model(), RECORDING, **QUICK),
    "swim": lambda: ad.swim(ad.Model(), place="dish", **QUICK),
    "fit": lambda: ad.fit(RECORDING),
    "failed fit": lambda: ad.fit(time=range(9), stimulus=[1] * 9, activity=[0.3] * 9),
    "fits": lambda: ad.fit([RECORDING, RECORDING.with_name("cell.meas")], stimulus_file=RECORDING),
    "discrete": ad.solve_discrete,
    "sweep": lambda: ad.load(DATA / "version1" / "sweep.csv"),
    "figure": lambda: figure("1c"),
    "diagram": lambda: figure("1a"),
    "record": record,
    "traces": lambda: CurveTable.of_columns({name: [0.5, 1.5] for name in Sample._fields}),
    "dish": lambda: CellTable.of_columns({name: [-0.5, 0.25] for name in "xyam"}),
}


@cache
def made(kind):
    return MAKERS[kind]()


@pytest.mark.parametrize("ending", ["csv", "json"])
@pytest.mark.parametrize("kind", MAKERS)
def test_every_kind_of_file_goes_round(here, cli, kind, ending):
    result, first, second = made(kind), here / f"a.{ending}", here / f"b.{ending}"
    ad.save(result, first)
    ad.save(loaded := ad.load(first), second)
    assert first.read_bytes() == second.read_bytes()
    if isinstance(loaded, Table):
        numbers = [name for name in ("x", "s", "mean_a", "hill", "step") if name in loaded.columns]
        assert numbers and all(loaded[name].dtype.kind in "if" for name in numbers)
        assert not isinstance(result, Table) or loaded == result
    else:
        assert loaded == json.loads(first.read_text(encoding="utf-8"))
    code, out, _ = cli(f"show a.{ending} --out a.svg")
    assert code == 0 and out.strip() and "nan" not in out
    assert len(list(ElementTree.parse("a.svg").iter())) > 15


@pytest.mark.parametrize("kind", MAKERS)
def test_every_result_prints_plots_and_has_a_picture_for_notebooks(here, capsys, kind):
    result = made(kind)
    page = ElementTree.fromstring(result._repr_html_())
    assert page.find("table") is not None and page.find("img") is not None
    assert "\n" in repr(result) == str(result) and max(map(len, str(result).split("\n"))) < 170
    ad.plot(result)
    ad.plot(result, out="p.svg")
    assert capsys.readouterr().out.count("\n") > 8 and ElementTree.parse("p.svg")


def test_a_run_prints_its_own_numbers_and_warning_but_only_the_command_solves(monkeypatch, cli):
    with pytest.warns(ad.ResultWarning, match="rough"):
        run = ad.simulate(ad.Model(), walkers=8, duration=1, seed=1)
    _, out, err = cli("run --walkers 8 --duration 1 --seed 1")
    monkeypatch.setattr("adaptsim.exact.finite_volume.GridSolution.compute", None)
    predict.cache_clear()
    printed = f"{out}\n{err}".rstrip().splitlines()
    assert all(whole.startswith(own) for own, whole in zip(str(run).splitlines(), printed, strict=True))
    assert "exact" in out and "exact" not in str(run) + run._repr_html_()


@pytest.mark.parametrize("name", ["m.toml", "m.json", "m.csv", "m"])
def test_a_model_opens_whatever_its_file_is_called(here, name):
    ad.save(model := ad.Model(s=3, coupling="activity", topology=[[0, 2], [2, 0]]), name)
    assert ad.load(name).model == model
    assert name != "m.json" or json.loads((here / name).read_text())["model"]["s"] == 3


def test_what_earlier_releases_wrote_opens_too(here, cli):
    (here / "m.json").write_bytes((DATA / "version1" / "setup.toml").read_bytes())
    assert ad.load("m.json").model.s == 3000
    state = json.loads(cli("discrete --json")[1])
    (here / "d.json").write_text(json.dumps({name: state[name] for name in list(state)[2:]}))
    assert cli("show d.json")[1].startswith(cli("discrete")[1])


def with_column(name, cells, at_front=False):
    rows = zip(SWEEP.splitlines(), [name, *cells], strict=True)
    return "".join(f"{cell},{line}\n" if at_front else f"{line},{cell}\n" for line, cell in rows)


@pytest.mark.parametrize("name", ["Time", "time", "t", "S", "period", "place", "x", "Error"])
@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (['"1,2"', "3", "", "4"], ["1,2", "3", "", "4"]),
        (["10:00", "10:05", "007", "=A1"], ["10:00", "10:05", "007", "=A1"]),
        (["1.5", "-2", "", "1e-20"], [1.5, -2, None, 1e-20]),
    ],
)
def test_a_users_column_is_kept_whatever_it_is_called_and_holds(here, name, cells, values):
    (here / "t.csv").write_text(with_column(name, cells, at_front=name == "S"))
    table, ours = ad.load("t.csv"), made("sweep")
    assert [row[name] for row in table] == values
    assert [{key: row[key] for key in ours.columns} for row in table] == ours.rows
    assert str(table) == f"{ours}\n\nYour own columns, which --plot shows: {name}."
    for again in ("u.csv", "u.json"):
        ad.save(table, again)
        assert ad.load(again) == table


def test_a_row_of_units_is_passed_over_and_said(here):
    head, rest = SWEEP.split("\n", 1)
    (here / "t.csv").write_text(f"{head}\nuM,-,-,-,1/s\n{rest}")
    with pytest.warns(ad.ResultWarning, match="Line 2 was taken for a row of units"):
        assert ad.load("t.csv") == made("sweep")


def test_numbers_in_quotes_are_read_and_other_damage_names_the_file(here, cli):
    result = json.loads((DATA / "version1" / "result.json").read_text())
    shown = cli(["show", str(DATA / "version1" / "result.json")])
    result["model"]["s"], result["error"]["value"] = str(result["model"]["s"]), str(result["error"]["value"])
    (here / "r.json").write_text(json.dumps(result))
    assert cli("show r.json") == shown
    (here / "r.json").write_text(json.dumps(result | {"unit_errors": [{"value": "many"}]}))
    assert "r.json: unit_errors = 'many' is not a number" in cli("show r.json")[2]
    (here / "deep.toml").write_text(f"[model.s{'.a' * 1100}]")
    assert "deep.toml: This nests" in cli("show deep.toml")[2]


def test_a_name_chooses_a_curve_or_is_refused(here, cli):
    ad.plot(made("course"), "heat_rate", out="one.svg")
    assert re.findall(r">(heat rate|s)<", (here / "one.svg").read_text(encoding="utf-8")) == ["heat rate"]
    ad.save(made("course"), "course.json")
    assert "heat rate" in cli("show course.json --plot heat_rate")[1]
    assert "only .json keeps the warnings" in cli("show course.json --out course.csv")[2]
    assert "Did you mean 'heat_rate'" in cli("show course.json --plot heat_rat")[2]
    with pytest.raises(ad.InputError, match="out="):
        ad.plot(made("solution"), "picture.svg")


@pytest.mark.parametrize("kind", ["course", "swim"])
def test_a_course_or_a_swim_is_still_drawn_whole_for_names_that_are_no_curves(here, kind):
    ad.plot(made(kind), out="whole.svg")
    with pytest.warns(ad.ResultWarning, match="Every curve is drawn"):
        ad.plot(made(kind), "dissipation", "s", out="named.svg")
    assert (here / "named.svg").read_bytes() == (here / "whole.svg").read_bytes()


def test_walkers_histograms_and_trajectories_have_pictures(here):
    run = ad.simulate(ad.Model(), record=2, **QUICK)
    for each in (ad.Ensemble(ad.Model(), 64, seed=1), run.histogram(), run.trajectories):
        ad.plot(each, out="p.svg", overwrite=True)
        assert ">m<" in (here / "p.svg").read_text(encoding="utf-8")


def test_added_columns_are_named_listed_and_keep_their_digits(here, cli):
    added = ["note,id", "-,12345678901234567890", "fine,1.5", "-,2", "-,3"]
    (here / "t.csv").write_text("".join(f"{a},{b}\n" for a, b in zip(SWEEP.splitlines(), added, strict=True)))
    assert "which --plot shows: note, id." in cli("show t.csv")[1]
    assert "fine" in cli("show t.csv --plot note")[1]
    assert ",-,12345678901234567890\n" in ad.load("t.csv").to_csv()


def test_curves_that_have_lost_their_names_or_their_times_are_no_crash(here, cli):
    (here / "c.json").write_text(json.dumps(made("course").to_dict() | {"curves": [1]}))
    assert "curves = [1] has the wrong type" in cli("show c.json")[2]
    (here / "f.csv").write_text("activity,residuals,format_version\n0.3,0.125,1\n")
    code, out, _ = cli("show f.csv")
    assert code == 0 and "0.125" in out
