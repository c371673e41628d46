"""The entropy that one path produces (Seifert, Phys. Rev. Lett. 95, 040602, 2005):

    ds = Q_a / T + Q_m / T_m + ln P(start) - ln P(end)

A *path* is where one walker, a simulated receptor, goes in some time. Q_a and Q_m are the heats that its
activity a and its methylation m give to their surroundings, which have the temperatures T and T_m. Those two
terms are the entropy that the surroundings gain. The rest is the walker's own: it gains entropy by moving to
where the steady density P is lower. Entropy is in units of Boltzmann's constant.
"""

import numpy as np

from adaptsim.experiments.fluctuations.density import SteadyDensity
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.settings import child_seed

_STREAM_OF_STARTS = 0  # of random numbers, apart from those that move the walkers


def place_in_steady_state(walkers: Ensemble, density: SteadyDensity) -> None:
    """Draw each walker's place from P. So none needs any time to settle."""
    generator = np.random.default_rng(child_seed(walkers.seed, _STREAM_OF_STARTS))
    walkers.a[0], walkers.m[0] = density.draw(walkers.walkers, generator)


class Paths:
    """The paths of an ensemble's walkers, from where they are now. Only their two ends need a look."""

    def __init__(self, walkers: Ensemble, density: SteadyDensity) -> None:
        self._walkers = walkers
        self._density = density
        self._start = (walkers.a[0].copy(), walkers.m[0].copy())
        self._entropy_at_start = self._total_entropy()

    def entropy(self) -> np.ndarray:
        """ds of each path, up to now."""
        return self._total_entropy() - self._entropy_at_start

    def _total_entropy(self) -> np.ndarray:
        walkers = self._walkers
        model = walkers.model
        of_surroundings = walkers.heat_a / model.T + walkers.heat_m / model.T_m
        of_walker = -self._density.log_at(walkers.a[0], walkers.m[0])
        return of_surroundings + of_walker

    def corrections(self) -> tuple[np.ndarray, np.ndarray]:
        """The extrapolated part of ln P, at the start of each path and at its end."""
        at_start = self._density.correction_at(*self._start)
        at_end = self._density.correction_at(self._walkers.a[0], self._walkers.m[0])
        return at_start, at_end
