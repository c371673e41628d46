"""What theory can draw over a picture of the plane of the methylation m (across) and activity a (upwards).

A `Series` is a line to draw, a `Span` the two ends of an axis, and a `Density` a value for each cell of a
grid (draw/chart.py). A `Solution` is the exact steady state of one receptor. Its J_m and J_a are the
*current*: how much probability flows along m and along a at each place.
"""

import numpy as np

from adaptsim.draw.chart import GREY, Arrows, Density, Series, Span
from adaptsim.exact.finite_volume import midpoints
from adaptsim.exact.formulas.closed_forms import nullclines
from adaptsim.exact.steady.solution import Solution, exact_density
from adaptsim.model.parameters import Model

_CURVE_POINTS = 120
_NULLCLINE_OF_M = "nullcline of m"


def guides(model: Model, m_span: Span) -> list[Series]:
    """The nullclines: the lines on which a or m feels no force.

    For a, that is the curve a = G, the activity that the stimulus and m call for. For m, it is the setpoint
    a = a0, and with weak driving also two upright lines, at the `levels` of m.
    """
    m = np.linspace(*m_span, _CURVE_POINTS)
    lines = nullclines(model, m)
    series = [
        Series("nullcline a = G", m, lines.G, colour=1),
        Series("setpoint a0", m_span, [lines.a0, lines.a0], "dashed", GREY),
    ]
    label = _NULLCLINE_OF_M
    for level in lines.levels:
        series.append(Series(label, [level, level], [0, 1], "dashed", colour=2, name=_NULLCLINE_OF_M))
        label = ""  # one entry in the legend serves both
    return series


def current_arrows(solution: Solution, m_span: Span, a_span: Span, columns: int, rows: int) -> Arrows:
    """The mean current of probability in each cell of an even grid."""
    m_edges = np.linspace(*m_span, columns + 1)
    a_edges = np.linspace(*a_span, rows + 1)
    along_m = exact_density(solution, solution.J_m).binned(m_edges, a_edges)
    along_a = exact_density(solution, solution.J_a).binned(m_edges, a_edges)
    return Arrows("current", midpoints(m_edges), midpoints(a_edges), along_m, along_a)


def contour(density: Density, enclosed: float, text: str, colour: int) -> list[Series]:
    """The level line that holds this share of the probability, for a density with one peak in each column.

    The region inside may fall into separate islands. Each gets a loop, and the first is labelled with `text`.
    """
    x, y = density.centres()
    inside = density.values >= _level_enclosing(density, enclosed)  # [column, row]
    loops = []
    for columns in _unbroken_runs(np.flatnonzero(inside.any(axis=1))):
        bottom = y[inside[columns].argmax(axis=1)]  # argmax finds the first row that is inside
        top = y[::-1][inside[columns, ::-1].argmax(axis=1)]  # the same, searching from the top down
        across = x[columns]
        # Out along the bottom, back along the top, and down to the start.
        loop_x = np.concatenate([across, across[::-1], across[:1]])
        loop_y = np.concatenate([bottom, top[::-1], bottom[:1]])
        loops.append(Series(text, loop_x, loop_y, colour=colour))
        text = ""
    return loops


def _level_enclosing(density: Density, enclosed: float) -> float:
    """Take cells, the densest first, until they hold this share. The level is the density of the last."""
    areas = np.outer(np.diff(density.x_edges), np.diff(density.y_edges))
    masses = (density.values * areas).ravel()
    densest_first = np.argsort(-density.values, axis=None)
    held = np.cumsum(masses[densest_first])
    last_taken = densest_first[np.searchsorted(held, enclosed * held[-1])]
    return density.values.ravel()[last_taken]


def _unbroken_runs(numbers: np.ndarray) -> list[np.ndarray]:
    """For example, [1, 2, 5, 6, 7] gives [1, 2] and [5, 6, 7]."""
    starts = np.flatnonzero(np.diff(numbers) > 1) + 1
    return np.split(numbers, starts)
