"""Headers of several rows, units, labels, and cells with a time or a stimulus of their own."""

import numpy as np
import pytest
from support import DATA

import adaptsim as ad
from adaptsim.base.checks import InputError
from adaptsim.base.sheet import Hints
from adaptsim.recordings.from_files import Sources, cells_of_files, cells_of_frame
from adaptsim.recordings.stimulus import read_recording
from adaptsim.results.rows import Rows
from adaptsim.results.table_charts import named_chart

TIME = [0, 30, 60, 90]
S = [110, 150, 150, 110]
A = [0.3, 0.1, 0.2, 0.5]


def write(here, text, name="r.csv"):
    (here / name).write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
    return name


def table(head, *columns):
    return "\n".join([head, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def cells(here, text, stimulus_file=None, **columns):
    return cells_of_files([write(here, text)], Sources(columns, stimulus_file))


def read(cell):
    return [list(cell.activity.time), list(cell.stimulus.value), list(cell.activity.value)]


@pytest.mark.parametrize(
    ("head", "unit"),
    [
        ("Time,Activity,Stimulus / ms,,uM / ,WT,pump 1", "ms"),
        ("Time,Activity,Stimulus / min,a.u.,uM / elapsed,cell 1,MeAsp", "min"),
        ("Time,Activity,Stimulus / elapsed,WT,pump / s,,uM", "s"),
        ("Time,Activity,Stimulus / ms,, / ,WT,", "ms"),
        ("Time,Activity,Stimulus / ,, / ,WT,pump", ""),
        ("Zeit,Aktivität,Stimulus / Minuten,,µM / ,WT,Pumpe / ,Tag 1,links", "min"),
        ("X_Dimension,Time,Time / ***End***,, / X_Value,Activity,Stimulus", ""),
        ("Temps (heures),Activité,Concentration", "h"),
        ("Time (seconds since start),Activity,Stimulus", "s"),
        ("foo (s),bar,baz (mM)", "s"),
    ],
)
def test_names_and_units_are_found_in_any_header(here, head, unit):
    [cell] = cells(here, table(head, TIME, A, S))
    assert read(cell) == [TIME, S, A] and cell.activity.time_unit == unit


def test_comments_tell_namesakes_apart_and_units_above_them_count(here):
    head = "Time,Stimulus,Activity,Activity / s,uM,%,% / ,MeAsp,WT,mutant"
    found = cells(here, table(head, TIME, S, [30, 10, 20, 50], [30, 10, 20, 50]))
    assert [cell.name for cell in found] == ["Activity WT", "Activity mutant"]
    assert read(found[1]) == [TIME, S, A]
    with pytest.raises(InputError, match="logarithms"):
        cells(here, table("Time,Stimulus,Activity / s,log uM, / ,MeAsp,WT", TIME, S, A))


SLOW = [0, 60, 120, 180]
STRONG = [1, 9, 9, 1]


@pytest.mark.parametrize(
    ("text", "choices", "second"),
    [
        (table("t,s 1,a 1,s 2,a 2", TIME, S, A, STRONG, A), {}, [TIME, STRONG, A]),
        (table("t,s 2,s 1,a 1,a 2", TIME, STRONG, S, A, A), {}, [TIME, STRONG, A]),
        (table("t,a,s,a,s", TIME, A, S, A, STRONG), {}, [TIME, STRONG, A]),
        (table("time 1,s,a 1,time 2,a 2", TIME, S, A, SLOW, A), {}, [SLOW, S, A]),
        (table("t,s,WT,t,s,mutant", TIME, S, A, SLOW, STRONG, A), {}, [SLOW, STRONG, A]),
        (table("t,p,q,a 1,a 2", TIME, STRONG, S, A, A), {"stimulus": "q,p"}, [TIME, STRONG, A]),
    ],
)
def test_each_cell_gets_its_own_time_and_stimulus(here, text, choices, second):
    found = cells(here, text, **choices)
    assert [read(cell) for cell in found] == [[TIME, S, A], second]
    assert list(found[1].stimulus.time) == second[0] and "Paired" in found[1].notes[0]


def test_pairs_in_a_file_of_stimuli_and_a_stimulus_with_its_own_times(here):
    stimuli = write(here, table("t,stimulus B,stimulus A", TIME, STRONG, S), "s.csv")
    found = cells(here, table("t,activity A,activity B", TIME, A, A), stimuli)
    assert [list(cell.stimulus.value) for cell in found] == [S, STRONG]
    [cell] = cells(here, table("time (min),stimulus,time (s),activity", [0, 1, 2, 3], S, TIME, A))
    assert list(cell.stimulus.time) == SLOW and list(cell.activity.time) == TIME


def test_columns_that_cannot_be_paired_are_refused_and_those_not_used_are_named(here):
    text = table("t,serine,MeAsp,a 1,a 2", TIME, S, STRONG, A, A)
    with pytest.raises(InputError, match=r"--stimulus-column.*give as many"):
        cells(here, text)
    assert "Not used: MeAsp." in cells(here, text, stimulus="serine")[0].notes[0]


@pytest.mark.parametrize(
    ("head", "times"),
    [
        ("Time (hhmmss)", [135930, 140000, 140030, 140100]),
        ("time_hhmmss", [235930, 0, 30, 100]),
        ("Time (mm.ss)", ["0.00", "0.30", "1.00", "1.3"]),
        ("time", ["12:59:00", "12:59:30", "01:00:00", "01:00:30"]),
        ("time", [45352.5 + time / 86400 for time in TIME]),
        ("datenum", [739312.5 + time / 86400 for time in TIME]),
        ("time (days)", [time / 86400 for time in TIME]),
    ],
)
def test_clocks_and_days_become_seconds(here, head, times):
    [cell] = cells(here, table(f"{head},stimulus,activity", times, S, A))
    assert read(cell) == [TIME, S, A] and cell.activity.time_unit == "s"


@pytest.mark.parametrize(
    ("head", "times", "note"),
    [
        ("time", [time / 86400 for time in TIME], "may be days"),
        ("time (ticks)", TIME, "'ticks' is no known unit"),
        ("time (1/100 s)", TIME, "is no known unit"),
    ],
)
def test_a_doubtful_unit_gets_a_note(here, head, times, note):
    [cell] = cells(here, table(f"{head},stimulus,activity", times, S, A))
    assert note in cell.notes[0] and list(cell.activity.time) == times


@pytest.mark.parametrize(
    "labels", [["m:1", "m:2", "m:3", "m:4"], ["off", "on", "on", "off"], ["", "add", "", ""]]
)
def test_labels_through_which_time_runs_on_are_no_cells(here, labels):
    text = table("Time,Stimulus,Activity,Label", TIME, S, A, labels)
    [cell] = cells(here, text)
    assert read(cell) == [TIME, S, A] and "not taken for cells" in cell.notes[0]
    with pytest.raises(InputError, match="--cell-column none"):
        ad.fit("r.csv", cell_column="Label")


@pytest.mark.parametrize("times", [[0, 1, 0, 1], [0, 0, 1, 1]])
def test_labels_under_which_time_repeats_are_cells(here, times):
    labels = "xxyy" if times[1] else "xyxy"
    assert [cell.name for cell in cells(here, table("t,s,a,Label", times, S, A, labels))] == ["x", "y"]


@pytest.mark.parametrize(
    ("text", "time", "note"),
    [
        ("110 uM, 10 s / 150 uM, 55 s", (10, 55), "beginnings"),
        ("uM,s / 110,10 / 150,55", (10, 55), "beginnings"),
        ("Step time (s),Concentration / 10,110 / 55,150", (10, 55), "beginnings"),
        ("Time (h),Conc / 0:00,110 / 0:30,150", (0, 1800), "hours and minutes"),
    ],
)
def test_the_units_of_a_protocol_count(here, text, time, note):
    recording = read_recording(write(here, text), {}, Hints())
    assert (tuple(recording.time), tuple(recording.s)) == (time, (110, 150)) and note in recording.reading


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("On (s),Off (s),Conc / 10,65,150 / 120,175,150", "a row for each pause"),
        ("Open (s),Shut (s),Conc / 10,65,150 / 120,175,150", "--time-column"),
        ("Time (mm.ss),Conc / 0.00,110 / 0.75,150", "Line 3.*no time in mm.ss"),
        ("Time (hh:mm:ss),Conc / 0,110 / 0.25,150", "plain numbers"),
        ("Duration,Conc / 30 s,110 / 2 min,150", "'2 min' has another unit"),
    ],
)
def test_a_protocol_that_cannot_be_read_says_why(here, text, message):
    with pytest.raises(InputError, match=message):
        read_recording(write(here, text), {}, Hints())


