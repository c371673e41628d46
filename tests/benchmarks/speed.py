"""Speed and memory on one core, against peers: `python tests/benchmarks/speed.py`. Needs the bench extra."""

import os
import platform
import statistics
import subprocess
import sys
import time
from functools import partial

if hasattr(os, "sched_setaffinity"):  # before the libraries count the cores
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import jax
import numba
import numpy as np
import peers

import adaptsim as ad
from adaptsim.experiments.swim.cells import Cells
from adaptsim.model.swimming import DISH, Swimming
from adaptsim.walkers.step.noise import quantiles

WALKERS, STEPS, DT = 8192, 200, 1e-3
RNG = np.random.Generator(np.random.SFC64(0))


def seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def best_of(calls, rounds=15):
    """The calls take turns, so that a busy moment hits them all. Taking the best leaves compile time out."""
    return np.min([[seconds(call) for call in calls] for _ in range(rounds)], axis=0)


def advancing(model, walkers=WALKERS, dt=DT, steps=STEPS, **options):
    ensemble = ad.Ensemble(model, walkers, dt, seed=1, **options)
    return lambda: (ensemble.advance(steps * dt), ensemble.heat)


def swimming(place):
    cells = Cells(ad.Model(), WALKERS, DT, seed=1)
    cells.release(place)
    return lambda: (cells.advance(STEPS * DT), cells.heat)


