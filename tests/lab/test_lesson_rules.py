import pytest
from support import DATA

import adaptsim as ad
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.homework.record_table import finished_without_a_name
from adaptsim.lab.lessons.checking.play import play_through, wait
from adaptsim.lab.lessons.lesson import load_lesson
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.state import LabState


def begun(name, steps_skipped=0):
    lesson, record = load_lesson(name), StudentRecord()
    run = LessonRun(
        lesson, LabState(LiveRun(lesson.model, {"seed": 1, "walkers": 512})), record.attempts(lesson)
    )
    for _ in range(steps_skipped):
        run.go_on()
    return run, record


@pytest.mark.parametrize(("name", "skipped"), [("circulation", 3), ("arrays", 3)])
def test_a_task_cannot_be_passed_by_another_way(name, skipped):
    state = begun(name, skipped)[0].state
    for wrong_way in (lambda: state.step_stimulus(1), lambda: state.change({"T": 0.001}), state.play):
        with pytest.raises(ad.InputError, match="This step of the lesson"):
            wrong_way()


def test_show_me_works_after_any_detour_and_the_verdict_waits_for_the_evidence():
    run, record = begun("response", 2)
    for _ in range(6):  # far beyond the wall, and never from rest
        run.state.set({"s": 3 * run.state.live.model.s})
        assert not wait(run, 0.3, lambda: run.done)
    run.show_me()
    assert wait(run, 20, lambda: run.passed) and not run.done
    assert wait(run, 20, lambda: run.done) and run.state.live.model.s == 60
    assert run.state.live.ensemble.a.mean() == pytest.approx(0.5, abs=0.02)
    assert record.table()[2]["show_me"] == "yes" and record.unsaved


def test_without_a_hint_the_way_is_said_in_words_that_give_no_number_away():
    run, _ = begun(DATA / "version1" / "lesson.toml", 1)
    run.give_hint()
    assert run.advice.endswith("is too low.") and not any(map(str.isdigit, run.advice))


def test_a_finished_lesson_is_known_from_a_saved_record(here):
    (here / "l.toml").write_text(
        'title = "One"\n[[steps]]\ntext = "Why?"\nask = "sentence"', encoding="utf-8"
    )
    run, record = begun("l.toml")
    ad.save(record.table(), "adaptsim-record.csv")
    assert finished_without_a_name(here) == set()
    run.answer("=SUM(A1), I think")
    ad.save(record.table(), "adaptsim-record-2.csv")
    assert (
        finished_without_a_name(here) == {"One"} and ad.load("adaptsim-record-2.csv")[0]["answers"][0] == "="
    )


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        ('check = ["s > 100", "settled"]\nsolution = { s = 300 }', ""),
        ('check = ["beta < 0.9", "beta > 0.7"]', ""),
        ('check = ["settled"]', ""),
        ('ask = "number"\nanswer = "exact error"', ""),
        ('stimulus = "step"\nplay = true\ncheck = "measured"', ""),
        ('check = ["settled", "error > 0.3"]\nsolution = { s = 300 }\nspeed = 0.1', "does not pass"),
        ('check = ["error > 0.3"]\nspeed = 0.1', "has no solution"),
        ('check = ["settled", "error < 0.1"]\nsolution = { s = 300 }', "passes by itself"),
        ('check = ["settled"]\nsolution = { s = 300 }', "passes by itself"),
        ('ask = "number"\nanswer = "gain"\nspeed = 0.1', "has no gain"),
    ],
)
def test_check_lesson_names_the_faulty_step(cli, here, step, fault):
    text = f'walkers = 128\n[[steps]]\ntext = "a"\n[[steps]]\ntext = "b"\n{step}'
    (here / "l.toml").write_text(text, encoding="utf-8")
    code, out, err = cli("check-lesson l.toml")
    assert (code, "step 2" in err) == ((2, True) if fault else (0, False)) and fault in " ".join(out.split())


@pytest.mark.parametrize("lesson", ["range", str(DATA / "version1" / "lesson.toml")])
@pytest.mark.thorough
def test_a_built_in_lesson_and_one_of_format_1_pass_the_check(cli, lesson):
    code, out, err = cli(["check-lesson", lesson])
    assert (code, err) == (0, "") and out.endswith("ok\n")


def test_a_second_try_begins_where_the_first_did():
    run, _ = begun("changes", 1)
    for _ in range(2):
        run.state.play()
        assert run.state.live.model.s == 3
        wait(run, 3, lambda: False)
        run.state.play()
        assert run.state.live.model.s > 3


def test_a_task_that_a_detour_has_already_solved_is_set_up_afresh():
    run, _ = begun("response", 3)
    run.state.set({"s": 540})
    run.go_on()
    assert run.state.live.model.s == 60


def test_the_stiffness_survives_a_slider_that_passes_through_no_coupling():
    state = begun("pairs", 4)[0].state
    for coupling in ("none", "activity"):
        state.change({"coupling": coupling})
    assert state.live.model.k == 2000


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        ('ask = "number"\nanswer = "dissipation"\ntolerance = 5', "ten times"),
        ('ask = "number"\nanswer = "dissipation"\ntolerance = "0.001%"', "moves by more"),
        ('view = "pair"', "one unit does not have"),
    ],
)
def test_check_lesson_finds_questions_that_mean_nothing(here, step, fault):
    (here / "l.toml").write_text(f'title = "L"\nwalkers = 256\n[[steps]]\ntext = "?"\n{step}\n')
    assert fault in next(play_through(load_lesson("l.toml")))[1]


def test_all_faults_of_a_file_are_listed_at_once(here, cli):
    text = """titel = "x"
model = { s = -1, beta = 2 }
[[steps]]
text = "One."
view = "phaze"
readout = ["eror", "gian"]
[[steps]]
text = "Two."
[[steps]]
choices = ["a", "b"]
answer = 1
"""
    (here / "bad.toml").write_text(text, encoding="utf-8")
    code, _, err = cli("check-lesson bad.toml")
    causes = [
        "7 faults",
        "titel",
        "s = -1",
        "beta = 2",
        "step 1: Unknown quantity 'eror'",
        "gian",
        "phaze",
        "line 9",
    ]
    assert code == 2 and [
        cause in line for cause, line in zip(causes, err.splitlines(), strict=True)
    ] == 8 * [True]


def test_a_record_under_a_lessons_former_title_still_ticks_it(here):
    _, record = begun("response")
    rows = record.table().to_csv().replace(load_lesson("response").title, "Response and adaptation")
    (here / "adaptsim-record.csv").write_text(rows.replace(",no", ",yes"), encoding="utf-8")
    assert load_lesson("response").title in finished_without_a_name(here)
