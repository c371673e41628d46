"""Deciding that the walkers have settled, so that averages over time can begin.

Walkers are the simulated copies of the model, each with one or more receptors ("units"). They have settled
when they have forgotten the last change. Their slow variable, the methylation m, is the one to watch.

Time is cut into windows of one relaxation time, the time in which a disturbance is forecast to die away. A
window is quiet if neither the mean nor the spread of m has moved in it by more than chance allows. The
walkers have settled after two quiet windows in a row, or one if they began near the steady state.
"""

import numpy as np

from adaptsim.experiments.steady.time_averages import TimeAverages
from adaptsim.results.estimate import mean_of
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.blind_spots import ROUGH_START, error_of_start
from adaptsim.walkers.forecast.relaxation import are_stranded, relaxation_time

_QUIET_WINDOWS = 2

# A change of more standard errors than this is a drift. Once the walkers have settled it takes more,
# since a false alarm would throw all the averages away.
_DRIFT = 3.5
_DRIFT_ONCE_SETTLED = 6
_AT_REST_WITHOUT_NOISE = 1e-5  # at temperature 0 the standard error vanishes, but m creeps on


class Settling:
    """Watches an ensemble from one change of its model to the next.

    began: the time of that change.
    undisturbed: whether the walkers were placed near this model's steady state, not left by another model.
    stranded: whether they stand still, but far from the steady state, as behind a barrier.
    averages: those over time, since the walkers settled; None until then.
    """

    def __init__(self, ensemble: Ensemble, *, undisturbed: bool = False) -> None:
        self.began = ensemble.time
        self.undisturbed = undisturbed
        self.stranded = False
        self.averages: TimeAverages | None = None
        self._ensemble = ensemble
        self._quiet_windows = _QUIET_WINDOWS - 1 if undisturbed else 0
        self._open_window()

    @property
    def window(self) -> float:
        """The length of a window. It is at least 1 / omega_m, where omega_m is the rate of adaptation."""
        model = self._ensemble.model
        return max(relaxation_time(model), 1 / model.omega_m)

    @property
    def time_left(self) -> float:
        """The walkers need at least this much longer."""
        windows_left = _QUIET_WINDOWS - self._quiet_windows
        return max(windows_left * self.window - self._time_in_window(), 0)

    def look(self) -> None:
        """Judge the present window, if it is over."""
        if self._time_in_window() < self.window:
            return
        drifts = self._has_drifted()
        self.stranded = not drifts and are_stranded(self._ensemble.model, self._ensemble.m)
        self._open_window()
        if drifts or self.stranded:
            self._quiet_windows = 0
            self.averages = None
            return
        self._quiet_windows += 1
        if self._quiet_windows >= _QUIET_WINDOWS and not self.averages:
            self._begin_averages()

    def _open_window(self) -> None:
        self._opened_at = self._ensemble.time
        self._m_at_opening = self._ensemble.m.copy()

    def _time_in_window(self) -> float:
        return self._ensemble.time - self._opened_at

    def _has_drifted(self) -> bool:
        now = self._ensemble.m
        before = self._m_at_opening
        change_of_m = now - before
        change_of_spread = (now - now.mean()) ** 2 - (before - before.mean()) ** 2
        return self._is_beyond_chance(change_of_m) or self._is_beyond_chance(change_of_spread)

    def _is_beyond_chance(self, changes: np.ndarray) -> bool:
        """Whether the mean change is too large for noise.

        `changes` has the shape (units, walkers). Only walkers are independent, so units are averaged first.
        """
        change = mean_of(changes.mean(axis=0))
        standard_errors = _DRIFT_ONCE_SETTLED if self.averages else _DRIFT
        negligible = _AT_REST_WITHOUT_NOISE if self._ensemble.model.T == 0 else 0.0
        return abs(change.value) > standard_errors * change.uncertainty + negligible

    def _begin_averages(self) -> None:
        """Their uncertainty allows for how far off the `start` was, and for the `burn_in` since then."""
        ensemble = self._ensemble
        start = error_of_start(ensemble.model) if self.undisturbed else ROUGH_START
        burn_in = ensemble.time - self.began
        self.averages = TimeAverages(ensemble, start, burn_in)
