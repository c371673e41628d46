import math

import numpy as np
import plain
import pytest
from support import course_rows, pull

import adaptsim as ad
from adaptsim.exact.course import solver, trial
from adaptsim.exact.course.interpolation import interpolated
from adaptsim.exact.course.periodic import Cycle, continued, rows_needed


def solved(model, stimulus, **settings):
    return ad.time_course(model, stimulus, method="solve", **{"resolution": 0.5} | settings)


@pytest.mark.parametrize(("model", "stimulus", "duration", "expected"), course_rows())
@pytest.mark.thorough_after(cases=4)
def test_every_reference_row(model, stimulus, duration, expected):
    course = solved(model, stimulus, duration=stimulus.onset + duration)
    found = {"final_mean_a": course.mean_a.value[-1], "peak_response": course.peak_response.value}
    if course.adaptation_time:
        found["adaptation_time"] = course.adaptation_time.value
    assert found == pytest.approx(expected, rel=1e-3)


def test_at_low_noise_it_is_the_deterministic_flow():
    model = ad.Model(T=1e-8)
    peak, recovery = plain.step_response(model, 100)
    course = solved(model, ad.Stimulus("step", 100), duration=2.5, resolution=1)
    assert pull(course.peak_response, peak) < 4 and pull(course.adaptation_time, recovery) < 4
    assert course.adaptation_time.uncertainty < 1e-4


@pytest.mark.thorough
def test_a_small_sine_follows_the_transfer_function():
    course = solved(ad.Model(T=1e-6), ad.Stimulus("sine", 1.01, 2 * math.pi / 10, onset=0), duration=4)
    expected = 0.25 * 50 * 10j / (-100 + 500j + 125)
    assert (course.gain.value, course.phase.value) == pytest.approx(
        (abs(expected), np.angle(expected)), abs=1e-4
    )


@pytest.mark.parametrize("walls", ["reflect", "soft"])
@pytest.mark.thorough_after(cases=1)
def test_it_runs_from_one_steady_state_to_the_next_and_the_extra_heat_has_a_limit(walls):
    model = ad.Model(s=100, T_m=0.02, walls=walls)
    step, resolution = ad.Stimulus("step", 40), 0.75 if walls == "soft" else 0.5  # a soft wall needs cells
    short, long = (solved(model, step, duration=time, resolution=resolution) for time in (3.5, 4.5))
    assert short.extra_heat.value == pytest.approx(long.extra_heat.value, rel=1e-3)
    for at, s in ((0, 100), (-1, 4000)):
        steady = ad.solve(model.replace(s=s), resolution=0.5)
        for name, curve in long.curves().items():
            expected = getattr(steady, "dissipation" if name == "heat_rate" else name).value
            assert curve.value[at] == pytest.approx(expected, rel=2e-3), name


def test_in_equilibrium_a_step_produces_the_entropy_by_which_the_two_distributions_differ():
    """That is their Kullback-Leibler divergence. The heat is another number: the fall of the energy."""
    before, after = (ad.Model(beta=0, s=s, T=0.05, m0=1) for s in (2.5, 25))
    a, m = np.meshgrid(*[(np.arange(400) + 0.5) / 400] * 2)
    energies = [a**2 / 2 - (a - 0.5) * plain.G(model, m) for model in (before, after)]
    old, new = (np.exp(-energy / 0.05) / np.exp(-energy / 0.05).sum() for energy in energies)
    course = solved(before, ad.Stimulus("step", 10, onset=0), duration=6)
    entropy = course.entropy_production.value[1:] @ np.diff(course.time)
    assert entropy == pytest.approx(np.sum(old * np.log(old / new)), rel=1e-3)
    assert course.extra_heat.value == pytest.approx(np.sum((old - new) * energies[1]), rel=1e-3)
    assert abs(course.extra_heat.value / 0.05 / entropy - 1) > 0.05
    assert (course.entropy_production.value > -4 * course.entropy_production.uncertainty - 1e-4).all()


