"""How wrong the averages of a simulation may be, in ways that its own scatter cannot show.

A simulation averages over walkers: independent random copies of a receptor, each with a fast activity a and a
slow methylation m. A rare range of m may hold a thousandth of the walkers and a tenth of a variance. A sample
that has missed it has a wrong mean and a small scatter, so it looks precise just when it is not. The walkers
may also still remember where they started. This file forecasts both errors from the model, without any
walkers. The forecasts widen uncertainties, and are never added to a value.

    landscape   a rough steady state of m alone, with a at its mean (`model/landscape.py`)
    depth       how rare a value of m is there: its density is e^-depth times that at the peak
    ladder      the landscape cut into some 50 values of m, the *rungs*, between which a walker hops at
                random (`ladder.py`). A *gap* lies between each rung and the next.
    source      one cause of differences between walkers: the rung that they start on, or their hops over
                one gap. Arrays over the sources have first the rungs and then the gaps.
    kick        the random part of a walker's move. On the ladder, the hops stand for the kicks.
    controls    control variates: numbers that measure a walker's luck and have the mean zero. A fitted
                multiple of them is subtracted from an average, to lower its noise
                (`step/control_variates.py`). An average is *plain* before that, and *controlled* after.
    unit        one receptor. A walker may have several units, linked by springs.
    view        one way in which linked units can stray, such as alone or all together (`views.py`)

Start reading at `blind_spots`. "What a sample cannot show of itself" in `docs/methods.md` says how the
forecasts are used.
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

# A count of 25 walkers is uncertain by 1 / sqrt(25), so by 20%. That is enough to show the noise of a state.
_ENOUGH_VISITORS = 25
_REACHED = 0.5  # a rung with fewer expected visitors counts as never reached
_POWERS_OF_M = (1, 2, 3)  # the controls are made from m, m^2 and m^3
_DEPTH_ERROR = 0.05  # the landscape's depths may differ from the exact ones by this share
_SAME_CONTROL = 1e-10  # controls that differ by less than this share count as one in the fit
_TINY = 1e-300  # keeps a divisor above zero


class StartError(NamedTuple):
    """How far the density of the first walkers may be off, as a share of the true one."""

    at_peak: float
    per_depth: float  # added for each factor e by which the density lies below its peak


# A start is close if it is drawn from the landscape of a unit without links. It is rough if the units are
# linked, or if the walkers are left over from another model. The numbers are not derived, but fitted to runs
# whose exact answer `solve` gives. `tests/benchmarks/whole_range.py` checks them on other models.
CLOSE_START = StartError(at_peak=0.03, per_depth=_DEPTH_ERROR)
ROUGH_START = StartError(at_peak=0.15, per_depth=2 * _DEPTH_ERROR)


def error_of_start(model: Model) -> StartError:
    """The error of a start that is drawn from the landscape. omega_12 is 0 unless units are linked."""
    return ROUGH_START if model.omega_12 > 0 else CLOSE_START


@dataclass(frozen=True)
class Sampling:
    """How a sample was taken."""

    walkers: int
    start: StartError
    burn_in: float  # the time that they had to forget their start
    duration: float  # of the measurement that followed


class Forecast(NamedTuple):
    """The expected errors of one average, each as a standard deviation."""

    rare: float  # the noise from states that too few walkers visit to show it
    start: float  # what may be left of the start
    noise: float  # all the noise that comes from m


class BlindSpot(NamedTuple):
    """The forecasts for an average as it comes, and with the controls subtracted."""

    plain: Forecast
    controlled: Forecast


def blind_spots(model: Model, sampling: Sampling) -> dict[str, BlindSpot]:
    """The forecasts for each mean, variance and heat rate, by its name, such as "mean_a".

    Each view has its own ladder, and the largest forecast counts. The result is empty without noise (T = 0),
    or if m is spread so narrowly that no view has a ladder.
    """
    if model.T == 0:
        return {}
    worst: dict[str, np.ndarray] = {}
    for view in views_of(model):
        rungs = ladder(model, view)
        if rungs is None:
            continue
        # The number of independent samples. 100 walkers of 4 units are 400 if each unit strays alone (a
        # `cooling` of 1), but only 100 if the four stray together (a `cooling` of 4).
        copies = sampling.walkers * model.units / view.cooling
        for name, sizes in zip(rungs.names, _forecasts(rungs, sampling, copies), strict=True):
            # The ladder describes one unit. Heat is summed over the units, while a and m are averaged.
            units = _paying_units(model) if name in SUMMED_OVER_UNITS else 1
            worst[name] = np.maximum(worst.get(name, 0.0), units * sizes)

    spots = {}
    for name, sizes in worst.items():
        plain, controlled = sizes.tolist()
        spots[name] = BlindSpot(Forecast(*plain), Forecast(*controlled))
    return spots


def _paying_units(model: Model) -> float:
    """Linked units give off the heat of this many free ones.

    This is the "spectral formula" of `docs/model.md`, which holds for linear forces. Each pattern in which N
    units can move has a stiffness, its eigenvalue, and gives less heat the faster the links (omega_12) pull
    it straight, compared with the rate omega_a of a. So the sum is N for weak links. For stiff links it is 1,
    since only the pattern in which all move together, with the eigenvalue 0, is left.
    """
    if model.omega_12 == 0:
        return model.units
    eigenvalues, _ = model.graph.modes
    return float(np.sum(1 / (1 + eigenvalues * model.omega_12 / model.omega_a)))


class _Averages(NamedTuple):
    """Some averages over a run, as a walker on the ladder will find them.

    Both arrays are indexed [rung, average]. Suppose that `at_stake` is 0.2 on one rung and 0.5 on the next.
    Then a hop upwards raises the average that the walker can expect to end with by 0.3, and a hop back lowers
    it by 0.3.
    """

    expected: np.ndarray  # for a walker that starts on the rung
    at_stake: np.ndarray  # a hop changes the average by the difference of this between its two rungs


def _forecasts(rungs: Ladder, sampling: Sampling, copies: float) -> np.ndarray:
    """The forecasts of one ladder, indexed [quantity, plain or controlled, field of a Forecast].

    It goes through what a simulation does: take the averages, fit the controls, and subtract them.
    """
    duration = sampling.duration
    averaging = rungs.averaging(duration)  # [i, j]: the share of the run spent on rung j, after a start on i

    # How many walkers visit each source? The mean share of time on a rung, which is its probability, is the
    # chance of getting there times the share spent there by a walker that has got there. That last share is
    # the diagonal of `averaging`, so dividing by it leaves the chance.
    at_rungs = copies * rungs.probability / averaging.diagonal()
    at_gaps = np.minimum(at_rungs[1:], at_rungs[:-1])  # to cross a gap, a walker must visit both its rungs
    visitors = np.concatenate([at_rungs, at_gaps])
    # A rule of thumb for how far a source is hidden from the sample: 1 with no visitors, 0 with many.
    rarity = np.exp(-visitors / _ENOUGH_VISITORS)

    plain = _plain_averages(rungs, averaging, duration)
    controls = _controls(rungs, averaging, at_rungs)
    plain_noise = _sources_of_noise(rungs, plain, duration)
    control_noise = _sources_of_noise(rungs, controls, duration)

    # The slopes, [control, average], are the multiples of the controls that cancel the most noise. A real
    # fit knows only what its walkers have seen, so each source gets the weight 1 - rarity. Least squares
    # will square each row, which is why the rows are multiplied by the root of that weight.
    seen = np.sqrt(1 - rarity)[:, None]
    slopes = np.linalg.lstsq(seen * control_noise, seen * plain_noise, rcond=_SAME_CONTROL)[0]

    # From here on, the columns are first the plain averages and then the controlled ones.
    expected = np.hstack([plain.expected, plain.expected - controls.expected @ slopes])
    noise_of_one = np.hstack([plain_noise, plain_noise - control_noise @ slopes])  # [source, column]
    variances = noise_of_one**2 / copies  # of the mean over all copies

    # If v visits are expected and each adds c to an average, the variance is v c^2. But if v is far below 1,
    # nearly every run has no visit, and is off by just the missing v c, whose square is v^2 c^2. The factor v
    # / (1 + v) passes smoothly from the one case to the other.
    variances *= (visitors / (1 + visitors))[:, None]
    rare = _rare_noise(rungs, rarity, variances)
    start = _left_of_start(rungs, sampling, expected)
    noise = np.sqrt(variances.sum(axis=0))
    by_column = np.array([rare, start, noise])  # [field, column]
    by_quantity = by_column.reshape(len(Forecast._fields), 2, len(rungs.names))  # [field, plain or not, name]
    return by_quantity.T  # the same three axes, in reverse order


def _plain_averages(rungs: Ladder, averaging: np.ndarray, duration: float) -> _Averages:
    """The averages that the ladder names, each measured from its value in the steady state.

    A walker adds to an average in two ways. While it stays on a rung, it adds that rung's value in
    `profiles`. When it hops, it gives off heat: the difference between the `tolls` of the two rungs. So a hop
    changes both what the walker can expect from then on, and what it has paid already.
    """
    rate_of_tolls = rungs.generator @ rungs.tolls  # the mean heat per time from the hops that leave each rung
    expected = averaging @ (rungs.profiles + rate_of_tolls)
    return _Averages(expected, at_stake=expected + rungs.tolls / duration)


def _controls(rungs: Ladder, averaging: np.ndarray, visitors: np.ndarray) -> _Averages:
    """The ladder's version of the controls. There are two for each power of m.

    The first is the change of that power from the start of the run to its end. The second is the sum of its
    random changes alone, those due to kicks. The powers are held level beyond the rungs that walkers reach,
    since no fit can learn what happens there.
    """
    reached = rungs.m[visitors >= min(_REACHED, visitors.max())]
    offsets = rungs.m.clip(reached[0], reached[-1])
    offsets -= rungs.probability @ offsets
    offsets /= math.sqrt(rungs.probability @ offsets**2) + _TINY  # now in standard deviations
    powers = np.power.outer(offsets, _POWERS_OF_M)  # [rung, power]
    at_end = averaging @ powers  # what a walker from each rung can expect at the end, roughly
    by_kicks = np.zeros_like(powers)  # no kick is expected to go either way
    return _Averages(expected=np.hstack([at_end - powers, by_kicks]), at_stake=np.hstack([at_end, powers]))


def _sources_of_noise(rungs: Ladder, averages: _Averages, duration: float) -> np.ndarray:
    """The noise that each source adds to one walker's average, indexed [source, average].

    The sources are independent, so the squares add up to the variance. A rung adds its probability times the
    square of what a start there is worth. A gap adds the number of hops over it times the square of what one
    hop changes.
    """
    by_start = np.sqrt(rungs.probability)[:, None] * averages.expected
    hops = 2 * duration * rungs.traffic  # over each gap: `traffic` per time upwards, and as many down
    by_kicks = np.sqrt(hops)[:, None] * np.diff(averages.at_stake, axis=0)
    return np.vstack([by_start, by_kicks])


def _rare_noise(rungs: Ladder, rarity: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """The noise of each average from the rare sources, which may be likelier than the landscape says."""
    depths = np.concatenate([rungs.depth, rungs.depth[1:]])  # a gap has the depth of its upper rung
    # If a depth is overstated, the state is likelier by the factor e^(_DEPTH_ERROR depth), and so the loss
    # from missing it is larger by that factor. The 2 squares the factor, since it multiplies a variance.
    maybe_likelier = np.exp(2 * _DEPTH_ERROR * depths)
    return np.sqrt((rarity * maybe_likelier) @ variances)


def _left_of_start(rungs: Ladder, sampling: Sampling, expected: np.ndarray) -> np.ndarray:
    """How far the walkers that start on a wrong rung move each average, if none cancels another.

    `misplaced` is the share of all walkers by which each rung may be too full or too empty at first.
    `after_burn_in` is how far the average of a walker from that rung is still off, once it has waited.
    """
    misplaced = rungs.probability * (sampling.start.at_peak + sampling.start.per_depth * rungs.depth)
    after_burn_in = _waiting(rungs, sampling.burn_in) @ expected
    return misplaced @ np.abs(after_burn_in)


@lru_cache(maxsize=16)
def _waiting(rungs: Ladder, burn_in: float) -> np.ndarray:
    """`Ladder.waiting`, cached, since a run asks for the same burn-in again and again."""
    return rungs.waiting(burn_in)
