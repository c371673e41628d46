"""Which units are linked, and how strongly: the named topologies, and graphs from an adjacency matrix.

A unit is one receptor, and a link is a spring between two units. A topology is a pattern of links, such as a
ring. An adjacency matrix has the weight of the link between units i and j at [i, j], and 0 for no link.

If x holds a value for each unit, the links pull on it with a force proportional to -L x. Here L is the
graph's Laplacian, the matrix with

    (L x)_i = sum over the neighbours j of weight_ij (x_i - x_j)

Its eigenvectors, or *modes*, are the patterns in which the units can move, and each eigenvalue is that mode's
stiffness. A pair has two: moving together, with the eigenvalue 0, and in opposition, with 2.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from adaptsim.base.checks import InputError, check_limit, shown
from adaptsim.base.documents import Document
from adaptsim.base.setting import WholeNumber

MAX_UNITS = 1024
TOPOLOGIES = ("chain", "ring", "grid", "all", "random")

_LARGEST_WEIGHT = 1e6
_ROUNDING = 1e-12  # of the largest eigenvalue: a smaller one is 0, but for rounding
_RANDOM_LINKS_PER_UNIT = 2  # each link has two ends, so a unit has four neighbours on average, as in a grid

# These choose the faster of two ways to the same sum.
_DENSE_LINKS_PER_UNIT = 16  # with more, one product with the whole matrix beats going through the links
_SPARSE_LAYER = 3  # a layer with fewer than one unit in this many picks its units out; a fuller one is padded

Pair = tuple[int, int]  # two units, the lower number first
# A pair and its weight. There can be half a million, and a NamedTuple would take four times as long.
Link = tuple[int, int, float]


class Arcs(NamedTuple):
    """Links that have a direction, as three arrays of equal length."""

    unit: np.ndarray
    neighbour: np.ndarray
    weight: np.ndarray


class Modes(NamedTuple):
    """The Laplacian's eigenvalues, ascending, and its eigenvectors as columns."""

    eigenvalues: np.ndarray
    eigenvectors: np.ndarray


class _Layer(NamedTuple):
    """Arcs among which no unit repeats, so that NumPy can apply them all at once."""

    units: np.ndarray | slice
    neighbours: np.ndarray
    weights: np.ndarray  # a column, to multiply a row of walkers


@dataclass(frozen=True)
class Graph:
    """Links (i, j, weight) with i < j, between `units` units."""

    units: int
    links: tuple[Link, ...] = field(repr=False)

    @classmethod
    def read(cls, source: object) -> "Graph":
        """A graph from what a user gave: an adjacency matrix, or the form that `to_dict` saves."""
        if isinstance(source, Graph):
            return source
        matrix = _square_matrix(source)
        check_limit("The number of units", len(matrix), MAX_UNITS, "Use a smaller adjacency matrix.")
        _check_entries(matrix)
        pairs = np.argwhere(np.triu(matrix)).tolist()
        return cls(len(matrix), tuple((i, j, float(matrix[i, j])) for i, j in pairs))

    def to_dict(self) -> Document:
        return {"units": self.units, "links": [list(link) for link in self.links]}

    @cached_property
    def arcs(self) -> Arcs:
        """Every link in both directions, sorted by unit."""
        table = np.array(self.links, dtype=float).reshape(-1, 3)  # three columns, even if there are no links
        i, j, weight = table.T
        unit = np.concatenate([i, j]).astype(int)
        neighbour = np.concatenate([j, i]).astype(int)
        weight = np.concatenate([weight, weight])
        order = np.argsort(unit, kind="stable")
        return Arcs(unit[order], neighbour[order], weight[order])

    @cached_property
    def degrees(self) -> np.ndarray:
        """The total weight of each unit's links."""
        return np.bincount(self.arcs.unit, self.arcs.weight, minlength=self.units).astype(float)

    @cached_property
    def laplacian(self) -> np.ndarray:
        """L, as a whole matrix."""
        matrix = np.diag(self.degrees)
        matrix[self.arcs.unit, self.arcs.neighbour] = -self.arcs.weight
        return matrix

    @cached_property
    def modes(self) -> Modes:
        values, vectors = np.linalg.eigh(self.laplacian)
        values = np.where(values > _ROUNDING * values[-1], values, 0.0)
        return Modes(values, vectors)

    @cached_property
    def eigenvalue_bound(self) -> float:
        """An upper bound on the eigenvalues that needs no matrix.

        No eigenvalue exceeds the largest sum of the degrees at the two ends of a link. Nor does any exceed
        that of a graph in which every pair has the heaviest link.
        """
        arcs = self.arcs
        by_degrees = (self.degrees[arcs.unit] + self.degrees[arcs.neighbour]).max(initial=0)
        if_all_were_linked = self.units * arcs.weight.max(initial=0)
        return float(min(by_degrees, if_all_were_linked))

    def differences(self, x: np.ndarray) -> np.ndarray:
        """L x, in a time proportional to the number of links.

        x has a row for each unit, and a column for each walker (an independent copy of all the units).
        """
        if len(self.links) > _DENSE_LINKS_PER_UNIT * self.units:
            return self.laplacian.astype(x.dtype) @ x
        total = x * self.degrees[:, None].astype(x.dtype)
        for layer in self._layers:
            total[layer.units] -= layer.weights.astype(x.dtype) * x.take(layer.neighbours, axis=0)
        return total

    @cached_property
    def _layers(self) -> list[_Layer]:
        """The first arc of each unit, then the second of each unit that has one, and so on."""
        unit = self.arcs.unit
        first_arc_of_unit = np.searchsorted(unit, unit)
        rank = np.arange(len(unit)) - first_arc_of_unit  # 0 for a unit's first arc, 1 for its second, ...
        most_arcs = rank.max(initial=-1) + 1
        return [self._layer(rank == each) for each in range(most_arcs)]

    def _layer(self, chosen: np.ndarray) -> _Layer:
        units = self.arcs.unit[chosen]
        neighbours = self.arcs.neighbour[chosen]
        weights = self.arcs.weight[chosen, None]
        if len(units) < self.units / _SPARSE_LAYER:
            return _Layer(units, neighbours, weights)
        # Each of the other units gets an arc to itself, of no weight.
        padded_neighbours = np.arange(self.units)
        padded_neighbours[units] = neighbours
        padded_weights = np.zeros((self.units, 1))
        padded_weights[units] = weights
        return _Layer(slice(None), padded_neighbours, padded_weights)


