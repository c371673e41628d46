"""The burn-in: how long walkers run before they are measured, and with which steps.

A *walker* is one simulated copy of the model. It has one or more *units* (receptors), each with a fast
activity a and a slow methylation m. Two ensembles of walkers are run (driver.py), with a *fine* and a
*coarse* time step. Only the last part of the burn-in needs the fine step. Before that the coarse one will do.

Units whose activities are linked also have a very slow motion, the difference between their m. That is
settled first, in even longer steps: *leaps*. Three times come from walkers/forecast/relaxation.py:

    relaxation time    in which the slowest disturbance fades to 1/e
    common time        the same, without those slow differences
    settling time      in which walkers forget all but 1/e of their start

The *controls* (control variates) are sums with a mean of zero, which are subtracted from an average to lower
its noise. They also cancel most of what a burn-in has left over.
"""

import math
from typing import NamedTuple

from adaptsim.experiments.driver import Driver
from adaptsim.model.forces import feedback_rate
from adaptsim.model.parameters import Model
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.blind_spots import Sampling, blind_spots, error_of_start
from adaptsim.walkers.forecast.relaxation import SETTLING_TIMES, common_time, relaxation_time, settling_time
from adaptsim.walkers.step.control_variates import WORTHWHILE_WALKERS

_MOST_EXTRA_SETTLING = 5  # settling times; after them less than a thousandth is left of the start
_STEPS_PER_LEG = 32  # between two reports of progress

_AFTER_LEAPS = 2  # common times in ordinary steps, in which the fast modes forget the error of the leaps
_COARSE_STEPS_PER_LEAP = 5  # at most
_LONGEST_LEAP = 0.3  # times 1 / feedback_rate; a and the mean of m can only just follow such a step

# The fine part lets the walkers forget the error of the coarse step. It lasts a few response times of a or
# of m, plus 1/20 of the *stepping* (the burn-in without its leaps), but at most 1/4 of the stepping.
_TIMES_OF_A = 1.5  # times 1 / omega_a: enough where the controls take away most of what is left
_TIMES_OF_M = 5  # times 1 / omega_m: without the controls
_PARTS_BESIDES = 20
_PARTS_AT_MOST = 4


class BurnIn(NamedTuple):
    """The lengths of its three parts, in their order, and that of one leap."""

    leaping: float
    coarse: float
    fine: float
    leap: float

    @classmethod
    def divided(cls, model: Model, total: float, walkers: int, coarse_step: float) -> "BurnIn":
        """A burn-in of the length `total`, divided into its parts."""
        leaping = 0.0
        if common_time(model) < relaxation_time(model):
            leaping = max(total - _AFTER_LEAPS * common_time(model), 0)
        stepping = total - leaping

        has_controls = walkers in WORTHWHILE_WALKERS
        forgetting = _TIMES_OF_A / model.omega_a if has_controls else _TIMES_OF_M / model.omega_m
        fine = min(stepping / _PARTS_AT_MOST, forgetting + stepping / _PARTS_BESIDES)

        leap = min(_COARSE_STEPS_PER_LEAP * coarse_step, _LONGEST_LEAP / feedback_rate(model))
        return cls(leaping, stepping - fine, fine, max(leap, coarse_step))

    def carry_out(self, driver: Driver[Ensemble]) -> None:
        coarse_step = driver.coarse.dt
        if self.leaping:
            driver.use_steps(self.leap, coarse_step)
            driver.run_fine_alone(*_legs(self.leaping, self.leap))
        driver.use_steps(coarse_step, coarse_step)
        driver.run(*_legs(self.coarse, coarse_step))
        driver.use_steps(driver.dt, coarse_step)
        driver.run(*_legs(self.fine, coarse_step))


def _legs(duration: float, step: float) -> tuple[int, float]:
    """The number and the length of the legs, the equal pieces in which the driver runs this duration."""
    legs = math.ceil(duration / (_STEPS_PER_LEG * step))
    return legs, duration / max(legs, 1)


def enough_burn_in(model: Model, walkers: int) -> float:
    """The length of the burn-in: SETTLING_TIMES settling times, or more if units have slow differences.

    Those differences start far from their steady state, but leaps settle them cheaply. So the burn-in is
    lengthened until what is left of the start is less than the noise of the shortest run.
    """
    one_more = settling_time(model)
    burn_in = SETTLING_TIMES * one_more
    has_slow_differences = one_more != common_time(model)
    if not has_slow_differences:
        return burn_in
    for _ in range(_MOST_EXTRA_SETTLING):
        shortest_run = Sampling(walkers, error_of_start(model), burn_in, common_time(model))
        # A forecast for the variance of m in such a run: the error left from the `start`, and the `noise`.
        spot = blind_spots(model, shortest_run).get("var_m")
        if spot is None or spot.controlled.start < spot.controlled.noise:
            break
        burn_in += one_more
    return burn_in
