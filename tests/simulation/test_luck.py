import numpy as np
import pytest
from support import pull

import adaptsim as ad
from adaptsim.results import mean_of
from adaptsim.simulation.ensemble import fresh_sums
from adaptsim.simulation.luck import without_luck


@pytest.mark.parametrize(
    "model",
    [
        ad.Model(),
        ad.Model(s=5e4, walls="soft", beta=0.7),
        ad.Model(s=1e4, a0=0.3, coupling="activity", k=300),
        ad.Model(T=1e-9, coupling="methylation"),
    ],
)
def test_luck_has_no_mean_even_at_a_coarse_step_but_explains_much_of_the_noise(model):
    ensemble = ad.Ensemble(model, 4096, dt=0.01, seed=1)
    sums = fresh_sums(ensemble)
    ensemble.advance(4)
    area, luck = sums[0], sums[2:]
    assert max(pull(mean_of(row), 0) for row in luck) < 4 < 20 < pull(mean_of(area), 0)
    assert without_luck(area.copy(), luck).var() < 0.75 * area.var()


def test_counting_luck_changes_neither_the_walkers_nor_their_heat():
    plain, counted = (ad.Ensemble(ad.Model(s=3000), 100, seed=2) for _ in range(2))
    assert len(fresh_sums(counted)) == 4
    for ensemble in (plain, counted):
        ensemble.advance(0.5)
    np.testing.assert_array_equal(counted.m, plain.m)
    np.testing.assert_allclose(counted.heat, plain.heat, atol=1e-12)


def test_the_fit_brings_in_no_bias_where_a_fit_to_the_same_walkers_would():
    """The rate is skewed and not linear in the luck. Its mean is 1."""
    crossed, same = [], []
    for luck in np.random.default_rng(3).normal(size=(1500, 2, 64)):
        rate = luck[0] ** 2 + luck[1]
        crossed.append(without_luck(rate.copy(), luck))
        same.append(np.linalg.lstsq(np.array([np.ones(64), *luck]).T, rate, rcond=None)[0][0])
    means = np.mean(crossed, axis=1)
    assert pull(mean_of(means), 1) < 4 < pull(mean_of(np.array(same)), 1)
    assert np.mean([mean_of(each).uncertainty ** 2 for each in crossed]) == pytest.approx(
        means.var(), rel=0.15
    )


def test_without_noise_there_is_no_luck_to_take_away():
    rate = np.linspace(0, 1, 100)
    np.testing.assert_array_equal(without_luck(rate.copy(), np.zeros((2, 100))), rate)
