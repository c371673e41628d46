"""The ways in which linked units can stray from their steady state.

A unit is one receptor, with an activity a and a methylation m. G is the activity that its m calls for. Links
are springs that join either the a or the m of two units, and pull at the rate omega_12.

The forecasts rest on the landscape (`model/landscape.py`), a rough steady state of the m of just one unit. A
`View` adjusts that unit so that it stands for one kind of motion of N linked units. Its activity follows only
the fraction `response` of its own G, and the variance of its noise is divided by `cooling`:

    alone                one unit strays as if it had no links
    together             all stray as one; their N noises average out, so the cooling is N
    against the others   one unit's m strays while links hold its activity back, so the response is below 1

A *mode* is a pattern in which the units can move, and its eigenvalue is its stiffness (`model/graph.py`).
"""

from functools import lru_cache

from adaptsim.model.landscape import View
from adaptsim.model.parameters import Model

_TIGHT = 10  # noise all but never supplies an energy of this many times the temperature


@lru_cache(maxsize=64)
def views_of(model: Model) -> tuple[View, ...]:
    """The views that matter for this model."""
    alone = View()
    if model.omega_12 == 0:
        return (alone,)
    together = View(cooling=model.units)
    if model.coupling == "activity":
        # The differences between N coupled activities get all the noise but that of their mean.
        against_the_others = View(own_response(model), cooling=model.units / (model.units - 1))
        return alone, together, against_the_others
    if _methylations_move_as_one(model):
        return (together,)
    return alone, together


def own_response(model: Model) -> float:
    """The fraction of its own G that a unit's activity follows, in the stiffest mode.

    G pulls a at the rate omega_a, and the links pull it back at the rate eigenvalue * omega_12. The fraction
    is the first rate over the sum of both.
    """
    if model.coupling != "activity":
        return 1.0
    return 1 / (1 + model.graph.eigenvalue_bound * model.omega_12 / model.omega_a)


def _methylations_move_as_one(model: Model) -> bool:
    """Whether links keep the units' m closer than 1 / hill, the range of m over which G rises."""
    eigenvalues, _ = model.graph.modes
    softest_spring = model.k * model.T * eigenvalues[1]  # the first mode is the mean of the units
    energy_to_part = softest_spring / (2 * model.hill**2)  # spring * distance^2 / 2
    return energy_to_part > _TIGHT * model.T_m
