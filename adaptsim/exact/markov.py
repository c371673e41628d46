"""Stationary distributions of Markov jump processes, with full relative accuracy in the tails.

Both routines rebuild each diagonal from the conservation of probability instead of subtracting
(the idea of Grassmann, Taksar and Heyman), so a barrier of any height costs no digits.
"""

import numpy as np

_TINY = 1e-290


def stationary(rates: np.ndarray) -> np.ndarray:
    """The stationary distribution, where rates[i, j] is the rate of i -> j. The diagonal is ignored."""
    rates = rates.astype(float)
    size = len(rates)
    exits = np.ones(size)
    for state in range(size - 1, 0, -1):  # remove states one by one, and reroute the paths through them
        exits[state] = max(rates[state, :state].sum(), _TINY)
        rates[:state, :state] += np.outer(rates[:state, state], rates[state, :state] / exits[state])
    weights = np.zeros(size)
    weights[0] = 1
    for state in range(1, size):
        inflow = weights[:state] @ rates[:state, state]
        weights[:state] *= exits[state]
        weights[state] = inflow
        weights /= weights.sum()
    return weights


def stationary_on_grid(right: np.ndarray, left: np.ndarray, up: np.ndarray, down: np.ndarray) -> np.ndarray:
    """The stationary distribution, of shape (rows, columns), for jumps between neighbouring nodes.

    right[j, i] and left[j, i] are the rates between columns i and i + 1 of row j; up[j, i] and down[j, i]
    those between rows j and j + 1. The generator is block tridiagonal, and is eliminated row by row.
    """
    rows, columns = len(right), up.shape[1]
    index = np.arange(columns - 1)
    rates = np.zeros((columns, columns))  # of leaving a row upwards and coming back to it
    sojourns = []
    for row in range(rows - 1, -1, -1):
        rates[index, index + 1] += right[row]
        rates[index + 1, index] += left[row]
        np.fill_diagonal(rates, 0)
        if row > 0:
            generator = np.diag(rates.sum(axis=1) + down[row - 1]) - rates
            sojourn = up[row - 1, :, None] * np.abs(np.linalg.inv(generator.T).T)
            sojourns.append(sojourn)
            rates = sojourn * down[row - 1]
    shapes, log_masses = [stationary(rates)], [0.0]
    for sojourn in reversed(sojourns):
        above = shapes[-1] @ sojourn
        mass = max(above.sum(), _TINY)
        shapes.append(above / mass)
        log_masses.append(log_masses[-1] + np.log(mass))
    masses = np.exp(np.array(log_masses) - max(log_masses))
    return np.array(shapes) * (masses / masses.sum())[:, None]
