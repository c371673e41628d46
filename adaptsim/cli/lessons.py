"""The command for those who write lessons: check-lesson."""

from collections.abc import Sequence
from dataclasses import replace

from adaptsim.base.checks import InputError
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import warn
from adaptsim.lab.lessons.check import long_steps, play_through
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson
from adaptsim.results.report import wrapped
from adaptsim.walkers.settings import SETTINGS


def check_lesson(words: Sequence[str]) -> None:
    parser = Parser(
        "adaptsim check-lesson",
        "Play a lesson without a terminal. Every task must fail by itself, and pass with its solution.",
        ["adaptsim check-lesson range", "adaptsim check-lesson homework.toml --seed 2"],
    )
    parser.add_argument(
        "lesson", metavar="NAME|FILE", help=f"a file, or one of: {', '.join(built_in_lessons())}"
    )
    parser.add_settings("simulation", [replace(SETTINGS["seed"], default=1, automatic="")])
    arguments = parser.read(words)
    lesson, faulty = load_lesson(arguments.lesson), []
    for number, fault in play_through(lesson, 1 if arguments.seed is None else arguments.seed):
        print(
            wrapped(f"step {number}, {lesson.steps[number - 1].kind}: {fault or 'ok'}", rest="  "), flush=True
        )
        if fault:
            faulty.append(f"step {number}")
    warn([lesson.note] if lesson.note else [])
    warn(f"step {number} is too long to read at 80 x 24 without scrolling." for number in long_steps(lesson))
    if faulty:
        raise InputError(f"{arguments.lesson} cannot be played as it is. Mend {', '.join(faulty)}.")
