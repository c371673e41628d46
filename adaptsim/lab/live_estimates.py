"""The numbers that the lab shows for its walkers, by name: before they have settled, and after.

Walkers are the simulated copies of the model, each with one or more receptors ("units") of activity a and
methylation m. They have settled once their averages no longer drift. An `Estimate` is a value with its
uncertainty. The dissipation is the heat given off per unit of time.
"""

import numpy as np

from adaptsim.experiments.steady.time_averages import TimeAverages
from adaptsim.experiments.steady.wall_doubts import with_wall_doubts
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate, adaptation_error, mean_of, per_unit, widened, width_of
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.step_size import step_bias


def estimates_of_the_moment(ensemble: Ensemble, heat_rate: Estimate) -> dict[str, Estimate]:
    """From the walkers as they stand."""
    found = {
        "mean_a": mean_of(ensemble.a.mean(axis=0)),
        "mean_m": mean_of(ensemble.m.mean(axis=0)),
        "var_a": _variance(ensemble.a),
        "var_m": _variance(ensemble.m),
        "dissipation": heat_rate,
    }
    return found | _derived(ensemble.model, found)


def settled_estimates(ensemble: Ensemble, averages: TimeAverages) -> dict[str, Estimate]:
    """Averages over time, with uncertainties that also allow for the finite time step dt.

    A full simulation measures that bias by running a second ensemble with a longer step. The lab has only
    one, so `step_bias` forecasts it, as a share of each quantity's scale. `with_wall_doubts` adds what the
    step may get wrong at the walls that keep a and m in range.
    """
    model = ensemble.model
    found = averages.estimates()
    scales = {name: estimate.value for name, estimate in found.items()}
    # A mean is shifted by a share of the cloud's width, wherever that cloud lies.
    scales["mean_a"] = width_of(found["var_a"]).value
    scales["mean_m"] = width_of(found["var_m"]).value
    bias = step_bias(model, ensemble.dt)
    found = {name: widened(estimate, bias * scales[name]) for name, estimate in found.items()}
    found = with_wall_doubts(model, ensemble.dt, found)
    return found | _derived(model, found)


def _variance(values: np.ndarray) -> Estimate:
    """`values` has the shape (units, walkers), and only the walkers are independent."""
    squares = np.square(values - values.mean())
    return mean_of(squares.mean(axis=0))


def _derived(model: Model, found: dict[str, Estimate]) -> dict[str, Estimate]:
    """A width is a standard deviation. The error is how far the mean of a is from its setpoint a0."""
    return {
        "width_a": width_of(found["var_a"]),
        "width_m": width_of(found["var_m"]),
        "error": adaptation_error(found["mean_a"], model.a0),
        "dissipation_per_unit": per_unit(found["dissipation"], model.units),
    }
