"""One kind of cell in several backgrounds, in a single swim.

The *background* is the model's stimulus s: the level to which the cells have adapted when they are released.
A step of a thousand cells costs little more than its calls into NumPy. So it is much cheaper to give each
background a share of one large ensemble than a small ensemble of its own.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.base.progress import checked_progress
from adaptsim.experiments.driver import Driver, Pair
from adaptsim.experiments.given import Given
from adaptsim.experiments.swim.cells import Cells
from adaptsim.experiments.swim.plan import SwimPlan
from adaptsim.experiments.swim.run import GROUPS, estimates_of, gathering_warnings, settle_and_swim
from adaptsim.model.parameters import Model
from adaptsim.model.swimming import Swimming
from adaptsim.results.estimate import Estimate


class Fared(NamedTuple):
    """How the cells of one background fared. The names are those of `Swim`."""

    found: dict[str, Estimate]  # all but "var_x"
    warnings: list[str]


def swim_in_backgrounds(
    model: Model, backgrounds: list[float], swimming: Swimming, given: Given
) -> list[Fared]:
    """As `swim` at each of these values of s, with `given.walkers` cells for each.

    All take the same step. One that is given is not warned of: whoever gives it must have tried it.
    """
    plans = [SwimPlan.make(model.replace(s=s), swimming, given) for s in backgrounds]
    slowest_to_settle = max(plans, key=lambda plan: plan.burn_in)
    dt = min(plan.dt for plan in plans)
    count = len(backgrounds)
    each = Pair.of_walkers(slowest_to_settle.walkers)
    groups = math.gcd(GROUPS, *each)  # for each background; so no group has cells of two

    walkers = Pair(count * each.fine, count * each.coarse)
    driver = Driver(Cells, model, walkers, dt, given, checked_progress(None))
    for cells in driver.both:
        cells.share_out(backgrounds)
    trackers = settle_and_swim(driver, slowest_to_settle, count * groups)

    fine = _shares(trackers.fine.numbers(slowest_to_settle.duration), count)
    coarse = _shares(trackers.coarse.numbers(slowest_to_settle.duration), count)
    fared = []
    for plan, of_fine, of_coarse in zip(plans, fine, coarse, strict=True):
        found = estimates_of(of_fine, of_coarse)
        warnings = plan.motor_warnings() + plan.start_warnings() + gathering_warnings(plan, found)
        fared.append(Fared(found, warnings))
    return fared


def _shares(numbers: dict[str, np.ndarray], count: int) -> list[dict[str, np.ndarray]]:
    """The groups of each background. The variance of x is left out: it is about the mean of all cells."""
    in_rows = {name: groups.reshape(count, -1) for name, groups in numbers.items() if name != "var_x"}
    return [{name: rows[index] for name, rows in in_rows.items()} for index in range(count)]
