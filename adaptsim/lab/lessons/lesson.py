"""Reading a lesson from its TOML file, whose keys docs/lessons.md explains.

Whatever is wrong with a file should come out now, with its line, and not in class.

A `Document` is a section of the file, as a dictionary, and step.py says what each key of a step means.
Walkers are the simulated copies of the model, and `free` names what the student may change. Within `located`,
an InputError gets the file's name added to its message.
"""

import re
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from adaptsim.base.checks import InputError, check_limit, check_names, check_type, nearest, shown
from adaptsim.base.disk import as_path, read_text
from adaptsim.base.documents import Document, located, parse_document, without_header
from adaptsim.base.setting import Choice, Number, Setting, Value, WholeNumber
from adaptsim.files.setup_document import read_values
from adaptsim.lab.bench import FIRST_VIEW
from adaptsim.lab.lessons.answers import Target
from adaptsim.lab.lessons.conditions import CONTROLS, MEASURED, MODEL_AND_SCENES, SHAPES
from adaptsim.lab.lessons.entries import conditions_at, overlays_at, text_at, texts_at, values_at
from adaptsim.lab.lessons.step import MOST_CHOICES, Step
from adaptsim.lab.live_run import MAX_WALKERS
from adaptsim.lab.scenes.catalogue import SCENE_VIEWS
from adaptsim.model.parameters import PARAMETERS, Model, changed

VIEWS = Choice(tuple(SCENE_VIEWS))
PACE = Setting("speed", "model time per second", Number(0.001, 1000), slider=(0.02, 50), logarithmic=True)

_LESSON_KEYS = ("title", "summary", "model", "walkers", "free", "steps")
_STEP_KEYS = (
    *("text", "view", "readout", "model", "stimulus", "play", "speed", "show", "hide", "free"),
    *("choices", "ask", "answer", "check", "evidence", "hint", "solution", "explanation", "tolerance"),
)
_WALKERS = WholeNumber(32, MAX_WALKERS)  # the lab measures a response with up to 32 groups of walkers
_ASKS = Choice(("number", "sentence"))
_MOST_STEPS = 200  # far more than a class takes; going back to a step sets up all those before it
_USUAL_READOUT = ("error", "dissipation")
_USUAL_TOLERANCE = "5%"
_START_OF_A_STEP = re.compile(r"^[ \t]*\[\[\s*steps\s*]]", re.MULTILINE)


@dataclass(frozen=True)
class Lesson:
    """A model to start from, and the steps to take.

    Attributes:
        title: its name on the screen and in a student's record.
        summary: a line under the title, in the list of lessons.
        model: the parameters before the first step.
        steps: in order.
        walkers: their number; None leaves that to the lab.
        note: a warning if the file's encoding had to be guessed, or else "".
    """

    title: str
    summary: str
    model: Model
    steps: tuple[Step, ...]
    walkers: int | None = None
    note: str = ""


def built_in_lessons() -> dict[str, Path]:
    """By name, in teaching order. The file 1-response.toml holds the lesson "response"."""
    folder = Path(str(files("adaptsim").joinpath("lessons")))
    return {path.stem.partition("-")[2]: path for path in sorted(folder.glob("*.toml"))}


def load_lesson(name_or_path: str | Path) -> Lesson:
    path = _find(name_or_path)
    text, note = read_text(path)
    with located(path, text, note):
        content = without_header(parse_document(text, path), "lesson")
        check_names(content, _LESSON_KEYS, "key")
        sections = _sections_of_steps(content)
        model = Model(**values_at(content, "model", PARAMETERS))
        free = _free(content, otherwise=None)
        walkers = _walkers(content)
    steps = _read_steps(sections, _places_of_steps(path, text, len(sections)), model, free)
    with located(path, text):
        title = text_at(content, "title") or path.stem
        summary = text_at(content, "summary")
    return Lesson(title, summary, model, steps, walkers, note)


def _find(name_or_path: str | Path) -> Path:
    built_in = built_in_lessons()
    path = as_path(name_or_path)
    name = str(path).lower()
    if name in built_in:
        return built_in[name]
    if not path.suffix and not path.exists():
        raise InputError(f"There is no lesson or file {shown(str(path))}. {nearest(path, built_in)}")
    return path


def _sections_of_steps(content: Document) -> list[Document]:
    sections = content.get("steps")
    if not sections or not isinstance(sections, list):
        raise InputError("A lesson needs steps. Add a [[steps]] section with a text.")
    check_limit("The number of steps", len(sections), _MOST_STEPS, "Split the lesson.")
    return sections


def _walkers(content: Document) -> int | None:
    walkers = content.get("walkers")
    return None if walkers is None else _WALKERS.parse("walkers", str(walkers))


def _free(section: Document, otherwise: frozenset[str] | None) -> frozenset[str] | None:
    """The names of what the student may change, or `otherwise` if none are given. None means everything."""
    if "free" not in section:
        return otherwise
    names = texts_at(section, "free")
    check_names(names, CONTROLS, "parameter")
    return frozenset(names)


