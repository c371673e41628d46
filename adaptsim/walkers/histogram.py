"""Histograms of walkers on any two coordinates."""

import re
from dataclasses import dataclass, field

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.setting import REAL, WholeNumber
from adaptsim.draw.chart import Chart, Density, Panel, Span
from adaptsim.results.result import Drawable

PAIR_PLANES = [("m1", "a1"), ("m2", "a2"), ("a1", "a2"), ("m1", "m2")]  # (across, upwards)
_BINS = WholeNumber(1, 2000)


def coordinate(name: str, a: np.ndarray, m: np.ndarray) -> np.ndarray:
    """'a' or 'm' of all units, pooled; or that of one unit, such as 'a1' or 'm2'."""
    match = re.fullmatch(r"([am])([1-9]\d{0,5})?", str(name))
    if not match or int(match[2] or 1) > len(a):
        raise InputError(
            f"There is no coordinate {shown(name)}. Use 'a' or 'm', alone or with a unit from 1 to {len(a)}."
        )
    values = a if match[1] == "a" else m
    return values[int(match[2]) - 1] if match[2] else values


@dataclass(frozen=True, eq=False)
class Histogram(Drawable):
    """counts[i, j] walkers lay in bin i of coordinate x and bin j of y. Those outside are left out."""

    x: str
    y: str
    x_edges: np.ndarray = field(repr=False)
    y_edges: np.ndarray = field(repr=False)
    counts: np.ndarray = field(repr=False)

    @classmethod
    def empty(cls, x: str, y: str, bins: int | tuple[int, int], spans: tuple[Span, Span]) -> "Histogram":
        try:
            sizes = [_BINS.check("bins", size) for size in np.broadcast_to(bins, 2).tolist()]
            (x0, x1), (y0, y1) = ((REAL.check("span", end) for end in span) for span in spans)
        except InputError:
            raise
        except (TypeError, ValueError):
            raise InputError(
                "bins or spans has the wrong shape. Write bins=(40, 60), spans=((0, 1), (0, 4))."
            ) from None
        if x0 >= x1 or y0 >= y1:
            raise InputError(
                f"spans = {shown(spans)} has no width. Give each as (low, high), with low < high."
            )
        return cls(
            x, y, np.linspace(x0, x1, sizes[0] + 1), np.linspace(y0, y1, sizes[1] + 1), np.zeros(sizes, int)
        )

    def add(self, a: np.ndarray, m: np.ndarray) -> "Histogram":
        """Count these walkers too. `np.histogram2d` would search for each bin, and take twice as long."""
        x, y = np.broadcast_arrays(coordinate(self.x, a, m), coordinate(self.y, a, m))
        (i, x_inside), (j, y_inside) = _bin(x, self.x_edges), _bin(y, self.y_edges)
        cells = (i * self.counts.shape[1] + j)[x_inside & y_inside]
        self.counts[:] += np.bincount(cells, minlength=self.counts.size).reshape(self.counts.shape)
        return self

    @property
    def density(self) -> np.ndarray:
        """The probability density, which integrates to 1 over the bins."""
        return (
            self.counts / max(self.counts.sum(), 1) / np.outer(np.diff(self.x_edges), np.diff(self.y_edges))
        )

    def as_density(self) -> Density:
        return Density(self.x_edges, self.y_edges, self.density)

    def charts(self) -> list[Panel]:
        return [Chart("", self.x, self.y, density=self.as_density())]


def _bin(values: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    bins = len(edges) - 1
    index = ((values - edges[0]) * (bins / (edges[-1] - edges[0]))).clip(0, bins - 1).astype(int)
    return index, (values >= edges[0]) & (values <= edges[-1])


def covering_span(values: np.ndarray, margin: float = 0.0) -> Span:
    low, high = float(values.min()), float(values.max())
    room = max(margin * (high - low), 1e-9)
    return low - room, high + room
