import math
import re

import numpy as np
import plain
import pytest
from support import pull

import adaptsim as ad
from adaptsim.experiments.course.advice import range_warnings
from adaptsim.experiments.course.time_course import exact_course

COLD = ad.Model(T=1e-4)


@pytest.mark.parametrize("frequency", [3, 40])
def test_a_small_sine_follows_the_transfer_function(frequency):
    """So small and cold that the curvature of G, which the formula ignores, is below the uncertainty."""
    sine = ad.Stimulus("sine", fold=1.01, period=2 * math.pi / frequency, onset=0)
    course = ad.time_course(ad.Model(T=1e-6), sine, walkers=256, samples=200, seed=1)
    z = 1j * frequency
    expected = 0.25 * 50 * z / (z**2 + 50 * z + 125)
    assert ad.theory.transfer_function(COLD, frequency) == pytest.approx(expected)
    assert pull(course.gain, abs(expected)) < 4 and course.gain.uncertainty < 0.02 * abs(expected)
    assert pull(course.phase, np.angle(expected)) < 4


@pytest.mark.thorough
def test_mirrored_walkers_give_the_exact_gain_of_a_large_sine_at_a_wall_with_less_noise():
    model, sine = ad.Model(s=2000), ad.Stimulus("sine", fold=2, period=1, onset=0)
    exact = ad.time_course(model, sine, method="solve", duration=3, resolution=0.5)
    paired, plain = (ad.time_course(model, sine, duration=3, walkers=n, seed=1) for n in (256, 254))
    assert pull(paired.gain, exact.gain.value) < 4 and pull(paired.phase, exact.phase.value) < 4
    assert paired.gain.uncertainty < 0.7 * plain.gain.uncertainty


def test_equal_fold_changes_give_equal_responses_inside_the_working_range_only():
    low, high, saturated = (
        ad.time_course(
            ad.Model(s=s), ad.Stimulus("step", 3), walkers=2048, duration=2.5, samples=125, seed=seed
        )
        for seed, s in enumerate((10, 150, 5000))
    )
    for name in ("peak_response", "adaptation_time", "extra_heat"):
        one, other = getattr(low, name), getattr(high, name)
        assert (
            abs(one.value - other.value)
            < 4 * math.hypot(one.uncertainty, other.uncertainty)
            < 0.3 * abs(one.value)
        )
    assert saturated.adaptation_time is None and "not recovered" in saturated.warnings[0]


def test_a_small_step_has_the_peak_and_the_recovery_of_the_linear_model():
    course = ad.time_course(ad.Model(T=0), ad.Stimulus("step", 1.01, onset=0.1234), duration=1.5)
    time = np.linspace(0, 1, 100001)
    fast, slow = -25 - math.sqrt(500), -25 + math.sqrt(500)
    response = -math.log(1.01) * 12.5 * (np.exp(slow * time) - np.exp(fast * time)) / (slow - fast)
    assert course.peak_response.value == pytest.approx(response.min(), rel=2e-3)
    assert course.adaptation_time.value == pytest.approx(
        time[response < response.min() / math.e][-1], rel=2e-3
    )


def test_the_peak_of_a_pulse_is_its_dip_and_not_the_rebound():
    course = ad.time_course(ad.Model(T=0, a0=0.2), ad.Stimulus("pulse", period=3), duration=4)
    assert course.mean_a.value.max() - 0.2 > -course.peak_response.value > 0.05


def test_an_exponential_ramp_given_as_a_function_holds_a_constant_offset():
    """m must keep up with ln(s) / 2, so omega_m (a0 - a) = rate / 2."""
    course = ad.time_course(ad.Model(T=0), lambda time: 5 * math.exp(0.6 * time), duration=5, samples=50)
    assert course.mean_a.value[[0, -1]] == pytest.approx([0.5, 0.5 - 0.06], abs=1e-4)


@pytest.mark.parametrize(
    ("shape", "factors"),
    [
        ("step", [1, 4, 4]),
        ("pulse", [1, 4, 1]),
        ("staircase", [1, 4, 16]),
        ("ramp", [1, 2, 8]),
        ("sine", [1, 1, 1]),
    ],
)
def test_shapes(shape, factors):
    stimulus = ad.Stimulus(shape, fold=4, period=2, onset=1)
    assert [stimulus.value(1, time) for time in (0, 2, 4)] == pytest.approx(factors)


def test_at_rest_the_curves_scatter_as_their_uncertainties_say_and_there_is_no_extra_heat():
    course = ad.time_course(ad.Model(), ad.Stimulus("step", 1), walkers=512, duration=20, samples=200, seed=1)
    for curve, true in ((course.mean_a, 0.5), (course.heat_rate, 0.110783)):
        assert np.std((curve.value - true) / curve.uncertainty) == pytest.approx(1, abs=0.25)
    assert pull(course.extra_heat, 0) < 4 and course.extra_heat.uncertainty < 0.05


@pytest.mark.parametrize("duration", [None, 10])
def test_a_pulse_that_is_shorter_than_a_sample_is_seen_whole(duration):
    course = ad.time_course(
        ad.Model(), ad.Stimulus("pulse", 10, 0.01), walkers=1024, duration=duration, seed=1
    )
    assert pull(course.peak_response, -0.15952) < 4 and not course.warnings
    assert course.mean_a.value.min() == pytest.approx(0.5 - 0.15952, abs=0.015) and course.s.max() == 200


