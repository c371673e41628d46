import dataclasses
import inspect
import re

import numpy as np
import pytest
from support import pull, random_model, single_rows

import adaptsim as ad
from adaptsim.exact.finite_volume import GridSolution
from adaptsim.exact.markov import stationary_on_grid
from adaptsim.exact.prediction import predict
from adaptsim.exact.richardson import limit_of
from adaptsim.exact.steady.gaussian import narrow_gaussian
from adaptsim.exact.steady.grid import fitted_axes
from adaptsim.results.estimate import differ


@pytest.mark.parametrize(("model", "expected"), single_rows())
def test_every_reference_row(model, expected):
    solution = ad.solve(model, resolution=0.5)
    for name, value in expected.items():
        assert getattr(solution, name).value == pytest.approx(value, rel=2e-3, abs=1e-6), name


def test_the_grid_converges_with_second_order():
    model, cells = ad.Model(s=6000), np.array([12, 24, 48])
    a, m = fitted_axes(model)
    errors = [
        GridSolution.compute(model, a.nodes(n), m.nodes(3 * n)).quantities()["var_a"] - 0.00997331
        for n in cells
    ]
    assert np.polyfit(np.log(cells), np.log(np.abs(errors)), 1)[0] == pytest.approx(-2, abs=0.15)


def test_scales_beyond_the_solver_get_a_message():
    with pytest.raises(ad.InputError, match="too far apart"):
        ad.solve(ad.Model(T=100, T_m=1e-12, m0=1000, omega_m=1e9))


def test_tiny_errors_are_resolved():
    assert ad.solve(ad.Model(T_m=0.02)).error.value == pytest.approx(3.7543e-10, rel=2e-3)
    coarse, fine = (ad.solve(ad.Model(beta=0.72), resolution=n).error for n in (0.7, 1))
    assert 2e-13 < fine.value < 2e-12 and fine.uncertainty < 0.02 * fine.value
    assert coarse.value == pytest.approx(fine.value, rel=0.02)


@pytest.mark.parametrize("walls", ["reflect", "soft"])
def test_the_split_of_the_error_is_exact_and_needs_the_factor_C(walls):
    found = ad.solve(ad.Model(s=800, a0=0.7, beta=0.6, T_m=0.02, walls=walls), resolution=0.5)
    walls_part, bulk = found.epsilon_1.value - found.epsilon_2.value, found.epsilon_3.value
    assert found.mean_a.value / 0.7 - 1 == pytest.approx(walls_part + bulk, abs=2e-5)
    assert found.mean_a.value / 0.7 - 1 != pytest.approx(walls_part + bulk / 2, abs=1e-3)


def test_three_ways_to_the_entropy_production_agree():
    model = ad.Model(s=2000, T_m=0.02)
    found = ad.solve(model)
    from_current = (found.J_a**2 / model.Delta_a + found.J_m**2 / model.Delta_m) / np.maximum(found.P, 1e-200)
    assert (found.P * found.cell_area).sum() == pytest.approx(1)
    for density, total in (
        (from_current, found.entropy_production),
        (found.entropy_density, found.entropy_production),
    ):
        assert (density * found.cell_area).sum() == pytest.approx(total.value, rel=5e-3)
    assert (found.dissipation_density * found.cell_area).sum() == pytest.approx(
        found.dissipation.value, rel=5e-3
    )


@pytest.mark.parametrize("model", [ad.Model(T=1e-3, m0=10), ad.Model(T=1e-6, T_m=3e-6, beta=0.8, a0=0.3)])
def test_a_narrow_distribution_is_resolved_and_is_the_linear_one(model):
    found, linear = ad.solve(model), ad.theory.linear_steady_state(model)
    for name in ("var_a", "var_m", "heat_a", "heat_m", "entropy_production"):
        assert getattr(found, name).value == pytest.approx(linear[name], rel=10 * model.T + 1e-4), name


@pytest.mark.parametrize("seed", range(15))
def test_random_models_produce_entropy(seed):
    found = ad.solve(random_model(np.random.default_rng(seed), lowest_beta=0), resolution=0.35)
    assert np.isfinite([found.P, found.J_a, found.J_m]).all() and found.P.min() >= 0
    assert found.entropy_production.value > 0 and found.entropy_density.min() >= 0


@pytest.mark.parametrize(
    ("s", "gamma", "activity", "entropy"),
    [
        (0, 1, 0.880797, 0),
        (182, 0.1, 0.492486, 1.7779),
        (182, 0.01, 0.498953, 4.4816),
        (10000, 0.01, 0.444743, 4.060817),
    ],
)
def test_the_discrete_receptor(s, gamma, activity, entropy):
    state = ad.solve_discrete(s, gamma)
    assert (state.mean_a, state.entropy_production) == pytest.approx((activity, entropy), abs=1e-6)


