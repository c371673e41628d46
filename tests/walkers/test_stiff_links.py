"""Strong coupling at a wall, against limits that are known."""

import numpy as np
import pytest
from support import pull

import adaptsim as ad
from adaptsim.results.estimate import mean_of
from adaptsim.walkers.forecast.contact import is_rigid
from adaptsim.walkers.step.linear_step import LinearEquation
from adaptsim.walkers.step.substep import _bridge_variance

SHORT = {"burn_in": 0.4, "duration": 1.5, "seed": 1}


def chain(*weights):
    return np.diag(weights, 1) + np.diag(weights, -1)


def boltzmann(model):
    """At G = 0, coupled activities are a Gaussian that the wall cuts off. These are exact samples of it."""
    values, vectors = model.graph.modes
    modes = np.random.default_rng(0).standard_normal((model.units, 1_500_000))
    a = vectors @ (modes / np.sqrt(1 / model.T + model.k * values)[:, None])
    a *= np.sign(a[0])
    return a[:, (a > 0).all(axis=0)]


@pytest.mark.parametrize(
    ("links", "warned"),
    [
        ({"k": 600}, False),
        ({"k": 1e5}, False),
        ({"k": 1e4, "units": 4}, False),
        ({"k": 100, "topology": chain(1000, 1)}, True),
    ],
)
@pytest.mark.thorough_after(cases=2)
def test_coupled_activities_at_a_wall_are_in_equilibrium(links, warned):
    model = ad.Model(s=1e15, coupling="activity", **links)
    run, exact = ad.simulate(model, walkers=512 if warned else 2048, **SHORT), boltzmann(model)
    assert pull(run.mean_a, exact.mean()) < 4 and pull(run.var_a, exact.var()) < 4
    assert ["too stiff" in text for text in run.warnings] == ([True] if warned else [])
    assert warned or run.mean_a.uncertainty < 3e-4


@pytest.mark.parametrize("k", [700, 1e4])
def test_a_wall_leaves_a_link_the_width_that_it_has_in_equilibrium(k):
    model = ad.Model(s=1e15, coupling="activity", k=k)
    ensemble, squares = ad.Ensemble(model, 8192, dt=1e-3, seed=1), []
    for _ in range(60):
        ensemble.advance(0.01)
        squares.append(np.diff(ensemble.a, axis=0)[0] ** 2)
    assert mean_of(np.mean(squares[20:], axis=0)).value == pytest.approx(
        np.mean(np.diff(boltzmann(model), axis=0) ** 2), rel=0.015
    )


@pytest.mark.parametrize("walls", ["reflect", "soft"])
def test_locked_methylations_move_as_one_unit_at_a_lower_temperature(walls):
    model = ad.Model(s=6000, coupling="methylation", k=1e9, units=4, walls=walls)
    run, colder = ad.simulate(model, walkers=1024, **SHORT), ad.solve(ad.Model(s=6000, T=0.0025, walls=walls))
    # Even so they tremble a little, and it is the foremost unit that meets a sharp wall.
    values, vectors = (part[..., 1:] for part in model.graph.modes)
    shapes = vectors @ (
        np.random.default_rng(0).standard_normal((3, 10_000)) / np.sqrt(1e9 * values)[:, None]
    )
    expected = colder.mean_m.value - (walls == "reflect") * shapes.max(axis=0).mean()
    assert pull(run.mean_m, expected) < 4 < 50 < pull(run.mean_m, ad.solve(model.single_unit()).mean_m)
    assert not run.warnings


def test_an_array_that_a_wall_can_flatten_is_not_taken_as_one_body():
    """No new shape would ever be allowed, and its m would stay ten times too close to the wall."""
    model = ad.Model(s=1e4, coupling="methylation", k=500, units=64, topology="all")
    assert not is_rigid(model) and is_rigid(model.replace(k=1e6))
    assert 0.005 < 4 - ad.simulate(model, walkers=32, **SHORT).mean_m.value < 0.015


def test_links_tauten_the_path_between_its_ends():
    """The variance half way along a bridge, from the covariances of a Gaussian process."""
    graph, rate, dt = ad.Model(coupling="activity", units=5).graph, 3000.0, 1e-3
    stiffness = rate * graph.modes[0] + 1e-3
    half, whole = (-np.expm1(-2 * stiffness * time) / stiffness for time in (dt / 2, dt))
    middle = half - (half * np.exp(-stiffness * dt / 2)) ** 2 / whole
    found = _bridge_variance(LinearEquation(1, 0, rate, 1.0, dt), graph)
    assert found == pytest.approx(4 * middle.mean(), rel=1e-4) and found < 0.8 * 2 * dt
