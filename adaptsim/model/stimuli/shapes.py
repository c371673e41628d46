"""The five shapes of stimulus that have a name.

The stimulus s is the level of attractant. The receptor responds to ratios of s, so each shape multiplies s by
powers of a factor, the `fold`. The receptor then adapts by moving its methylation m, at the rate omega_m. The
base class, in `protocol.py`, says what each public method is for.
"""

import math
from dataclasses import dataclass
from functools import partial

from adaptsim.base.checks import InputError, check_limit, init_checked
from adaptsim.base.digits import decimals_for
from adaptsim.base.documents import Document
from adaptsim.base.setting import NON_NEGATIVE, Choice, Number, Setting
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus, RecoveryTime
from adaptsim.model.stimuli.schedule import MOST_SAMPLES, REPEATING_SHAPES, SAMPLES_PER_CYCLE, Schedule

SHAPES = ("step", "staircase", "pulse", "ramp", "sine")
FOLDS = Number(1e-12, 1e12)
STIMULUS_SETTINGS = {
    each.name: each
    for each in (
        Setting("stimulus", "shape of a changing stimulus", Choice(SHAPES), automatic="constant"),
        Setting("fold", "factor by which the stimulus changes", FOLDS, 3.0),
        Setting(
            "period", "length of a pulse, a stair, a cycle, or one fold of a ramp", Number(1e-9, 1e9), 2.0
        ),
        Setting("onset", "time at which the change begins", NON_NEGATIVE, 0.5),
    )
}
LARGEST_S = 1e300  # a rising stimulus stops here, short of overflow
USUAL_PERIODS = 4  # of a stimulus without an end: enough to see that the response repeats

_LARGEST_EXPONENT = 700  # exp(710) overflows
_FURTHEST_TRAVEL = 600  # in ln s; it leaves room to multiply by s itself
_SAME_TIME = 1e-12  # a jump this close to an end of the run is at that end


@init_checked
@dataclass(frozen=True)
class Stimulus(ChangingStimulus):
    """A change of the model's s by a factor that depends on the time t since `onset`:

    step: fold.  staircase: one more fold every period.  pulse: fold, for one period.
    ramp: fold^(t / period).  sine: fold^sin(2 pi t / period).
    """

    shape: str = "step"
    fold: float = STIMULUS_SETTINGS["fold"].default
    period: float = STIMULUS_SETTINGS["period"].default
    onset: float = STIMULUS_SETTINGS["onset"].default

    def __post_init__(self) -> None:
        values = vars(self)  # a frozen dataclass refuses assignments, but its dict of attributes does not
        values["shape"] = Choice(SHAPES).check("stimulus", self.shape)
        for name in ("fold", "period", "onset"):
            values[name] = STIMULUS_SETTINGS[name].check(values[name])

    def value(self, s: float, time: float) -> float:
        """The stimulus at this time, if it is s before the onset."""
        periods = (time - self.onset) / self.period
        if periods < 0:
            return s
        folds = self._folds_after(periods)
        if folds * math.log(self.fold) >= _LARGEST_EXPONENT:
            return LARGEST_S if s > 0 else 0.0
        return min(s * self.fold**folds, LARGEST_S)

    def _folds_after(self, periods: float) -> float:
        """The power of `fold`, this many periods after the onset."""
        match self.shape:
            case "step":
                return 1
            case "staircase":
                return periods // 1 + 1
            case "pulse":
                return 1 if periods < 1 else 0
            case "ramp":
                return periods
            case _:
                return math.sin(2 * math.pi * periods)

    def jumps(self, start: float, end: float) -> list[float]:
        """The times strictly between start and end at which the stimulus jumps or bends."""
        # Each lies a whole number of periods after the onset.
        most_periods = {"staircase": math.inf, "pulse": 1}.get(self.shape, 0)
        first = max(0, math.ceil((start - self.onset) / self.period))
        last = int(min(most_periods, (end - self.onset) // self.period))
        times = [self.onset + periods * self.period for periods in range(first, last + 1)]
        return [time for time in times if start + _SAME_TIME < time < end - _SAME_TIME]

    def usual_duration(self, model: Model, recovery_time: RecoveryTime) -> float:
        """Long enough for m to arrive and settle after a step or a pulse, or for four periods."""
        new_s = min(model.s * self.fold, LARGEST_S)
        match self.shape:
            case "step":
                lasts = recovery_time(model, new_s)
            case "pulse":
                lasts = self.period + recovery_time(self._reached_by_pulse(model, new_s), model.s)
            case "sine":
                lasts = USUAL_PERIODS * self.period + recovery_time(model, model.s)
            case _:
                lasts = USUAL_PERIODS * self.period
        return round(self.onset + lasts, decimals_for(lasts, digits=2))

    def _reached_by_pulse(self, model: Model, new_s: float) -> Model:
        """The model at the s that m has adapted to when the pulse ends.

        m moves no faster than about omega_m, and a change of m by 1 makes up for a factor e^2 in s. So after
        a short pulse it may not have got as far as `new_s`.
        """
        furthest_fold = math.exp(min(2 * model.omega_m * self.period, _FURTHEST_TRAVEL))
        lowest = model.s / furthest_fold
        highest = model.s * furthest_fold
        return model.replace(s=min(max(new_s, lowest), highest))

    def schedule(self, model: Model, duration: float) -> Schedule:
        self._check_fits(duration)
        smooth_time = self._smooth_time(model)
        end = {"step": self.onset, "pulse": self.onset + self.period}.get(self.shape, math.inf)
        still_from = end if end < duration else None

        def smooth_for(time: float) -> float:
            return smooth_time if time >= self.onset else math.inf

        return Schedule(
            s_at=partial(self.value, model.s),
            shape=self.shape,
            duration=duration,
            onset=self.onset,
            breaks=[0.0, *self.jumps(0, duration), duration],
            levels=self._extremes(model.s, duration),
            still_from=still_from,
            smooth_for=smooth_for,
            period=self.period,
            fold=self.fold,
        )

    def _check_fits(self, duration: float) -> None:
        if self.onset >= duration:
            raise InputError(
                f"onset = {self.onset:g} is not before duration = {duration:g}. Use a longer duration."
            )
        if self.shape in REPEATING_SHAPES:
            samples = SAMPLES_PER_CYCLE * (duration / self.period)
            remedy = "Use a longer period or a shorter duration."
            check_limit("The number of samples", samples, MOST_SAMPLES, remedy)

    def _extremes(self, s: float, duration: float) -> tuple[float, float]:
        """The least and the greatest s: each lies at the onset, at the end, or where a sine first turns."""
        crest = self.onset + self.period / 4
        trough = self.onset + self.period * 3 / 4
        times = [time for time in (self.onset, crest, trough, duration) if time <= duration]
        levels = [s, *(self.value(s, time) for time in times)]
        return min(levels), max(levels)

    def _smooth_time(self, model: Model) -> float:
        """How long ln s may be taken for a straight line: less, the further it drives the receptor."""
        for_a_weak_one = {"sine": self.period / SAMPLES_PER_CYCLE, "ramp": self.period / 2}
        strength = max(1, model.hill * abs(math.log(self.fold)))
        return for_a_weak_one.get(self.shape, math.inf) / strength

    def to_dict(self) -> Document:
        return {"stimulus": self.shape, "fold": self.fold, "period": self.period, "onset": self.onset}

    def to_python(self, setup_file: str) -> str:
        return f"ad.{self!r}"
