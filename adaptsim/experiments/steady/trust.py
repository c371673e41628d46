"""How far a sample's averages can be trusted: whether to use the controls, and what to add to the noise.

The *controls* are sums with a mean of zero, which can be subtracted from an average to lower its noise. A
*blind spot* is the model's forecast of how much noise an average must have, from rare states above all.
The rules of thumb are fitted to runs against `solve`. `tests/benchmarks/accuracy.py steady` checks them.
"""

import math
from dataclasses import dataclass

from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.forecast.blind_spots import BlindSpot, Forecast, Sampling, blind_spots
from adaptsim.walkers.forecast.relaxation import may_be_bistable, relaxation_time

# The fit of some 30 controls needs 30 independent samples for each. With fewer it bends to chance, and is
# then worse than no fit, unless the forces are so nearly linear that there is little to bend to.
_ENOUGH_SAMPLES = 900
_NEARLY_LINEAR = 0.05  # the share of the plain noise that an ideal fit leaves, at most
_WORTH_THE_RISK = 0.7  # the same, with enough samples
_SKEW = 1.25  # noise from rare states is lopsided, and reaches this much further than its size suggests
_WITH_FEW_SAMPLES = 2.0  # how much worse than an ideal fit a real one then judges rare states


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
    """`plain` are the averages as they come. `controlled` are those less the controls, if there are any."""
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
    """The uncertainty is never less, however little the sample scatters."""
    return max(forecast.noise, _SKEW * forecast.rare)


def _lacking(forecast: Forecast, found: Estimate) -> float:
    """A sample that scatters less than the model says it must has missed something. This makes up for it."""
    return math.sqrt(max(least_noise(forecast) ** 2 - found.uncertainty**2, 0))


def _correlation(model: Model, found: Estimate, variance: Average) -> Average:
    """States that hold some share of the variance can move a correlation by about that share.

    A tail is much like the cloud, and hardly moves a correlation that is near one of its bounds, 1 and
    -1 / (units - 1). A second state may be quite unlike the cloud.
    """
    room = (1 - found.value) * (1 + (model.units - 1) * found.value)
    leeway = 1.0 if may_be_bistable(model) else min(abs(room), 1.0)
    rare = leeway * variance.rare / variance.value
    start = leeway * variance.start / variance.value
    return Average(found.value, found.uncertainty, rare, start, variance.controlled)
