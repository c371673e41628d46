"""Lessons: TOML files of steps that tell, ask, or set a task."""

import re
from dataclasses import dataclass, fields
from importlib.resources import files
from pathlib import Path
from typing import Any

from adaptsim.base.checks import InputError, check_limit, check_names, check_type, nearest, shown
from adaptsim.base.disk import as_path, harmless, read_text
from adaptsim.base.documents import located, parse_document, without_header
from adaptsim.base.setting import Choice, Number, Setting, WholeNumber
from adaptsim.files.setup import read_values
from adaptsim.lab.lessons.conditions import CONTROLS, MEASURED, OVERLAYS, SCENE, SHAPES, Condition, Target
from adaptsim.lab.live_run import MAX_WALKERS
from adaptsim.model.parameters import PARAMETERS, Model, changed

VIEWS = Choice(("phase", "pair", "traces", "s", "a", "m", "heat", "model", "numbers", "cost", "swim"))
PACE = Setting("speed", "model time per second", Number(0.001, 1000), slider=(0.02, 50), logarithmic=True)
MAX_STEPS = 200


@dataclass(frozen=True)
class Step:
    """One screen of a lesson. The fields are the keys of the file."""

    text: str
    view: str
    readout: tuple[str, ...]
    model: dict[str, Any]
    stimulus: dict[str, Any]  # what the play key starts
    play: bool
    speed: float | None
    show: tuple[str, ...]
    hide: tuple[str, ...]
    free: frozenset[str] | None  # what the student may change; None for everything
    choices: tuple[str, ...]
    ask: str  # "number", "sentence" or ""
    answer: Any  # an index into the choices, or the Target of a number
    check: tuple[Condition, ...]
    evidence: tuple[Condition, ...]
    hint: str
    solution: dict[str, Any]
    explanation: str

    @property
    def kind(self) -> str:
        return "prediction" if self.choices else "task" if self.check else self.ask or "reading"


@dataclass(frozen=True)
class Lesson:
    """A model to start from, and the steps to take."""

    title: str
    summary: str
    model: Model
    steps: tuple[Step, ...]
    walkers: int | None = None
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
        check_names(content, ("title", "summary", "model", "walkers", "free", "steps"), "key")
        tables = content.get("steps")
        if not tables or not isinstance(tables, list):
            raise InputError("A lesson needs steps. Add a [[steps]] section with a text.")
        check_limit("The number of steps", len(tables), MAX_STEPS, "Split the lesson.")
        model, steps = Model(**_values(content, "model", PARAMETERS)), []
        reached, free, walkers = model, _free(content), content.get("walkers")
        if walkers is not None:
            walkers = WholeNumber(32, MAX_WALKERS).parse("walkers", str(walkers))
    starts = [match.start() for match in re.finditer(r"(?m)^[ \t]*\[\[\s*steps\s*]]", text)]
    for number, table in enumerate(tables, 1):
        line = (
            f", line {text.count(chr(10), 0, starts[number - 1]) + 1}" if len(starts) == len(tables) else ""
        )
        try:
            steps.append(_step(table, free))
            for changes in (steps[-1].model, steps[-1].solution):  # finds conflicts now, not in class
                reached = changed(reached, {name: changes[name] for name in changes if name in PARAMETERS})
        except InputError as error:
            raise InputError(f"{path}{line}, step {number}: {error}") from None
    with located(path, text):
        return Lesson(
            _text(content, "title") or path.stem,
            _text(content, "summary"),
            model,
            tuple(steps),
            walkers,
            note,
        )


def _step(table: Any, free: frozenset[str] | None) -> Step:
    check_type("steps", table, dict, "a section that starts with [[steps]]")
    check_names(table, [*(field.name for field in fields(Step)), "tolerance"], "key")
    check_type("play", table.get("play", False), bool, "true")
    check_names(_texts(table, "readout"), MEASURED, "quantity")
    stimulus = table.get("stimulus", {})
    ask = Choice(("number", "sentence")).check("ask", table["ask"]) if "ask" in table else ""
    step = Step(
        text=_text(table, "text"),
        view=VIEWS.check("view", table.get("view", "phase")),
        readout=_texts(table, "readout") if "readout" in table else ("error", "dissipation"),
        model=_values(table, "model", SCENE),
        stimulus=read_values({"stimulus": stimulus}, SHAPES)
        if isinstance(stimulus, str)
        else _values(table, "stimulus", SHAPES),
        play=table.get("play", False),
        speed=PACE.read(table["speed"]) if "speed" in table else None,
        show=tuple(OVERLAYS.check("show", name) for name in _texts(table, "show")),
        hide=tuple(OVERLAYS.check("hide", name) for name in _texts(table, "hide")),
        free=_free(table) if "free" in table else free,
        choices=_texts(table, "choices"),
        ask=ask,
        answer=_answer(table, ask),
        check=tuple(map(Condition.parse, _texts(table, "check"))),
        evidence=tuple(map(Condition.parse, _texts(table, "evidence"))),
        hint=_text(table, "hint"),
        solution=_values(table, "solution", CONTROLS),
        explanation=_text(table, "explanation"),
    )
    _check_conflicts(step)
    return step


def _answer(table: dict[str, Any], ask: str) -> Any:
    if ask == "number":
        if "answer" not in table:
            raise InputError('A number needs its answer, such as answer = 0.5 or answer = "exact error".')
        return Target.parse(table["answer"], table.get("tolerance", "5%"))
    if "tolerance" in table:
        raise InputError('A tolerance belongs to a number. Add ask = "number", or leave it out.')
    count = len(_texts(table, "choices"))
    if bool(count) != ("answer" in table) or count == 1 or count > 6:
        raise InputError("A prediction needs 2 to 6 choices, and the number of the right one as its answer.")
    return WholeNumber(1, count).parse("answer", str(table["answer"])) - 1 if count else 0


def _check_conflicts(step: Step) -> None:
    if not step.text:
        raise InputError('It has no text. Add text = "...".')
    if len(kinds := [key for key in ("choices", "check", "ask") if getattr(step, key)]) > 1:
        raise InputError(f"It has both {kinds[0]} and {kinds[1]}. Split it into two steps.")
    for key in ("solution", "evidence"):
        if getattr(step, key) and not step.check:
            raise InputError(f"It has {key} but no check. Add one, such as check = ['settled'].")
    if step.free is not None and (held := step.solution.keys() - step.free - {"stimulus"}):
        raise InputError(f"Its solution changes {min(held)}, which the student may not. Add that to free.")


def _free(table: dict[str, Any]) -> frozenset[str] | None:
    check_names(_texts(table, "free"), CONTROLS, "parameter")
    return frozenset(_texts(table, "free")) if "free" in table else None


def _values(table: dict[str, Any], key: str, allowed: dict[str, Setting]) -> dict[str, Any]:
    check_type(key, table.get(key, {}), dict, "{ fold = 3 }" if key == "stimulus" else "{ s = 100 }")
    return read_values(table.get(key, {}), allowed)


def _text(table: dict[str, Any], key: str) -> str:
    """Lines are joined into paragraphs, which the screen wraps anew."""
    check_type(key, table.get(key, ""), str, '"some text"')
    paragraphs = re.split(r"\n\s*\n", harmless(table.get(key, "")).strip())
    return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)


def _texts(table: dict[str, Any], key: str) -> tuple[str, ...]:
    items = table.get(key, [])
    return tuple(_text({key: item}, key) for item in (items if isinstance(items, list) else [items]))
