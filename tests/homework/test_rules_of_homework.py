"""Points, tries, numbers of one's own, and the students' copy. The lab hardly has to run for these."""

import math
from pathlib import Path

import numpy as np
import pytest
from playing import begun, lesson_from

import adaptsim as ad
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.homework.students_copy import fingerprint_of_copy
from adaptsim.lab.homework.summary import score_in_words, standing, weaknesses
from adaptsim.lab.lessons.checking.play import wait
from adaptsim.lab.lessons.draws import Range, draw
from adaptsim.lab.lessons.file.formulas import value_of
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson

pytestmark = pytest.mark.usefixtures("here")

HOMEWORK = """
free = []
walkers = 32  # SECRET remark
[draw]
s = [100, 900]
factor = [2, 3]
[[steps]]
text = "You have s = {s}. {{Braces}} 😀"
choices = ["Up 😀", "Down"]
answer = 2
explanation = "SECRET"
[[steps]]
text = "Multiply s by {factor}."
free = ["s"]
check = ["s > {0.99 * factor * s}", "s < {1.01 * factor * s}", "mean_a > 0"]
evidence = ["mean_m < 3.987", "elapsed >= 0"]
solution = { s = "{factor * s}" }
points = 2
[[steps]]
text = "Where does m rest?"
ask = "number"
answer = "{ln(factor * s) / 2}"
tolerance = "1.234%"
tries = 2
points = 3.5
explanation = "SECRET"
[[steps]]
text = "Why?"
ask = "sentence"
"""
NUMBER = '[[steps]]\ntext = "?"\nask = "number"\nanswer = 2\n'


def test_each_student_has_numbers_of_their_own_in_the_model_the_texts_and_the_answers():
    lesson = lesson_from(HOMEWORK).for_student("Ada")
    s, factor = lesson.drawn["s"], lesson.drawn["factor"]
    assert lesson.model.s == s and lesson.steps[0].text == f"You have s = {s:g}. {{Braces}} 😀"
    assert lesson.steps[1].solution == {"s": pytest.approx(factor * s)}
    assert lesson.steps[2].target.value == pytest.approx(math.log(factor * s) / 2)
    assert lesson.for_student("Bo").drawn != lesson.drawn
    assert lesson.for_student("Bo").for_student(" ADA ") == lesson
    assert lesson.for_student("007").drawn == lesson.for_student("7").drawn


def test_the_draws_never_change_since_old_records_are_marked_by_them():
    ranges = {"s": Range(10, 1e4), "T": Range(0.004, 0.02), "units": Range(2, 5, whole=True)}
    assert draw(ranges, "Zoë Li", "Homework 1") == {"s": 2580.0, "T": 0.00761, "units": 5}


def test_neighbouring_ids_spread_over_the_whole_range():
    ranges = {"x": Range(0, 1), "wide": Range(1, 1e4), "units": Range(2, 5, whole=True)}
    draws = [draw(ranges, str(20260000 + number), "L") for number in range(800)]
    x, wide, units = ([each[name] for each in draws] for name in ranges)
    for shares in (x, np.log10(wide) / 4, (np.array(units) - 1.5) / 4):
        assert np.histogram(shares, 4, (0, 1))[0] == pytest.approx([200] * 4, abs=4 * 12.3)
    assert abs(np.corrcoef(x[1:], x[:-1])[0, 1]) < 0.14 > abs(np.corrcoef(x, units)[0, 1])


def test_braces_are_plain_text_in_a_lesson_that_draws_nothing():
    assert lesson_from('[[steps]]\ntext = "{s} and {{m}}"').steps[0].text == "{s} and {{m}}"


def test_a_formula_is_arithmetic():
    assert value_of("-x^2 + sqrt(16) / 8 * abs(-3) - log10(100) + exp(0) * pi", {"x": 3}) == -9.5 + math.pi


