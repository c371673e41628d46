"""What a sample cannot show of itself: the states that it seldom reaches, and what is left of its start.

A second state or a long tail may hold a thousandth of the walkers and a tenth of a variance. A sample that
has missed it has a wrong mean and a small spread, so its standard error is small just when it should be
large. The model knows better. Its forecasts here widen uncertainties, and never move a value.

They are made on a `Ladder`, whose rungs are values of m. Walkers differ by the rung that they start on, and
by their hops over the links between rungs. So a *source* of noise is a rung or a link, and arrays over the
sources have first the rungs and then the links.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from adaptsim.model.parameters import Model
from adaptsim.results.quantities import SUMMED_OVER_UNITS
from adaptsim.walkers.forecast.ladder import Ladder, ladder
from adaptsim.walkers.forecast.views import views_of

_ENOUGH_VISITORS = 25  # so many walkers in a state are counted to a fifth, and show its noise
_REACHED = 0.5  # expected visitors; no fit of controls learns of a rung with fewer
_POWERS_OF_M = (1, 2, 3)  # those in the controls
_DEPTH_ERROR = 0.05  # of the landscape's depths, as a share of them, against exact densities
_SAME_CONTROL = 1e-10  # controls that differ by less than this share count as one in the fit
_TINY = 1e-300  # keeps a divisor above zero


class StartError(NamedTuple):
    """How far the density of the first walkers may be off, as a share of the true one."""

    at_peak: float
    per_depth: float  # added for each factor e by which the density lies below its peak


# Both are fitted to runs against `solve`. `tests/benchmarks/whole_range.py` checks them on other models.
CLOSE_START = StartError(at_peak=0.03, per_depth=_DEPTH_ERROR)  # the landscape of one unit
ROUGH_START = StartError(at_peak=0.15, per_depth=2 * _DEPTH_ERROR)  # of linked units, or of another model


def error_of_start(model: Model) -> StartError:
    """For walkers that are drawn from the landscape."""
    return ROUGH_START if model.omega_12 > 0 else CLOSE_START


@dataclass(frozen=True)
class Sampling:
    """How a sample was taken."""

    walkers: int
    start: StartError
    burn_in: float  # the time that they had to forget their start
    duration: float  # of the measurement that followed


class Forecast(NamedTuple):
    """For one average. Each is a standard deviation."""

    rare: float  # the noise from states that too few walkers visit to show it
    start: float  # what may be left of the start
    noise: float  # all the noise that comes from m


class BlindSpot(NamedTuple):
    """The forecasts for an average as it comes, and with the controls subtracted."""

    plain: Forecast
    controlled: Forecast


def blind_spots(model: Model, sampling: Sampling) -> dict[str, BlindSpot]:
    """For each mean, variance and rate. Linked units can stray in several ways, and the worst counts."""
    if model.T == 0:
        return {}
    worst: dict[str, np.ndarray] = {}
    for view in views_of(model):
        rungs = ladder(model, view)
        if rungs is None:
            continue
        copies = sampling.walkers * model.units / view.cooling  # that stray independently in this way
        for name, sizes in zip(rungs.names, _forecasts(rungs, sampling, copies), strict=True):
            units = _paying_units(model) if name in SUMMED_OVER_UNITS else 1
            worst[name] = np.maximum(worst.get(name, 0.0), units * sizes)

    spots = {}
    for name, sizes in worst.items():
        plain, controlled = sizes.tolist()
        spots[name] = BlindSpot(Forecast(*plain), Forecast(*controlled))
    return spots


def _paying_units(model: Model) -> float:
    """Linked units give off the heat of this many free ones, by the spectral formula."""
    if model.omega_12 == 0:
        return model.units
    eigenvalues, _ = model.graph.modes
    return float(np.sum(1 / (1 + eigenvalues * model.omega_12 / model.omega_a)))


class _Averages(NamedTuple):
    """Some averages over a run, as a walker on the ladder will find them. Both are [rung, average]."""

    expected: np.ndarray  # for a walker that starts on the rung
    at_stake: np.ndarray  # a hop changes the average by the difference of this between its two rungs


def _forecasts(rungs: Ladder, sampling: Sampling, copies: float) -> np.ndarray:
    """Indexed [quantity, plain or controlled, field of a Forecast]."""
    duration = sampling.duration
    averaging = rungs.averaging(duration)

    # The share of its time that any walker spends on a rung, over the share of one that has got there.
    at_rungs = copies * rungs.probability / averaging.diagonal()
    at_links = np.minimum(at_rungs[1:], at_rungs[:-1])
    visitors = np.concatenate([at_rungs, at_links])
    rarity = np.exp(-visitors / _ENOUGH_VISITORS)  # of each source: 1 if nobody sees it, 0 if many do

    plain = _plain_averages(rungs, averaging, duration)
    controls = _controls(rungs, averaging, at_rungs)
    plain_noise = _sources_of_noise(rungs, plain, duration)
    control_noise = _sources_of_noise(rungs, controls, duration)
    seen = np.sqrt(1 - rarity)[:, None]  # the fit of the controls knows only what the walkers have seen
    slopes = np.linalg.lstsq(seen * control_noise, seen * plain_noise, rcond=_SAME_CONTROL)[0]

    # From here on, the columns are first the plain averages and then the controlled ones.
    expected = np.hstack([plain.expected, plain.expected - controls.expected @ slopes])
    variances = np.hstack([plain_noise, plain_noise - control_noise @ slopes]) ** 2 / copies

    # A state that is hardly ever visited counts by what is lost without it, not by what a visit would add.
    variances *= (visitors / (1 + visitors))[:, None]
    rare = _rare_noise(rungs, rarity, variances)
    start = _left_of_start(rungs, sampling, expected)
    noise = np.sqrt(variances.sum(axis=0))
    return np.array([rare, start, noise]).reshape(len(Forecast._fields), 2, len(rungs.names)).T


def _plain_averages(rungs: Ladder, averaging: np.ndarray, duration: float) -> _Averages:
    """The ladder's own: what staying on the rungs adds, and what hopping between them does."""
    rate_of_tolls = rungs.generator @ rungs.tolls
    expected = averaging @ (rungs.profiles + rate_of_tolls)
    return _Averages(expected, at_stake=expected + rungs.tolls / duration)