def test_the_tables_of_pandas(here):
    columns = {"time": TIME, "stimulus": S, "activity": A}
    by_row = {name: dict(enumerate(values)) for name, values in columns.items()}
    by_time = {
        name: dict(zip(np.array(TIME, float), columns[name], strict=True))
        for name in ("activity", "stimulus")
    }
    for frame in (by_row, by_time):
        [cell] = cells_of_frame(frame, Sources({}))
        assert read(cell) == [TIME, S, A]
    rows = [list(range(0, 360, 30)), S * 3, A * 3]
    lines = [
        ",".join(map(str, [label, *row]))
        for label, row in zip(["", 0, 1, 2], [range(12), *rows], strict=True)
    ]
    [cell] = cells(here, "\n".join(lines))
    assert read(cell) == rows


def test_a_cell_that_cannot_swim_is_not_sent_swimming(here, cli):
    time, s, activity = np.loadtxt(DATA / "cases/recording_clean.csv", delimiter=",", skiprows=1).T
    write(here, table("time,stimulus,activity", time / 86400, s, activity))
    assert not ad.fit("r.csv").swimming
    code, _, said = cli("fit r.csv --out cell.toml")
    assert code == 0 and "Open it with" in said and "Let it swim" not in said


@pytest.mark.parametrize("pattern", ["cell{}_activity.csv", "2024_wild_type_cell{}_activity.csv"])
def test_a_legend_keeps_the_part_in_which_names_differ(pattern):
    names = [pattern.format(number) for number in (1, 11)]
    chart = named_chart(Rows(["hill"], [{"hill": 5.0}, {"hill": 6.0}]), "hill", "cell", names)
    assert [series.label for series in chart.series] == ["1 = cell1", "2 = cell11"]


