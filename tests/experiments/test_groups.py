import numpy as np

from adaptsim.experiments.groups import group_means


def test_groups_keep_pairs_together_so_that_opposite_kicks_cancel():
    opposite = np.tile([1.0, -1.0], 51) * np.repeat(np.arange(1, 52), 2)
    assert not group_means(opposite, 7, paired=True).any() and group_means(opposite, 7).any()
