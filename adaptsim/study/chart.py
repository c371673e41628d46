"""What a picture shows, with nothing about how it is drawn."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from adaptsim import theory
from adaptsim.checks import check_names
from adaptsim.exact.fokker_planck import Solution
from adaptsim.files.setup import plain
from adaptsim.files.table import Table
from adaptsim.model.parameters import PARAMETERS, Model
from adaptsim.simulation.course import CURVES, TimeCourse
from adaptsim.simulation.histogram import Span

LABELS = {"mean_a": "<a>", "mean_m": "<m>"}
PAIR_PLANES = [("m1", "a1"), ("m2", "a2"), ("a1", "a2"), ("m1", "m2")]  # (across, upwards)
GREY = -1  # the colour of guides; the others count up from 0


@dataclass(frozen=True, eq=False)
class Series:
    """Series of one colour belong together. One without a label is left out of the legend."""

    label: str
    x: Any
    y: Any
    style: str = "line"  # "line", "dashed" or "points"
    colour: int = 0
    x_error: Any = None
    y_error: Any = None
    name: str = ""  # in a CSV file, if the label is not enough


@dataclass(frozen=True, eq=False)
class Density:
    """values[i, j] on the cell between x_edges[i : i + 2] and y_edges[j : j + 2]."""

    x_edges: np.ndarray
    y_edges: np.ndarray
    values: np.ndarray

    def binned(self, x_edges: np.ndarray, y_edges: np.ndarray) -> np.ndarray:
        """The mean density on other cells. No probability is lost, however thin a layer is."""
        return _overlaps(x_edges, self.x_edges) @ self.values @ _overlaps(y_edges, self.y_edges).T


@dataclass(frozen=True, eq=False)
class Arrows:
    """A vector field, at the points of a grid: dx and dy have the shape (len(x), len(y))."""

    label: str
    x: np.ndarray
    y: np.ndarray
    dx: np.ndarray
    dy: np.ndarray


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: list[Series] = field(default_factory=list)
    x_log: bool = False
    y_log: bool = False
    x_span: Span | None = None
    y_span: Span | None = None
    density: Density | None = None
    arrows: Arrows | None = None


@dataclass(frozen=True)
class Network:
    """The wiring diagram of one unit, or of a coupled pair."""

    title: str
    coupling: str = "none"

    def links(self) -> list[tuple[str, str, str]]:
        """(source, target, kind) for every arrow."""
        loop = [("s", "a{}", "inhibits"), ("a{}", "m{}", "inhibits"), ("m{}", "a{}", "activates")]
        if self.coupling == "none":
            return [(source.format(""), target.format(""), kind) for source, target, kind in loop]
        units = [
            (source.format(unit), target.format(unit), kind) for unit in "12" for source, target, kind in loop
        ]
        return [*units, (f"{self.coupling[0]}1", f"{self.coupling[0]}2", "couples")]


def _overlaps(new: np.ndarray, old: np.ndarray) -> np.ndarray:
    shared = np.minimum(new[1:, None], old[None, 1:]) - np.maximum(new[:-1, None], old[None, :-1])
    return shared.clip(0) / np.diff(new)[:, None]


def label(name: str) -> str:
    return LABELS.get(name, name if name in PARAMETERS else name.replace("_", " "))


def exact_density(solution: Solution, values: np.ndarray | None = None) -> Density:
    """A field of the solver, P unless given, with m across and a upwards."""
    m_edges, a_edges = (
        np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]]) for x in (solution.m, solution.a)
    )
    return Density(m_edges, a_edges, (solution.P if values is None else values).T)


def current_arrows(solution: Solution, m_span: Span, a_span: Span, columns: int, rows: int) -> Arrows:
    m, a = np.linspace(*m_span, columns + 1), np.linspace(*a_span, rows + 1)
    dm, da = (exact_density(solution, current).binned(m, a) for current in (solution.J_m, solution.J_a))
    return Arrows("current", (m[1:] + m[:-1]) / 2, (a[1:] + a[:-1]) / 2, dm, da)


def contour(density: Density, enclosed: float, text: str, colour: int) -> list[Series]:
    """The level line that holds this share of the probability, for a density with one peak in each column."""
    x, y = ((edges[1:] + edges[:-1]) / 2 for edges in (density.x_edges, density.y_edges))
    order = np.argsort(-density.values, axis=None)
    held = np.cumsum(
        (density.values * np.outer(np.diff(density.x_edges), np.diff(density.y_edges))).ravel()[order]
    )
    inside = density.values >= density.values.ravel()[order[np.searchsorted(held, enclosed * held[-1])]]
    columns, loops = np.flatnonzero(inside.any(axis=1)), list[Series]()
    for run in np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1):
        low, high = y[inside[run].argmax(axis=1)], y[::-1][inside[run, ::-1].argmax(axis=1)]
        path = np.concatenate([x[run], x[run][::-1], x[run][:1]]), np.concatenate([low, high[::-1], low[:1]])
        loops.append(Series("" if loops else text, *path, colour=colour))
    return loops


def guides(model: Model, m_span: Span) -> list[Series]:
    """The nullclines in the plane of m (across) and a (upwards)."""
    m = np.linspace(*m_span, 120)
    activation, setpoint, levels = theory.nullclines(model, m)
    return [
        Series("nullcline a = G", m, activation, colour=1),
        Series("setpoint a0", m_span, [setpoint] * 2, "dashed", GREY),
        *(Series("", [level] * 2, [0, 1], "dashed", GREY, name="nullcline of m") for level in levels),
    ]


def course_charts(course: TimeCourse) -> list[Chart]:
    charts = [
        Chart("", "time", "s", [Series("", course.time, course.s, name="s")], y_log=bool(course.s.min() > 0))
    ]
    for name in CURVES:
        curve = getattr(course, name)
        series = Series("", course.time, curve.value, y_error=curve.uncertainty, name=name)
        charts.append(Chart("", "time", label(name), [series]))
    return charts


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
        name for name in ("time", *PARAMETERS, "stimulus", "fold", "period", "onset") if name in table.columns
    ]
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
    return Chart(label(y), label(x), label(y), series, x_log=spans_decades(table[x]))


def spans_decades(values: np.ndarray) -> bool:
    """Whether the values are positive and spread more evenly on a logarithmic axis than on a linear one."""
    values = np.unique(values[np.isfinite(values)])
    return (
        len(values) > 1
        and values[0] > 0
        and values[-1] > 30 * values[0]
        and np.median(values) < values[-1] / 4 + values[0]
    )
