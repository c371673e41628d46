"""A lesson, and reading it from its TOML file, whose keys docs/lessons.md explains.

Whatever is wrong with a file should come out now, with its line, and not in class. All faults are
reported together.

A `Section` is the top of the file or one step, and collects its own faults. Walkers are the simulated copies
of the model. Within `located`, an InputError gets the file's name added to its message. A lesson may *draw*
numbers for each student (draws.py), and is then read anew with those filled in.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from importlib.resources import files
from pathlib import Path

from adaptsim.base.checks import InputError, check_limit, check_type, nearest, shown
from adaptsim.base.disk import FileName, as_path, read_text
from adaptsim.base.documents import Document, located, parse_document, without_header
from adaptsim.base.setting import Value, WholeNumber
from adaptsim.lab.lessons.draws import Range, draw, values_in_words
from adaptsim.lab.lessons.file.entries import Section
from adaptsim.lab.lessons.file.formulas import names_used_in
from adaptsim.lab.lessons.file.steps import Rules, read_step
from adaptsim.lab.lessons.predictions import with_tests_noted
from adaptsim.lab.lessons.step import Step
from adaptsim.lab.live_run import MAX_WALKERS
from adaptsim.model.parameters import PARAMETERS, Model, changed

_KEYS = ("title", "summary", "model", "draw", "walkers", "free", "tries", "show_me", "students_copy", "steps")
_WALKERS = WholeNumber(32, MAX_WALKERS)  # the lab measures a response with up to 32 groups of walkers
_MOST_STEPS = 200  # far more than a class takes; going back to a step sets up all those before it
_START_OF_A_STEP = re.compile(r"^[ \t]*\[\[\s*steps\s*]]", re.MULTILINE)
_DIGITS_OF_A_FINGERPRINT = 8


@dataclass(frozen=True)
class LessonFile:
    """A lesson as it is written.

    Attributes:
        path: where it was found.
        text: all of it, to find the line of a fault.
        content: its entries, by key.
        note: a warning if its encoding had to be guessed, or else "".
    """

    path: Path
    text: str
    content: Document
    note: str

    def top(self) -> Section:
        return Section(self.content, partial(located, self.path, self.text, self.note))


@dataclass(frozen=True)
class Lesson:
    """A model to start from, and the steps to take.

    Attributes:
        title: its name on the screen and in a student's record.
        summary: a line under the title, in the list of lessons.
        model: the parameters before the first step.
        steps: in order.
        walkers: their number; None leaves that to the lab.
        is_students_copy: whether it lacks the answers, so that the lab only records what a student says.
        ranges: those that numbers are drawn from, by name.
        drawn: the numbers that are filled in here.
        file: what it was read from.
    """

    title: str
    summary: str
    model: Model
    steps: tuple[Step, ...]
    walkers: int | None
    is_students_copy: bool
    ranges: dict[str, Range]
    drawn: dict[str, float]
    file: LessonFile = field(compare=False, repr=False)

    @property
    def note(self) -> str:
        return self.file.note

    @property
    def fingerprint(self) -> str:
        """It tells one lesson from another, whatever their files are called. It is the same for everyone."""
        return fingerprint_of(self.file.content | {"title": self.title})

    def heading(self, index: int) -> str:
        """Above a step. It has the points if the author has given any."""
        heading = f"{index + 1}/{len(self.steps)} {self.title}"
        points = self.steps[index].points
        if points > 0 and any(step.stated_points is not None for step in self.steps):
            noun = "point" if points == 1 else "points"
            heading += f" ({points:g} {noun})"
        return heading

    def for_student(self, name: str) -> "Lesson":
        """With the numbers that are drawn for this name or ID."""
        return self.with_numbers(draw(self.ranges, name, self.title))

    def with_numbers(self, drawn: dict[str, float]) -> "Lesson":
        return self if drawn == self.drawn else _read(self.file, drawn)


def fingerprint_of(content: Document) -> str:
    """It begins with a letter, or a spreadsheet might take it for a number."""
    text = json.dumps(content, sort_keys=True, default=str)
    return "L" + hashlib.sha256(text.encode()).hexdigest()[:_DIGITS_OF_A_FINGERPRINT]


def built_in_lessons() -> dict[str, Path]:
    """By name, in teaching order. The file 1-response.toml holds the lesson "response"."""
    folder = Path(str(files("adaptsim").joinpath("lessons")))
    paths = sorted(folder.glob("*.toml"), key=lambda path: int(path.stem.partition("-")[0]))
    return {path.stem.partition("-")[2]: path for path in paths}


def load_lesson(name_or_path: FileName) -> Lesson:
    """Any numbers to be drawn are taken from the middle of their ranges, until `for_student` is asked."""
    path = _find(name_or_path)
    text, note = read_text(path)
    with located(path, text, note):
        content = without_header(parse_document(text, path), "lesson")
    return _read(LessonFile(path, text, content, note), drawn=None)


def _read(file: LessonFile, drawn: dict[str, float] | None) -> Lesson:
    top = file.top()
    top.check_keys(_KEYS)
    is_copy = top.switch("students_copy", otherwise=False)
    ranges = _ranges(top, is_copy)
    if "draw" in top and len(ranges) == 0:
        _refuse_faults(file.path, [top], {})  # or every formula would seem to be at fault too
    if drawn is None:
        drawn = {name: span.at(share=0.5) for name, span in ranges.items()}
    sections = _sections_of_steps(top, file.path, file.text)
    if drawn:
        top.fill_in(drawn, keys=["summary", "model"])
        for section in sections:
            section.fill_in(drawn, keys=list(section.entries))

    title = top.text("title") or file.path.stem
    summary = top.text("summary")
    walkers = top.one("walkers", lambda entry: _WALKERS.parse("walkers", str(entry)), otherwise=None)
    rules = Rules().changed_by(top)
    model = _first_model(top, drawn)
    steps = _read_steps(sections, model, rules, is_copy)
    _refuse_faults(file.path, [top, *sections], drawn)
    return Lesson(title, summary, model, with_tests_noted(steps), walkers, is_copy, ranges, drawn, file)


def _ranges(top: Section, is_copy: bool) -> dict[str, Range]:
    """The section [draw]; empty if any of it is faulty. A students' copy may have lost the use of a name."""
    if "draw" not in top:
        return {}
    table = top.entries["draw"]
    ranges = {}
    with top.noting():
        check_type("draw", table, dict, "a section that starts with [draw]")
        used = names_used_in(top.entries)
        for name, entry in table.items():
            with top.noting():
                ranges[name] = Range.parse(name, entry)
                if not (name in PARAMETERS or name in used or is_copy):
                    raise InputError(
                        f"{name} is drawn, but is no parameter. Write {{{name}}} where it belongs."
                    )
        if len(ranges) == len(table):
            return ranges
    return {}


