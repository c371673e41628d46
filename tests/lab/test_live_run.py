import pytest
from support import pull

import adaptsim as ad
from adaptsim.lab.live_run import LiveRun
from adaptsim.results.estimate import mean_of


def test_a_large_ensemble_can_become_a_large_array():
    live = LiveRun(ad.Model(), {"walkers": 20_000, "seed": 1})
    live.change(ad.Model(coupling="methylation", units=1024))
    live.advance(0.001)
    assert live.ensemble.a.shape == (1024, 39)


@pytest.mark.parametrize(("before", "after"), [(1, 3000), (2e4, 5)])
def test_it_is_not_settled_while_m_drifts(before, after):
    """From the far wall, m needs several of the relaxation times that hold near its goal."""
    live = LiveRun(ad.Model(s=before, m0=5), {"walkers": 1024, "seed": 1})
    live.change(live.model.replace(s=after))
    while not live.settled:
        live.advance(0.05)
        assert live.ensemble.time < 20
    exact = ad.solve(live.model, resolution=0.5).mean_m.value
    assert pull(mean_of(live.ensemble.m[0]), exact) < 4


def test_the_uncertainty_never_falls_below_the_bias_of_the_step():
    live = LiveRun(ad.Model(), {"walkers": 4096, "seed": 1})
    while live.averaged_time < 10:
        live.advance(0.2)
    found = live.estimates()["dissipation"]
    assert pull(found, 0.110783) < 4 and found.uncertainty > 0.002 * found.value


def test_a_fast_sine_is_looked_at_often_enough_and_a_staircase_has_four_stairs():
    live = LiveRun(ad.Model(), {"seed": 1, "walkers": 64})
    live.play(ad.Stimulus("sine", 1.5, 0.05))
    for _ in range(150):
        before = live.ensemble.time
        live.advance(0.05)
        assert live.ensemble.time - before < 0.05 / 10
    live.reset()
    live.play(ad.Stimulus("staircase", 2, 0.1))
    while live.stimulus:
        live.advance(0.07)
    assert max(sample.s for sample in live.history) == pytest.approx(20 * 2**4)


def test_equal_jumps_give_equal_peaks_of_heat():
    live = LiveRun(ad.Model(s=3), {"seed": 1, "walkers": 2048})
    live.come_to_rest()
    live.play(ad.Stimulus("staircase", 3, 2))
    began = live.ensemble.time
    while live.stimulus:
        live.advance(0.05)
    peaks = []
    for jump in (began, began + 2, began + 4, began + 6):
        peaks.append(max(each.heat_rate for each in live.history if jump < each.time < jump + 1))
    assert min(peaks) > 0.8 * max(peaks)


@pytest.mark.parametrize(("shape", "level"), [("step", 40), ("pulse", 20), ("staircase", 320), ("ramp", 320)])
def test_a_shape_ends_by_itself_and_leaves_s_at_its_last_level(shape, level):
    live = LiveRun(ad.Model(s=20), {"seed": 1, "walkers": 32})
    live.play(ad.Stimulus(shape, 2, 0.05))
    for _ in range(150):
        if live.stimulus:
            live.advance(0.07)
    assert live.stimulus is None and live.model.s == level
    assert shape in ("step", "pulse") or live.response.finished  # those are watched for longer


@pytest.mark.parametrize(("shape", "comes_back"), [("pulse", True), ("sine", True), ("ramp", False)])
def test_a_shape_that_is_stopped_comes_back_or_stays_where_it_is(shape, comes_back):
    live = LiveRun(ad.Model(s=20), {"seed": 1, "walkers": 32})
    live.play(ad.Stimulus(shape, 2, 0.2))
    live.advance(0.05)
    reached = live.ensemble.model.s
    live.stop()
    assert reached > 20.1 and live.response is None
    assert live.model.s == pytest.approx(20 if comes_back else reached, rel=1e-3)
