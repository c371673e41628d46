"""The settings of a steady-state run, filled in from the model where the user gave none."""

import math
from dataclasses import dataclass
from typing import Any

from adaptsim.experiments.extrapolation import RATIO, coarse_walkers, fine_step
from adaptsim.experiments.steady.trust import walkers_for_controls
from adaptsim.model.forces import feedback_rate
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.forecast.blind_spots import Sampling, blind_spots, error_of_start
from adaptsim.walkers.forecast.relaxation import SETTLING_TIMES, common_time, relaxation_time, settling_time
from adaptsim.walkers.forecast.step_size import STEP_BIAS, default_step, stiff_wall_doubt
from adaptsim.walkers.settings import check_size, check_steps
from adaptsim.walkers.step.control_variates import WORTHWHILE_WALKERS

PRECISION = 0.002
STEPS_PER_SAMPLE = 32
_AFTER_LEAPS = 2  # common times in ordinary steps, in which the fast modes forget the error of the leaps
_MOST_EXTRA_SETTLING = 5  # settling times; after them less than a thousandth is left of the start
# Work is counted in steps of one unit of one walker, not in seconds, so that a seed fixes the result.
_BUDGET = 1.2e9  # about 20 s
_BUDGET_WITH_PRECISION = 1e12
STEP_OVERHEAD = 6000  # a step of a tiny ensemble takes as long as this many more walkers would


@dataclass(frozen=True)
class Plan:
    """How many walkers a run has, how long its step is, and when it stops."""

    model: Model
    walkers: int
    dt: float  # the shorter of the two steps
    burn_in: float
    leaping: float  # the first part of the burn-in, where only slow differences between units must settle
    first_round: float  # the measurement before the first look at the uncertainty
    longest: float
    precision: float | None
    adaptive: bool  # whether the uncertainty decides when to stop

    @classmethod
    def make(cls, model: Model, given: dict[str, Any]) -> "Plan":
        precision, duration, slowest = given["precision"], given["duration"], relaxation_time(model)
        dt = fine_step(model, given["dt"]) if given["dt"] else _default_step(model, precision or PRECISION)
        walkers = given["walkers"] or _default_walkers(model, precision or PRECISION)
        check_size(model, walkers)

        common = common_time(model)
        affordable = _BUDGET * dt / (walkers * model.units + STEP_OVERHEAD)
        if given["dt"] or given["walkers"]:  # the user chose this cost, so the budget does not cut it short
            affordable = max(affordable, 8 * min(slowest, 100 / model.omega_m))
        hopeless = 2 * slowest > affordable * (30 if precision else 1)
        if hopeless:  # no affordable run would be stationary, so a short one will do to say so
            affordable /= 20
        burn_in = given["burn_in"]
        if burn_in is None:
            burn_in = float(f"{affordable if hopeless else _enough_burn_in(model, walkers):.2g}")
        if precision and not hopeless:
            affordable *= _BUDGET_WITH_PRECISION / _BUDGET
        first_round = (
            duration / 2 if duration else max(min(common, affordable) / 2, 2 * STEPS_PER_SAMPLE * dt)
        )
        check_steps(burn_in + 2 * first_round, dt)
        longest = duration or max(affordable, 2 * first_round)
        leaping = max(burn_in - _AFTER_LEAPS * common, 0) if common < slowest else 0.0
        return cls(
            model, walkers, dt, burn_in, leaping, first_round, longest, precision, adaptive=not duration
        )

    @property
    def coarse_walkers(self) -> int:
        """If only the fine ensemble could use the controls, the noise of the coarse one would outweigh it."""
        needed = walkers_for_controls(self.model, 2 * self.first_round)
        usual = coarse_walkers(self.walkers)
        return needed if usual < needed <= self.walkers else usual

    @property
    def fine_burn_in(self) -> float:
        """The last part of the burn-in. The rest can do with the coarse step."""
        stepping = self.burn_in - self.leaping
        if self.walkers in WORTHWHILE_WALKERS:  # the controls take away most of what the coarse step has left
            return min(stepping / 4, 1.5 / self.model.omega_a + stepping / 20)
        return min(stepping / 4, 5 / self.model.omega_m + stepping / 20)

    @property
    def leap(self) -> float:
        """A step that a and the mean of m only just follow. The slow differences hardly notice its length."""
        return max(min(5 * RATIO * self.dt, 0.3 / feedback_rate(self.model)), RATIO * self.dt)

    def goals(self, found: dict[str, Estimate]) -> dict[str, float]:
        """The uncertainties to reach."""
        mean_a, dissipation = abs(found["mean_a"].value), abs(found["dissipation"].value)
        if self.precision:
            return {"mean_a": self.precision * mean_a, "dissipation": self.precision * dissipation}
        # <a> is wanted to a small part of its own spread too. A dissipation near 0 gets an absolute goal.
        spread = math.sqrt(max(found["var_a"].value, 0))
        floor = min(2e-5, 4e-4 * self.model.omega_m * max(self.model.T, self.model.T_m))
        return {
            "mean_a": min(PRECISION * mean_a, 0.003 * spread),
            "dissipation": PRECISION * dissipation + floor,
        }


def _default_step(model: Model, precision: float) -> float:
    """Its error may exceed the precision, since two steps will measure and remove it."""
    bias = min(2.5 * precision, 2 * STEP_BIAS)
    if stiff_wall_doubt(model, default_step(model, bias), math.sqrt(model.T) / 2) > 0.002:  # but not this one
        bias = min(1.5 * precision, STEP_BIAS)
    return default_step(model, bias)


def _enough_burn_in(model: Model, walkers: int) -> float:
    """Slow differences between units start far from their steady state, but leaps settle them cheaply.

    So these go on until what is left of the start is lost in the noise of the shortest run.
    """
    one_more = settling_time(model)
    burn_in = SETTLING_TIMES * one_more
    if one_more == common_time(model):
        return burn_in
    for _ in range(_MOST_EXTRA_SETTLING):
        sampling = Sampling(walkers, error_of_start(model), burn_in, common_time(model))
        spot = blind_spots(model, sampling).get("var_m")
        if spot is None or spot.controlled.start < spot.controlled.noise:
            break
        burn_in += one_more
    return burn_in


def _default_walkers(model: Model, precision: float) -> int:
    """As many as step efficiently, but not so many that the burn-in becomes most of the work."""
    if model.T == 0:
        return 2
    memory = max(3 / model.omega_m, relaxation_time(model.single_unit()))
    needed = memory / precision**2 / 24  # walkers x time
    fixed = 2 * common_time(model)  # for every walker, however many there are
    size = min(math.sqrt(STEP_OVERHEAD * needed * min(model.units, 2) / fixed), 16384)  # least total work
    least = 128 if model.units <= 100 else 64 if model.units <= 256 else 32
    return max(least, 32 * round(size / model.units / 32))
