import json
import re

import make_example
import numpy as np
import pytest
from support import DATA, pull

import adaptsim as ad
from adaptsim.fitting.fit import EXAMPLE

ROWS = [line.split(",") for line in (DATA / "recordings" / "population.csv").read_text().split("\n")[1:61]]
EXPECTED = ad.fit(**dict(zip(("time", "stimulus", "activity"), np.array(ROWS, float).T, strict=True)))


def table(head, pattern, comma=False):
    body = "".join(pattern.format(*row, n=n) + "\n" for n, row in enumerate(ROWS))
    return head + (body.replace(".", ",") if comma else body)


PLAIN = table("time,stimulus,activity\n", "{0},{1},{2}")


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (table("", "{0} {1}   {2}"), ""),
        (table("", "{0} {1} {2}", comma=True), ""),
        (table("My FRET data\n\n", "{0}\t{1}\t{2}"), ""),
        (table("# made today\n# t[min] s a\n", "{0} {1} {2}"), "min"),
        (table("Time (s)  Stimulus (uM) Activity\n", "{0} {1} {2}"), "s"),
        (
            table("Versuch 3;;\nRate;2,5;\nZeit;Konzentration;Aktivität\ns;µM;\n", "{0};{1};{2}", comma=True),
            "s",
        ),
        (table("FRET,note,frame,MeAsp [uM],time_ms\n", '"{2}",fine,{n},{1},{0}'), "ms"),
        (table(",Time,L,Response\n", "{n},{0},{1},{2}") + ",,,\n# end", ""),
        (table("T (C),Elapsed,L,FRET ratio,Activity,activity_lo\n", "21,{0} s,{1} µM,0.6,{2}e2%,0.1"), "s"),
        (table("x;y;z\n", "{0}; {1}; {2};"), ""),
        (table("t,s,a\n", "{0},{1},{2}") + "150,,NaN\n152.5,150,#N/A\n155,150\n", ""),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_files_as_laboratories_save_them(here, text, unit, encoding):
    (here / "r.txt").write_bytes(text.encode(encoding))
    fit = ad.fit("r.txt", hill=6, a0=0.3, omega_m=0.03)  # only the reading matters, so nothing is sought
    assert fit.activity == pytest.approx(EXPECTED.activity, rel=1e-15) and fit.settings["time_unit"] == unit
    assert np.array_equal([fit.time, fit.s], [EXPECTED.time, EXPECTED.s])


def test_a_file_for_each_quantity_on_clocks_of_their_own(here):
    (here / "c.meas").write_text(table("time (s),activity (%)\n", "{0},{2}e2"))
    (here / "c.stim").write_text(
        f"time (min),stimulus\n0,110\n{8.75 / 60},150\n{63.75 / 60},110\n{118.75 / 60},150\n"
    )
    (here / "c.sd").write_text(table("", "{0} 3"))
    fit = ad.fit("c.meas", stimulus_file="c.stim", uncertainty_file=".sd")
    assert fit.hill.value == pytest.approx(EXPECTED.hill.value) and "list of changes" in fit.notes[-1]
    assert fit.settings["reduced_chi_squared"] == pytest.approx((fit.residual.value / 0.03) ** 2 * 60 / 57)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (table("time,stimulus,1,2\n", "{0},{1},{2},0.3"), ["1", "2"]),
        (table("t,s,cell A,sd,cell B,sd\n", "{0},{1},{2},0.1,0.3,0.2"), ["cell A", "cell B"]),
        (table("cell,t,s,a\n", "x,{0},{1},{2}") + table("", "y,{0},{1},0.3"), ["x", "y"]),
    ],
)
@pytest.mark.thorough_after(cases=1)
def test_several_cells_give_a_row_each(here, text, names):
    (here / "r.csv").write_text(text)
    cells = ad.fit("r.csv")
    assert list(cells["cell"]) == names and cells[0]["hill"] == pytest.approx(EXPECTED.hill.value, rel=1e-4)
    assert cells[1]["hill"] is None and "No response" in cells[1]["warnings"]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (PLAIN.replace("\n10,", "\n1,"), "", "line 6: the time goes backwards"),
        (PLAIN.replace("\n10,", "\n7.5,"), "", "line 6: the time 7.5 is there twice"),
        (PLAIN.replace("\n5,110", "\n5,0"), "", "line 4: the stimulus is 0.*--offset"),
        (PLAIN.replace("\n5,110", "\n5,high"), "", "Line 4: stimulus = 'high' is not a number"),
        (PLAIN.replace("\n0,", "\nabout 0,"), "", "Line 2: time = 'about 0'"),
        (PLAIN.replace("\n5,110,0.2959", "\n5,110,-999"), "", "line 4: .*far outside"),
        (PLAIN.replace("\n5,110,0.2959", "\n5,110,0,2959"), "", "Line 4 has 4 cells"),
        (table("t,s,a\n", "{0},{1},{2}e2"), "", "line .*typically"),
        (table("t,s,a,sd\n", "{0},{1},{2},0"), "", "line 2: .*--uncertainty-column none"),
        (table("", "{0},{1},{2},0.1"), "", "--stimulus-column"),
        (table("", "{0} {2}"), "", "--stimulus-file"),
        (table("", "9{n:03} {2}"), "--stimulus-file plain.csv", "line 2.*line 1.*do not overlap"),
        (PLAIN, "--activity-column activty", "Did you mean 'activity'"),
        (PLAIN, "--out r.csv --overwrite", "holds the data"),
        (PLAIN.replace("stimulus", "log10 stimulus"), "", "holds logarithms"),
        (table("t,s,a\n", "{0},{1} uM,{2}").replace("150 uM", "0.15 mM"), "", "Line 6.*in one unit"),
        (table("t,s,a\n", "{n}.5,{1},{2}", comma=True), "", "semicolons"),
        (table("t,s,a,a 2,SD\n", "{0},{1},{2},0.3,0.1"), "", "2 columns of activities.*--activity-column"),
        (PLAIN.replace("\n5,110,0.2959", "\n5,110,-1"), "", "line 4: .*marks a gap"),
        (PLAIN.replace("\n5,110", "\n5,-1"), "--offset 18", "line 4: .*marks a gap"),
        (PLAIN[:60], "", "8 or more"),
        ("", "", "no two columns"),
    ],
)
def test_what_is_ambiguous_gets_its_line_and_a_remedy(here, cli, text, flags, message):
    (here / "r.csv").write_text(text)
    (here / "plain.csv").write_text(PLAIN)
    code, out, err = cli(f"fit r.csv {flags}")
    assert (code, out, err.count("\n")) == (2, "", 1) and re.search(message, err), err


