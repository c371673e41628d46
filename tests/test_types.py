"""What a user's type checker and `help` make of the public names."""

import dataclasses
import inspect
import pydoc
import re
from pathlib import Path

import pytest

import adaptsim as ad
from adaptsim.manual import page
from adaptsim.model.parameters import PARAMETERS, Parameters
from adaptsim.model.swimming import SWIM_SETTINGS

HEAD = """\
from pathlib import Path
from typing import assert_type
import numpy as np
import adaptsim as ad
m = ad.Model(s=100, walls="soft")
t = np.arange(100.0)
"""
RIGHT = """\
assert_type(ad.simulate(m, walkers=3, progress=True), ad.Run)
assert_type(ad.simulate(m).dissipation.value, float)
assert_type(ad.simulate(m).histogram("a", "m"), ad.Histogram)
assert_type(ad.solve(m), ad.Solution)
assert_type(ad.swim(m, gradient=2, place="dish").gathering, ad.Estimate | None)
assert_type(ad.time_course(m, Path("a.csv"), time_column=1).mean_a, ad.Curve)
assert_type(ad.time_course(m, lambda time: 2 * time, duration=1), ad.TimeCourse)
assert_type(ad.time_course(m, ([0, 1], t), times="recorded"), ad.TimeCourse)
assert_type(ad.fit("a.csv").hill, ad.Estimate | None)
assert_type(ad.fit(time=t, stimulus=t, activity=t), ad.Fit)
assert_type(ad.fit(["a.csv", "b.csv"]), ad.Table)
assert_type(ad.figure("1c", quick=True), ad.Figure)
assert_type(ad.solve_discrete(s=3), ad.DiscreteState)
assert_type(m.replace(s=3, T_m=None, topology=[[0, 1], [1, 0]]), ad.Model)
assert_type(ad.theory.G(20, 1.5), float)
table: ad.Table = ad.sweep(m, s=[1, 2], beta="0:1:5", walkers=100)
table["error"].mean()
ad.save(ad.load("run.json"), Path("again.json"))
ad.plot(ad.Ensemble(m, 100), out="cloud.svg")
"""
WRONG = """\
ad.simulate(m, walkrs=3)
ad.simulate(m, walkers="many")
ad.simulate(m).disipation
ad.swim(m, gradient="steep")
ad.swim(m, gradeint=1)
m.replace(S=3)
m.replace(s="high")
ad.Model(S=3)
ad.Model(100)
ad.Stimulus("step", flod=3)
ad.time_course(m, 3.0)
ad.time_course(m, sampels=10)
ad.solve(m, resolutoin=2)
ad.fit("a.csv", hil=3)
ad.fit("a.csv").hill.value
ad.sweep(m, S=[1, 2])
ad.figure("1c", quik=True)
ad.Ensemble(m, walkrs=3)
ad.save(3, "three.json")
ad.plot(m)
ad.simulat(m)
"""
RESULTS = [ad.Run, ad.Solution, ad.TimeCourse, ad.Swim, ad.Fit, ad.Figure, ad.DiscreteState]
PARTS = [ad.Estimate, ad.Curve, ad.Histogram, ad.Trajectories, ad.Table, ad.Setup]


def test_mypy_accepts_right_programs_and_refuses_each_wrong_line(here, monkeypatch, cache):
    mypy = pytest.importorskip("mypy.api")
    examples = re.findall(r"(?s)```python\n(.*?)```", page("python"))
    for name, text in {"right": HEAD + RIGHT, "wrong": HEAD + WRONG, "manual": "\n".join(examples)}.items():
        (here / f"{name}.py").write_text(text, encoding="utf-8")
    monkeypatch.setenv("MYPYPATH", str(Path(ad.__file__).parents[1]))
    flags = ["--follow-imports=silent", f"--cache-dir={cache.mkdir('mypy')}"]  # it keeps what has not changed
    printed, *_ = mypy.run(["right.py", "wrong.py", "manual.py", *flags])
    refused = {(name, int(line)) for name, line in re.findall(r"(?m)^(\w+)\.py:(\d+): error", printed)}
    first = HEAD.count("\n") + 1
    assert refused == {("wrong", first + index) for index in range(WRONG.count("\n"))}, printed


def test_the_parameters_for_type_checkers_are_those_that_are_declared():
    assert list(Parameters.__annotations__) == list(PARAMETERS)


@pytest.mark.parametrize(("public", "settings"), [(ad.Model, PARAMETERS), (ad.swim, SWIM_SETTINGS)])
def test_help_shows_each_parameter_with_its_default_and_meaning(public, settings):
    shown = inspect.signature(public).parameters
    assert {name: shown[name].default for name in settings} == {
        name: each.default for name, each in settings.items()
    }
    assert all(f"{name}: {each.meaning}" in pydoc.render_doc(public) for name, each in settings.items())


@pytest.mark.parametrize("result", RESULTS + PARTS)
def test_a_public_class_documents_each_attribute(result):
    entries = re.findall(r"(?m)^    (\w[\w, ]*):", inspect.getdoc(result).partition("Attributes:")[2])
    documented = set(", ".join(entries).split(", "))
    attributes = {each.name for each in dataclasses.fields(result) if not each.name.startswith("_")}
    assert attributes and attributes <= documented
