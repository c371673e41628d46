"""Charts of tables and time courses."""

from dataclasses import replace

import numpy as np

from adaptsim.checks import check_names
from adaptsim.experiments.course_result import TimeCourse
from adaptsim.experiments.swim import Swim
from adaptsim.files.setup import plain
from adaptsim.files.table import Table
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli import STIMULUS_SETTINGS
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.render.chart import GREY, Chart, Density, Series

_LABELS = {"mean_a": "<a>", "mean_m": "<m>", "mean_x": "<x>"}


def _label(name: str) -> str:
    return _LABELS.get(name, name if name in PARAMETERS else name.replace("_", " "))


def course_charts(course: TimeCourse, exact: TimeCourse | None = None) -> list[Chart]:
    """The stimulus and each curve, over the exact one if that is given."""
    recording = course.settings.get("recording", {})
    stimulus = Series("", course.time, course.s, name="s")
    if recording:
        stimulus = Series("", *stairs(course.time, course.s), name="s")
    charts = [Chart("", "time", "s", [stimulus], y_log=bool(course.s.min() > 0))]
    for name, curve in course.curves().items():
        text = "simulated" if exact else ""
        series = [Series(text, course.time, curve.value, y_error=curve.uncertainty, name=name)]
        if exact:
            series.insert(0, Series("exact", exact.time, exact.curves()[name].value, colour=1))
        if name == "mean_a" and "activity" in recording:
            at, values = np.array([recording["measured_at"], recording["activity"]])
            series[-1] = replace(series[-1], label=text or "model")
            series.insert(
                0, Series("data", at[at <= course.time[-1]], values[at <= course.time[-1]], "dots", 3)
            )
        charts.append(Chart("", "time", _label(name), series))
    return charts


def stairs(time: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The corners of a line on which each value holds until the next time."""
    return np.repeat(time, 2)[1:], np.repeat(values, 2)[:-1]


def swim_charts(swim: Swim) -> list[Chart]:
    """Where the cells end up, and how they got there."""
    settings, in_dish = swim.settings, swim.gathering is not None
    reach = settings["radius"] if in_dish else max(np.quantile(np.hypot(swim.x, swim.y), 0.995), 1e-9)
    density, *edges = np.histogram2d(swim.x, swim.y, 32, [(-reach, reach)] * 2, density=True)
    x, y = ([settings[f"source_{name}"] * reach] for name in "xy")
    mark = Series("source" if in_dish else "start", x, y, "points", 3)
    charts = [
        Chart("cells at the end", "x", "y", [mark], density=Density(edges[0], edges[1], density), square=True)
    ]
    for name, curve in reversed(swim.curves.items()):
        series = [Series("", swim.time, curve.value, y_error=curve.uncertainty, name=name)]
        if name == "gathering":
            series.append(Series("evenly spread", swim.time[[0, -1]], [1, 1], "dashed", GREY))
        charts.append(Chart("", "time", _label(name), series))
    return charts


def charts_of(result: Table | TimeCourse | Swim, y: str, x: str | None) -> list[Chart]:
    if isinstance(result, Table):
        return [table_chart(result, y, x)]
    return swim_charts(result) if isinstance(result, Swim) else course_charts(result)


def table_series(table: Table, x: str, y: str, text: str, style: str, colour: int, name: str = "") -> Series:
    """Two columns of a table. Points get their error bars."""
    x_error, y_error = (
        table[column] if style == "points" and column in table.columns else None
        for column in (f"{x}_uncertainty", f"{y}_uncertainty")
    )
    return Series(text, table[x], table[y], style, colour, x_error, y_error, name)


def varied_inputs(table: Table) -> list[str]:
    """The inputs that differ between rows, those with the most values first."""
    names = [
        name for name in ("time", *PARAMETERS, *STIMULUS_SETTINGS, *SWIM_SETTINGS) if name in table.columns
    ]
    if table.columns[:1] == ["cell"]:  # fitted, so no parameter is an input
        return []
    if "time" in names:
        return ["time"]
    if "T_m" in names and all(row.get("T") == row["T_m"] for row in table):
        names.remove("T_m")
    counts = {name: len({row[name] for row in table}) for name in names}
    return sorted((name for name in names if counts[name] > 1), key=lambda name: -counts[name])


def table_chart(table: Table, y: str, x: str | None = None) -> Chart:
    """One quantity against the numerical input with the most values, with a series for the rest."""
    varied = varied_inputs(table)
    x = x or next((name for name in varied if not isinstance(table[0][name], str)), "row")
    numeric = [name for name in table.columns if not any(isinstance(row[name], str) for row in table)]
    check_names([x, y], numeric, "numerical column")
    others = [name for name in varied if name != x] if x in varied or x == "row" else varied[1:]
    groups: dict[tuple, list] = {}
    for row in table:
        if row[x] is not None:
            groups.setdefault(tuple(row[name] for name in others), []).append(row)
    series = []
    for colour, (values, rows) in enumerate(groups.items()):
        part = Table(table.columns, sorted(rows, key=lambda row: row[x]))
        text = " ".join(f"{name}={plain(value)}" for name, value in zip(others, values, strict=True))
        series.append(table_series(part, x, y, "", "line", colour))
        if x != "time":
            series.append(table_series(part, x, y, text, "points", colour))
    return Chart(_label(y), _label(x), _label(y), series, x_log=spans_decades(table[x]))


def spans_decades(values: np.ndarray) -> bool:
    """Whether the values are positive and spread more evenly on a logarithmic axis than on a linear one."""
    values = np.unique(values[np.isfinite(values)])
    return (
        len(values) > 1
        and values[0] > 0
        and values[-1] > 30 * values[0]
        and np.median(values) < values[-1] / 4 + values[0]
    )
