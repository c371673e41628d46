"""Reading one step of a lesson's file. lessons/step.py says what each of its keys means.

A `Section` holds the step's entries, and collects its faults. `free` names what the student may change.
A students' copy is a lesson without its answers, which the lab plays but cannot judge.
"""

from functools import partial
from typing import NamedTuple

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.documents import Document
from adaptsim.base.setting import Choice, Number, Setting, Value, WholeNumber
from adaptsim.draw.chart import Span
from adaptsim.files.setup_document import read_values
from adaptsim.lab.bench import FIRST_VIEW
from adaptsim.lab.lessons.answers import Target
from adaptsim.lab.lessons.conditions import CONTROLS, MEASURED, MODEL_AND_SCENES, OVERLAYS, SHAPES, Condition
from adaptsim.lab.lessons.file.entries import Section
from adaptsim.lab.lessons.step import MOST_CHOICES, Step
from adaptsim.lab.scenes.catalogue import SCENE_AXES, SCENE_VIEWS
from adaptsim.lab.scenes.cloud import CloudScene
from adaptsim.lab.traces.kinds import TRACES

VIEWS = Choice(tuple(SCENE_VIEWS))
PACE = Setting("speed", "model time per second", Number(0.001, 1000), slider=(0.02, 50), logarithmic=True)
SECRET_KEYS = ("answer", "tolerance", "solution", "explanation")  # a students' copy has none of these

_KEYS = (
    *("text", "view", "readout", "model", "stimulus", "play", "speed", "show", "hide", "free"),
    *("traces", "axes", "bars"),
    *("choices", "ask", "check", "evidence", "hint", "points", "tries", "show_me"),
)
_ASKS = Choice(("number", "sentence"))
_LIMIT = Number(-1e30, 1e30)
_LEAST_SPAN = 1e-6  # of an axis, as a share of its limits: the labels of the ticks could not tell less apart
_POINTS = Number(0, 1000)
_TRIES = WholeNumber(1, 1000)
_USUAL_READOUT = ("error", "dissipation")
_USUAL_TOLERANCE = "5%"


class Rules(NamedTuple):
    """What a lesson sets for all its steps, and a step may set for itself. None means no limit."""

    free: frozenset[str] | None = None
    tries: int | None = None
    show_me: bool = True

    def changed_by(self, section: Section) -> "Rules":
        free = self.free
        if "free" in section:
            free = frozenset(section.names("free", CONTROLS, "parameter"))
        tries = section.one("tries", lambda entry: _TRIES.parse("tries", str(entry)), otherwise=self.tries)
        return Rules(free, tries, section.switch("show_me", otherwise=self.show_me))


def read_step(section: Section, rules_of_lesson: Rules, in_students_copy: bool) -> Step:
    further_keys = ("confirm",) if in_students_copy else SECRET_KEYS
    has_lost_entries = bool(section.faults)  # to a faulty formula; the answer may be among them
    section.check_keys((*_KEYS, *further_keys))
    rules = rules_of_lesson.changed_by(section)
    if in_students_copy:
        rules = rules._replace(show_me=False)
    step = _step_of(section, rules, has_answers=not (in_students_copy or has_lost_entries))
    if not section.faults:  # or an entry that was left out for its fault would seem to be missing
        with section.noting():
            _check_conflicts(step)
            _check_marking(step, section)
    return step


def _step_of(section: Section, rules: Rules, has_answers: bool) -> Step:
    readout = section.names("readout", MEASURED, "quantity") if "readout" in section else _USUAL_READOUT
    ask = section.one("ask", partial(_ASKS.check, "ask"), otherwise="")
    choices = section.each("choices", str)
    target = None
    right_choice = None
    knows_what_is_asked = ask or "ask" not in section
    if knows_what_is_asked and has_answers:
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
        play=section.switch("play", otherwise=False),
        speed=section.one("speed", PACE.read, otherwise=None),
        show=section.each("show", partial(OVERLAYS.check, "show")),
        hide=section.each("hide", partial(OVERLAYS.check, "hide")),
        free=rules.free,
        choices=choices,
        ask=ask,
        target=target,
        answer=right_choice,
        check=section.each("check", Condition.parse),
        evidence=section.each("evidence", Condition.parse),
        confirm=section.switch("confirm", otherwise=False),
        hint=section.text("hint"),
        solution=section.values("solution", CONTROLS),
        explanation=section.text("explanation"),
        stated_points=section.one("points", lambda entry: _POINTS.parse("points", str(entry)), None),
        tries=rules.tries,
        show_me=rules.show_me,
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
                check_names([name], SCENE_AXES, "quantity")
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


def _right_choice(entries: Document, ask: str, count: int) -> int | None:
    """Its index among `count` choices, from 0 where the file counts from 1. None if there are none."""
    has_answer = "answer" in entries
    if ask == "number" or (count == 0 and not has_answer):
        return None
    if not (has_answer and 2 <= count <= MOST_CHOICES):
        raise InputError(
            f"A prediction needs 2 to {MOST_CHOICES} choices, and the number of the right one as its answer."
        )
    return WholeNumber(1, count).parse("answer", str(entries["answer"])) - 1


def _check_conflicts(step: Step) -> None:
    """Refuse keys that are each right, but do not go together."""
    if not step.text:
        raise InputError('It has no text. Add text = "...".')
    if step.choices and not 2 <= len(step.choices) <= MOST_CHOICES:
        raise InputError(f"A prediction needs 2 to {MOST_CHOICES} choices.")
    demands = {"choices": step.choices, "check": step.is_task, "ask": step.ask}
    given = [key for key, value in demands.items() if value]
    if len(given) > 1:
        raise InputError(f"It has both {given[0]} and {given[1]}. Split it into two steps.")
    if (step.solution or step.evidence) and not step.is_task:
        key = "solution" if step.solution else "evidence"
        raise InputError(f"It has {key} but no check. Add one, such as check = ['settled'].")
    if step.bars and step.view not in CloudScene.views:
        raise InputError(f"The view {step.view} has no ghost that bars could show. Leave them out.")
    if step.traces is not None and step.view not in ("traces", "gain"):
        raise InputError('Its traces would not be shown. Add view = "traces" or view = "gain".')
    if step.free is not None:
        as_set_up = step.model | step.stimulus
        changed = {name for name, value in step.solution.items() if value != as_set_up.get(name)}
        held = changed - step.free - {"stimulus"}  # naming the stimulus is how to play it
        if held:
            raise InputError(
                f"Its solution sets {min(held)}, which the student may not change. "
                "Take that out of the solution, or add it to free."
            )


def _check_marking(step: Step, section: Section) -> None:
    """Refuse points and tries where they could have no effect."""
    if step.stated_points and step.kind == "reading":
        raise InputError("It has points, but asks for nothing. Add a question or a check, or leave them out.")
    if "tries" in section and step.kind not in ("number", "task"):
        raise InputError("Only a number or a task has tries; of choices, the first counts. Leave them out.")
