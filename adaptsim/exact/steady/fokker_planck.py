"""`solve`: the steady state of one unit without sampling, extrapolated to a vanishing grid spacing."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, check_names
from adaptsim.base.machine import FALSE_ALARM
from adaptsim.base.setting import Number, Setting
from adaptsim.exact.finite_volume import GridSolution
from adaptsim.exact.richardson import limit_of
from adaptsim.exact.steady.gaussian import narrow_gaussian
from adaptsim.exact.steady.grid import Axis, fitted_axes
from adaptsim.exact.steady.solution import SPLIT, Solution
from adaptsim.model.landscape import extent
from adaptsim.model.parameters import Model, check_model
from adaptsim.results.estimate import Estimate, adaptation_error, differ

RESOLUTION = Setting(
    "resolution",
    "fineness of the grid, as a multiple of the usual",
    Number(0.25, 4),
    automatic="1, or 2 if needed",
)
_CELLS = (24, 72)  # of the coarsest grid; two more follow, each twice as fine
_CHECKED = ("var_a", "var_m", "dissipation")
_CUT_OFF = 1e-18  # the grid ends where the density is smaller than about this


def solvable(model: Model) -> bool:
    return model.units == 1 and model.T > 0


def check_solvable(model: Model) -> None:
    if model.units > 1:
        raise InputError(
            f"The exact solver covers one unit, not units = {model.units}. Use simulate (`adaptsim run`), "
            "which also shows the linear theory of coupled units."
        )
    if model.T == 0:
        raise InputError(
            "T = 0 has no distribution to solve for. Use simulate (`adaptsim run --T 0`) for the "
            "deterministic flow, or adaptsim.theory.wall_fixed_point."
        )


class _Alarm:
    """NumPy's log of floating-point faults. Only there does it say which function had one."""

    def write(self, message: str) -> None:
        if not re.match(FALSE_ALARM, message):
            raise FloatingPointError(message)


@contextmanager
def within_range() -> Iterator[None]:
    """Turn a number that overflows into a message."""
    try:
        with np.errstate(divide="log", invalid="log", over="log", call=_Alarm()):
            yield
    except (FloatingPointError, np.linalg.LinAlgError):
        raise InputError(
            "The scales of this model lie too far apart for the exact solver. Use less extreme rates or "
            "temperatures, or the closed forms of adaptsim.theory."
        ) from None


def solve(model: Model, *, resolution: float | None = None, **unknown: Any) -> Solution:
    """The steady state of one unit from its Fokker-Planck equation, div J = 0.

    `resolution` scales the number of cells along each axis. If it is left out, a cloud too narrow for the
    grid is taken as the Gaussian that it then is.
    """
    check_names(unknown, ["resolution"], "argument")
    check_model(model)
    resolution = RESOLUTION.check(resolution)
    check_solvable(model)
    with within_range():
        solution = _best_solution(model, resolution)
    if coarse := _coarse_quantities(solution, 1e-2):
        solution.warnings.append(
            f"The grid does not resolve {', '.join(coarse)} to 1%, and the uncertainty is only a guide. "
            "Raise the resolution (up to 4), or compare with a simulation."
        )
    return solution


def _best_solution(model: Model, resolution: float | None) -> Solution:
    axes = _covering_axes(model)
    solution = _solve_on(model, axes, resolution or 1.0)
    gaussian = narrow_gaussian(model) or {}
    smeared = [
        name for name in _CHECKED if name in gaussian and differ(getattr(solution, name), gaussian[name])
    ]
    if resolution is None and (smeared or _coarse_quantities(solution, 1e-3)):
        if not gaussian:
            return _solve_on(model, axes, 2.0)
        return Solution(
            model=model, settings={"method": "solve", "limit": "gaussian"}, warnings=[], **gaussian
        )
    if smeared:
        solution.warnings.append(
            f"The grid smears out so narrow a cloud, and {', '.join(smeared)} are further off than their "
            "uncertainty says. Leave the resolution out."
        )
    return solution