@pytest.mark.parametrize("row", [4, 7, 13])
def test_the_uncertainty_of_a_coarse_grid_covers_its_distance_from_a_fine_one(row):
    coarse, fine = (ad.solve(single_rows()[row][0], resolution=n) for n in (0.25, 1))
    pulls = [pull(getattr(coarse, name), getattr(fine, name)) for name in ("mean_a", "var_m", "dissipation")]
    assert 0.05 < max(pulls) < 4


def test_the_prediction_for_unlinked_units_sums_their_heat_but_not_their_error():
    model, expected = single_rows()[4]
    values = predict(model.replace(units=3)).values
    assert (values["dissipation"] / 3, values["mean_a"]) == pytest.approx(
        (expected["dissipation"], expected["mean_a"]), rel=1e-3
    )


@pytest.mark.parametrize(
    "extreme",
    [
        {"T": 1e-6, "T_m": 1e-10},
        {"T": 1e-6, "omega_m": 500},
        {"T": 1e-11, "T_m": 1e-7, "omega_m": 0.25, "a0": 0.18},
        {"T": 1e-9, "T_m": 1e-12, "omega_a": 1e5, "beta": 0.9, "walls": "soft"},
    ],
)
def test_at_low_noise_and_extreme_ratios_the_answer_is_linear_theory_and_a_grid_knows_its_limits(extreme):
    model = ad.Model(**extreme)
    linear, found, on_grid = (
        ad.theory.linear_steady_state(model),
        ad.solve(model),
        ad.solve(model, resolution=0.5),
    )
    for name in ("var_a", "var_m", "dissipation"):
        assert getattr(found, name).value == pytest.approx(linear[name], rel=1e-4) and not found.warnings
        assert on_grid.warnings or pull(getattr(on_grid, name), linear[name]) < 4
    mass = found.P * found.cell_area
    assert mass.sum(axis=0) @ (found.m - found.mean_m.value) ** 2 == pytest.approx(linear["var_m"], rel=0.01)


@pytest.mark.parametrize("model", [ad.Model(T=1e-6, a0=0.2), ad.Model(T=1e-6, T_m=5e-6, a0=0.3, beta=0.9)])
def test_the_gaussian_limit_agrees_with_a_grid_that_resolves_it(model):
    limit, found = narrow_gaussian(model), ad.solve(model, resolution=1)
    for name in ("mean_a", "mean_m", "var_a", "var_m", "heat_a", "entropy_production"):
        assert not differ(getattr(limit, name), getattr(found, name)), name
    heat = (limit.dissipation_density * limit.cell_area).sum()
    assert heat == pytest.approx(found.dissipation.value, rel=1e-3)
    assert narrow_gaussian(model.replace(s=1e5)) is narrow_gaussian(model.replace(T=0.01)) is None


@pytest.mark.parametrize("order", [1, 1.5, 2, 3])
def test_the_uncertainty_of_an_extrapolation_holds_when_the_order_is_not_two(order):
    assert pull(limit_of(*(1 + 0.01 / fineness**order for fineness in (1, 2, 4))), 1) < 2.1


def test_on_a_grid_with_any_rates_each_node_gains_as_much_as_it_loses():
    rng = np.random.default_rng(1)
    right, left = rng.random((2, 5, 3))
    up, down = rng.random((2, 4, 4))
    mass = stationary_on_grid(right, left, up, down)
    sideways = np.pad(mass[:, :-1] * right - mass[:, 1:] * left, ((0, 0), (1, 1)))
    upwards = np.pad(mass[:-1] * up - mass[1:] * down, ((1, 1), (0, 0)))
    assert np.diff(sideways, axis=1) + np.diff(upwards, axis=0) == pytest.approx(0, abs=1e-15)
    assert mass.sum() == pytest.approx(1) and np.abs(sideways).max() > 1e-3


def test_behind_a_high_barrier_a_probability_keeps_its_digits():
    barrier = 400 * np.sin(np.linspace(0, 3, 200))
    energy = np.outer(barrier, [1, 1.01])
    half_across = np.diff(energy, axis=1) / 2
    half_up = np.diff(energy, axis=0) / 2
    mass = stationary_on_grid(np.exp(-half_across), np.exp(half_across), np.exp(-half_up), np.exp(half_up))
    assert np.log(mass[0, 0] / mass) == pytest.approx(energy, abs=1e-9)


def test_help_shows_the_parameters_of_the_solvers_and_each_attribute_of_their_results():
    assert list(inspect.signature(ad.solve).parameters) == ["model", "resolution"]
    assert list(inspect.signature(ad.solve_discrete).parameters) == ["s", "gamma"]
    for result in (ad.solve(ad.Model(), resolution=0.25), ad.solve_discrete()):
        entries = re.findall(r"(?m)^ {4}([\w, ]+): ", inspect.getdoc(result))
        documented = ", ".join(entries).split(", ")
        assert sorted(documented) == sorted(field.name for field in dataclasses.fields(result))
