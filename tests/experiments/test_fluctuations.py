"""The entropy of single paths: against a brute force, the laws, and formulas that must break those."""

import json
import math
import re
from functools import cache

import numpy as np
import pytest
from support import _rows

import adaptsim as ad
from adaptsim.experiments.fluctuations import density, run
from adaptsim.experiments.fluctuations.histogram import EntropyHistogram
from adaptsim.experiments.fluctuations.paths import Paths
from adaptsim.experiments.fluctuations.statistics import Values, ratio_of, sampling_errors
from adaptsim.model.heat import heat_from_areas

REFERENCE = _rows("fluctuations.csv")
AVERAGES = ("mean_entropy", "var_entropy", "negative_fraction", "exponential_mean")


@pytest.fixture(autouse=True, scope="module")
def each_model_is_solved_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("adaptsim.experiments.fluctuations.plan.solve", cache(ad.solve))
        patch.setattr(run, "steady_density", cache(density.steady_density))
        yield


@cache
def usual():
    return ad.fluctuations(ad.Model(), seed=1)


def z_score(found, true, its_uncertainty=0.0):
    return (found.value - true) / math.hypot(found.uncertainty, its_uncertainty)


@pytest.mark.parametrize(("model", "row"), REFERENCE)
def test_it_agrees_with_a_brute_force(model, row):
    found = ad.fluctuations(model, row["duration"], walkers=50_000, seed=2)
    for name in AVERAGES:
        allowed = math.hypot(row[f"{name}_se"], 0.003 * row[name])
        assert abs(z_score(getattr(found, name), row[name], allowed)) < 3.5, name
    assert found.warnings == []


def test_a_default_run_is_precise_and_its_numbers_are_those_of_its_paths():
    found = usual()
    ds = found.entropy
    assert found.mean_entropy.uncertainty < 0.01 * ds.mean() and found.exponential_mean.uncertainty < 0.025
    plain = [ds.mean(), ds.var(ddof=1), np.mean(ds < 0), np.exp(-ds).mean(), ds.var(ddof=1) / (2 * ds.mean())]
    assert [getattr(found, name).value for name in (*AVERAGES, "uncertainty_ratio")] == pytest.approx(plain)
    assert abs(z_score(found.uncertainty_ratio, 2.6348 / 2.216, 0.005)) < 3


def test_the_counted_paths_lie_on_the_line_of_slope_1():
    ds, log_ratio, errors = usual().histogram.log_ratios()
    assert len(ds) > 10 and np.mean(((log_ratio - ds) / errors) ** 2) < 2.5
    shifted = EntropyHistogram.of(usual().entropy + 0.1).log_ratios()
    assert np.mean(((shifted[1] - shifted[0]) / shifted[2]) ** 2) > 5


@pytest.mark.parametrize(
    ("model", "duration"),
    [
        (ad.Model(s=2e4, walls="soft", T_m=0.02), 0.05),
        (ad.Model(hill=7, a0=0.3, beta=0.7, T_m=0.004), 0.01),
        (ad.Model(beta=0.2, T=0.03), 0.1),  # two states
        (ad.Model(T=1e-7, T_m=1e-5, omega_m=0.05), 0.02),
        (ad.Model(T=1e-7, omega_m=500), 0.0005),  # the solver's Gaussian limit
    ],
)
def test_the_laws_hold_far_from_the_defaults(model, duration):
    found = ad.fluctuations(model, duration, walkers=20_000, seed=3)
    exact = found.exact_mean_entropy
    assert abs(z_score(found.mean_entropy, exact.value, exact.uncertainty)) < 3.5
    assert abs(z_score(found.exponential_mean, 1)) < 3.5 and found.exponential_mean.uncertainty < 0.05
    assert z_score(found.uncertainty_ratio, 1) > -3.5 and found.warnings == []


EQUILIBRIUM = ad.Model(beta=0, walls="soft", T=0.03, T_m=0.05, hill=2)


@pytest.mark.parametrize("model", [ad.Model(beta=0), EQUILIBRIUM])
def test_in_equilibrium_every_path_gives_zero(model):
    found = ad.fluctuations(model, walkers=2000, seed=1)
    assert np.abs(found.entropy).max() <= found.mean_entropy.uncertainty < 1e-11
    assert (found.negative_fraction.value, found.uncertainty_ratio, found.warnings) == (0, None, [])
    assert "is off by" in str(found) and found.charts()[0].series[0].label == "ds = 0 on every path"


def heat_alone(paths):
    walkers = paths._walkers
    return walkers.heat_a / walkers.model.T + walkers.heat_m / walkers.model.T_m


def with_the_area_formula(paths):
    walkers, model = paths._walkers, paths._walkers.model
    heat_a, heat_m = heat_from_areas(model, *walkers._account.sums)
    return heat_a / model.T + heat_m / model.T_m - paths._density.log_at(walkers.a[0], walkers.m[0])


