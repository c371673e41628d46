"""What every changing stimulus can do, so that no experiment has to ask which kind it was given.

The stimulus s is the level of attractant that the receptor, or *unit*, senses. `ChangingStimulus` is the base
class of the named shapes (`shapes.py`), of a measured recording (`recording.py`) and of a Python function
(`function.py`).

A run counts its time from 0, but a recording has its *own clock*, which may start anywhere. A *setup file*
holds all that is needed to repeat a run, and a `Document` is a dict of plain values for such a file.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.documents import Document
from adaptsim.base.setting import Choice, Setting
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule

# A time course, the response against time, is reported at evenly spaced times or at those of a recording.
TIMES = Setting("times", "when a time course reports", Choice(("even", "recorded")), "even")

# How long a model that is at rest takes to adapt to another s.
RecoveryTime = Callable[[Model, float], float]


class ChangingStimulus(ABC):
    """s as a function of time. `shape` names its kind: "step", "sine", "recording" and so on."""

    shape: str
    is_recorded = False  # True for a measured recording, which may last for thousands of adaptation times

    @property
    def origin(self) -> float:
        """The time on its own clock at which a run begins."""
        return 0.0

    @property
    def usual_stay(self) -> float:
        """The mean time for which s stays as it is; 0 unless that is known from a recording."""
        return 0.0

    def resting_level(self, s: float) -> float:
        """The stimulus at which a unit rests beforehand, if its model says `s`."""
        return s

    def recorded_times(self) -> np.ndarray:
        """The times, on its own clock, at which it can be compared with a measurement."""
        raise InputError(
            "Only a recording has recorded times. Give one (--stimulus-file), or leave times out."
        )

    @abstractmethod
    def value(self, s: float, time: float) -> float:
        """The stimulus at this time on its own clock, if the model says `s`."""

    @abstractmethod
    def usual_duration(self, model: Model, recovery_time: RecoveryTime) -> float:
        """How long to follow it, if the user does not say."""

    @abstractmethod
    def schedule(self, model: Model, duration: float) -> Schedule:
        """Lay it out over one run, whose time counts from the `origin`."""

    @abstractmethod
    def to_dict(self) -> Document:
        """The entries that describe it among the settings of a result."""

    def to_sections(self) -> Document:
        """The same, as the sections of a setup file."""
        return {"stimulus": self.to_dict()}

    def to_python(self, setup_file: str) -> str:
        """An expression that gives it back in a script, once it has been saved in that file."""
        return f"ad.load({setup_file!r}).stimulus"
