"""The state of the lab, and what a user can do to it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from adaptsim.base.checks import InputError
from adaptsim.draw.palette import Palette
from adaptsim.files.setup import Setup
from adaptsim.lab.exact_values import ExactValues
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.lessons.conditions import SHAPES
from adaptsim.lab.live_dish import LiveDish
from adaptsim.lab.live_run import LiveRun
from adaptsim.model.parameters import PARAMETERS, Model, changed
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.model.swimming import DISH, DISH_SETTINGS, Swimming
from adaptsim.results.estimate import Estimate

FRAME = 0.05  # seconds
SPEED = 0.7  # model time per second
SWIM_SPEED = 2.0  # the same, in the dish
_MOST_STATES = 200


@dataclass
class LabState:
    """The live run, and how it is being shown."""

    live: LiveRun
    palette: Palette = field(default_factory=Palette)
    stimulus: Stimulus = field(default_factory=Stimulus)  # the one that the play key starts
    speed: float = SPEED
    paused: bool = False
    view: str = "phase"
    overlays: frozenset[str] = frozenset({"nullclines"})
    ghost: Ghost | None = None
    free: frozenset[str] | None = None  # what a lesson lets the student change; None for everything
    settled_states: dict[Model, dict[str, Estimate]] = field(default_factory=dict)
    swimming: Swimming = DISH
    recording: Recording | None = None  # if there is one, the play key starts it instead

    def __post_init__(self) -> None:
        self.exact = ExactValues(self.live)
        self.starting_s = self.live.model.s  # where a stimulus begins while a lesson holds s fixed
        self._last_k: float | None = None
        self._dish: LiveDish | None = None

    @property
    def dish(self) -> LiveDish:
        """Cells with the receptor of the live run. They are made when someone first looks."""
        live = self.live
        if not self._dish or self._dish.model.units != live.model.units:
            self._dish = LiveDish(live.model, self.swimming, live.walkers(), live.seed)
        self._dish.change(live.model, self.swimming)
        return self._dish

    @property
    def shown(self) -> LiveRun | LiveDish:
        """Time passes only for the one that is in view."""
        return self.dish if self.view == "swim" else self.live

    def empty_dish(self) -> None:
        self._dish = None

    def show_dish(self, shown: bool) -> None:
        if shown != (self.view == "swim"):
            self.live.stop()
            self.view, self.speed = ("swim", SWIM_SPEED) if shown else ("phase", SPEED)
            if self.recording and not shown:
                self.load(self.recording)

    def reset(self) -> None:
        if self.view == "swim":
            self.empty_dish()
        else:
            self.live.reset()

    @property
    def slow_motion(self) -> float:
        """After a jump in s, time slows down so that the eye can follow the fast response."""
        since = self.live.ensemble.time - self.live.jumped_at
        return (
            1.0
            if math.isinf(since) or self.view == "swim"
            else min(1.0, 0.08 + since * self.live.model.omega_a / 8)
        )

    def allows(self, name: str) -> bool:
        return self.free is None or name in self.free

    def advance(self, frames: float) -> None:
        live, playing = self.live, self.live.stimulus
        self.shown.advance(frames * FRAME * self.speed * self.slow_motion)
        if isinstance(playing, Recording) and not live.stimulus:  # it has ended: leave time to compare
            self.paused = True

    def load(self, recording: Recording) -> None:
        """Play it, in about 20 seconds."""
        self.recording, self.view = recording, "a" if recording.activity else "traces"
        self.speed = float(f"{(recording.time[-1] - recording.time[0]) / 20:.1g}")
        self.play()

    def collect(self) -> None:
        """Keep a settled state for the plane of cost and accuracy."""
        if self.live.settled:
            self.settled_states[self.live.model] = self.live.estimates()
            if len(self.settled_states) > _MOST_STATES:
                del self.settled_states[next(iter(self.settled_states))]

    def restart(self, model: Model) -> None:
        """This model from time 0, and everything else as when the lab opens. A hidden value stays hidden."""
        self.stimulus, self.speed, self.paused, self.ghost = Stimulus(), SPEED, False, None
        self._last_k, self.swimming, self._dish, self.recording = None, DISH, None, None
        self.view, self.overlays = LabState.view, LabState.overlays | (self.overlays & {"blind"})
        self.live.change(model)
        self.live.reset()

    def change(self, changes: dict[str, Any]) -> None:
        """As a user asks for it: what only makes sense with a coupling brings one along."""
        self._check_free(changes)
        model = self.live.model
        if model.coupling != "none":
            self._last_k = model.k
        elif self._last_k and changes.get("coupling", "none") != "none":  # a slider passes through "none"
            changes = {"k": self._last_k} | changes
        if model.coupling == "none" and (changes.get("k") or "topology" in changes):
            changes = {"coupling": "methylation"} | changes
        if not isinstance(model.topology, str) and "units" in changes:
            changes = {"topology": "chain"} | changes
        if "T" in changes and 0 in (changes["T"], model.T):
            changes = {"T_m": None} | changes
        self.set(changes)

    def set(self, changes: dict[str, Any]) -> None:
        """Parameters, settings of the dish, and the shape, fold or period of the stimulus."""
        live = self.live
        live.change(changed(live.model, {name: changes[name] for name in changes if name in PARAMETERS}))
        self.swimming = replace(
            self.swimming, **{name: changes[name] for name in changes.keys() & DISH_SETTINGS}
        )
        if varied := changes.keys() & {"s", "beta"}:
            self.exact.varied = min(varied)
        if shape := {name: value for name, value in changes.items() if name in SHAPES}:
            self.stimulus = replace(self.stimulus, shape=shape.pop("stimulus", self.stimulus.shape), **shape)
            if isinstance(live.stimulus, Stimulus):
                self._start_stimulus()

    def step_stimulus(self, power: int) -> None:
        """Multiply s by the fold, or divide it. A lesson that has set up a step allows the first."""
        if power > 0 and self.stimulus.shape == "step" and self.allows("play") and not self.allows("s"):
            self._start_stimulus()
            return
        self._check_free(["s"])
        s = self.live.ensemble.model.s if self.live.stimulus else self.live.model.s
        s = (s or 0.1) * self.stimulus.fold**power
        self.set({"s": float(f"{min(max(s, 1e-12), 1e15):.4g}")})

    def play(self) -> None:
        """Start the stimulus, or stop it."""
        if self.live.stimulus:
            self.live.stop()
        elif self.view == "swim":
            raise InputError("In the dish, a cell's stimulus changes as it swims. Press 1 to play one.")
        elif self.recording:
            self.live.play_recording(self.recording)
            self.paused = False
        elif self.allows("play") or self.allows("stimulus"):
            self._start_stimulus()
        else:
            raise InputError("This step of the lesson has no stimulus to play.")

    def start_from_rest(self) -> None:
        """Spare a student the wait, since only a response from rest is measured."""
        if not self.live.settled:
            self.live.come_to_rest()

    def _start_stimulus(self) -> None:
        if not self.allows("s"):  # a second try begins where the first did
            self.live.change(self.live.model.replace(s=self.starting_s))
        if self.free is not None:
            self.start_from_rest()
        self.live.play(self.stimulus)

    def switch(self, on: Iterable[str] = (), off: Iterable[str] = ()) -> None:
        """Overlays. Switching the ghost on pins the run as it is now."""
        on, off = frozenset(on), frozenset(off)
        if "ghost" in on | off:
            self.ghost = Ghost.of(self.live) if "ghost" in on else None
        self.overlays = self.overlays - off | on

    def facts(self) -> dict[str, Any]:
        """Everything that a lesson can ask about."""
        live, response = self.live, self.live.response
        if self.view == "swim":
            dish = self.dish
            facts = live.model.to_dict() | {name: each.value for name, each in dish.estimates().items()}
            times = {"settled": dish.settled, "time": dish.ensemble.time, "elapsed": dish.elapsed}
            return facts | self.swimming.to_dict() | times
        measured = live.estimates() | (response.found if response else {})
        facts = live.model.to_dict() | {name: estimate.value for name, estimate in measured.items()}
        facts |= dict.fromkeys(self.overlays, True) | {"settled": live.settled, "time": live.ensemble.time}
        facts["elapsed"] = live.ensemble.time - live.changed_at if live.model == live.ensemble.model else 0.0
        if response:
            facts |= response.shape.to_dict() | {"measured": response.finished}
        return facts | {f"exact {name}": value for name, value in self.exact.values().items()}

    def setup(self) -> Setup:
        live, playing = self.live, self.live.stimulus
        settings = live.settings | {"seed": live.seed}
        if playing or self.recording or self.view == "swim":
            settings.pop("precision", None)
        if self.view == "swim":
            return Setup(live.model, settings, swimming=self.swimming.departures())
        if self.recording:
            return Setup(live.model.replace(s=self.recording.s[0]), settings, self.recording)
        shape = (
            Stimulus(playing.shape, playing.fold, playing.period) if isinstance(playing, Stimulus) else None
        )
        return Setup(live.model, settings, shape)

    def _check_free(self, names: Iterable[str]) -> None:
        for name in names:
            if not self.allows(name):
                raise InputError(f"This step of the lesson holds {name} fixed.")
