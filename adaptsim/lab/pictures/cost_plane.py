"""Error against dissipation: the states that have settled in the lab, over the exact curve."""

from dataclasses import astuple

import numpy as np

from adaptsim.draw.chart import GREY, Chart, Series
from adaptsim.draw.scale import tick_label
from adaptsim.exact.formulas.closed_forms import approximate_dissipation
from adaptsim.model.parameters import PARAMETERS, Model
from adaptsim.results.estimate import Estimate
from adaptsim.results.rows import Row
from adaptsim.results.table import Table

Point = tuple[Estimate, Estimate, str]  # the dissipation per unit, the error, and a tag
_SWEEP_COLOURS = {"sweep of s": 0, "sweep of beta": 1, "sweep of k": 2}
_BELOW_NOISE = 4  # the colour whose marker points down


def cost_chart(
    model: Model,
    varied: str,
    curve: np.ndarray | None,
    states: dict[Model, dict[str, Estimate]],
    sweeps: dict[str, Table],
    log: bool,
) -> Chart:
    """`curve` is that of one unit of `model` as the parameter `varied` changes."""
    groups: dict[tuple[str, int], list[Point]] = {
        (name, _SWEEP_COLOURS[name]): [
            (_cell(row, "dissipation_per_unit"), _cell(row, "error"), "") for row in table
        ]
        for name, table in sweeps.items()
    }
    for state, found in states.items():
        on_curve = state == model.single_unit().replace(**{varied: getattr(state, varied)})
        differences = [varied] if on_curve else _differences(state, model.single_unit(), varied)
        tag = " ".join(_tag(name, getattr(state, name)) for name in differences[:2])
        group = ("your states", 3) if on_curve else ("off this curve", 6)
        groups.setdefault(group, []).append((found["dissipation_per_unit"], found["error"], tag))

    series = (
        []
        if curve is None
        else [Series(f"exact, one unit, as {varied} varies", curve[0], curve[1], colour=GREY)]
    )
    bounds = []
    for (label, colour), points in groups.items():
        # An error within its noise would look like a measured one on a log axis. It is only a bound.
        seen = [point for point in points if not log or point[1].value > 3 * point[1].uncertainty]
        bounds += [
            (cost, Estimate(3 * error.uncertainty, 0), tag)
            for cost, error, tag in points
            if (cost, error, tag) not in seen
        ]
        series += _points(label, colour, seen)
    series += _points("lost in noise: below this", _BELOW_NOISE, bounds)
    # The axes start at 0 and leave room for the full cost, so that a new point seldom moves them.
    cost = max(
        [
            approximate_dissipation(model.replace(beta=1, T_m=None)),
            *(max(each.x, default=0) for each in series),
        ]
    )
    error = max([0.85, *(max(each.y, default=0) for each in series)])
    x_span, y_span = (0, 1.05 * cost or 1), None if log else (0, 1.05 * error)
    return Chart("", "dissipation per unit", "error", series, y_log=log, x_span=x_span, y_span=y_span)


def _tag(name: str, value: object) -> str:
    return f"{name}={tick_label(value) if isinstance(value, float) else value}"[:20]


def _differences(one: Model, other: Model, varied: str) -> list[str]:
    """What keeps a state off the curve, without what only follows from another difference."""
    names = [name for name in PARAMETERS if name in one.given() | other.given() and name != varied]
    return [name for name in names if getattr(one, name) != getattr(other, name)]


def _cell(row: Row, name: str) -> Estimate:
    return Estimate(row[name], row[f"{name}_uncertainty"])


def _points(label: str, colour: int, points: list[Point]) -> list[Series]:
    if not points:
        return []
    x, x_error, y, y_error = np.transpose([astuple(cost) + astuple(error) for cost, error, _ in points])
    return [Series(label, x, y, "points", colour, x_error, y_error, tags=tuple(tag for *_, tag in points))]
