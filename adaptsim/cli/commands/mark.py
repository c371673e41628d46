"""`adaptsim mark`, for lecturers: from the records of a class to a sheet of grades."""

from collections.abc import Sequence
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_path
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import say
from adaptsim.draw.progress import ProgressBar
from adaptsim.lab.lessons.lesson import built_in_lessons
from adaptsim.lab.marking.mark import mark_class
from adaptsim.lab.marking.reading import is_record

_DESCRIPTION = "Mark the records that students have handed in. See `adaptsim manual marking`."
_EXAMPLES = ["adaptsim mark homework.toml class --out grades.csv", "adaptsim mark response ann.csv bob.csv"]


def mark(words: Sequence[str]) -> None:
    parser = Parser("adaptsim mark", _DESCRIPTION, _EXAMPLES)
    parser.add_argument(
        "lesson", metavar="LESSON", help=f"your own copy of it, or one of: {', '.join(built_in_lessons())}"
    )
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a record, or a folder or zip of them")
    parser.add_json()
    parser.add_output("save the sheet as .csv or .json, or the spread of scores as .svg")
    arguments = parser.read(words)
    out = None if arguments.out is None else _destination(arguments.out, arguments.overwrite)
    with ProgressBar("marking") as bar:
        grades = mark_class(arguments.lesson, arguments.paths, bar)
    try:
        output.present(grades, grades.report(), [], arguments)
    finally:  # the sheet is saved even if nobody reads the output to its end
        if out:
            output.save(grades, out, arguments)
    if not (out or arguments.json):
        say("For the sheet, with a row for each student, add --out grades.csv.")


def _destination(name: str, overwrite: bool) -> Path:
    if is_record(as_path(name)):
        raise InputError(f"{name} is a student's record. Save the grades under another name.")
    return output.destination(name, overwrite)
