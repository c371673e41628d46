import math

import numpy as np
import plain
import pytest

import adaptsim as ad
from adaptsim.model.graph import named_graph
from adaptsim.results.estimate import mean_of
from adaptsim.walkers.forecast.step_size import working_type
from adaptsim.walkers.step.linear_step import DenseStep, LinearEquation, SparseStep


def largest_difference(model, misprinted=False):
    """Between the fast and the plain stepper, in standard errors, on a transient into the corner."""
    start = np.linspace(0.15, 0.3, model.units)[:, None], np.linspace(3.85, 3.7, model.units)[:, None]
    a, m = (np.repeat(x, 500, axis=1) for x in start)
    slow = plain.run(model, a, m, 0.15, 1e-4, np.random.default_rng(1), misprinted)
    fast = ad.Ensemble(model, 4000, seed=1, start=start)
    fast.advance(0.15)

    def observables(a, m, heat_a, heat_m):
        return [a[0], m[0], m[-1], a[0] * a[-1], (m[0] - 3.8) * (m[-1] - 3.8), heat_a, heat_m]

    pairs = zip(observables(*slow), observables(fast.a, fast.m, fast.heat_a, fast.heat_m), strict=True)
    means = [(mean_of(x), mean_of(y)) for x, y in pairs]
    return max(abs(x.value - y.value) / math.hypot(x.uncertainty, y.uncertainty) for x, y in means)


@pytest.mark.parametrize("beta", [1, 0.4])
@pytest.mark.parametrize("walls", ["reflect", "soft"])
@pytest.mark.parametrize(
    "units", [{}, {"coupling": "activity"}, {"coupling": "methylation", "units": 3, "k": 300}]
)
def test_the_fast_stepper_agrees_with_the_plain_equations(units, walls, beta):
    assert largest_difference(ad.Model(s=2e4, walls=walls, sigma=0.03, beta=beta, T_m=0.015, **units)) < 4


def test_the_misprinted_sign_does_not():
    assert largest_difference(ad.Model(s=2e4, coupling="activity"), misprinted=True) > 20


@pytest.mark.parametrize(
    "model", [ad.Model(T=0), ad.Model(T=0, beta=0.1), ad.Model(T=0, s=1e4, walls="soft")]
)
@pytest.mark.thorough_after(cases=1)
def test_zero_temperature_is_the_deterministic_flow(model):
    a, m, heat_a, heat_m = plain.run(
        model, np.array([[0.9]]), np.array([[3.6]]), 0.4, 5e-5, np.random.default_rng(0)
    )
    ensemble = ad.Ensemble(model, 2, dt=1e-3, start=(0.9, 3.6))
    ensemble.advance(0.4)
    np.testing.assert_allclose([ensemble.a[0], ensemble.m[0]], np.repeat([a[0], m[0]], 2, axis=1), atol=2e-4)
    np.testing.assert_allclose(ensemble.heat, heat_a[0] + heat_m[0], rtol=3e-3)


def test_the_flow_converges_with_second_order():
    def end(dt):
        ensemble = ad.Ensemble(ad.Model(T=0, beta=0.7), 1, dt=dt, start=(0.9, 0.5))
        ensemble.advance(0.4)
        return ensemble.m.item()

    steps = [0.008, 0.004, 0.002]
    order = np.polyfit(np.log(steps), np.log([abs(end(dt) - end(1e-4)) for dt in steps]), 1)[0]
    assert order == pytest.approx(2, abs=0.1)


@pytest.mark.thorough
def test_the_dissipation_in_the_corner_converges_with_the_order_that_is_extrapolated():
    model, steps, errors = ad.Model(s=5e4), [0.016, 0.008, 0.004], []
    for dt in steps:
        ensemble = ad.Ensemble(model, 16384, dt, seed=2)
        ensemble.advance(0.4)
        before = ensemble.heat.mean()
        ensemble.advance(16)
        errors.append(0.0124846 - (ensemble.heat.mean() - before) / 16)
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(1.5, abs=0.3)


@pytest.mark.parametrize("link_rate", [10, 5000])
def test_the_sparse_step_equals_the_dense_one(link_rate):
    graph, equation = named_graph("random", 60, 0), LinearEquation(50, 50, link_rate, 0.5, 0.002)
    x, drive, kick = np.random.default_rng(0).normal(size=(3, 60, 5))
    dense, sparse = DenseStep(equation, graph, float), SparseStep(equation, graph, float)
    ends = np.empty((2, *x.shape))
    for step, end in zip((sparse, dense), ends, strict=True):
        step.take(x, drive, kick, end)
    np.testing.assert_allclose(*ends, atol=1e-3)
    np.testing.assert_allclose(sparse.share(x), dense.share(x), atol=1e-3)


def test_rounding_chooses_the_working_type():
    assert working_type(ad.Model(), 1e-3) is np.float32
    assert working_type(ad.Model(), 1e-7) is working_type(ad.Model(T=1e-8), 1e-3) is np.float64
