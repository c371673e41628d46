"""The state of the lab, and everything that a user or a lesson can do to it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from adaptsim.base.checks import InputError
from adaptsim.base.digits import rounded
from adaptsim.base.setting import Value
from adaptsim.files.setup import Setup
from adaptsim.lab.bench import FIRST_OVERLAYS, FIRST_VIEW, SPEED, Bench, Trial
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.pacing import FRAME
from adaptsim.lab.playback import DIGITS_OF_S
from adaptsim.lab.scenes.catalogue import SCENES
from adaptsim.lab.scenes.scene import Running, Scene
from adaptsim.model.parameters import PARAMETERS, Model, changed
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import Stimulus

_MOST_STATES = 200  # on the plane of cost and accuracy; the oldest give way
_SECONDS_OF_A_RECORDING = 20

# The keys + and - keep s within these limits. No fold moves an s of 0, so that counts as a small one.
_LOWEST_S = 1e-12
_HIGHEST_S = 1e15
_IN_PLACE_OF_ZERO = 0.1


@dataclass
class LabState(Bench):
    """The bench, with its scenes. What cannot be done raises an InputError that says why.

    scenes: one of each kind, by name.
    free: the names of what a lesson lets the student change, and maybe "play"; None for everything.
    starting_s: where a stimulus begins while a lesson holds s fixed.
    """

    free: frozenset[str] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.scenes = {kind.name: kind(self) for kind in SCENES}
        self.starting_s = self.live.model.s
        self._last_k: float | None = None  # of the last model that had a coupling

    # The scene in view.

    @property
    def scene(self) -> Scene:
        return next(scene for scene in self.scenes.values() if self.view in scene.views)

    @property
    def shown(self) -> Running:
        """Its walkers. Time passes only for them."""
        return self.scene.running

    def show_scene(self, name: str) -> None:
        scene = self.scenes[name]
        if scene is self.scene:
            return
        self.live.stop()
        self._drop_keepsake()
        self.view = scene.views[0]
        self.speed = scene.usual_speed
        if self.recording and scene.plays_stimuli:
            self.load(self.recording)

    def next_view(self, step: int) -> None:
        """Go through the views of this scene: forwards with 1, backwards with -1."""
        views = self.scene.views_on_offer()
        position = views.index(self.view) if self.view in views else 0
        self.view = views[(position + step) % len(views)]

    def advance(self, frames: float) -> None:
        self.scene.advance(frames * FRAME * self.speed)

    def facts(self) -> dict[str, Value]:
        """Everything that a lesson can ask about."""
        return self.live.model.to_dict() | self.scene.facts()

    def setup(self) -> Setup:
        return self.scene.setup()

    def collect(self) -> None:
        """Keep a measured gain for its plot, and a settled state for the plane of cost and accuracy."""
        response = self.live.response
        if response and response.finished and "gain" in response.found:
            self.gains[Trial(response.model, response.shape)] = response.found["gain"]
        if not self.live.settled:
            return
        self.settled_states[self.live.model] = self.live.estimates()
        if len(self.settled_states) > _MOST_STATES:
            oldest = next(iter(self.settled_states))
            del self.settled_states[oldest]

    def switch(self, on: Iterable[str] = (), off: Iterable[str] = ()) -> None:
        """Overlays. Switching the ghost on pins the run as it is now."""
        on = frozenset(on)
        off = frozenset(off)
        if "ghost" in on:
            self.ghost = self.as_ghost()
        elif "ghost" in off:
            self.ghost = None
        self.overlays = (self.overlays - off) | on

    def as_ghost(self) -> Ghost:
        ghost = Ghost.of(self.live, self.exact.curve_job())
        return replace(ghost, scene_values=self.scene.values(), keepsake=self.scene.keepsake())

    def _drop_keepsake(self) -> None:
        """On leaving a scene. A ghost of its own kind would mean nothing in another."""
        if self.ghost and self.ghost.keepsake is not None:
            self.switch(off=["ghost"])

    # Starting again.

    def reset(self) -> None:
        """New walkers for the scene in view."""
        self.scene.reset()

    def restart(self, model: Model) -> None:
        """This model from time 0, and everything else as when the lab opens. A hidden value stays hidden."""
        self.stimulus = Stimulus()
        self.recording = None
        self.speed = SPEED
        self.paused = False
        self.view = FIRST_VIEW
        self.overlays = FIRST_OVERLAYS | (self.overlays & {"blind"})
        self.ghost = None
        self.held_axes = {}
        self.traces = None
        self._last_k = None
        self.live.change(model)
        for scene in self.scenes.values():
            scene.restart()

    def reset_everything(self) -> None:
        """Only the choice of the scene stays."""
        name = self.scene.name
        self.overlays = FIRST_OVERLAYS
        self.settled_states = {}
        self.gains = {}
        self.restart(Model())
        self.show_scene(name)

    def leave_lesson(self) -> None:
        """The walkers stay as the lesson left them, but nothing is held fixed or hidden any longer."""
        self._drop_keepsake()
        self.free = None
        self.paused = False
        self.speed = SPEED
        self.view = FIRST_VIEW
        self.overlays -= {"blind"}
        self.held_axes = {}
        self.traces = None

    # Changing values.

    def allows(self, name: str) -> bool:
        return self.free is None or name in self.free

    def values(self) -> dict[str, Value]:
        """All that `set` can change, as it is now."""
        parameters = {name: getattr(self.live.model, name) for name in PARAMETERS}
        return parameters | self.scene_values() | self.stimulus.to_dict()

    def scene_values(self) -> dict[str, Value]:
        """The settings that the scenes have of their own."""
        values: dict[str, Value] = {}
        for scene in self.scenes.values():
            values |= scene.values()
        return values

    def change(self, changes: dict[str, Value]) -> None:
        """As a user asks for it: a lesson may refuse, and one change may bring others along."""
        self._check_free(changes)
        if self.live.model.coupling != "none":
            self._last_k = self.live.model.k
        self.set(self._brought_along(changes) | changes)

    def set(self, changes: dict[str, Value]) -> None:
        """Parameters, settings of a scene, and the shape ("stimulus"), fold or period of the stimulus."""
        self.live.change(changed(self.live.model, _among(changes, PARAMETERS)))
        for scene in self.scenes.values():
            scene.set(_among(changes, scene.settings))
        if "beta" in changes:
            self.exact.varied = "beta"
        elif "s" in changes:
            self.exact.varied = "s"
        of_stimulus = _among(changes, ("stimulus", "fold", "period"))
        if of_stimulus:
            shape = of_stimulus.pop("stimulus", self.stimulus.shape)
            self.stimulus = replace(self.stimulus, shape=shape, **of_stimulus)
            if self.live.stimulus and not self.live.stimulus.is_recorded:
                self._start_stimulus()

    def _brought_along(self, changes: dict[str, Value]) -> dict[str, Value]:
        """What these changes need, if they are to make sense."""
        model = self.live.model
        along: dict[str, Value] = {}
        if model.coupling == "none":
            if changes.get("coupling", "none") != "none" and self._last_k:
                along["k"] = self._last_k  # the slider passes through "none", which must not lose k
            if changes.get("k") or "topology" in changes:
                along["coupling"] = "methylation"
        if "units" in changes and not isinstance(model.topology, str):
            along["topology"] = "chain"  # a matrix of links fits only its own number of units
        if "T" in changes and (changes["T"] == 0 or model.T == 0):
            along["T_m"] = None  # the two baths are without noise together
        return along

    def _check_free(self, names: Iterable[str]) -> None:
        for name in names:
            if not self.allows(name):
                raise InputError(f"This step of the lesson holds {name} fixed.")

    # Stimuli.

    @property
    def may_play(self) -> bool:
        return self.allows("play") or self.allows("stimulus")

    @property
    def plus_plays_step(self) -> bool:
        """A lesson that holds s fixed, but has set up a step, lets the key + play that."""
        return not self.allows("s") and self.allows("play") and self.stimulus.shape == "step"

    def step_stimulus(self, power: int) -> None:
        """Multiply s by the fold (power 1), or divide it (power -1)."""
        if power > 0 and self.plus_plays_step:
            self._start_stimulus()
            return
        self._check_free(["s"])
        s = self.live.ensemble.model.s if self.live.stimulus else self.live.model.s
        if s == 0:
            s = _IN_PLACE_OF_ZERO
        s *= self.stimulus.fold**power
        s = min(max(s, _LOWEST_S), _HIGHEST_S)
        self.set({"s": rounded(s, DIGITS_OF_S)})

    def play(self) -> None:
        """Start the stimulus, or stop it."""
        if self.live.stimulus:
            self.live.stop()
        elif not self.scene.plays_stimuli:
            raise InputError(self.scene.why_no_stimulus)
        elif self.recording:
            self.live.play_recording(self.recording)
            self.paused = False
        elif self.may_play:
            self._start_stimulus()
        else:
            raise InputError("This step of the lesson has no stimulus to play.")

    def load(self, recording: Recording) -> None:
        """Play it, at a speed and in a view that suit it."""
        self.recording = recording
        self.view = "a" if recording.activity else "traces"
        duration = recording.time[-1] - recording.time[0]
        self.speed = rounded(duration / _SECONDS_OF_A_RECORDING, digits=1)
        self.play()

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

    def come_to_rest(self) -> None:
        """Settled walkers in the resting cloud, and new ones in every other scene."""
        _, *others = self.scenes.values()
        self.live.come_to_rest()
        for scene in others:
            scene.reset()


def _among(values: Mapping[str, Value], names: Iterable[str]) -> dict[str, Value]:
    wanted = frozenset(names)
    return {name: value for name, value in values.items() if name in wanted}
