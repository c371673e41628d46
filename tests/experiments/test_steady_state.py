import re

import numpy as np
import plain
import pytest
from support import coupled_rows, pull, single_rows

import adaptsim as ad
from adaptsim.experiments.given import Given
from adaptsim.experiments.steady.plan import Plan
from adaptsim.results.estimate import mean_of
from adaptsim.results.result import Interrupted
from adaptsim.walkers.forecast.relaxation import relaxation_time

SINGLE = single_rows()


@pytest.mark.parametrize("row", [1, 7, 13, 23, 32])
def test_default_runs_match_the_reference_and_their_own_error_bars(row):
    model, expected = SINGLE[row]
    run = ad.simulate(model, seed=row)
    assert not run.warnings
    assert run.mean_a.value == pytest.approx(expected["mean_a"], abs=0.002)
    assert abs(run.dissipation.value - expected["dissipation"]) < 0.01 * expected["dissipation"] + 1e-4
    for name in ("mean_a", "mean_m", "var_a", "var_m", "dissipation", "entropy_production"):
        assert pull(getattr(run, name), expected[name]) < 4, name


def test_a_rough_run_has_walkers_enough_for_its_controls():
    model = ad.Model(s=100, a0=0.8, walls="soft")
    rough = ad.simulate(model, precision=0.03, seed=1)
    too_few = ad.simulate(model, precision=0.03, seed=1, walkers=256)
    assert rough.settings["walkers"] < 512
    assert rough.mean_m.uncertainty < too_few.mean_m.uncertainty / 4
    assert pull(rough.mean_m, ad.solve(model, resolution=0.5).mean_m.value) < 4


@pytest.mark.parametrize("row", [1, 4, 8, 9])
def test_pairs_match_the_reference(row):
    model, expected = coupled_rows()[row]
    run = ad.simulate(model, seed=row, precision=0.004)
    assert run.dissipation.value == pytest.approx(expected["dissipation"], rel=0.02)
    assert run.mean_a.value == pytest.approx(expected["mean_a"], abs=0.002)
    assert run.correlation_m.value == pytest.approx(expected["corr_m"], abs=0.02)
    assert run.error.value <= np.mean([error.value for error in run.unit_errors]) + 1e-12


def test_an_uncoupled_pair_is_twice_one_unit_and_a_coupled_one_is_not():
    twice = 2 * SINGLE[4][1]["dissipation"]
    free, tied = (
        ad.simulate(ad.Model(s=3000, coupling="activity", k=k), precision=0.005, seed=1) for k in (0, 100)
    )
    assert pull(free.dissipation, twice) < 4 < 50 < pull(tied.dissipation, twice)


def test_equilibrium_dissipates_nothing_also_by_the_full_heat():
    """The heat is summed here from the forces along the paths, so no rule of the package can make it 0."""
    model = ad.Model(beta=0, s=3, T=0.05, m0=1)

    def heats(model):
        ensemble = ad.Ensemble(model, 2000, seed=1)
        ensemble.advance(2)
        *_, heat_a, heat_m = plain.run(model, ensemble.a, ensemble.m, 0.5, 5e-4, np.random.default_rng(1))
        before = ensemble.heat
        ensemble.advance(0.5)
        return mean_of(heat_a + heat_m), mean_of(ensemble.heat - before)

    for at_rest, driven in zip(heats(model), heats(model.replace(beta=1)), strict=True):
        assert pull(at_rest, 0) < 4 < 10 < pull(driven, 0)
    assert np.abs(ad.theory.detailed_balance_residual(model, np.linspace(0, 1, 9))).max() < 1e-12
    assert np.abs(ad.theory.detailed_balance_residual(model.replace(beta=0.1), 0.5)) > 0.1


@pytest.mark.parametrize(("row", "duration"), [(1, 1), (7, 0.2)])
@pytest.mark.thorough
def test_the_95_percent_interval_holds_the_truth(row, duration):
    """The bounds are those that a true 95% meets 999 times in 1000. The benchmarks repeat this for
    default runs.
    """
    model, expected = SINGLE[row]
    runs = [ad.simulate(model, walkers=128, duration=duration, seed=seed) for seed in range(100)]
    pulls = np.array(
        [[pull(getattr(run, name), expected[name]) for name in ("mean_a", "dissipation")] for run in runs]
    )
    assert ((pulls < 1.96).sum(axis=0) >= 87).all()
    np.testing.assert_allclose(np.sqrt((pulls**2).mean(axis=0)), 1, atol=0.24)  # neither too small nor padded


