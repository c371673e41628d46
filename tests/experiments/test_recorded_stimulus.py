import json
import sys

import numpy as np
import pytest
from support import pull

import adaptsim as ad
from adaptsim.experiments.course import plan, simulation
from adaptsim.experiments.course import time_course as courses

MODEL, EXACT = ad.Model(s=5), {"method": "solve", "resolution": 0.5}
PULSE = [100, 100.2, 100.35, 100.6], [20, 60, 20, 20]


def test_a_recording_gives_what_the_same_shape_gives_on_its_own_clock():
    shape = ad.time_course(ad.Model(), ad.Stimulus("pulse", 3, 0.15, 0.2), duration=0.6, samples=12, **EXACT)
    exact = ad.time_course(MODEL, PULSE, samples=12, **EXACT)
    assert exact.model.s == 20 and exact.time == pytest.approx(100 + shape.time)
    assert exact.mean_a.value == pytest.approx(shape.mean_a.value, abs=2e-5)
    walkers = ad.time_course(MODEL, PULSE, times=exact.time[3:], walkers=2048, seed=1)
    assert np.array_equal(walkers.time, exact.time[3:])
    assert np.abs((walkers.mean_a.value - exact.mean_a.value[3:]) / walkers.mean_a.uncertainty).max() < 4


def test_two_rows_are_a_step_with_time_to_recover():
    course = ad.time_course(MODEL, ([0, 0.5], [20, 60]), walkers=4096, seed=1)
    assert pull(course.adaptation_time, 0.522281) < 4  # from data/time_course.csv


def test_a_file_is_run_at_its_own_times_and_the_saved_result_repeats_it(here, cli):
    (here / "s.txt").write_text("".join(f"{t} {s}\n" for t, s in zip(*PULSE, strict=True)))
    first = cli("run --stimulus-file s.txt --times recorded --walkers 64 --json --out r.json")[1]
    result = json.loads(first)
    assert (result["curves"]["time"], result["curves"]["s"]) == PULSE
    again = ad.time_course(MODEL, "s.txt", times="recorded", walkers=64, seed=result["settings"]["seed"])
    (here / "s.txt").unlink()
    assert cli("run r.json --json")[1] == first and again.to_dict()["curves"] == result["curves"]


@pytest.mark.parametrize(
    ("stimulus", "side"),
    [(([0, 0.1], [1e5, 1e5]), "below"), (ad.Stimulus("step", 1e-3, onset=0), "above"), (PULSE, None)],
)
def test_a_stimulus_beyond_the_range_of_m_is_warned_of(stimulus, side):
    warnings = " ".join(
        ad.time_course(MODEL, stimulus, duration=0.1, walkers=64, burn_in=0, dt=0.02).warnings
    )
    assert ("range of m" in warnings) == bool(side) and (not side or f"stays {side}" in warnings)


@pytest.mark.parametrize(
    ("stimulus", "options", "message"),
    [
        (([0, 2, 1], [1, 2, 3]), {}, r"stimulus\[2\]: the time goes backwards"),
        (([0, 1], [1, -2]), {}, "negative"),
        (([0, 1], [1, 2, 3]), {}, "equal length"),
        (([0], [1]), {}, "two rows"),
        ("missing.csv", {}, "Cannot read"),
        ("step", {"times": "recorded"}, "Only a recording"),
        (PULSE, {"times": [0, 1]}, "from 100 to 100.6"),
    ],
)
def test_bad_recordings(stimulus, options, message):
    with pytest.raises(ad.InputError, match=message):
        ad.time_course(MODEL, stimulus, **options)


def test_walkers_and_solver_take_the_earlier_of_two_equal_swings():
    up_and_down = ([0, 0.1, 1.6, 1.8], [20, 60, 20, 20])
    exact = ad.time_course(ad.Model(omega_m=10), up_and_down, **EXACT)
    assert exact.mean_a.value.max() - 0.5 == pytest.approx(-exact.peak_response.value, rel=0.01)
    assert "sign" not in str(exact.warnings) and "earlier side" in str(exact.notes)
    later_is_larger = 0
    for seed in range(4):
        course = ad.time_course(exact.model, up_and_down, walkers=128, samples=90, seed=seed)
        later_is_larger += course.mean_a.value.max() - 0.5 > 0.5 - course.mean_a.value.min()
        assert pull(course.peak_response, exact.peak_response.value) < 4
    assert later_is_larger


@pytest.mark.parametrize(
    ("later", "sign", "in_doubt"), [(1.05, -1, False), (1.11, -1, True), (1.12, 1, True), (1.2, 1, False)]
)
def test_a_later_swing_must_be_clearly_larger_and_a_close_call_is_said(later, sign, in_doubt):
    """Small steps, to which the response is in proportion."""
    stimulus = ([0, 0.1, 3, 3.2], 20 * np.exp([0, 0.01, 0.01 - 0.01 * later, 0.01 - 0.01 * later]))
    course = ad.time_course(ad.Model(T=0), stimulus, dt=0.02, samples=8)
    assert np.sign(course.peak_response.value) == sign
    assert ("sign of the peak" in str(course.warnings)) == in_doubt


@pytest.mark.parametrize("command", ["run", "solve"])
def test_the_reading_is_said_before_the_run(cli, here, monkeypatch, command):
    def interrupt(*arguments, **settings):
        raise KeyboardInterrupt

    (here / "s.csv").write_text("time,stimulus\n0,20\n1000,60\n3000,20\n", encoding="utf-8")
    monkeypatch.setattr(f"adaptsim.cli.commands.{command}.time_course", interrupt)
    code, out, err = cli(f"{command} --stimulus-file s.csv")
    assert (code, out) == (130, "") and "from 0 to 3000" in err and "this model adapts in" in err


@pytest.mark.parametrize("on_terminal", [True, False])
def test_a_terminal_gets_the_reading_once_and_a_file_keeps_it(cli, here, monkeypatch, on_terminal):
    (here / "s.csv").write_text("time,stimulus\n0,20\n0.1,60\n0.2,60\n", encoding="utf-8")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: on_terminal)
    _, out, err = cli("run --stimulus-file s.csv --T 0 --out r.json")
    assert (err.count("3 rows"), out.count("3 rows")) == (1, 0 if on_terminal else 1)
    assert "3 rows" in ad.load("r.json")["notes"][0]


@pytest.mark.thorough
def test_a_long_recording_is_run_thriftily_and_still_follows_the_exact_course(monkeypatch):
    monkeypatch.setattr(plan, "_THRIFTY_WORK", 1)  # as for a recording many times as long
    looks = []
    monkeypatch.setattr(
        courses, "observe", lambda *given: looks.append(given[1]) or simulation.observe(*given)
    )
    model, steps = ad.Model(omega_m=15), ([0, 0.5, 0.6, 16], [20, 90, 50, 50])
    run = ad.time_course(model, steps, seed=1)
    exact = ad.time_course(model, steps, method="solve", resolution=0.4)
    assert len(looks[0]) < 0.7 * len(run.time) and run.settings["dt"] > 1.5 * ad.Ensemble(model).dt
    assert any("interpolated" in note for note in run.notes) and "interpolated" not in str(exact)
    for name, curve in run.curves().items():
        scores = (curve.value - getattr(exact, name).value) / curve.uncertainty
        assert 0.7 < np.sqrt(np.mean(scores**2)) < 1.3, name
    assert abs(run.extra_heat.value - exact.extra_heat.value) < 3 * run.extra_heat.uncertainty

    ad.time_course(model, steps, samples=800, walkers=32, dt=0.004)
    assert len(looks[1]) > 800  # times that were asked for are all looked at
