"""The ten-state receptor of Lan et al., Nature Physics 8, 422 (2012), solved exactly.

The activity a is 0 or 1 and the methylation m is 0 to 4. The activity flips quickly, and prefers the state of
lower energy. Enzymes methylate an inactive receptor and demethylate an active one at rate 1, and undo that at
the rate gamma times e (2.718...). gamma = 1 is equilibrium, and a smaller gamma means that more fuel drives
them. The stimulus s is the concentration of attractant, which favours the inactive state. docs/model.md has
the rates. Energies are in units of the thermal energy.
"""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.base.checks import keywords_checked
from adaptsim.base.documents import VERSION, Document
from adaptsim.base.setting import NON_NEGATIVE, Number, Setting
from adaptsim.draw.chart import Chart, Panel, Series, Slide
from adaptsim.exact.markov import stationary
from adaptsim.results.quantities import QUANTITIES
from adaptsim.results.report import Report
from adaptsim.results.result import Result, Saved

GAMMA = Setting("gamma", "reversibility of methylation: 1 is equilibrium", Number(1e-100, 1e100), 0.01)

_INACTIVE = 0
_ACTIVE = 1
_LEVELS = 5  # of methylation
_ENERGY_PER_GROUP = 2  # by which each methyl group favours the active state
_K_INACTIVE = 18.2  # the attractant's dissociation constants, in micromolar
_K_ACTIVE = 3000.0
_FLIP_RATE = 25.0  # a choice of scale: flips are fast beside methylation
_SETPOINT = 0.5  # at which methylation and demethylation balance
_TINY = 1e-300  # keeps the logarithm of no flow finite

_NUMBERS = ("s", "gamma", "mean_a", "mean_m", "error", "entropy_production")  # that a file holds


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
        for a, label in enumerate(("inactive", "active")):
            series.append(Series("", range(_LEVELS), P[a], "line", colour=a))
            series.append(Series(label, range(_LEVELS), P[a], "points", colour=a))
        return [Chart("", "m", "probability", series)]

    def captioned(self, charts: list[Panel]) -> Slide:
        state = self.to_dict()
        return Slide(charts, small_print=[f"s={state['s']:g} gamma={state['gamma']:g}"])


class SavedDiscreteState(_DiscreteResult, Saved):
    """The receptor from a file."""

    quantities = _NUMBERS


@dataclass(frozen=True, eq=False, repr=False)
class DiscreteState(_DiscreteResult):
    """The exact steady state of the ten-state receptor, as `solve_discrete` returns it.

    Attributes:
        s: The stimulus, in micromolar.
        gamma: The reversibility of methylation; 1 is equilibrium.
        mean_a: The probability that the receptor is active.
        mean_m: The mean number of methyl groups.
        error: How far mean_a is from the setpoint 1/2, as a share of that.
        entropy_production: Per unit of time, in which an enzyme takes one step on average.
        P: The probability of each state, of shape (2, 5) and indexed [a, m].
    """

    s: float
    gamma: float
    mean_a: float
    mean_m: float
    error: float
    entropy_production: float
    P: np.ndarray

    def to_dict(self) -> Document:
        """The object that `--json` prints."""
        numbers = {name: getattr(self, name) for name in _NUMBERS}
        return {"format": "adaptsim-discrete", "version": VERSION} | numbers


@keywords_checked
def solve_discrete(s: float = 182.0, gamma: float = GAMMA.default) -> DiscreteState:
    """The steady state of the ten-state receptor of Lan et al.

    s is the stimulus, in micromolar. gamma is the reversibility of methylation: 1 is equilibrium, and a small
    value is strong driving.
    """
    s = NON_NEGATIVE.check("s", s)
    gamma = GAMMA.check(gamma)
    rates = _rates(s, gamma).reshape(2 * _LEVELS, 2 * _LEVELS)  # [state, next state]
    probability = stationary(rates)
    entropy_production = 0.0 if gamma == 1 else _entropy_production(probability, rates)
    P = probability.reshape(2, _LEVELS)
    mean_a = float(P[_ACTIVE].sum())
    mean_m = float(P.sum(axis=0) @ np.arange(_LEVELS))
    error = abs(1 - mean_a / _SETPOINT)
    return DiscreteState(s, gamma, mean_a, mean_m, error, entropy_production, P)


def _rates(s: float, gamma: float) -> np.ndarray:
    """The rate of each hop, indexed [a, m, next a, next m]."""
    rates = np.zeros((2, _LEVELS, 2, _LEVELS))
    binding_energy = math.log((1 + s / _K_INACTIVE) / (1 + s / _K_ACTIVE))
    for m in range(_LEVELS):
        energy = _ENERGY_PER_GROUP * (1 - m) + binding_energy  # of the active state, above the inactive
        rates[_ACTIVE, m, _INACTIVE, m] = _FLIP_RATE * max(1, math.exp(energy))
        rates[_INACTIVE, m, _ACTIVE, m] = _FLIP_RATE * max(1, math.exp(-energy))
    undoing = gamma * math.e
    for m in range(_LEVELS - 1):
        rates[_INACTIVE, m, _INACTIVE, m + 1] = 1
        rates[_INACTIVE, m + 1, _INACTIVE, m] = undoing
        rates[_ACTIVE, m + 1, _ACTIVE, m] = 1
        rates[_ACTIVE, m, _ACTIVE, m + 1] = undoing
    return rates


def _entropy_production(probability: np.ndarray, rates: np.ndarray) -> float:
    """The sum over all pairs of states of (there - back) ln(there / back).

    `there` and `back` are the probability that hops each way per unit of time. The sum measures how far the
    process is from being reversible, and is 0 in equilibrium.
    """
    there = np.maximum(probability[:, None] * rates, _TINY)
    back = there.T
    each_way = (there - back) * (np.log(there) - np.log(back))
    return float(each_way.sum() / 2)  # the matrix holds each pair twice
