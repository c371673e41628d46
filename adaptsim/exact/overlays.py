"""What can be drawn on the plane of m (across) and a (upwards)."""

import numpy as np

from adaptsim.draw.chart import GREY, Arrows, Density, Series, Span
from adaptsim.exact.formulas.closed_forms import nullclines
from adaptsim.exact.steady.solution import Solution, exact_density
from adaptsim.model.parameters import Model


def current_arrows(solution: Solution, m_span: Span, a_span: Span, columns: int, rows: int) -> Arrows:
    m, a = np.linspace(*m_span, columns + 1), np.linspace(*a_span, rows + 1)
    dm, da = (exact_density(solution, current).binned(m, a) for current in (solution.J_m, solution.J_a))
    return Arrows("current", (m[1:] + m[:-1]) / 2, (a[1:] + a[:-1]) / 2, dm, da)


def contour(density: Density, enclosed: float, text: str, colour: int) -> list[Series]:
    """The level line that holds this share of the probability, for a density with one peak in each column."""
    x, y = density.centres()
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
    activation, setpoint, levels = nullclines(model, m)
    return [
        Series("nullcline a = G", m, activation, colour=1),
        Series("setpoint a0", m_span, [setpoint] * 2, "dashed", GREY),
        *(Series("", [level] * 2, [0, 1], "dashed", GREY, name="nullcline of m") for level in levels),
    ]
