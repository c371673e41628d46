"""The manual's examples run, and its tables are those of the declarations."""

import re
import shlex
from pathlib import Path

import pytest

import adaptsim as ad
from adaptsim.files.setup import SECTIONS
from adaptsim.lab.lessons.lesson import load_lesson
from adaptsim.manual import PAGES, page
from adaptsim.paper.claims import CLAIMS
from adaptsim.paper.figures.catalogue import RECIPES

TEXTS = {name: page(name) for name in PAGES.options}
README = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", text)


def settings_table(settings):
    rows = [f"| `{each.name}` | {each.meaning} | {each.default_text} | {each.accepts} |" for each in settings]
    return "\n".join(["| Name | Meaning | Default | Values |", "|---|---|---|---|", *rows])


def figures_table():
    return "\n".join(
        ["| Name | Figure |", "|---|---|", *(f"| {name} | {each.title} |" for name, each in RECIPES.items())]
    )


@pytest.mark.parametrize("text", [TEXTS["python"], README], ids=["python", "README"])
def test_python_examples_run(here, capsys, text):
    exec("\n".join(blocks(text, "python")), {})
    assert "+/-" in capsys.readouterr().out


def test_the_experiment_in_the_map_of_the_code_finds_a_above_its_setpoint_half_the_time():
    scope = {}
    exec(blocks(TEXTS["code"], "python")[0], scope)
    assert abs(scope["value"] - 0.5) < 4 * scope["uncertainty"] < 0.05


@pytest.mark.thorough
def test_the_simulator_that_a_student_writes_is_right_and_each_refinement_is_a_gain(capsys):
    text, scope = TEXTS["write-it-yourself"], {}
    exec("\n".join(blocks(text, "python")), scope)
    assert len([line for line in blocks(text, "python")[0].splitlines() if line]) <= 25
    error, dissipation, *corner = (
        re.findall(r"[-+]?\d[\d.]*", line) for line in capsys.readouterr().out.splitlines()
    )
    for found, noise, exact in (error, dissipation):
        assert abs(float(found) - float(exact)) < 3 * float(noise) < 0.03 * float(exact) and exact in text
    for (bias, noise), stated in zip(corner, (-23, -19, -1.1), strict=True):
        assert abs(float(bias) - stated) < 3 * float(noise) and f"| {stated}% |" in text


@pytest.mark.parametrize("name", ["tour", "commands", "fitting"])
@pytest.mark.thorough
def test_commands_run(cli, name):
    lines = "".join(blocks(TEXTS[name], "sh")).splitlines()
    assert lines and [cli(shlex.split(line)[1:])[0] for line in lines] == [0] * len(lines)


def test_file_examples_load(here, cli):
    for name in ("files", "lessons"):
        (here / f"{name}.toml").write_text(blocks(TEXTS[name], "toml")[-1], encoding="utf-8")
    assert ad.load("files.toml").stimulus.fold == 5 and len(load_lesson("lessons.toml").steps) == 3
    assert cli("check-lesson lessons.toml")[0] == 0


@pytest.mark.thorough
def test_the_homework_of_the_manual_plays_and_its_formula_is_true_at_both_ends_of_its_range(here, cli):
    (here / "week1.toml").write_text(blocks(TEXTS["lessons"], "toml")[0], encoding="utf-8")
    assert cli("check-lesson week1.toml --draws 1")[::2] == cli("students-copy week1.toml")[::2] == (0, "")
    for T in (0.002, 0.02):
        target = load_lesson("week1.toml").with_numbers({"T": T}).steps[3].target
        assert target.value == pytest.approx(ad.solve(ad.Model(T=T / 10)).dissipation.value, rel=0.01)


@pytest.mark.parametrize(
    ("section", "name"),
    [("model", "model"), ("settings", "commands"), ("stimulus", "commands"), ("swimming", "commands")],
)
def test_tables_of_settings_are_current(section, name):
    table = settings_table(SECTIONS[section].values())
    assert table in TEXTS[name], f"Put this into {name}.md:\n{table}"


def test_every_figure_claim_and_public_name_is_covered():
    assert figures_table() in TEXTS["figures"] and f"{len(CLAIMS)} statements" in TEXTS["figures"]
    in_code = set(re.findall(r"(?:`(?:ad\.|adaptsim\.|theory\.)?|\bad\.)(\w+)[`(]", TEXTS["python"]))
    assert set(ad.__all__ + ad.theory.__all__) - in_code == set()
    assert "ulate" in TEXTS["python"] and "ulate" not in in_code  # the letters alone do not count


def test_links_lead_to_pages():
    linked = re.findall(r"\]\((?:adaptsim/docs/)?([\w-]+)\.md\)", README + "".join(TEXTS.values()))
    assert set(linked) == set(PAGES.options)