@pytest.mark.parametrize(
    ("top", "step", "cause"),
    [
        ("draw = { s = [5, 2] }", "", "nothing to draw"),
        ("draw = { k = [2, 3] }", "", "rename it"),
        ("draw = { s = 5 }", "", "no range"),
        ("draw = { beta = [0.5, 2] }", "", "too large"),
        ("draw = { walls = [1, 2] }", "", "no number"),
        ("draw = { ln = [1, 2] }", "", "cannot name"),
        ("draw = { fold = [2, 3] }", "", "Write {fold}"),
        ("draw = { s = [2, 3] }\nmodel = { s = 4 }", "", "both in"),
        ("draw = { s = [2, 3] }", 'hint = "{S}"', "step 1: Unknown drawn number 'S'"),
        ("draw = { s = [2, 3] }", 'hint = "{sqrt(-s)}"', "has no value"),
        ("draw = { s = [2, 3] }", 'hint = "{9^9^9}"', "has no value"),
        ("draw = { s = [2, 3] }", 'hint = "{s.real}"', "not understood"),
        ("draw = { s = [2, 3] }", 'hint = "{print(1)}"', "Unknown function"),
        ("draw = { s = [2, 3] }", 'ask = "number"\nanswer = "{log(s)}"', "step 1: log could mean"),
        ("", "points = 2", "asks for nothing"),
        ("", 'ask = "sentence"\ntries = 2', "has tries"),
        ("tries = 0", "", "too small"),
        ('show_me = "no"', "", "true or false"),
        ("students_copy = true", 'ask = "number"\nanswer = 1', "Unknown key 'answer'"),
    ],
)
def test_faults_of_homework_are_named(top, step, cause):
    with pytest.raises(ad.InputError) as refusal:
        lesson_from(f'{top}\n[[steps]]\ntext = "?"\n{step}')
    assert cause in str(refusal.value) and "faults" not in str(refusal.value)


def test_tries_run_out_and_going_back_brings_no_more():
    record = StudentRecord()
    run = begun(lesson_from(f"tries = 2\nshow_me = false\n{NUMBER}"), record)
    assert not run.can_show and run.advice == "Tries left: 2."
    for typed in ("5", "5", "five"):
        run.answer(typed)
    assert not run.done and len(run.attempt.answers) == 1
    run.answer("6")
    assert run.done and run.verdict == "Not right, and no tries are left."
    run.go_back()
    run.answer("2")
    assert "no tries" in run.verdict and record.table()[0]["points"] == 0


@pytest.mark.parametrize(("order", "points"), [(["answer", "show"], 1), (["show", "answer"], 0)])
def test_show_me_costs_the_points_unless_they_are_earned_already(order, points):
    record = StudentRecord()
    run = begun(lesson_from(NUMBER), record)
    for deed in order:
        run.start_over()
        run.answer("2") if deed == "answer" else run.show_me()
    assert record.table()[0]["points"] == points


def play(lesson, record, choice):
    run = begun(lesson, record)
    run.choose(choice)
    run.state.change(lesson.steps[1].solution)
    assert wait(run, 1, lambda: run.done)
    run.go_on()
    run.give_hint()
    run.answer(str(lesson.steps[2].target.value))
    run.go_on()
    run.answer("Because.")
    return record.work(lesson)


def test_a_lesson_with_a_wrong_prediction_is_finished_and_is_mastered_only_afresh():
    lesson = lesson_from(HOMEWORK.replace("tries = 2", ""))
    record = StudentRecord()
    work = play(lesson, record, choice=0)
    assert standing(work).words == "finished, 5.5 of 6.5 points"
    assert [each[:2] for each in weaknesses(work)] == [(1, "you chose 'Up 😀'")]
    record.start_afresh(lesson)
    assert standing(work).words.startswith("finished")
    play(lesson, record, choice=1)
    assert standing(work).words == "mastered" and weaknesses(work) == []
    assert "6.5 of 6.5" in score_in_words(work) and "earned 5.5" in score_in_words(work)
    assert list(record.table()["points"]) == [0, 2, 3.5, 0]


def test_homework_cannot_be_started_afresh():
    lesson = lesson_from(HOMEWORK)
    record = StudentRecord()
    begun(lesson, record).choose(0)
    with pytest.raises(ad.InputError, match="homework"):
        record.start_afresh(lesson)


def test_the_students_copy_holds_no_answer_and_draws_the_same_numbers(cli):
    lesson = lesson_from(HOMEWORK)
    assert cli("students-copy l.toml")[::2] == (0, "")
    text = Path("l-students.toml").read_text(encoding="utf-8")
    secrets = ["SECRET", "answer", "solution", "explanation", "ln(", "factor * s", "1.234", "3.987"]
    assert [secret for secret in secrets if secret in text] == []
    copy = load_lesson("l-students.toml")
    assert copy.fingerprint == fingerprint_of_copy(lesson) != lesson.fingerprint
    for own, theirs in zip(lesson.for_student("Ada").steps, copy.for_student("Ada").steps, strict=True):
        for name in ("text", "kind", "choices", "points", "tries"):
            assert getattr(own, name) == getattr(theirs, name)


@pytest.mark.parametrize("name", built_in_lessons())
def test_every_built_in_lesson_can_be_handed_out_and_skipped_through(cli, name):
    assert cli(f"students-copy {name} --out copy.toml")[0] == 0
    copy = load_lesson("copy.toml")
    assert [step.kind for step in copy.steps] == [step.kind for step in load_lesson(name).steps]
    run = begun(copy)
    while run.go_on():
        assert not run.can_show


