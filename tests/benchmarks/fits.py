"""How well `fit` searches and judges: `python tests/benchmarks/fits.py CHECK`. `--help` lists the checks."""

import argparse
import sys
import warnings
from collections import defaultdict
from pathlib import Path
from time import process_time

import numpy as np

import adaptsim as ad
from adaptsim.fitting.cell.data import FitData
from adaptsim.fitting.cell.global_search import lowest_minimum
from adaptsim.fitting.cell.noiseless import Steps
from adaptsim.fitting.cell.search import Search, coordinates

sys.path.insert(0, str(Path(__file__).parents[1]))
from fitting.synthetic import (  # noqa: E402
    MISFITS,
    Cell,
    activity_of,
    any_protocol,
    any_recording,
    log_uniform,
    noise,
    repeated_steps,
)
from support import pull  # noqa: E402


def search_problem(seed):
    """One in five holds a parameter, one in ten has the wrong sign, and a lag is given as omega_a."""
    rng = np.random.default_rng(seed)
    made = any_recording(rng)
    data = FitData(made.time, made.activity, None, made.time, made.s, is_list_of_changes=False, notes=[])
    steps = data.steps("midway")
    free = np.ones(3, bool)
    held = coordinates(made.cell.hill, made.cell.a0, made.cell.omega_m)
    omega_a = None
    if seed % 10 in (0, 1):
        free[rng.integers(3)] = False
        held += rng.normal(0, 0.3, 3)
    elif seed % 10 == 2:
        steps = Steps(steps.time, -steps.size)
    elif made.cell.lag:
        omega_a = 1 / made.cell.lag
    return Search(data, steps, free), held, omega_a, made.kind


