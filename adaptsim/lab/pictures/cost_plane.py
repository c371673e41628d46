"""Error against dissipation: the states that have settled in the lab, and sweeps, over the exact curve.

The error is how far the mean activity stays from its setpoint, and the dissipation is the heat given off per
unit of time, here for each receptor ("unit"). A state is a model whose averages have stopped drifting, and a
sweep is a table of runs along one parameter. The exact curve is the solver's answer for one unit, as either
the stimulus s or the driving beta is `varied`. A tag is the text beside a point, such as "s=20".
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adaptsim.base.setting import Value
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Series
from adaptsim.draw.plot import Plot
from adaptsim.draw.scale import tick_label
from adaptsim.exact.formulas.closed_forms import approximate_dissipation
from adaptsim.lab.bench import Bench
from adaptsim.lab.exact_values import NOISE_MARGIN, is_resolved
from adaptsim.model.parameters import PARAMETERS, Model
from adaptsim.results.estimate import Estimate
from adaptsim.results.rows import Row
from adaptsim.results.table import Table

_ON_CURVE = "your states"
_OFF_CURVE = "off this curve"
_BOUNDS = "lost in noise: below this"
_COLOURS = {
    "sweep of s": 0,
    "sweep of beta": 1,
    "sweep of k": 2,
    _ON_CURVE: 3,
    _BOUNDS: 4,  # the colour whose marker points down
    _OFF_CURVE: 6,
}
_SATURATED_ERROR = 0.85  # just above the error of the paper's model at a huge s
_HEADROOM = 1.05  # of an axis, over its largest value
_LONGEST_TAG = 20  # characters for one parameter
_MOST_DIFFERENCES = 2  # parameters in a tag


class _Point(NamedTuple):
    """One steady state."""

    cost: Estimate  # the dissipation per unit
    error: Estimate
    tag: str = ""


def draw_cost(
    bench: Bench, sweeps: dict[str, Table], width: int, height: int, *, live: bool = False
) -> Canvas:
    """The plot for the lab's present state, the bench. While that "is blind", the exact curve is hidden.

    A `live` picture is drawn in every frame, and so by the faster method.
    """
    exact = bench.exact
    curve = None if bench.is_blind else exact.curve
    log = "log" in bench.overlays
    chart = cost_chart(bench.live.model, exact.varied, curve, bench.settled_states, sweeps, log=log)
    if curve is None and not bench.is_blind and exact.missing(curve=True):
        chart = replace(chart, title="Solving the exact curve ...")
    return Plot(chart, width, height, bench.palette, live=live).frame()


def cost_chart(
    model: Model,
    varied: str,
    curve: np.ndarray | None,
    states: dict[Model, dict[str, Estimate]],
    sweeps: dict[str, Table],
    *,
    log: bool,
) -> Chart:
    """`curve` holds the dissipation and the error of one unit of `model`, as the parameter `varied` runs."""
    groups = {name: _points_of_sweep(table) for name, table in sweeps.items()}
    groups |= _points_of_states(states, model.single_unit(), varied)
    if log:
        groups = _with_bounds_apart(groups)
    series = []
    if curve is not None:
        series.append(Series(f"exact, one unit, as {varied} varies", curve[0], curve[1], colour=GREY))
    series += [_series(label, points) for label, points in groups.items() if points]

    # The axes start at 0 and leave room for the full cost and error, so that a new point seldom moves them.
    largest_cost = approximate_dissipation(model.replace(beta=1, T_m=None))
    largest_error = _SATURATED_ERROR
    for each in series:
        largest_cost = max(largest_cost, max(each.x, default=0))
        largest_error = max(largest_error, max(each.y, default=0))
    x_span = (0, _HEADROOM * largest_cost) if largest_cost else (0, 1)
    y_span = None if log else (0, _HEADROOM * largest_error)
    return Chart("", "dissipation per unit", "error", series, y_log=log, x_span=x_span, y_span=y_span)


def _points_of_sweep(table: Table) -> list[_Point]:
    return [_Point(_estimate_in(row, "dissipation_per_unit"), _estimate_in(row, "error")) for row in table]


def _estimate_in(row: Row, name: str) -> Estimate:
    return Estimate(row[name], row[f"{name}_uncertainty"])


def _points_of_states(
    states: dict[Model, dict[str, Estimate]], unit: Model, varied: str
) -> dict[str, list[_Point]]:
    """The states in two groups: on the curve of this unit, and off it.

    Those on it are tagged with their value of `varied`, and the others with the parameters that differ.
    """
    groups: dict[str, list[_Point]] = {}
    for model, found in states.items():
        is_on_curve = model == unit.replace(**{varied: getattr(model, varied)})
        label = _ON_CURVE if is_on_curve else _OFF_CURVE
        names = [varied] if is_on_curve else _differences(model, unit, varied)
        tag = " ".join(_tag(name, getattr(model, name)) for name in names[:_MOST_DIFFERENCES])
        groups.setdefault(label, []).append(_Point(found["dissipation_per_unit"], found["error"], tag))
    return groups


def _differences(one: Model, other: Model, varied: str) -> list[str]:
    """The parameters that keep a state off the curve, less those that both models set automatically."""
    given = one.given() | other.given()
    names = [name for name in PARAMETERS if name in given and name != varied]
    return [name for name in names if getattr(one, name) != getattr(other, name)]


def _tag(name: str, value: Value) -> str:
    text = tick_label(value) if isinstance(value, float) else value
    return f"{name}={text}"[:_LONGEST_TAG]


def _with_bounds_apart(groups: dict[str, list[_Point]]) -> dict[str, list[_Point]]:
    """Move each error that cannot be told from 0 into a group of its own, at an upper bound of its value.

    On a log axis, such an error would otherwise look like a measured one.
    """
    resolved: dict[str, list[_Point]] = {label: [] for label in groups}
    bounds = []
    for label, points in groups.items():
        for point in points:
            if is_resolved(point.error):
                resolved[label].append(point)
            else:
                bound = Estimate(NOISE_MARGIN * point.error.uncertainty, 0)
                bounds.append(point._replace(error=bound))
    return resolved | {_BOUNDS: bounds}


def _series(label: str, points: list[_Point]) -> Series:
    return Series(
        label,
        x=np.array([point.cost.value for point in points]),
        y=np.array([point.error.value for point in points]),
        style="points",
        colour=_COLOURS[label],
        x_error=np.array([point.cost.uncertainty for point in points]),
        y_error=np.array([point.error.uncertainty for point in points]),
        tags=tuple(point.tag for point in points),
    )
