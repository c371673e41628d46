"""How far the step may misplace a wall, in the two cases that a comparison of two steps does not show.

A `doubt` is such an allowance, which is added to the uncertainties. A `kick` is the typical random
displacement in one step, sqrt(2 Delta dt).
"""

import math

from adaptsim.model.parameters import Model
from adaptsim.walkers.forecast.contact import (
    contact_of_a,
    contact_of_linked,
    contact_of_m,
    is_rigid,
    stiffest_rate,
)

_STIFF_SHARE_OF_KICK = 0.035  # fitted to arrays whose steady state is known
_DOUBT_TO_WARN_OF = 0.005  # of a width, which is 1% of a variance
_SAFE_STIFFNESS = 0.5  # the stiffest rate times dt, at which a ninth of the full doubt is left
_TINY = 1e-300  # keeps a divisor above zero

# The formula of the soft wall. Both are fitted to exact steady states.
_SOFT_SHARE_OF_SIGMA = 0.002
_SOFT_SHARE_OF_KICK = 0.001


def stiff_wall_doubt(model: Model, dt: float, width: float) -> float:
    """How far a wall may be misplaced for an array with some stiff links, as a share of the cloud's `width`.

    A step resolves neither their trembling nor how they share a push. That bias hardly shrinks with dt.
    """
    if model.omega_12 == 0 or is_rigid(model):
        return 0.0
    diffusion = model.Delta_a if model.coupling == "activity" else model.Delta_m
    kick = math.sqrt(2 * diffusion * dt)
    full_shift = _STIFF_SHARE_OF_KICK * (contact_of_linked(model) * kick)
    stiffness = stiffest_rate(model) * dt
    shift = full_shift * stiffness**2 / (2 + stiffness**2)  # little of it while a step can follow the links
    return min(shift / max(width, _TINY), 1)


def stiff_wall_warnings(model: Model, doubt: float) -> list[str]:
    """What to say of a `stiff_wall_doubt`. A variance moves by twice the share that a width does."""
    if doubt < _DOUBT_TO_WARN_OF:
        return []
    safe_step = _SAFE_STIFFNESS / stiffest_rate(model)
    return [
        "Some links are too stiff for the step where the units meet a wall. That may move variances and heat "
        f"by {2 * doubt:.0%}. Use weaker links, links that are all stiff, or dt = {safe_step:.1g}."
    ]


def soft_wall_doubts(model: Model, dt: float) -> dict[str, float]:
    """How far the soft wall's formula may shift "a" and "m"."""
    if model.walls != "soft" or model.T == 0:
        return {"a": 0.0, "m": 0.0}

    def shift_of_wall(diffusion: float) -> float:
        kick = math.sqrt(2 * diffusion * dt)
        return _SOFT_SHARE_OF_SIGMA * model.sigma + _SOFT_SHARE_OF_KICK * kick

    return {
        "a": contact_of_a(model) * shift_of_wall(model.Delta_a),
        "m": contact_of_m(model) * shift_of_wall(model.Delta_m),
    }
