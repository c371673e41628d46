"""Lessons: TOML files of steps that tell, ask for a prediction, or set a task."""

import operator
import re
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from adaptsim.checks import (
    REAL,
    Choice,
    InputError,
    Number,
    check_limit,
    check_names,
    check_type,
    nearest,
    shown,
)
from adaptsim.files.disk import as_path, harmless, read_text
from adaptsim.files.documents import located, parse_document, without_header
from adaptsim.files.setup import read_values
from adaptsim.model.parameters import PARAMETERS, Model, changed
from adaptsim.results import SIMULATED

OVERLAYS = Choice(("nullclines", "current", "trail", "exact", "marginals", "zoom", "ghost"))
_MEASURED = (*SIMULATED, "time")
_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_STEP_KEYS = ("text", "view", "model", "show", "choices", "answer", "check", "solution", "explanation")
MAX_STEPS = 200


@dataclass(frozen=True)
class Condition:
    """Such as 'error < 0.02', 'walls = soft', 'settled' or the name of an overlay."""

    name: str
    comparison: str = "="
    value: Any = True

    @classmethod
    def parse(cls, text: str) -> "Condition":
        match = re.fullmatch(rf"\s*(\w+)\s*({'|'.join(_COMPARISONS)})\s*(\S+)\s*", text)
        if not match:
            if " " in text.strip():
                raise InputError(
                    f"The check {shown(text)} is not understood. Write one comparison, as in 'error < 0.02'."
                )
            return cls(Choice(("settled", *OVERLAYS.options)).check("check", text))
        name, comparison, value = match.groups()
        check_names([name], [*PARAMETERS, *_MEASURED], "quantity")
        accepts = PARAMETERS[name].accepts if name in PARAMETERS else REAL
        if isinstance(accepts, Choice) and comparison[0] in "<>":
            raise InputError(f"The check {shown(text)} compares words by size. Use = or !=.")
        return cls(name, comparison, (accepts if isinstance(accepts, Choice) else REAL).parse(name, value))

    def holds(self, state: dict[str, Any]) -> bool:
        return self.name in state and _COMPARISONS[self.comparison](state[self.name], self.value)

    def __str__(self) -> str:
        value = self.value if isinstance(self.value, str) else f"{self.value:g}"
        return self.name if self.value is True else f"{self.name} {self.comparison} {value}"


@dataclass(frozen=True)
class Step:
    """One screen of a lesson."""

    text: str
    view: str  # what a small terminal shows beside the lesson
    model: dict[str, Any]
    show: tuple[str, ...]
    choices: tuple[str, ...]
    answer: int  # an index into the choices
    check: tuple[Condition, ...]
    solution: dict[str, Any]
    explanation: str


@dataclass(frozen=True)
class Lesson:
    """A model to start from, and the steps to take."""

    title: str
    summary: str
    model: Model
    steps: tuple[Step, ...]
    note: str = ""  # about a guessed encoding


def built_in_lessons() -> dict[str, Path]:
    """By name, in teaching order."""
    folder = Path(str(files("adaptsim").joinpath("lessons")))
    return {path.stem.partition("-")[2]: path for path in sorted(folder.glob("*.toml"))}


def load_lesson(name_or_path: str | Path) -> Lesson:
    known, path = built_in_lessons(), as_path(name_or_path)
    if str(path).lower() in known:
        path = known[str(path).lower()]
    elif not path.suffix and not path.exists():
        raise InputError(f"There is no lesson or file {shown(str(path))}. {nearest(path, known)}")
    text, note = read_text(path)
    with located(path, text, note):
        content = without_header(parse_document(text, path), "lesson")
        check_names(content, ("title", "summary", "model", "steps"), "key")
        tables = content.get("steps")
        if not tables or not isinstance(tables, list):
            raise InputError("A lesson needs steps. Add a [[steps]] section with a text.")
        check_limit("The number of steps", len(tables), MAX_STEPS, "Split the lesson.")
        model, steps = Model(**_model(content, "model")), []
        reached = model
    starts = [match.start() for match in re.finditer(r"(?m)^[ \t]*\[\[\s*steps\s*]]", text)]
    for number, table in enumerate(tables, 1):
        line = (
            f", line {text.count(chr(10), 0, starts[number - 1]) + 1}" if len(starts) == len(tables) else ""
        )
        try:
            steps.append(_step(table))
            for changes in (steps[-1].model, steps[-1].solution):  # finds conflicts now, not in class
                reached = changed(reached, changes)
        except InputError as error:
            raise InputError(f"{path}{line}, step {number}: {error}") from None
    with located(path, text):
        return Lesson(
            _text(content, "title") or path.stem, _text(content, "summary"), model, tuple(steps), note
        )


def _step(table: Any) -> Step:
    check_type("steps", table, dict, "a section that starts with [[steps]]")
    check_names(table, _STEP_KEYS, "key")
    choices, check = _texts(table, "choices"), tuple(map(Condition.parse, _texts(table, "check")))
    if not _text(table, "text"):
        raise InputError('It has no text. Add text = "...".')
    if choices and check:
        raise InputError("It has both choices and a check. Split it into a prediction and a task.")
    if bool(choices) != ("answer" in table) or len(choices) == 1 or len(choices) > 6:
        raise InputError("A prediction needs 2 to 6 choices, and the number of the right one as its answer.")
    if "solution" in table and not check:
        raise InputError("It has a solution but no check. Add one, such as check = ['settled'].")
    answer = Number(1, len(choices), whole=True).parse("answer", str(table["answer"])) if choices else 1
    return Step(
        text=_text(table, "text"),
        view=Choice(("phase", "traces")).check("view", table.get("view", "phase")),
        model=_model(table, "model"),
        show=tuple(OVERLAYS.check("show", name) for name in _texts(table, "show")),
        choices=choices,
        answer=answer - 1,
        check=check,
        solution=_model(table, "solution"),
        explanation=_text(table, "explanation"),
    )


def _model(table: dict[str, Any], key: str) -> dict[str, Any]:
    check_type(key, table.get(key, {}), dict, "{ s = 100 }")
    return read_values(table.get(key, {}), PARAMETERS)


def _text(table: dict[str, Any], key: str) -> str:
    """Lines are joined into paragraphs, which the screen wraps anew."""
    check_type(key, table.get(key, ""), str, '"some text"')
    paragraphs = re.split(r"\n\s*\n", harmless(table.get(key, "")).strip())
    return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)


def _texts(table: dict[str, Any], key: str) -> tuple[str, ...]:
    items = table.get(key, [])
    return tuple(_text({key: item}, key) for item in (items if isinstance(items, list) else [items]))
