"""`swim`: what the receptor is for. Cells steer by it, up a gradient or to the source in a dish."""

import numpy as np

from adaptsim.base.checks import InputError, keywords_checked
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.base.setting import explained_with
from adaptsim.experiments.driver import Driver, Pair
from adaptsim.experiments.extrapolation import combine_groups
from adaptsim.experiments.given import Given
from adaptsim.experiments.swim.cells import Cells
from adaptsim.experiments.swim.plan import SwimPlan
from adaptsim.experiments.swim.result import Swim
from adaptsim.experiments.swim.tracker import Tracker
from adaptsim.model.parameters import Model, check_model
from adaptsim.model.swimming import SWIM_SETTINGS, Swimming
from adaptsim.results.curves import Curve
from adaptsim.results.estimate import Estimate, differ

_LEGS = 80  # enough for a smooth curve, and each quarter of the swim has a whole number of them
GROUPS = 256  # of cells; their scatter gives each uncertainty to 4% of itself
_COARSE_BURN_IN = 0.8  # the share of the burn-in that can do with the coarse step,
_FINE_BURN_IN = 0.2  # and that in which the receptors forget its error
_STEADY_GATHERING = Estimate(0, 0.01)  # a change between the last two quarters of the swim that is no change
_LONGER = 3  # times the duration, as the advice if there is one


@explained_with(SWIM_SETTINGS.values())
@keywords_checked
def swim(
    model: Model,
    *,
    place: str = Swimming.place,
    gradient: float = Swimming.gradient,
    swim_speed: float = Swimming.swim_speed,
    tumble_rate: float = Swimming.tumble_rate,
    motor_hill: float = Swimming.motor_hill,
    motor_half: float = Swimming.motor_half,
    rotational_diffusion: float = Swimming.rotational_diffusion,
    memory: str = Swimming.memory,
    radius: float = Swimming.radius,
    source_x: float = Swimming.source_x,
    source_y: float = Swimming.source_y,
    duration: float | None = None,
    walkers: int | None = None,
    dt: float | None = None,
    burn_in: float | None = None,
    seed: int | None = None,
    noise: str = "table",
    progress: Progress | bool | None = None,
) -> Swim:
    """Let `walkers` cells run and tumble for `duration`, each steered by a copy of `model`.

    Their receptors start in the steady state of the model's s, in which they settle for `burn_in`. Without a
    `duration`, cells swim for 4 time units in the open, and in a dish for as long as they need to cross it.
    `dt`, `seed`, `noise` and `progress` are as for `simulate`. The swimmer and its place are set by:
    """
    if hasattr(model, "swimming"):  # a fit, or a setup
        raise InputError("Give this cell in its two parts: swim(cell.model, **cell.swimming).")
    check_model(model)
    swimming = Swimming(
        place=place,
        gradient=gradient,
        swim_speed=swim_speed,
        tumble_rate=tumble_rate,
        motor_hill=motor_hill,
        motor_half=motor_half,
        rotational_diffusion=rotational_diffusion,
        memory=memory,
        radius=radius,
        source_x=source_x,
        source_y=source_y,
    )
    report = checked_progress(progress)
    given = Given.checked(walkers=walkers, dt=dt, duration=duration, burn_in=burn_in, noise=noise, seed=seed)
    plan = SwimPlan.make(model, swimming, given)
    cells, trackers = _carry_out(plan, report)
    return _result(plan, cells, trackers)


def _carry_out(plan: SwimPlan, progress: Progress) -> tuple[Cells, Pair[Tracker]]:
    """Returns the cells of the fine ensemble, and what was seen of both."""

    def report(elapsed: float) -> None:
        progress(min(elapsed / (plan.burn_in + plan.duration), 1))

    driver = Driver(Cells, plan.model, Pair.of_walkers(plan.walkers), plan.dt, plan.given, report)
    trackers = settle_and_swim(driver, plan, min(GROUPS, driver.coarse.walkers))
    progress(1.0)
    return driver.fine, trackers


def settle_and_swim(driver: Driver[Cells], plan: SwimPlan, groups: int) -> Pair[Tracker]:
    """Let the receptors settle, release the cells, and follow them in so many groups."""
    interval = plan.duration / _LEGS
    driver.run(1, _COARSE_BURN_IN * plan.burn_in)
    driver.fit_steps_to(interval)
    driver.run(1, _FINE_BURN_IN * plan.burn_in)

    for cells in driver.both:
        cells.model = plan.swimming.receptor(cells.model)
        cells.release(plan.swimming)
    trackers = driver.for_both(lambda cells: Tracker(cells, plan.swimming, groups))
    driver.run(_LEGS, interval, trackers)
    return trackers


def estimates_of(fine: dict[str, np.ndarray], coarse: dict[str, np.ndarray]) -> dict[str, Estimate]:
    """From the `numbers` of the two trackers."""
    numbers = _at_zero_step(fine, coarse)
    return {name: Estimate(float(each.value), float(each.uncertainty)) for name, each in numbers.items()}


def gathering_warnings(plan: SwimPlan, found: dict[str, Estimate]) -> list[str]:
    if plan.swimming.in_dish and differ(found["change_of_gathering"], _STEADY_GATHERING):
        return [
            f"The cells are still gathering or scattering. Use a duration of {_LONGER * plan.duration:g}."
        ]
    return []


def _result(plan: SwimPlan, cells: Cells, trackers: Pair[Tracker]) -> Swim:
    curves = _at_zero_step(trackers.fine.curves(), trackers.coarse.curves())
    found = estimates_of(trackers.fine.numbers(plan.duration), trackers.coarse.numbers(plan.duration))
    warnings = plan.motor_warnings() + plan.start_warnings() + gathering_warnings(plan, found)
    return Swim(
        model=plan.model,
        settings=plan.settings(),
        warnings=warnings + plan.settings_warnings(),
        mean_x=found["mean_x"],
        var_x=found["var_x"],
        mean_a=found["mean_a"],
        drift_velocity=found["drift_velocity"],
        tumbles=found["tumbles"],
        dissipation=found["dissipation"],
        gathering=found.get("gathering"),
        time=np.linspace(0, plan.duration, _LEGS + 1),
        curves=curves,
        x=cells.place[0],
        y=cells.place[1],
    )


def _at_zero_step(fine: dict[str, np.ndarray], coarse: dict[str, np.ndarray]) -> dict[str, Curve]:
    return {name: Curve(*combine_groups(fine[name], coarse[name])) for name in fine}
