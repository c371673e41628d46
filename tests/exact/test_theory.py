import pickle
import warnings

import numpy as np
import plain
import pytest

import adaptsim as ad
from adaptsim import theory
from adaptsim.exact.formulas import closed_forms
from adaptsim.exact.prediction import predict

pytestmark = pytest.mark.filterwarnings("error::adaptsim.theory.DomainWarning")


def test_two_beads_between_springs_at_two_temperatures():
    k, gamma, hot, cold = 1.7, 0.6, 3.0, 1.2
    drift = k / gamma * np.array([[2, -1], [-1, 2]])
    expected = k * (hot - cold) ** 2 / (4 * gamma * hot * cold)
    assert theory.linear_entropy_production(drift, hot / gamma, cold / gamma) == pytest.approx(expected)


def test_a_trap_with_a_rotational_force():
    k, alpha = 2.0, 0.7
    assert theory.linear_entropy_production([[k, -alpha], [alpha, k]], 0.3, 0.3) == pytest.approx(
        2 * alpha**2 / k
    )


@pytest.mark.parametrize("coupling", ["activity", "methylation"])
@pytest.mark.parametrize("T_m", [1e-3, 1e-4, 3e-3])
def test_the_spectral_formula_equals_a_full_lyapunov_solve(coupling, T_m):
    model = ad.Model(coupling=coupling, units=4, k=3000, beta=0.8, a0=0.4, T=1e-3, T_m=T_m)
    rest, links = np.repeat(theory.fixed_point(model), 4), [(0, 1), (1, 2), (2, 3)]

    def force(x):
        return np.concatenate(plain.forces(model, x[:4], x[4:], links))

    drift = -np.array([(force(rest + 1e-6 * e) - force(rest - 1e-6 * e)) / 2e-6 for e in np.eye(8)]).T
    diffusion = np.diag(np.repeat([model.Delta_a, model.Delta_m], 4))
    spread = np.linalg.solve(
        np.kron(drift, np.eye(8)) + np.kron(np.eye(8), drift), 2 * diffusion.ravel()
    ).reshape(8, 8)
    entropy = np.trace(drift.T @ np.linalg.inv(diffusion) @ drift @ spread) - np.trace(drift)
    linear = theory.linear_steady_state(model)
    work = np.diag(drift @ spread @ drift.T - drift @ diffusion)  # <F o dx/dt> of each coordinate
    heat = work @ np.repeat([1 / model.omega_a, 1 / model.omega_m], 4)
    assert theory.spectral_dissipation(model) == pytest.approx(heat, rel=1e-6)
    assert (heat == pytest.approx(model.T * entropy, rel=0.01)) == (T_m == model.T)
    assert (linear["entropy_production"], linear["var_m"]) == pytest.approx(
        (entropy, spread.diagonal()[4:].mean()), rel=1e-6
    )


def test_fixed_point_nullclines_and_stability():
    model = ad.Model(a0=0.3, T_m=0.02, beta=0.2)
    assert plain.G(model, theory.m_star(model)) == pytest.approx(0.3)
    lines = theory.nullclines(model, 1.0)
    activation, setpoint, levels = lines
    assert (activation, setpoint) == (lines.G, lines.a0) == pytest.approx((plain.G(model, 1.0), 0.3))
    assert len(levels) == 2 and theory.F_m(model, 0.9, np.array(levels)) == pytest.approx(0, abs=1e-12)
    for shift in (-0.01, 0.01):
        near = model.replace(beta=theory.beta_c(model) + shift)
        assert theory.is_stable(near) == (theory.eigenvalues(near).real.max() < 0) == (shift > 0)


@pytest.mark.parametrize("more", [{}, {"T_m": 3e-7}, {"beta": 0.7, "T_m": 2e-6}])
def test_the_wall_shifts_the_fixed_point_and_its_linear_dissipation(more):
    model = ad.Model(s=2e4, walls="soft", T=1e-6, **more)
    a, m = theory.wall_fixed_point(model)
    assert plain.forces(model, np.array([a]), np.array([m]), []) == pytest.approx((0, 0), abs=1e-9)
    exact = ad.solve(model, resolution=0.5).dissipation.value
    assert theory.expanded_dissipation(model) == pytest.approx(exact, rel=1e-3)
    assert closed_forms.approximate_dissipation(model, m) > 2 * exact


@pytest.mark.parametrize("T", [0.01, 0.4])
def test_thresholds_and_limits(T):
    model = ad.Model(s=1e4, a0=0.4, T=T)
    assert theory.approximate_dissipation(ad.Model()) == pytest.approx(0.1125)
    assert theory.m_star(model.replace(s=theory.threshold_stimulus(model))) == pytest.approx(model.m0)
    assert theory.deterministic_error(model.replace(m0=theory.m0_for_error(model))) == pytest.approx(0.05)
    assert theory.largest_error(model) == pytest.approx(
        ad.solve(model.replace(s=1e20), resolution=0.5).error.value, rel=1e-4
    )


def test_the_heat_between_two_baths_agrees_with_the_solver():
    model = ad.Model(T_m=0.001)
    exact = ad.solve(model, resolution=0.5).dissipation.value
    assert theory.spectral_dissipation(model) == pytest.approx(exact, rel=0.005)
    assert closed_forms.approximate_dissipation(model) > 5 * exact


