"""Nothing that was answered is lost: not by a crash, a full disk, or a second lab."""

import errno
import os
import shutil

import pytest
from playing import begun, lesson_from
from support import DATA

from adaptsim.lab.homework.progress import data_folder
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.homework.summary import standing
from adaptsim.lab.lessons.checking.play import wait
from adaptsim.lab.lessons.lesson import load_lesson

pytestmark = pytest.mark.usefixtures("here")

LESSON = """
[[steps]]
text = "Which?"
choices = ["Up", "Down"]
answer = 2
[[steps]]
text = "Raise s."
check = "s > 100"
evidence = "elapsed > 0.1"
solution = { s = 300 }
[[steps]]
text = "How much?"
ask = "number"
answer = 2
hint = "Add one and one."
tries = 3
[[steps]]
text = "Why?"
ask = "sentence"
"""


def lab_of(name):
    """A lab that has just been opened. None is ever closed properly, as after kill -9."""
    record = StudentRecord(name)
    return begun(lesson_from(LESSON), record), record


def answers_of(name):
    return list(StudentRecord(name).table()["answers"])


def test_a_lesson_resumes_with_its_prediction_show_me_and_hint():
    run, record = lab_of("Ada")
    run.choose(0)
    run.show_me()
    record.keep()

    run, record = lab_of(" ada")
    assert (run.index, run.state.live.model.s, run.attempt.show_me) == (1, 300, True)
    assert wait(run, 2, lambda: run.done) and run.verdict.startswith("Not as you predicted")
    run.go_on()
    run.answer("5")
    run.give_hint()
    record.keep()

    run, record = lab_of("Ada")
    assert (run.index, run.advice, run.state.live.model.s) == (2, "Add one and one.", 300)
    run.answer("2")
    record.keep()
    assert lab_of("Ada")[0].index == 3
    assert list(record.table()["points"]) == [0, 0, 1, 0]
    assert len(list(record.folder.glob("*.json"))) == 1


def test_students_on_one_computer_are_kept_apart_and_one_without_a_name_leaves_nothing():
    names = ["Ada", "A.da", "../Ada", "李明", "CON", "x" * 80]
    for number, name in enumerate([*names, ""]):
        run, record = lab_of(name)
        assert run.index == 0
        run.choose(number % 2)
        record.keep()
    assert [answers_of(name)[0] for name in names] == 3 * ["Up", "Down"]
    assert len(list((data_folder() / "students").iterdir())) == len(names)
    assert record.would_be_lost and record.usual_name == "adaptsim-record"


def test_two_labs_at_once_lose_nothing_and_share_the_tries():
    labs = [lab_of("Ada"), lab_of("Ada")]
    for run, _ in labs:
        run.go_on()
        run.go_on()
    for turn, typed in enumerate(["5", "6", "7"]):
        run, record = labs[turn % 2]
        run.answer(typed)
        record.keep()
    assert sorted(answers_of("Ada")[2].split(" | ")) == ["5", "6", "7"]
    run, record = labs[1]
    record.refresh()
    run.answer("2")
    assert "no tries are left" in run.verdict


def test_a_full_disk_first_takes_the_reserve_then_says_so_and_is_tried_again(monkeypatch):
    run, record = lab_of("Ada")
    record.keep()
    reserve = record.folder / "reserve"
    is_full = reserve.exists

    def flush_unless_full(_):
        if is_full():
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", flush_unless_full)
    run.choose(0)
    record.keep()
    assert record.trouble == "" and answers_of("Ada")[0] == "Up"

    def is_full():  # noqa: F811
        return True

    run.go_on()
    run.answer("2")
    record.keep()
    assert "Free some space" in record.trouble and record.would_be_lost
    assert answers_of("Ada") == ["Up", "", "", ""]
    monkeypatch.setattr(os, "fsync", lambda _: None)
    record.keep()
    assert not record.would_be_lost and answers_of("Ada")[2] == "2"


@pytest.mark.parametrize(
    "damage", ["", "{", "[]", '{"rounds": 3}', '{"format": "adaptsim-progress", "version": 2}']
)
def test_a_damaged_file_is_named_and_left_alone(damage):
    run, record = lab_of("Ada")
    run.choose(0)
    record.keep()
    damaged = record.folder / "L0.json"
    damaged.write_text(damage)
    run, record = lab_of("Ada")
    record.keep()
    assert run.index == 1 and "L0.json" in record.complaints[0] and damaged.read_text() == damage


def test_a_changed_lesson_starts_anew_and_the_old_work_stays_in_the_record():
    run, record = lab_of("Ada")
    run.choose(0)
    record.keep()
    record = StudentRecord("Ada")
    assert begun(lesson_from(f"# a remark\n{LESSON}"), record).index == 1
    assert begun(lesson_from(LESSON.replace("Why", "How")), record).index == 0
    assert len(set(record.table()["lesson_id"])) == 2


def test_a_lesson_that_was_begun_is_found_again_unless_its_file_has_changed():
    run, record = lab_of("Ada")
    record.keep()
    assert StudentRecord("Ada").lessons_begun() == [run.lesson]
    lesson_from(LESSON.replace("Why", "How"))
    assert StudentRecord("Ada").lessons_begun() == []


def test_progress_of_format_1_still_resumes():
    shutil.copytree(DATA / "version1" / "progress", data_folder())
    lesson = load_lesson(DATA / "version1" / "lesson.toml")
    record = StudentRecord("Ada")
    assert begun(lesson, record).index == 1 and standing(record.work(lesson)).words.startswith("begun")
    assert record.table()[0]["answers"] == lesson.steps[0].choices[0] and record.complaints == []