def _controls(rungs: Ladder, averaging: np.ndarray, visitors: np.ndarray) -> _Averages:
    """For each power of m: its change from the start to the end, and the part of that which kicks made."""
    reached = rungs.m[visitors >= min(_REACHED, visitors.max())]
    offsets = rungs.m.clip(reached[0], reached[-1])
    offsets -= rungs.probability @ offsets
    offsets /= math.sqrt(rungs.probability @ offsets**2) + _TINY  # now in standard deviations
    powers = np.power.outer(offsets, _POWERS_OF_M)
    at_end = averaging @ powers
    by_kicks = np.zeros_like(powers)  # no kick is expected to go either way
    return _Averages(expected=np.hstack([at_end - powers, by_kicks]), at_stake=np.hstack([at_end, powers]))


def _sources_of_noise(rungs: Ladder, averages: _Averages, duration: float) -> np.ndarray:
    """Indexed [source, average]. Its squares add up to the variance of one walker's average."""
    by_start = np.sqrt(rungs.probability)[:, None] * averages.expected
    hops = 2 * duration * rungs.traffic
    by_kicks = np.sqrt(hops)[:, None] * np.diff(averages.at_stake, axis=0)
    return np.vstack([by_start, by_kicks])


def _rare_noise(rungs: Ladder, rarity: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """The noise of each average from the rare sources, which may be less deep than the landscape says."""
    depths = np.concatenate([rungs.depth, rungs.depth[1:]])  # a link has that of its upper rung
    maybe_likelier = np.exp(2 * _DEPTH_ERROR * depths)
    return np.sqrt((rarity * maybe_likelier) @ variances)


def _left_of_start(rungs: Ladder, sampling: Sampling, expected: np.ndarray) -> np.ndarray:
    """How far the walkers that start on a wrong rung move each average, if none cancels another."""
    misplaced = rungs.probability * (sampling.start.at_peak + sampling.start.per_depth * rungs.depth)
    after_burn_in = _waiting(rungs, sampling.burn_in) @ expected
    return misplaced @ np.abs(after_burn_in)


@lru_cache(maxsize=16)
def _waiting(rungs: Ladder, burn_in: float) -> np.ndarray:
    """Remembered, since a run asks for the same burn-in again and again."""
    return rungs.waiting(burn_in)
