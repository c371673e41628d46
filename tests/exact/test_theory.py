import numpy as np
import plain
import pytest

import adaptsim as ad
from adaptsim import theory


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
def test_the_spectral_formula_equals_a_full_lyapunov_solve(coupling):
    model = ad.Model(coupling=coupling, units=4, k=300, beta=0.8, a0=0.4)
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
    assert theory.spectral_dissipation(model) == pytest.approx(model.T * entropy, rel=1e-6)
    assert (linear["entropy_production"], linear["var_m"]) == pytest.approx(
        (entropy, spread.diagonal()[4:].mean()), rel=1e-6
    )


def test_fixed_point_nullclines_and_stability():
    model = ad.Model(a0=0.3, T_m=0.02, beta=0.2)
    assert plain.G(model, theory.m_star(model)) == pytest.approx(0.3)
    _, _, levels = theory.nullclines(model, 0.0)
    assert len(levels) == 2 and theory.F_m(model, 0.9, np.array(levels)) == pytest.approx(0, abs=1e-12)
    for shift in (-0.01, 0.01):
        near = model.replace(beta=theory.beta_c(model) + shift)
        assert theory.is_stable(near) == (theory.eigenvalues(near).real.max() < 0) == (shift > 0)


def test_the_wall_shifts_the_fixed_point_and_its_linear_dissipation():
    model = ad.Model(s=2e4, walls="soft", T=1e-6)
    a, m = theory.wall_fixed_point(model)
    assert plain.forces(model, np.array([a]), np.array([m]), []) == pytest.approx((0, 0), abs=1e-9)
    exact = ad.solve(model, resolution=0.5).dissipation.value
    assert theory.expanded_dissipation(model) == pytest.approx(exact, rel=1e-3)
    assert theory.approximate_dissipation(model, m) > 3 * exact


@pytest.mark.parametrize("T", [0.01, 0.4])
def test_thresholds_and_limits(T):
    model = ad.Model(s=1e4, a0=0.4, T=T)
    assert theory.approximate_dissipation(ad.Model()) == pytest.approx(0.1125)
    assert theory.m_star(model.replace(s=theory.threshold_stimulus(model))) == pytest.approx(model.m0)
    assert theory.deterministic_error(model.replace(m0=theory.m0_for_error(model))) == pytest.approx(0.05)
    assert theory.largest_error(model) == pytest.approx(
        ad.solve(model.replace(s=1e20), resolution=0.5).error.value, rel=1e-4
    )
