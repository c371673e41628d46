"""What a sample of paths says, and how much of that may be chance.

Each path has produced an entropy ds (paths.py). Its distribution has long tails, and a sample that has missed
them also underrates its own error. So theory sets a floor under each uncertainty. It never touches a value.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.results.estimate import Estimate

ROUNDING = 1e-9  # a smaller ds counts as 0: it is the difference of heats and logarithms that are far larger
_LARGEST_EXPONENT = 300  # e^ds, and its square, must not overflow
_PATHS_TO_BE_SEEN = 1.0  # a tail is out of a sample's reach from where it should hold fewer paths than this


class Values(NamedTuple):
    """The four averages over paths."""

    mean: float
    variance: float
    negative_fraction: float
    exponential_mean: float

    @classmethod
    def of(cls, entropy: np.ndarray, weights: np.ndarray | None = None) -> "Values":
        count = len(entropy)
        mean = np.average(entropy, weights=weights)
        scatter = np.average(np.square(entropy - mean), weights=weights)
        return cls(
            mean=float(mean),
            variance=float(scatter * count / (count - 1)),  # since the mean is from the same sample
            negative_fraction=float(np.average(entropy < -ROUNDING, weights=weights)),
            exponential_mean=float(np.average(_exp(-entropy), weights=weights)),
        )


def sampling_errors(entropy: np.ndarray, exact_mean: float) -> Values:
    """The standard error of each of the `Values`."""
    count = len(entropy)
    values = Values.of(entropy)
    variance = max(values.variance, 2 * exact_mean)  # by the uncertainty relation, the true one is no less
    return Values(
        mean=math.sqrt(variance / count),
        variance=_error_of_variance(entropy, variance),
        negative_fraction=_error_of_fraction(values.negative_fraction, count),
        exponential_mean=_error_of_exponential_mean(entropy, variance),
    )


def _error_of_variance(entropy: np.ndarray, variance: float) -> float:
    count = len(entropy)
    from_scatter = np.square(entropy - entropy.mean()).std() / math.sqrt(count)
    if_gaussian = variance * math.sqrt(2 / (count - 1))
    # In an exponential tail, the furthest of N paths lies about ln(N) widths out. The sample may lack it.
    one_far_path = variance * math.log(count) ** 2 / count
    return math.hypot(max(from_scatter, if_gaussian), one_far_path)


def _error_of_fraction(fraction: float, count: int) -> float:
    """Binomial, with one more path on each side, so that it is not 0 when none was seen."""
    cautious = (fraction * count + 1) / (count + 2)
    return math.sqrt(cautious * (1 - cautious) / count)


def _error_of_exponential_mean(entropy: np.ndarray, variance: float) -> float:
    """e^-ds is largest on the rarest paths. But their mirror images are common, and tell of them.

    By the fluctuation theorem, p(-ds) = e^-ds p(ds). So the mean square of e^-ds is the mean of e^ds.
    """
    count = len(entropy)
    within_reach = entropy[entropy < reach(entropy)]
    mean_square = _exp(within_reach).sum() / count
    from_mirror_images = mean_square - (len(within_reach) / count) ** 2
    from_scatter = _exp(-entropy).var(ddof=1)
    if_narrow = min(variance, 1)  # e^-ds is then about 1 - ds
    sampling = math.sqrt(max(from_mirror_images, from_scatter, if_narrow) / count)
    return math.hypot(sampling, share_out_of_reach(entropy))


def reach(entropy: np.ndarray) -> float:
    """A sample of this size can hardly hold a path with ds below minus this.

    Each path with a positive ds stands for e^-ds paths with the opposite one. These are added up, from the
    far end of the tail inwards.
    """
    descending = np.sort(entropy[entropy > 0])[::-1]
    expected_beyond = np.cumsum(_exp(-descending))
    seen = descending[expected_beyond >= _PATHS_TO_BE_SEEN]
    return float(seen[0]) if len(seen) > 0 else 0.0


def share_out_of_reach(entropy: np.ndarray) -> float:
    """What the paths beyond the `reach` add to the mean of e^-ds. It is the share of their mirror images."""
    return float(np.mean(entropy > max(reach(entropy), ROUNDING)))


def ratio_of(entropy: np.ndarray, mean: Estimate, variance: Estimate) -> Estimate:
    """variance / (2 mean). Both come from the same paths, so their errors partly cancel."""
    deviation = entropy - entropy.mean()
    covariance = np.mean(deviation**3) / len(entropy)  # of the two estimates
    ratio = variance.value / (2 * mean.value)
    by_variance = variance.uncertainty / (2 * mean.value)
    by_mean = ratio * mean.uncertainty / mean.value
    shared = ratio * covariance / mean.value**2
    return Estimate(ratio, math.sqrt(max(by_variance**2 + by_mean**2 - shared, 0)))


def _exp(exponent: np.ndarray) -> np.ndarray:
    return np.exp(exponent.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT))
