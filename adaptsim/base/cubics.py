"""Reading a table between its nodes, from cubics through the four nearest. The nodes need not be even."""

import numpy as np

POINTS = 4  # nodes, which is as many as determine a cubic


def cubic_weights(nodes: np.ndarray, first: np.ndarray, wanted: np.ndarray) -> list[np.ndarray]:
    """For each wanted place, the weights of the four nodes from the index `first` on.

    This is Lagrange's formula: a node's weight is the cubic that is 1 there, and 0 at the other three.
    """
    places = [nodes[first + offset] for offset in range(POINTS)]
    weights = []
    for offset, own in enumerate(places):
        weight = np.ones(len(wanted))
        for other in places[:offset] + places[offset + 1 :]:
            weight *= (wanted - other) / (own - other)
        weights.append(weight)
    return weights


def on_plane(
    x_nodes: np.ndarray, y_nodes: np.ndarray, table: np.ndarray, x: np.ndarray, y: np.ndarray
) -> np.ndarray:
    """The values at the points (x, y), for a table indexed [x, y]. Beyond its edges it is constant."""
    first_x, weights_x = _nearest(x_nodes, x)
    first_y, weights_y = _nearest(y_nodes, y)
    in_one_row = table.ravel()  # where one index finds an entry, which is faster than two
    corner = first_x * len(y_nodes) + first_y
    total = np.zeros(len(x))
    for offset_x, weight_x in enumerate(weights_x):
        along_y = np.zeros(len(x))
        for offset_y, weight_y in enumerate(weights_y):
            along_y += weight_y * in_one_row[corner + (offset_x * len(y_nodes) + offset_y)]
        total += weight_x * along_y
    return total


def _nearest(nodes: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """The first of the four nearest nodes, and their weights."""
    inside = wanted.clip(nodes[0], nodes[-1])
    centred = np.searchsorted(nodes, inside) - POINTS // 2
    first = centred.clip(0, len(nodes) - POINTS)
    return first, cubic_weights(nodes, first, inside)
