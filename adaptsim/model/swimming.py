"""A cell that runs and tumbles in a plane, and the place where it swims.

    dx = v cos(theta) dt      dy = v sin(theta) dt      d(theta) = sqrt(2 D_r) dW

It tumbles to a random heading at the rate 2 lambda0 a^n / (a^n + a_half^n),
where a is the activity of its receptor.
"""

import math
from dataclasses import asdict, dataclass

import numpy as np

from adaptsim.base.arrays import Alike
from adaptsim.base.checks import InputError
from adaptsim.base.documents import Document
from adaptsim.base.roots import bisect
from adaptsim.base.setting import Choice, Number, declare, settings_of
from adaptsim.model.forces import slope
from adaptsim.model.parameters import Model

_FROZEN_RATE = 1e-6  # the least omega_m that a model accepts
_LEAST_SHARE = 0.1  # of the time on, or off: there the motor's slope is about a third of its best
_BELL_POINTS = np.linspace(-5, 5, 201)  # standard deviations, for a mean over a Gaussian
_TINY = 1e-20  # stands in for an activity of 0 or less, which has no logarithm
NEAR_SHARE = 1 / 4  # of a dish's area counts as near its source


@dataclass(frozen=True, kw_only=True)
class Swimming:
    """The swimmer and its place. With 10 s and 200 um as the units, the defaults are those of E. coli."""

    place: str = declare(
        "open", "an open gradient along x, or a dish with a source", Choice(("open", "dish"))
    )
    gradient: float = declare(1.0, "rise of ln s with each unit of length", Number(0, 100), slider=(0, 6))
    swim_speed: float = declare(1.0, "speed v of a run", Number(1e-6, 1e6))
    tumble_rate: float = declare(10.0, "rate lambda0 of tumbles at a = motor_half", Number(1e-6, 1e6))
    motor_hill: float = declare(10.0, "steepness n of the motor's response", Number(0.1, 100))
    motor_half: float = declare(0.5, "activity at which the motor is half on", Number(1e-6, 1))
    rotational_diffusion: float = declare(0.6, "D_r: how fast a heading is forgotten", Number(0, 1e6))
    memory: str = declare("adapting", "whether m can change", Choice(("adapting", "frozen")))
    radius: float = declare(1.0, "radius of the dish", Number(1e-3, 1e3))
    source_x: float = declare(0.0, "place of the source, in radii", Number(-1, 1), slider=(-0.75, 0.75))
    source_y: float = declare(0.0, "the same, upwards", Number(-1, 1), slider=(-0.75, 0.75))

    def __post_init__(self) -> None:
        for name, setting in SWIM_SETTINGS.items():
            object.__setattr__(self, name, setting.check(getattr(self, name)))
        for name in OF_THE_DISH:
            if not self.in_dish and name in self.departures():
                raise InputError(
                    f"{name} has no effect in an open gradient. Add --place dish (place='dish')."
                )

    @property
    def in_dish(self) -> bool:
        return self.place == "dish"

    @property
    def diffusion_constant(self) -> float:
        """Of a cell whose activity is at motor_half."""
        return self.swim_speed**2 / (2 * (self.tumble_rate + self.rotational_diffusion))

    def to_dict(self) -> Document:
        return asdict(self)

    def departures(self) -> Document:
        """The place, and whatever differs from its default."""
        values = self.to_dict().items()
        return {
            name: value for name, value in values if name == "place" or value != SWIM_SETTINGS[name].default
        }

    def share_on(self, model: Model) -> float:
        """How far the motor of a resting cell is switched on, from 0 to 1. It steers best at 1/2.

        The motor is steep, so the noise of a counts. That is taken as a Gaussian with the variance
        T + g T_m, as in linear theory at full driving, where g is the slope of G at the setpoint.
        """
        variance = (model.T + slope(model, model.a0) * model.T_m) / model.units
        a = np.maximum(model.a0 + math.sqrt(variance) * _BELL_POINTS, _TINY)
        on = (1 + np.tanh(self.motor_hill * np.log(a / self.motor_half) / 2)) / 2  # a^n / (a^n + a_half^n)
        return float(np.average(on, weights=np.exp(-(_BELL_POINTS**2) / 2)))

    def is_off_working_point(self, model: Model) -> bool:
        """Whether the motor is nearly always off, or on, so that a change of a hardly changes the tumbles."""
        return not _LEAST_SHARE < self.share_on(model) < 1 - _LEAST_SHARE

    def receptor(self, model: Model) -> Model:
        """The model as it acts while the cell swims."""
        return model.replace(omega_m=_FROZEN_RATE) if self.memory == "frozen" else model

    def distance(self, x: Alike, y: Alike) -> Alike:
        """From the source."""
        across = x - self.source_x * self.radius
        upwards = y - self.source_y * self.radius
        return np.sqrt(across**2 + upwards**2)

    def log_stimulus(self, x: Alike, y: Alike) -> Alike:
        """ln(s here / the model's s). In a dish, the model's s is the level one radius from the source."""
        if self.in_dish:
            return self.gradient * (self.radius - self.distance(x, y))
        return self.gradient * x

    def near_source(self) -> float:
        """The distance from the source within which a quarter of the dish lies."""
        offset = math.hypot(self.source_x, self.source_y)
        reach = bisect(lambda trial: _share_within(float(trial), offset) - NEAR_SHARE, 0.0, 1 + offset)
        return self.radius * float(reach)


def _share_within(reach: float, offset: float) -> float:
    """The share of a dish of radius 1 that lies within `reach` of a point `offset` from its middle."""
    if reach + offset <= 1:
        return reach**2
    if reach + 1 <= offset:
        return 0.0
    # The two circles overlap in a lens. The chord between their crossings cuts it into two segments.
    middle_to_chord = (offset**2 + 1 - reach**2) / (2 * offset)
    lens = _segment(1, middle_to_chord) + _segment(reach, offset - middle_to_chord)
    return lens / math.pi


def _segment(radius: float, distance: float) -> float:
    """The area of a disc beyond a line at this distance from its centre."""
    half_angle = math.acos(np.clip(distance / radius, -1, 1))
    return radius**2 * (half_angle - math.sin(2 * half_angle) / 2)


SWIM_SETTINGS = settings_of(Swimming)
OF_THE_DISH = ("radius", "source_x", "source_y")
DISH = Swimming(place="dish", gradient=3)  # the one in the lab
DISH_SETTINGS = {name: SWIM_SETTINGS[name] for name in ("memory", "gradient", "source_x", "source_y")}
