"""The Hill coefficient, in each part that computes with it."""

import pytest
from support import hill_rows, pull

import adaptsim as ad


@pytest.mark.parametrize(("model", "row"), hill_rows())
def test_reference_table(model, row):
    exact, found = ad.solve(model), ad.simulate(model, precision=0.01, seed=1)
    for name, true in row.items():
        assert getattr(exact, name).value == pytest.approx(true, rel=0.002)
    assert pull(found.dissipation, row["dissipation"]) < 4 and pull(found.mean_a, row["mean_a"]) < 4


def test_theory_agrees_with_the_solver_in_the_cold():
    model = ad.Model(hill=3, T=1e-5, beta=0.9)
    exact = ad.solve(model).dissipation.value
    assert ad.theory.spectral_dissipation(model) == pytest.approx(exact, rel=0.002)
    assert ad.theory.spectral_dissipation(model.replace(hill=1)) < 0.6 * exact
