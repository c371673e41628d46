"""The equations of an implicit step along a line of cells, solved by halving the line again and again.

Each cell trades probability (its *mass*) with its two neighbours. With f and b the rates of the hops forwards
and backwards, times the length of the step, the mass x after the step obeys

    (staying[i] + f[i] + b[i-1]) x[i] = mass[i] + f[i-1] x[i-1] + b[i] x[i+1]

where `staying` is 1 at first. Every second cell is removed, and whatever hopped into it is sent straight on
to where it would have gone next. That leaves the same equations for half as many cells. (This is called
cyclic reduction, and markov.py uses the same idea.) Nothing is ever subtracted, and so no digits are lost.

Arrays are indexed [cell, line], for many lines at once. f[i] and b[i] belong to the link from cell i to i +
1.
"""

import numpy as np

_KEPT = slice(0, None, 2)
_REMOVED = slice(1, None, 2)  # also the links to the right of the removed cells; _KEPT, those to their left


def balanced(mass: np.ndarray, forward: np.ndarray, backward: np.ndarray, staying: np.ndarray) -> np.ndarray:
    """x of the equations above."""
    cells = len(mass)
    if cells <= 2:
        return _of_two_cells(mass, forward[0], backward[0], staying)
    if cells % 2 == 0:  # a further cell, linked to nothing, gives every removed one two neighbours
        longer = balanced(_and(mass, 0), _and(forward, 0), _and(backward, 0), _and(staying, 1))
        return longer[:-1]

    # What is in a removed cell goes left, goes right, or stays, in these shares.
    total = staying[_REMOVED] + backward[_KEPT] + forward[_REMOVED]
    goes_left = backward[_KEPT] / total
    goes_right = forward[_REMOVED] / total
    stays = staying[_REMOVED] / total
    from_left = forward[_KEPT]
    from_right = backward[_REMOVED]

    kept_mass = _added(mass[_KEPT], mass[_REMOVED] * goes_left, mass[_REMOVED] * goes_right)
    kept_staying = _added(staying[_KEPT], from_left * stays, from_right * stays)
    kept = balanced(kept_mass, from_left * goes_right, from_right * goes_left, kept_staying)

    # Put the removed cells back, each from its own equation.
    x = np.empty(mass.shape)
    x[_KEPT] = kept
    x[_REMOVED] = (mass[_REMOVED] + from_left * kept[:-1] + from_right * kept[1:]) / total
    return x


def _of_two_cells(mass: np.ndarray, f: np.ndarray, b: np.ndarray, staying: np.ndarray) -> np.ndarray:
    determinant = staying[0] * staying[1] + staying[0] * b + staying[1] * f
    both = mass[0] + mass[1]
    return np.array([mass[0] * staying[1] + both * b, mass[1] * staying[0] + both * f]) / determinant


def _added(of_kept: np.ndarray, to_the_left: np.ndarray, to_the_right: np.ndarray) -> np.ndarray:
    """Each removed cell gives something to the kept cell on either side of it."""
    total = of_kept.copy()
    total[:-1] += to_the_left
    total[1:] += to_the_right
    return total


def _and(rows: np.ndarray, value: float) -> np.ndarray:
    """With one more row, of this value."""
    return np.vstack([rows, np.full(rows.shape[1], value)])
