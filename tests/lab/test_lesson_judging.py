"""How answers and tasks are judged, and what the record keeps. The lab hardly has to run for these."""

from dataclasses import replace
from pathlib import Path

import pytest

from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.lessons.attempt import Attempt
from adaptsim.lab.lessons.checking.guess import guessed_solution
from adaptsim.lab.lessons.checking.play import long_steps, play_through, wait
from adaptsim.lab.lessons.conditions import Condition
from adaptsim.lab.lessons.lesson import load_lesson
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.state import LabState

pytestmark = pytest.mark.usefixtures("here")

READING = ""
NUMBER = 'ask = "number"\nanswer = 2'
PREDICTION = 'choices = ["Up", "Down"]\nanswer = 2\nexplanation = "It falls."'
TASK = 'check = "s > 100"\nsolution = { s = 300 }'


def lesson_of(*steps, text="?"):
    sections = "".join(f'[[steps]]\ntext = "{text}"\n{step}\n' for step in steps)
    Path("l.toml").write_text(f'title = "L"\nwalkers = 32\n{sections}', encoding="utf-8")
    return load_lesson("l.toml")


def begun(*steps, record=None):
    lesson = lesson_of(*steps)
    state = LabState(LiveRun(lesson.model, {"seed": 1, "walkers": 32}))
    return LessonRun(lesson, state, (record or StudentRecord()).attempts(lesson))


def move_slider(run, s):
    run.state.change({"s": s})
    run.observe()


@pytest.mark.parametrize(
    ("keys", "lowest", "highest"),
    [
        ('answer = 200\ntolerance = "10%"', 180, 220),
        ('answer = -200\ntolerance = "10%"', -220, -180),
        ("answer = 200", 190, 210),
        ("answer = 200\ntolerance = 0.5", 199.5, 200.5),
        ("answer = 0.3\ntolerance = 0.1", 0.2, 0.4),  # 0.4 - 0.3 is a little more than 0.1, as a float
    ],
)
def test_a_number_is_right_up_to_the_edge_of_its_tolerance_and_no_further(keys, lowest, highest):
    run = begun(f'ask = "number"\n{keys}')
    for wrong in (lowest - 0.001, highest + 0.001):
        run.answer(str(wrong))
        assert not run.done
    for right in (lowest, highest):
        run.start_over()
        run.answer(str(right))
        assert run.done


@pytest.mark.parametrize(
    ("sign", "holds_at"), [("<", [1]), ("<=", [1, 2]), ("=", [2]), ("!=", [1, 3]), (">=", [2, 3]), (">", [3])]
)
def test_each_comparison_below_at_and_above_its_bound(sign, holds_at):
    condition = Condition.parse(f"gain {sign} 2")
    assert [gain for gain in (1, 2, 3) if condition.holds({"gain": gain})] == holds_at
    assert not condition.holds({})


def test_the_record_keeps_what_was_judged_and_what_cannot_be_read_costs_no_try():
    record = StudentRecord()
    run = begun(NUMBER, record=record)
    for typed in ("", "two", "3"):
        run.answer(typed)
    run.give_hint()
    run.answer(" 2,05 ")
    header, row = record.table().to_csv().splitlines()
    assert header.startswith(
        "lesson,step,kind,text,answers,first_right,tries,hint,show_me,skipped,done,points"
    )
    assert row.startswith('L,1,number,?,"3 | 2,05",no,2,yes,no,no,yes,1,1,')


def test_more_work_on_a_saved_step_is_unsaved_but_reading_is_not():
    record = StudentRecord()
    run = begun(READING, NUMBER, record=record)
    run.go_on()
    assert not record.unsaved
    run.answer("3")
    record.mark_saved()
    assert not record.unsaved
    run.answer("4")
    assert record.unsaved


