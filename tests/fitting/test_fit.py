import dataclasses
import inspect
import re

import numpy as np
import pytest
from support import DATA, pull

import adaptsim as ad
from adaptsim.fitting.cell.estimates import root_mean_square
from adaptsim.fitting.cell.noiseless import Steps, lagging_grid, lagging_response, response
from adaptsim.fitting.least_squares import minimised
from adaptsim.fitting.result import Fit
from adaptsim.fitting.uncertainty import covariances

RECORDINGS = DATA / "recordings"
TIME, S, POPULATION = np.loadtxt(RECORDINGS / "population.csv", delimiter=",", skiprows=1).T
TRUE = {"hill": 6, "a0": 0.3, "omega_m": 0.03}


def by_small_steps(time, s, hill, a0, omega_m, omega_a=None, steps=200):
    """The equations as they are printed, by the midpoint rule. The stimulus changes midway."""

    def rates(a, m, level):
        G = 1 / (1 + (level * np.exp(-2 * m)) ** hill)
        a = a if omega_a else G
        return (omega_a or 0) * (G - a), omega_m * (a0 - a), a

    a, m, seen = a0, np.log(s[0]) / 2 + np.log(a0 / (1 - a0)) / 2 / hill, [a0]
    for row, dt in enumerate(np.diff(time) / steps):
        for step in range(steps):
            level = s[row + (step >= steps // 2)]
            da, dm, _ = rates(a, m, level)
            da, dm, _ = rates(a + dt / 2 * da, m + dt / 2 * dm, level)
            a, m = a + dt * da, m + dt * dm
        seen.append(rates(a, m, level)[2])
    return np.array(seen)


CLEAN = by_small_steps(TIME, S, **TRUE, steps=10)


def correlated(rng, kept, count=TIME.size):
    memory = np.sqrt(1 - kept**2) * kept ** np.arange(60)
    return np.convolve(rng.standard_normal(count + 59), memory, "valid")


def fitted(activity, stimulus=S, **options):
    return ad.fit(time=TIME, stimulus=stimulus, activity=activity, **options)


@pytest.mark.parametrize(("hill", "a0", "omega_a"), [(1, 0.5, None), (9, 0.15, None), (4, 0.8, 0.7)])
def test_the_response_is_that_of_the_equations(hill, a0, omega_a):
    rng = np.random.default_rng(1)
    time, s = np.cumsum(rng.uniform(0.5, 3, 30)), np.exp(rng.normal(0, 0.7, 30)).repeat(3)[:30]
    steps = Steps((time[1:] + time[:-1]) / 2, np.diff(np.log(s)))
    found = response(steps, time, hill, a0, 0.1)
    if omega_a:
        found = lagging_response(steps, time, hill, a0, 0.1, omega_a, lagging_grid(steps, time, hill, 0.1))
    assert np.abs(found - by_small_steps(time, s, hill, a0, 0.1, omega_a)).max() < 3e-4 < np.ptp(found) / 500


@pytest.mark.parametrize(
    ("file", "stimulus_file", "expected"),
    [("population.csv", None, (5.81, 0.303, 0.0303)), ("cell.meas", ".stim", (5.56, 0.354, 0.0243))],
)
def test_the_reference_fits(file, stimulus_file, expected):
    fit = ad.fit(RECORDINGS / file, stimulus_file=stimulus_file)
    hill, a0, omega_m = (getattr(fit, name).value for name in TRUE)
    assert (hill, a0, omega_m) == pytest.approx(expected, rel=0.005) and not fit.warnings
    g, C = 2 * hill * a0 * (1 - a0), np.geomspace(0.01, 100, 2001)
    assert fit.adaptation_time.value == pytest.approx(1 / (g * omega_m))
    assert fit.least_entropy_production.value == pytest.approx(min(omega_m * (1 + C * g) ** 2 / C), rel=1e-4)


@pytest.mark.thorough
def test_intervals_hold_under_correlated_noise():
    rng, truths = np.random.default_rng(0), TRUE | {"adaptation_time": 1 / (2 * 6 * 0.21 * 0.03)}
    table = fitted([CLEAN + 0.03 * correlated(rng, 0.6) for _ in range(100)])
    for name, true in truths.items():
        assert 88 <= np.sum(np.abs(table[name] - true) < 1.96 * table[f"{name}_uncertainty"]) <= 99, name


def test_without_allowing_for_correlation_the_uncertainty_of_a_mean_would_be_half():
    noise = correlated(np.random.default_rng(0), 0.6, 20_000)
    allowed, ignored = covariances(np.ones((len(noise), 1)), noise - noise.mean())
    assert allowed / ignored == pytest.approx((1 + 0.6) / (1 - 0.6), rel=0.15)


@pytest.mark.parametrize("seed", range(8))
def test_any_cell_is_found_without_starting_values_in_any_units(seed):
    rng = np.random.default_rng(seed)
    hill, a0, tau = 10 ** rng.uniform(-0.3, 1.2), rng.uniform(0.15, 0.8), 10 ** rng.uniform(0.4, 1.1)
    time, s = np.cumsum(rng.uniform(0.5, 1.5, 120)), np.exp(rng.normal(0, 1.5 / hill, 6)).repeat(20)
    omega_m, unit = 1 / (2 * hill * a0 * (1 - a0) * tau), 10 ** rng.uniform(-2, 3)
    activity = by_small_steps(time, s, hill, a0, omega_m, steps=20) + 0.005 * rng.standard_normal(120)
    fit = ad.fit(time=500 + time * unit, stimulus=s * 10 ** rng.uniform(-6, 6), activity=activity)
    assert max(pull(fit.hill, hill), pull(fit.a0, a0), pull(fit.omega_m, omega_m / unit)) < 4
    assert fit.hill.uncertainty < 0.05 * hill


@pytest.mark.parametrize(
    ("activity", "stimulus", "cause", "known"),
    [
        (0.3 + 0 * S, 0 * S + 5, "does not change", ["a0"]),
        (0.3 - 0.2 * (S > 120), S, "no recovery", ["hill", "a0"]),
        (1 - CLEAN, S, "wrong sign", []),
        (0.3 + (CLEAN - 0.3) / 100, S, "noise", ["a0"]),
        (0.3 - 0.2 * np.sign(np.diff(S, prepend=S[0])), S, "between one sample and the next", ["a0"]),
    ],
)
def test_what_the_data_cannot_fix_gets_no_number(activity, stimulus, cause, known):
    fit = fitted(activity + 0.02 * np.random.default_rng(0).standard_normal(len(S)), stimulus)
    assert [name for name in TRUE if getattr(fit, name)] == known and cause in fit.warnings[0]
    assert fit.model is fit.adaptation_time is fit.least_entropy_production is None


NOISY = CLEAN + 0.02 * np.random.default_rng(0).standard_normal(len(S))
ONE_ROW = np.arange(len(S)) == 100


@pytest.mark.parametrize(
    ("activity", "options", "sign"),
    [
        (0.6 + NOISY / 20, {}, "raw FRET ratio"),
        (NOISY / 0.31, {}, "divided by its baseline"),
        (NOISY - 0.1 * TIME / TIME[-1], {}, "falls by about 0.[01]"),
        (np.where(ONE_ROW, 2, NOISY), {}, "the worst at time 250 with the activity 2"),
        (NOISY, {"uncertainty": np.where(ONE_ROW, 1e-4, 0.02)}, "time 250 .* 99% of the weight"),
        (np.roll(NOISY, -1), {}, "about 2.5 before the stimulus"),
        (np.roll(NOISY, -8), {}, "about 20 before the stimulus"),
        (np.roll(NOISY, 1), {}, "the clocks differ"),
        (np.roll(NOISY, 2), {}, "about 5 after the stimulus"),
        (NOISY, {"stimulus": np.log(S)}, "not its logarithm"),
        (NOISY, {"offset": 2000}, "steeper than at the largest hill"),
        (NOISY, {"hill": 1}, "^Holding hill = 1 does not suit"),
        (NOISY, {"omega_m": 5}, "^Holding omega_m = 5 does not suit"),
        (NOISY, {"omega_a": 0.2}, "^Holding omega_a = 0.2 does not suit"),
    ],
)
def test_faults_of_the_data_or_of_a_held_value_are_named(activity, options, sign):
    assert re.search(sign, " ".join(fitted(activity, **options).warnings))


@pytest.mark.thorough
def test_sound_recordings_are_left_in_peace():
    rng = np.random.default_rng(1)
    table = fitted([CLEAN + size * correlated(rng, 0.4) for size in np.geomspace(0.003, 0.1, 30)])
    assert not any(table["warnings"]) and not fitted(NOISY, hill=6).warnings


def test_a_fit_that_is_worse_than_a_constant_gives_no_numbers():
    fit = fitted(NOISY, a0=0.7)
    assert fit.explained < 0 and fit.a0.value == 0.7 and fit.hill is fit.adaptation_time is fit.model is None


def test_a_held_parameter_stays_and_the_papers_hill_explains_little():
    free, held = fitted(POPULATION), fitted(POPULATION, hill=1)
    assert held.hill == ad.Estimate(1, 0) and held.explained < 0.5 and free.explained > 0.9
    assert np.abs(fitted(CLEAN, **TRUE).residuals).max() < 1e-3


def test_stated_uncertainties_are_weights():
    doubt = np.where(np.arange(len(S)) % 2, 0.2, 0.005)
    activity = CLEAN + doubt * np.random.default_rng(0).standard_normal(len(S))
    plain, weighted = fitted(activity), fitted(activity, uncertainty=doubt)
    assert pull(weighted.hill, 6) < 3 and weighted.hill.uncertainty < plain.hill.uncertainty / 10
    assert weighted.settings["reduced_chi_squared"] == pytest.approx(1, abs=0.3)
    assert "times the stated" in fitted(activity, uncertainty=doubt / 5).warnings[0]


def test_where_the_stimulus_changes_matters_and_is_said():
    earlier, midway, later = (fitted(CLEAN, change_at=where) for where in ("earlier", None, "later"))
    assert (
        earlier.hill.value > 6.4
        and midway.hill.value == pytest.approx(6, rel=0.002)
        and later.hill.value < 5.6
    )
    assert "midway" in midway.notes[0] and f"{later.hill.value:.3g} with --change-at later" in midway.notes[0]


def test_a_response_that_lags_is_noticed_and_can_be_fitted():
    time = np.arange(150) * 0.01
    s = np.where(time > 0.2, 60, 20)
    data = {"time": time, "stimulus": s, "activity": by_small_steps(time, s, 1, 0.5, 5, 50, steps=10)}
    assert "--omega-a" in ad.fit(**data).warnings[0]
    fit = ad.fit(**data, omega_a=50)
    assert (fit.hill.value, fit.omega_m.value) == pytest.approx((1, 5), rel=0.003) and not fit.warnings


def test_the_fitted_model_follows_the_fitted_curve_whatever_the_unit_of_s():
    fit = ad.fit(time=TIME[:40] + 100, stimulus=S[:40] * 1e-6, activity=POPULATION[:40])
    course = ad.time_course(fit.model, fit.recording, times="recorded", walkers=256, seed=1)
    assert np.array_equal(course.time, fit.time) and np.abs(course.mean_a.value - fit.fitted).max() < 0.012
    assert "range of m" not in " ".join(course.warnings)


def test_uncertainties_are_those_of_a_fit_made_directly_for_the_adaptation_time():
    """With a short baseline and a low a0, the errors of a0 and omega_m go together, so signs matter."""
    time = np.arange(40.0)
    s = np.where(time > 2, 80, 100)

    def curve(hill, a0, tau):
        return by_small_steps(time, s, hill, a0, 1 / (2 * hill * a0 * (1 - a0) * tau), steps=4)

    activity = curve(5, 0.1, 15) + 0.002 * np.random.default_rng(0).standard_normal(len(time))
    fit = ad.fit(time=time, stimulus=s, activity=activity)
    found = [fit.hill, fit.a0, fit.adaptation_time]
    best = np.array([each.value for each in found])
    slopes = np.transpose([(curve(*best + nudge) - curve(*best)) / 1e-6 for nudge in 1e-6 * np.eye(3)])
    expected = np.sqrt(covariances(slopes, fit.residuals).actual.diagonal())
    assert [each.uncertainty for each in found] == pytest.approx(expected, rel=0.01)
    least = fit.least_entropy_production  # 4 / tau, so it is as uncertain as tau in proportion
    assert least.uncertainty / least.value == pytest.approx(expected[2] / best[2], rel=0.01)


def test_the_uncertainty_of_the_residual_is_its_scatter_between_recordings():
    rng = np.random.default_rng(0)
    found = [root_mean_square(correlated(rng, 0.7, 400), correlation=0.7) for _ in range(400)]
    scatter = np.std([each.value for each in found])  # good to 4%
    assert np.mean([each.uncertainty for each in found]) == pytest.approx(scatter, rel=0.12)


def test_noise_that_the_fit_has_absorbed_still_counts():
    """Twenty parameters absorb a third of the noise of sixty samples."""
    rng = np.random.default_rng(0)
    slopes = np.linalg.qr(rng.standard_normal((60, 20)))[0]
    variances = []
    for noise in rng.standard_normal((100, 60)):
        residuals = noise - slopes @ (slopes.T @ noise)
        variances.append(covariances(slopes, residuals).actual.trace() / 20)
    assert np.mean(variances) == pytest.approx(1, abs=0.15)


def test_residuals_that_wander_are_reported_with_their_correlation():
    fit = fitted(CLEAN + 0.005 * correlated(np.random.default_rng(0), 0) + 0.03 * np.cos(TIME / 6))
    assert "wander slowly" in fit.notes[-1]
    neighbours = np.corrcoef(fit.residuals[1:], fit.residuals[:-1])[0, 1]
    assert fit.settings["correlation"] == pytest.approx(neighbours, abs=0.02)


def test_a_response_that_is_lost_in_the_noise_makes_the_mean_less_sure_to_be_a0():
    time = np.arange(60.0)
    activities = 0.3 - 0.03 * (time > 3) + 0.04 * np.random.default_rng(0).standard_normal((6, 60))
    table = ad.fit(time=time, stimulus=np.where(time > 3, 120, 100), activity=activities)
    is_lost = np.array(["No response" in warning for warning in table["warnings"]])
    assert is_lost.sum() >= 5
    assert table["a0"][is_lost] == pytest.approx(activities.mean(axis=1)[is_lost], abs=1e-4)
    # The mean is five of its own standard errors below a0.
    assert np.all(np.abs(table["a0"] - 0.3)[is_lost] < 2 * table["a0_uncertainty"][is_lost])


@pytest.mark.parametrize(("standard_errors", "is_fixed"), [(1.5, False), (5, True)])
def test_a_saturated_hill_gets_a_number_only_if_the_activity_is_clearly_above_zero(standard_errors, is_fixed):
    """Twice the hill would take the activity to 0. The slopes alone would fix hill to a sixth."""
    noise = 0.02 * np.random.default_rng(0).standard_normal(80)
    after = standard_errors * 0.02 / np.sqrt(80) + noise - noise.mean()
    time = np.arange(82.0)
    activity = np.append([0.3, 0.3], after)
    fit = ad.fit(time=time, stimulus=np.where(time > 1, 3, 1), activity=activity, a0=0.3, omega_m=1e-6)
    assert (fit.hill is not None) == is_fixed


def test_an_offset_is_added_to_the_stimulus():
    assert fitted(NOISY, S - 100, offset=100).hill == fitted(NOISY).hill


def test_a_sample_at_the_very_time_of_a_change_has_the_new_stimulus():
    assert np.array_equal(fitted(NOISY, change_at="later").s, S)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("a0", [0.1, 0.9])
def test_the_fitted_model_adapts_to_every_level_clear_of_its_walls(a0, unit):
    time = np.arange(30.0)
    s = np.where(time > 5, 1e4, 1) * unit
    cell = {"hill": 0.3, "a0": a0, "omega_m": 2}
    fit = ad.fit(time=time, stimulus=s, activity=by_small_steps(time, s, **cell, steps=4), **cell)
    for level in fit.recording.s:
        G_near_walls = 1 / (1 + (level * np.exp(-2 * np.array([0.25, fit.model.m0 - 0.25]))) ** 0.3)
        assert G_near_walls[0] < a0 < G_near_walls[1]


def test_least_squares_slides_along_a_bound():
    def residuals(x):  # a narrow valley along x[0] = x[1], which falls towards the bound at x[0] = 1
        return np.array([30 * (x[0] - x[1]), x[0] - 30, 3 * x[1]])

    found = minimised(residuals, np.ones(2), low=np.full(2, -5.0), high=np.array([1.0, 5.0]))
    assert found == pytest.approx([1, 30**2 / (30**2 + 3**2)], abs=1e-4)


def test_a_misspelt_keyword_gets_a_suggestion_and_help_shows_the_real_ones():
    with pytest.raises(ad.InputError, match="Did you mean 'hill'"):
        fitted(NOISY, hil=6)
    parameters = inspect.signature(ad.fit).parameters
    assert {"hill", "offset", "cell_column"} <= parameters.keys()
    assert [name for name in parameters if not re.search(rf"\b{name}[,:]", ad.fit.__doc__)] == []


def test_a_fit_documents_each_attribute():
    names = [*(field.name for field in dataclasses.fields(Fit)), "residuals", "swimming"]
    assert sorted(re.findall(r"(?m)^ +(\w+): ", Fit.__doc__)) == sorted(names)
