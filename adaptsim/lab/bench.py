"""What all the scenes and pictures of the lab share: one receptor, and how it is being shown.

It is named after a laboratory's workbench. A scene is one experiment on it, such as a dish of swimming cells.
Walkers are the simulated copies of the receptor, and they have settled once their averages no longer drift.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from adaptsim.base.setting import Value
from adaptsim.draw.chart import Span
from adaptsim.draw.palette import Palette
from adaptsim.lab.exact_values import ExactValues
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.live_run import LiveRun
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.estimate import Estimate

# As the lab opens.
SPEED = 0.7
FIRST_VIEW = "phase"
FIRST_OVERLAYS = frozenset({"nullclines"})


class Trial(NamedTuple):
    """A sine that was played to a model at rest."""

    model: Model
    sine: Stimulus


@dataclass
class Bench:
    """Data only: `LabState` adds what a user can do to it.

    live: the walkers that do not swim. Their model, settings and seed are those of every scene.
    exact: their values as the solver finds them from the equations, without simulating.
    stimulus: the shape that the play key starts; if there is a `recording`, it starts that instead.
    speed: model time per second.
    view: the name of the large picture. Each view belongs to one scene.
    overlays: the switches that are on, such as "trail", or "blind", which hides the exact values.
    ghost: a copy of an earlier run, which the user has pinned for comparison.
    settled_states: the estimates of each model that has settled, for the plane of cost and accuracy.
    gains: what each sine has measured, for the plot of gain against period.
    held_axes: the limits that a lesson has fixed, by the name of the quantity, such as "a".
    traces: the plots against time that a lesson has chosen, the largest first; None for the usual ones.
    """

    live: LiveRun
    palette: Palette = field(default_factory=Palette)
    stimulus: Stimulus = field(default_factory=Stimulus)
    recording: Recording | None = None
    speed: float = SPEED
    paused: bool = False
    view: str = FIRST_VIEW
    overlays: frozenset[str] = FIRST_OVERLAYS
    ghost: Ghost | None = None
    settled_states: dict[Model, dict[str, Estimate]] = field(default_factory=dict)
    gains: dict[Trial, Estimate] = field(default_factory=dict)
    held_axes: dict[str, Span] = field(default_factory=dict)
    traces: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        self.exact = ExactValues(self.live)

    @property
    def is_blind(self) -> bool:
        return "blind" in self.overlays

    def settings_to_repeat(self, *, steady: bool) -> dict[str, Value]:
        """The settings that repeat this run, with its seed. Only a `steady` state takes a precision."""
        settings = self.live.settings | {"seed": self.live.seed}
        if not steady:
            settings.pop("precision", None)
        return settings
