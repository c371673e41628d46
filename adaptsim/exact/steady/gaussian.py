"""The steady state at very low noise, where the cloud is too narrow to feel the curvature of G.

If one temperature or one rate is far from the other, such a cloud turns much faster than it diffuses, or
lies along a thin ridge. A grid smears it out, but the linearised equations are then all but exact.
"""

from typing import Any

import numpy as np

from adaptsim.exact.finite_volume import cell_widths
from adaptsim.exact.formulas import linear
from adaptsim.exact.formulas.closed_forms import fixed_point, is_stable
from adaptsim.model.forces import feedback, slope, wall_force
from adaptsim.model.landscape import landscape
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate

_REACH = 9  # standard deviations
_WORST = 1e-3  # relative uncertainty


def narrow_gaussian(model: Model) -> dict[str, Any] | None:
    """The quantities and fields of a `Solution`, if no wall is near and the curvature hardly matters."""
    centre, sizes, rough = np.array(fixed_point(model)), np.array([1, model.m0]), landscape(model)
    if not is_stable(model) or not 0 < rough.m[0] < centre[1] < rough.m[-1] < model.m0:
        return None
    covariance, bracket = linear.covariance(model), feedback(model, model.a0)
    ends = centre + np.outer([-_REACH, _REACH], np.sqrt(covariance.diagonal()))
    if (ends < 0).any() or (ends > sizes).any():
        return None
    # The first terms left out are of the order of var_m. Close to beta_c, the bracket of F_m magnifies them.
    passive = (1 - model.beta) * model.C * model.hill / bracket
    curvature = 2 * model.hill**2 * covariance[1, 1] * (1 + passive) ** 2
    # What is left of a soft wall, beside the restoring forces on a and on m.
    rates = np.array([model.omega_a, model.omega_m * bracket * slope(model, model.a0)])
    shift = max(np.max(np.abs(wall_force(model, end, sizes)) / rates) for end in ends)
    if (doubt := float(curvature + shift / model.sigma)) > _WORST:
        return None

    values = linear.linear_steady_state(model)
    found = {name: Estimate(value, doubt * abs(value)) for name, value in values.items()}
    offset = float(shift + passive * model.hill * covariance[1, 1])  # of <a>
    found["mean_a"], found["mean_m"] = (
        Estimate(model.a0, offset),
        Estimate(values["mean_m"], doubt / model.hill),
    )
    found["error"] = found["epsilon_3"] = Estimate(0.0, offset / model.a0)
    found["epsilon_1"] = found["epsilon_2"] = Estimate(0.0, float(shift) / model.a0)
    fields = _fields(model, covariance, *np.linspace(ends[0], ends[1], 289).T)
    heat_per_entropy = values["dissipation"] / values["entropy_production"]
    return found | fields | {"dissipation_density": heat_per_entropy * fields["entropy_density"]}


def _fields(model: Model, covariance: np.ndarray, a: np.ndarray, m: np.ndarray) -> dict[str, np.ndarray]:
    offsets = np.array(np.meshgrid(a - a.mean(), m - m.mean(), indexing="ij"))
    downhill = np.tensordot(np.linalg.inv(covariance), offsets, 1)  # -grad ln P
    area = np.outer(cell_widths(a), cell_widths(m))
    P = np.exp(-np.minimum((offsets * downhill).sum(axis=0) / 2, 700))
    P /= (P * area).sum()
    forces = (
        -model.omega_a * (offsets[0] - slope(model, model.a0) * offsets[1]),
        -model.omega_m * feedback(model, model.a0) * offsets[0],
    )
    v_a, v_m = forces[0] + model.Delta_a * downhill[0], forces[1] + model.Delta_m * downhill[1]
    entropy = P * (v_a**2 / model.Delta_a + v_m**2 / model.Delta_m)
    return {
        "a": a,
        "m": m,
        "P": P,
        "J_a": P * v_a,
        "J_m": P * v_m,
        "entropy_density": entropy,
        "cell_area": area,
    }
