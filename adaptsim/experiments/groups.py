"""Walkers in groups. The groups are independent, so the scatter of their means gives an uncertainty."""

import numpy as np


def group_means(values: np.ndarray, groups: int, paired: bool = False) -> np.ndarray:
    """The means of `values` [..., walker] in groups of nearly equal size, as [..., group].

    `paired` neighbours get opposite kicks. They are not independent, and so must stay in one group.
    """
    edges = np.linspace(0, values.shape[-1], groups + 1).astype(int)
    if paired:
        edges[:-1] -= edges[:-1] % 2
    sums = np.add.reduceat(values, edges[:-1], axis=-1)
    return sums / np.diff(edges)


def standard_error(values: np.ndarray) -> np.ndarray:
    """Of the mean over the last axis, which is that of the groups."""
    return values.std(axis=-1, ddof=1) / np.sqrt(values.shape[-1])