def test_on_a_plateau_the_peak_is_not_the_maximum_of_the_noise():
    ramp = ad.Stimulus("ramp", 2, period=1, onset=0)
    courses = [ad.time_course(ad.Model(), ramp, walkers=256, duration=3, samples=8, seed=n) for n in range(8)]
    scores = [
        (each.peak_response.value + math.log(2) / 10) / each.peak_response.uncertainty for each in courses
    ]
    assert abs(np.mean(scores)) < 3 / math.sqrt(8)  # the maximum itself lies 2.5 uncertainties too far out
    assert "no limit" in courses[0].notes[0]


@pytest.mark.parametrize("samples", [None, 8])
def test_without_noise_the_uncertainty_covers_the_reading_between_samples(samples):
    peak, recovery = plain.step_response(ad.Model(), 100)
    course = ad.time_course(ad.Model(T=0), ad.Stimulus("step", 100), samples=samples)
    assert pull(course.peak_response, peak) < 4 and pull(course.adaptation_time, recovery) < 4
    assert course.adaptation_time.uncertainty < 2e-4


def test_few_samples_of_a_function_spoil_the_curve_but_not_the_summaries():
    course = ad.time_course(ad.Model(T=0), lambda time: 200 if time > 1.01 else 20, duration=10, samples=12)
    assert pull(course.peak_response, plain.step_response(ad.Model(), 10)[0]) < 4
    assert len(course.time) == 13 and "too far apart" in course.warnings[-1]


def test_the_extra_heat_counts_from_the_new_resting_rate_and_says_when_it_is_cut_short():
    model, step = ad.Model(s=100), ad.Stimulus("step", 40)
    for duration in (4, 12):
        assert (
            pull(ad.time_course(model, step, walkers=512, duration=duration, seed=1).extra_heat, 0.62863) < 4
        )
    assert "not complete" in ad.time_course(model, step, walkers=512, duration=1, seed=1).warnings[-2]


@pytest.mark.parametrize(
    ("model", "stimulus"),
    [
        (ad.Model(T=0, m0=12), ad.Stimulus("step", 1e6)),
        (ad.Model(T=0, m0=15, a0=0.8, s=1e10), ad.Stimulus("step", 1e-9)),
        (ad.Model(T=0, m0=15, a0=0.85), ad.Stimulus("pulse", 1e9, 3)),
    ],
)
@pytest.mark.thorough_after(cases=1)
def test_the_default_duration_waits_for_m_to_travel(model, stimulus):
    course = ad.time_course(model, stimulus, dt=0.004)
    assert course.mean_a.value[-1] == pytest.approx(model.a0, abs=1e-3) and not course.warnings


def test_a_sine_that_has_not_settled_says_so():
    course = ad.time_course(ad.Model(T=0, omega_m=1), ad.Stimulus("sine", 2, 2, onset=0), duration=4)
    assert "from cycle to cycle" in course.warnings[0]


@pytest.mark.parametrize("changes", [{}, {"beta": 0.6}])
def test_the_duration_that_a_warning_names_is_enough(changes):
    model, step = ad.Model(T=0, **changes), ad.Stimulus("step", 10)
    short = ad.time_course(model, step, duration=0.7, dt=0.004)
    (named,) = {re.search(r"a duration of ([\d.]*\d)", text)[1] for text in short.warnings}
    assert not ad.time_course(model, step, duration=float(named), dt=0.004).warnings


def test_units_without_links_each_pay_the_exact_heat_of_one():
    model, step = ad.Model(units=3), ad.Stimulus("step", 10, onset=0.1)
    exact = exact_course(model, step, 1.5)
    walkers = ad.time_course(model, step, duration=1.5, walkers=512, samples=10, seed=1)
    assert (
        pull(walkers.extra_heat, exact.extra_heat.value)
        < 4
        < pull(walkers.extra_heat, exact.extra_heat.value / 3)
    )
    assert exact.heat_rate.value[0] == pytest.approx(3 * 0.110783, rel=1e-3)


@pytest.mark.parametrize(("s", "leaves"), [(3.9, True), (4.1, False)])
def test_the_range_of_m_ends_below_where_m_star_is_zero(s, leaves):
    model = ad.Model(a0=0.2)
    assert (ad.theory.m_star(model.replace(s=s)) < 0) == leaves == bool(range_warnings(model, (s, 20)))


@pytest.mark.parametrize("shape", ["pulse", "sine"])
def test_a_run_that_ends_within_the_first_period_is_told_a_duration_that_is_enough(shape):
    short = ad.time_course(ad.Model(T=0), shape, duration=1, dt=0.004)
    named = re.search(r"a duration of ([\d.]*\d)", short.warnings[0])[1]
    assert not ad.time_course(ad.Model(T=0), shape, duration=float(named), dt=0.004).warnings


def test_a_unit_that_has_run_out_of_range_is_not_sent_on_ever_longer_runs():
    step = ad.Stimulus("step", 1000)
    short, usual = (ad.time_course(ad.Model(T=0), step, duration=time, dt=0.004) for time in (1, None))
    assert "Use a duration of" in short.warnings[0] and "will not help" in usual.warnings[0]
