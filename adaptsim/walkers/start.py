"""Where walkers begin: near the steady state, or where the user puts them.

A walker is one random copy of the model. It has one or more units (receptors), each with a fast activity a
and a slow methylation m. Both ways of starting give a and m as arrays of the shape (units, walkers).

m is drawn from the *landscape* (`slow` in the code): a rough steady state of m alone, which gives a
probability to each *node* of a grid. a is then placed near G, the activity that this m calls for. The *box*
is the range that walls allow: a from 0 to 1, and m from 0 to m0. T is the noise level.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.base.checks import InputError
from adaptsim.model.forces import G_of
from adaptsim.model.landscape import Landscape, landscape
from adaptsim.model.parameters import Model
from adaptsim.model.resting import extent, rest_point, resting_activity
from adaptsim.walkers.forecast.relaxation import may_be_bistable
from adaptsim.walkers.forecast.views import own_response


def starting_state(
    model: Model, walkers: int, generator: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Walkers drawn from a rough steady state, so that they need little time to settle.

    The landscape describes one unit. `cooling` makes it stand for units that move as one, and `response` for
    a unit whose activity is held back by links to the others; see `forecast/views.py`.
    """
    shape = (model.units, walkers)
    if model.T == 0:
        resting_a, resting_m = rest_point(model)
        return np.full(shape, resting_a), np.full(shape, resting_m)

    if _units_start_together(model):
        slow = landscape(model, cooling=model.units)
        m = _drawn_from(slow, (1, walkers), generator)
    else:
        slow = landscape(model, response=own_response(model))
        m = _drawn_from(slow, shape, generator)

    # At a given m, a is a Gaussian of variance T about the place where it would rest.
    a_at_nodes = resting_activity(model, G_of(model, slow.m))
    a = np.interp(m, slow.m, a_at_nodes) + math.sqrt(model.T) * generator.standard_normal(shape)
    return _mirrored_into_box(a), np.broadcast_to(m, shape).copy()


def _units_start_together(model: Model) -> bool:
    """Linked methylations stay close. Where there are two states, any linked units share one of them."""
    if model.omega_12 == 0:  # no links
        return False
    return model.coupling == "methylation" or may_be_bistable(model)


def _drawn_from(slow: Landscape, shape: tuple[int, int], generator: np.random.Generator) -> np.ndarray:
    """Values of m. Each node's probability is spread evenly over the cell around it."""
    half_way = (slow.m[1:] + slow.m[:-1]) / 2
    edges = np.concatenate([slow.m[:1], half_way, slow.m[-1:]])
    probability_below = np.append(0, np.cumsum(slow.weights))
    # Reading the cumulative probability backwards turns uniform random numbers into values of m.
    return np.interp(generator.random(shape), probability_below, edges)


def _mirrored_into_box(a: np.ndarray) -> np.ndarray:
    """Mirrored at 0 and at 1, as often as it takes."""
    return 1 - np.abs(1 - np.abs(a) % 2)


def given_state(
    model: Model, walkers: int, start: tuple[ArrayLike, ArrayLike]
) -> tuple[np.ndarray, np.ndarray]:
    """The user's `start` = (a, m), checked, and repeated for as many units and walkers as it leaves open."""
    shape = (model.units, walkers)
    try:
        given_a, given_m = start
        a = np.broadcast_to(np.asarray(given_a, dtype=float), shape).copy()
        m = np.broadcast_to(np.asarray(given_m, dtype=float), shape).copy()
    except (TypeError, ValueError):
        raise InputError(
            f"start has the wrong form. Give (a, m), as numbers or arrays of shape {shape}."
        ) from None
    _check_inside(model, "a", a)
    _check_inside(model, "m", m)
    return a, m


def _check_inside(model: Model, name: str, values: np.ndarray) -> None:
    low, high = extent(model, name)
    inside = (values >= low) & (values <= high)
    if not inside.all():
        raise InputError(f"start puts {name} outside the box. Use numbers from {low:z.3g} to {high:.3g}.")
