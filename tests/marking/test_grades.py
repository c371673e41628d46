"""The sheet and the report: safe with whatever students write, and a result like any other."""

import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from marking.classroom import copy_of, hand_in, lesson_file, record_text

import adaptsim as ad

pytestmark = pytest.mark.usefixtures("here")
NASTY = ["=1+1", "  @SUM(A1)", 'a;=1;  -2; "+3', "x\t=1\n=2", "\x1b[2J[red]<b>\u202e", "007", "Zoë 王", "'=1"]


@pytest.fixture
def grades():
    copy = copy_of(lesson_file())
    for number, text in enumerate(NASTY):
        hand_in(f"class/={number};@.csv", record_text(copy, text, text, f"-{number}", text))
    hand_in("class/&amp;.csv", "")
    return ad.mark("quiz.toml", "class")


def test_no_text_becomes_a_formula_a_control_code_or_html(grades):
    ad.save(grades, "g.csv")
    data = Path("g.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbfstudent,points,out_of,step_1") and "Zoë 王".encode() in data
    for delimiter in ",;\t":
        lines = csv.reader(io.StringIO(data.decode()), delimiter=delimiter)
        assert [cell for line in lines for cell in line if cell.lstrip(' "').startswith(tuple("=+-@"))] == []
    assert "[red]<b>" in repr(grades) and not {"\x1b", "\u202e"} & set(repr(grades))
    assert "<b>" not in grades._repr_html_() and "&amp;amp;" in grades._repr_html_()


def test_grades_come_back_from_their_files(grades, cli):
    ad.save(grades, "g.json")
    assert ad.load("g.json") == grades and repr(ad.load("g.json")) == repr(grades)
    ad.save(grades, "g.csv")
    loaded = ad.load("g.csv")
    assert isinstance(loaded, ad.Grades) and loaded.to_csv() == grades.to_csv()
    assert {"007", "=1+1", "'=1"} < set(loaded["student"])
    code, out, _ = cli("show g.csv --out g.svg")
    assert code == 0 and "8 of 8" in out and "spread of scores" in out and Path("g.svg").exists()
    code, out, _ = cli("mark quiz.toml class --json")
    assert code == 0 and json.loads(out) == grades.to_dict() and json.loads(out)["warnings"]


@pytest.mark.parametrize("students", [1, 200])
def test_the_report_counts_rightly_and_fits_the_screen(students):
    copy = copy_of(lesson_file())
    for number in range(students):
        choice = ["No", "Yes", "No", "0.50"][number % 4]
        hand_in(f"class/{number}.csv", record_text(copy, f"{number} {'long ' * 30}", choice, "0.5"))
    lines = repr(ad.mark("quiz.toml", "class")).splitlines()
    assert max(map(len, lines)) <= 80 and len(lines) <= 24
    words = [line.split()[:5] for line in lines]
    if students == 200:
        assert lines[1] == "Mean 1.5, median 1, lowest 1, highest 3, out of 3."
        assert [each[:2] for each in words[4:8]] == [["0", "0"], ["1", "150"], ["2", "0"], ["3", "50"]]
        assert words[-3:] == [["step", "1", "150", "of", "200"], ["100:", "No"], ["50:", "0.50"]]


def test_the_lab_is_loaded_only_for_marking():
    program = "import sys, adaptsim as ad; ad.mark, ad.Grades; sys.exit('adaptsim.lab' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], cwd=Path(ad.__file__).parents[1]).returncode == 0
