"""How much a model's walkers touch the walls, and whether linked units meet a wall as one body.

Walls keep the activity a between 0 and 1, and the methylation m between 0 and m0. A time step is least
accurate there, so `step_size.py` and `misplaced_walls.py` ask these questions before a run. The answers come
from the `landscape`, a rough steady state: for a grid of values of m, it has their probabilities (`weights`)
and the mean speed of m (`drift`).

A unit is one receptor, and a link is a spring of strength k between the a, or the m, of two units. A
*bending* is a pattern in which linked units move against each other. It straightens at the rate omega_12
times its eigenvalue (`model/graph.py`). The other symbols are in `model/forces.py`.
"""

import math

import numpy as np

from adaptsim.model.forces import G_of
from adaptsim.model.landscape import landscape
from adaptsim.model.parameters import Model
from adaptsim.model.resting import NEGLIGIBLE

_FULL_CONTACT = 10  # m counts as fully pressed against a wall once its drift reaches omega_m / 10

# Units may be stepped as one body if its shape changes far faster than a or m, and stays thin.
# `tests/walkers/test_stiff_links.py` holds arrays on both sides of these limits against known answers.
_FAR_FASTER = 15
_MOST_TREMBLING = 3  # times the thickness of the layer into which a wall can press the mean of the units


def contact_of_a(model: Model) -> float:
    """From 0 to 1: the density of a at its nearer wall, relative to its peak.

    At each m, a is a Gaussian of variance T about G. Its height at the wall is averaged over m.
    """
    slow = landscape(model)
    gap = 0.5 - np.abs(G_of(model, slow.m) - 0.5)  # from the peak, which lies at G, to that wall
    depth = np.minimum(gap**2 / (2 * model.T), NEGLIGIBLE)
    return float(slow.weights @ np.exp(-depth))


def pressure_of_m(model: Model) -> float:
    """The mean speed at which m would drift if no wall held it back."""
    slow = landscape(model)
    return abs(slow.weights @ slow.drift)


def contact_of_m(model: Model) -> float:
    """From 0 to 1: how hard m is pressed against a wall."""
    return min(1, _FULL_CONTACT * pressure_of_m(model) / model.omega_m)


def contact_of_linked(model: Model) -> float:
    """The contact of the coordinate that the links join."""
    return contact_of_a(model) if model.coupling == "activity" else contact_of_m(model)


def stiffest_rate(model: Model) -> float:
    """A bound on the rate at which links straighten any bending of the array. It is 0 without links."""
    return model.omega_12 * model.graph.eigenvalue_bound


def is_rigid(model: Model) -> bool:
    """Whether the units meet a wall as one body."""
    fast = _FAR_FASTER * max(model.omega_a, model.omega_m)
    if stiffest_rate(model) < fast:
        return False  # which spares the search for the modes
    eigenvalues, _ = model.graph.modes
    bendings = eigenvalues[1:]  # the first mode is the mean of the units
    if model.omega_12 * bendings[0] < fast:
        return False

    # Even the softest bending is fast. But the body must also be so thin that no wall can flatten it.
    # `trembling` is the standard deviation of a unit about the mean of all, at the temperature T.
    # `in_layers` compares it with the layer into which a wall can press that mean. For N units, the layer
    # is sqrt(T / N) thick for a, and T_m / (N hardest_push) for m, which trembles sqrt(T_m / T) times as far.
    trembling = math.sqrt(np.sum(1 / bendings) / model.units / model.k)
    if model.coupling == "activity":
        in_layers = trembling * math.sqrt(model.units / model.T)
    else:
        hardest_push = max(model.a0, 1 - model.a0)  # the furthest that a can be from its setpoint a0
        in_layers = trembling * model.units * hardest_push / math.sqrt(model.T * model.T_m)
    return in_layers < _MOST_TREMBLING
