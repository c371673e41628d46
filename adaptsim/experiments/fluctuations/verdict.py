"""From the paths to the five estimates, and to the doubts about them.

Each value is the plain average over the paths of the fine ensemble, whose time step is the shorter one, so a
user can repeat it from the array. Its uncertainty has three parts: chance, the time step, and the grid of the
solver that gave the density P. ds is the entropy of one path (paths.py).
"""

import math
from dataclasses import dataclass, field

import numpy as np

from adaptsim.base.digits import roughly, rounded
from adaptsim.experiments.driver import Pair
from adaptsim.experiments.extrapolation import RATIO, step_uncertainty
from adaptsim.experiments.few_walkers import few_walkers_warnings
from adaptsim.experiments.fluctuations.plan import PathPlan
from adaptsim.experiments.fluctuations.statistics import (
    ROUNDING,
    Values,
    ratio_of,
    sampling_errors,
    share_out_of_reach,
)
from adaptsim.results.estimate import Estimate, differ, widened

_NOISE_MARGIN = 2  # standard errors; a smaller difference between the two ensembles may be chance
_CLEAR_OF_ZERO = 5  # uncertainties; one may divide by a number that is this far from 0
_MOST_OUT_OF_REACH = 0.05  # of the exponential mean
_BEYOND_CHANCE = 4.5  # uncertainties, which chance exceeds once in 150,000 times
_MOST_ERROR_OF_STEP = 0.03  # of the mean or the variance
# With this many walkers, a mean ds of 1 leaves the exponential mean within reach. A tenth of them can afford
# about half of that. This is a rule of thumb, which `tests/benchmarks/accuracy.py few-paths` checks.
_WALKERS_FOR_ONE = 100_000
_POWER_OF_WALKERS = 0.35
# With N walkers, even the shortest paths leave about 1 / sqrt(N) out of reach. So too few need more as well.
_FEWEST_WALKERS = 1 / _MOST_OUT_OF_REACH**2
_ADVISED_WALKERS = 1000


@dataclass
class Verdict:
    """The estimates by name, with the warnings and the notes that go with them.

    `rare_paths` repeats the warning that those carry the exponential mean, if there is one.
    """

    estimates: dict[str, Estimate]
    warnings: list[str]
    notes: list[str]
    rare_paths: list[str] = field(default_factory=list)


def verdict_on(
    plan: PathPlan, corrections: tuple[np.ndarray, np.ndarray], entropy: Pair[np.ndarray]
) -> Verdict:
    """`corrections` are those of the fine ensemble's `Paths`."""
    if plan.model.beta == 0:
        return _in_equilibrium(entropy.fine)
    values = Values.of(entropy.fine)
    chance = sampling_errors(entropy.fine, plan.exact_mean.value)
    step = _errors_of_step(plan, entropy)
    grid = _errors_of_grid(plan, corrections, entropy.fine)
    uncertainties = map(math.hypot, chance, step, grid)
    mean, variance, negative, exponential = map(Estimate, values, uncertainties)

    of_unknown_sign = float(np.mean(np.abs(entropy.fine) <= ROUNDING))  # with next to no driving
    negative = widened(negative, of_unknown_sign / 2)

    verdict = Verdict(_by_name(mean, variance, negative, exponential), list(plan.solution.warnings), notes=[])
    _add_ratio(verdict, plan, entropy.fine)
    verdict.warnings += few_walkers_warnings(plan.model, plan.walkers)
    verdict.rare_paths = _rare_paths_warnings(plan, entropy.fine, values)
    verdict.warnings += verdict.rare_paths
    if plan.given.dt and _is_too_large(step, values):
        verdict.warnings.append(f"dt = {plan.given.dt:g} is too coarse for this model. Leave dt out.")
    if differ(mean, plan.exact_mean, _BEYOND_CHANCE):
        verdict.warnings.append(
            f"The mean entropy should be {plan.exact_mean}, by the exact solver. So these paths have missed "
            "a rare state, or the step is too coarse. Use more walkers, or a smaller dt."
        )
    return verdict


def _by_name(
    mean: Estimate, variance: Estimate, negative: Estimate, exponential: Estimate
) -> dict[str, Estimate]:
    return {
        "mean_entropy": mean,
        "var_entropy": variance,
        "negative_fraction": negative,
        "exponential_mean": exponential,
    }


