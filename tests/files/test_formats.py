import csv
import io
import os
import re

import numpy as np
import pytest
from support import DATA, random_model

import adaptsim as ad
from adaptsim.lab.lessons.lesson import load_lesson
from adaptsim.results.table import table_of

SAMPLES = DATA / "version1"
FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "code page": lambda text: text.encode("cp1252"),
    "capitals": lambda text: text.replace("soft", "SOFT").encode(),
}


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def test_the_samples_of_version_1_open():
    """These files are frozen: every later release must read them."""
    model = ad.Model(s=3000, walls="soft", coupling="activity", topology=[[0, 2], [2, 0]])
    assert ad.load(SAMPLES / "setup.toml") == ad.Setup(
        model, {"walkers": 512, "seed": 7}, ad.Stimulus("pulse", 5)
    )
    assert ad.load(SAMPLES / "result.json")["dissipation"]["value"] == pytest.approx(0.0906, rel=0.03)
    assert (
        len(ad.load(SAMPLES / "time_course.json")["curves"]["time"])
        == len(ad.load(SAMPLES / "time_course.csv"))
        == 9
    )
    table = ad.load(SAMPLES / "sweep.csv")
    assert table == ad.load(SAMPLES / "sweep.json")
    assert list(table["s"]) == [100, 100, 6000, 6000] and table[2]["error"] == pytest.approx(
        0.399125, rel=1e-4
    )
    lesson = load_lesson(SAMPLES / "lesson.toml")
    assert (lesson.title, lesson.steps[0].answer, str(lesson.steps[1].check[1])) == (
        "Schrödinger's range",
        1,
        "error > 0.3",
    )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["setup.toml", "lesson.toml", "sweep.csv", "sweep.json"])
def test_files_open_as_people_save_them(here, name, form):
    (here / name).write_bytes(FORMS[form](sample(name)))
    if name == "lesson.toml":
        found, expected = load_lesson(here / name), load_lesson(SAMPLES / name)
        assert (found.title, found.model, found.steps) == (expected.title, expected.model, expected.steps)
        assert ("line 3" in found.note) == (form == "code page")
    else:
        assert ad.load(here / name) == ad.load(SAMPLES / name)


def test_a_sweep_saved_by_a_german_spreadsheet(here):
    text = io.StringIO()
    header, *rows = csv.reader(io.StringIO(sample("sweep.csv")))
    rows = [[cell.replace(".", ",").replace("e-", "E-") for cell in row] for row in rows]
    csv.writer(text, delimiter=";").writerows([["My sweep"], [], header, *rows, [""] * len(header)])
    (here / "s.csv").write_bytes(text.getvalue().encode("cp1252"))
    assert ad.load("s.csv") == ad.load(SAMPLES / "sweep.csv")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.toml", "[model]\n\nbetta = 1", "line 3.*Did you mean 'beta'"),
        ("a.toml", "s = 1\nT = -1", "line 2.*negative"),
        ("a.toml", "s = 0,5", "line 1"),
        ("a.toml", "s = 1\n[model]\ns = 2", "twice"),
        ("a.toml", "model = 3", "wrong type"),
        ("a.toml", "", "empty"),
        ("a.toml", "\0\1\2\0\3abcdefghij", "not a text file"),
        ("a.json", '{"format": "adaptsim-result", "version": 1}', "damaged"),
        ("a.csv", "x,y\n1,2\n", "format_version"),
        ("a.csv", "s,format_version\nmany,1\n", "Line 2.*not a number"),
    ],
)
def test_a_bad_file_gets_its_cause_and_its_line(here, name, text, message):
    (here / name).write_text(text, encoding="utf-8")
    with pytest.raises(ad.InputError, match=message):
        ad.load(name)


@pytest.mark.parametrize("name", ["setup.toml", "lesson.toml", "result.json", "sweep.json", "sweep.csv"])
def test_a_newer_version_asks_for_an_upgrade(here, name):
    newer = re.sub(r'(version"?\s*[=:] )1|,1(?=,id)', lambda match: (match[1] or ",") + "2", sample(name))
    (here / name).write_text(newer, encoding="utf-8")
    with pytest.raises(ad.InputError, match="Upgrade adaptsim"):
        (load_lesson if name == "lesson.toml" else ad.load)(name)


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ('check = "eror < 1"', "Did you mean 'error'"),
        ('check = "error is small"', "not understood"),
        ('choices = ["x", "y"]\nanswer = 3', "too large"),
        ("model = { k = 5 }", "without a coupling"),
        ("shw = 1", "Did you mean 'show'"),
        ('ask = "number"', "needs its answer"),
        ('ask = "number"\nanswer = "exact eror"', "Did you mean 'error'"),
        ('free = ["s"]\ncheck = "T < 1"\nsolution = { T = 0.1 }', "may not"),
        ('evidence = "settled"', "no check"),
        ('stimulus = { fold = "big" }', "not a number"),
    ],
)
def test_a_bad_lesson_names_its_step(here, step, message):
    (here / "l.toml").write_text(f'[[steps]]\ntext = "a"\n[[steps]]\ntext = "b"\n{step}', encoding="utf-8")
    with pytest.raises(ad.InputError, match=f"line 3, step 2: .*{message}"):
        load_lesson("l.toml")


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_setup_loads_equal_and_its_python_builds_the_same_model(here, seed):
    rng = np.random.default_rng(seed)
    model = random_model(rng).replace(
        s=rng.random(), coupling="activity", units=5, topology="random", topology_seed=seed
    )
    setup = ad.Setup(model, {"seed": 2**seed * 10**18, "dt": rng.random() / 1000})
    ad.save(setup, "s.toml")
    assert ad.load("s.toml") == setup
    scope = {}
    exec(setup.python().split("run =")[0], scope)
    assert scope["model"] == model


def test_text_stays_text_in_csv_cells(here):
    table = table_of({"warnings": ["=SUM(A1)", 'a,"b"\nc'], "heat_m": [-1.5, None]})
    ad.save(table, "t.csv")
    assert "'=SUM(A1),-1.5" in (here / "t.csv").read_text(encoding="utf-8")
    assert ad.load("t.csv") == table


def test_a_file_is_never_overwritten_unasked_nor_left_half_written(here, monkeypatch):
    ad.save(ad.Model(s=1), "s.toml")
    with pytest.raises(ad.InputError, match="already exists"):
        ad.save(ad.Model(s=2), "s.toml")

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ad.InputError, match="No space"):
        ad.save(ad.Model(s=2), "s.toml", overwrite=True)
    assert ad.load("s.toml").model.s == 1 and os.listdir() == ["s.toml"]


def test_a_setup_checks_its_stimulus_before_it_asks_for_recorded_times():
    with pytest.raises(ad.InputError, match="stimulus = 'step' has the wrong type"):
        ad.Setup(settings={"times": "recorded"}, stimulus="step")


def test_show_draws_the_stimulus_of_a_saved_course_too():
    _, charts = ad.load(DATA / "version1" / "time_course.csv").printout(chosen=[])
    assert [chart.y_label for chart in charts][:2] == ["s", "<a>"]
