"""Heat: what a path gives off, from the energies at its two ends and the areas that it sweeps.

A part of each force derives from an energy, and the rest turns walkers in circles. With u = a - a0, and the
other symbols as in `forces.py`, the heat into the baths of a and of m is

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

    A walker with a stimulus of its own has the `lead` ln(its s / model.s) / 2.
    """
    u = a - model.a0
    activation = G_of(model, m - lead)
    energy_a = u * (u / 2 + model.a0 - activation) + wall_potential(model, a, 1) / model.omega_a
    energy_m = wall_potential(model, m, model.m0) / model.omega_m
    if model.omega_12 > 0:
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
    """Heat and entropy production by name, from the rates at which a steady state sweeps the two areas."""
    if model.beta == 0 or model.T == 0:  # detailed balance, or rest: nothing circulates
        zero = 0.0 * abs(area_m)
        return dict.fromkeys(("heat_a", "heat_m", "dissipation", "entropy_production"), zero)
    heat_a, heat_m = heat_from_areas(model, area_m, area_G)
    return {
        "heat_a": heat_a,
        "heat_m": heat_m,
        "dissipation": heat_a + heat_m,
        "entropy_production": heat_a / model.T + heat_m / model.T_m,
    }
