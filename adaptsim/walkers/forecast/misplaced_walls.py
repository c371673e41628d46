"""Two small errors of the time step at a wall, each of which acts as if the wall stood slightly elsewhere.

Walls keep the activity a and the methylation m in range. A simulation finds most of the error of its step dt
by comparing two step sizes. That does not show these two, so they are forecast by rules of thumb:

    stiff links   springs between units (receptors) that act faster than a step can follow
    soft walls    walls that are a steep force of width sigma, whose step uses an approximate formula

A `doubt` is such a forecast, which is added to the uncertainties. A `kick` is the typical random displacement
in one step, sqrt(2 Delta dt), where Delta is the diffusion constant. A `contact` says how much the walkers
touch a wall, from 0 to 1 (`contact.py`).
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

_STIFF_SHARE_OF_KICK = 0.035  # the largest shift; fitted to linked units whose steady state is known
_DOUBT_TO_WARN_OF = 0.005  # of a width, which is 1% of a variance
_SAFE_STIFFNESS = 0.5  # the stiffest rate times dt, at which a ninth of the full doubt is left
_TINY = 1e-300  # keeps a divisor above zero

# A soft wall is misplaced by these shares of its width and of a kick. Both are fitted to exact steady states.
_SOFT_SHARE_OF_SIGMA = 0.002
_SOFT_SHARE_OF_KICK = 0.001


def stiff_wall_doubt(model: Model, dt: float, width: float) -> float:
    """How far stiff links may misplace a wall, as a share of `width`, the spread of the walkers.

    A step follows neither the quick trembling of such links, nor how they pass a wall's push on. That error
    hardly shrinks with dt. It is absent without links (omega_12 = 0), and if all links are so stiff that the
    units are stepped as one rigid body.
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
