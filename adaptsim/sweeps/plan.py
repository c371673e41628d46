"""The plan of a sweep: its points, all checked before any work starts, and the fingerprint of them all.

A sweep computes a model at every combination of some values. The words are these:
    axis: one keyword, such as the stimulus s, with the values that it is to take.
    settings: how to simulate, such as the time step dt and the number of walkers (random copies of the
        model).
    `Setup`: one combination, checked, and sorted into the model, the settings and the kind of experiment.
    `Point`: a setup with its method, which is to "solve" it exactly or to "simulate" it. It becomes one row.
    fingerprint: a checksum of all the points, by which a stopped sweep knows its own file again.
"""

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
    # INPUTS has the declaration of every keyword, which says what values it accepts.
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
    """Replace a stimulus object by four keywords: its shape, fold, period and onset.

    If the user has also given one of those keywords, that value is used instead.
    """
    stimulus = axes.get("stimulus")
    if not isinstance(stimulus, ChangingStimulus) or stimulus.is_recorded:
        return axes  # anything else is checked like any other axis, and must be the names of shapes
    others = {name: given for name, given in axes.items() if name != "stimulus"}
    return stimulus.to_dict() | others


def _setups(model: Model, values: dict[str, list[Value]], settings: dict[str, Value]) -> Iterator[Setup]:
    """One for each combination of the values. The last name varies fastest."""
    # `given` has the arguments that rebuild the model. Its topology, which says which receptors are linked,
    # is passed on as it is, so that a matrix of links is not read anew for each point.
    of_model = model.given() | {"topology": model.topology}
    fixed = {name: each[0] for name, each in values.items() if len(each) == 1}
    varied = {name: each for name, each in values.items() if name not in fixed}
    # `overridden` merges two dicts, and drops the strength k of the links if the second switches the coupling
    # off. The fixed values go in first, so that a fixed k is dropped too where the coupling is swept through
    # "none".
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
    """A checksum of the points. Later releases must compute the same one, or resuming would break.

    So it uses only `departures`, the parameters that are not at their defaults: a new one then changes
    nothing.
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