def _places_of_steps(path: Path, text: str, count: int) -> list[str]:
    """Where each step is, for a message. The line is known only if each has its own [[steps]]."""
    lines = [text.count("\n", 0, match.start()) + 1 for match in _START_OF_A_STEP.finditer(text)]
    if len(lines) != count:
        return [f"{path}, step {number}" for number in range(1, count + 1)]
    return [f"{path}, line {line}, step {number}" for number, line in enumerate(lines, 1)]


def _read_steps(
    sections: list[Document], places: list[str], model: Model, free: frozenset[str] | None
) -> tuple[Step, ...]:
    """Each step's changes are tried on the model as the earlier steps leave it, to find any that clash."""
    steps = []
    for section, place in zip(sections, places, strict=True):
        try:
            step = _read_step(section, free)
            _check_conflicts(step)
            model = changed(model, _only_parameters(step.model))
            model = changed(model, _only_parameters(step.solution))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        steps.append(step)
    return tuple(steps)


def _only_parameters(values: dict[str, Value]) -> dict[str, Value]:
    return {name: value for name, value in values.items() if name in PARAMETERS}


def _read_step(section: Document, free_in_lesson: frozenset[str] | None) -> Step:
    check_type("steps", section, dict, "a section that starts with [[steps]]")
    check_names(section, _STEP_KEYS, "key")
    play = section.get("play", False)
    check_type("play", play, bool, "true")
    readout = texts_at(section, "readout") if "readout" in section else _USUAL_READOUT
    check_names(readout, MEASURED, "quantity")
    ask = _ASKS.check("ask", section["ask"]) if "ask" in section else ""
    return Step(
        text=text_at(section, "text"),
        view=VIEWS.check("view", section.get("view", FIRST_VIEW)),
        readout=readout,
        model=values_at(section, "model", MODEL_AND_SCENES),
        stimulus=_stimulus(section),
        play=play,
        speed=_speed(section),
        show=overlays_at(section, "show"),
        hide=overlays_at(section, "hide"),
        free=_free(section, otherwise=free_in_lesson),
        choices=texts_at(section, "choices"),
        ask=ask,
        target=_target(section, ask),
        answer=_right_choice(section, ask),
        check=conditions_at(section, "check"),
        evidence=conditions_at(section, "evidence"),
        hint=text_at(section, "hint"),
        solution=values_at(section, "solution", CONTROLS),
        explanation=text_at(section, "explanation"),
    )


def _stimulus(section: Document) -> dict[str, Value]:
    """stimulus = "sine" is short for stimulus = { stimulus = "sine" }."""
    if isinstance(section.get("stimulus"), str):
        return read_values({"stimulus": section["stimulus"]}, SHAPES)
    return values_at(section, "stimulus", SHAPES, example="{ fold = 3 }")


def _speed(section: Document) -> float | None:
    return PACE.read(section["speed"]) if "speed" in section else None


def _target(section: Document, ask: str) -> Target | None:
    """The number that the student is to name, with its tolerance. None if the step asks for no number."""
    if ask != "number":
        if "tolerance" in section:
            raise InputError('A tolerance belongs to a number. Add ask = "number", or leave it out.')
        return None
    if "answer" not in section:
        raise InputError('A number needs its answer, such as answer = 0.5 or answer = "exact error".')
    return Target.parse(section["answer"], section.get("tolerance", _USUAL_TOLERANCE))


def _right_choice(section: Document, ask: str) -> int:
    """Its index, from 0, where the file counts from 1. It is 0 for a step that is no prediction."""
    count = len(texts_at(section, "choices"))
    has_answer = "answer" in section
    if ask == "number" or (count == 0 and not has_answer):
        return 0
    if not (has_answer and 2 <= count <= MOST_CHOICES):
        raise InputError(
            f"A prediction needs 2 to {MOST_CHOICES} choices, and the number of the right one as its answer."
        )
    return WholeNumber(1, count).parse("answer", str(section["answer"])) - 1


def _check_conflicts(step: Step) -> None:
    """Refuse keys that are each right, but do not go together."""
    if not step.text:
        raise InputError('It has no text. Add text = "...".')
    demands = {"choices": step.choices, "check": step.check, "ask": step.ask}
    given = [key for key, value in demands.items() if value]
    if len(given) > 1:
        raise InputError(f"It has both {given[0]} and {given[1]}. Split it into two steps.")
    if (step.solution or step.evidence) and not step.check:
        key = "solution" if step.solution else "evidence"
        raise InputError(f"It has {key} but no check. Add one, such as check = ['settled'].")
    if step.free is not None:
        held = step.solution.keys() - step.free - {"stimulus"}  # naming the stimulus is how to play it
        if held:
            raise InputError(
                f"Its solution changes {min(held)}, which the student may not. Add that to free."
            )
