"""Which units are linked."""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, check_limit, shown
from adaptsim.base.setting import WholeNumber

MAX_UNITS = 1024
TOPOLOGIES = ("chain", "ring", "grid", "all", "random")


@dataclass(frozen=True)
class Graph:
    """Links (i, j, weight) with i < j, between `units` units."""

    units: int
    links: tuple[tuple[int, int, float], ...] = field(repr=False)

    @classmethod
    def read(cls, source: Any) -> "Graph":
        """A graph from an adjacency matrix, or from the form that `to_dict` saves."""
        if isinstance(source, Graph):
            return source
        try:
            matrix = _from_links(source) if isinstance(source, dict) else np.asarray(source, dtype=float)
        except (TypeError, ValueError, KeyError):
            matrix = np.empty(0)
        if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1]:
            raise InputError(
                f"topology = {shown(source)} is neither a name nor a square matrix of numbers. "
                f"Use {', '.join(TOPOLOGIES)} or an adjacency matrix."
            )
        check_limit("The number of units", len(matrix), MAX_UNITS, "Use a smaller adjacency matrix.")
        for wrong, cause in (
            (~((matrix >= 0) & (matrix <= 1e6)), "is not a weight. Use numbers from 0 to 1e6"),
            (matrix != matrix.T, "differs from its mirror entry. Make the matrix symmetric"),
            (np.diag(matrix.diagonal() != 0), "links a unit to itself. Set the diagonal to 0"),
        ):
            if wrong.any():
                i, j = np.argwhere(wrong)[0]
                raise InputError(f"Entry [{i}, {j}] = {matrix[i, j]:g} of the adjacency matrix {cause}.")
        pairs = np.argwhere(np.triu(matrix)).tolist()
        return cls(len(matrix), tuple((i, j, float(matrix[i, j])) for i, j in pairs))

    def to_dict(self) -> dict[str, Any]:
        return {"units": self.units, "links": [list(link) for link in self.links]}

    @cached_property
    def arcs(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Every link in both directions: arrays of unit, neighbour and weight, sorted by unit."""
        i, j, weight = np.array(self.links, dtype=float).reshape(-1, 3).T
        unit, neighbour = np.concatenate([i, j]).astype(int), np.concatenate([j, i]).astype(int)
        order = np.argsort(unit, kind="stable")
        return unit[order], neighbour[order], np.tile(weight, 2)[order]

    @cached_property
    def degrees(self) -> np.ndarray:
        unit, _, weight = self.arcs
        return np.bincount(unit, weight, minlength=self.units).astype(float)

    @cached_property
    def eigenvalue_bound(self) -> float:
        """An upper bound on the Laplacian's eigenvalues that needs no matrix."""
        unit, neighbour, weight = self.arcs
        by_degree = (self.degrees[unit] + self.degrees[neighbour]).max(initial=0)
        return float(min(by_degree, self.units * weight.max(initial=0)))

    @cached_property
    def modes(self) -> tuple[np.ndarray, np.ndarray]:
        """The Laplacian's eigenvalues, ascending, and its eigenvectors as columns."""
        values, vectors = np.linalg.eigh(self.laplacian)
        return np.where(values > 1e-12 * values[-1], values, 0.0), vectors

    @cached_property
    def laplacian(self) -> np.ndarray:
        """The dense matrix L, with (L x)_i = sum over j of weight_ij (x_i - x_j)."""
        unit, neighbour, weight = self.arcs
        matrix = np.diag(self.degrees)
        matrix[unit, neighbour] = -weight
        return matrix

    @cached_property
    def _layers(self) -> list[tuple[Any, np.ndarray, np.ndarray]]:
        """The arcs in groups (first neighbours, second neighbours, ...) in which no unit repeats."""
        unit, neighbour, weight = self.arcs
        rank = np.arange(len(unit)) - np.searchsorted(unit, unit)
        layers = []
        for layer in (rank == place for place in range(rank.max(initial=-1) + 1)):
            if layer.sum() < self.units / 3:
                layers.append((unit[layer], neighbour[layer], weight[layer, None]))
            else:  # a full slice, padded with links of no weight, is faster than a scatter
                others, weights = np.arange(self.units), np.zeros((self.units, 1))
                others[unit[layer]], weights[unit[layer], 0] = neighbour[layer], weight[layer]
                layers.append((slice(None), others, weights))
        return layers

    def differences(self, x: np.ndarray) -> np.ndarray:
        """L x for x of shape (units, walkers), in a time proportional to the number of links."""
        if len(self.links) > 16 * self.units:
            return self.laplacian.astype(x.dtype) @ x
        total = x * self.degrees[:, None].astype(x.dtype)
        for units, neighbours, weights in self._layers:
            total[units] -= weights.astype(x.dtype) * x.take(neighbours, axis=0)
        return total


def _from_links(saved: dict[str, Any]) -> np.ndarray:
    units = WholeNumber(1, MAX_UNITS).check("units", saved["units"])
    index = WholeNumber(0, units - 1)
    matrix = np.zeros((units, units))
    for i, j, weight in saved["links"]:
        i, j = index.check("unit", i), index.check("unit", j)
        matrix[i, j] = matrix[j, i] = weight
    return matrix


def grid_columns(units: int) -> int:
    """The width of the most nearly square grid; its last row may be short."""
    return math.ceil(math.sqrt(units))


@lru_cache(maxsize=8)
def named_graph(topology: str, units: int, seed: int) -> Graph:
    pairs = {(i, i + 1) for i in range(units - 1)}
    if topology == "ring" and units > 2:
        pairs.add((0, units - 1))
    elif topology == "grid":
        columns = grid_columns(units)
        pairs = {(i, j) for i, j in pairs if j % columns} | {(i, i + columns) for i in range(units - columns)}
    elif topology == "all":
        pairs = set(combinations(range(units), 2))
    elif topology == "random":
        pairs = _random_pairs(units, seed)
    return Graph(units, tuple((i, j, 1.0) for i, j in sorted(pairs)))


def _random_pairs(units: int, seed: int) -> set[tuple[int, int]]:
    """A random tree, so that the graph is connected, filled up to four links a unit on average."""
    draw = np.random.PCG64(seed).random_raw  # raw bits are the same in every NumPy release
    pairs = {(int(draw()) % j, j) for j in range(1, units)}
    while len(pairs) < min(2 * units, units * (units - 1) // 2):
        i, j = sorted(int(bits) % units for bits in draw(2))
        if i != j:
            pairs.add((i, j))
    return pairs