def test_a_label_holds_for_the_rows_below_it(here):
    rows = table("", ",{0},{1},{2}")
    (here / "r.csv").write_text(f"cell,t,s,a\nx{rows}y{rows}")
    cells = ad.fit("r.csv")
    assert list(cells["cell"]) == ["x", "y"] and list(cells["hill"]) == [EXPECTED.hill.value] * 2


def test_samples_that_another_file_does_not_cover_are_left_out_and_counted(here):
    (here / "c.meas").write_text(table("", "{0} {2}"))
    (here / "c.stim").write_text("\n".join(table("", "{0} {1}").splitlines()[:-3]))
    (here / "c.sd").write_text(table("", "{0} 0.03").replace("\n10 0.03", ""))
    fit = ad.fit("c.meas", stimulus_file=".stim", uncertainty_file=".sd")
    assert list(fit.time) == [time for time in EXPECTED.time[:-2] if time != 10]  # a row lasts one interval
    assert "stimulus were left out: 2." in fit.notes[1] and "uncertainty were left out: 1." in fit.notes[2]


def test_flags_name_the_columns(here, cli):
    (here / "r.dat").write_text(table("", "7 {2} {0} {1}"))
    found = json.loads(cli("fit r.dat --time-column 3 --stimulus-column 4 --activity-column 2 --json")[1])
    assert found["hill"] == EXPECTED.hill.to_dict()


@pytest.mark.thorough
def test_the_example_is_ours_and_goes_from_a_fit_to_the_same_cell(here, cli):
    made, shipped = (
        np.loadtxt(text.split("\n")[4:], delimiter=",")
        for text in (make_example.example(), EXAMPLE.read_text())
    )
    assert np.abs(made - shipped).max() < 0.03 and EXAMPLE.read_text().startswith(make_example.HEAD)
    code, out, _ = cli("fit --example --out f.json --out f.svg --out f.toml")
    assert code == 0 and all(
        text in out for text in ("synthetic", "k_B per s", "chemical cost", "residual", "midway")
    )
    saved, setup = ad.load("f.json"), ad.load("f.toml")
    assert pull(ad.Estimate(**saved["hill"]), 6) < 3 and setup.model.hill == pytest.approx(
        saved["hill"]["value"], rel=1e-3
    )
    assert list(setup.stimulus.activity) == saved["curves"]["activity"]
    assert ">data<" in (here / "f.svg").read_text(encoding="utf-8")
