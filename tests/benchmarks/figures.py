"""Figures and pairs against an older checkout, in one run: `python tests/benchmarks/figures.py FOLDER`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import adaptsim as ad
from adaptsim.base.machine import ONE_THREAD

SOURCES = {"then": Path(sys.argv[1]).resolve(), "now": Path(ad.__file__).parents[1]}
PAIR = """
import json, time, adaptsim as ad
model, runs = ad.Model(s={}, coupling="activity", k=2000), []
for seed in range(5):
    start = time.perf_counter()
    run = ad.simulate(model, seed=seed, precision={})
    errors = run.dissipation.uncertainty / run.dissipation.value, run.mean_a.uncertainty
    runs.append([time.perf_counter() - start, *errors])
print(json.dumps(runs))
"""


def python(version, *words):
    """The seconds that it takes, and what it prints."""
    environment, start = os.environ | ONE_THREAD | {"PYTHONPATH": str(SOURCES[version])}, time.perf_counter()
    done = subprocess.run([sys.executable, "-P", *words], env=environment, capture_output=True, check=True)
    return time.perf_counter() - start, done.stdout.decode()


def error_bars(path):
    """Of the simulated points, by series and in order."""
    bars = {}
    for row in ad.load(path):
        for axis in "xy":
            if row[f"{axis}_uncertainty"] and "exact" not in row["series"]:
                bars.setdefault((row["panel"], row["series"], axis), []).append(row[f"{axis}_uncertainty"])
    return bars


def figures():
    names = [line.split()[0] for line in python("then", "-m", "adaptsim", "figure")[1].splitlines()]
    with tempfile.TemporaryDirectory() as folder:
        for chosen in (["5a"], ["frequency"], names):
            then, now = (
                python(each, "-m", "adaptsim", "figure", *chosen, "--overwrite", "--out", f"{folder}/{each}")[
                    0
                ]
                for each in SOURCES
            )
            print(
                f"{chosen[0] if len(chosen) == 1 else 'all':10}{then:6.1f} s then{now:6.1f} s "
                f"now{then / now:5.1f}"
            )
        print("error bars, now over then: how many, median, largest, and how many are wider")
        for name in names:
            then, now = (error_bars(f"{folder}/{each}/{name}.csv") for each in SOURCES)
            alike = [key for key in then.keys() & now if len(then[key]) == len(now[key])]
            if len(ratios := np.concatenate([[], *(np.divide(now[key], then[key]) for key in alike)])):
                print(
                    "  "
                    f"{name:14}{len(ratios):4}{np.median(ratios):6.2f}{ratios.max():6.2f}{sum(ratios > 1):4}"
                )


def pairs():
    """A default run then, and now one that is asked for the precision which that reached."""
    print("activity pairs: seconds then and now, their ratio, and now over then for the errors of W and <a>")
    for s in (100, 1000, 3000, 1e4, 5e4, 1e6):
        then = np.mean(json.loads(python("then", "-c", PAIR.format(s, None))[1]), axis=0)
        now = np.mean(json.loads(python("now", "-c", PAIR.format(s, then[1]))[1]), axis=0)
        times = f"{then[0]:6.2f}{now[0]:6.2f}{then[0] / now[0]:6.1f}"
        print(f"  s={s:<8g}{times}", *(now / then)[1:].round(2), flush=True)


if __name__ == "__main__":
    for part in (figures, pairs):
        if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
            part()
