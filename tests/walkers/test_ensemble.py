import pickle
import re

import numpy as np
import plain
import pytest
from support import pull, random_model

import adaptsim as ad
from adaptsim.results.estimate import mean_of
from adaptsim.walkers.stretches import smooth_stretches


def test_a_duration_that_dt_does_not_divide_ends_on_time():
    ensembles = [ad.Ensemble(ad.Model(T=0), 1, dt=dt, start=(0.9, 0.5)) for dt in (0.003, 1e-4)]
    for ensemble in ensembles:
        ensemble.advance(0.01)
    assert ensembles[0].time == 0.01
    assert ensembles[0].a.item() == pytest.approx(ensembles[1].a.item(), abs=1e-4)


def test_the_seed_that_was_drawn_repeats_the_run():
    first = ad.Ensemble(ad.Model(coupling="activity"), 100)
    second, other = (ad.Ensemble(first.model, 100, seed=first.seed + shift) for shift in (0, 1))
    for ensemble in (first, second, other):
        ensemble.advance(0.05)
    assert first.a.shape == (2, 100)
    assert np.array_equal(first.heat, second.heat) and not np.array_equal(first.heat, other.heat)


def test_the_first_law_along_a_transient_in_equilibrium():
    """With no driving, the heat is the work of the step in s, less the rise of the energy."""
    before, after = ad.Model(beta=0, s=3), ad.Model(beta=0, s=300)

    def energy(model):
        return ((ensemble.a - model.a0) * (ensemble.a / 2 + model.a0 / 2 - plain.G(model, ensemble.m)))[0]

    ensemble = ad.Ensemble(before, 200, seed=1)
    start, work = energy(before), energy(after) - energy(before)
    ensemble.advance(0.3, lambda time: 300)
    np.testing.assert_allclose(ensemble.heat, work - (energy(after) - start), atol=1e-9)
    assert ensemble.heat.mean() > 0.01


def test_the_first_law_along_a_driven_transient():
    """Heat = chemical work - rise of the energy, with the chemical work summed here along the paths."""
    model = ad.Model(s=200)
    ensemble = ad.Ensemble(model, 500, dt=5e-4, seed=1, start=(0.5, 1.5))

    def state():
        u, activation = ensemble.a[0] - 0.5, plain.G(model, ensemble.m[0])
        return u, ensemble.m[0] + activation, u * (u / 2 + 0.5 - activation)

    (u, lever, start), work = state(), 0
    for _ in range(600):
        ensemble.advance(5e-4)
        new_u, new_lever, end = state()
        work, u, lever = work - (u + new_u) / 2 * (new_lever - lever), new_u, new_lever
    assert ensemble.heat.mean() == pytest.approx(np.mean(work - (end - start)), rel=5e-3)


@pytest.mark.parametrize("coupling", ["activity", "methylation"])
def test_a_pair_in_equilibrium_keeps_the_boltzmann_distribution(coupling):
    model = ad.Model(beta=0, s=3, m0=1, T=0.05, coupling=coupling, k=40)
    a1, a2, m1, m2 = np.meshgrid(*[(np.arange(30) + 0.5) / 30] * 4, indexing="ij", sparse=True)
    gap = a1 - a2 if coupling == "activity" else m1 - m2
    energy = sum(a**2 / 2 - (a - 0.5) * plain.G(model, m) for a, m in ((a1, m1), (a2, m2)))
    weight = np.exp(-energy / model.T - model.k * gap**2 / 2)
    ensemble = ad.Ensemble(model, 4000, seed=1)
    ensemble.advance(4)
    x = ensemble.a if coupling == "activity" else ensemble.m
    for found, exact in ((ensemble.a[0], a1), (ensemble.m[0], m1), ((x[0] - x[1]) ** 2, gap**2)):
        assert pull(mean_of(found), (weight * exact).sum() / weight.sum()) < 4


def test_histograms_count_every_walker_on_the_named_coordinates():
    ensemble = ad.Ensemble(ad.Model(coupling="activity"), 300, seed=1)
    histogram = ensemble.histogram("a1", "m2", bins=(7, 9))
    expected = np.histogram2d(ensemble.a[0], ensemble.m[1], (histogram.x_edges, histogram.y_edges))[0]
    assert np.array_equal(histogram.counts, expected)
    assert ensemble.histogram().counts.sum() == 600
    density = np.histogram2d(
        ensemble.a[0], ensemble.m[1], (histogram.x_edges, histogram.y_edges), density=True
    )[0]
    np.testing.assert_allclose(histogram.density, density)