@pytest.mark.parametrize(
    "units",
    [
        {"units": 5, "topology": "ring", "coupling": "activity"},
        {"units": 210, "topology": "grid", "coupling": "methylation"},
        {"topology": [[0, 2, 0], [2, 0, 0.5], [0, 0.5, 0]], "coupling": "methylation"},
    ],
)
def test_arrays_follow_the_spectral_formula_at_low_temperature(units):
    model = ad.Model(T=1e-3 / 2, k=2000, **units)
    run = ad.simulate(model, precision=0.008, seed=1)
    assert pull(run.dissipation, ad.theory.spectral_dissipation(model)) < 4
    assert pull(run.dissipation, model.units * ad.theory.approximate_dissipation(model.single_unit())) > 8


@pytest.mark.parametrize(
    ("model", "settings", "words"),
    [
        (ad.Model(beta=0), {"duration": 1, "burn_in": 1}, "Use solve"),
        (ad.Model(s=100, coupling="activity", k=2000), {"duration": 2, "burn_in": 2}, "Use a burn-in of"),
        (ad.Model(), {"duration": 0.05, "burn_in": 0}, "not stationary"),
        (ad.Model(s=5e4), {"duration": 2, "dt": 0.02}, "too coarse"),
        (ad.Model(), {"duration": 2, "walkers": 5}, "rough"),
    ],
)
def test_a_run_that_cannot_be_trusted_says_so(model, settings, words):
    assert words in " ".join(ad.simulate(model, **{"walkers": 256, "seed": 1} | settings).warnings)


def test_precision_is_reached_and_the_seed_repeats_the_run():
    run = ad.simulate(ad.Model(s=5e4), precision=0.005)
    assert 0.002 < run.dissipation.uncertainty / run.dissipation.value <= 0.005
    assert ad.simulate(run.model, precision=0.005, seed=run.seed).to_dict() == run.to_dict()


def test_recording_and_histograms_leave_the_estimates_alone():
    settings = {"walkers": 64, "duration": 0.7771, "seed": 1}
    run = ad.simulate(ad.Model(coupling="activity"), record=3, histograms=[("a1", "a2")], **settings)
    assert run.dissipation == ad.simulate(run.model, **settings).dissipation
    assert run.trajectories.a.shape == (1001, 2, 3)
    assert run.trajectories.time[-1] == run.settings["duration"] == 0.7771
    assert run.histogram("a1", "a2").counts.sum() > 5 * run.histogram("m1", "m2").counts.sum()


@pytest.mark.parametrize(
    ("model", "mean_a"),
    [
        (ad.Model(s=1e300), 0.0797885),
        (ad.Model(s=0), 0.9202115),
        (ad.Model(T=1e-12), 0.5),
        (ad.Model(T=0, s=1e4), 1 / (1 + 1e4 * np.exp(-8))),
    ],
)
def test_extreme_values_give_their_limits(model, mean_a):
    found = ad.simulate(model, walkers=256, duration=1, seed=1).mean_a
    assert abs(found.value - mean_a) < 4 * found.uncertainty + 1e-6


def test_ctrl_c_keeps_the_averages_so_far():
    calls = iter(range(12))

    def progress(fraction):
        if next(calls, None) is None:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        ad.simulate(ad.Model(), precision=1e-4, seed=1, progress=progress)
    assert "interrupted" in stop.value.result.warnings[0]
    assert pull(stop.value.result.dissipation, 0.110783) < 4


@pytest.mark.parametrize("model", [ad.Model(s=2000), ad.Model(s=100, a0=0.2, walls="soft")])
def test_gaussian_noise_gives_the_exact_answer_where_few_walkers_meet_a_wall(model):
    run, exact = ad.simulate(model, noise="gaussian", precision=0.005, seed=1), ad.solve(model)
    for name in ("mean_a", "mean_m", "dissipation"):
        assert pull(getattr(run, name), getattr(exact, name).value) < 4