def test_changes_count_as_one_try_until_a_second_has_passed_between_them():
    run = begun(TASK)
    for s in (30, 40, 50):
        move_slider(run, s)
    assert run.attempt.tries == 1
    for _ in range(10):
        run.observe()
    move_slider(run, 60)
    assert run.attempt.tries == 2


def test_show_me_is_no_try():
    run = begun(TASK)
    run.show_me()
    run.observe()
    assert replace(run.attempt, visited_at=0) == Attempt(show_me=True, done=True)


def test_a_change_while_the_evidence_is_awaited_must_pass_the_check_again():
    run = begun(f'{TASK}\nevidence = "elapsed > 50"')
    move_slider(run, 300)
    assert run.passed and not run.done
    move_slider(run, 30)
    assert not run.passed


def test_the_response_of_an_earlier_step_does_not_meet_a_task():
    run = begun('stimulus = "step"\nplay = true\ncheck = "measured"', 'check = "measured"')
    assert wait(run, 20, lambda: run.done)
    run.go_on()
    run.observe()
    assert run.state.facts()["measured"] and not run.done


def test_a_skipped_task_leaves_the_lab_as_its_solution_would():
    run = begun(TASK, NUMBER)
    run.go_on()
    assert run.state.live.model.s == 300 and replace(run.attempts[0], visited_at=0) == Attempt(skipped=True)


@pytest.mark.parametrize(
    ("choice", "verdict"), [(1, "You predicted right."), (0, "Not as you predicted. The answer: Down.")]
)
def test_a_prediction_is_judged_after_the_experiment_and_not_after_pinning_a_ghost(choice, verdict):
    run = begun(PREDICTION, 'check = "ghost"', TASK)
    run.choose(choice)
    run.state.switch(on=["ghost"])
    run.observe()
    assert (run.index, run.verdict) == (1, "Done.")
    run.go_on()
    move_slider(run, 300)
    assert run.verdict == verdict and "It falls." in run.paragraphs


@pytest.mark.parametrize(("choice", "verdict"), [(1, "Right."), (0, "Not right. The answer: Down.")])
def test_a_choice_that_no_experiment_follows_is_not_called_a_prediction(choice, verdict):
    run = begun(PREDICTION, NUMBER, TASK)
    run.choose(choice)
    assert run.verdict == verdict


def test_a_prediction_whose_experiment_is_skipped_is_not_judged_at_a_later_step():
    run = begun(PREDICTION, TASK, NUMBER)
    run.choose(0)
    run.go_on()
    run.answer("2")
    assert run.verdict == "Right: it is about 2."


def test_going_back_past_a_prediction_does_not_give_its_answer_away():
    run = begun(NUMBER, PREDICTION, TASK)
    run.go_on()
    run.choose(0)
    run.go_back()
    run.go_back()
    run.answer("2")
    assert run.verdict == "Right: it is about 2." and "It falls." not in run.paragraphs


def test_the_check_finds_the_text_that_is_one_row_too_long():
    """Of the 22 rows, the title takes 2, and an empty one follows the text."""
    row = "x" * 26 + " "
    assert long_steps(lesson_of(READING, text=19 * row)) == []
    assert long_steps(lesson_of(READING, text=20 * row)) == [1]


def test_the_check_names_a_step_that_cannot_be_set_up():
    [(number, fault, _)] = play_through(lesson_of('check = "k > 100"', READING))
    assert number == 1 and fault.startswith("It cannot be set up. k = 110")


@pytest.mark.parametrize("keys", ["answer = 0\ntolerance = 0.01", "answer = 200"])
def test_the_check_accepts_a_sensible_tolerance_of_a_small_or_large_answer(keys):
    assert [each.fault for each in play_through(lesson_of(f'ask = "number"\n{keys}'))] == [""]


def test_a_guessed_solution_changes_only_what_the_student_may():
    step = lesson_of('free = ["beta"]\ncheck = ["beta > 0.5", "beta < 0.75", "s > 100"]').steps[0]
    assert guessed_solution(step) == {"beta": 0.625}
