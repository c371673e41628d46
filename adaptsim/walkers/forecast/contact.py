"""How a model's walkers meet the walls: how closely, and whether linked units do so as one body."""

import math

import numpy as np

from adaptsim.model.forces import G_of
from adaptsim.model.landscape import landscape
from adaptsim.model.parameters import Model
from adaptsim.model.resting import NEGLIGIBLE

_FULL_CONTACT = 10  # m counts as fully pressed once its drift is one part in this many of omega_m

# Units may be stepped as one body if its shape changes far faster than a or m, and stays thin.
# `tests/walkers/test_stiff_links.py` holds arrays on both sides of these limits against known answers.
_FAR_FASTER = 15
_MOST_TREMBLING = 3  # times the thickness of the layer into which a wall can press the mean of the units


def contact_of_a(model: Model) -> float:
    """From 0 to 1: the density of a at its nearer wall, relative to its peak."""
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

    # Even its softest bending is fast. But no wall may be able to flatten it, however hard it presses.
    trembling = math.sqrt(np.sum(1 / bendings) / model.units / model.k)  # of a unit about the mean, at T
    if model.coupling == "activity":
        in_layers = trembling * math.sqrt(model.units / model.T)
    else:
        hardest_push = max(model.a0, 1 - model.a0)
        in_layers = trembling * model.units * hardest_push / math.sqrt(model.T * model.T_m)
    return in_layers < _MOST_TREMBLING
