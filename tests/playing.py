"""Playing a lesson without a screen."""

from pathlib import Path

from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.lessons.lesson import load_lesson
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.state import LabState


def lesson_from(text):
    """It is saved as l.toml, in the current folder."""
    Path("l.toml").write_text(text, encoding="utf-8")
    return load_lesson("l.toml")


def begun(lesson, record=None, walkers=32):
    state = LabState(LiveRun(lesson.model, {"seed": 1, "walkers": walkers}))
    return LessonRun(lesson, state, (record or StudentRecord()).attempts(lesson))
