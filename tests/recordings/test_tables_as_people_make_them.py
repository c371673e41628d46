"""Each table gives what the clean one gives, or a message with the flag that settles it."""

import json
import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from support import DATA

import adaptsim as ad
from adaptsim.base.sheet import Hints
from adaptsim.recordings.from_files import Sources, cells_of_files
from adaptsim.recordings.stimulus import read_recording

CASES = DATA / "cases"
CLEAN = np.loadtxt(CASES / "recording_clean.csv", delimiter=",", skiprows=1)
STEPS = (0, 1, 3), (20, 60, 20)
HELD = (0, 1, 3, 4), (20, 60, 20, 20)


def stimulus(here, text, columns=(), **hints):
    (here / "s.csv").write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
    return read_recording("s.csv", dict(columns), Hints(**hints))


def cells(here, text):
    (here / "r.csv").write_text(text, encoding="utf-8")
    return cells_of_files(["r.csv"], Sources({}))


def table(head, pattern, start=datetime(2024, 3, 1, 23, 58)):
    rows = [
        pattern.format(t=f"{t:g}", s=f"{s:g}", a=a, n=n, m=n + 1, at=start + timedelta(seconds=t))
        for n, (t, s, a) in enumerate(CLEAN)
    ]
    return head + "\n".join(rows) + "\n"


def turned(labels, delimiter=","):
    rows = [delimiter.join([*label, *map(str, row)]) for label, row in zip(labels, CLEAN.T, strict=True)]
    return "\n".join(rows) + "\n"


def assert_clean(cell):
    assert np.array_equal(
        np.column_stack([cell.activity.time, cell.stimulus.value, cell.activity.value]), CLEAN
    )


PLAIN = table("time,stimulus,activity\n", "{t},{s},{a}")


@pytest.mark.parametrize(
    ("name", "time", "s"),
    [
        ("in_rows.csv", (0, 1, 2), (20, 60, 60)),
        ("r_row_names.txt", (0, 1, 2, 3), (20, 60, 60, 20)),
        ("numbered_steps.csv", *STEPS),
        ("durations.csv", *HELD),
        ("dot_thousands.csv", (0, 1, 2, 3), (500, 2000, 2000, 500)),
    ],
)
def test_the_cases_of_stimuli(name, time, s):
    found = read_recording(CASES / f"stimulus_{name}", {}, Hints())
    assert (found.time, found.s) == (time, s)


@pytest.mark.parametrize("name", ["stray_quote.csv", "clock_times.csv", "in_rows.csv", "r_row_names.txt"])
def test_the_cases_of_recordings(name):
    [cell] = cells_of_files([CASES / f"recording_{name}"], Sources({}))
    assert_clean(cell)
    assert "120 rows, from 0 to 297.5" in cell.notes[0]


def test_the_cases_of_thousands_and_of_a_label_with_a_hash():
    fit = ad.fit(CASES / "recording_dot_thousands.csv")
    assert fit.adaptation_time.value == pytest.approx(13_300, rel=0.01) and "read as 2500" in fit.notes[0]
    found = cells_of_files([CASES / "recording_hash_label.csv"], Sources({}))
    assert "#2" in [cell.name for cell in found] and {len(cell.activity.time) for cell in found} == {60}


