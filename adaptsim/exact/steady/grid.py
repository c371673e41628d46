"""A grid fitted to the distribution."""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.model.forces import G_of
from adaptsim.model.landscape import extent, landscape, resting_activity
from adaptsim.model.parameters import Model


@dataclass(frozen=True, eq=False)
class Axis:
    """A smooth map from [0, 1] to a coordinate, so that finer grids differ only in their spacing."""

    positions: np.ndarray
    fractions: np.ndarray

    def nodes(self, cells: int) -> np.ndarray:
        return np.interp(np.linspace(0, 1, cells + 1), self.fractions, self.positions)


def _axis(low: float, high: float, layers: list[tuple[float, float, float]]) -> Axis:
    """Even spacing, plus for each layer (centre, width, share) that share of further nodes near its centre.

    The spacing stays exactly even away from the layers. A symmetric distribution then has symmetric
    errors, which cancel in the adaptation error and leave even a value of 1e-12 visible.
    """
    windows = [np.linspace(centre - 8 * width, centre + 8 * width, 4001) for centre, width, _ in layers]
    x = np.unique(np.clip(np.concatenate([[low, high], *windows]), low, high))
    count = (x - low) / (high - low)
    for centre, width, share in layers:
        density = np.exp(-np.minimum(((x - centre) / width) ** 2 / 2, 200))
        density[density < 1e-13] = 0
        extra = np.concatenate([[0], np.cumsum((density[1:] + density[:-1]) * np.diff(x))])
        count = count + share * extra / max(extra[-1], 1e-300)
    return Axis(x, count / count[-1])


def _soft_layers(
    model: Model, size: float, diffusion: float, span: tuple[float, float], share: float
) -> list[tuple[float, float, float]]:
    """Layers where a soft wall's potential passes the thermal energy, if the span reaches there."""
    if model.walls == "reflect" or span[1] - span[0] < 15 * model.sigma:
        return []
    inset = model.sigma * math.log(model.V0 / diffusion)
    reach = 3 * model.sigma
    centres = [centre for centre in (inset, size - inset) if span[0] - reach < centre < span[1] + reach]
    return [(centre, 2.5 * model.sigma, share) for centre in centres]


def fitted_axes(model: Model, widening: float = 1.0) -> tuple[Axis, Axis]:
    """The axes of a and m. They span where the density is above about e^-50 of its peak."""
    slow = landscape(model, cooling=1 / widening)
    m_span = slow.m[0], slow.m[-1]
    length = m_span[1] - m_span[0]
    m_layers = _soft_layers(model, model.m0, model.Delta_m, m_span, 0.25)
    for end, wall, outward in ((0, 0.0, -1), (-1, model.m0, 1)):
        speed = outward * slow.drift[end]
        if model.walls == "reflect" and slow.m[end] == wall and slow.log_density[end] > -12:
            # Walkers pile up against this wall, in a layer as thin as diffusion over drift.
            speed = max(speed, 0) + model.omega_m * model.beta * math.sqrt(model.T)
            thickness = min(model.Delta_m / max(speed, 1e-300), length / 24)
            m_layers += [(wall, 1.5 * thickness, 0.25), (wall, 5 * thickness, 0.4)]

    reach = 8 * math.sqrt(model.T * widening)
    centres = resting_activity(model, G_of(model, np.array(m_span)))
    low, high = np.clip(centres + [-reach, reach], *extent(model, "a"))
    a_layers = _soft_layers(model, 1.0, model.Delta_a, (low, high), 0.2)
    return _axis(low, high, a_layers), _axis(*m_span, m_layers)
