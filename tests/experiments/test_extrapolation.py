import numpy as np
import pytest

import adaptsim as ad
from adaptsim.experiments.extrapolation import RATIO, combine, step_uncertainty


def test_a_bias_of_the_order_found_at_a_wall_is_removed_whole():
    fine, coarse = (ad.Estimate(2 - 5 * dt**1.5, 0) for dt in (0.01, RATIO * 0.01))
    assert combine(fine, coarse)[0] == pytest.approx(2, abs=1e-12)


def test_a_coarse_run_in_the_corner_is_extrapolated_to_the_exact_value():
    """Its shorter step of 0.005 alone is 2% low."""
    run = ad.simulate(ad.Model(s=5e4), dt=0.02, walkers=8192, duration=30, seed=1)
    assert run.dissipation.value == pytest.approx(0.0124846, rel=0.008)


@pytest.mark.parametrize("order", [1.25, 1.5, 2])
def test_the_uncertainty_of_the_step_covers_other_orders_within_four_times_itself(order):
    fine, coarse = (ad.Estimate(1 - 0.002 * ratio**order, 0) for ratio in (1, RATIO))
    best, _, step = combine(fine, coarse)
    assert abs(best - 1) < 4 * step and 0 < step < abs(best - fine.value)


def test_the_share_in_doubt_runs_from_30_to_130_percent():
    corrections = np.array([1e-9, 1 / 12, 0.5])
    assert step_uncertainty(1 - corrections, 1.0) / corrections == pytest.approx([0.3, 1.3, 1.3])


def test_the_sampling_error_is_the_scatter_of_the_extrapolated_values():
    pairs = np.random.default_rng(1).normal(1, [0.01, 0.04], (4000, 2))
    best, sampling, _ = np.transpose([combine(ad.Estimate(x, 0.01), ad.Estimate(y, 0.04)) for x, y in pairs])
    assert best.std() == pytest.approx(sampling[0], rel=0.04)
