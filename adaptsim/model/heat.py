"""Heat: what a path gives off, from the energies at its two ends and the areas that it sweeps.

A receptor's activity a and its methylation m each give heat to their surroundings, or *bath*: the force
times the distance moved, over the rate omega. A part of each force derives from an energy, and the rest
drives the receptor in circles. Let u = a - a0 be the distance of a from its setpoint, G the activity that m
calls for, beta the driving, and C the ratio T_m / T of the baths' temperatures. Then the forces of
`forces.py` give the heats

    dQ_a = -d(energy of a) - u dG
    dQ_m = -d(energy of m) - beta u dm + (1 - beta) C u dG

Along a path, -u dm adds up to an area in the plane of a and m, and -u dG to one in the plane of a and G.
"""

import numpy as np

from adaptsim.base.arrays import Alike, Numbers
from adaptsim.model.forces import G_of, wall_potential
from adaptsim.model.parameters import Model


def energies(model: Model, a: np.ndarray, m: np.ndarray, lead: Numbers = 0.0) -> np.ndarray:
    """The energy of a and that of m, of shape (2, walkers), for a and m of shape (units, walkers).

    A walker is one random copy of the model, and its energy is summed over its units (receptors). If it has
    a stimulus of its own, as a swimming cell does, that shifts G along m by `lead` = ln(its s / model.s) / 2.
    """
    u = a - model.a0
    activation = G_of(model, m - lead)
    energy_a = u * (u / 2 + model.a0 - activation) + wall_potential(model, a, 1) / model.omega_a
    energy_m = wall_potential(model, m, model.m0) / model.omega_m
    if model.omega_12 > 0:  # the units are linked by springs
        if model.coupling == "activity":
            energy_a += _link_energy(model, u)
        else:
            energy_m += _link_energy(model, m - m.mean(axis=0))
    return np.array([energy_a.sum(axis=0), energy_m.sum(axis=0)])


def _link_energy(model: Model, x: np.ndarray) -> np.ndarray:
    """Summed over the units, this is k T (x_i - x_j)^2 / 2 for each link. A shift of all x cancels."""
    return model.k * model.T * x * model.graph.differences(x) / 2


def heat_from_areas(model: Model, area_m: Alike | float, area_G: Alike) -> tuple[Alike, Alike]:
    """The heat into the baths of a and m that goes with the areas -integral(u dm) and -integral(u dG)."""
    heat_a = area_G
    heat_m = model.beta * area_m - (1 - model.beta) * model.C * area_G
    return heat_a, heat_m


def steady_rates(model: Model, area_m: Alike, area_G: Alike) -> dict[str, Alike]:
    """Heat and entropy production by name, from the rates at which a steady state sweeps the two areas.

    The energies do not change on average there, so the areas are all that counts. The dissipation is the
    whole heat per time, and the entropy production is each heat over the temperature of its bath.
    """
    if model.beta == 0 or model.T == 0:  # in equilibrium, or at rest, nothing circulates
        zero = 0.0 * abs(area_m)
        return dict.fromkeys(("heat_a", "heat_m", "dissipation", "entropy_production"), zero)
    heat_a, heat_m = heat_from_areas(model, area_m, area_G)
    return {
        "heat_a": heat_a,
        "heat_m": heat_m,
        "dissipation": heat_a + heat_m,
        "entropy_production": heat_a / model.T + heat_m / model.T_m,
    }
