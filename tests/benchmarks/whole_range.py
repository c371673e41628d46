"""Are uncertainties true far from the defaults? The checks of `accuracy.py` that cover the whole range.

Each compares every quantity with its true value. A z-score is their distance, in stated uncertainties.
"""

import math
import re
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple
from unittest import mock

import numpy as np
from support import any_array, any_model, log_uniform, random_model, random_stimulus

import adaptsim as ad
from adaptsim.experiments.steady.plan import STEP_OVERHEAD
from adaptsim.lab.live_run import LiveRun
from adaptsim.model.parameters import departures
from adaptsim.results.estimate import mean_of
from adaptsim.results.quantities import QUANTITIES, RESPONSES
from adaptsim.walkers.forecast.relaxation import relaxation_time
from adaptsim.walkers.forecast.step_size import default_step

FURTHEST = 4.5  # uncertainties


class Outcome(NamedTuple):
    """One run. Without z-scores, it had nothing to be compared with."""

    case: str
    scores: dict
    warnings: list
    seconds: float = 0.0


def z_score(found, true):
    distance = found.value - true.value
    return distance and distance / math.hypot(found.uncertainty, true.uncertainty)


def random_walkers(rng, most=4096):
    return 2 ** int(rng.integers(6, math.log2(most) + 1))


def timed(function, *arguments, **settings):
    start = time.perf_counter()
    return function(*arguments, **settings), time.perf_counter() - start


def steady(seed):
    """One unit against `solve`. Three runs in four are short, and the others have the default duration."""
    rng = np.random.default_rng([1, seed])
    model = any_model(rng)
    settings = {"walkers": random_walkers(rng), "duration": log_uniform(rng, 0.5, 5) if seed % 4 else None}
    run, seconds = timed(ad.simulate, model, seed=seed, **settings)
    exact = ad.solve(model)
    scores = {name: z_score(getattr(run, name), getattr(exact, name)) for name in QUANTITIES}
    return Outcome(f"{departures(model)} {settings}", scores, run.warnings, seconds)


def arrays(seed):
    """Eight short runs of linked units, against the plain averages of many walkers over a long time."""
    rng = np.random.default_rng([2, seed])
    model = any_array(rng)
    slowest, dt = relaxation_time(model), default_step(model)
    if slowest / dt > 3000:
        return []
    true = _long_averages(model, slowest, dt, seed)
    outcomes = []
    for index in range(8):
        settings = {"walkers": random_walkers(rng, 2048), "duration": log_uniform(rng, 0.5, 5)}
        run, seconds = timed(ad.simulate, model, seed=8 * seed + index, **settings)
        scores = {name: z_score(getattr(run, name), value) for name, value in true.items()}
        outcomes.append(Outcome(f"{departures(model)} {settings}", scores, run.warnings, seconds))
    return outcomes


