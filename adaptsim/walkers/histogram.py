"""Histograms of walkers on any two coordinates.

A walker is one random copy of the model. It has one or more units (receptors), each with an activity a and a
methylation m, so a and m have the shape (units, walkers). A `Span` is a pair (low, high).
"""

import re
from dataclasses import dataclass, field

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.setting import REAL, WholeNumber
from adaptsim.draw.chart import Chart, Density, Panel, Span
from adaptsim.results.result import Drawable

# The planes in which a pair of units is drawn, each as (horizontal, vertical).
PAIR_PLANES = [("m1", "a1"), ("m2", "a2"), ("a1", "a2"), ("m1", "m2")]
_COORDINATE = re.compile(r"(?P<letter>[am])(?P<unit>[1-9]\d{0,5})?")
_BINS = WholeNumber(1, 2000)  # on each side; the counts then take 32 MB at most
_LEAST_ROOM = 1e-9  # gives a span some width even if all walkers are in one place


def coordinate(name: str, a: np.ndarray, m: np.ndarray) -> np.ndarray:
    """'a' or 'm' of all units, pooled; or that of one unit, such as 'a1' or 'm2'."""
    units = len(a)
    match = _COORDINATE.fullmatch(str(name))
    if match:
        values = a if match["letter"] == "a" else m
        if match["unit"] is None:
            return values
        unit = int(match["unit"])
        if unit <= units:
            return values[unit - 1]
    raise InputError(
        f"There is no coordinate {shown(name)}. Use 'a' or 'm', alone or with a unit from 1 to {units}."
    )


def covering_span(values: np.ndarray, margin: float = 0.0) -> Span:
    """From the least value to the greatest, and by the share `margin` of that further on each side."""
    low = float(values.min())
    high = float(values.max())
    room = max(margin * (high - low), _LEAST_ROOM)
    return low - room, high + room


@dataclass(frozen=True, eq=False)
class Histogram(Drawable):
    """How many walkers lay in each bin of a plane. Those outside are left out.

    Attributes:
        x: the name of the first coordinate, such as "a" or "m2".
        y: the name of the second.
        x_edges: the edges of the bins along x, evenly spaced. There is one more than there are bins.
        y_edges: those along y.
        counts: counts[i, j] walkers lay in bin i of x and bin j of y.
        density: the same as a probability density.
    """

    x: str
    y: str
    x_edges: np.ndarray = field(repr=False)
    y_edges: np.ndarray = field(repr=False)
    counts: np.ndarray = field(repr=False)

    @classmethod
    def empty(cls, x: str, y: str, bins: int | tuple[int, int], spans: tuple[Span, Span]) -> "Histogram":
        """With no walkers yet. `bins` is one number for both coordinates, or one for each."""
        try:
            x_bins, y_bins = np.broadcast_to(bins, 2).tolist()
            (x_low, x_high), (y_low, y_high) = spans
        except (TypeError, ValueError):
            raise InputError(
                "bins or spans has the wrong shape. Write bins=(40, 60), spans=((0, 1), (0, 4))."
            ) from None
        x_edges = _checked_edges(x_low, x_high, x_bins)
        y_edges = _checked_edges(y_low, y_high, y_bins)
        if x_low >= x_high or y_low >= y_high:
            raise InputError(
                f"spans = {shown(spans)} has no width. Give each as (low, high), with low < high."
            )
        counts = np.zeros((len(x_edges) - 1, len(y_edges) - 1), int)
        return cls(x, y, x_edges, y_edges, counts)

    def add(self, a: np.ndarray, m: np.ndarray) -> "Histogram":
        """Count these walkers too. `np.histogram2d` would search for each bin, and take twice as long."""
        x, y = np.broadcast_arrays(coordinate(self.x, a, m), coordinate(self.y, a, m))
        inside = _is_inside(x, self.x_edges) & _is_inside(y, self.y_edges)
        y_bins = self.counts.shape[1]
        cells = _bin_of(x, self.x_edges) * y_bins + _bin_of(y, self.y_edges)  # numbered row by row
        new_counts = np.bincount(cells[inside], minlength=self.counts.size)
        self.counts[:] += new_counts.reshape(self.counts.shape)
        return self

    @property
    def density(self) -> np.ndarray:
        """The probability density, which integrates to 1 over the bins."""
        shares = self.counts / max(self.counts.sum(), 1)
        areas = np.outer(np.diff(self.x_edges), np.diff(self.y_edges))
        return shares / areas

    def as_density(self) -> Density:
        """The density in the form that a chart takes."""
        return Density(self.x_edges, self.y_edges, self.density)

    def charts(self) -> list[Panel]:
        return [Chart("", self.x, self.y, density=self.as_density())]


def _checked_edges(low: float, high: float, bins: int) -> np.ndarray:
    bins = _BINS.check("bins", bins)
    return np.linspace(REAL.check("span", low), REAL.check("span", high), bins + 1)


def _is_inside(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return (values >= edges[0]) & (values <= edges[-1])


def _bin_of(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The number of each value's bin, or of the nearest one."""
    bins = len(edges) - 1
    bins_per_length = bins / (edges[-1] - edges[0])
    position = (values - edges[0]) * bins_per_length
    return position.clip(0, bins - 1).astype(int)
