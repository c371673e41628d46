"""One step of a lesson. It tells something, asks for a prediction, a number or a sentence, or sets a task.

Overlays are switches for what is drawn, such as "trail". One of them, the ghost, pins a copy of the present
run, to compare the next one with. A stimulus has a shape, such as a sine, a fold (the factor by which it
changes) and a period. docs/lessons.md describes the file that the steps are read from.
"""

from dataclasses import dataclass

from adaptsim.base.setting import Value
from adaptsim.draw.chart import Span
from adaptsim.lab.lessons.answers import Target
from adaptsim.lab.lessons.conditions import OVERLAYS, SHAPES, Condition

MOST_CHOICES = 6  # each has a key, from 1 to 6


@dataclass(frozen=True)
class Step:
    """One screen of a lesson. But for three, the attributes are named as the keys of the file are.

    What the student reads:
        text: at first.
        hint: on request, or after a try that fails.
        explanation: once the step is done.

    How the lab is set up:
        view: the large picture.
        readout: the quantities under it.
        bars: the quantities that are compared with the ghost's, as bars.
        traces: the plots against time in that view, the largest first; None for the usual ones.
        axes: the limits to hold from now on, by the name of the quantity; None leaves them as they are.
        model: the parameters, and settings of a scene, that change as the step begins.
        stimulus: the shape, fold or period of what the play key starts.
        play: whether that starts by itself.
        speed: model time per second; None leaves it as it is.
        show, hide: the overlays to switch on and off.
        free: what the student may change; None for everything.

    A question:
        choices: those of a prediction.
        answer: the index of the right choice, from 0. None if there is none, as in a students' copy.
        is_tested: whether an experiment follows, so that the choice is a prediction. The lesson sets this.
        ask: "number" or "sentence" if the answer is to be typed, or else "".
        target: the number that is asked for; likewise.

    A task:
        check: the conditions that must all hold at one moment.
        evidence: those to wait for after that, so that the student sees what the explanation says.
        solution: values that meet the check, for "Show me".
        confirm: whether the student says when it is done. So it is in a students' copy, if the check has
            lost conditions that would give the answer away.

    Marking:
        stated_points: the key `points`; None if it is left out.
        tries: how many answers may be given; None for any number.
        show_me: whether the student may ask for that.
    """

    text: str
    hint: str
    explanation: str

    view: str
    readout: tuple[str, ...]
    bars: tuple[str, ...]
    traces: tuple[str, ...] | None
    axes: dict[str, Span] | None
    model: dict[str, Value]
    stimulus: dict[str, Value]
    play: bool
    speed: float | None
    show: tuple[str, ...]
    hide: tuple[str, ...]
    free: frozenset[str] | None

    choices: tuple[str, ...]
    answer: int | None
    ask: str
    target: Target | None

    check: tuple[Condition, ...]
    evidence: tuple[Condition, ...]
    solution: dict[str, Value]
    confirm: bool

    stated_points: float | None
    tries: int | None
    show_me: bool

    is_tested: bool = False

    @property
    def kind(self) -> str:
        """One of "prediction", "task", "number", "sentence" and "reading"."""
        if self.choices:
            return "prediction"
        if self.is_task:
            return "task"
        return self.ask or "reading"

    @property
    def is_task(self) -> bool:
        return bool(self.check) or self.confirm

    @property
    def is_judged(self) -> bool:
        """Whether it has a right answer. A sentence is for the lecturer to read."""
        return self.kind in ("prediction", "task", "number")

    @property
    def points(self) -> float:
        if self.stated_points is not None:
            return self.stated_points
        return 1.0 if self.is_judged else 0.0

    @property
    def is_question(self) -> bool:
        return bool(self.choices or self.ask)

    @property
    def checked_names(self) -> list[str]:
        """What each condition of the check is about."""
        return [condition.name for condition in self.check]

    @property
    def checked_overlays(self) -> list[str]:
        """The overlays that the student is to switch on."""
        return [name for name in self.checked_names if name in OVERLAYS.options]

    @property
    def only_pins_a_ghost(self) -> bool:
        """Such a task only prepares an experiment, so an earlier prediction is not yet judged after it."""
        return self.checked_names == ["ghost"] and not self.confirm

    @property
    def solution_plays(self) -> bool:
        """A solution that names the shape, fold or period of the stimulus also plays it."""
        return any(name in SHAPES for name in self.solution)
