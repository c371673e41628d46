"""Walkers in groups. The groups are independent, so the scatter of their means gives an uncertainty.

A *walker* is one simulated copy of the model, and a *kick* is the random part of one of its time steps.
"""

import numpy as np


def group_means(values: np.ndarray, groups: int, paired: bool = False) -> np.ndarray:
    """The means of `values` [..., walker] in groups of nearly equal size, as [..., group].

    If `paired`, walkers 0 and 1 get opposite kicks, as do 2 and 3, and so on. The two of a pair are not
    independent, and so must stay in one group.
    """
    edges = np.linspace(0, values.shape[-1], groups + 1).astype(int)
    if paired:
        edges[:-1] -= edges[:-1] % 2  # every group begins at an even walker
    sums = np.add.reduceat(values, edges[:-1], axis=-1)  # the sum from each edge up to the next
    return sums / np.diff(edges)


def standard_error(values: np.ndarray) -> np.ndarray:
    """The standard error of the mean over the last axis, which is that of the groups."""
    return values.std(axis=-1, ddof=1) / np.sqrt(values.shape[-1])
