"""Stimuli that change in time."""

import math
from dataclasses import dataclass
from typing import Any

from adaptsim.base.checks import NON_NEGATIVE, Choice, Number, Setting, check_names

SHAPES = ("step", "staircase", "pulse", "ramp", "sine")
STIMULUS_SETTINGS = {
    each.name: each
    for each in (
        Setting("stimulus", "shape of a changing stimulus", Choice(SHAPES), automatic="constant"),
        Setting("fold", "factor by which the stimulus changes", Number(1e-12, 1e12), 3.0),
        Setting(
            "period", "length of a pulse, a stair, a cycle, or one fold of a ramp", Number(1e-9, 1e9), 2.0
        ),
        Setting("onset", "time at which the change begins", NON_NEGATIVE, 0.5),
    )
}


@dataclass(frozen=True)
class Stimulus:
    """A change of the model's s by a factor that depends on the time t since `onset`:

    step: fold.  staircase: one more fold every period.  pulse: fold, for one period.
    ramp: fold^(t / period).  sine: fold^sin(2 pi t / period).
    """

    shape: str = "step"
    fold: float = STIMULUS_SETTINGS["fold"].default
    period: float = STIMULUS_SETTINGS["period"].default
    onset: float = STIMULUS_SETTINGS["onset"].default

    def __new__(cls, *values: Any, **names: Any) -> "Stimulus":
        check_names(names, ("shape", "fold", "period", "onset"), "argument")
        return super().__new__(cls)

    def __post_init__(self) -> None:
        vars(self)["shape"] = Choice(SHAPES).check("stimulus", self.shape)
        for name in ("fold", "period", "onset"):
            vars(self)[name] = STIMULUS_SETTINGS[name].check(getattr(self, name))

    def value(self, s: float, time: float) -> float:
        """The stimulus at this time, if it is s before the onset."""
        cycles = (time - self.onset) / self.period
        if cycles < 0:
            return s
        folds = {
            "step": 1,
            "staircase": cycles // 1 + 1,
            "pulse": 1 if cycles < 1 else 0,
            "ramp": cycles,
            "sine": math.sin(2 * math.pi * cycles),
        }[self.shape]
        if folds * math.log(self.fold) >= 700:  # the power would overflow
            return 1e300 if s > 0 else 0.0
        return min(s * self.fold**folds, 1e300)

    def jumps(self, start: float, end: float) -> list[float]:
        """The times strictly between start and end at which the stimulus jumps or bends."""
        last = {"staircase": math.inf, "pulse": 1}.get(self.shape, 0)
        first = max(0, math.ceil((start - self.onset) / self.period))
        stairs = range(first, int(min(last, (end - self.onset) // self.period)) + 1)
        return [
            time
            for stair in stairs
            if start + 1e-12 < (time := self.onset + stair * self.period) < end - 1e-12
        ]

    def to_dict(self) -> dict[str, Any]:
        return {"stimulus": self.shape, "fold": self.fold, "period": self.period, "onset": self.onset}
