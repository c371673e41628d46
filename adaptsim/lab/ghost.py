"""The ghost: a frozen copy of the lab's simulation, which the user pins to compare the next run with."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from adaptsim.base.digits import rounded
from adaptsim.base.setting import Value
from adaptsim.draw.scale import tick_label
from adaptsim.lab.exact_values import Job
from adaptsim.lab.history import Sample
from adaptsim.lab.live_run import LiveRun
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.histogram import coordinate

_WIDTHS_OUT = 3  # the outline lies this many standard deviations from the middle of the cloud
_TURN = np.linspace(0, 2 * math.pi, 60)  # the angles of its points
_MOST_DIFFERENCES = 2  # that a legend has room for


class Contrast(NamedTuple):
    """The labels of the ghost and the live run, such as "before: T = 0.01" and "now: T = 0.0025"."""

    before: str
    now: str


@dataclass(frozen=True, eq=False)
class Ghost:
    """A copy of a live run at one moment.

    a, m: the activity and methylation of each receptor ("unit") in each simulated copy ("walker"), in the
        shape (units, walkers).
    history: the means in each frame so far.
    onset: the time at which its stimulus began, or else that of its last change.
    estimates: its measured quantities, by name.
    model: its parameters.
    stimulus: the one whose response it was measuring, if any.
    curve_job: what the solver must do to find the curve of cost and accuracy that it lay on.
    scene_values: the settings that the scene in view had of its own.
    keepsake: whatever else that scene needs to draw it, or None.
    """

    a: np.ndarray
    m: np.ndarray
    history: list[Sample]
    onset: float
    estimates: dict[str, Estimate]
    model: Model
    stimulus: Stimulus | None
    curve_job: Job | None
    scene_values: dict[str, Value] = field(default_factory=dict)
    keepsake: object = None

    @classmethod
    def of(cls, live: LiveRun, curve_job: Job | None = None) -> "Ghost":
        stimulus = live.response.shape if live.response else None
        return cls(
            a=live.ensemble.a.copy(),
            m=live.ensemble.m.copy(),
            history=list(live.history),
            onset=live.onset,
            estimates=live.estimates_with_response(),
            model=live.model,
            stimulus=stimulus,
            curve_job=curve_job,
        )

    def contrast(self, live: LiveRun, ignoring: str = "") -> Contrast:
        """It names the first few settings in which the two differ, other than the one to ignore."""
        before = self.model.to_dict()
        now = live.model.to_dict()
        # Of the parameters, only those that someone has set: the others follow from them.
        names = list(self.model.given() | live.model.given())
        if self.stimulus and live.response:
            before |= self.stimulus.to_dict()
            now |= live.response.shape.to_dict()
            names.append("stimulus")
            if self.stimulus.shape != "step":  # a step has no period, and its fold shows in s
                names += ["period", "fold"]
        return contrast_in([name for name in names if name != ignoring], before, now)

    def outline(self, x: str, y: str) -> np.ndarray:
        """An ellipse round the cloud in the plane of two coordinates, such as "m" and "a": rows x and y."""
        points = np.array([self._values_of(x), self._values_of(y)])  # shape (2, points)
        # The eigenvectors of the covariance point along the ellipse's axes. Each column is one of them.
        variances, directions = np.linalg.eigh(np.cov(points))
        half_axes = _WIDTHS_OUT * directions * np.sqrt(variances.clip(0))
        circle = np.array([np.cos(_TURN), np.sin(_TURN)])
        # Stretch and turn the unit circle, and move it to the middle of the cloud.
        return half_axes @ circle + points.mean(axis=1, keepdims=True)

    def _values_of(self, name: str) -> np.ndarray:
        """All values of a coordinate. A single unit is doubled, so that a pair's "a2" or "m2" exists too."""
        copies = 2 if len(self.a) == 1 else 1
        return coordinate(name, np.tile(self.a, (copies, 1)), np.tile(self.m, (copies, 1))).ravel()


def contrast_in(names: list[str], before: dict[str, Value], now: dict[str, Value]) -> Contrast:
    """It gives the first few of these settings that differ."""
    differing = [name for name in names if before.get(name) != now.get(name)]
    shown = differing[:_MOST_DIFFERENCES]
    return Contrast(_label("before", shown, before), _label("now", shown, now))


def setting_text(value: Value) -> str:
    """As short as it can be, such as 2e4 or chain."""
    if isinstance(value, float):
        return tick_label(rounded(value, digits=4))
    return str(value) if isinstance(value, int | str) else "custom"  # such as a matrix of links


def _label(word: str, names: list[str], values: dict[str, Value]) -> str:
    settings = [f"{name} = {setting_text(values[name])}" for name in names if name in values]
    return f"{word}: {', '.join(settings)}" if settings else word
