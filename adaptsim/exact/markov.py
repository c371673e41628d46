"""Where a walker that hops between states spends its time: the stationary distribution of a Markov process.

Both functions remove states one after another, and reroute the paths that led through them. The little that
is left is easy to solve, and the states are then put back in the reverse order.

The rate of leaving a state is always found by adding up its hops, never by subtracting (the idea of
Grassmann, Taksar and Heyman). So even a tiny probability behind a high barrier keeps its digits. The one
exception is the inversion within a row of a grid, which fails if walkers almost never leave that row.
"""

import numpy as np

_TINY = 1e-290  # keeps a divisor above 0


def stationary(rates: np.ndarray) -> np.ndarray:
    """The probability of each state, where rates[i, j] is the rate of i -> j. The diagonal is ignored."""
    rates = rates.astype(float)  # a copy
    size = len(rates)

    # Remove the last state: a hop into it now leads straight to where the walker would have gone next.
    exit_rates = np.ones(size)
    for state in range(size - 1, 0, -1):
        exit_rates[state] = max(rates[state, :state].sum(), _TINY)
        chances_of_next = rates[state, :state] / exit_rates[state]
        rates[:state, :state] += np.outer(rates[:state, state], chances_of_next)

    # Put each state back. Its weight is inflow / exit rate, since it must lose as much as it gains. That
    # division could overflow, so the other weights are multiplied by the exit rate instead.
    weights = np.zeros(size)
    weights[0] = 1
    for state in range(1, size):
        inflow = weights[:state] @ rates[:state, state]
        weights[:state] *= exit_rates[state]
        weights[state] = inflow
        weights /= weights.sum()
    return weights


def stationary_on_grid(right: np.ndarray, left: np.ndarray, up: np.ndarray, down: np.ndarray) -> np.ndarray:
    """The probabilities, of shape (rows, columns), for hops between the neighbouring nodes of a grid.

    right[j, i] and left[j, i] are the rates between columns i and i + 1 of row j; up[j, i] and down[j, i]
    those between rows j and j + 1. A whole row is removed at a time, from the top down.
    """
    rows = len(right)
    columns = up.shape[1]
    detours = np.zeros((columns, columns))  # [i, k]: the rate of leaving upwards at i, to come back at k
    lifts = []  # for each row: (the probabilities of the row below) @ lift = its own
    for row in range(rows - 1, 0, -1):
        within_row = _with_sideways_hops(detours, right[row], left[row])
        # lift[i, k] is the rate of hopping up at column i, times the time then spent at column k of this row.
        lift = _times_of_stay(within_row, down[row - 1])
        lift *= up[row - 1, :, None]
        lifts.append(lift)
        detours = lift * down[row - 1]  # a stay at k ends in a hop down at k
    bottom_row = stationary(_with_sideways_hops(detours, right[0], left[0]))
    return _stacked_rows(bottom_row, lifts[::-1])


def _with_sideways_hops(detours: np.ndarray, right: np.ndarray, left: np.ndarray) -> np.ndarray:
    """All the rates from one node of a row to another. This overwrites `detours`."""
    rates = detours
    _diagonal(rates[:-1, 1:])[:] += right  # [i, i + 1]
    _diagonal(rates[1:, :-1])[:] += left  # [i + 1, i]
    _diagonal(rates)[:] = 0  # coming back to the same node changes nothing
    return rates


def _times_of_stay(within_row: np.ndarray, down: np.ndarray) -> np.ndarray:
    """[i, k]: the mean time that a walker who enters a row at i spends at k, before it leaves downwards."""
    net_loss = -within_row
    _diagonal(net_loss)[:] = within_row.sum(axis=1) + down  # the rates of leaving each node
    # The times are the inverse of net_loss. In its transpose, the largest entry of each column is on the
    # diagonal, so that the inversion need not swap any rows.
    times = np.linalg.inv(net_loss.T).T
    return np.abs(times)  # only rounding can make a time negative


def _diagonal(square: np.ndarray) -> np.ndarray:
    """The entries [i, i], in such a way that writing to them changes the matrix."""
    return np.einsum("ii->i", square)


def _stacked_rows(bottom_row: np.ndarray, lifts: list[np.ndarray]) -> np.ndarray:
    """Put the rows back. Their totals can differ by more than a float holds, so those are kept as logs."""
    shapes = [bottom_row]  # each adds up to 1
    log_totals = [0.0]
    for lift in lifts:
        row = shapes[-1] @ lift
        growth = max(row.sum(), _TINY)
        shapes.append(row / growth)
        log_totals.append(log_totals[-1] + np.log(growth))
    totals = np.exp(np.array(log_totals) - max(log_totals))
    shares = totals / totals.sum()
    return np.array(shapes) * shares[:, None]
