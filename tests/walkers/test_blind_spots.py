"""The forecasts of the ladder, against closed forms and against walkers."""

import math

import numpy as np
import pytest
from support import any_array, any_model

import adaptsim as ad
from adaptsim.model.landscape import View, landscape
from adaptsim.walkers.forecast.blind_spots import CLOSE_START, ROUGH_START, Sampling, blind_spots
from adaptsim.walkers.forecast.ladder import ladder
from adaptsim.walkers.forecast.relaxation import are_stranded, relaxation_time
from adaptsim.walkers.forecast.views import views_of

COLD = ad.Model(T=1e-5, omega_a=5000)  # m is then a noisy spring, with the rate omega_m g = 2.5


def test_on_the_ladder_of_a_spring_the_mean_relaxes_at_its_rate():
    rungs = ladder(COLD, View())
    offset = rungs.m - rungs.probability @ rungs.m
    assert np.abs(rungs.probability @ rungs.generator).max() < 1e-9  # the probabilities are stationary
    left = rungs.probability @ (offset * (rungs.waiting(0.4) @ offset)) / (rungs.probability @ offset**2)
    assert left == pytest.approx(math.exp(-1), rel=0.08)


@pytest.mark.parametrize(("duration", "samples"), [(1e-3, 1), (100, 100 * 2.5 / 2)])
def test_the_noise_of_a_spring_is_that_of_its_independent_samples(duration, samples):
    spots = blind_spots(COLD, Sampling(10_000, CLOSE_START, 1.2, duration))
    variance = ad.theory.covariance(COLD)[1, 1]
    assert spots["mean_m"].plain.noise == pytest.approx(math.sqrt(variance / samples / 10_000), rel=0.05)
    assert duration < 1 or spots["mean_m"].controlled.noise < 0.02 * spots["mean_m"].plain.noise


@pytest.mark.parametrize("duration", [0.3, 3])
def test_the_forecast_noise_of_a_slow_heat_is_that_of_walkers(duration):
    """Far from a0, the heat of a walker is mostly the area under the way that its m has gone."""
    model = ad.Model(s=1e7, omega_a=500, omega_m=2, T=0.002, T_m=0.04)
    walkers = ad.Ensemble(model, 4096, seed=1)
    walkers.advance(1)
    areas = walkers.restart_sums(controls=False)
    walkers.advance(duration)
    forecast = blind_spots(model, Sampling(4096, CLOSE_START, 1, duration))["dissipation"].plain.noise
    assert 0.55 < forecast / (areas[0].std() / duration / 64) < 1.2


def test_a_state_that_no_walker_reaches_counts_with_what_it_holds():
    model = ad.Model(s=230, a0=0.84, beta=0.36, T=0.012, hill=4)
    exact = ad.solve(model)
    tail = exact.m > 2.9
    held = (exact.P * exact.cell_area).sum(axis=0)[tail] @ (exact.m[tail] - exact.mean_m.value) ** 2
    few, many = (blind_spots(model, Sampling(n, CLOSE_START, 3, 1))["var_m"].plain.rare for n in (256, 10**8))
    assert held < few < 10 * held and many < held / 20


def test_a_longer_burn_in_leaves_less_of_the_start():
    left = [
        blind_spots(COLD, Sampling(1000, ROUGH_START, time, 0.1))["mean_m"].plain.start for time in (0, 1.2)
    ]
    assert left[1] / left[0] == pytest.approx(math.exp(-3), rel=0.7)


def test_forecasts_are_finite_over_the_whole_range():
    rng = np.random.default_rng(1)
    extremes = [{"T": 1e-12}, {"T": 100}, {"s": 0}, {"s": 1e300}, {"m0": 1000}, {"m0": 0.01}, {"hill": 50}]
    extremes += [{"beta": 0}, {"omega_m": 1e9}, {"omega_m": 1e-6}, {"T_m": 1e-12}, {"a0": 1e-9}]
    for index in range(6 * len(extremes)):
        model = (any_model if index % 5 else any_array)(rng).replace(**extremes[index % len(extremes)])
        for walkers, duration in ((2, 1e-12), (10**6, 1e12), (256, 1)):
            spots = blind_spots(model, Sampling(walkers, ROUGH_START, duration, duration))
            assert np.isfinite(list(spots.values())).all(), model


def test_linked_activities_part_only_as_far_as_their_walls_let_them():
    """At s = 1000 the upper wall is 0.55 above m*, so one m cannot fall further than the other can rise."""
    model = ad.Model(s=1000, coupling="activity", k=2000)
    walkers = ad.Ensemble(model, 2048, dt=0.02, seed=1)
    walkers.advance(4 * relaxation_time(model))
    apart = landscape(model, *views_of(model)[-1])
    assert apart.spread(apart.m) == pytest.approx(walkers.m.std(), rel=0.15)


def test_walkers_in_their_steady_state_are_never_taken_for_stranded():
    rng = np.random.default_rng(2)
    for _ in range(12):
        model = any_model(rng)
        exact = ad.solve(model, resolution=0.5)
        m = rng.choice(exact.m, (1, 100_000), p=(exact.P * exact.cell_area).sum(axis=0))
        assert not are_stranded(model, m)
    m = np.full((1, 1000), ad.theory.m_star(ad.Model()))
    m[0, :10] = 3.9
    assert are_stranded(ad.Model(), m)
