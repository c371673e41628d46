"""How right the numbers are: `python tests/benchmarks/accuracy.py CHECK`. `--help` lists the checks."""

import argparse
import re
import sys
import time
import warnings
from pathlib import Path

import numpy as np

import adaptsim as ad
from adaptsim.model.parameters import departures
from adaptsim.results.quantities import RESPONSES

sys.path.insert(0, str(Path(__file__).parents[1]))
import whole_range  # noqa: E402
from support import coupled_rows, log_uniform, random_model, random_stimulus, single_rows  # noqa: E402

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


def random(count=50, first=0, hills=(1, 1)):
    """Default runs against `solve`, as a share of the allowed 1% + 1e-4 and in stated uncertainties."""
    shares, pulls = [], []
    for seed in range(first, first + count):
        rng, start = np.random.default_rng(seed), time.perf_counter()
        model = random_model(rng).replace(hill=log_uniform(rng, *hills))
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


def _compare_courses(count, first, **settings):
    """Each summary of a random course against a finer exact one, in its stated uncertainties."""
    scores = {name: [] for name in RESPONSES}
    for seed in range(first, first + count):
        rng, start = np.random.default_rng(seed), time.perf_counter()
        model, stimulus = random_model(rng), random_stimulus(rng)
        if seed % 2:  # half of them start inside the working range
            model = model.replace(s=round(np.exp(model.m0), 1))
        course = ad.time_course(model, stimulus, seed=seed, **settings)
        seconds = time.perf_counter() - start
        exact = ad.time_course(model, stimulus, method="solve", resolution=2 if settings.get("method") else 1)
        pairs = {name: (getattr(course, name), getattr(exact, name)) for name in RESPONSES}
        found = {
            name: (one.value - true.value) / np.hypot(one.uncertainty, true.uncertainty)
            for name, (one, true) in pairs.items()
            if one and true
        }
        doubts = [text for text in course.warnings if not re.search("not recovered|leaves the range", text)]
        for name in [] if doubts else found:
            scores[name].append(found[name])
        print(
            f"{seed:3} {seconds:4.1f} s {stimulus.shape:9}",
            *(f"{name} {z:+.1f}" for name, z in found.items()),
            *(text[:40] for text in doubts),
            flush=True,
        )
    for name, z in scores.items():
        print(
            f"{name}: {len(z)} unwarned, mean {np.mean(z):+.2f}, "
            f"spread {np.std(z):.2f}, worst {np.abs(z).max():.1f}"
        )


def hill():
    random(first=50, hills=(0.5, 10))


def courses(count=50, first=0):
    _compare_courses(count, first)


def solver(count=30, first=0):
    _compare_courses(count, first, method="solve")


# For each check of the whole range: one case, and how many of them.
WHOLE_RANGE = {
    "steady": (whole_range.steady, 1000),
    "arrays": (whole_range.arrays, 80),
    "changes": (whole_range.changes, 100),
    "lab": (whole_range.lab, 200),
    "recordings": (whole_range.recordings, 15),
    "paths": (whole_range.paths, 100),
    "few-paths": (whole_range.few_paths, 50),
}
warnings.simplefilter("ignore", ad.ResultWarning)  # they are printed with each case

if __name__ == "__main__":
    checks = {check.__name__: check for check in (reference, random, hill, coverage, courses, solver)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=[*checks, *WHOLE_RANGE])
    options = parser.add_argument_group(f"for {', '.join(WHOLE_RANGE)}")
    options.add_argument("--first", type=int, default=0, help="the seed of the first case")
    options.add_argument("--count", type=int, help="the number of cases")
    options.add_argument("--jobs", type=int, help="worker processes")
    chosen = parser.parse_args()
    if chosen.check in checks:
        checks[chosen.check]()
    else:
        case, count = WHOLE_RANGE[chosen.check]
        whole_range.check(case, range(chosen.first, chosen.first + (chosen.count or count)), chosen.jobs)
