import json

import numpy as np
import pytest
from support import pull

import adaptsim as ad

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
    warnings = " ".join(ad.time_course(MODEL, stimulus, duration=0.1, walkers=64).warnings)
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
