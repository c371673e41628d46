"""`solve`: the steady state of one unit without sampling.

This file decides whether a model can be solved, which answer to give, and what to warn of. The usual answer
comes from three grids (three_grids.py). If those are too coarse, it comes from finer ones; or, if the cloud
of probability is narrow enough, from the Gaussian that it then is (gaussian.py).

A *unit* is one receptor, with an activity a and a methylation m. Its Fokker-Planck equation says how
probability flows over the plane of the two, with the current J. The *cloud* is where that probability lies. A
grid *smears* a cloud that is too narrow for its cells, so that its variances and its dissipation (the heat
per unit of time) come out wrong.
"""

from adaptsim.base.checks import keywords_checked
from adaptsim.base.setting import Number, Setting
from adaptsim.exact.limits import check_solvable, within_range
from adaptsim.exact.steady.gaussian import narrow_gaussian
from adaptsim.exact.steady.grid import covering_grids
from adaptsim.exact.steady.solution import Solution
from adaptsim.exact.steady.three_grids import solve_on_three_grids
from adaptsim.model.parameters import Model, check_model
from adaptsim.results.estimate import differ

RESOLUTION = Setting(
    "resolution",
    "fineness of the grid, as a multiple of the usual",
    Number(0.25, 4),
    automatic="1, or 2 if needed",
)

# Relative uncertainties.
_GOOD_ENOUGH = 1e-3  # above this, a better answer is sought
_WORTH_A_WARNING = 1e-2
# A mean activity or a heat can be all but 0, and has then no relative accuracy. This much is always allowed.
_NEGLIGIBLE_ACTIVITY = 1e-7
_NEGLIGIBLE_HEAT = 1e-5  # times Delta_m = omega_m T_m, which is about half the usual dissipation

_PRONE_TO_SMEARING = ("var_a", "var_m", "dissipation")


@keywords_checked
def solve(model: Model, *, resolution: float | None = None) -> Solution:
    """The steady state of one unit from its Fokker-Planck equation, div J = 0.

    `resolution` scales the number of cells along each axis, from 0.25 to 4. If it is left out, it is 1, or 2
    if needed; and a cloud too narrow for the grid is taken as the Gaussian that it then is.
    """
    check_model(model)
    resolution = RESOLUTION.check(resolution)
    check_solvable(model)
    with within_range():
        solution = _best_solution(model) if resolution is None else _solution_at(model, resolution)
    unresolved = _unresolved(solution, _WORTH_A_WARNING)
    if unresolved:
        solution.warnings.append(
            f"The grid does not resolve {', '.join(unresolved)} to {_WORTH_A_WARNING:.0%}, and the "
            "uncertainty is only a guide. Raise the resolution (up to 4), or compare with a simulation."
        )
    return solution


def _best_solution(model: Model) -> Solution:
    """The answer if no resolution was given: the usual grids, or else the Gaussian, or else finer grids."""
    grids = covering_grids(model, resolution=1.0)
    usual = solve_on_three_grids(grids, resolution=1.0)
    gaussian = narrow_gaussian(model)
    if not _smeared(usual, gaussian) and not _unresolved(usual, _GOOD_ENOUGH):
        return usual
    if gaussian is not None:
        return gaussian
    return solve_on_three_grids(grids, resolution=2.0)


def _solution_at(model: Model, resolution: float) -> Solution:
    """The answer at the user's resolution, which always comes from grids."""
    solution = solve_on_three_grids(covering_grids(model, resolution), resolution)
    smeared = _smeared(solution, narrow_gaussian(model))
    if smeared:
        solution.warnings.append(
            f"The grid smears out so narrow a cloud, and {', '.join(smeared)} are further off than their "
            "uncertainty says. Leave the resolution out."
        )
    return solution


def _smeared(on_grid: Solution, gaussian: Solution | None) -> list[str]:
    """The quantities in which a grid misses the Gaussian, if the cloud is known to be one."""
    if gaussian is None:
        return []
    return [name for name in _PRONE_TO_SMEARING if differ(getattr(on_grid, name), getattr(gaussian, name))]


def _unresolved(solution: Solution, tolerance: float) -> list[str]:
    """The quantities whose relative uncertainty is above the tolerance."""
    always_allowed = {
        "mean_a": _NEGLIGIBLE_ACTIVITY,
        "var_a": 0.0,
        "var_m": 0.0,
        "dissipation": _NEGLIGIBLE_HEAT * solution.model.Delta_m,
    }
    names = []
    for name, allowed in always_allowed.items():
        estimate = getattr(solution, name)
        if estimate.uncertainty > tolerance * abs(estimate.value) + allowed:
            names.append(name)
    return names
