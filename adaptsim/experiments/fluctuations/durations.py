"""How the entropy ds of single paths (paths.py) depends on their duration. One run serves all durations.

The start of a long path is a short path. So the answers for different durations are not independent.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.experiments.driver import Driver, Pair
from adaptsim.experiments.extrapolation import combine
from adaptsim.experiments.fluctuations.density import steady_density
from adaptsim.experiments.fluctuations.paths import Paths, place_in_steady_state
from adaptsim.experiments.fluctuations.statistics import Values, sampling_errors
from adaptsim.experiments.given import Given
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.step_size import default_step


def at_durations(
    model: Model, durations: Sequence[float], walkers: int, resolution: float, seed: int
) -> list[dict[str, Estimate]]:
    """The negative fraction and the uncertainty ratio of a driven receptor, at each of the rising durations.

    `resolution` is that of the solver. The uncertainties cover chance and the time step, but not its grid.
    """
    solution = solve(model, resolution=resolution)
    density = steady_density(solution)
    given = Given.checked(seed=seed)
    driver = Driver(Ensemble, model, Pair.of_walkers(walkers), default_step(model), given, lambda time: None)
    for ensemble in driver.both:
        place_in_steady_state(ensemble, density)
    paths = driver.for_both(lambda ensemble: Paths(ensemble, density))

    found = []
    for start, end in pairwise([0, *durations]):
        driver.fit_steps_to(end - start)
        driver.run(legs=1, interval=end - start)
        exact_mean = end * solution.entropy_production.value
        fine, coarse = [_estimates(each.entropy(), exact_mean) for each in paths]
        found.append({name: _without_step(fine[name], coarse[name]) for name in fine})
    return found


def _estimates(entropy: np.ndarray, exact_mean: float) -> dict[str, Estimate]:
    """The ratio is Var(ds) / (2 <ds>). It takes the exact mean, since that of short paths is very noisy."""
    values = Values.of(entropy)
    errors = sampling_errors(entropy, exact_mean)
    least_variance = 2 * exact_mean
    return {
        "negative_fraction": Estimate(values.negative_fraction, errors.negative_fraction),
        "uncertainty_ratio": Estimate(values.variance / least_variance, errors.variance / least_variance),
    }


def _without_step(fine: Estimate, coarse: Estimate) -> Estimate:
    best = combine(fine, coarse)
    return Estimate(best.value, math.hypot(best.sampling, best.step))
