"""Do the short cuts of a swim leave its numbers and its error bars true?

    python tests/benchmarks/swims.py cells [CASES]    random slow cells: the stretched step, and float32
    python tests/benchmarks/swims.py figure [SEEDS]   the points of `chemotaxis`: long steps, shared runs

A z-score is the distance from the reference, in stated uncertainties. Their root mean square should be 1.
"""

import math
import sys
import warnings
from concurrent.futures import Executor, Future
from unittest.mock import patch

import numpy as np

import adaptsim as ad
from adaptsim.experiments.swim.step import float32_will_do, step_of_a_swim, swimming_step
from adaptsim.model.parameters import departures
from adaptsim.model.swimming import Swimming
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures.chemotaxis import chemotaxis
from adaptsim.walkers.forecast.step_size import working_type

QUANTITIES = ("mean_x", "var_x", "mean_a", "tumbles", "dissipation")
FURTHEST = 4.5  # uncertainties
MOST_SCATTER = 1.3  # root mean square of the z-scores
SEEDS_WITH_FEW_CELLS = 4


def z_score(found, true):
    distance = found.value - true.value
    return distance and distance / math.hypot(found.uncertainty, true.uncertainty)


def judged(name, scores):
    scores = np.array(scores)
    scatter = math.sqrt(np.mean(scores**2))
    worst = np.abs(scores).max()
    print(f"{name}: {len(scores)} z-scores, mean {scores.mean():+.2f}, rms {scatter:.2f}, worst {worst:.1f}")
    return scatter < MOST_SCATTER and worst < FURTHEST


def random_cell(rng):
    """A model, a swimmer and a duration, from far around those of E. coli. Some are at a wall of m."""

    def between(low, high):
        return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")

    a0 = round(rng.uniform(0.15, 0.8), 2)
    m0 = between(1, 8)
    model = ad.Model(
        s=between(0.3, 3 * math.exp(2 * m0)),
        a0=a0,
        m0=m0,
        beta=float(rng.choice([1, 1, 0.9])),
        omega_a=between(5, 60),
        omega_m=between(0.005, 0.5),
        T=between(2e-5, 0.05),
        hill=between(0.5, 12),
        **({"units": 3, "coupling": "methylation", "k": between(1, 100)} if rng.random() < 0.15 else {}),
    )
    place = {"place": "dish", "radius": between(60, 300)} if rng.random() < 0.25 else {}
    swimming = Swimming(
        gradient=between(1e-4, 3e-3),
        swim_speed=20,
        tumble_rate=between(0.2, 2),
        motor_hill=between(3, 20),
        motor_half=a0,
        rotational_diffusion=between(0.01, 0.3),
        **place,
    )
    return model, swimming, between(4, 16)


def short_cuts(model, swimming, duration):
    dt = step_of_a_swim(model, swimming, duration)
    taken = {
        "stretched": dt > 1.2 * swimming_step(model, swimming),
        "float32": float32_will_do(model, dt) and working_type(model, dt) is np.float64,
    }
    return [name for name in taken if taken[name]]


def check_cells(cases=24):
    """Against a step a quarter of the unstretched one, in the precision of a steady state."""
    rng = np.random.default_rng(1)
    many = []
    few = []
    for case in range(cases):
        model, swimming, duration = random_cell(rng)
        wanted = ("stretched", "stretched", "float32")[case % 3]
        while wanted not in short_cuts(model, swimming, duration):
            model, swimming, duration = random_cell(rng)
        settings = swimming.to_dict() | {"duration": duration}
        cells = 4096 // model.units
        with patch("adaptsim.experiments.swim.cells.float32_will_do", return_value=False):
            true = ad.swim(model, **settings, walkers=cells, dt=swimming_step(model, swimming) / 4, seed=case)

        def scores(walkers, seed, model=model, settings=settings, true=true):
            found = ad.swim(model, **settings, walkers=walkers, seed=seed)
            return [z_score(getattr(found, name), getattr(true, name)) for name in QUANTITIES]

        of_many = scores(2 * cells, 1000 + case)
        of_few = [z for seed in range(SEEDS_WITH_FEW_CELLS) for z in scores(128, 2000 + 10 * case + seed)]
        many += of_many
        few += of_few
        print(case, *short_cuts(model, swimming, duration), *(f"{z:+.1f}" for z in of_many), flush=True)
        if np.abs(of_many + of_few).max() > FURTHEST:
            print("   ", departures(model), settings, np.round(of_few, 1))
    return all([judged("many cells", many), judged("128 cells", few)])


class Recorder(Executor):
    """Does each job at once, and keeps it with its answer."""

    def __init__(self):
        self.done = []

    def submit(self, job):
        future = Future()
        future.set_result(job())
        self.done.append((job.args, future.result()))
        return future


def points_of_figure(seed):
    """For each point: its model, its swimmer, its settings and what was found."""
    recorder = Recorder()
    chemotaxis(DataSource(recorder, quick=False, seed=seed), ad.Model())
    return [
        (model.replace(s=s), swimming, given, fared.found)
        for (model, backgrounds, swimming, given), answer in recorder.done
        for s, fared in zip(backgrounds, answer, strict=True)
    ]


def check_figure(seeds=6):
    """Against `swim` of each point alone, with its own step and four times the cells."""
    scores = {"gathering": [], "drift_velocity": []}
    of_means = []
    for repeats in zip(*map(points_of_figure, range(seeds)), strict=True):
        model, swimming, given, _ = repeats[0]
        name = "gathering" if swimming.in_dish else "drift_velocity"
        settings = {"walkers": 4 * given.walkers, "duration": given.duration, "seed": len(of_means)}
        true = getattr(ad.swim(model, **swimming.to_dict(), **settings), name)
        estimates = [found[name] for *_, found in repeats]
        scores[name] += [z_score(each, true) for each in estimates]
        bar = np.mean([each.uncertainty for each in estimates])
        mean = ad.Estimate(np.mean([each.value for each in estimates]), bar / math.sqrt(seeds))
        of_means.append(z_score(mean, true))
        print(f"{name} {departures(model)}: {mean} against {true}; one bar is {bar:.2g}", flush=True)
    verdicts = [judged(name, scores[name]) for name in scores]
    return judged("means over the seeds", of_means) and all(verdicts)


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # a swim and its reference share their start and their duration
    check = {"cells": check_cells, "figure": check_figure}[sys.argv[1]]
    sys.exit(0 if check(*map(int, sys.argv[2:])) else 1)
