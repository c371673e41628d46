"""How right `simulate` is: `python tests/benchmarks/accuracy.py reference|random|coverage`."""

import argparse
import sys
import time
from pathlib import Path

import numpy as np

import adaptsim as ad
from adaptsim.model.parameters import departures

sys.path.insert(0, str(Path(__file__).parents[1]))
from support import coupled_rows, random_model, single_rows  # noqa: E402

CHECKED = ("mean_a", "dissipation")


def reference():
    """Default runs against every tabulated row that a simulation can reach."""
    worst = dict.fromkeys(CHECKED, 0.0)
    rows = [row for row in single_rows() if row[0].beta >= 0.5] + coupled_rows()
    for seed, (model, expected) in enumerate(rows):
        start = time.perf_counter()
        run = ad.simulate(model, seed=seed)
        off = {
            "mean_a": abs(run.mean_a.value - expected["mean_a"]),
            "dissipation": abs(run.dissipation.value / expected["dissipation"] - 1),
        }
        worst = {name: max(worst[name], off[name]) for name in CHECKED}
        seconds = time.perf_counter() - start
        print(
            f"{seconds:5.1f} s  <a> {off['mean_a']:.4f}  W {off['dissipation']:.2%}  {departures(model)}",
            *run.warnings,
        )
    print(f"{len(rows)} rows; worst <a> {worst['mean_a']:.4f}, worst dissipation {worst['dissipation']:.2%}")


def random(count=50, first=0):
    """Default runs against `solve`, as a share of the allowed 1% + 1e-4 and in stated uncertainties."""
    shares, pulls = [], []
    for seed in range(first, first + count):
        model, start = random_model(np.random.default_rng(seed)), time.perf_counter()
        run, exact = ad.simulate(model, seed=seed), ad.solve(model)
        pairs = [(getattr(run, name), getattr(exact, name).value) for name in CHECKED]
        share = max(abs(found.value - true) / (0.01 * abs(true) + 1e-4) for found, true in pairs)
        pull = max(abs(found.value - true) / found.uncertainty for found, true in pairs)
        if not run.warnings:
            shares.append(share)
            pulls.append(pull)
        print(
            f"{time.perf_counter() - start:5.1f} s  {share:.2f}  {pull:.1f} sigma  {departures(model)}",
            *run.warnings,
            flush=True,
        )
    print(
        f"{len(shares)} of {count} without a warning; "
        f"worst share {max(shares):.2f}, worst pull {max(pulls):.1f}"
    )


def coverage():
    """How often the 95% interval of a default run holds the exact value, over 100 seeds."""
    for model in (ad.Model(), ad.Model(s=5e4)):
        exact, runs = ad.solve(model), [ad.simulate(model, seed=seed) for seed in range(100)]
        for name in CHECKED:
            found, true = [getattr(run, name) for run in runs], getattr(exact, name).value
            print(
                f"s={model.s:g} {name}: "
                f"{sum(abs(e.value - true) < 1.96 * e.uncertainty for e in found)} of 100"
            )


if __name__ == "__main__":
    checks = {check.__name__: check for check in (reference, random, coverage)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=checks)
    checks[parser.parse_args().check]()
