"""Reading a lesson from its TOML file, whose keys docs/lessons.md explains.

Whatever is wrong with a file should come out now, with its line, and not in class. All faults are
reported together.

A `Section` is the top of the file or one step, and collects its own faults. step.py says what each
key of a step means. Walkers are the simulated copies of the model, and `free` names what the student may
change. Within `located`, an InputError gets the file's name added to its message.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from pathlib import Path

from adaptsim.base.checks import InputError, check_limit, check_names, check_type, nearest, shown
from adaptsim.base.disk import as_path, read_text
from adaptsim.base.documents import Document, located, parse_document, without_header
from adaptsim.base.setting import Choice, Number, Setting, Value, WholeNumber
from adaptsim.draw.chart import Span
from adaptsim.files.setup_document import read_values
from adaptsim.lab.bench import FIRST_VIEW
from adaptsim.lab.lessons.answers import Target
from adaptsim.lab.lessons.conditions import CONTROLS, MEASURED, MODEL_AND_SCENES, OVERLAYS, SHAPES, Condition
from adaptsim.lab.lessons.entries import Section
from adaptsim.lab.lessons.step import MOST_CHOICES, Step
from adaptsim.lab.live_run import MAX_WALKERS
from adaptsim.lab.scenes.catalogue import SCENE_VIEWS
from adaptsim.lab.scenes.cloud import CloudScene
from adaptsim.lab.traces.kinds import TRACES
from adaptsim.model.parameters import PARAMETERS, Model, changed

VIEWS = Choice(tuple(SCENE_VIEWS))
PACE = Setting("speed", "model time per second", Number(0.001, 1000), slider=(0.02, 50), logarithmic=True)

_LESSON_KEYS = ("title", "summary", "model", "walkers", "free", "steps")
_STEP_KEYS = (
    *("text", "view", "readout", "model", "stimulus", "play", "speed", "show", "hide", "free"),
    *("traces", "axes", "bars"),
    *("choices", "ask", "answer", "check", "evidence", "hint", "solution", "explanation", "tolerance"),
)
_WALKERS = WholeNumber(32, MAX_WALKERS)  # the lab measures a response with up to 32 groups of walkers
_ASKS = Choice(("number", "sentence"))
_AXES = (*TRACES, "gain", "error")
_LIMIT = Number(-1e30, 1e30)
_LEAST_SPAN = 1e-6  # of an axis, as a share of its limits: the labels of the ticks could not tell less apart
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
    top = Section(content, partial(located, path, text, note))
    top.check_keys(_LESSON_KEYS)
    title = top.text("title") or path.stem
    summary = top.text("summary")
    walkers = top.one("walkers", lambda entry: _WALKERS.parse("walkers", str(entry)), otherwise=None)
    free = _free(top, otherwise=None)
    model = Model()
    with top.noting():
        model = Model(**top.values("model", PARAMETERS))
    sections = _sections_of_steps(top, path, text)
    steps = _read_steps(sections, model, free)
    _refuse_faults(path, [top, *sections])
    return Lesson(title, summary, model, steps, walkers, note)


def _refuse_faults(path: Path, sections: list[Section]) -> None:
    faults = []
    for section in sections:
        faults += section.faults
    if len(faults) == 1:
        raise InputError(faults[0])
    if faults:
        raise InputError("\n".join([f"{path} has {len(faults)} faults:", *faults]))


def _find(name_or_path: str | Path) -> Path:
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


def _free(section: Section, otherwise: frozenset[str] | None) -> frozenset[str] | None:
    """The names of what the student may change, or `otherwise` if none are given. None means everything."""
    if "free" not in section:
        return otherwise
    return frozenset(section.names("free", CONTROLS, "parameter"))


def _places_of_steps(path: Path, text: str, count: int) -> list[str]:
    """Where each step is, for a message. The line is known only if each has its own [[steps]]."""
    lines = [text.count("\n", 0, match.start()) + 1 for match in _START_OF_A_STEP.finditer(text)]
    if len(lines) != count:
        return [f"{path}, step {number}" for number in range(1, count + 1)]
    return [f"{path}, line {line}, step {number}" for number, line in enumerate(lines, 1)]


def _read_steps(sections: list[Section], model: Model, free: frozenset[str] | None) -> tuple[Step, ...]:
    """Each step's changes are tried on the model as the earlier steps leave it, to find any that clash."""
    steps = []
    for section in sections:
        step = _read_step(section, free)
        if not section.faults:  # or an entry that was left out for its fault would seem to be missing
            with section.noting():
                _check_conflicts(step)
        with section.noting():
            model = changed(model, _only_parameters(step.model))
            model = changed(model, _only_parameters(step.solution))
        steps.append(step)
    return tuple(steps)


def _only_parameters(values: dict[str, Value]) -> dict[str, Value]:
    return {name: value for name, value in values.items() if name in PARAMETERS}


