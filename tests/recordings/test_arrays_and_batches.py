"""Times and tables of Python, binary files, and folders of recordings."""

import json
import zipfile
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from support import DATA

import adaptsim as ad
from adaptsim.base.sheet import Hints
from adaptsim.recordings.from_arrays import cells_of_arrays
from adaptsim.recordings.from_files import Sources, cells_of_files, cells_of_frame

CLEAN = np.loadtxt(DATA / "cases" / "recording_clean.csv", delimiter=",", skiprows=1)[:60]
T, S, A = CLEAN.T
LENGTHS = (1000 * T).astype("timedelta64[ms]")
START = datetime(2024, 3, 1, 23, 59, tzinfo=UTC)
EXPECTED = ad.fit(time=T, stimulus=S, activity=A)


class Frame:
    """As much of a DataFrame as pandas and polars share."""

    def __init__(self, **columns):
        self.columns = list(columns)
        self.data = columns

    def __getitem__(self, name):
        return self.data[name]


def assert_clean(cell):
    assert np.array_equal([cell.activity.time, cell.stimulus.value, cell.activity.value], CLEAN.T)


@pytest.mark.parametrize(
    "time",
    [
        LENGTHS,
        LENGTHS.astype("timedelta64[ns]"),
        np.datetime64("2024-03-01T23:59", "ns") + LENGTHS,
        [timedelta(seconds=t) for t in T],
        [(START + timedelta(seconds=t)).astimezone(timezone(timedelta(hours=int(t) % 3))) for t in T],
        [(START + timedelta(seconds=t)).time() for t in T],
    ],
    ids=["ms", "ns", "datetime64", "timedelta", "zones", "time"],
)
def test_dates_and_lengths_of_time_become_seconds(time):
    [of_arrays] = cells_of_arrays(time, S, A, None)
    [of_table] = cells_of_frame({"time": time, "stimulus": S, "activity": A}, Sources({}))
    for cell in (of_arrays, of_table):
        assert_clean(cell)
        assert cell.activity.time_unit == "s" and "60 rows, from 0 to 147.5 s" in cell.notes[0]


def test_a_frame_is_fitted_with_the_keywords_of_a_file():
    fit = ad.fit(Frame(when=LENGTHS, u=A, v=S), time_column="when", activity_column="u", stimulus_column=3)
    assert fit.hill == EXPECTED.hill and fit.settings["time_unit"] == "s"


def test_a_dict_may_hold_several_cells_and_what_matlab_adds():
    given = {
        "__header__": b"MAT",
        "t": T[:, None],
        "s": S[None],
        "activity": np.column_stack([A, A]),
        "sd": 0.1,
    }
    found = cells_of_frame(given, Sources({"uncertainty": "none"}))
    assert [cell.name for cell in found] == ["activity 1", "activity 2"]
    assert_clean(found[1])


def test_a_table_or_lengths_of_time_drive_a_course():
    options = {"walkers": 16, "seed": 1, "samples": 8}
    plain = ad.time_course(ad.Model(), ([0, 0.01, 0.03], [20, 60, 60]), **options)
    for given in (
        {"duration": [0.01, 0.02], "stimulus": [20, 60]},
        (np.array([0, 10, 30], "timedelta64[ms]"), [20, 60, 60]),
    ):
        course = ad.time_course(ad.Model(), given, **options)
        assert np.array_equal(course.mean_a.value, plain.mean_a.value) and "from 0 to 0.03" in course.notes[0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"time": T, "stimulus": S[1:], "activity": A}, "equal length"),
        ({"time": np.arange(60).astype("timedelta64[M]"), "stimulus": S, "activity": A}, "no fixed number"),
        ({}, "no column"),
        (T, "wrong type"),
    ],
)
def test_a_bad_table(given, message):
    with pytest.raises(ad.InputError, match=message):
        ad.fit(given)


