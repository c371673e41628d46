"""Following a stimulus with walkers, as a `CoursePlan` lays down.

*Walkers* are simulated copies of the model. The `Driver` moves two ensembles of them, with a *fine* and a
*coarse* time step, and a `Pair` holds one thing for each. The walkers settle unobserved, are averaged at rest
(`Rest`), and are filmed while the stimulus s changes (`Film`). If s ends at a new level, they settle and rest
again. A *look* is one observation of their activity a, methylation m and heat.
"""

import math

import numpy as np

from adaptsim.base.progress import Progress
from adaptsim.experiments.course.observations import WalkerRecords
from adaptsim.experiments.course.observers import Film, Grouping, Rest
from adaptsim.experiments.course.plan import CoursePlan
from adaptsim.experiments.course.record import Record
from adaptsim.experiments.course.strays import strays
from adaptsim.experiments.driver import Driver, Pair
from adaptsim.experiments.extrapolation import RATIO
from adaptsim.walkers.ensemble import Ensemble

_GROUPS = 64  # of walkers; their scatter gives each uncertainty to 1 / sqrt(2 * 63), or 9%, of itself
_FEWEST_TO_PAIR = 256  # walkers; with fewer, the coarse ensemble would have too few pairs for its groups
_STEPS_PER_LOOK = 8  # that take as long as it does, for the bar of progress

# Coarse steps between two looks at a rest.
_FOR_ACTIVITY = 2  # a is fast, so each look is nearly a new sample of it
_FOR_METHYLATION = 16  # in the second rest, which measures the slow m and the heat
_SELDOM = 32  # where the looks hardly matter


def observe(plan: CoursePlan, times: list[float], progress: Progress) -> WalkerRecords:
    """Run the course, and look at these times."""
    schedule = plan.schedule
    walkers = Pair.of_walkers(plan.walkers)

    milestones, shares_done = _shares_of_work(plan, times)

    def report(elapsed: float) -> None:
        progress(float(np.interp(elapsed, milestones, shares_done)))

    driver = Driver(Ensemble, plan.model, walkers, plan.dt, plan.given, report)
    grouping = _grouped(driver, plan)
    resting_step = plan.resting_step(times)

    driver.dt = resting_step
    _settle(driver, plan.burn_in)
    needs_resting_a = schedule.shape != "sine"
    steps_per_look = _FOR_ACTIVITY if needs_resting_a else _SELDOM
    before = _rest(driver, grouping, plan.first_rest, steps_per_look)

    films = driver.for_both(lambda ensemble: Film(ensemble, grouping))
    driver.dt = plan.dt
    driver.follow(times, schedule.s_at, films)
    driver.dt = resting_step

    after = before
    if plan.second_rest:
        _settle(driver, plan.second_settling)
        after = _rest(driver, grouping, plan.second_rest, _FOR_METHYLATION)
    progress(1.0)

    fine = _record(before.fine, films.fine, after.fine)
    coarse = _record(before.coarse, films.coarse, after.coarse)
    # How far rare walkers, which this sample may lack, would have moved the curves.
    unseen = strays(plan.model, schedule, plan.walkers, plan.burn_in, films.fine.reaches)
    return WalkerRecords(np.array(times), [fine, coarse], unseen)


def _shares_of_work(plan: CoursePlan, times: list[float]) -> tuple[np.ndarray, np.ndarray]:
    """The start, the two ends of the film and the end, and the share of the work that is done by each."""
    before = plan.burn_in + plan.first_rest
    after = plan.second_settling + plan.second_rest
    work_of_film = plan.steps_between(times).sum() + _STEPS_PER_LOOK * len(times)
    work = np.cumsum([0, before / plan.dt, work_of_film, after / plan.dt])
    return np.cumsum([0, before, plan.schedule.duration, after]), work / work[-1]


def _grouped(driver: Driver[Ensemble], plan: CoursePlan) -> Grouping:
    """Put the walkers into groups. Under a sine, also pair them up, so that two get opposite random kicks.

    A sine is run for its gain, which is a small signal. The noise is then nearly linear in the kicks, and so
    cancels within each pair.
    """
    paired = plan.schedule.shape == "sine" and plan.walkers >= _FEWEST_TO_PAIR
    independent = driver.coarse.walkers
    if paired:
        independent //= 2
        for ensemble in driver.both:
            ensemble.pair_up()
    return Grouping(min(_GROUPS, independent), paired)


def _settle(driver: Driver[Ensemble], duration: float) -> None:
    if duration > 0:
        _hold(driver, duration, _SELDOM, observers=())


def _rest(driver: Driver[Ensemble], grouping: Grouping, duration: float, steps_per_look: int) -> Pair[Rest]:
    rests = driver.for_both(lambda ensemble: Rest(ensemble, grouping, duration))
    _hold(driver, duration, steps_per_look, rests)
    return rests


def _hold(
    driver: Driver[Ensemble], duration: float, steps_per_look: int, observers: tuple[Rest, ...]
) -> None:
    """Run on with s as it is."""
    legs = math.ceil(duration / (steps_per_look * RATIO * driver.dt))
    driver.fit_steps_to(duration / legs)
    driver.run(legs, duration / legs, observers)


def _record(before: Rest, film: Film, after: Rest) -> Record:
    a, m, heat = np.transpose(film.looks, (1, 0, 2))  # from [time, quantity, group]
    return Record(
        mean_a=a,
        resting_a=before.mean_a,
        mean_m=m,
        heat=heat - heat[0],
        first_heat_rate=before.heat_rate,
        last_heat_rate=after.heat_rate,
        last_m=after.mean_m,
    )
