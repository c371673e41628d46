"""Synthetic recordings for the tests and the benchmark of `fit`, from equations stepped independently of it.

Times are in samples, or nearly so. The stimulus changes midway between two samples.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np


@dataclass(frozen=True)
class Cell:
    """The model's cell, unless one of the last four says otherwise."""

    hill: float
    a0: float
    tau: float  # the adaptation time
    faster_down: float = 1  # m falls this many times faster than it rises
    unadapted: float = 0  # the share of a step that is never made up for
    slow_share: float = 0  # the share of a step that is made up for ten times more slowly
    lag: float = 0  # 1 / omega_a

    @property
    def omega_m(self):
        return 1 / (2 * self.hill * self.a0 * (1 - self.a0) * self.tau)


MISFITS = {
    "two rates": lambda cell: replace(cell, faster_down=3),
    "imperfect adaptation": lambda cell: replace(cell, unadapted=0.2),
    "a lag": lambda cell: replace(cell, lag=cell.tau / 4),
    "a second slow time": lambda cell: replace(cell, slow_share=0.4),
}


class Made(NamedTuple):
    """A recording, and what it was made from."""

    time: np.ndarray
    s: np.ndarray
    activity: np.ndarray
    cell: Cell
    kind: str


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def activity_of(cell, time, s):
    """By the midpoint rule. x is the logarithm of the odds G / (1 - G), and `slow` follows ln s slowly."""
    ln_s = np.log(s / s[0]).tolist()
    at_rest = math.log(cell.a0 / (1 - cell.a0))

    def rates(m, a, slow, level):
        leak = cell.unadapted * level + cell.slow_share * (level - slow)
        adapting = at_rest + cell.hill * (2 * m - level + leak)
        G = 0.5 + 0.5 * math.tanh((adapting - cell.hill * leak) / 2)
        seen = a if cell.lag else G
        sensed = a if cell.lag else 0.5 + 0.5 * math.tanh(adapting / 2)
        dm = cell.omega_m * (cell.a0 - sensed) * (cell.faster_down if sensed > cell.a0 else 1)
        da = (G - a) / cell.lag if cell.lag else 0
        return dm, da, (level - slow) / (10 * cell.tau), seen

    quickest = min(1 / (cell.hill * cell.omega_m * cell.faster_down), cell.lag or math.inf)
    m, a, slow = 0.0, cell.a0, 0.0
    found = [a]
    for row, interval in enumerate(np.diff(time).tolist()):
        count = math.ceil(4 * interval / quickest)
        dt = interval / 2 / count
        for level in [ln_s[row]] * count + [ln_s[row + 1]] * count:
            dm, da, dslow, _ = rates(m, a, slow, level)
            dm, da, dslow, _ = rates(m + dt / 2 * dm, a + dt / 2 * da, slow + dt / 2 * dslow, level)
            m, a, slow = m + dt * dm, a + dt * da, slow + dt * dslow
        found.append(rates(m, a, slow, level)[3])
    return np.array(found)


def noise(rng, time, correlation):
    """Of variance 1, with this correlation over one unit of time."""
    values = [rng.standard_normal()]
    for kept, kick in zip(correlation ** np.diff(time), rng.standard_normal(len(time) - 1), strict=True):
        values.append(kept * values[-1] + math.sqrt(1 - kept**2) * kick)
    return np.array(values)


def repeated_steps(time, stay, cycle=(0, 1)):
    """The levels of the cycle in turn, each for the time `stay`."""
    return np.array(cycle, float)[(time // stay).astype(int) % len(cycle)]


def any_protocol(rng, time):
    """Its name, and a shape of ln s."""
    name = rng.choice(
        ["regular steps", "up and down", "random steps", "random levels", "step", "pulses", "ramp"]
    )
    stay = round(log_uniform(rng, 2, time[-1] / 3))
    index = (time // stay).astype(int)
    onset = rng.uniform(0.02, 0.4) * time[-1]
    shapes = {
        "regular steps": repeated_steps(time, stay),
        "up and down": repeated_steps(time, stay, (0, 1, 0, -1)),
        "random steps": np.append([0, 1], rng.integers(-1, 3, len(time) * 2))[index],
        "random levels": rng.standard_normal(len(time) * 2)[index],
        "step": 1.0 * (time > onset),
        "pulses": repeated_steps(time, max(stay // 3, 2), (0, 1, 0, 0, 0, 0)),
        "ramp": (time - onset).clip(0, rng.uniform(0.1, 0.6) * time[-1]),
    }
    return str(name), rng.choice([-1, 1]) * shapes[name] / np.ptp(shapes[name])


def any_recording(rng):
    """From steps 500 times faster than adaptation to 100 times slower, and from faint to saturating."""
    time = np.arange(float(rng.choice([60, 120, 240, 400])))
    kind, shape = any_protocol(rng, time)
    cell = Cell(log_uniform(rng, 0.7, 20), rng.uniform(0.1, 0.8), log_uniform(rng, 1, 2.5 * len(time)))
    s = 100 * np.exp(shape * log_uniform(rng, 0.3, 12) / cell.hill)
    if rng.random() < 0.4:
        misfit = rng.choice(list(MISFITS))
        cell = MISFITS[misfit](cell)
        kind += f", {misfit}"
    size = log_uniform(rng, 0.005, 0.2)
    activity = activity_of(cell, time, s) + size * noise(rng, time, rng.choice([0, 0, 0.35, 0.7, 0.9]))
    return Made(time, s, activity, cell, kind)