@pytest.mark.parametrize(
    "text",
    [
        "0,1,3 / 20,60,20",
        "Protocol 7 / Time,s,0,1,3 / Ligand,uM,20,60,20",
        "Conc (uM);20;60;20 / Time (s);0;1;3",
        "x 0 1 3 / y 20 60 20",
        "Step,1,2,3 / Start,0,1,3 / Conc,20,60,20",
        ",0,1,2 / time,0,1,3 / stimulus,20,60,20",
        '"V1" "V2" "V3" / "t" 0 1 3 / "conc" 20 60 20',
        ",x,y / 0,0,20 / 1,1,60 / 2,3,20",
        ",t,level / 4,0,20 / 7,1,60 / 9,3,20",
        ",0,1 / 0,0,20 / 1,1,60 / 2,3,20",
        "0,1 / 0.0,20.0 / 1.0,60.0 / 3.0,20.0",
        '"","t","level" / "1",0,20 / "2",1,60 / "3",3,20',
        '"u" "v" / "4" 0 20 / "7" 1 60 / "9" 3 20',
        "t,conc / 1,0,20 / 2,1,60 / 3,3,20",
        "t conc / rest 0 20 / high 1 60 / back 3 20",
        "1 0 20 / 2 1 60 / 3 3 20",
        "0 0 20 / 1 1 60 / 2 3 20",
        "#,onset_s,level / #1,0,20 / #2,1,60 / #3,3,20",
        "ID,From,Level / 1,0,20 / 2,1,60 / 3,3,20",
        "Step,Time,Conc / 1,0,20 / 2,1,60 / wash,3,20",
        "start,0,20 / step,1,60 / max,3,20",
        "step 1\t0\t20 / step 2\t1\t60 / step 3\t3\t20",
        "Rate,2.5 / Gain,4 / name,t,s / a,0,20 / b,1,60 / c,3,20",
        "t,s / 0,20,rest / 1,60 / 3,20",
        "t,s / # remember: rinse, wait / 0,20  # rest / #0.5,99 / 1,60 / 3,20 // done",
        "t,s / 0,20 / 1,60 / 3,20 / Mean,33.3 / Exported by Ann",
        "t,s / 0,20 / t,s / 1,60 / 3,20",
        '"t,s" / "0,20" / "1,60" / "3,20"',
        't,s,note / 0,20,"one / 1,60, / 3,20,two"',
        't,s,note / 0,20,"one / two" / 1,60,5" dish / "3,20,',
        "| t | s | / |---|---| / | 0 | 20 | / | 1 | 60 | / | 3 | 20 |",
        "0 s 20 uM / 1 s 60 uM / 3 s 20 uM",
        "0:00,20 / 0:01,60 / 0:03,20",
        "Time (mm:ss),s / 00:00,20 / 00:01,60 / 00:03,20",
        "0 days 00:00:00,20 / 0 days 00:00:01,60 / 0 days 00:00:03,20",
        "11:59:59 PM 20 / 12:00:00 AM 60 / 12:00:02 AM 20",
        "Date,Time,L / 31/12/2023,23:59:59,20 / 01/01/2024,00:00:00,60 / ,00:00:02,20",
        "2024-03-31T01:59:59+01:00,20 / 2024-03-31T03:00:00+02:00,60 / 2024-03-31T01:00:02Z,20",
        "29-Feb-2024 23:59:59,20 / 01-Mar-2024 00:00:00,60 / 01-Mar-2024 00:00:02,20",
        "14:00:07,0,20 / 14:00:09,1,60 / 14:00:10,3,20",
        "time,s / 20240301135959,20 / 20240301140000,60 / 20240301140002,20",
        "Timestamp,s / 45352.5,20 / 45352.5000115741,60 / 45352.5000347222,20",
        "2024-03-01,14:00 / t,s / 0,20 / 1,60 / 3,20",
        "Window,1,2,3,4,5,6,7 / t,s / 0,20 / 1,60 / 3,20",
        "time,14:00:00,14:00:01,14:00:03 / stimulus,20,60,20",
    ],
)
def test_a_protocol(here, text):
    found = stimulus(here, text)
    assert (found.time, found.s) == STEPS


@pytest.mark.parametrize(
    "text",
    [
        "Conc,duration_s / 20,1 / 60,2 / 20,1",
        "Phase;Dauer;Konzentration / a;0:01;20 / b;0:02;60 / c;0:01;20 / Summe;0:04;",
        "Duration,1,2,1 / Level,20,60,20",
        "Start,End,Conc / 0,1,20 / 1,3,60 / 3,4,20",
        "Start (s),Duration (ms),Conc / 0,1000,20 / 1,2000,60 / 3,1000,20",
        "End time,Conc / 1,20 / 3,60 / 4,20",
        "from,to,L / 23:59:59,00:00:00,20 / 00:00:00,00:00:02,60 / 00:00:02,00:00:03,20",
    ],
)
def test_a_protocol_that_says_when_it_ends(here, text):
    found = stimulus(here, text)
    assert (found.time, found.s) == HELD and "3 rows, from 0 to 4" in found.reading


