"""What the stepper leaves uncertain at walls and in rounding, and no run with a second step would show."""

import math

from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate, widened, width_of
from adaptsim.walkers.forecast.misplaced_walls import soft_wall_doubts, stiff_wall_doubt

# Where G is within rounding of 0 or 1, it seems not to change, and no heat seems to reach the bath of a.
_ROUNDING_OF_G = 1e-6  # as a share of the dissipation; some ten roundings in float32


def misplacement(model: Model, dt: float, found: dict[str, Estimate]) -> float:
    """How far stiff links may shift a wall, as a share of the width of the cloud."""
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
        doubts[f"var_{x}"] = math.hypot(doubts[f"var_{x}"], 2 * width * shift)
    doubts["heat_a"] = math.hypot(doubts["heat_a"], _ROUNDING_OF_G * found["dissipation"].value)
    return {name: widened(each, doubts[name]) for name, each in found.items()}
