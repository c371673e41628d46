import math

import numpy as np
import pytest
from support import pull

import adaptsim as ad

COLD = ad.Model(T=1e-4)


@pytest.mark.parametrize("frequency", [3, 40])
def test_a_small_sine_follows_the_transfer_function(frequency):
    sine = ad.Stimulus("sine", fold=1.1, period=2 * math.pi / frequency, onset=0)
    course = ad.time_course(COLD, sine, walkers=256, samples=200, seed=1)
    z = 1j * frequency
    expected = 0.25 * 50 * z / (z**2 + 50 * z + 125)
    assert ad.theory.transfer_function(COLD, frequency) == pytest.approx(expected)
    assert pull(course.gain, abs(expected)) < 4 and course.gain.uncertainty < 0.02 * abs(expected)
    assert pull(course.phase, np.angle(expected)) < 4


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
