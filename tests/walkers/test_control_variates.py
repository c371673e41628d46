import numpy as np
import pytest
from support import pull

import adaptsim as ad
from adaptsim.experiments.steady import time_averages
from adaptsim.results.estimate import mean_of
from adaptsim.walkers.step.control_variates import Controls
from adaptsim.walkers.step.step_sums import StepSums, _KickSums


def subtract_controls(values, controls, of_kicks):
    return Controls(controls[:of_kicks], controls[of_kicks:]).subtracted_from(values)


@pytest.mark.parametrize(
    "model",
    [
        ad.Model(),
        ad.Model(s=5e4, walls="soft", beta=0.7),
        ad.Model(s=1e4, a0=0.3, coupling="activity", k=300),
        ad.Model(T=1e-9, coupling="methylation"),
    ],
)
def test_controls_have_no_mean_even_at_a_coarse_step_but_explain_much_of_the_noise(model):
    ensemble = ad.Ensemble(model, 4096, dt=0.01, seed=1)
    sums = ensemble.restart_sums(controls=True)
    ensemble.advance(4)
    area, controls = sums[0], sums[2 + StepSums.MOMENTS :]
    assert max(pull(mean_of(row), 0) for row in controls) < 4 < 20 < pull(mean_of(area), 0)
    assert subtract_controls(area[None], controls, len(controls)).var() < 0.75 * area.var()


def test_summing_controls_changes_neither_the_walkers_nor_their_heat():
    plain, counted = (ad.Ensemble(ad.Model(s=3000), 100, seed=2) for _ in range(2))
    assert len(counted.restart_sums(controls=True)) > 2
    for ensemble in (plain, counted):
        ensemble.advance(0.5)
    np.testing.assert_array_equal(counted.m, plain.m)
    np.testing.assert_allclose(counted.heat, plain.heat, atol=1e-12)


def test_the_fit_brings_in_no_bias_where_a_fit_to_the_same_walkers_would():
    """The rate is skewed and not linear in the controls. Its mean is 1."""
    crossed, same = [], []
    for controls in np.random.default_rng(3).normal(size=(1500, 2, 64)):
        rate = controls[0] ** 2 + controls[1]
        crossed.append(subtract_controls(rate[None], controls, 2)[0])
        same.append(np.linalg.lstsq(np.array([np.ones(64), *controls]).T, rate, rcond=None)[0][0])
    means = np.mean(crossed, axis=1)
    assert pull(mean_of(means), 1) < 4 < pull(mean_of(np.array(same)), 1)
    assert np.mean([mean_of(each).uncertainty ** 2 for each in crossed]) == pytest.approx(
        means.var(), rel=0.15
    )


def test_without_noise_there_is_nothing_to_take_away():
    rate = np.linspace(0, 1, 100)
    np.testing.assert_array_equal(subtract_controls(rate[None], np.zeros((2, 100)), 2)[0], rate)


def test_wrong_controls_cost_precision_but_leave_the_answer_right(monkeypatch):
    """Each walker is credited with the kicks of another, and with functions that suit no model."""
    model, settings = ad.Model(s=3000), {"walkers": 2048, "duration": 4, "seed": 1}
    exact, right = ad.solve(model), ad.simulate(model, **settings)
    add, functions = _KickSums.add, time_averages.state_functions

    def add_wrongly(sums, kick, variance, a, m):
        add(sums, kick[:, ::-1], variance, a, m)

    monkeypatch.setattr(_KickSums, "add", add_wrongly)
    monkeypatch.setattr(
        time_averages, "state_functions", lambda a, m: functions(np.cos(9 * m), np.sin(50 * a))
    )
    wrong = ad.simulate(model, **settings)
    for name in ("mean_a", "mean_m", "var_a", "dissipation"):
        assert max(pull(getattr(run, name), getattr(exact, name).value) for run in (right, wrong)) < 4, name
    assert wrong.dissipation.uncertainty > 3 * right.dissipation.uncertainty


def test_a_hundredth_of_the_variance_stays_but_nothing_of_a_transient():
    kicks, change = np.random.default_rng(0).normal(size=(2, 10_000))
    change += 1  # the walkers still drift
    rate = 3 * kicks + change
    (left,) = subtract_controls(rate[None], np.array([kicks, change]), of_kicks=1)
    assert left.var() == pytest.approx(rate.var() / 100, rel=0.01) and pull(mean_of(left), 0) < 4
