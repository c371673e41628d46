"""The plan of a sweep: its points, all checked before any work starts, and the fingerprint of them all."""

import hashlib
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from adaptsim.base.checks import InputError
from adaptsim.base.setting import Value
from adaptsim.exact.limits import check_solvable, solvable
from adaptsim.files.setup import INPUTS, Setup
from adaptsim.model.parameters import Model, departures, overridden
from adaptsim.model.stimuli.protocol import ChangingStimulus
from adaptsim.model.swimming import Swimming
from adaptsim.sweeps.point import Point
from adaptsim.sweeps.ranges import axis_values, check_points
from adaptsim.walkers.forecast.step_size import check_stable
from adaptsim.walkers.settings import SETTINGS, check_enough_walkers, check_size, child_seed

_FINGERPRINT_DIGITS = 12  # hexadecimal: two sweeps have the same ones by a chance of 1 in 16^12


@dataclass(frozen=True)
class Plan:
    """What a sweep has been asked for."""

    points: list[Point]  # in the order of the rows, and as yet without seeds
    given_seed: int | None
    fingerprint: str  # tells its file from that of any other sweep

    def seeded_points(self, seed: int) -> list[Point]:
        """Each simulated point gets an independent stream of random numbers, from the sweep's seed."""
        points = []
        for point in self.points:
            if point.method == "simulate":
                point = replace(point, settings=point.settings | {"seed": child_seed(seed, point.index)})
            points.append(point)
        return points


def plan_sweep(model: Model, method: str, axes: dict[str, Value], settings: dict[str, Value]) -> Plan:
    """`axes` and `settings` are the keywords as the user gave them to `sweep`."""
    axes = _with_stimulus_spelt_out(_without_none(axes))
    values = {name: axis_values(INPUTS[name], given) for name, given in axes.items()}
    check_points(math.prod(len(each) for each in values.values()))

    settings = _without_none(settings)
    seed = SETTINGS["seed"].check(settings.pop("seed", None))
    setups = _setups(model, values, settings)
    points = [_point(index, setup, method) for index, setup in enumerate(setups)]
    return Plan(points, seed, _fingerprint(points))


def _without_none(keywords: dict[str, Value]) -> dict[str, Value]:
    return {name: value for name, value in keywords.items() if value is not None}


def _with_stimulus_spelt_out(axes: dict[str, Value]) -> dict[str, Value]:
    """A whole stimulus stands for its shape, fold, period and onset. A keyword beside it counts instead."""
    stimulus = axes.get("stimulus")
    if not isinstance(stimulus, ChangingStimulus) or stimulus.is_recorded:
        return axes  # it must then be the names of shapes, and is checked like any other axis
    others = {name: given for name, given in axes.items() if name != "stimulus"}
    return stimulus.to_dict() | others


def _setups(model: Model, values: dict[str, list[Value]], settings: dict[str, Value]) -> Iterator[Setup]:
    """One for each combination of the values. The last name varies fastest."""
    of_model = model.given() | {"topology": model.topology}  # so that a matrix is not read anew for each
    fixed = {name: each[0] for name, each in values.items() if len(each) == 1}
    varied = {name: each for name, each in values.items() if name not in fixed}
    # The fixed values go in first. Where the coupling is swept through "none", a fixed k is then dropped.
    common = overridden(of_model, fixed) | settings
    for combination in product(*varied.values()):
        changes = dict(zip(varied, combination, strict=True))
        yield Setup.from_values(overridden(common, changes))


def _point(index: int, setup: Setup, method: str) -> Point:
    if method == "auto":
        is_steady = not (setup.stimulus or setup.swimming)
        method = "solve" if is_steady and solvable(setup.model) else "simulate"
    if method == "solve":
        return _point_to_solve(index, setup)
    return _point_to_simulate(index, setup)


def _point_to_solve(index: int, setup: Setup) -> Point:
    if setup.swimming:
        raise InputError("Swimming cells can only be simulated. Leave the method out.")
    check_solvable(setup.model)
    settings = {}
    if setup.stimulus and "duration" in setup.settings:  # the other settings mean nothing to a solver
        settings["duration"] = setup.settings["duration"]
    return Point(setup.model, "solve", settings, setup.stimulus, index=index)


def _point_to_simulate(index: int, setup: Setup) -> Point:
    check_enough_walkers(setup.settings.get("walkers"))
    check_size(setup.model, setup.settings.get("walkers", 0))
    check_stable(setup.model, setup.settings.get("dt", 0))
    swimming = Swimming(**setup.swimming) if setup.swimming else None
    return Point(setup.model, "simulate", setup.settings, setup.stimulus, swimming, index)


def _fingerprint(points: list[Point]) -> str:
    """Later releases must compute the same one, or resuming would break.

    So parameters at their defaults are left out: a new parameter then changes nothing.
    """
    digest = hashlib.sha256()
    for point in points:
        values = departures(point.model) | point.settings
        if point.stimulus:
            values |= point.stimulus.to_dict()
        if point.swimming:
            values |= point.swimming.departures()
        digest.update(json.dumps([point.method, values], sort_keys=True).encode())
    digits = digest.hexdigest()[:_FINGERPRINT_DIGITS]
    return "id" + digits  # letters first, so that no spreadsheet takes it for a number
