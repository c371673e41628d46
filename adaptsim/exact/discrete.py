"""The ten-state receptor of Lan et al., Nature Physics 8, 422 (2012), solved exactly.

The activity is 0 or 1 and the methylation 0 to 4. Enzymes methylate an inactive receptor and demethylate
an active one at rate 1, and undo that at the rate gamma e; gamma = 1 is equilibrium.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.base.checks import check_names
from adaptsim.base.documents import VERSION
from adaptsim.base.setting import NON_NEGATIVE, Number, Setting
from adaptsim.draw.chart import Chart, Panel, Series, Slide
from adaptsim.exact.markov import stationary
from adaptsim.results.quantities import QUANTITIES
from adaptsim.results.report import Report
from adaptsim.results.result import Result, Saved

GAMMA = Setting("gamma", "reversibility of methylation: 1 is equilibrium", Number(1e-100, 1e100), 0.01)
_LEVELS = 5
_FLIP_RATE = 25.0  # a choice of scale: flips are fast beside methylation
_K_INACTIVE, _K_ACTIVE = 18.2, 3000.0  # dissociation constants, in micromolar
_SETPOINT = 0.5  # at which methylation and demethylation balance


class _DiscreteResult(Result):
    """How the receptor prints and plots, also once it has been saved."""

    def report(self) -> Report:
        numbers = {name: value for name, value in self.to_dict().items() if isinstance(value, float)}
        rows = [[QUANTITIES.get(name, name), f"{value:.6g}"] for name, value in numbers.items()]
        return Report([], rows, titled=False)

    def charts(self) -> list[Panel]:
        state = self.to_dict()
        P = solve_discrete(state["s"], state["gamma"]).P  # a file does not hold it
        series = []
        for colour, label in enumerate(("inactive", "active")):
            series.append(Series("", range(_LEVELS), P[colour], "line", colour))
            series.append(Series(label, range(_LEVELS), P[colour], "points", colour))
        return [Chart("", "m", "probability", series)]

    def captioned(self, charts: list[Panel]) -> Slide:
        state = self.to_dict()
        return Slide(charts, small_print=[f"s={state['s']:g} gamma={state['gamma']:g}"])


class SavedDiscreteState(_DiscreteResult, Saved):
    """The receptor from a file."""

    quantities = ("s", "gamma", "mean_a", "mean_m", "error", "entropy_production")


@dataclass(frozen=True, eq=False, repr=False)
class DiscreteState(_DiscreteResult):
    """The exact steady state. P[a, m] is the probability of each of the ten states."""

    s: float
    gamma: float
    mean_a: float
    mean_m: float
    error: float
    entropy_production: float
    P: np.ndarray

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        numbers = {name: value for name, value in vars(self).items() if name != "P"}
        return {"format": "adaptsim-discrete", "version": VERSION} | numbers


def solve_discrete(s: float = 182.0, gamma: float = GAMMA.default, **unknown: Any) -> DiscreteState:
    """The steady state at the stimulus s, in micromolar, and the reversibility gamma."""
    check_names(unknown, ("s", "gamma"), "argument")
    s, gamma = NON_NEGATIVE.check("s", s), GAMMA.check(gamma)
    rates = np.zeros((2, _LEVELS, 2, _LEVELS))  # [a, m, next a, next m]
    for m in range(_LEVELS):
        energy = 2 * (1 - m) + math.log((1 + s / _K_INACTIVE) / (1 + s / _K_ACTIVE))
        rates[1, m, 0, m] = _FLIP_RATE * max(1, math.exp(energy))
        rates[0, m, 1, m] = _FLIP_RATE * max(1, math.exp(-energy))
        if m > 0:
            rates[0, m - 1, 0, m] = rates[1, m, 1, m - 1] = 1
            rates[0, m, 0, m - 1] = rates[1, m - 1, 1, m] = gamma * math.e
    matrix = rates.reshape(2 * _LEVELS, -1)
    probability = stationary(matrix)
    flow = np.maximum(probability[:, None] * matrix, 1e-300)
    entropy = 0.0 if gamma == 1 else ((flow - flow.T) * (np.log(flow) - np.log(flow.T))).sum() / 2
    P = probability.reshape(2, _LEVELS)
    mean_a, mean_m = float(P[1].sum()), float(P.sum(axis=0) @ np.arange(_LEVELS))
    return DiscreteState(s, gamma, mean_a, mean_m, abs(1 - mean_a / _SETPOINT), float(entropy), P)
