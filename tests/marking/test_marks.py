"""The marks: worked out again, and equal to those that one finds by hand."""

import math
import shutil

import pytest
from marking.classroom import QUIZ, copy_of, edited, hand_in, lesson_file, points, record_text
from support import DATA

import adaptsim as ad
from adaptsim.lab.homework.record_table import record_table
from adaptsim.lab.homework.work import Work
from adaptsim.lab.lessons.checking.play import wait
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.state import LabState

pytestmark = pytest.mark.usefixtures("here")
OLD = DATA / "version1"

HOMEWORK = """
title = "Homework"
free = []
tries = 2

[draw]
s = [30, 200]

[[steps]]
text = "Will a stronger stimulus need more m?"
choices = ["Yes", "No"]
answer = 1

[[steps]]
text = "Where does m rest at s = {s}?"
ask = "number"
answer = "exact mean_m"
points = 3

[[steps]]
text = "Double s."
free = ["s"]
check = ["s > {1.9 * s}", "s < {2.1 * s}"]
solution = { s = "{2 * s}" }
points = 2

[[steps]]
text = "Why?"
ask = "sentence"
points = 4
"""


def resting_m(s):
    """Where G is 1/2: the paper's K(m) = exp(2 m) equals s. It needs no solver."""
    return math.log(s) / 2


def play(copy, student, choices=(), factors=(), fold=None, sentence=""):
    lesson = copy.for_student(student)
    work = Work.begun(lesson)
    run = LessonRun(lesson, LabState(LiveRun(lesson.model, {"seed": 1, "walkers": 32})), work.rounds[0])
    s = lesson.drawn["s"]
    for count, choice in enumerate(choices):
        if count:
            run.go_back()
        run.choose(choice)
    run.go_on()
    for count, factor in enumerate(factors):
        if count:
            run.go_back()
        run.answer(f"{factor * resting_m(s):.3g}")
    if fold:
        run.go_on()
        run.state.change({"s": fold * s})
        wait(run, 0.2)
        run.confirm()
        run.go_on()
        run.answer(sentence)
    hand_in(f"class/{student}/adaptsim-record.csv", record_table(student, [work]).to_csv())


def test_a_class_plays_the_students_copy_and_gets_the_marks_found_by_hand():
    copy = copy_of(lesson_file(HOMEWORK))
    play(copy, "Ann", [0], [1], fold=2, sentence="More food, more methyl.")
    play(copy, "Bob", [1, 0], [2], fold=3, sentence="No idea")  # only his first choice counts
    play(copy, "Cyd", [0], [2, 1])  # mends the number, and gives up
    play(copy, "Dee", [1], [1, 2, 1], fold=2, sentence="x")  # spoils it, and has no third try
    play(copy, "Eve")
    grades = ad.mark("quiz.toml", "class")
    assert [list(row.values())[:7] for row in grades] == [
        ["Ann", 6, 6, 1, 3, 2, "More food, more methyl."],
        ["Bob", 0, 6, 0, 0, 0, "No idea"],
        ["Cyd", 4, 6, 1, 3, 0, ""],
        ["Dee", 2, 6, 0, 0, 2, "x"],
        ["Eve", 0, 6, 0, 0, 0, ""],
    ]
    assert len(set(grades["drawn"])) == 5 and "2: about 2 times the right value" in repr(grades)
    assert len(grades.warnings) == 1 and "Step 4 is to be marked by hand" in grades.warnings[0]

    # Ann's record under another name has neither the numbers nor the readings of that name.
    with open("class/Ann/adaptsim-record.csv", encoding="utf-8") as file:
        hand_in("class/Fay/r.csv", edited(file.read(), student="Fay"))
    fay = ad.mark("quiz.toml", "class")[-1]
    assert fay["step_3"] == 0 and "not believed" in fay["remarks"] and "the name Ann" in fay["remarks"]
    with pytest.raises(ad.InputError, match="students' copy.*your own copy"):
        ad.mark("copy.toml", "class")


# At s = 5000 the dissipation is 0.06404 and the error 0.3083; at the default s they are 0.1108 and 0.
AT_WALL = ad.Model(s=5000).to_dict() | {"settled": True}
ELSEWHERE = ad.Model().to_dict() | {"settled": True}
COUPLED = ad.Model(coupling="methylation", k=2000).to_dict() | {"settled": True}