def test_a_function_with_jumps_is_the_shape_that_it_spells_out():
    shape = solved(ad.Model(), ad.Stimulus("pulse", 10, 0.013, onset=0.4321), duration=1)
    function = solved(ad.Model(), lambda time: 200 if 0.4321 <= time < 0.4451 else 20, duration=1)
    for name in ("peak_response", "extra_heat"):
        assert getattr(function, name).value == pytest.approx(getattr(shape, name).value, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (ad.Model(coupling="activity"), {}, "Use simulate"),
        (ad.Model(T=0), {}, "Use simulate"),
        (ad.Model(), {"duration": 1e6}, "shorter duration"),
        (ad.Model(), {"method": "slove"}, "Did you mean 'solve'"),
        (ad.Model(), {"method": "simulate", "resolution": 2}, "method='solve'"),
    ],
)
def test_what_cannot_be_solved_says_so(model, options, message):
    with pytest.raises(ad.InputError, match=message):
        ad.time_course(model, "step", **{"method": "solve"} | options)


@pytest.mark.thorough
def test_a_cold_cloud_that_leaves_a_wall_leaves_nothing_behind():
    model, step = ad.Model(T=1e-5, s=1e4), ad.Stimulus("step", 0.001, onset=0)
    course = solved(model, step, duration=2, samples=8, resolution=1)
    walkers = ad.time_course(model, step, duration=2, samples=8, walkers=256, seed=1)
    gap = np.abs(course.mean_m.value - walkers.mean_m.value)
    assert (gap < 4 * np.hypot(course.mean_m.uncertainty, walkers.mean_m.uncertainty)).all()
    assert gap.max() < 2e-3


def test_reading_between_samples_is_exact_for_cubics_that_meet_in_a_kink():
    def curve(time):
        return time**3 + 5 * np.abs(time - 1)

    time = np.array([0, 0.2, 0.7, 1, 1.1, 1.5, 1.6, 2])
    wanted = np.linspace(0, 2, 41)
    assert interpolated(time, curve(time), wanted, [0, 1, 2]) == pytest.approx(curve(wanted))
    assert interpolated(time, curve(time), wanted, [0, 2]) != pytest.approx(curve(wanted), abs=0.01)


@pytest.mark.thorough
def test_the_foreseen_part_of_a_sine_is_as_if_it_had_been_stepped(monkeypatch):
    """Rectified at the wall, the mean drifts for many periods. Copying the last one would not do."""
    model, sine = ad.Model(s=1500, omega_m=15), ad.Stimulus("sine", 4, 0.25, onset=0.1)
    steps = []
    monkeypatch.setattr(solver, "advanced", lambda *given: steps.append(1) or trial.advanced(*given))
    foreseen = solved(model, sine, duration=3, resolution=0.25)
    steps_with_forecast = len(steps)
    monkeypatch.setattr(solver, "rows_needed", lambda time, *_: len(time))
    stepped = solved(model, sine, duration=3, resolution=0.25)
    assert steps_with_forecast < 0.6 * (len(steps) - steps_with_forecast)
    for name, curve in stepped.curves().items():
        assert getattr(foreseen, name).value == pytest.approx(curve.value, abs=1e-4 * np.ptp(curve.value))
    assert foreseen.extra_heat.value == pytest.approx(stepped.extra_heat.value, rel=5e-5)


@pytest.mark.parametrize(("second_rate", "latest"), [(0.7, 1.4), (8, 2.5), (0.001, 10)])
def test_a_forecast_waits_until_one_transient_is_left_however_faint_and_slow_the_other(second_rate, latest):
    time = np.linspace(0, 10, 801)
    curve = np.sin(4 * np.pi * time) + 0.3 * np.exp(-0.7 * time) + 0.3 * np.exp(-second_rate * time)
    values = np.column_stack([curve, curve, curve + time, curve + time])
    known = rows_needed(time, values, Cycle(0, 0.5), resting_heat_rate=0)
    assert latest / 2.5 < time[known - 1] <= latest
    assert continued(time, values[:known], Cycle(0, 0.5)) == pytest.approx(values, abs=3e-4)
