import math

import numpy as np
import pytest

from adaptsim.walkers.step.noise import NOISES, Noise, quantiles


def test_the_noise_table_has_gaussian_moments():
    table = quantiles("normal")
    moments = [np.mean(table**power) for power in (1, 2, 3, 4, 6)]
    np.testing.assert_allclose(moments, [0, 1, 0, 3, 15], rtol=4e-3, atol=1e-12)
    assert table.max() == pytest.approx(4.325, abs=1e-3)
    assert np.mean(quantiles("exponential") ** 2) == pytest.approx(2, rel=1e-3)


def test_looked_up_noise_is_uncorrelated_in_time_and_between_units_and_walkers():
    supply = Noise(np.random.default_rng(4), "table").supply("normal", 1, float)
    draws = np.array([supply.like(np.empty((2, 50))) for _ in range(20000)])
    for x, y in ((draws[1:], draws[:-1]), (draws[:, 0], draws[:, 1])):
        assert abs(np.mean(x * y)) < 4 / math.sqrt(x.size)
    assert draws.sum(axis=2).var() / 50 == pytest.approx(1, abs=0.07)


@pytest.mark.parametrize("source", NOISES)
def test_draws_have_the_shape_type_and_scale_that_were_asked_for(source):
    supply = Noise(np.random.default_rng(5), source).supply("normal", 0.2, np.float32)
    draws = np.array([supply.like(np.empty((3, 1001), np.float32)) for _ in range(70)])
    assert (draws.shape, draws.dtype) == ((70, 3, 1001), np.float32)
    assert draws.std() == pytest.approx(0.2, rel=0.01)


@pytest.mark.parametrize("source", NOISES)
def test_picked_walkers_get_fresh_numbers_from_the_whole_distribution(source):
    supply, picked = (
        Noise(np.random.default_rng(6), source).supply("exponential", 3, float),
        np.array([0, 39]),
    )
    draws = np.array([supply.under(supply.ceilings(40), picked) for _ in range(20000)]) / 3
    error = 4 / math.sqrt(len(draws))
    np.testing.assert_allclose(draws.mean(axis=0), 1, atol=error)
    np.testing.assert_allclose((draws[1:] * draws[:-1]).mean(axis=0), 1, atol=3 * error)
    ceilings = supply.ceilings(70_000)  # more than the table holds
    assert (supply.under(ceilings, np.arange(70_000)) <= ceilings).all()