def test_ctrl_c_during_the_burn_in_has_no_result_to_keep():
    def interrupt(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        ad.simulate(ad.Model(), seed=1, progress=interrupt)
    assert not isinstance(stop.value, Interrupted)


def test_a_drift_that_the_forecast_missed_is_reported(monkeypatch):
    """The walkers are made to start far from m*, where the plan does not expect them."""
    settings = {"walkers": 512, "burn_in": 1.2, "duration": 1, "seed": 1}
    assert not ad.simulate(ad.Model(), **settings).warnings
    monkeypatch.setattr(
        "adaptsim.walkers.ensemble.starting_state",
        lambda model, walkers, generator: (np.full((1, walkers), 0.9), np.full((1, walkers), 4.0)),
    )
    assert "<m> still drifts" in ad.simulate(ad.Model(), **settings).warnings[0]


def test_the_correlations_of_an_array_are_those_of_its_modes():
    """The mode in which all move together holds what any two units share."""
    model = ad.Model(T=5e-4, coupling="methylation", k=4000, units=4, topology="ring")
    run, linear = ad.simulate(model, precision=0.01, seed=1), ad.theory.linear_steady_state(model)
    for name, together in zip("am", ad.theory.covariance(model).diagonal(), strict=True):
        assert pull(getattr(run, f"correlation_{name}"), (together / linear[f"var_{name}"] - 1) / 3) < 4


def test_the_fine_and_the_coarse_ensemble_are_independent(monkeypatch):
    """Their sampling errors are added as if they were."""
    seeds = []

    def noting(*arguments, **named):
        seeds.append((ensemble := ad.Ensemble(*arguments, **named)).seed)
        return ensemble

    monkeypatch.setattr("adaptsim.experiments.steady.measurement.Ensemble", noting)
    ad.simulate(ad.Model(), walkers=32, duration=0.1, seed=1)
    assert len(set(seeds)) == 2


def test_linked_units_cross_a_barrier_together_and_so_need_far_longer():
    alone, settings = ad.Model(beta=0, s=3, m0=1.2, T=0.02), {"walkers": 32, "burn_in": 12, "duration": 2}
    assert not ad.simulate(alone, seed=1, **settings).warnings
    locked = alone.replace(coupling="methylation", units=12, topology="all", k=500)
    assert "not stationary" in ad.simulate(locked, seed=1, **settings).warnings[0]


@pytest.mark.thorough
def test_leaps_settle_a_stiff_pair_as_a_far_longer_burn_in_does_and_none_does_not():
    model = ad.Model(s=100, coupling="activity", k=2000, hill=4)
    settings = {"walkers": 4096, "duration": 1, "seed": 1}
    usual, long, short = (ad.simulate(model, burn_in=time, **settings) for time in (None, 120, 0))
    assert usual.settings["burn_in"] < 60 and not usual.warnings and "not stationary" in short.warnings[0]
    for name in ("var_m", "mean_m", "dissipation"):
        assert pull(getattr(usual, name), getattr(long, name)) < 4
    assert abs(short.var_m.value - long.var_m.value) > 4 * long.var_m.uncertainty


def test_more_walkers_get_a_longer_burn_in_since_less_of_the_start_hides_in_their_noise():
    model = ad.Model(s=100, coupling="activity", k=2000, hill=4)
    few, many = (Plan.make(model, Given.checked(walkers=walkers)).burn_in for walkers in (256, 100_000))
    assert 1.4 * relaxation_time(model) < few < many / 1.5


@pytest.mark.parametrize("model", [ad.Model(s=100, coupling="activity", k=2000), ad.Model(beta=0.4, hill=2)])
def test_the_burn_in_that_a_warning_names_is_enough(model):
    settings = {"walkers": 64, "duration": 1, "seed": 1}
    (warning,) = ad.simulate(model, burn_in=0.1, **settings).warnings
    named = float(re.search(r"burn-in of ([\d.]+)", warning)[1])
    assert not ad.simulate(model, burn_in=named, **settings).warnings


def test_the_uncertainty_covers_the_formula_of_a_soft_wall_that_is_narrow_beside_a_step():
    model = ad.Model(s=1e6, T=0.03, walls="soft")
    run, exact = ad.simulate(model, precision=0.004, seed=1), ad.solve(model)
    assert all(pull(getattr(run, name), getattr(exact, name)) < 3 for name in ("mean_a", "var_a", "mean_m"))