def _read_step(section: Section, free_in_lesson: frozenset[str] | None) -> Step:
    section.check_keys(_STEP_KEYS)
    readout = section.names("readout", MEASURED, "quantity") if "readout" in section else _USUAL_READOUT
    ask = section.one("ask", partial(_ASKS.check, "ask"), otherwise="")
    choices = section.each("choices", str)
    target = None
    right_choice = 0
    if ask or "ask" not in section:  # what an answer should be depends on what is asked
        with section.noting():
            target = _target(section.entries, ask)
        with section.noting():
            right_choice = _right_choice(section.entries, ask, len(choices))
    return Step(
        text=section.text("text"),
        view=section.one("view", partial(VIEWS.check, "view"), otherwise=FIRST_VIEW),
        readout=readout,
        bars=section.names("bars", CloudScene.quantities, "quantity"),
        traces=_traces(section),
        axes=_axes(section),
        model=section.values("model", MODEL_AND_SCENES),
        stimulus=_stimulus(section),
        play=section.one("play", _play, otherwise=False),
        speed=section.one("speed", PACE.read, otherwise=None),
        show=section.each("show", partial(OVERLAYS.check, "show")),
        hide=section.each("hide", partial(OVERLAYS.check, "hide")),
        free=_free(section, otherwise=free_in_lesson),
        choices=choices,
        ask=ask,
        target=target,
        answer=right_choice,
        check=section.each("check", Condition.parse),
        evidence=section.each("evidence", Condition.parse),
        hint=section.text("hint"),
        solution=section.values("solution", CONTROLS),
        explanation=section.text("explanation"),
    )


def _traces(section: Section) -> tuple[str, ...] | None:
    if "traces" not in section:
        return None
    names = section.names("traces", TRACES, "trace")
    return tuple(dict.fromkeys(names))  # each only once


def _axes(section: Section) -> dict[str, Span] | None:
    if "axes" not in section:
        return None
    table = section.entries["axes"]
    axes = {}
    with section.noting():
        check_type("axes", table, dict, "{ a = [0.2, 0.6] }")
        for name, limits in table.items():
            with section.noting():
                check_names([name], _AXES, "quantity")
                axes[name] = _span(f"the axis of {name}", limits)
    return axes


def _span(name: str, limits: Value) -> Span:
    advice = "Give the lower and then the upper one, as in [0.2, 0.6]."
    if not (isinstance(limits, list) and len(limits) == 2):
        raise InputError(f"Two limits are needed for {name}. {advice}")
    low = _LIMIT.check(f"The lower limit of {name}", limits[0])
    high = _LIMIT.check(f"The upper limit of {name}", limits[1])
    if high - low < _LEAST_SPAN * max(abs(low), abs(high), _LEAST_SPAN):
        raise InputError(f"The limits of {name} leave no room between them. {advice}")
    return low, high


def _play(entry: Value) -> bool:
    check_type("play", entry, bool, "true")
    return entry


def _stimulus(section: Section) -> dict[str, Value]:
    """stimulus = "sine" is short for stimulus = { stimulus = "sine" }."""
    if isinstance(section.entries.get("stimulus"), str):
        return section.one("stimulus", lambda shape: read_values({"stimulus": shape}, SHAPES), otherwise={})
    return section.values("stimulus", SHAPES, example="{ fold = 3 }")


def _target(entries: Document, ask: str) -> Target | None:
    """The number that the student is to name, with its tolerance. None if the step asks for no number."""
    if ask != "number":
        if "tolerance" in entries:
            raise InputError('A tolerance belongs to a number. Add ask = "number", or leave it out.')
        return None
    if "answer" not in entries:
        raise InputError('A number needs its answer, such as answer = 0.5 or answer = "exact error".')
    return Target.parse(entries["answer"], entries.get("tolerance", _USUAL_TOLERANCE))


def _right_choice(entries: Document, ask: str, count: int) -> int:
    """Its index among `count` choices, from 0 where the file counts from 1. It is 0 if there are none."""
    has_answer = "answer" in entries
    if ask == "number" or (count == 0 and not has_answer):
        return 0
    if not (has_answer and 2 <= count <= MOST_CHOICES):
        raise InputError(
            f"A prediction needs 2 to {MOST_CHOICES} choices, and the number of the right one as its answer."
        )
    return WholeNumber(1, count).parse("answer", str(entries["answer"])) - 1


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
    if step.bars and step.view not in CloudScene.views:
        raise InputError(f"The view {step.view} has no ghost for bars to compare with. Leave them out.")
    if step.traces is not None and step.view not in ("traces", "gain"):
        raise InputError('Its traces would not be shown. Add view = "traces" or view = "gain".')
    if step.free is not None:
        held = step.solution.keys() - step.free - {"stimulus"}  # naming the stimulus is how to play it
        if held:
            raise InputError(
                f"Its solution changes {min(held)}, which the student may not. Add that to free."
            )