def test_a_copy_never_replaces_its_lesson_and_warns_of_a_stated_answer(cli):
    lesson_from(NUMBER + '[[steps]]\ntext = "So it is 2.0."')
    assert "lesson itself" in cli("students-copy l.toml --out l.toml --overwrite")[2]
    assert "step 2 states 2.0" in cli("students-copy l.toml")[2]
    assert "already exists" in cli("students-copy l.toml")[2]
    for command in ("students-copy", "check-lesson"):
        code, _, err = cli(f"{command} l-students.toml")
        assert code == 2 and "students' copy" in err


def test_a_copy_says_the_same_to_right_and_wrong_and_goes_on_from_the_students_own_settings(cli):
    lesson_from(HOMEWORK)
    cli("students-copy l.toml")
    copy = load_lesson("l-students.toml")
    record = StudentRecord()
    run = begun(copy, record)
    run.choose(0)
    assert run.verdict == "Your choice is in the record." and run.go_on()
    run.state.change({"s": 77})
    assert not wait(run, 0.5, lambda: run.done) and "y gives" in run.advice
    run.confirm()
    assert run.verdict.startswith("Your answer is in the record: s = 77.")
    resumed = begun(copy, record)
    assert (resumed.index, resumed.state.live.model.s) == (2, 77)
    for typed in ("1", "2", "3"):
        resumed.start_over()
        resumed.answer(typed)
    assert resumed.verdict == "No tries are left. Your answer stays 2."
    assert [row["first_right"] for row in record.table()] == 4 * [""]


MEASURING = """
walkers = 256
tries = 2
[[steps]]
text = "Make it adapt faster, and play the step."
free = ["omega_m"]
stimulus = { stimulus = "step", fold = 2 }
check = ["adaptation_time < 0.3"]
solution = { omega_m = 20, stimulus = "step", fold = 2 }
"""


def test_a_solution_may_change_the_model_and_then_measure_a_response(cli):
    lesson_from(MEASURING)
    assert cli("check-lesson l.toml")[::2] == (0, "")


def test_limited_tries_hide_a_goal_and_an_early_answer_waits_for_the_measurement(cli):
    lesson_from(MEASURING)
    cli("students-copy l.toml")
    assert "0.3" not in Path("l-students.toml").read_text(encoding="utf-8")
    run = begun(load_lesson("l-students.toml"), walkers=256)
    run.confirm()
    assert "Play the stimulus" in run.advice
    run.state.play()  # a change, which takes the wish back
    run.observe()
    assert "No answer was taken before" in run.advice
    run.confirm()
    assert not run.done and "will be taken" in run.advice
    assert wait(run, 20, lambda: run.done) and run.attempt.answers[0].seen["adaptation_time"] > 0.3


def test_a_skipped_task_of_a_copy_leaves_the_lab_as_the_student_has_it(cli):
    lesson_from(HOMEWORK)
    cli("students-copy l.toml")
    record = StudentRecord()
    run = begun(load_lesson("l-students.toml"), record)
    run.go_on()
    run.state.change({"s": 55})
    run.confirm()
    run.go_back()
    run.go_on()  # with nothing touched, the earlier answer holds
    assert run.state.live.model.s == 55
    run.go_back()
    run.state.change({"s": 77})
    run.observe()
    run.go_on()
    for lab in (run, begun(run.lesson, record)):
        assert (lab.index, lab.state.live.model.s) == (2, 77)


@pytest.mark.parametrize(
    ("step", "code", "said"),
    [
        ('ask = "number"\nanswer = "{s}"', 0, "all 4 draws: ok"),
        ('ask = "number"\nanswer = 7', 0, "much the same answer"),
        (
            'check = "s > 899"\nsolution = { s = 1000 }',
            2,
            "draw 3 of 4: s = 900 step 1, task: Its check passes",
        ),
        ('model = { beta = "{s / 880}" }', 2, "It was read with s = 900"),
    ],
)
def test_check_lesson_tries_the_ends_of_the_ranges_and_finds_an_answer_that_can_be_copied(
    cli, step, code, said
):
    lesson_from(f'walkers = 32\ndraw = {{ s = [100, 900] }}\n[[steps]]\ntext = "?"\nspeed = 0.1\n{step}')
    found, out, err = cli("check-lesson l.toml --draws 4")
    assert found == code and said in " ".join((out + err).split())
    assert ("same answer" in err) == ("same answer" in said)
