"""Errors of the time stepping that a run with a second step would not show, added to the uncertainties.

Walls keep the activity a and the methylation m of each receptor in range. The stepping can misplace a wall a
little: a soft wall, since its formula is approximate, and any wall if stiff links (strong springs) join the
receptors. walkers/forecast/misplaced_walls.py forecasts by how much. A *doubt* is such a further uncertainty,
and a *width* is the standard deviation of a or m.
"""

import math

from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate, widened, width_of
from adaptsim.walkers.forecast.misplaced_walls import soft_wall_doubts, stiff_wall_doubt

# G is the activity that the stimulus and m call for, and `heat_a` comes from its changes. Where G is within
# rounding of 0 or 1 it seems not to change, and that heat is missed.
_ROUNDING_OF_G = 1e-6  # as a share of the dissipation; some ten roundings in float32


def misplacement(model: Model, dt: float, found: dict[str, Estimate]) -> float:
    """How far stiff links may shift a wall, as a share of the width of the coordinate that they link."""
    linked = "var_a" if model.coupling == "activity" else "var_m"
    return stiff_wall_doubt(model, dt, width_of(found[linked]).value)


def with_wall_doubts(model: Model, dt: float, found: dict[str, Estimate]) -> dict[str, Estimate]:
    """The same steady state, with wider uncertainties."""
    share = misplacement(model, dt, found)
    # A variance or a rate of heat goes as the square of a width, and so moves by twice the share.
    doubts = {name: 2 * share * abs(each.value) for name, each in found.items()}
    for x, shift in soft_wall_doubts(model, dt).items():
        width = width_of(found[f"var_{x}"]).value
        doubts[f"mean_{x}"] = math.hypot(share * width, shift)
        # A width that moves by `shift` moves its square by 2 * width * shift.
        doubts[f"var_{x}"] = math.hypot(doubts[f"var_{x}"], 2 * width * shift)
    doubts["heat_a"] = math.hypot(doubts["heat_a"], _ROUNDING_OF_G * found["dissipation"].value)
    return {name: widened(each, doubts[name]) for name, each in found.items()}
