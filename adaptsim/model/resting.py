"""Where a receptor can be at all, and where it comes to rest without noise.

Its activity a relaxes towards G (the `activation`), which its methylation m sets. Walls keep both in a *box*:
a from 0 to 1, and m from 0 to m0. A reflecting wall lets nothing through. A soft wall is a potential of
height V0 that grows by a factor e with every distance sigma, so noise can carry a or m a little way into it.
*Nodes* are the points of a grid. The forces and the other symbols are in `forces.py`.
"""

import math

import numpy as np

from adaptsim.base.arrays import Alike
from adaptsim.base.roots import bisect
from adaptsim.model.forces import G_of, feedback, wall_force, wall_terms
from adaptsim.model.parameters import Model

NEGLIGIBLE = 50.0  # a density e^-50 below the peak counts as none

_DEPTH_ROUNDS = 20  # the depth feeds back on itself only through a logarithm, and so settles quickly
_WALL_WIDTHS = 40  # this many sigma away, a soft wall has fallen by e^-40
_NEARLY_HALF = 0.499  # the nodes of the two walls must not meet in the middle
_WALL_NODES = 400
_NEWTON_ROUNDS = 3  # each doubles the digits of a guess that is already close
_SEARCH_NODES = 2001  # these only find the deepest well; bisection then finds its bottom


def extent(model: Model, name: str) -> tuple[float, float]:
    """The interval that 'a' or 'm' can reach: the box, and as far as walkers climb into soft walls."""
    if name == "a":  # F_a never pushes outwards, since G lies inside the box
        depth = _depth_in_wall(model, model.Delta_a, force=0.0)
        return -depth, 1.0 + depth
    strongest_force = model.omega_m * max(1, model.C * model.hill)
    depth = _depth_in_wall(model, model.Delta_m, strongest_force)
    return -depth, model.m0 + depth


def _depth_in_wall(model: Model, diffusion: float, force: float) -> float:
    """How far into a soft wall the density becomes negligible, with this force pushing outwards.

    That is where the wall has risen by NEGLIGIBLE times the diffusion constant, plus the work of the force.
    The work depends on the depth, so the two are found in turn until they agree.
    """
    if model.walls == "reflect":
        return 0.0
    depth = 0.0
    for _ in range(_DEPTH_ROUNDS):
        climb = NEGLIGIBLE * diffusion + force * (depth + model.sigma)
        depth = model.sigma * math.log(1 + climb / model.V0)
    return depth


def resting_activity(model: Model, activation: Alike) -> Alike:
    """Where a comes to rest for a given G: at G itself, unless a soft wall pushes it off."""
    if model.walls == "reflect":
        return activation
    # At rest, G = a - wall_force(a) / omega_a. Tabulate that, and read the table backwards for a first guess
    # of a. Newton's method then refines the guess.
    near_wall = np.linspace(0, min(_WALL_WIDTHS * model.sigma, _NEARLY_HALF), _WALL_NODES)
    nodes = np.concatenate([near_wall, 1 - near_wall[::-1]])
    activation_at_nodes = nodes - wall_force(model, nodes, 1) / model.omega_a
    a: Alike = np.interp(activation, activation_at_nodes, nodes)
    for _ in range(_NEWTON_ROUNDS):
        lower, upper = wall_terms(model, a, 1)
        force = (lower - upper) / model.sigma - model.omega_a * (a - activation)
        stiffness = model.omega_a + (lower + upper) / model.sigma**2
        a = np.clip(a + force / stiffness, 0, 1)
    return a


def rest_point(model: Model) -> tuple[float, float]:
    """The (a, m) at which a receptor without noise comes to rest, walls included.

    Of several such points it is the deepest well: the one on the way to which the force does most work on m.
    """

    def force(m: Alike) -> Alike:
        activation = G_of(model, m)
        a = resting_activity(model, activation)
        return drift_of_m(model, a, activation) + wall_force(model, m, model.m0)

    nodes = np.linspace(*extent(model, "m"), _SEARCH_NODES)
    forces = force(nodes)
    work = np.cumsum(np.concatenate([[0], forces[1:] + forces[:-1]]))  # up to a constant factor
    deepest = int(np.argmax(work))
    below = float(nodes[max(deepest - 1, 0)])
    above = float(nodes[min(deepest + 1, len(nodes) - 1)])
    m = bisect(lambda trial: -force(trial), below, above)
    a = resting_activity(model, G_of(model, m))
    return float(a), m


def drift_of_m(model: Model, a: Alike, activation: Alike) -> Alike:
    """F_m, from the value of G."""
    return -model.omega_m * (a - model.a0) * feedback(model, activation)
