"""The ways in which linked units can stray from their steady state.

The landscape, which is the reduced model of m, knows only one unit. A `View` lets it stand for an array: the
unit shows only the fraction `response` of its own G, and its noise is divided by `cooling`.
"""

from functools import lru_cache

from adaptsim.model.landscape import View
from adaptsim.model.parameters import Model

_TIGHT = 10  # thermal energies; links that cost this much to bend do not bend


@lru_cache(maxsize=64)
def views_of(model: Model) -> tuple[View, ...]:
    """Units can stray alone, all together, or one against the others."""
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
    """The part of its own G that a unit shows, in the mode that activity coupling holds most tightly."""
    if model.coupling != "activity":
        return 1.0
    return 1 / (1 + model.graph.eigenvalue_bound * model.omega_12 / model.omega_a)


def _methylations_move_as_one(model: Model) -> bool:
    """Whether they cannot part by the width of G, which is 1 / hill, even in their softest mode."""
    eigenvalues, _ = model.graph.modes
    softest_spring = model.k * model.T * eigenvalues[1]  # the first mode is the mean of the units
    energy_to_part = softest_spring / (2 * model.hill**2)
    return energy_to_part > _TIGHT * model.T_m