@pytest.mark.parametrize(
    ("text", "s"),
    [
        ("0;500 nM / 1;2.000 nM", (500, 2000)),
        ("0;1.500 / 1;2.000.000", (1500, 2e6)),
        ("0;1.500,125 / 1;2.000", (1500.125, 2000)),
        ('0,500 / 1,"2,000"', (500, 2000)),
        ("0;1'500.5 / 1;2'000", (1500.5, 2000)),
        ("0;1\u202f500,5 / 1;2 000", (1500.5, 2000)),
        ("0 500 / 1 2\xa0000", (500, 2000)),
        ("t;s;pH / 0;1.500;7,2 / 1;2.125;7,2", (1500, 2125)),
        ("0,500 / 1,2.000", (500, 2)),
        ("0.000;1.500 / 1.000;2.000", (1.5, 2)),
        ("1.000\t1.500 / 2.000\t2.000", (1.5, 2)),
    ],
)
def test_marks_of_thousands_and_decimals(here, text, s):
    assert stimulus(here, text).s == s


@pytest.mark.parametrize(
    ("text", "message", "remedy", "time", "s"),
    [
        ("0;1.500 / 1;2.125", "Line 1.*ambiguous.*--decimal-mark", {"decimal_mark": "comma"}, 1, 2125),
        ("0\t500 / 1\t2.000", "Line 2.*ambiguous", {"decimal_mark": "point"}, 1, 2),
        ("0;500 / 1;2,000", "Line 2.*ambiguous", {"decimal_mark": "point"}, 1, 2000),
        ("t,s / 0,20,5 / 2,60,5", "semicolons.*--decimal-mark", {"decimal_mark": "point"}, 2, 5),
        ("14:00,20 / 14:05,60", "--time-format", {"time_format": "hh:mm"}, 300, 60),
        ("1/2/2024 9:00,2 / 1/4/2024 9:00,6", "day-first", {"time_format": "month-first"}, 172_800, 6),
        ("Step,Conc / 1,20 / 2,60", "--time-column", {"columns": {"time": "step"}}, 2, 60),
        ("1,1,20 / 2,2,60 / 3,1,30", "--duration-column", {"columns": {"duration": 2, "stimulus": 3}}, 4, 30),
        ("t,s / 5,20 / 5,60", "--duration-column", {"columns": {"duration": "t"}}, 10, 60),
        ("start,end,s / 0,1,20 / 5,6,60", "Line 2 ends at 1.*--time-column", {"columns": {"time": 1}}, 5, 60),
        ("s,20,60,30 / u,0,1,2", "", {"along": "rows"}, 2, 30),
    ],
)
def test_what_is_ambiguous_is_refused_and_a_flag_settles_it(here, text, message, remedy, time, s):
    if message:
        with pytest.raises(ad.InputError, match=message):
            stimulus(here, text)
    if text.startswith("t,s / 0,20,5"):
        remedy = {**remedy, "columns": {"stimulus": 3}}
    found = stimulus(here, text, **remedy)
    assert (found.time[-1], found.s[-1]) == (time, s)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,s,unit / 0,20,uM / 1,2,mM", "Line 3.*one unit"),
        ("Time,0,1,2 / Stimulus,20,high,60", "Column 3: Stimulus = 'high'"),
        ("Time,0,2,1 / Stimulus,20,60,60", "column 4: the time goes backwards"),
        ("duration,s / 1,20 / ,60 / 1,20", "Line 3: the duration is missing"),
        ("14:00:00,20 / 14:00:05,60 / 7,20", "Line 3: '7' is no clock time"),
        ("t,s / 0,500 / 1,2,000 / 2,2,500", "Line 3 has a cell too many"),
        ("Step,Time,Conc / 1,10,20 / 2,10,60 / 3,20,20", "--duration-column"),
        ("14:00:00,20 / 04:00:05,60", "goes backwards"),
        ("2024-02-30 14:00,20 / 2024-03-01 14:00,60", "no such date"),
    ],
)
def test_a_fault_is_named_with_its_place(here, text, message):
    with pytest.raises(ad.InputError, match=message):
        stimulus(here, text)