# A graph that a user gives.


def _square_matrix(source: object) -> np.ndarray:
    try:
        matrix = _saved_matrix(source) if isinstance(source, dict) else np.asarray(source, dtype=float)
    except (TypeError, ValueError, KeyError):
        matrix = np.empty(0)  # which is refused below
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if not is_square or matrix.size == 0:
        raise InputError(
            f"topology = {shown(source)} is neither a name nor a square matrix of numbers. "
            f"Use {', '.join(TOPOLOGIES)} or an adjacency matrix."
        )
    return matrix


def _saved_matrix(saved: Document) -> np.ndarray:
    units = WholeNumber(1, MAX_UNITS).check("units", saved["units"])
    index = WholeNumber(0, units - 1)
    matrix = np.zeros((units, units))
    for one, other, weight in saved["links"]:
        i = index.check("unit", one)
        j = index.check("unit", other)
        matrix[i, j] = weight
        matrix[j, i] = weight
    return matrix


def _check_entries(matrix: np.ndarray) -> None:
    def refuse(is_wrong: np.ndarray, cause: str) -> None:
        if is_wrong.any():
            i, j = np.argwhere(is_wrong)[0]
            raise InputError(f"Entry [{i}, {j}] = {matrix[i, j]:g} of the adjacency matrix {cause}.")

    is_weight = (matrix >= 0) & (matrix <= _LARGEST_WEIGHT)  # NaN is neither
    refuse(~is_weight, "is not a weight. Use numbers from 0 to 1e6")
    refuse(matrix != matrix.T, "differs from its mirror entry. Make the matrix symmetric")
    refuse(np.diag(matrix.diagonal() != 0), "links a unit to itself. Set the diagonal to 0")


# The named topologies.


@lru_cache(maxsize=8)
def named_graph(topology: str, units: int, seed: int) -> Graph:
    """One of the TOPOLOGIES, with links of weight 1. Only "random" uses the seed."""
    if topology == "ring" and units > 2:
        pairs = _chain_pairs(units) | {(0, units - 1)}
    elif topology == "grid":
        pairs = _grid_pairs(units)
    elif topology == "all":
        pairs = set(combinations(range(units), 2))
    elif topology == "random":
        pairs = _random_pairs(units, seed)
    else:
        pairs = _chain_pairs(units)
    return Graph(units, tuple((i, j, 1.0) for i, j in sorted(pairs)))


def _chain_pairs(units: int) -> set[Pair]:
    return {(i, i + 1) for i in range(units - 1)}


def grid_columns(units: int) -> int:
    """The width of the most nearly square grid; its last row may be short."""
    return math.ceil(math.sqrt(units))


def _grid_pairs(units: int) -> set[Pair]:
    """The units are numbered row by row."""
    columns = grid_columns(units)
    along_rows = {(i, j) for i, j in _chain_pairs(units) if j % columns != 0}
    along_columns = {(i, i + columns) for i in range(units - columns)}
    return along_rows | along_columns


def _random_pairs(units: int, seed: int) -> set[Pair]:
    """A random tree, so that the graph is connected, filled up with further random links."""
    draw = np.random.PCG64(seed).random_raw  # raw bits are the same in every NumPy release
    pairs = {(int(draw()) % j, j) for j in range(1, units)}  # each unit joins one of those before it
    possible = units * (units - 1) // 2
    wanted = min(_RANDOM_LINKS_PER_UNIT * units, possible)
    while len(pairs) < wanted:
        i = int(draw()) % units
        j = int(draw()) % units
        if i != j:
            pairs.add((min(i, j), max(i, j)))
    return pairs