@pytest.mark.parametrize("wrong_entropy", [heat_alone, with_the_area_formula])
def test_wrong_formulas_have_the_right_mean_and_break_the_theorem(monkeypatch, wrong_entropy):
    monkeypatch.setattr(Paths, "_total_entropy", wrong_entropy)
    found = ad.fluctuations(ad.Model(), 0.02, walkers=20_000, seed=1)
    assert abs(z_score(found.mean_entropy, 0.22156)) < 3.5
    assert z_score(found.var_entropy, 0.497) > 10 and found.exponential_mean.value > 1.2
    assert ad.fluctuations(EQUILIBRIUM, walkers=200, seed=1).entropy.std() > 0.5


def test_the_starts_have_the_exact_moments_also_in_a_thin_layer_at_a_wall():
    exact = ad.solve(ad.Model(s=5e4, walls="soft"))
    a, m = density.steady_density(exact).draw(100_000, np.random.default_rng(1))
    for x, mean, variance in ((a, exact.mean_a, exact.var_a), (m, exact.mean_m, exact.var_m)):
        assert abs(z_score(mean, x.mean(), x.std() / 316)) < 3.5
        assert abs(z_score(variance, x.var(), np.square(x - x.mean()).std() / 316)) < 3.5


@pytest.mark.parametrize("walkers", [64, 1000])
def test_the_uncertainties_of_few_paths_are_neither_too_small_nor_padded(walkers):
    population = usual().entropy
    true = Values.of(population)._replace(exponential_mean=1)
    scores = []
    for sample in np.random.default_rng(0).choice(population, (300, walkers)):
        found = list(map(ad.Estimate, Values.of(sample), sampling_errors(sample, true.mean)))
        found.append(ratio_of(sample, *found[:2]))
        scores.append(list(map(z_score, found, [*true, true.variance / (2 * true.mean)])))
    rms = np.sqrt(np.mean(np.square(scores), axis=0))
    assert rms.min() > 0.5 and rms.max() < 1.15 and np.abs(scores).max() < 4.5


def test_long_paths_hide_the_exponential_mean_which_is_said_with_a_duration_that_will_do():
    found = ad.fluctuations(ad.Model(), 3, walkers=2000, seed=1)
    assert found.exponential_mean.value < 0.01 and abs(z_score(found.exponential_mean, 1)) < 2
    assert abs(z_score(found.mean_entropy, 33.235)) < 3.5 and len(found.charts()) == 1
    [advised] = re.findall(r"duration of ([\d.]+\d)", found.warnings[0])
    assert ad.fluctuations(ad.Model(), float(advised), walkers=2000, seed=1).warnings == []


def test_a_coarse_step_shows_in_the_uncertainty():
    found = ad.fluctuations(ad.Model(s=5e4), 0.2, dt=0.2, walkers=50_000, seed=1)
    bias = found.mean_entropy.value - found.exact_mean_entropy.value
    assert 5 * found.entropy.std() / math.sqrt(50_000) < abs(bias) < 3 * found.mean_entropy.uncertainty
    assert "too coarse" in found.warnings[0]


def test_a_mean_that_is_lost_in_the_noise_is_not_divided_by():
    found = ad.fluctuations(ad.Model(), 1e-5, walkers=2000, seed=1)
    assert abs(z_score(found.uncertainty_ratio, 1)) < 3.5 and found.uncertainty_ratio.uncertainty < 0.1
    assert "uses the exact mean" in found.notes[0]


def test_with_next_to_no_driving_the_signs_are_lost_in_rounding_and_the_uncertainty_says_so():
    found = ad.fluctuations(ad.Model(beta=1e-9), walkers=2000, seed=1)
    assert abs(z_score(found.negative_fraction, 0.5)) < 2


def test_the_command_prints_saves_shows_and_repeats(cli):
    code, out, err = cli("fluctuations --walkers 5000 --out f.json --ascii")
    assert code == 0 and out.isascii() and "slope 1" in out and "ds < 0: 2" in out
    saved = ad.load("f.json")
    assert json.loads(cli("fluctuations f.json --json")[1]) == saved
    assert cli("show f.json --ascii")[1] == out.replace("Saved f.json.\n", "")
    for name in ("f.csv", "f.svg"):
        ad.save(saved, name)
    assert ad.load("f.csv")[0]["negative_fraction"] == saved["negative_fraction"]["value"]
    shown = cli("show f.csv")[1]
    assert "negative_fraction" in shown and "Your own" not in shown and ad.load("f.csv")[0]["duration"] == 0.1
    with pytest.raises(AttributeError, match="holds only"):
        _ = saved.entropy


@pytest.mark.parametrize("damage", [{"counts": []}, {"counts": [-1]}, {"width": 0}, {"first_bin": None}])
def test_a_damaged_histogram_is_refused(here, damage):
    document = usual().to_dict()
    document["histogram"] |= damage
    (here / "f.json").write_text(json.dumps(document))
    with pytest.raises(ad.InputError, match="f.json"):
        ad.load("f.json")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--coupling activity", "one unit"), ("--T 0", "above 0"), ("--walkers 1", "at least 2")],
)
def test_what_cannot_be_done_is_refused(cli, flags, cause):
    code, _, err = cli(f"fluctuations {flags}")
    assert code == 2 and cause in err