def workbook(path):
    """A title sheet; then shared strings, a gap in the columns, times of day and percentages."""
    space = 'xmlns="urn:sheet" xmlns:r="urn:links"'
    rows = ['<row r="2"><c r="A2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c><c t="s"><v>2</v></c></row>']
    for t, s, a in CLEAN:
        time = f'<c s="1"><v>{(50_400 + t) / 86_400}</v></c>'
        rows.append(f'<row>{time}<c r="C9"><f>1+1</f><v>{s}</v></c><c s="2"><v>{a}</v></c></row>')
    names = "".join(f"<si><t>{name}</t></si>" for name in ("Time", "Ligand", "Activity (%)"))
    sheets = '<sheet name="About" r:id="a"/><sheet name="Data" r:id="b"/>'
    links = '<L Id="a" Target="a.xml"/><L Id="b" Target="/xl/b.xml"/>'
    styles = '<cellXfs><xf numFmtId="0"/><xf numFmtId="21"/><xf numFmtId="9"/></cellXfs>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/workbook.xml", f"<workbook {space}><sheets>{sheets}</sheets></workbook>")
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Links>{links}</Links>")
        archive.writestr("xl/sharedStrings.xml", f"<sst {space}>{names}</sst>")
        archive.writestr("xl/styles.xml", f"<styles {space}>{styles}</styles>")
        archive.writestr("xl/a.xml", f"<sheet {space}><sheetData/></sheet>")
        archive.writestr("xl/b.xml", f"<sheet {space}><sheetData>{''.join(rows)}</sheetData></sheet>")


def test_a_workbook_is_read(here):
    workbook("r.xlsx")
    [cell] = cells_of_files(["r.xlsx"], Sources({}))
    assert list(cell.activity.time) == list(T) and cell.activity.value == pytest.approx(A, rel=1e-14)
    assert list(cell.stimulus.value) == list(S) and "sheet 'Data', of 2" in cell.notes[0]
    assert cell.activity.place(0) == "r.xlsx, line 3"
    with pytest.raises(ad.InputError, match="Did you mean 'Data'"):
        cells_of_files(["r.xlsx"], Sources({}, hints=Hints(worksheet="Date")))


def test_the_files_of_numpy_are_read(here):
    np.save("tall.npy", CLEAN)
    np.save("wide.npy", CLEAN.T)
    np.save("named.npy", np.rec.fromarrays([A, T, S], names="activity,time,stimulus"))
    np.savez_compressed("several.npz", activity=A, stimulus=S, time=LENGTHS)
    found = cells_of_files(["."], Sources({}))
    assert len(found) == 4
    for cell in found:
        assert_clean(cell)


def test_other_binary_files_get_advice_that_fits(here):
    (here / "r.mat").write_bytes(b"MATLAB 5.0 MAT-file" + bytes(200))
    (here / "r.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(200))
    np.save("r.npy", np.array([{"time": 1}]))
    workbook("r.xlsx")
    (here / "r.xlsx").write_bytes((here / "r.xlsx").read_bytes()[:900])
    for ending, advice in {
        "mat": "writematrix",
        "xls": "as .xlsx",
        "npy": "not safe",
        "xlsx": "damaged",
    }.items():
        with pytest.raises(ad.InputError, match=advice):
            ad.fit(f"r.{ending}")


@pytest.fixture
def folders(here):
    (here / "act").mkdir()
    (here / "stim").mkdir()
    for number, name in ((2, "cell2.txt"), (10, "Cell_010_stim.txt")):
        np.savetxt(f"act/cell{number}.csv", np.column_stack([T, A]), delimiter=",")
        np.savetxt(f"stim/{name}", np.column_stack([T, number * S]))
    return here


def test_sibling_folders_are_paired_by_name(folders):
    found = cells_of_files(["act"], Sources({}, "stim"))
    assert [(cell.name, cell.stimulus.value[0]) for cell in found] == [
        ("cell2.csv", 220),
        ("cell10.csv", 1100),
    ]


def test_a_missing_or_doubled_partner_is_named(folders):
    (folders / "stim" / "cell2.bak").write_text("")
    with pytest.raises(ad.InputError, match=r"Both .*cell2\.bak and .*cell2\.txt"):
        ad.fit("act", stimulus_file="stim")
    assert len(cells_of_files(["act"], Sources({}, "stim/*.txt"))) == 2
    (folders / "stim" / "Cell_010_stim.txt").unlink()
    with pytest.raises(ad.InputError, match=r"no stimulus for act.cell10\.csv"):
        ad.fit("act", stimulus_file="stim")


def test_a_batch_says_what_it_took_and_its_pictures_name_the_cells(folders, cli):
    code, out, _ = cli("fit act --stimulus-file stim --out cells.svg --out cells.json")
    picture = (folders / "cells.svg").read_text(encoding="utf-8")
    assert code == 0 and all("2 = cell10.csv" in text for text in (out, picture)) and "60 rows" in out
    assert (
        "stim/Cell_010_stim.txt: time"
        in json.loads((folders / "cells.json").read_text())["rows"][1]["reading"]
    )
    assert "holds the data" in cli("fit act --stimulus-file stim --out act/cell2.csv --overwrite")[2]
