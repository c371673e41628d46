"""Figures and pairs against an older checkout, in one run: `python tests/benchmarks/figures.py FOLDER`.

After the folder, name any of the parts `figures`, `quick` and `pairs` to run only those. A word such as
`-chemotaxis` leaves that figure out. Windows does not report the CPU time of child processes.
"""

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
    """The seconds that it takes, by the clock and in all its processes together, and what it prints."""
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(SOURCES[version])}
    start = seconds_so_far()
    done = subprocess.run([sys.executable, "-P", *words], env=environment, capture_output=True, check=True)
    return seconds_so_far() - start, done.stdout.decode()


def seconds_so_far():
    used = os.times()
    return np.array([time.perf_counter(), used.children_user + used.children_system])


def names_in(version):
    listed = [line.split()[0] for line in python(version, "-m", "adaptsim", "figure")[1].splitlines()]
    return [name for name in listed if f"-{name}" not in sys.argv[2:]]


def error_bars(path):
    """Of the simulated points, by series and place. A measured x has no fixed place, but an order."""
    bars = {}
    for row in ad.load(path):
        for axis in "xy":
            if row[f"{axis}_uncertainty"] and "exact" not in row["series"]:
                place = None if row["x_uncertainty"] else round(row["x"], 6)
                key = (row["panel"], row["series"], row["y_name"], axis, place)
                bars.setdefault(key, []).append(row[f"{axis}_uncertainty"])
    return bars


def figures():
    """The full figures that both checkouts have."""
    compare(dict.fromkeys(SOURCES, names_in("then")))


def quick():
    """Each checkout makes all the figures that it has."""
    compare({version: names_in(version) for version in SOURCES}, "--quick")


def compare(names, *flags):
    with tempfile.TemporaryDirectory() as folder:
        then, now = (
            python(each, "-m", "adaptsim", "figure", *names[each], *flags, "--out", f"{folder}/{each}")[0]
            for each in SOURCES
        )
        print("figure all", *flags)
        for kind, before, after in zip(("clock", "CPU"), then, now, strict=True):
            if after:
                print(f"  {kind:6}{before:6.1f} s then{after:6.1f} s now{before / after:6.2f}")
        print("error bars, now over then: how many, median, largest, and how many are over 1% wider")
        for name in names["then"]:
            then, now = (error_bars(f"{folder}/{each}/{name}.csv") for each in SOURCES)
            alike = [key for key in then.keys() & now if len(then[key]) == len(now[key])]
            ratios = np.concatenate([[], *(np.divide(now[key], then[key]) for key in alike)])
            if len(ratios):
                wider = sum(ratios > 1.01)
                print(f"  {name:14}{len(ratios):4}{np.median(ratios):6.2f}{ratios.max():6.2f}{wider:4}")


def pairs():
    """A default run then, and now one that is asked for the precision which that reached."""
    print("activity pairs: seconds then and now, their ratio, and now over then for the errors of W and <a>")
    for s in (100, 1000, 3000, 1e4, 5e4, 1e6):
        then = np.mean(json.loads(python("then", "-c", PAIR.format(s, None))[1]), axis=0)
        now = np.mean(json.loads(python("now", "-c", PAIR.format(s, then[1]))[1]), axis=0)
        times = f"{then[0]:6.2f}{now[0]:6.2f}{then[0] / now[0]:6.1f}"
        print(f"  s={s:<8g}{times}", *(now / then)[1:].round(2), flush=True)


if __name__ == "__main__":
    parts = (figures, quick, pairs)
    named = [part for part in parts if part.__name__ in sys.argv[2:]]
    for part in named or parts:
        part()
