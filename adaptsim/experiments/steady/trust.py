"""How far a sample's averages can be trusted: whether to use the controls, and what to add to the noise.

The sample is a number of *walkers*, simulated copies of the model, and a `Sampling` says how it was taken.
The *controls* (control variates) are sums with a mean of zero. A multiple of each, found by a least-squares
fit, can be subtracted from an average to lower its noise.

A sample that has missed a rare state has a wrong mean and too small a scatter. So the model is asked for a
`Forecast`, which has three sizes of error: all the `noise` from the slow variable m, the part of that from
`rare` states, and what is left of the `start`. A `BlindSpot` holds one forecast for the `plain` average and
one for the `controlled` one.

The rules of thumb are fitted to runs against `solve`. `tests/benchmarks/accuracy.py steady` checks them.
"""

import math
from dataclasses import dataclass

from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.forecast.blind_spots import BlindSpot, Forecast, Sampling, blind_spots
from adaptsim.walkers.forecast.relaxation import may_be_bistable, relaxation_time

# The fit of some 30 controls needs 30 independent samples for each. With fewer it fits chance, and is
# then worse than no fit, unless the forces are so nearly linear that it leaves almost no noise.
_ENOUGH_SAMPLES = 900
_NEARLY_LINEAR = 0.05  # with too few samples, an ideal fit must leave less than this share of the noise
_WORTH_THE_RISK = 0.7  # the same, with enough samples
_SKEW = 1.25  # noise from rare states is lopsided, and reaches this much further than its size suggests
_WITH_FEW_SAMPLES = 2.0  # with too few samples, the forecast noise from rare states is multiplied by this


@dataclass(frozen=True)
class Average:
    """A value, and the three parts of its uncertainty."""

    value: float
    scatter: float  # the standard error across walkers
    rare: float = 0.0  # for the states that too few of them visit
    start: float = 0.0  # for what may be left of their start
    controlled: bool = False  # whether the controls were subtracted

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.value, math.hypot(self.scatter, self.rare, self.start))


def judged(
    model: Model, sampling: Sampling, plain: dict[str, Estimate], controlled: dict[str, Estimate]
) -> dict[str, Average]:
    """Each average in its better form, with the parts of its uncertainty.

    `plain` are the averages as they come. `controlled` are those less the controls, if there are any.
    """
    averages = {name: Average(found.value, found.uncertainty) for name, found in plain.items()}
    enough_samples = sampling.duration >= time_for_controls(model, sampling.walkers)
    for name, spot in blind_spots(model, sampling).items():
        averages[name] = _better_one(spot, plain[name], controlled.get(name), enough_samples)

    for x in "am":
        name = f"correlation_{x}"
        variance = averages[f"var_{x}"]
        if name in plain:
            found = controlled.get(name, plain[name]) if variance.controlled else plain[name]
            averages[name] = _correlation(model, found, variance)
    return averages


def time_for_controls(model: Model, walkers: int) -> float:
    """The duration that gives enough samples. Each walker is one, and one more with each relaxation time."""
    return (_ENOUGH_SAMPLES / walkers - 1) * relaxation_time(model)


def walkers_for_controls(model: Model, duration: float) -> int:
    """The same rule, solved for the walkers."""
    return math.ceil(_ENOUGH_SAMPLES / (1 + duration / relaxation_time(model)))


def _better_one(
    spot: BlindSpot, plain: Estimate, controlled: Estimate | None, enough_samples: bool
) -> Average:
    """The average less the controls where that is safe, and otherwise as it came."""
    as_it_came = Average(plain.value, plain.uncertainty, _lacking(spot.plain, plain), spot.plain.start)
    plain_noise = max(plain.uncertainty, least_noise(spot.plain))
    limit = _WORTH_THE_RISK if enough_samples else _NEARLY_LINEAR
    if controlled is None or least_noise(spot.controlled) >= limit * plain_noise:
        return as_it_came
    if enough_samples:
        rare = _lacking(spot.controlled, controlled)
    else:
        rare = _WITH_FEW_SAMPLES * spot.controlled.rare
    return Average(controlled.value, controlled.uncertainty, rare, spot.controlled.start, controlled=True)


def least_noise(forecast: Forecast) -> float:
    """The least uncertainty that an average is given, however little the sample scatters."""
    return max(forecast.noise, _SKEW * forecast.rare)


def _lacking(forecast: Forecast, found: Estimate) -> float:
    """What must be added, in squares, to bring the sample's uncertainty up to `least_noise`.

    A sample that scatters less than the model says it must has missed something.
    """
    return math.sqrt(max(least_noise(forecast) ** 2 - found.uncertainty**2, 0))


def _correlation(model: Model, found: Estimate, variance: Average) -> Average:
    """The correlation between two units (receptors), with allowances taken from those of the variance.

    States that hold some share of the variance can move a correlation by about that share. Walkers in the
    tail of the distribution are much like the rest, and hardly move a correlation that is near one of its
    bounds, 1 and -1 / (units - 1). Those in a second stable state may be quite unlike the rest.
    """
    room = (1 - found.value) * (1 + (model.units - 1) * found.value)  # 0 at either bound
    leeway = 1.0 if may_be_bistable(model) else min(abs(room), 1.0)
    rare = leeway * variance.rare / variance.value
    start = leeway * variance.start / variance.value
    return Average(found.value, found.uncertainty, rare, start, variance.controlled)
