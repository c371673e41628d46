"""The settings of a swim, filled in from the model and the place where the user gave none."""

from dataclasses import dataclass

from adaptsim.base.digits import roughly, rounded
from adaptsim.base.documents import Document
from adaptsim.experiments.extrapolation import RATIO
from adaptsim.experiments.given import Given
from adaptsim.experiments.swim.step import step_of_a_swim, swimming_step
from adaptsim.model.parameters import Model
from adaptsim.model.swimming import Swimming
from adaptsim.walkers.forecast.relaxation import SETTLING_TIMES, may_be_bistable, relaxation_time
from adaptsim.walkers.forecast.step_size import check_stable
from adaptsim.walkers.settings import check_size, check_steps

# Units of all cells. The drift is a small difference between runs up and down, and so needs more of them.
_SIZE_IN_THE_OPEN = 32768
_SIZE_IN_A_DISH = 8192
_FEWEST_USUAL_CELLS = 512
_TOO_FEW_CELLS = 100

_DURATION_IN_THE_OPEN = 4.0  # some forty runs, at the default rate of tumbles
_STRAIGHT_CROSSINGS = 20  # of the radius: the least duration in a dish, for cells that seldom tumble

# A very slow m is started in its steady state far more exactly than waiting could make it.
_VERY_SLOW = 2000  # response times, 1 / omega_a
_BURN_IN_OF_A_ALONE = 20  # the same

_TOO_COARSE = 3  # times the step that the cells need


@dataclass(frozen=True)
class SwimPlan:
    """The receptors settle for `burn_in` while the cells rest. Then these swim for `duration`."""

    model: Model
    swimming: Swimming
    given: Given
    walkers: int
    dt: float
    duration: float
    burn_in: float

    @classmethod
    def make(cls, model: Model, swimming: Swimming, given: Given) -> "SwimPlan":
        size = _SIZE_IN_A_DISH if swimming.in_dish else _SIZE_IN_THE_OPEN
        walkers = given.walkers or max(size // model.units, _FEWEST_USUAL_CELLS)
        duration = given.duration or _usual_duration(swimming)
        dt = given.dt or rounded(step_of_a_swim(model, swimming, duration), digits=2)
        burn_in = _usual_burn_in(model) if given.burn_in is None else given.burn_in
        check_size(model, walkers)
        check_stable(model, RATIO * dt)
        check_steps(burn_in + duration, dt)
        return cls(model, swimming, given, walkers, dt, duration, burn_in)

    def settings(self) -> Document:
        """What the result says of them."""
        used = {"walkers": self.walkers, "dt": self.dt, "duration": self.duration, "burn_in": self.burn_in}
        about = {"given": self.given.chosen_names(), "method": "simulate"}
        return self.given.to_dict() | used | self.swimming.to_dict() | about

    def start_warnings(self) -> list[str]:
        model = self.model
        start_is_rough = model.T > 0 and (may_be_bistable(model) or model.omega_12 > 0)
        if not start_is_rough or self.burn_in > 2 * relaxation_time(model):
            return []
        return [
            "The receptors start from a rough steady state. "
            f"For the true one, use a burn-in of {roughly(SETTLING_TIMES * relaxation_time(model))}."
        ]

    def motor_warnings(self) -> list[str]:
        swimming = self.swimming
        if not swimming.is_off_working_point(self.model):
            return []
        share_on = swimming.share_on(self.model)
        tumbles = 2 * share_on * swimming.tumble_rate
        state = "off" if share_on < 0.5 else "on"
        return [
            f"The motor is far from its working point. At a0 = {self.model.a0:g} it is nearly always "
            f"{state}, so a resting cell tumbles about {roughly(tumbles)} times in a unit "
            f"of time, not {swimming.tumble_rate:g}, and steers poorly. If that is not meant, set motor_half "
            f"to {self.model.a0:g}."
        ]

    def settings_warnings(self) -> list[str]:
        warnings = []
        if self.walkers < _TOO_FEW_CELLS:
            warnings.append(f"With {self.walkers} cells the uncertainties are rough. Use 1000 or more.")
        needed = swimming_step(self.model, self.swimming)
        if self.dt > _TOO_COARSE * needed:
            warnings.append(
                f"dt = {self.dt:g} is too coarse for these cells. "
                f"Use dt = {roughly(needed)}, or leave it out."
            )
        return warnings


def _usual_duration(swimming: Swimming) -> float:
    """In a dish, long enough to spread across it."""
    if not swimming.in_dish:
        return _DURATION_IN_THE_OPEN
    by_diffusion = swimming.radius**2 / swimming.diffusion_constant
    by_straight_runs = _STRAIGHT_CROSSINGS * swimming.radius / swimming.swim_speed
    return rounded(max(by_diffusion, by_straight_runs), digits=2)


def _usual_burn_in(model: Model) -> float:
    slowest = relaxation_time(model)
    if slowest * model.omega_a >= _VERY_SLOW:
        return rounded(_BURN_IN_OF_A_ALONE / model.omega_a, digits=2)
    return rounded(SETTLING_TIMES * slowest, digits=2)
