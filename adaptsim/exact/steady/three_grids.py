"""The steady state on three grids, each twice as fine as the last, extrapolated to a vanishing spacing.

Each grid gives the distribution of one receptor (finite_volume.py), and `limit_of` (richardson.py) turns the
three values of a quantity into one with an uncertainty.

The adaptation *error* is |<a> / a0 - 1|: how far the mean activity is from its setpoint. It can also be found
from the *split*. In a steady state the mean forces on the methylation m (the *pushes*) cancel, so the error
is a sum of three shares: those of the lower wall, of the upper wall, and of the passive part of the force,
which vanishes when the driving beta is 1.
"""

import math

from adaptsim.exact.finite_volume import GridSolution
from adaptsim.exact.richardson import limit_of
from adaptsim.exact.steady import information
from adaptsim.exact.steady.grid import Grids, cells_of_three_grids
from adaptsim.exact.steady.solution import Solution, Split, assembled
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate, adaptation_error

_LEAST_BETA = 1e-100  # the split divides by beta, so below this it counts as not existing
_BEYOND_THE_GRID = 1e-18  # the grid ends where the density is smaller than about this
_ROUNDING = 1e-15

# An error below _SMALL_ERROR, if known to within _SMALL_UNCERTAINTY, is always taken from the split.
_SMALL_ERROR = 1e-4
_SMALL_UNCERTAINTY = 1e-6


def solve_on_three_grids(on_axes: Grids, resolution: float) -> Solution:
    """The numbers are extrapolated. The fields are those of the finest grid."""
    model = on_axes.model
    grids = [on_axes.solved(cells) for cells in cells_of_three_grids(resolution)]

    estimates = _extrapolated(model, grids)
    split = _split(model, grids)
    estimates["error"] = _best_error(model, estimates["mean_a"], split)

    finest = grids[-1]
    settings = {
        "method": "solve",
        "resolution": resolution,
        "cells_a": len(finest.a) - 1,
        "cells_m": len(finest.m) - 1,
    }
    return assembled(model, settings, estimates, split, finest.fields())


def _extrapolated(model: Model, grids: list[GridSolution]) -> dict[str, Estimate]:
    coarse, middle, fine = [_quantities(grid) for grid in grids]
    estimates = {name: limit_of(coarse[name], middle[name], fine[name]) for name in fine}
    # The entropy production is a sum of squares, so only the extrapolation can make it negative. The same
    # holds for the dissipation if a and m have one temperature (C = 1).
    estimates["entropy_production"] = _not_negative(estimates["entropy_production"])
    if model.C == 1:
        estimates["dissipation"] = _not_negative(estimates["dissipation"])
    return estimates | information.reconciled(model, estimates)


def _quantities(grid: GridSolution) -> dict[str, float]:
    usual = grid.quantities()
    return usual | information.on_grid(grid, usual["heat_a"])


def _not_negative(estimate: Estimate) -> Estimate:
    return Estimate(max(estimate.value, 0.0), estimate.uncertainty)


def _split(model: Model, grids: list[GridSolution]) -> Split | None:
    """Each mean push on m, over beta omega_m a0, is its share of <a>/a0 - 1."""
    if model.beta < _LEAST_BETA:
        return None
    scale = model.beta * model.omega_m * model.a0

    def share(push: Estimate) -> Estimate:
        return Estimate(push.value / scale, push.uncertainty / scale + _BEYOND_THE_GRID)

    coarse, middle, fine = [grid.pushes() for grid in grids]
    return Split(
        lower_wall=share(limit_of(coarse.lower_wall, middle.lower_wall, fine.lower_wall)),
        upper_wall=share(limit_of(coarse.upper_wall, middle.upper_wall, fine.upper_wall)),
        bulk=share(limit_of(coarse.passive, middle.passive, fine.passive)),
    )


def _best_error(model: Model, mean_a: Estimate, split: Split | None) -> Estimate:
    """From <a> or from the split, whichever is the more certain.

    A tiny error is lost when a0 is subtracted from <a>, but the terms of the split keep their digits.
    """
    from_mean = adaptation_error(mean_a, model.a0)
    if split is None:
        return from_mean
    value = abs(split.lower_wall.value - split.upper_wall.value + split.bulk.value)
    rounding_in_bulk = _ROUNDING * (1 - model.beta) / model.beta
    uncertainty = math.hypot(rounding_in_bulk, *(term.uncertainty for term in split))
    is_small_and_sure = value < _SMALL_ERROR and uncertainty < _SMALL_UNCERTAINTY
    if is_small_and_sure or uncertainty < from_mean.uncertainty:
        return Estimate(value, uncertainty)
    return from_mean