@pytest.mark.parametrize(
    ("free", "answer", "text", "facts", "earned"),
    [
        ("", "dissipation", "0.064", AT_WALL | {"dissipation": 0.2}, 1),
        ("", "dissipation", "0.2", AT_WALL | {"dissipation": 0.2}, 0),  # a forged reading
        ("", "dissipation", "0.2", AT_WALL | {"dissipation": 0.2, "settled": False}, 1),
        ("", "dissipation", "0.069", AT_WALL | {"dissipation": 0.066}, 1),  # the lab said "Right"
        ("", "dissipation", "0.069", AT_WALL | {"dissipation": 0.064}, 0),
        ("", "exact error", "0.2", AT_WALL | {"exact error": 0.2, "settled": False}, 0),
        ("", "exact error", "0.34", AT_WALL | {"exact error": 0.33}, 0),  # 7% off is no solver's value
        ("", "exact error", "0.3237", {}, 1),  # the edge is at 0.32376
        ("", "exact error", "0.3238", {}, 0),
        ("", "exact width_m", "5.7%", {}, 1),
        ("", "dissipation", "0.11", ELSEWHERE | {"dissipation": 0.11}, 0),  # s was not the student's to move
        ('"s"', "dissipation", "0.11", ELSEWHERE, 1),
        ('"s"', "dissipation", "0.064", ELSEWHERE, 0),
        ('"k"', "dissipation", "0.5", COUPLED | {"dissipation": 0.5}, 1),
        ('"s"', "gain", "0.2", ELSEWHERE | {"gain": 0.2}, 1),
        ('"s"', "gain", "0.2", ELSEWHERE | {"gain": "high"}, 0),
    ],
)
def test_a_quantity_is_solved_and_a_reading_counts_only_where_it_may(free, answer, text, facts, earned):
    step = f'[[steps]]\ntext = "?"\nask = "number"\nanswer = "{answer}"'
    lesson = lesson_file(f"free = [{free}]\nmodel = {{ s = 5000 }}\n{step}")
    hand_in("r.csv", record_text(copy_of(lesson), "Ann", [(text, facts)]))
    assert ad.mark("quiz.toml", "r.csv")[0]["points"] == earned


def test_a_response_without_a_reading_is_solved():
    """So fast a sine leaves m at rest. Then a is a low-pass filter of G, whose slope is 1/4."""
    lesson = lesson_file('[[steps]]\ntext = "?"\nask = "number"\nanswer = "exact gain"')
    facts = ad.Model().to_dict() | {"stimulus": "sine", "fold": 1.1, "period": 0.03}
    gain = 0.25 / math.hypot(1, 2 * math.pi / 0.03 / ad.Model().omega_a)
    for student, factor in [("Ann", 1), ("Bob", 1.1)]:
        hand_in(f"class/{student}.csv", record_text(lesson, student, [(f"{factor * gain:.3g}", facts)]))
    assert points(ad.mark("quiz.toml", "class")) == {"Ann": 1, "Bob": 0}


def test_a_step_is_solved_from_the_stimulus_before_it(monkeypatch):
    monkeypatch.setattr("adaptsim.lab.marking.quantities.solved_response", lambda model, *_: model.s)
    lesson = lesson_file('[[steps]]\ntext = "?"\nask = "number"\nanswer = "adaptation_time"')
    after_step = ad.Model(s=3000).to_dict() | {"stimulus": "step", "fold": 3, "period": 1}
    hand_in("r.csv", record_text(lesson, "Ann", [("1000", after_step)]))
    assert ad.mark("quiz.toml", "r.csv")[0]["points"] == 1


def test_no_verdict_in_a_record_is_trusted_and_a_difference_is_reported():
    text = record_text(lesson_file(), "Ann", "No", ["0.4", "1/2"])
    hand_in("r.csv", edited(edited(text, 1, first_right="yes", points="2"), 2, points="1", out_of="9"))
    grades = ad.mark("quiz.toml", "r.csv")
    assert (grades[0]["points"], grades[0]["out_of"]) == (1, 3)
    assert grades.warnings == ["1 mark is not as the record's own verdict: Ann (step 1)."]
    hand_in("r.csv", edited(text, 2, show_me="yes"))
    assert ad.mark("quiz.toml", "r.csv")[0]["mistake_2"] == "(Show me)"


