"""Files as platforms, students and spreadsheets leave them: every person gets one row."""

import csv
import io
import shutil
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from marking.classroom import QUIZ, copy_of, edited, hand_in, lesson_file, points, record_text
from support import DATA

import adaptsim as ad
from adaptsim.lab.marking.spoilt import is_form_of

pytestmark = pytest.mark.usefixtures("here")
OLD = (DATA / "version1" / "record.csv").read_text(encoding="utf-8")
SAKAI = "Submission attachment(s)"
BLACKBOARD = "HW_{}_attempt_2026-01-0{}-10-00-00_adaptsim-record"


@pytest.mark.parametrize(
    ("files", "names"),
    [
        (["ann", "bob", "bob (1)"], ["ann", "bob"]),
        (["adaptsim-record", "adaptsim-record (1)"], ["adaptsim-record", "adaptsim-record (1)"]),
        (["ann/adaptsim-record", "bob/adaptsim-record", "bob/adaptsim-record (1)"], ["ann", "bob"]),
        (["ann/x", "bob/first", "bob/final"], ["ann", "bob"]),
        (["ann/x", "bob/y", "bob/z", "cyd/x"], ["ann", "bob", "cyd"]),
        (["ann/week 3/x", "bob/week 3/x"], ["ann", "bob"]),
        (["monday/ann", "monday/bob", "friday/cyd"], ["ann", "bob", "cyd"]),
        (["monday/ann/record", "monday/bob/record", "friday/ann/record"], ["ann", "ann", "bob"]),
        (["unpacked/ann/record"], ["ann"]),
        (["all/record1", "all/record2"], ["record1", "record2"]),
        (
            [f"Doe, J(1)/{SAKAI}/a", f"Doe, J(1)/{SAKAI}/b", f"Doe, J(2)/{SAKAI}/a"],
            ["Doe, J(1)", "Doe, J(2)"],
        ),
        (["J_1_assignsubmission_file/a", "J_1_assignsubmission_file/b"], ["J_1_assignsubmission_file"]),
        (["j_11_5_adaptsim-record", "j_LATE_11_6_adaptsim-record-1"], ["j_11_5_adaptsim-record"]),
        ([BLACKBOARD.format("j", 1), BLACKBOARD.format("j", 2)], [BLACKBOARD.format("j", 1)]),
    ],
)
def test_a_record_without_a_name_goes_by_what_tells_students_apart(files, names):
    for file in files:
        hand_in(f"class/{file}.csv", OLD)
    shutil.make_archive("class", "zip", "class")
    for paths in ("class", "class/*", "class.zip"):
        grades = ad.mark("response", paths)
        assert list(grades["student"]) == names and set(grades["points"]) == {3}
        assert sum("is a duplicate" in each for each in grades.warnings) == len(files) - len(names)


def test_the_latest_record_counts_and_namesakes_in_two_folders_stay_apart():
    copy = copy_of(lesson_file())
    hand_in("class/a/z.csv", record_text(copy, "Ann Lee", "Yes", "0.5"))
    hand_in("class/a/a.csv", record_text(copy, "ann lee", "Yes", time=1.8e9))
    hand_in("class/b/a.csv", record_text(copy, "Bob", "Yes"))
    hand_in("class/c/a.csv", record_text(copy, "Bob", "No"))
    grades = ad.mark("quiz.toml", "class", "class/a/a.csv")
    assert [(row["file"], row["points"]) for row in grades] == [
        ("a/a.csv", 2),
        ("b/a.csv", 2),
        ("c/a.csv", 0),
    ]
    assert (
        grades.warnings[0]
        == "a/z.csv: It is a duplicate, or an earlier version. For ann lee, a/a.csv counts."
    )
    assert len(grades.warnings) == 3 and all("same name" in each for each in grades.warnings[1:])


def test_of_two_old_records_the_fuller_counts():
    hand_in("class/ann/a.csv", edited(OLD, 4, answers="", done="no"))
    hand_in("class/ann/bb.csv", OLD)
    hand_in("class/bob/a.csv", OLD)
    hand_in("class/cyd/a.csv", OLD)
    assert points(ad.mark("response", "class")) == {"ann": 3, "bob": 3, "cyd": 3}


