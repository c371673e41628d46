"""The entropy production of each variable, and the flow of information between the two.

A receptor has an activity a and a methylation m, with the steady density P and the probability current J.
Each variable produces entropy of its own, J^2 / (Delta P) summed over the plane, where Delta is its diffusion
constant. That is never negative. It differs from the heat over the temperature by the *information flow*:

    entropy_production_a = heat_a / T   - information_flow
    entropy_production_m = heat_m / T_m + information_flow

The flow is the rate at which the moves of a add to what a and m tell of each other, and at which those of m
take it away again (Horowitz and Esposito, Phys. Rev. X 4, 031015, 2014).
"""

from adaptsim.exact.finite_volume import GridSolution
from adaptsim.exact.formulas import linear
from adaptsim.model.forces import slope
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate, widened

_PARTS = ("entropy_production_a", "entropy_production_m")


def on_grid(grid: GridSolution, heat_a: float) -> dict[str, float]:
    """The three by name. Each variable produces the entropy of the links that run along it."""
    of_a = float(grid.along_a.entropy.sum())
    of_m = float(grid.along_m.entropy.sum())
    return {
        "information_flow": heat_a / grid.model.T - of_a,
        "entropy_production_a": of_a,
        "entropy_production_m": of_m,
    }


def in_gaussian(model: Model) -> dict[str, float]:
    """The same for linear forces, with which P is a Gaussian. Its current circles along the contours of P:

    J_a = -turning dP/dm        J_m = turning dP/da
    """
    (var_a, covariance), (_, var_m) = linear.covariance(model)
    g = slope(model, model.a0)
    turning = model.omega_m * model.T * model.beta * (1 + model.C * g)  # -<(a - a0) dm/dt>
    # This is var_a var_m - covariance^2, in a form that keeps its digits when P lies along a thin ridge.
    determinant = (model.T * covariance + var_a * turning / model.omega_a) / g
    return {
        "information_flow": float(turning * covariance / determinant),
        "entropy_production_a": float(turning**2 * var_a / determinant / model.Delta_a),
        "entropy_production_m": float(turning**2 * var_m / determinant / model.Delta_m),
    }


def reconciled(model: Model, estimates: dict[str, Estimate]) -> dict[str, Estimate]:
    """The three, mended so that neither part is negative, the parts add up, and the equations above hold.

    Extrapolating each quantity by itself can spoil that, where a grid is too coarse for it.
    """
    total = estimates["entropy_production"].value
    # The smaller part keeps its digits, and the larger one is the rest.
    smaller, larger = sorted(_PARTS, key=lambda name: estimates[name].value)
    values = {smaller: min(max(estimates[smaller].value, 0.0), total)}
    values[larger] = total - values[smaller]
    values["information_flow"] = estimates["heat_a"].value / model.T - values["entropy_production_a"]
    return {name: _moved(estimates[name], to=value) for name, value in values.items()}


def _moved(estimate: Estimate, to: float) -> Estimate:
    """The distance counts as a further uncertainty."""
    return widened(Estimate(to, estimate.uncertainty), doubt=to - estimate.value)
