"""`adaptsim check-lesson`, for those who write lessons: play one, and name its faulty steps."""

from collections.abc import Sequence
from dataclasses import replace

from adaptsim.base.checks import InputError
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import warn
from adaptsim.lab.lessons.check import long_steps, play_through
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson
from adaptsim.results.report import wrapped
from adaptsim.walkers.settings import SETTINGS

_DESCRIPTION = "Play a lesson without a terminal. Every task must fail by itself, and pass with its solution."
_EXAMPLES = ["adaptsim check-lesson range", "adaptsim check-lesson homework.toml --seed 2"]
_SEED = replace(SETTINGS["seed"], default=1, automatic="")


def check_lesson(words: Sequence[str]) -> None:
    parser = Parser("adaptsim check-lesson", _DESCRIPTION, _EXAMPLES)
    parser.add_argument(
        "lesson", metavar="NAME|FILE", help=f"a file, or one of: {', '.join(built_in_lessons())}"
    )
    parser.add_settings("simulation", [_SEED])
    arguments = parser.read(words)
    lesson = load_lesson(arguments.lesson)
    seed = _SEED.default if arguments.seed is None else arguments.seed
    faulty = []
    for number, fault in play_through(lesson, seed):
        kind = lesson.steps[number - 1].kind
        print(wrapped(f"step {number}, {kind}: {fault or 'ok'}", rest="  "), flush=True)
        if fault:
            faulty.append(f"step {number}")
    if lesson.note:
        warn([lesson.note])
    warn(f"step {number} is too long to read at 80 x 24 without scrolling." for number in long_steps(lesson))
    if faulty:
        raise InputError(f"{arguments.lesson} cannot be played as it is. Mend {', '.join(faulty)}.")