@pytest.mark.parametrize(
    ("right", "given", "cell", "earned"),
    [
        (4, ["a | m", "No"], "a | m | No", 2),
        (3, ["0.50"], "0,5", 2),
        (1, ["Yes"], "No", 0),
        (1, ["No"], "Yes, surely", 0),
    ],
)
def test_a_choice_is_known_by_its_text(right, given, cell, earned):
    lesson = lesson_file(QUIZ.replace("answer = 1", f"answer = {right}"))
    text = edited(record_text(lesson, "Ann", given), 1, answers=cell)
    for version in (text, edited(text, seen="")):
        hand_in("r.csv", version)
        assert ad.mark("quiz.toml", "r.csv")[0]["step_1"] == earned


def test_a_lesson_may_be_mended_after_it_was_set():
    with_typos = QUIZ.replace("setpoint of", "setpiont of").replace('"Yes"', '"Yes, it dose"')
    copy = copy_of(lesson_file(with_typos.replace("0.5\n", "5\n")))
    for student in ("Ann", "Bob"):
        hand_in(f"class/{student}.csv", record_text(copy, student, "Yes, it dose", ["3", "0.5"], "So."))
    added = '[[steps]]\ntext = "How many walls?"\nask = "number"\nanswer = 2\n\n[[steps]]'
    lesson_file(QUIZ.replace('"Yes"', '"Yes, it does"').replace("[[steps]]", added, 1))
    grades = ad.mark("quiz.toml", "class")
    assert list(grades[0].values())[:7] == ["Ann", 3, 4, 0, 2, 1, "So."]
    assert sum("not quite the one that was played in 2 records" in each for each in grades.warnings) == 1


def test_a_new_title_changes_nobodys_numbers():
    text = 'title = "Tytle"\n[draw]\nx = [1, 1000]\n[[steps]]\ntext = "{x}?"\nask = "number"\nanswer = "{x}"'
    lesson = lesson_file(text)
    hand_in("r.csv", record_text(lesson, "Ann", str(lesson.for_student("Ann").drawn["x"])))
    lesson_file(text.replace("Tytle", "Title"))
    assert ad.mark("quiz.toml", "r.csv")[0]["points"] == 1


def test_a_record_of_the_old_release_is_judged_again_where_that_can_be_done():
    text = (OLD / "homework_record.csv").read_text(encoding="utf-8")
    hand_in("class/honest.csv", text)
    hand_in("class/forged.csv", edited(edited(text, 1, first_right="yes"), 2, answers="0.5"))
    hand_in("class/noisy.csv", edited(text, 3, answers="0.069", first_right="yes"))
    hand_in("class/off.csv", edited(text, 3, answers="0.069", done="no"))
    grades = ad.mark(OLD / "homework.toml", "class")
    assert points(grades) == {"forged": 3, "honest": 4, "noisy": 4, "off": 3} and set(grades["out_of"]) == {5}
    differing, trusted = grades.warnings
    assert "2 marks" in differing and "forged (steps 1, 2)" in differing and "8 marks are taken" in trusted


def test_a_built_in_lesson_is_marked_as_it_was_played():
    shutil.copy(OLD / "record.csv", "old.csv")
    [row] = ad.mark("circulation", "old.csv")
    assert list(row.values())[:6] == ["old", 1, 3, 0, 1, 0]
    assert row["step_5"] == '=The walkers "circle"; that costs fuel, ça va'
    lesson = load_lesson("response")
    right = [step.choices[step.answer] if step.choices else None for step in lesson.steps]
    hand_in("new.csv", record_text(lesson, "Ann", *right))
    ann, old = ad.mark("response", ["new.csv", "old.csv"])
    assert [old[name] for name in ("points", "out_of", "old_step_4", "old_step_5")] == [3, 4, 1, 0]
    assert ann["points"] == sum(step.points for step in lesson.steps if step.choices)
    assert ann["old_step_4"] is None
    with pytest.raises(ad.InputError, match="another lesson: 'Response and adaptation'"):
        ad.mark("noise", "old.csv")


def test_the_earlier_lessons_load_and_have_the_names_of_todays():
    earlier = list((built_in_lessons()["food"].parent / "earlier").glob("*.toml"))
    assert len(earlier) == 10 and {path.stem for path in earlier} <= built_in_lessons().keys()
    assert sum(len(load_lesson(path).steps) for path in earlier) == 54
