"""Charts of single results. Most are made from a `to_dict`, which is also what a saved file holds."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from adaptsim.exact.discrete import solve_discrete
from adaptsim.exact.fokker_planck import Solution
from adaptsim.experiments.steady_result import Run, Trajectories
from adaptsim.experiments.swim import Swim
from adaptsim.render.chart import GREY, Chart, Density, Series
from adaptsim.render.phase_overlays import exact_density
from adaptsim.render.table_charts import label_of
from adaptsim.walkers.histogram import Histogram


def curve_charts(result: dict[str, Any], exact: dict[str, Any] | None = None) -> list[Chart]:
    """Each curve of a time course or a swim, over the exact one and over any data."""
    curves = {name: np.array(values, float) for name, values in result["curves"].items()}
    time, recording, charts = curves.pop("time"), result["settings"].get("recording", {}), []
    if (s := curves.pop("s", None)) is not None:
        corners = (np.repeat(time, 2)[1:], np.repeat(s, 2)[:-1]) if recording else (time, s)
        charts.append(Chart("", "time", "s", [Series("", *corners, name="s")], y_log=bool(np.all(s > 0))))
    for name in (name for name in curves if not name.endswith("_uncertainty")):
        text, doubt = "simulated" if exact else "", curves.get(f"{name}_uncertainty")
        series = [Series(text, time, curves[name], y_error=doubt, name=name)]
        if exact:
            series.insert(0, Series("exact", exact["curves"]["time"], exact["curves"][name], colour=1))
        if name == "mean_a" and "activity" in recording:
            at, data = np.array([recording["measured_at"], recording["activity"]])
            series[-1] = replace(series[-1], label=text or "model")
            series.insert(0, Series("data", at[at <= time[-1]], data[at <= time[-1]], "dots", 3))
        if name == "gathering":
            series.append(Series("evenly spread", time[[0, -1]], [1, 1], "dashed", GREY))
        charts.append(Chart("", "time", label_of(name), series))
    return charts


def cells_chart(swim: Swim) -> Chart:
    """Where the cells end up."""
    settings, in_dish = swim.settings, swim.gathering is not None
    reach = settings["radius"] if in_dish else max(np.quantile(np.hypot(swim.x, swim.y), 0.995), 1e-9)
    density, *edges = np.histogram2d(swim.x, swim.y, 32, [(-reach, reach)] * 2, density=True)
    x, y = ([settings[f"source_{name}"] * reach] for name in "xy")
    mark = Series("source" if in_dish else "start", x, y, "points", 3)
    return Chart(
        "cells at the end", "x", "y", [mark], density=Density(edges[0], edges[1], density), square=True
    )


def distribution_chart(state: Run | Solution) -> Chart:
    if isinstance(state, Solution):
        fine, edges = exact_density(state), []
        for nodes, axis in ((fine.x_edges, 1), (fine.y_edges, 0)):
            below = np.append(0, np.cumsum((state.P * state.cell_area).T.sum(axis=axis)))
            edges.append(np.linspace(*np.interp([2e-5, 1 - 2e-5], below, nodes), 71))  # type: ignore[call-overload]
        title, density = "exact distribution", Density(edges[0], edges[1], fine.binned(*edges))
    else:
        title, counted = "walkers", state.histogram("a", "m")
        density = Density(counted.y_edges, counted.x_edges, counted.density.T)
        if counted.counts.sum() < 1e5:  # only the walkers at the end, too few for fine cells
            edges = [np.linspace(each[0], each[-1], 31) for each in (density.x_edges, density.y_edges)]
            title, density = "walkers at the end", Density(edges[0], edges[1], density.binned(*edges))
    setpoint = Series("setpoint", density.x_edges[[0, -1]], [state.model.a0] * 2, "dashed", GREY)
    in_view = density.y_edges[0] <= state.model.a0 <= density.y_edges[-1]
    return Chart(
        title, "m", "a", [setpoint] * bool(in_view), density=density, walls=((0, state.model.m0), (0, 1))
    )


def histogram_chart(counted: Histogram) -> Chart:
    return Chart("", counted.x, counted.y, density=Density.of(counted))


def trajectory_charts(paths: Trajectories) -> list[Chart]:
    """Of the first unit, and of as many walkers as can be told apart."""
    walkers = range(min(paths.a.shape[2], 5))
    return [
        Chart("", "time", name, [Series("", paths.time, values[:, 0, at], colour=at) for at in walkers])
        for name, values in (("a", paths.a), ("m", paths.m))
    ]


def moments_chart(saved: dict[str, Any]) -> Chart:
    """All that a saved steady state holds of its distribution."""
    model = saved["model"]
    m, a = ([saved[f"mean_{x}"]["value"]] for x in "ma")
    widths = (np.array([math.sqrt(abs(saved[f"var_{x}"]["value"]))]) for x in "ma")
    box = (0, model.get("m0", 4)), (0, 1)
    series = [
        Series("setpoint", box[0], [model.get("a0", 0.5)] * 2, "dashed", GREY),
        Series("mean, and one standard deviation", m, a, "points", 0, next(widths), next(widths)),
    ]
    return Chart("", "m", "a", series, x_span=(-0.02 * box[0][1], 1.02 * box[0][1]), y_span=(-0.02, 1.02))


def discrete_chart(state: dict[str, Any]) -> Chart:
    P = solve_discrete(state["s"], state["gamma"]).P
    series = [
        Series(text * (style == "points"), range(len(row)), row, style, colour)
        for colour, (text, row) in enumerate(zip(("inactive", "active"), P, strict=True))
        for style in ("line", "points")
    ]
    return Chart("", "m", "probability", series)
