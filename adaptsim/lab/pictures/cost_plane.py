"""Error against dissipation: the states that have settled in the lab, and sweeps, over the exact curve.

The error is how far the mean activity stays from its setpoint, and the dissipation is the heat given off per
unit of time, here for each receptor ("unit"). A state is a model whose averages have stopped drifting, and a
sweep is a table of runs along one parameter. The exact curve is the solver's answer for one unit, as either
the stimulus s or the driving beta is `varied`. A tag is the text beside a point, such as "s=20".

The error says nothing of a cloud of walkers that has split: its parts may lie far to either side of the
setpoint while their mean is on it. Such points are marked.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adaptsim.base.setting import Value
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Series
from adaptsim.draw.plot import Plot
from adaptsim.draw.plot_parts.ruling import RuledChart
from adaptsim.draw.scale import tick_label
from adaptsim.exact.formulas.closed_forms import approximate_dissipation
from adaptsim.exact.formulas.domains import barriers
from adaptsim.lab.bench import Bench
from adaptsim.lab.exact_values import NOISE_MARGIN, is_resolved
from adaptsim.lab.pictures import colours
from adaptsim.model.parameters import PARAMETERS, Model
from adaptsim.results.estimate import Estimate
from adaptsim.results.rows import Row
from adaptsim.results.table import Table

_ON_CURVE = "your states"
_OFF_CURVE = "yours, with other parameters"
_BOUNDS = "too small to measure: the error is below this"
_SPLIT = "cloud has split: only its mean can look adapted"
_COLOURS = {
    "sweep of s": colours.STIMULUS,
    "sweep of beta": 2,
    "sweep of k": 0,
    _ON_CURVE: colours.MARKED,
    _BOUNDS: colours.MARKED,
    _SPLIT: 5,  # the colour whose marker is a cross
    _OFF_CURVE: GREY,
}
_MARKERS = {_BOUNDS: "▼"}
# A cloud reaches over a barrier that is within this many standard deviations of its mean. For two narrow
# parts with the barrier midway, the smaller then holds over 5% of the walkers.
_REACH_OF_CLOUD = 2
_SETTING_BARRIERS = ("s", "a0", "m0", "beta", "hill", "T", "T_m")  # the parameters that barriers depend on
_SATURATED_ERROR = 0.85  # just above the error of the paper's model at a huge s
_HEADROOM = 1.05  # of an axis, over its largest value
_LONGEST_TAG = 20  # characters for one parameter
_MOST_DIFFERENCES = 2  # parameters in a tag


class _Point(NamedTuple):
    """One steady state."""

    cost: Estimate  # the dissipation per unit
    error: Estimate
    tag: str
    is_split: bool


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
    groups = {title: _points_of_sweep(title, table) for title, table in sweeps.items()}
    groups |= _points_of_states(states, model, varied)
    groups = _with_split_apart(groups)
    if log:
        groups = _with_bounds_apart(groups)
    series = []
    if curve is not None:
        label = f"exact for a lone receptor, as {varied} varies"
        series.append(Series(label, curve[0], curve[1], colour=colours.EXACT))
    series += [_series(label, points) for label, points in groups.items() if points]

    # The axes start at 0 and leave room for the full cost and error, so that a new point seldom moves them.
    largest_cost = approximate_dissipation(model.replace(beta=1, T_m=None))
    largest_error = _SATURATED_ERROR
    for each in series:
        largest_cost = max(largest_cost, max(each.x, default=0))
        largest_error = max(largest_error, max(each.y, default=0))
    x_span = (0, _HEADROOM * largest_cost) if largest_cost else (0, 1)
    y_span = None if log else (0, _HEADROOM * largest_error)
    x_label = "cost: heat per receptor"
    y_label = "adaptation error / setpoint (log axis)" if log else "adaptation error / setpoint"
    kind = Chart if log else RuledChart  # a log axis that a lesson holds must keep its ticks at any height
    return kind("", x_label, y_label, series, y_log=log, x_span=x_span, y_span=y_span)


def has_split(model: Model, mean_m: float, var_m: float) -> bool:
    """Whether a cloud with this mean and variance of m lies on both sides of a barrier.

    A barrier is a value of m from which the flow leads away on both sides. Having one is not enough: all the
    walkers may have ended up on the same side.
    """
    reach = _REACH_OF_CLOUD * math.sqrt(max(var_m, 0))
    return any(abs(barrier - mean_m) < reach for barrier in barriers(model))


def row_has_split(row: Row) -> bool:
    """The same for a row of a sweep."""
    model = Model(**{name: row[name] for name in _SETTING_BARRIERS})
    return has_split(model, row["mean_m"], row["var_m"])


def _points_of_sweep(title: str, table: Table) -> list[_Point]:
    """Each is tagged with its value of the parameter in the title. To save room, only the ends name it."""
    swept = title.removeprefix("sweep of ")
    points = []
    for index, row in enumerate(table):
        is_an_end = index in (0, len(table) - 1)
        tag = _tag(swept, row[swept]) if is_an_end else tick_label(row[swept])
        cost = _estimate_in(row, "dissipation_per_unit")
        points.append(_Point(cost, _estimate_in(row, "error"), tag, row_has_split(row)))
    return points


def _estimate_in(row: Row, name: str) -> Estimate:
    return Estimate(row[name], row[f"{name}_uncertainty"])


def _points_of_states(
    states: dict[Model, dict[str, Estimate]], present: Model, varied: str
) -> dict[str, list[_Point]]:
    """The states in two groups: on the curve of one unit of the present model, and off it.

    Those on it are tagged with their value of `varied`, and the others with the parameters that differ. The
    present state also says its error, since a row of the terminal is too coarse to read that from.
    """
    unit = present.single_unit()
    groups: dict[str, list[_Point]] = {}
    for model, found in states.items():
        is_on_curve = model == unit.replace(**{varied: getattr(model, varied)})
        label = _ON_CURVE if is_on_curve else _OFF_CURVE
        names = [varied] if is_on_curve else _differences(model, unit, varied)
        tag = " ".join(_tag(name, getattr(model, name)) for name in names[:_MOST_DIFFERENCES])
        if model == present and is_resolved(found["error"]):
            tag += f": error {found['error'].value:.2g}"
        elif model == present:
            tag = "error too small to measure"  # any longer, it would cut through the curves
        is_split = has_split(model, found["mean_m"].value, found["var_m"].value)
        point = _Point(found["dissipation_per_unit"], found["error"], tag, is_split)
        groups.setdefault(label, []).append(point)
    return groups


def _differences(one: Model, other: Model, varied: str) -> list[str]:
    """The parameters that keep a state off the curve, less those that both models set automatically."""
    given = one.given() | other.given()
    names = [name for name in PARAMETERS if name in given and name != varied]
    return [name for name in names if getattr(one, name) != getattr(other, name)]


def _tag(name: str, value: Value) -> str:
    text = tick_label(value) if isinstance(value, float) else value
    return f"{name}={text}"[:_LONGEST_TAG]


def _with_split_apart(groups: dict[str, list[_Point]]) -> dict[str, list[_Point]]:
    """Move the points of split clouds into a group of their own. It comes first, and so do its tags."""
    apart: dict[str, list[_Point]] = {_SPLIT: []}
    for label, points in groups.items():
        apart[label] = [point for point in points if not point.is_split]
        apart[_SPLIT] += [point for point in points if point.is_split]
    return apart


def _with_bounds_apart(groups: dict[str, list[_Point]]) -> dict[str, list[_Point]]:
    """Move each error that cannot be told from 0 into a group of its own, at an upper bound of its value.

    On a log axis, such an error would otherwise look like a measured one.
    """
    resolved: dict[str, list[_Point]] = {label: [] for label in groups}
    bounds = []
    for label, points in groups.items():
        for point in points:
            bound = Estimate(NOISE_MARGIN * point.error.uncertainty, 0)
            if is_resolved(point.error):
                resolved[label].append(point)
            elif point.is_split:  # which is the more important thing to say of it
                resolved[label].append(point._replace(error=bound))
            else:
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
        marker=_MARKERS.get(label, ""),
    )