def _first_model(top: Section, drawn: dict[str, float]) -> Model:
    """The section [model], and those drawn numbers that have the name of a parameter."""
    values = top.values("model", PARAMETERS)
    with top.noting():
        given_twice = values.keys() & drawn.keys()
        if given_twice:
            raise InputError(f"{min(given_twice)} is both in [model] and in [draw]. Remove one of the two.")
        return _model_with(values, _only_parameters(drawn))
    return Model()


def _model_with(values: dict[str, Value], drawn: dict[str, Value]) -> Model:
    try:
        return Model(**values, **drawn)
    except InputError as error:
        if not drawn:
            raise
        names = " and ".join(drawn)
        raise InputError(f"{error} If {names} in [draw] is not meant as a parameter, rename it.") from None


def _refuse_faults(path: Path, sections: list[Section], drawn: dict[str, float]) -> None:
    faults = []
    for section in sections:
        faults += section.faults
    if not faults:
        return
    lines = faults if len(faults) == 1 else [f"{path} has {len(faults)} faults:", *faults]
    if drawn:
        lines.append(f"It was read with {values_in_words(drawn)}.")
    raise InputError("\n".join(lines))


def _find(name_or_path: FileName) -> Path:
    built_in = built_in_lessons()
    path = as_path(name_or_path)
    name = str(path).lower()
    if name in built_in:
        return built_in[name]
    if not path.suffix and not path.exists():
        raise InputError(f"There is no lesson or file {shown(str(path))}. {nearest(path, built_in)}")
    return path


def _sections_of_steps(top: Section, path: Path, text: str) -> list[Section]:
    tables = top.entries.get("steps")
    sections = []
    with top.noting():
        if not tables or not isinstance(tables, list):
            raise InputError("A lesson needs steps. Add a [[steps]] section with a text.")
        check_limit("The number of steps", len(tables), _MOST_STEPS, "Split the lesson.")
        for table, place in zip(tables, _places_of_steps(path, text, len(tables)), strict=True):
            check_type("steps", table, dict, "a section that starts with [[steps]]")
            sections.append(Section(table, partial(_at, place)))
    return sections


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _places_of_steps(path: Path, text: str, count: int) -> list[str]:
    """Where each step is, for a message. The line is known only if each has its own [[steps]]."""
    lines = [text.count("\n", 0, match.start()) + 1 for match in _START_OF_A_STEP.finditer(text)]
    if len(lines) != count:
        return [f"{path}, step {number}" for number in range(1, count + 1)]
    return [f"{path}, line {line}, step {number}" for number, line in enumerate(lines, 1)]


def _read_steps(sections: list[Section], model: Model, rules: Rules, is_copy: bool) -> tuple[Step, ...]:
    """Each step's changes are tried on the model as the earlier steps leave it, to find any that clash.

    A students' copy lacks the solutions, and so what its steps leave is not known.
    """
    steps = []
    for section in sections:
        step = read_step(section, rules, is_copy)
        if not is_copy:
            with section.noting():
                model = changed(model, _only_parameters(step.model))
                model = changed(model, _only_parameters(step.solution))
        steps.append(step)
    return tuple(steps)


def _only_parameters(values: Mapping[str, Value]) -> dict[str, Value]:
    return {name: value for name, value in values.items() if name in PARAMETERS}
