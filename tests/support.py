"""Reference tables and small helpers that the tests and benchmarks share."""

import csv
import math
from pathlib import Path

import adaptsim as ad
from adaptsim.model.parameters import PARAMETERS

DATA = Path(__file__).parent / "data"


def _rows(name):
    with open(DATA / name, encoding="utf-8", newline="") as file:
        return [
            (
                ad.Model(
                    **{key: PARAMETERS[key].parse(text) for key, text in row.items() if key in PARAMETERS}
                ),
                {key: float(text) for key, text in row.items() if key not in PARAMETERS},
            )
            for row in csv.DictReader(file)
        ]


def single_rows():
    return _rows("single_unit.csv")


def hill_rows():
    return _rows("hill.csv")


def swimming_rows():
    return _rows("swimming.csv")


def coupled_rows():
    return _rows("coupled.csv")


def course_rows():
    """The model, the stimulus, the duration since the onset, and what is expected."""
    with open(DATA / "time_course.csv", encoding="utf-8", newline="") as file:
        rows = [{key: text for key, text in row.items() if text} for row in csv.DictReader(file)]
    return [
        (
            ad.Model(**{key: PARAMETERS[key].parse(row[key]) for key in row.keys() & PARAMETERS}),
            ad.Stimulus(row["stimulus"], float(row["fold"]), float(row["period"])),
            float(row["duration"]),
            {
                key: float(row[key])
                for key in row.keys() & {"peak_response", "adaptation_time", "final_mean_a"}
            },
        )
        for row in rows
    ]


def log_uniform(rng, low, high):
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")


def random_model(rng, lowest_beta=0.5):
    """One unit, anywhere from below its working range to deep in the saturated corner."""
    T = log_uniform(rng, 0.002, 0.05)
    return ad.Model(
        s=log_uniform(rng, 0.1, 1e6),
        a0=round(rng.uniform(0.15, 0.85), 2),
        m0=round(rng.uniform(2, 6), 1),
        beta=min(1, round(rng.uniform(lowest_beta, 1.3), 2)),
        omega_a=log_uniform(rng, 15, 200),
        omega_m=log_uniform(rng, 2, 10),
        T=T,
        T_m=T * rng.choice([1, 1, 0.5, 2]),
        walls=rng.choice(["reflect", "soft"]),
    )


def any_model(rng):
    """One unit from the whole range. Most have m* between the walls or near them, where states compete."""
    model = random_model(rng)
    s = model.s if rng.random() < 0.25 else log_uniform(rng, 0.5, 2 * math.exp(2 * model.m0))
    return model.replace(
        s=s,
        a0=round(rng.uniform(0.1, 0.9), 2),
        beta=min(1, round(rng.uniform(0.1, 1.1), 2)),
        hill=log_uniform(rng, 0.5, 10),
    )


def any_array(rng):
    return any_model(rng).replace(
        coupling=rng.choice(["activity", "methylation"]),
        k=log_uniform(rng, 3, 3000),
        units=rng.choice([2, 2, 3, 4, 8]),
        topology=rng.choice(["chain", "ring", "all"]),
    )


def random_stimulus(rng):
    shape = rng.choice(["step", "step", "pulse", "ramp", "sine", "staircase"])
    fold = log_uniform(rng, 1.3, 300 if shape in ("step", "pulse") else 6) ** rng.choice([1, 1, -1])
    return ad.Stimulus(
        shape, fold, log_uniform(rng, 0.005 if shape == "pulse" else 0.1, 2), round(rng.random(), 2)
    )


def pull(estimate, true):
    """How many stated uncertainties an estimate lies from the true value."""
    return abs(estimate.value - float(true)) / estimate.uncertainty
