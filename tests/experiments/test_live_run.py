import adaptsim as ad
from adaptsim.experiments.live_run import LiveRun


def test_a_large_ensemble_can_become_a_large_array():
    live = LiveRun(ad.Model(), {"walkers": 20_000, "seed": 1})
    live.change(ad.Model(coupling="methylation", units=1024))
    live.advance(0.001)
    assert live.ensemble.a.shape == (1024, 39)
