"""The settings of a simulation, and their limits.

A simulation averages over *walkers*, independent random copies of the model, each with one or more *units*
(receptors). A `Setting` has a name, a meaning and the values that it accepts; `automatic` tells the user what
happens if it is left out. A `Document` is a dict of plain values.
"""

import secrets

import numpy as np

from adaptsim.base.checks import InputError, check_limit, check_names
from adaptsim.base.documents import Document
from adaptsim.base.setting import Choice, Number, Setting, WholeNumber
from adaptsim.model.parameters import Model
from adaptsim.walkers.step.noise import NOISES

MAX_UNIT_WALKERS = 20_000_000  # a few gigabytes
MAX_RECORDED = 10_000_000  # values of a, and as many of m: 160 MB
MAX_STEPS = 1e10  # more than a day, even for two walkers

# Seeds stay below these limits so that they survive in a spreadsheet, which keeps only 15 digits of a number
# and shows long ones in powers of ten.
_DRAWN_SEEDS = 10**9
_CHILD_SEEDS = 10**10

SETTINGS = {
    each.name: each
    for each in (
        Setting(
            "walkers",
            "independent copies; 2 or more for an uncertainty",
            WholeNumber(1),
            automatic="from the model",
        ),
        Setting("dt", "time step", Number(1e-30, 1e9), automatic="from the model"),
        Setting("duration", "length of the measurement", Number(1e-12, 1e12), automatic="as needed"),
        Setting("burn_in", "time to settle before measuring", Number(0, 1e12), automatic="from the model"),
        Setting(
            "precision",
            "relative uncertainty to reach, in mean activity and dissipation",
            Number(1e-5, 0.5),
            automatic="about 0.002",
        ),
        Setting("seed", "seed of the random numbers", WholeNumber(0, 1e39), automatic="drawn"),
        Setting("noise", "normal numbers from a table, or exact", Choice(NOISES), "table"),
    )
}


def checked_settings(given: Document) -> Document:
    """The given settings as plain values. None stands for automatic."""
    check_names(given, SETTINGS, "setting")
    values = {name: SETTINGS[name].check(value) for name, value in given.items()}
    if values.get("duration") is not None and values.get("precision") is not None:
        raise InputError("duration and precision both say when to stop. Give only one of them.")
    return values


def check_size(model: Model, walkers: int) -> None:
    """Refuse a run that would take too much memory."""
    check_limit(
        "walkers x units", walkers * model.units, MAX_UNIT_WALKERS, "Use fewer walkers and a longer run."
    )


def check_enough_walkers(walkers: int | None) -> None:
    if walkers == 1:
        raise InputError(
            "walkers = 1 leaves no spread to take an uncertainty from. Use at least 2, better 100."
        )


def check_steps(duration: float, dt: float) -> None:
    check_limit("The number of steps", duration / dt, MAX_STEPS, "Use a larger dt or a shorter time.")


def draw_seed() -> int:
    """A fresh seed, short enough to be typed again."""
    return secrets.randbelow(_DRAWN_SEEDS)


def child_seed(seed: int, index: int) -> int:
    """The seed of an independent stream: a different one for each index."""
    sequence = np.random.SeedSequence(seed, spawn_key=(index,))
    return int(sequence.generate_state(1, np.uint64)[0]) % _CHILD_SEEDS
