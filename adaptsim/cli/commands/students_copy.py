"""`adaptsim students-copy`, for those who set homework: write a lesson without its answers."""

from collections.abc import Sequence
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_path, write_text
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import warn
from adaptsim.lab.homework import students_copy as copying
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson

_DESCRIPTION = "Write the copy of a lesson that students get: it has no answers, solutions or explanations."
_EXAMPLES = ["adaptsim students-copy homework.toml", "adaptsim students-copy range --out week-3.toml"]


def students_copy(words: Sequence[str]) -> None:
    parser = Parser("adaptsim students-copy", _DESCRIPTION, _EXAMPLES)
    parser.add_lesson(built_in_lessons())
    parser.add_output("the copy (default: NAME-students.toml, in this folder)")
    arguments = parser.read(words)
    lesson = load_lesson(arguments.lesson)
    usual_name = f"{Path(arguments.lesson).stem}-students.toml"
    path = as_path(arguments.out or usual_name)
    if path.exists() and path.samefile(lesson.file.path):
        raise InputError(f"{path} is the lesson itself, whose answers would be lost. Choose another name.")
    write_text(path, copying.students_copy(lesson), arguments.overwrite)
    print(f"Saved {path}. Hand that out, and mark with `adaptsim mark {arguments.lesson} FOLDER`.")
    if lesson.note:
        warn([lesson.note])
    warn(copying.giveaways(lesson))
