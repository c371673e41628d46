"""Where the solver puts its nodes: over the cloud of probability, and more closely at walls that matter.

The solver finds the probability of a receptor's activity a and methylation m on a grid. The *cloud* is where
that probability lies, and an axis's *span* is the interval that it covers. The `landscape`, an approximate
distribution of m, says where the cloud should be. A trial solution then shows whether it was right.

Nodes are evenly spaced, with a *layer* of further ones at a wall. A soft wall is a steep potential with the
width sigma and the height V0. A reflecting wall is hard, and a force towards it presses the probability into
a thin *pile*. The *bulk* is all that is far from the walls. Other symbols are those of model/forces.py.

The cell counts, and the widths and shares of the layers, are found to work. Each trades accuracy at a wall
against accuracy in the bulk, or both against time. tests/exact/test_solve.py checks the accuracy they give.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adaptsim.exact.finite_volume import TINY, GridSolution
from adaptsim.model.forces import G_of
from adaptsim.model.landscape import Landscape, landscape
from adaptsim.model.parameters import Model
from adaptsim.model.resting import extent, resting_activity

CELLS_A = 24  # of the coarsest grid, at resolution 1. The work grows as the cube of this,
CELLS_M = 72  # but only in proportion to this
FINENESSES = (1, 2, 4)  # of the three grids

# The span.
_ACTIVITY_REACH = 8  # standard deviations of a: a Gaussian has fallen by e^-32 there
_WIDENINGS = (1, 4, 16, 256)  # to try in turn: the span is that of a cloud with this many times the noise
_NO_LOSS = 1e-10  # with less probability at an edge of the coarsest grid, the span is wide enough
_SMALL_LOSS = 1e-6  # the same on the finest grid, where widening further would only make the cells coarser

# A layer of further nodes has the density of a Gaussian, cut off within the window on which it is tabulated.
_WINDOW = 8  # widths to each side
_WINDOW_POINTS = 4001
_CUT_OFF = 1e-13
_LARGEST_EXPONENT = 200  # far beyond the cut-off, and short of an underflow

# At a soft wall. Lengths are in units of its sigma.
_SHORTEST_SPAN = 15  # even nodes resolve the wall in any shorter span
_SOFT_REACH = 3  # a wall counts up to this far outside the span
_SOFT_WIDTH = 2.5
_SOFT_SHARE_A = 0.2
_SOFT_SHARE_M = 0.25

# At a reflecting wall, where m piles up. Widths are in units of the pile's thickness.
_FAINTEST_PILE = -12  # the logarithm of the density at the wall, over that at the peak
_PILES_IN_SPAN = 24  # a pile is taken to be no thicker than the span over this
_CORE_WIDTH = 1.5
_CORE_SHARE = 0.25
_TAIL_WIDTH = 5
_TAIL_SHARE = 0.4


class _Layer(NamedTuple):
    """Further nodes near one place."""

    centre: float
    width: float
    share: float  # their number, over that of the evenly spaced nodes


@dataclass(frozen=True, eq=False)
class Axis:
    """A smooth map from [0, 1] to a coordinate, so that finer grids differ only in their spacing."""

    positions: np.ndarray
    fractions: np.ndarray  # of the nodes that lie below each position

    def nodes(self, cells: int) -> np.ndarray:
        return np.interp(np.linspace(0, 1, cells + 1), self.fractions, self.positions)


class Axes(NamedTuple):
    """A grid of any fineness."""

    a: Axis
    m: Axis


class Cells(NamedTuple):
    """How many a grid has along each axis."""

    a: int
    m: int


def cells_of_three_grids(resolution: float) -> list[Cells]:
    """From the coarsest to the finest."""
    cells_a = round(CELLS_A * resolution)
    cells_m = round(CELLS_M * resolution)
    return [Cells(cells_a * fineness, cells_m * fineness) for fineness in FINENESSES]


class Grids:
    """Solves one model on grids along the same axes. Each is solved once, so a trial is not wasted."""

    def __init__(self, model: Model, axes: Axes) -> None:
        self.model = model
        self._axes = axes
        self._solved: dict[Cells, GridSolution] = {}

    def solved(self, cells: Cells) -> GridSolution:
        if cells not in self._solved:
            a = self._axes.a.nodes(cells.a)
            m = self._axes.m.nodes(cells.m)
            self._solved[cells] = GridSolution.compute(self.model, a, m)
        return self._solved[cells]


def covering_grids(model: Model, resolution: float) -> Grids:
    """On fitted axes, widened until a trial solution has no weight at any edge that is not a wall."""
    # The first trial is on a grid that is needed anyway, and is no coarser than the usual coarsest.
    needed = cells_of_three_grids(min(resolution, 1))
    coarse = next(cells for cells in needed if cells.a >= CELLS_A)
    fine = cells_of_three_grids(resolution=1)[-1]
    losses = {}
    for widening in _WIDENINGS:
        grids = Grids(model, fitted_axes(model, widening))
        if _mass_at_edges(model, grids.solved(coarse)) < _NO_LOSS:
            return grids
        # A coarse grid may smear the cloud out to the edges by itself.
        losses[grids] = _mass_at_edges(model, grids.solved(fine))
        if losses[grids] < _SMALL_LOSS:
            return grids
    return min(losses, key=lambda tried: losses[tried])


def _mass_at_edges(model: Model, trial: GridSolution) -> float:
    along_a = _mass_at_open_ends(trial.a, trial.mass.sum(axis=0), extent(model, "a"))
    along_m = _mass_at_open_ends(trial.m, trial.mass.sum(axis=1), extent(model, "m"))
    return max(along_a, along_m)


def _mass_at_open_ends(nodes: np.ndarray, mass: np.ndarray, walls: tuple[float, float]) -> float:
    """The larger probability of the two end nodes, leaving out one that lies on a wall."""
    return max((mass[end] for end in (0, -1) if nodes[end] != walls[end]), default=0.0)


def fitted_axes(model: Model, widening: float = 1.0) -> Axes:
    """Axes that span the rough cloud: all of the landscape of m, and the activities that go with it."""
    rough = landscape(model, cooling=1 / widening)  # the noise is divided by `cooling`
    m_span = (rough.m[0], rough.m[-1])
    reach = _ACTIVITY_REACH * math.sqrt(model.T * widening)
    least_a, most_a = resting_activity(model, G_of(model, np.array(m_span)))
    low, high = np.clip([least_a - reach, most_a + reach], *extent(model, "a"))
    a_span = (low, high)

    if model.walls == "soft":
        a_layers = _soft_layers(model, a_span, 1.0, model.Delta_a, _SOFT_SHARE_A)
        m_layers = _soft_layers(model, m_span, model.m0, model.Delta_m, _SOFT_SHARE_M)
    else:
        a_layers = []  # F_a never presses a against a wall
        m_layers = _pile_layers(model, rough)
    return Axes(_axis(a_span, a_layers), _axis(m_span, m_layers))


def _soft_layers(
    model: Model, span: tuple[float, float], size: float, diffusion: float, share: float
) -> list[_Layer]:
    """Layers where the walls at 0 and at `size` rise above the thermal energy, if the span reaches there."""
    low, high = span
    if high - low < _SHORTEST_SPAN * model.sigma:
        return []
    inset = model.sigma * math.log(model.V0 / diffusion)
    reach = _SOFT_REACH * model.sigma
    centres = [centre for centre in (inset, size - inset) if low - reach < centre < high + reach]
    return [_Layer(centre, _SOFT_WIDTH * model.sigma, share) for centre in centres]


def _pile_layers(model: Model, rough: Landscape) -> list[_Layer]:
    """Two layers for each reflecting wall against which the walkers pile up."""
    thickest = (rough.m[-1] - rough.m[0]) / _PILES_IN_SPAN

    def layers_at(wall: float, drift_into_wall: float) -> list[_Layer]:
        # A pile is as thin as diffusion over speed. The noise of a makes some walkers faster than the mean.
        speed = max(drift_into_wall, 0) + model.omega_m * model.beta * math.sqrt(model.T)
        thickness = min(model.Delta_m / max(speed, TINY), thickest)
        core = _Layer(wall, _CORE_WIDTH * thickness, _CORE_SHARE)
        tail = _Layer(wall, _TAIL_WIDTH * thickness, _TAIL_SHARE)
        return [core, tail]

    layers = []
    if rough.m[0] == 0 and rough.log_density[0] > _FAINTEST_PILE:
        layers += layers_at(0.0, -rough.drift[0])
    if rough.m[-1] == model.m0 and rough.log_density[-1] > _FAINTEST_PILE:
        layers += layers_at(model.m0, rough.drift[-1])
    return layers


def _axis(span: tuple[float, float], layers: list[_Layer]) -> Axis:
    """Even spacing, plus the nodes of the layers.

    The spacing stays exactly even away from the layers. A symmetric distribution then has symmetric
    errors, which cancel in the adaptation error and leave even a value of 1e-12 visible.
    """
    low, high = span
    windows = [_window(layer) for layer in layers]
    positions = np.unique(np.clip(np.concatenate([span, *windows]), low, high))
    nodes_below = (positions - low) / (high - low)
    for layer in layers:
        nodes_below = nodes_below + _nodes_of_layer_below(positions, layer)
    return Axis(positions, nodes_below / nodes_below[-1])


def _window(layer: _Layer) -> np.ndarray:
    reach = _WINDOW * layer.width
    return np.linspace(layer.centre - reach, layer.centre + reach, _WINDOW_POINTS)


def _nodes_of_layer_below(positions: np.ndarray, layer: _Layer) -> np.ndarray:
    """This rises from 0 to the layer's share."""
    exponent = ((positions - layer.centre) / layer.width) ** 2 / 2
    density = np.exp(-np.minimum(exponent, _LARGEST_EXPONENT))
    density[density < _CUT_OFF] = 0
    # This is the trapezium rule. Its factor 1/2 would cancel below.
    between_positions = (density[1:] + density[:-1]) * np.diff(positions)
    integral = np.concatenate([[0], np.cumsum(between_positions)])
    return layer.share * integral / max(integral[-1], TINY)