def _in_equilibrium(entropy: np.ndarray) -> Verdict:
    """There every ds should be 0, and whatever is left of it is the error."""
    largest = float(np.abs(entropy).max())
    errors = Values(largest, largest**2, 0.0, largest)
    estimates = _by_name(*map(Estimate, Values.of(entropy), errors))
    finding = f"In equilibrium every path should give 0. The furthest from it is off by {largest:.1g}"
    if largest > ROUNDING:
        warning = f"{finding}, since the solver cannot resolve so cold a model. Use a higher temperature."
        return Verdict(estimates, [warning], notes=[])
    note = f"{finding}, which is rounding: the time step adds no error here. The uncertainty ratio is 0 / 0."
    return Verdict(estimates, warnings=[], notes=[note])


def _errors_of_step(plan: PathPlan, entropy: Pair[np.ndarray]) -> Values:
    """The larger of a forecast, and of what the coarse ensemble shows if the error is only of first order."""
    fine, coarse = np.array([Values.of(each) for each in entropy])
    noise_of_fine, noise_of_coarse = [sampling_errors(each, plan.exact_mean.value) for each in entropy]
    noise = np.hypot(noise_of_fine, noise_of_coarse)
    beyond_noise = np.sqrt(np.maximum((fine - coarse) ** 2 - (_NOISE_MARGIN * noise) ** 2, 0))
    forecast = plan.step_bias * _sizes(Values(*fine))
    return Values(*np.maximum(beyond_noise / (RATIO - 1), forecast).tolist())


def _is_too_large(step: Values, values: Values) -> bool:
    """The mean may be lost in the noise. So half the variance, which is about as large, sets the scale."""
    scale = values.variance / 2
    return max(step.mean, step.variance / 2) > _MOST_ERROR_OF_STEP * scale


def _errors_of_grid(
    plan: PathPlan, corrections: tuple[np.ndarray, np.ndarray], entropy: np.ndarray
) -> Values:
    """From the same paths, as they would have come out without the extrapolation of P.

    They would have started elsewhere too. A weight on each path makes up for that.
    """
    at_start, at_end = corrections
    best = Values.of(entropy)
    rough = Values.of(entropy - at_start + at_end, weights=np.exp(-at_start))
    from_paths = step_uncertainty(np.array(rough), np.array(best))  # the rule for any extrapolation
    exact = plan.exact_mean
    from_solver = exact.uncertainty / max(exact.value, exact.uncertainty, ROUNDING) * _sizes(best)
    return Values(*np.maximum(from_paths, from_solver).tolist())


def _sizes(values: Values) -> np.ndarray:
    """How far each value would be off, about, if the entropy production were off by all of itself.

    Where the mean is small, the paths are nearly as often negative as not, and e^-ds is nearly 1 on each.
    """
    negative = min(values.negative_fraction, abs(0.5 - values.negative_fraction))
    return np.array([abs(values.mean), values.variance, negative, min(values.variance, 1)])


def _add_ratio(verdict: Verdict, plan: PathPlan, entropy: np.ndarray) -> None:
    """Var(ds) / (2 <ds>). If the paths cannot tell their mean from 0, the exact mean takes its place."""
    mean = verdict.estimates["mean_entropy"]
    variance = verdict.estimates["var_entropy"]
    exact = plan.exact_mean
    if exact.value > _CLEAR_OF_ZERO * mean.uncertainty and mean.value > mean.uncertainty:
        verdict.estimates["uncertainty_ratio"] = ratio_of(entropy, mean, variance)
    elif exact.value > _CLEAR_OF_ZERO * exact.uncertainty and variance.value > ROUNDING**2:
        ratio = variance.value / (2 * exact.value)
        relative = math.hypot(variance.uncertainty / variance.value, exact.uncertainty / exact.value)
        verdict.estimates["uncertainty_ratio"] = Estimate(ratio, ratio * relative)
        verdict.notes.append(
            "These paths can hardly tell their mean from 0, so the uncertainty ratio uses the exact mean."
        )
    else:
        verdict.notes.append("The mean entropy cannot be told from 0, so there is no uncertainty ratio.")


def _rare_paths_warnings(plan: PathPlan, entropy: np.ndarray, values: Values) -> list[str]:
    missed = share_out_of_reach(entropy)
    if missed <= _MOST_OUT_OF_REACH:
        return []
    affordable = min((plan.walkers / _WALKERS_FOR_ONE) ** _POWER_OF_WALKERS, 1)
    present = max(plan.exact_mean.value, values.variance / 2, 2 * affordable)  # it is to be halved at least
    duration = rounded(plan.duration * affordable / present, digits=1)
    remedy = f"A duration of {roughly(duration)} is safe"
    if plan.walkers < _FEWEST_WALKERS:
        remedy += f", with at least {_ADVISED_WALKERS} walkers"
    return [
        f"The exponential mean cannot be trusted: about {missed:.0%} of it is carried by paths with so "
        f"negative an entropy that {plan.walkers} walkers will hardly show one. {remedy}."
    ]