def test_an_unlabelled_total_of_the_durations_is_not_taken_for_a_step(here):
    steps = "Duration,Concentration\n10,110\n55,150\n60,110\n125,"
    (here / "total.csv").write_text(steps, encoding="utf-8")
    with pytest.raises(ad.InputError, match="Line 5 .*has no stimulus.*total"):
        read_recording("total.csv", {}, Hints())
    (here / "step.csv").write_text(steps + "90", encoding="utf-8")
    assert read_recording("step.csv", {}, Hints()).time[-1] == 250


@pytest.mark.parametrize(
    ("units", "unit", "last"),
    [("mmss,uM,", "s", 90), ("Std.,,", "h", 130), ("ticks,uM,", "ticks", 130), ("ms,pump,WT", "ms", 130)],
)
def test_one_known_unit_or_clock_format_shows_the_row_of_units(here, units, unit, last):
    (cell,) = cells(here, table(f"Time,Stimulus,Activity / {units}", [0, 30, 100, 130], S, A))
    assert (cell.activity.time_unit, cell.activity.time[-1]) == (unit, last)


def test_a_row_of_the_header_that_gave_no_units_is_named(here):
    (cell,) = cells(here, table("Time,Stimulus,Activity / ticks,drops,", TIME, S, A))
    assert "comments in the header: line 2." in cell.notes[0]


@pytest.mark.parametrize("last", ["Total time,120,", "Gesamtdauer,120,400", ",120,400", "Run total,2,"])
def test_a_total_is_no_step(here, last):
    steps = "Step,Duration,Conc / 1,30,100 / 2,60,200 / 3,30,100 / "
    with pytest.raises(InputError, match="Line 5 seems to be no step"):
        read_recording(write(here, steps + last), {}, Hints())
    assert "from 0 to 240" in read_recording(write(here, steps + "4,120,100"), {}, Hints()).reading


def test_a_clocks_digits_without_a_format_are_refused_with_remedies_that_work(here):
    seconds = list(range(0, 200, 5))
    digits = [140000 + 100 * (each // 60) + each % 60 for each in seconds]
    name = write(here, table("Time,Stimulus", digits, S * 10))
    with pytest.raises(InputError, match=r"\(hhmmss\).*--time-format hhmmss"):
        read_recording(name, {}, Hints())
    assert "from 0 to 195 s" in read_recording(name, {}, Hints.checked(None, None, "hhmmss", None)).reading
    for head, span in [("Time (hhmmss)", "from 0 to 195 s"), ("Time (s)", "from 140000 to 140315 s")]:
        name = write(here, table(f"{head},Stimulus", digits, S * 10))
        assert span in read_recording(name, {}, Hints()).reading


@pytest.mark.parametrize(
    ("head", "times", "remedy"),
    [
        ("Time", [101500, 101530, 101600, 101630], "--time-format hhmmss"),
        ("Time", [91500, 91745, 92000, 93000], "--time-format hhmmss"),
        ("Time", [0, 30, 100, 130], "(mmss)"),
        ("Time", [0, 0.3, 1, 1.3], "(mm.ss)"),
        ("Time (s)", [101500, 101530, 101600, 101630], None),
        ("Time", [101500, 101530, 101560, 101590], None),
        ("Time", [0, 10000, 20000, 30000], None),
        ("Duration", [10, 40, 110, 140], None),
    ],
)
def test_a_short_list_that_may_be_a_clocks_gets_a_note(here, head, times, remedy):
    reading = read_recording(write(here, table(f"{head},Stimulus", times, S)), {}, Hints()).reading
    assert ("digits of a clock" in reading) == bool(remedy)
    assert remedy is None or remedy in reading


def test_a_few_even_times_of_day_are_refused(here):
    times = [101500, 101517.5, 101535, 101552.5, 101610, 101627.5, 101645, 101702.5]
    with pytest.raises(InputError, match="--time-format hhmmss"):
        cells(here, table("time,stimulus,activity", times, S * 2, A * 2))