def best_of_many(search, truth, omega_a, seed, count):
    """The lowest cost from the true cell and from random starts. With a lag, these are slow, and so fewer."""
    rng = np.random.default_rng([seed, 1])
    starts = [truth]
    for _ in range(count // 3 if omega_a else count):
        hill = log_uniform(rng, 0.2, 45)
        a0 = rng.uniform(0.03, 0.97)
        shortest = 10 if omega_a else 0.3
        tau = log_uniform(rng, shortest * search.data.interval, 10 * np.ptp(search.data.time))
        starts.append(
            np.where(search.free, coordinates(hill, a0, 1 / (2 * hill * a0 * (1 - a0) * tau)), truth)
        )
    ends = [(search.lagging(omega_a, start).nearest_minimum(start)) for start in starts]
    if omega_a:  # a recovery far within one interval would take minutes to step
        ends = [x for x in ends if np.exp(x[0] + x[2]) * search.data.interval < 10]
    return min(search.lagging(omega_a, x).cost(x) for x in ends)


def search(count=300, first=0, starts=16):
    """The sum of squares that the search ends at, against the best of many random starts."""
    excesses = []
    for seed in range(first, first + count):
        problem, held, omega_a, kind = search_problem(seed)
        ours = lowest_minimum(problem, held, omega_a).cost
        excesses.append(ours / best_of_many(problem, held, omega_a, seed, starts) - 1)
        if excesses[-1] > 0.002:
            print(f"seed {seed}: {excesses[-1]:.2%} above; {kind}")
    excesses = np.array(excesses)
    print(
        f"{np.sum(excesses <= 0.01)} of {count} within 1% of the best of {starts} starts and the true cell; "
        f"the worst is {excesses.max():.2%} above, and {np.sum(excesses < -0.01)} are over 1% below"
    )


def any_times(rng, length):
    """Even, uneven, or with gaps."""
    time = np.arange(float(length))
    sampling = rng.choice(["even", "uneven", "gaps"])
    if sampling == "uneven":
        time = np.cumsum(rng.uniform(0.3, 1.7, length))
    is_kept = np.ones(length, bool)
    if sampling == "gaps":
        is_kept = rng.random(length) > 0.1
        gap = rng.integers(length)
        is_kept[gap : gap + length // 10] = False
    return time, is_kept, str(sampling)


def fit_of_steps(
    rng, change=None, noises=(0.01, 0.12), correlations=(0, 0.35, 0.7, 0.9, 0.95), swings=(1, 4)
):
    """A fit, the cell, and the groups that it is counted in. `change` makes the cell unlike the model."""
    repeats = int(rng.choice([1, 1, 2, 3, 6, 15, 50]))
    stay = max(int(rng.choice([120, 240, 400])) // (2 * repeats + 1), 5)
    time, is_kept, sampling = any_times(rng, stay * (2 * repeats + 1))
    shape = repeated_steps(time, stay)
    if repeats == 1 and rng.random() < 0.5:
        stay //= 3
        shape = rng.uniform(-0.5, 0.5, len(time))[(time // stay).astype(int)]
    cell = Cell(log_uniform(rng, 2, 12), rng.uniform(0.2, 0.6), max(stay * log_uniform(rng, 0.1, 1), 2))
    s = 100 * np.exp(shape * log_uniform(rng, *swings) / cell.hill)
    correlation = rng.choice(correlations)
    is_stated = rng.random() < 0.3
    size = log_uniform(rng, *noises) * np.exp(is_stated * rng.normal(0, 0.4, len(time)))
    activity = activity_of(change(cell) if change else cell, time, s) + size * noise(rng, time, correlation)
    activity[~is_kept] = np.nan
    fit = ad.fit(time=time, stimulus=s, activity=activity, uncertainty=size if is_stated else None)
    groups = ["all", f"correlation {correlation}", f"{repeats:2} repeats", f"sampling: {sampling}"]
    return fit, cell, [*groups, f"uncertainties stated: {is_stated}"]


def is_warned(fit):
    """Of any kind of misfit."""
    signs = ("misses something", "may miss something", "fall short of the model")
    return any(sign in warning for sign in signs for warning in fit.warnings)


def print_shares(outcomes):
    for group, found in sorted(outcomes.items()):
        print(f"  {group:30} {sum(found):4} of {len(found):4}  {np.mean(found):6.1%}")


def alarms(count=600, first=0):
    """How often the model's own data get a warning of a misfit, and how often their 95% intervals hold."""
    warned = defaultdict(list)
    held = defaultdict(list)
    for seed in range(first, first + count):
        fit, cell, groups = fit_of_steps(np.random.default_rng(seed))
        for group in groups:
            warned[group].append(is_warned(fit))
        truths = {"hill": cell.hill, "a0": cell.a0, "omega_m": cell.omega_m, "adaptation_time": cell.tau}
        for name, truth in truths.items():
            if getattr(fit, name):
                holds = pull(getattr(fit, name), truth) < 1.96
                held[name].append(holds)
                held[groups[1]].append(holds)
    print("Warned:")
    print_shares(warned)
    print("Within the 95% interval:")
    print_shares(held)


def walkers(count=6, first=0):
    """The same warning, for single cells and means of 10 and 40 that adaptsim's own walkers have made."""
    warned = defaultdict(list)
    for seed in range(first, first + count):
        rng = np.random.default_rng(seed)
        repeats = (2, 5, 12)[seed % 3]
        stay = 240 // (2 * repeats)
        cell = Cell(log_uniform(rng, 2, 8), rng.uniform(0.25, 0.5), stay * rng.uniform(0.2, 0.5))
        time = np.arange(240.0)
        s = 100 * np.exp(repeated_steps(time, stay) * rng.uniform(1, 3) / cell.hill)
        activities = walkers_activities(cell, time, s, spread=(0.04, 0.08)[seed % 2], seed=seed)
        for cells in (1, 10, 40):
            for activity in activities.reshape(-1, cells, len(time)).mean(axis=1)[:10]:
                measured = activity + 0.02 * rng.standard_normal(len(time))
                found = is_warned(ad.fit(time=time, stimulus=s, activity=measured))
                warned["all"].append(found)
                warned[f"mean of {cells:2}"].append(found)
    print_shares(warned)


def walkers_activities(cell, time, s, spread, seed):
    """As [walker, sample]. The noise of m makes a single cell's activity scatter by about `spread`."""
    gain = 2 * cell.hill * cell.a0 * (1 - cell.a0)
    model = ad.Model(s=s[0], hill=cell.hill, a0=cell.a0, omega_m=cell.omega_m, omega_a=20, T=spread**2 / gain)
    ensemble = ad.Ensemble(model, walkers=400, seed=seed)
    ensemble.advance(5 * cell.tau)
    found = []
    for level in s:
        ensemble.model = model.replace(s=level)
        ensemble.advance(0.5)
        found.append(ensemble.a.ravel().copy())
        ensemble.advance(0.5)
    return np.transpose(found)


def power(count=50, first=0):
    """How often cells that differ from the model get the warning."""
    warned = defaultdict(list)
    for name, change in MISFITS.items():
        for size in (0.02, 0.06):
            for seed in range(first, first + count):
                fit, _, groups = fit_of_steps(np.random.default_rng(seed), change, (size, size), [0.35])
                warned[f"{name}, noise {size}"].append(is_warned(fit))
                warned["no repeats" if " 1 repeats" in groups else "repeats"].append(is_warned(fit))
    print_shares(warned)


def hidden(count=150, first=0):
    """The error of a0, in its uncertainties, where the response is lost in the noise."""
    pulls = []
    for seed in range(first, first + count):
        rng = np.random.default_rng(seed)
        time = np.arange(float(rng.choice([60, 240])))
        _, shape = any_protocol(rng, time)
        cell = Cell(5, rng.uniform(0.2, 0.6), log_uniform(rng, 2, 3 * len(time)))
        s = 100 * np.exp(shape * log_uniform(rng, 0.02, 0.1))
        activity = activity_of(cell, time, s) + 0.1 * noise(rng, time, rng.choice([0, 0.35, 0.7]))
        fit = ad.fit(time=time, stimulus=s, activity=activity)
        if fit.a0 and any("No response" in warning for warning in fit.warnings):
            pulls.append(pull(fit.a0, cell.a0))
    print(
        f"{len(pulls)} cells: median {np.median(pulls):.2f}, largest {max(pulls):.1f}, "
        f"{np.mean(np.less(pulls, 1.96)):.0%} within the 95% interval"
    )


def speed(count=1, first=0):
    """Seconds of process time for one fit: the least of `count`."""
    for samples, stay in [(400, 40), (400, 4), (400, 1), (100_000, 10_000), (100_000, 100), (100_000, 1)]:
        rng = np.random.default_rng(first)
        times = np.arange(float(samples))
        s = 100 * np.exp(0.1 * rng.standard_normal(samples // stay).repeat(stay))
        activity = activity_of(Cell(6, 0.3, max(stay / 4, 10)), times, s) + 0.05 * rng.standard_normal(
            samples
        )
        seconds = []
        for _ in range(count):
            start = process_time()
            ad.fit(time=times, stimulus=s, activity=activity)
            seconds.append(process_time() - start)
        print(f"{samples} samples, a step every {stay}: {min(seconds):.2f} s")


if __name__ == "__main__":
    checks = {check.__name__: check for check in (search, alarms, walkers, power, hidden, speed)}
    listing = "\n".join(f"{name}: {check.__doc__}" for name, check in checks.items())
    parser = argparse.ArgumentParser(epilog=listing, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("--count", type=int, default=argparse.SUPPRESS, help="of recordings")
    parser.add_argument("--first", type=int, default=argparse.SUPPRESS, help="the first seed")
    arguments = vars(parser.parse_args())
    warnings.simplefilter("ignore", ad.ResultWarning)
    checks[arguments.pop("check")](**arguments)
