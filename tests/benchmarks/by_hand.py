"""The gains on the page "Write it yourself", in four minutes: `python tests/benchmarks/by_hand.py`."""

import re
import time
import warnings
from functools import partial

import numpy as np

import adaptsim as ad
from adaptsim.experiments.steady.time_averages import TimeAverages
from adaptsim.manual import page
from adaptsim.results.estimate import mean_of
from adaptsim.walkers.forecast.blind_spots import error_of_start

WALKERS, DT, DURATION = 8192, 0.004, 100
PAGE = {}


def nanoseconds(advance, steps=200):
    """For one step of one walker; the best of 15."""
    times = []
    for _ in range(15):
        start = time.perf_counter()
        advance(steps)
        times.append(time.perf_counter() - start)
    return min(times) / steps / WALKERS * 1e9


def by_hand(name, model):
    step, start = PAGE[name], ad.Ensemble(model, WALKERS, seed=1)
    found, noise = PAGE["measure"](step, model.s, DT, WALKERS, DURATION)

    def advance(steps):
        a, m = start.a[0], start.m[0]
        for _ in range(steps):
            a, m, _ = step(model.s, a, m, DT)

    return ad.Estimate(found[1], noise[1]), nanoseconds(advance)


def packaged(noise, controls, model):
    ensemble = ad.Ensemble(model, WALKERS, DT, seed=1, noise=noise)
    ensemble.advance(2)
    if controls:
        averages = TimeAverages(ensemble, error_of_start(model), burn_in=2)
        ensemble.advance(DURATION)
        averages.look(DURATION)
        found = averages.estimates()["dissipation"]
    else:
        before = ensemble.heat
        ensemble.advance(DURATION)
        found = mean_of((ensemble.heat - before) / DURATION)
    return found, nanoseconds(lambda steps: ensemble.advance(steps * DT))


if __name__ == "__main__":
    warnings.simplefilter("ignore", ad.ResultWarning)  # the step is coarse on purpose
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page("write-it-yourself"))), PAGE)
    stages = {name: partial(by_hand, name) for name in ("euler", "in_turns", "with_walls")} | {
        "Ensemble, exact noise": partial(packaged, "gaussian", False),
        "Ensemble": partial(packaged, "table", False),
        "control variates": partial(packaged, "table", True),
    }
    for model in (ad.Model(), ad.Model(s=5e4)):
        exact = ad.solve(model).dissipation.value
        print(f"\ns = {model.s:g}: bias and noise of the dissipation, ns a step")
        for name, stage in stages.items():
            found, cost = stage(model)
            print(f"  {name:24}{found.value / exact - 1:+8.2%}{found.uncertainty / exact:8.3%}{cost:6.1f}")
        runs = [ad.simulate(model, walkers=WALKERS, dt=DT, duration=DURATION, seed=seed) for seed in range(8)]
        bias = np.mean([run.dissipation.value for run in runs]) / exact - 1
        print(f"  {'simulate, mean of 8':24}{bias:+8.2%}{runs[0].dissipation.uncertainty / exact:8.3%}")