@pytest.mark.parametrize("seed", range(20))
def test_random_models_stay_finite_and_inside(seed):
    rng = np.random.default_rng(seed)
    model = random_model(rng, lowest_beta=0)
    if seed % 2:
        topology, coupling = (
            rng.choice(["chain", "ring", "grid", "all", "random"]),
            rng.choice(["activity", "methylation"]),
        )
        model = model.replace(
            coupling=coupling, units=rng.choice([2, 7, 250]), k=10 ** rng.uniform(0, 6), topology=topology
        )
    ensemble = ad.Ensemble(model, 33, seed=seed, noise=rng.choice(["table", "gaussian"]))
    ensemble.model = model.replace(s=rng.choice([0, 1e300]))
    ensemble.advance(40 * ensemble.dt)
    assert np.isfinite([ensemble.a, ensemble.m]).all() and np.isfinite(ensemble.heat).all()
    slack = 0 if model.walls == "reflect" else 0.2
    assert -slack <= ensemble.a.min() <= ensemble.a.max() <= 1 + slack
    assert -slack <= ensemble.m.min() <= ensemble.m.max() <= model.m0 + slack


@pytest.mark.parametrize("model", [ad.Model(), ad.Model(s=5e4, coupling="activity", walls="soft")])
def test_a_pickled_ensemble_goes_on_as_the_original_does(model):
    ensemble = ad.Ensemble(model, 100, seed=1)
    ensemble.advance(0.1)
    copy = pickle.loads(pickle.dumps(ensemble))
    for each in (ensemble, copy):
        each.advance(0.1)
    np.testing.assert_array_equal([copy.a[0], copy.heat], [ensemble.a[0], ensemble.heat])


def test_a_smooth_stimulus_is_followed_to_second_order():
    """Under a ramp e^(rt), m comes to lie a fixed way behind ln(s) / 2. Half a step late is 0.003 more."""
    ensemble = ad.Ensemble(ad.Model(T=0, m0=10), 1, dt=0.01)
    ensemble.advance(8, lambda time: 20 * np.exp(1.2 * time))
    assert plain.G(ad.Model(s=20 * np.exp(9.6)), ensemble.m.item()) == pytest.approx(0.5 - 0.12, abs=2e-4)


def test_arrays_that_were_handed_out_keep_their_values_and_can_still_be_written():
    ensemble, history, copies = ad.Ensemble(ad.Model(), 64, seed=1), [], []
    for _ in range(3):
        history += [ensemble.a, ensemble.m[0], ensemble.heat]
        copies += [each.copy() for each in history[-3:]]
        ensemble.advance(0.01)
    assert all(map(np.array_equal, history, copies)) and not np.array_equal(history[0], history[3])
    ensemble.a[:] = 0.9
    ensemble.advance(1e-4)
    assert ensemble.a.min() > 0.8


def test_a_stimulus_is_read_in_the_middle_of_each_step_and_cut_only_at_its_jumps():
    def stimulus(time):
        return time if time < 2.3 else 1.1 * time

    (whole,) = smooth_stretches(stimulus, start=2, dt=0.01, steps=50, hill=1)
    before, after = smooth_stretches(stimulus, start=2, dt=0.01, steps=50, hill=6)
    np.testing.assert_allclose(before, np.linspace(2.005, 2.295, 30))
    np.testing.assert_allclose(after, 1.1 * np.linspace(2.305, 2.495, 20))
    np.testing.assert_array_equal(whole, [*before, *after])


@pytest.mark.parametrize("beta", [1, 0.6])
def test_a_smooth_stimulus_gives_the_heats_of_many_small_jumps(beta):
    """Each jump opens a new account, so there no area of G is ever swept by the stimulus."""
    smooth, jumping = (ad.Ensemble(ad.Model(T=0, beta=beta), 1, dt=1e-3) for _ in range(2))
    smooth.advance(0.2, lambda time: 20 * np.exp(8 * time))
    for step in range(200):
        jumping.model = jumping.model.replace(s=20 * np.exp(8e-3 * (step + 0.5)))
        jumping.advance(1e-3)
    np.testing.assert_allclose([smooth.heat_a, smooth.heat_m], [jumping.heat_a, jumping.heat_m], rtol=0.01)


def test_every_attribute_of_an_ensemble_and_of_its_histogram_is_documented():
    ensemble = ad.Ensemble(ad.Model(), 4, seed=1)
    for each in (ensemble, ensemble.histogram()):
        attributes = {name for name in dir(each) if name[0] != "_" and not callable(getattr(each, name))}
        assert attributes == set(re.findall(r"^ +(\w+): ", each.__doc__, re.MULTILINE))


def test_a_misspelt_argument_is_answered_with_the_right_one():
    with pytest.raises(ad.InputError, match="Did you mean 'walkers'"):
        ad.Ensemble(ad.Model(), walkrs=3)
