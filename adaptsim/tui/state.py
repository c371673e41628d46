"""What the screens share."""

import math
from dataclasses import dataclass, field
from typing import Any

from adaptsim.exact.prediction import Prediction
from adaptsim.experiments.live_run import LiveRun
from adaptsim.files.setup import Setup
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli import Stimulus
from adaptsim.render.ghost import Ghost
from adaptsim.render.palette import Palette
from adaptsim.results import Estimate

FRAME = 0.05  # seconds
SPEED = 0.7  # model time per second
_MOST_STATES = 200


@dataclass
class LabState:
    """The live run, and how it is being shown."""

    live: LiveRun
    palette: Palette
    stimulus: Stimulus  # the one that the play key starts
    speed: float = SPEED
    paused: bool = False
    overlays: frozenset[str] = frozenset({"nullclines"})
    ghost: Ghost | None = None
    predicted: tuple[Model, Prediction] | None = None
    settled_states: dict[Model, dict[str, Estimate]] = field(default_factory=dict)

    @property
    def prediction(self) -> Prediction | None:
        """The theory for the model that is running now, once it has been computed."""
        current = self.predicted and self.predicted[0] == self.live.model and not self.live.stimulus
        return self.predicted[1] if self.predicted and current else None

    @property
    def slow_motion(self) -> float:
        """After a jump in s, time slows down so that the eye can follow the fast response."""
        since = self.live.ensemble.time - self.live.jumped_at
        return 1.0 if math.isinf(since) else min(1.0, 0.08 + since * self.live.model.omega_a / 8)

    def collect(self) -> None:
        if self.live.settled:
            self.settled_states[self.live.model] = self.live.estimates()
            if len(self.settled_states) > _MOST_STATES:
                del self.settled_states[next(iter(self.settled_states))]

    def facts(self) -> dict[str, Any]:
        """Everything that a lesson's check can ask about."""
        live = self.live
        measured = {name: estimate.value for name, estimate in live.estimates().items()}
        switches = dict.fromkeys(self.overlays, True) | {"ghost": bool(self.ghost), "settled": live.settled}
        return live.model.to_dict() | measured | switches | {"time": live.ensemble.time}

    def setup(self) -> Setup:
        live, playing = self.live, self.live.stimulus
        settings = live.settings | {"seed": live.seed}
        if playing:
            settings.pop("precision", None)
        return Setup(live.model, settings, playing and Stimulus(playing.shape, playing.fold, playing.period))