def _covering_axes(model: Model) -> tuple[Axis, Axis]:
    """Fitted axes, widened until a trial solution has no weight at any edge that is not a wall."""
    tried = []
    for widening in (1, 4, 16, 256):
        axes = fitted_axes(model, widening)
        for fineness in (1, 4):  # a coarse grid may smear the cloud out to the edges by itself
            if (lost := _mass_at_edges(model, axes, fineness)) < 1e-10:
                return axes
        tried.append((lost, axes))
        if lost < 1e-6:
            break
    return min(tried, key=lambda each: each[0])[1]


def _mass_at_edges(model: Model, axes: tuple[Axis, Axis], fineness: int) -> float:
    a, m = (axis.nodes(cells * fineness) for axis, cells in zip(axes, _CELLS, strict=True))
    mass = GridSolution.compute(model, a, m).mass
    edges = (a, mass.sum(axis=0), extent(model, "a")), (m, mass.sum(axis=1), extent(model, "m"))
    return max((row[end] for x, row, walls in edges for end in (0, -1) if x[end] != walls[end]), default=0.0)


def _solve_on(model: Model, axes: tuple[Axis, Axis], resolution: float) -> Solution:
    cells_a, cells_m = (round(cells * resolution) for cells in _CELLS)
    grids = [
        GridSolution.compute(model, axes[0].nodes(cells_a * n), axes[1].nodes(cells_m * n)) for n in (1, 2, 4)
    ]
    levels = [grid.quantities() for grid in grids]
    found: dict[str, Any] = {name: limit_of(*(level[name] for level in levels)) for name in levels[0]}
    for name in ("dissipation", "entropy_production"):
        if name == "entropy_production" or model.C == 1:  # a sum of squares, but for rounding
            found[name] = Estimate(max(found[name].value, 0.0), found[name].uncertainty)
    terms = [found.pop(name) for name in ("push_low", "push_high", "passive")]
    found |= _error_and_split(model, found["mean_a"], terms)
    settings = {"method": "solve", "resolution": resolution, "cells_a": 4 * cells_a, "cells_m": 4 * cells_m}
    finest, entropy = grids[-1], found["entropy_production"].value
    found |= finest.fields()
    heat_per_entropy = found["dissipation"].value / entropy if entropy else 0
    found["dissipation_density"] = found["entropy_density"] * heat_per_entropy
    return Solution(model=model, settings=settings, warnings=[], a=finest.a, m=finest.m, **found)


def _error_and_split(model: Model, mean_a: Estimate, terms: list[Estimate]) -> dict[str, Estimate | None]:
    """The error from <a> or from its split, whichever is the more certain."""
    direct = adaptation_error(mean_a, model.a0)
    if model.beta < 1e-100:
        return {"error": direct, **dict.fromkeys(SPLIT)}
    scale = model.beta * model.omega_m * model.a0
    low, high, bulk = parts = [
        Estimate(term.value / scale, term.uncertainty / scale + _CUT_OFF) for term in terms
    ]
    floor = 1e-15 * (1 - model.beta) / model.beta  # rounding in the bulk term
    split = Estimate(
        abs(low.value - high.value + bulk.value), math.hypot(floor, *(part.uncertainty for part in parts))
    )
    prefer_split = split.value < 1e-4 and split.uncertainty < 1e-6 or split.uncertainty < direct.uncertainty
    return {"error": split if prefer_split else direct, **dict(zip(SPLIT, parts, strict=True))}


def _coarse_quantities(solution: Solution, tolerance: float) -> list[str]:
    floors = {"mean_a": 1e-7, "var_a": 0.0, "var_m": 0.0, "dissipation": 1e-5 * solution.model.Delta_m}
    estimates = {name: getattr(solution, name) for name in floors}
    return [
        name
        for name, each in estimates.items()
        if each.uncertainty > tolerance * abs(each.value) + floors[name]
    ]