def per_step():
    start = ad.Ensemble(ad.Model(), WALKERS, seed=1)
    state = start.a, start.m, np.zeros((1, WALKERS))
    cells = start.a.copy(), start.m.copy(), *np.zeros((3, WALKERS)), RNG.uniform(0, 2 * np.pi, WALKERS)
    narrow, table = (
        [x[0].astype(np.float32) for x in state],
        RNG.permutation(quantiles("normal")).astype("f4"),
    )
    edge = ad.Ensemble(ad.Model(s=3000), WALKERS, seed=1)
    narrow_edge = [x[0].astype(np.float32) for x in (edge.a, edge.m, state[2])]
    calls = {
        "plain NumPy": lambda: peers.numpy_loop(*state, 20.0, DT, STEPS, RNG),
        "Numba loop": lambda: peers.numba_loop(*state[:2], state[2][0], 20.0, DT, STEPS, RNG),
        "  tuned": lambda: peers.numba_table_loop(*narrow, 20.0, DT, STEPS, RNG, table),
        "  at the edge": lambda: peers.numba_loop(edge.a, edge.m, state[2][0], 3000.0, DT, STEPS, RNG),
        "  tuned, at the edge": lambda: peers.numba_table_loop(*narrow_edge, 3000.0, DT, STEPS, RNG, table),
        "JAX scan": lambda: peers.jax_scan(*state, 20.0, DT, STEPS, jax.random.key(0))[2].block_until_ready(),
        "adaptsim": advancing(ad.Model()),
        "  at dt = 1e-4": advancing(ad.Model(), dt=1e-4),
        "  soft walls": advancing(ad.Model(walls="soft")),
        "  activity pair": advancing(ad.Model(coupling="activity", k=2000), WALKERS // 2),
        "  methylation pair": advancing(ad.Model(coupling="methylation", k=2000), WALKERS // 2),
        "  beta = 0.6": advancing(ad.Model(beta=0.6)),
        "  edge, s = 3000": advancing(ad.Model(s=3000)),
        "  corner": advancing(ad.Model(s=5e4)),
        "  corner, soft walls": advancing(ad.Model(s=5e4, walls="soft")),
        "  Gaussian noise": advancing(ad.Model(), noise="gaussian"),
        "  swimming": swimming(Swimming()),
        "  swimming in a dish": swimming(DISH),
        "Numba loop, swimming": lambda: peers.numba_swim(*cells, 20.0, DT, STEPS, RNG),
    }
    costs = dict(zip(calls, best_of(list(calls.values())) / (WALKERS * STEPS) * 1e9, strict=True))
    print("\nns per step of one unit of one walker, and the ratio to adaptsim")
    for name, cost in costs.items():
        print(f"  {name:24}{cost:6.1f}{cost / costs['adaptsim']:7.2f}")


def time_to_answer():
    """The peer gets every benefit: no bias, no burn-in, and exactly the run that two errors of 0.5% need."""
    print("\nseconds to the dissipation within 1%: Numba (from a pilot run), adaptsim, ratio")
    pairs = [ad.Model(s=100, coupling=name, k=2000) for name in ("activity", "methylation")]
    for model in [ad.Model(s=20), ad.Model(s=3000), ad.Model(s=5e4), *pairs]:
        calls = [partial(ad.simulate, model, precision=0.005, seed=seed) for seed in range(5)]
        ours, found = statistics.median(best_of(calls, 4)), calls[0]().dissipation
        start, heat = ad.Ensemble(model, 1024, seed=1), np.zeros(1024)
        start.advance(40)
        links = [model.omega_12 if model.coupling == name else 0.0 for name in ("activity", "methylation")]
        loop, extra = (peers.numba_pair, links) if model.units == 2 else (peers.numba_loop, [])
        loop(start.a, start.m, heat * 0, model.s, 1e-4, 1, RNG, *extra)
        piece = partial(loop, start.a, start.m, heat, model.s, 1e-4, 20_000, RNG, *extra)
        pilot = 10 * min(seconds(piece) for _ in range(10))  # 20 time units
        theirs = pilot * (heat.std() / np.sqrt(1024) / (20 * found.value) / 0.005) ** 2
        print(f"  s={model.s:<8g}{model.coupling:14}{theirs:7.2f}{ours:7.2f}{theirs / ours:7.1f}   {found}")


def scaling():
    print("\nns per step of one unit of one walker, by size")
    sizes = 4_000, 16_000, 100_000, 1_000_000
    for walkers, cost in zip(
        sizes, best_of([advancing(ad.Model(), walkers) for walkers in sizes], 4), strict=True
    ):
        print(f"  {walkers:>9,} walkers{cost / walkers / STEPS * 1e9:7.1f}")
    for topology in ("chain", "grid", "random", "all"):
        models = [ad.Model(coupling="activity", units=units, topology=topology) for units in (10, 100, 1000)]
        costs = (
            best_of([advancing(model, 64_000 // model.units, steps=30) for model in models], 3)
            / 64_000
            / 30
            * 1e9
        )
        print(f"  {topology:8} of 10, 100, 1000 units", *(f"{cost:6.1f}" for cost in costs))


def memory():
    print("\npeak memory of the whole process, MB")
    for call in (
        "e = ad.Ensemble(ad.Model(), 10**6); e.advance(0.1); e.heat",
        "e = ad.Ensemble(ad.Model(), 10**6); e.advance(1.0); e.heat",
        "ad.simulate(ad.Model(), walkers=10**6, burn_in=0, duration=0.3)",
        "ad.simulate(ad.Model(), walkers=10**6, burn_in=0, duration=3)",
        "ad.fluctuations(ad.Model(), 0.1)",
        "ad.fluctuations(ad.Model(), 3, walkers=100_000)",
        *(
            f"ad.Ensemble(ad.Model(coupling='activity', units={n}, topology='grid'), 64).advance(0.1)"
            for n in (10, 100, 1000)
        ),
    ):
        script = (
            f"import adaptsim as ad; {call}; "
            "print(*[l.split()[1] for l in open('/proc/self/status') if 'VmHWM' in l])"
        )
        peak = subprocess.check_output([sys.executable, "-Wignore", "-c", script])
        print(f"  {int(peak) / 1024:5.0f}  {call}")


def commands():
    print("\nseconds for a whole command")
    for words in (
        "--help",
        "solve",
        "run",
        "swim",
        "swim --place dish",
        "fluctuations",
        "solve --stimulus step",
        "run --s 5e4",
        "run --s 5e4 --walls soft",
        *(
            f"run --s {s} --k 2000 --coupling {name}"
            for name in ("activity", "methylation")
            for s in (100, 1e4, 1e6)
        ),
    ):
        call = partial(
            subprocess.run,
            [sys.executable, "-m", "adaptsim", *words.split()],
            capture_output=True,
            check=True,
        )
        print(f"  {seconds(call):5.2f}  adaptsim {words}")


if __name__ == "__main__":
    print(
        f"{platform.platform()}, Python {platform.python_version()}, NumPy {np.__version__}, "
        f"Numba {numba.__version__}, JAX {jax.__version__}"
    )
    parts = [per_step, time_to_answer, scaling, *([memory] if sys.platform == "linux" else []), commands]
    for part in parts:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