def test_whatever_is_no_record_is_named_and_stops_nothing(cli):
    good = record_text(copy_of(lesson_file()), "Ann", "Yes", "0.5")
    hand_in("class/ann/r.csv", good)
    hand_in("class/cut/r.csv", good.replace("Ann", "Cut").partition("Where is")[0])
    bad = {
        "empty.csv": "",
        "other.csv": OLD,
        "a.pdf": b"%PDF\0\xff",
        "a.zip": "PK",
        "a.xlsx": b"PK\3\4",
        "x": "a,b",
    }
    bad["header.csv"] = good.partition("\n")[0]
    for name, content in bad.items():
        hand_in(f"class/bob/{name}", content)
    for clutter in ("__MACOSX/ann/._r.csv", "ann/._r.csv", ".DS_Store"):
        hand_in(f"class/{clutter}", b"\0\5")
    Path("class/cyd").mkdir()
    assert cli("mark quiz.toml class --out class/grades.csv")[0] == 0
    code, out, err = cli("mark quiz.toml class --out class/grades.csv --overwrite")
    assert code == 0 and points(ad.load("class/grades.csv")) == {"Ann": 3, "Cut": 2}
    assert all(f"warning: bob/{name}: " in err for name in bad) and "._" not in err and "MACOSX" not in err
    assert "cyd: This folder" in err and "grades.csv: It is a sheet" in err and "cut off" in err

    code, _, err = cli("mark quiz.toml class --out class/ann/r.csv --overwrite")
    assert code == 2 and "a student's record" in err and Path("class/ann/r.csv").read_text() == good


@pytest.mark.parametrize(
    ("paths", "advice"),
    [((), "No record"), (("nowhere",), "Check the name"), ((".",), "No record"), ((3,), "not the name")],
)
def test_nothing_to_mark_is_an_error(paths, advice):
    with pytest.raises(ad.InputError, match=advice):
        ad.mark("response", *paths)


def as_workbook(text):
    cell = '<c t="inlineStr"><is><t>{}</t></is></c>'
    rows = ["".join(cell.format(escape(each)) for each in cells) for cells in csv.reader(io.StringIO(text))]
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as book:
        book.writestr("xl/workbook.xml", '<w xmlns:r="r"><sheets><sheet name="A" r:id="1"/></sheets></w>')
        book.writestr("xl/_rels/workbook.xml.rels", '<l><r Id="1" Target="s.xml"/></l>')
        book.writestr("xl/s.xml", f"<w><sheetData><row>{'</row><row>'.join(rows)}</row></sheetData></w>")
    return data.getvalue()


def in_one_column(text):
    out = io.StringIO()
    csv.writer(out, delimiter=";").writerows(line.split(";") for line in text.splitlines())
    return out.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: edited(text, delimiter=";").encode("cp1252", "replace"),
        lambda text: edited(text, delimiter="\t").encode("utf-16"),
        lambda text: edited(text, 2, ";", answers="01. Feb"),
        lambda text: edited(text, 3, answers='Ça "va";\nbien').encode("utf-8-sig"),
        lambda text: text.encode().decode("cp1252", "replace"),
        lambda text: "sep=,\n" + text,
        as_workbook,
        in_one_column,
    ],
)
def test_a_record_that_a_spreadsheet_has_saved_gets_the_same_row(saved):
    lesson = lesson_file(QUIZ.replace("Quiz", "Schrödinger"))
    hand_in("r.csv", saved(record_text(copy_of(lesson), "Zoë Łoś", "Yes", "1/2", 'Ça "va"; bien')))
    grades = ad.mark("quiz.toml", "r.csv")
    assert list(grades[0].values())[:6] == ["Zoë Łoś", 3, 3, 2, 1, 'Ça "va"; bien'] and not grades.warnings


def test_a_spoilt_cell_is_told_from_an_edited_one():
    spoilt = {"1.2E+11": "123456789012", "7": "007", "280": "0.280", "3,00E-03": "3e-3", "2-Jan": "1/2"}
    spoilt |= {"1234567890123450": "1234567890123456", "#NAME?": "=a", "TRUE": "True", "??": "王伟"}
    changed = {"1.3E+11": "123456789012", "2.8": "0.28", "0.5": "1/3", "李娜": "王伟", "Anna": "Anne"}
    changed |= {"123456789010": "123456789012", "": "0.5"}
    assert [cell for cell, original in (spoilt | changed).items() if is_form_of(cell, original)] == [*spoilt]