def _long_averages(model, slowest, dt, seed):
    """With no controls, no leaps and no forecast. The bias of the step is taken as 0.3% of each."""
    walkers = ad.Ensemble(model, 16384 // model.units, 2 * dt, seed)
    walkers.advance(6 * slowest)
    walkers.dt = dt
    walkers.advance(slowest)
    duration, looks, heat = max(6 * slowest, 3000 * dt), [], walkers.heat
    for _ in range(100):
        walkers.advance(duration / 100)
        a, m = walkers.a, walkers.m
        looks.append([x.mean(axis=0) for x in (a, m, a**2, m**2)] + [m.mean(axis=0) ** 2])
    a, m, a_squared, m_squared, together = np.mean(looks, axis=0)
    variances, shared = (squares - m.mean() * (2 * m - m.mean()) for squares in (m_squared, together))
    covariances = (model.units * shared - variances) / (model.units - 1)
    correlation = covariances.mean() / variances.mean()
    found = {
        "mean_a": mean_of(a),
        "mean_m": mean_of(m),
        "var_a": mean_of(a_squared - a.mean() * (2 * a - a.mean())),
        "var_m": mean_of(variances),
        "correlation_m": mean_of(correlation + (covariances - correlation * variances) / variances.mean()),
        "dissipation": mean_of((walkers.heat - heat) / duration),
    }
    scales = {name: abs(each.value) for name, each in found.items()}
    scales |= {f"mean_{x}": math.sqrt(scales[f"var_{x}"]) for x in "am"}
    scales["correlation_m"] = 1 - correlation**2
    return {
        name: ad.Estimate(each.value, math.hypot(each.uncertainty, 0.003 * scales[name]))
        for name, each in found.items()
    }


def changes(seed):
    """Four runs of a time course against the exact one: its summaries, and its curves at three times."""
    rng = np.random.default_rng([3, seed])
    model, stimulus = any_model(rng), random_stimulus(rng)
    settings = {"duration": stimulus.onset + log_uniform(rng, 1, 6), "samples": 40}
    try:
        exact = ad.time_course(model, stimulus, method="solve", **settings)
    except ad.InputError:
        return []
    if any("grid" in text for text in exact.warnings):
        return []
    outcomes = []
    for index in range(4):
        walkers = random_walkers(rng)
        run, seconds = timed(
            ad.time_course, model, stimulus, walkers=walkers, seed=4 * seed + index, **settings
        )
        pairs = {name: (getattr(run, name), getattr(exact, name)) for name in RESPONSES}
        for name, curve in run.curves().items():
            for at in (0, 20, 40):
                both = curve, getattr(exact, name)
                pairs[f"{name} {at}"] = [ad.Estimate(each.value[at], each.uncertainty[at]) for each in both]
        scores = {name: z_score(found, true) for name, (found, true) in pairs.items() if found and true}
        doubts = [
            text for text in run.warnings if not re.search("recovered|leaves the range|come to rest", text)
        ]
        outcomes.append(
            Outcome(f"{departures(model)} {stimulus} {settings} {walkers}", scores, doubts, seconds)
        )
    return outcomes


def lab(seed):
    """The readout, some time after it says "settled". Half of the runs come from another s and beta."""
    rng = np.random.default_rng([4, seed])
    model, other = any_model(rng), any_model(rng)
    first = model.replace(s=other.s, beta=other.beta) if seed % 2 else model
    live = LiveRun(first, {"walkers": random_walkers(rng), "seed": seed})
    live.change(model)
    wanted, start = log_uniform(rng, 0.3, 20), time.perf_counter()
    case = f"{departures(model)} from s={first.s} beta={first.beta}, {live.ensemble.walkers} for {wanted}"
    while not (live.settled and live.averaged_time > wanted):
        live.advance(0.1)
        if live.ensemble.steps_taken() * (live.ensemble.walkers + STEP_OVERHEAD) > 1.5e8:
            break
    if not live.settled:
        return Outcome(case, {}, ["not settled"])
    found, exact = live.estimates(), ad.solve(model)
    scores = {name: z_score(found[name], getattr(exact, name)) for name in QUANTITIES}
    return Outcome(case, scores, [], time.perf_counter() - start)


def recordings(seed):
    """Four runs of a recording, planned as a long one is, against the exact course. Some stays are brief."""
    rng = np.random.default_rng([6, seed])
    model = random_model(rng)
    stays = [0.3, *rng.permutation([0.05, 0.2, 1, 6, 14])]
    steps = np.append(0, np.cumsum(stays)), [model.s * log_uniform(rng, 0.3, 3) for _ in range(7)]
    duration = sum(stays)
    exact = ad.time_course(model, steps, duration=duration, method="solve", resolution=0.6)
    outcomes = []
    for index in range(4):
        with mock.patch("adaptsim.experiments.course.plan._THRIFTY_WORK", 1):
            run, seconds = timed(ad.time_course, model, steps, duration=duration, seed=4 * seed + index)
        scores = {
            name: z_score(getattr(run, name), getattr(exact, name))
            for name in RESPONSES
            if getattr(run, name)
        }
        for name, curve in run.curves().items():
            for at in rng.choice(len(run.time), 5):
                both = [
                    ad.Estimate(each.value[at], each.uncertainty[at])
                    for each in (curve, getattr(exact, name))
                ]
                scores[f"{name} {sum(name in key for key in scores)}"] = z_score(*both)
        doubts = [text for text in run.warnings + exact.warnings if not re.search("range|to rest", text)]
        outcomes.append(Outcome(f"{departures(model)}", scores, doubts, seconds))
    return outcomes


def _paths_case(seed):
    """A model, and a duration in which its mean entropy is from 0.02 to 5, if that is affordable."""
    rng = np.random.default_rng([5, seed])
    model = any_model(rng)
    rate = max(ad.solve(model).entropy_production.value, 1e-9)
    duration = min(log_uniform(rng, 0.02, 5) / rate, 300 * default_step(model))
    return rng, model, float(f"{duration:.2g}")


def _against_the_laws(run):
    return {
        "mean_entropy": z_score(run.mean_entropy, run.exact_mean_entropy),
        "exponential_mean": z_score(run.exponential_mean, ad.Estimate(1, 0)),
    }


def paths(seed):
    """`fluctuations` with its default walkers. A duration that a warning names is tried too."""
    _, model, duration = _paths_case(seed)
    run, seconds = timed(ad.fluctuations, model, duration, seed=seed)
    outcomes = [Outcome(f"{departures(model)} {duration}", _against_the_laws(run), run.warnings, seconds)]
    return outcomes + _remedied(run, seed)


def _remedied(run, seed):
    advice = re.search(r"duration of ([\d.e-]+\d|\d)( is safe, with at least (\d+))?", " ".join(run.warnings))
    if not advice:
        return []
    again = ad.fluctuations(
        run.model, float(advice[1]), walkers=int(advice[3] or len(run.entropy)), seed=seed
    )
    failures = [f"REMEDY FAILED. {text}" for text in again.warnings if "exponential" in text]
    return [Outcome(f"with the advised {advice[1]}", {}, failures)] if failures else []


def few_paths(seed):
    """Eight runs of few walkers, against one of 200,000 with half the step."""
    rng, model, duration = _paths_case(seed)
    true = ad.fluctuations(model, duration, walkers=200_000, dt=default_step(model) / 2, seed=10**6 + seed)
    outcomes = []
    for index in range(8):
        walkers = random_walkers(rng, 16384)
        run, seconds = timed(ad.fluctuations, model, duration, walkers=walkers, seed=8 * seed + index)
        scores = _against_the_laws(run)
        for name in ("var_entropy", "negative_fraction", "uncertainty_ratio"):
            if getattr(run, name) and getattr(true, name):
                scores[name] = z_score(getattr(run, name), getattr(true, name))
        doubts = [text for text in run.warnings if "exponential" not in text]  # which spoils no other number
        if doubts != run.warnings:
            scores["warned exponential"] = scores.pop("exponential_mean")
        outcomes.append(Outcome(f"{departures(model)} {duration} {walkers}", scores, doubts, seconds))
        outcomes += _remedied(run, seed)
    return outcomes


def check(function, seeds, jobs):
    outcomes = []
    with ProcessPoolExecutor(jobs) as pool:
        for seed, found in zip(seeds, pool.map(function, seeds), strict=True):
            for outcome in [found] if isinstance(found, Outcome) else found:
                outcomes.append(outcome)
                name, z = max(outcome.scores.items(), key=lambda each: abs(each[1]), default=("-", 0))
                doubts = [text[:50] for text in outcome.warnings]
                print(
                    f"{seed:4} {outcome.seconds:5.1f} s {z:+5.1f} {name}", outcome.case, *doubts, flush=True
                )
    summarise(outcomes)


def summarise(outcomes):
    unwarned = [each for each in outcomes if not each.warnings]
    warned = [each for each in outcomes if each.warnings]
    right = sum(bool(each.scores) and max(map(abs, each.scores.values())) < FURTHEST for each in warned)
    print(f"\n{len(outcomes)} runs; {len(warned)} warned, of which {right} were right all the same")
    for text, count in Counter(re.split(r"[\d:]", each.warnings[0])[0] for each in warned).most_common():
        print(f"{count:6} {text}")
    everything = []
    for name in dict.fromkeys(name for each in unwarned for name in each.scores):
        scores = [each.scores[name] for each in unwarned if name in each.scores]
        everything += scores
        print(_line(name, scores))
    print(_line("all", everything))


def _line(name, scores):
    sizes = np.abs(scores)
    rms = np.sqrt(np.mean(sizes**2))
    beyond = f"{np.sum(sizes > FURTHEST)} beyond {FURTHEST}"
    return f"{name:20}{len(sizes):6} unwarned, rms {rms:.2f}, worst {sizes.max():.1f}, {beyond}"