def test_the_largest_error_between_soft_walls():
    model = ad.Model(walls="soft", s=1e20)
    exact = ad.solve(model, resolution=0.5).error.value
    assert theory.largest_error(model) == pytest.approx(exact, rel=1e-4)
    assert theory.largest_error(ad.Model()) != pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("k", [1, 100, 1e5, 1e9])
def test_the_largest_error_of_a_pair_is_that_of_a_gaussian_on_a_quadrant(k):
    model = ad.Model(coupling="activity", k=k)
    pull = k * model.T
    correlation, variance = pull / (1 + pull), model.T * (1 + pull) / (1 + 2 * pull)
    mean = np.sqrt(variance / (8 * np.pi)) * (1 + correlation) / (0.25 + np.arcsin(correlation) / (2 * np.pi))
    assert theory.largest_error(model) == pytest.approx(1 - mean / model.a0, rel=1e-4)
    alone = theory.largest_error(model.replace(coupling="methylation"))
    assert alone == theory.largest_error(ad.Model()) < theory.largest_error(model)


TWO_WELLS = ad.Model(a0=0.1, s=400, beta=0.25, T=1e-4)
OUTSIDE = [
    ("G", (-1, 2.0), "s is negative"),
    ("detailed_balance_residual", (ad.Model(T=0), 1.0), "T = 0"),
    ("fixed_point", (ad.Model(s=1e4),), "beyond a wall"),
    ("is_stable", (ad.Model(s=0),), "beyond a wall"),
    ("eigenvalues", (ad.Model(walls="soft", sigma=0.2),), "soft wall"),
    ("wall_fixed_point", (ad.Model(beta=0),), "several resting points"),
    ("deterministic_error", (TWO_WELLS,), "several resting points"),
    ("m0_for_error", (ad.Model(walls="soft"),), "soft"),
    ("m0_for_error", (ad.Model(s=0.5),), "Raise s"),
    ("largest_error", (ad.Model(coupling="activity", units=3),), "3 coupled activities"),
    ("fermi_dirac_error", (4, -1, 4, 5), "c1 is negative"),
    ("empirical_dissipation", (1e4, 1e3, 0.1, 0.01, -1e-4), "decay is negative"),
    ("approximate_dissipation", (ad.Model(T_m=0.001),), "spectral_dissipation"),
    ("approximate_dissipation", (ad.Model(units=2),), "one unit"),
    ("approximate_dissipation", (ad.Model(a0=0.1, s=500),), "standard deviations"),
    ("expanded_dissipation", (ad.Model(s=1e4),), "reflecting wall"),
    ("expanded_dissipation", (ad.Model(s=1e4, walls="soft"),), "skews"),
    ("spectral_dissipation", (ad.Model(beta=0.2),), "beta_c"),
    ("spectral_dissipation", (ad.Model(s=1e4, m0=9, coupling="activity", k=2000),), "not linear"),
    ("covariance", (TWO_WELLS,), "several resting points"),
    ("linear_steady_state", (ad.Model(s=1e4),), "beyond a wall"),
    ("transfer_function", (ad.Model(s=2500), 1.0), "standard deviations"),
    ("linear_entropy_production", ([[-1, 2], [0, -1]], 1, 1), "not stable"),
    ("linear_entropy_production", ([[2, 1], [0, -1]], 1, 1), "not stable"),
    ("linear_entropy_production", ([[1, 1], [0, 1]], 0, 1), "diffusion"),
]


@pytest.mark.parametrize(("name", "arguments", "cause"), OUTSIDE)
def test_outside_its_domain_a_formula_answers_and_warns_once_at_the_caller(name, arguments, cause):
    with pytest.warns(theory.DomainWarning, match=f"{name} .*{cause}") as caught:
        answer = getattr(theory, name)(*arguments)
    np.testing.assert_equal(answer, getattr(theory, name).__wrapped__(*arguments))
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    "changes",
    [{"s": 1000}, {"s": 2500}, {"a0": 0.35}, {"a0": 0.15}, {"T": 0.05}, {"T_m": 0.1}, {"beta": 0.36}]
    + [{"walls": "soft", "sigma": sigma} for sigma in (0.01, 0.1)],
)
def test_a_formula_warns_when_its_heat_is_far_from_the_solution(changes):
    model = ad.Model(**changes)
    exact = ad.solve(model, resolution=0.25).dissipation.value
    for formula in (theory.spectral_dissipation, theory.expanded_dissipation):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            miss = abs(formula(model) / exact - 1)
        if caught:
            assert miss > 0.02
        else:
            assert miss < 0.06


def test_a_prediction_puts_its_doubt_in_a_note():
    assert "wall" in predict(ad.Model(s=2500, coupling="activity")).note
    assert "resting points" in predict(ad.Model(T=0, beta=0)).note
    assert "rough" not in predict(ad.Model(coupling="methylation")).note


@pytest.mark.parametrize("name", theory.__all__)
def test_every_formula_states_its_domain_and_can_go_to_a_worker(name):
    formula = getattr(theory, name)
    assert "Domain: " in formula.__doc__ and pickle.loads(pickle.dumps(formula)) is formula