@pytest.mark.parametrize(
    "text",
    [
        turned([[], [], []], " "),
        turned([["Time", "s"], ["MeAsp", "uM"], ["FRET", ""]], "\t"),
        table("", "{m},{t},{s},{a}"),
        table(",x,y,z\n", "{n},{t},{s},{a}"),
        table("Step,Time,L,Wt\n", "{m},{t},{s},{a}"),
        table("Timestamp,stimulus,activity\n", "{at},{s},{a}"),
        table("Timestamp stimulus activity\n", "{at} {s} {a}"),
        table("", "{at:%d.%m.%Y};{at:%H:%M:%S,%f};{s};{a}".replace(",%f", ".%f")),
        table("Date,Time,s,a\n", "{at:%m/%d/%y},{at:%I:%M:%S.%f %p},{s},{a}"),
        table("Clock,Elapsed,s,a\n", "{at:%H:%M},{t},{s},{a}"),
        table("time,duration,s,a\n", "{t},0.1,{s},{a}"),
        table("duration,s,a\n", "2.5,{s},{a}"),
    ],
    ids=lambda text: text[:40],
)
def test_a_recording(here, text):
    [cell] = cells(here, text)
    assert_clean(cell)


@pytest.mark.parametrize("header", ["", "t s / "])
@pytest.mark.parametrize("third", ["0.3", "34"])
def test_a_step_at_whole_times_is_not_taken_for_an_index_and_times(here, header, third):
    found = stimulus(here, f"{header}0 20 {third} / 1 60 {third} / 2 60 {third} / 3 60 {third}")
    assert (found.time, found.s) == ((0, 1, 2, 3), (20, 60, 60, 60))


def test_every_row_that_is_left_out_is_counted_with_its_reason(here):
    lines = PLAIN.splitlines()
    lines[3:3] = ["#5,110,0.9", "% 6,110,0.9", "# a remark", lines[0], "NaN,NaN,NaN"]
    [cell] = cells(here, "\n".join([*lines, "Mean,130,0.3", "SD,20,0.1"]))
    assert np.count_nonzero(~np.isnan(cell.activity.time)) == 120
    for words in (
        "comments.*: 2 rows .lines 4, 5",
        "header: 1 row .line 7",
        "summary: 2 rows",
        "a time: 1 row",
    ):
        assert re.search(words, cell.notes[0])


def test_a_mark_belongs_to_a_label_unless_it_comments_out_a_known_one(here):
    text = table("cell,t,s,a\n", "x,{t},{s},{a}") + "#x,300,110,0.3\n"
    found = cells(here, text + table("", "%b,{t},{s},{a}") + table("", "mean,{t},{s},{a}"))
    assert [cell.name for cell in found] == ["x", "%b", "mean"] and "1 row (line 122)" in found[0].notes[0]
    for cell in found:
        assert_clean(cell)


def test_a_last_cell_with_a_name_among_numbered_ones_is_no_footer(here):
    found = cells(here, table("cell,t,s,a\n", "1,{t},{s},{a}") + table("", "control,{t},{s},{a}"))
    assert [len(cell.activity.time) for cell in found] == [120, 120]


def test_two_files_with_clock_times_share_their_clock(here):
    (here / "a.csv").write_text(table("time,activity\n", "{at},{a}"))
    (here / "s.csv").write_text("time,stimulus\n23:57:00,110\n00:00:30,150\n")
    [cell] = cells_of_files(["a.csv"], Sources({}, "s.csv"))
    assert list(cell.stimulus.time) == [-60, 150]


@pytest.mark.parametrize("command", ["run --walkers 16", "solve --resolution 0.5"])
def test_a_course_says_what_it_took_also_in_its_json(here, cli, command):
    (here / "s.csv").write_text("n;lasts;level\n1;0.010;1.000\n2;0.020;2.000\n".replace("0.0", "0,0"))
    code, out, _ = cli(f"{command} --stimulus-file s.csv --duration-column lasts --decimal-mark , --json")
    said = "s.csv: duration from lasts, stimulus from level; 2 rows, from 0 to 0.03. Not used: n."
    assert code == 0 and json.loads(out)["notes"][0] == said
    assert json.loads(out)["settings"]["recording"]["s"] == [1000, 2000, 2000]


def test_our_own_table_keeps_its_rows_after_a_stray_quote_and_says_what_it_lost(here, cli):
    rows = ['1,0.5,1,"odd', "2,0.4,1,", '3,0.3,1,"so, so"', "4,0."]
    (here / "t.csv").write_text("\n".join(["s,mean_a,format_version,remark", *rows]))
    code, out, err = cli("show t.csv --json")
    assert code == 0 and json.loads(out)["notes"] == ["t.csv: 3 rows and 4 columns, s from 1 to 3."]
    assert "quote in line 2" in err and "Line 5 was left out" in err
